"""When to stop trying, and what to say then. Work is counted, not timed, so that every machine stops alike."""

from collections import Counter

from ....derive.errors import InputError
from ....derive.messages import Message
from .chance import UnsoundError

# The conditions in the order in which a try meets them, each with its remedy.
_REMEDIES = {
    "conditions": Message("Loosen it, or widen the ranges in [vary]."),
    "solvable": Message("Mend the file, or the values that [vary] gives."),
    "plausible": Message("Change the file or [vary] so that the equipment fits together."),
    "covering": Message("Widen [vary] so that this comes up more often, or lower its share in [vary.mix]."),
    "fair": Message("Move or widen the ranges in [vary]."),
    "distinct": Message(
        "Vary more keys over wider ranges, ask for more steps that they change, or make fewer variants."
    ),
}
_NAMES = {
    "conditions": Message("one of vary.conditions"),
    "solvable": Message('the condition "solvable"'),
    "plausible": Message('the condition "plausible"'),
    "covering": Message('the condition "covering"'),
    "fair": Message('the condition "fair"'),
    "distinct": Message('the condition "distinct"'),
}
# The unit of work is one draw of a row. The reserve lasts two or three seconds.
_RESERVE = 12_000
_LEAST_TRIES = 40
_TRIES_EARNED = 12


class NoSoundVariantError(InputError):
    """The conditions cannot be met."""


class Effort:
    """A reserve of work, which tries use up and each sound variant refills."""

    def __init__(self) -> None:
        self._spent = 0
        self._this_try = 0
        self._dearest_try = 0
        self._causes: dict[str, Counter[str]] = {condition: Counter() for condition in _REMEDIES}

    def spend(self, work: int) -> None:
        self._this_try += work

    def succeed(self) -> None:
        self._end_try()
        self._spent = max(0, self._spent - _TRIES_EARNED * self._dearest_try)
        if not self._spent:
            for causes in self._causes.values():
                causes.clear()

    def fail(self, failure: UnsoundError, made: int) -> None:
        """Raise `NoSoundVariantError` once the reserve is used up."""
        self._end_try()
        self._causes[failure.condition][failure.cause] += 1
        if self._spent < max(_RESERVE, _LEAST_TRIES * self._dearest_try):
            return
        failed = {condition: causes.total() for condition, causes in self._causes.items()}
        met = {condition: sum(list(failed.values())[index:]) for index, condition in enumerate(failed)}
        # A condition is judged by the tries that got as far as it, and a handful of those proves little.
        worst = max(failed, key=lambda condition: failed[condition] / (met[condition] + 5))
        cause = self._causes[worst].most_common(1)[0][0]
        raise NoSoundVariantError(
            Message(
                "cannot make {wanted}: {condition} failed most, in {failed} of {tries} tries ({cause})",
                wanted=_more_than(made),
                condition=_NAMES[worst],
                failed=failed[worst],
                tries=sum(failed.values()),
                cause=cause,
            ),
            place="vary",
            remedy=_REMEDIES[worst],
        )

    def _end_try(self) -> None:
        self._spent += self._this_try
        self._dearest_try = max(self._dearest_try, self._this_try)
        self._this_try = 0


def _more_than(made: int) -> Message:
    if made > 1:
        return Message("more than {count} variants", count=made)
    return Message("more than 1 variant") if made else Message("a variant")
