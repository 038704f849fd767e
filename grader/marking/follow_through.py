"""Go through a student's answers in order, replaying the solution with their own numbers."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from ...derive.kernel.mutations import Detour
from ...derive.kernel.replay import Replay
from ...derive.kernel.rounding import to_three_figures
from ...derive.kernel.step import Rule, Step, Values
from .key import Item, Key
from .marks import Mark

PREFIXES = (1e3, 1e-3, 1e6, 1e-6)
# Among this many slips, one would match almost any number within the usual tolerance, so the match must be close.
_MANY_SLIPS = 24
_CLOSE = 0.005


class Work(NamedTuple):
    """One reading of a student's work: the values that they went on with, and their slips in unasked steps."""

    pinned: Values
    rules: Mapping[Step, Rule]

    def value(self, step: Step, detour: Detour | None = None) -> Any:
        return Replay(self.pinned, {**self.rules, **detour.rules} if detour else self.rules).value(step)


class FollowThrough:
    """`unasked` has the values that the student gave for steps that carry no points."""

    def __init__(self, key: Key, unasked: Values, *, carries: bool) -> None:
        self._key = key
        self._unasked = unasked
        self._carries = carries
        self._pinned: dict[Step, Any] = {}
        self._answered: set[Step] = set()
        self._rules: dict[Step, Rule] = {}
        self._suspected: list[Mapping[Step, Rule]] = []
        self._implied: dict[Step, Any] = {}
        self._errors: list[Step] = []

    def mark(self, item: Item, mark: Mark) -> None:
        """Give a verdict to an answer that was read. One within tolerance is already `correct`."""
        if mark.verdict == "correct":
            self._go_on_with(item, mark.value, mark.expected)
        else:
            self._explain(item, mark)
        self._answered.add(item.step.origin)

    def _explain(self, item: Item, mark: Mark) -> None:
        step = item.step
        own = Work(self._pinned, self._rules).value(step)
        if own is not None and item.error(own, mark.expected) > 1:
            mark.follows = own
        if self._carries and (follows := self._follows(item, mark.value, own)) is not None:
            # Where every earlier answer was right, the difference is only their rounding.
            is_rounding = not self._errors and item.error(mark.value, follows) * item.tolerance <= _CLOSE
            mark.verdict, mark.follows = "carried", follows
            mark.points = item.points * (1 if is_rounding else self._key.carried_share)
            self._go_on_with(item, mark.value, follows)
            return
        self._name_mistake(item, mark, own)
        if mark.mistake or step.options or _is_within_ten_times(mark.value, mark.expected):
            if not mark.mistake and self._unasked:
                self._adopt_unasked(item, mark.value)
            self._imply(step.origin, item.as_input(mark.value, own or mark.expected))
            self._go_on_with(item, mark.value, own or mark.expected)
            self._errors.append(step.origin)

    def _go_on_with(self, item: Item, value: Any, like: Any) -> None:
        if self._carries:
            self._pinned.setdefault(item.step.origin, item.as_input(value, like))

    def _readings(self) -> Iterator[Work]:
        """The ways in which the student may have gone on from their errors, the plainest first."""
        yield Work(self._pinned, self._rules)
        if self._implied:
            yield Work(self._implied | self._pinned, self._rules)
        for rules in [*self._suspected, {}] if self._rules else self._suspected:
            yield Work(self._pinned, rules)
        # An answer may have been copied out wrong, while the work went on with the right one.
        for error in self._errors if len(self._errors) > 1 else ():
            yield Work({step: value for step, value in self._pinned.items() if step is not error}, self._rules)

    def _follows(self, item: Item, value: Any, own: Any) -> Any:
        """The value that the earlier answers lead to by some valid route, if the answer is that value."""
        if item.error(value, own) <= 1:
            return own
        step = item.step
        routes = [detour for detour in self._key.detours(step, self._answered) if not detour.mistake]
        found = [work.value(step, route) for work in self._readings() for route in (None, *routes)]
        found += [Replay(pinned, self._rules, to_three_figures).value(step) for pinned in (self._pinned, {})]
        nearest = min(found, key=lambda each: item.error(value, each))
        return nearest if item.error(value, nearest) <= 1 else None

    def _name_mistake(self, item: Item, mark: Mark, own: Any) -> None:
        step = item.step
        if slips := self._matching_slips(item, mark.value):
            mark.verdict, mark.mistake, mark.slip_at = "mistake", slips[0].mistake, next(iter(slips[0].rules))
            # A slip in a step that has no answer of its own stays in all that follows from that step.
            earlier = [{at: rule for at, rule in slip.rules.items() if at is not step.origin} for slip in slips]
            if self._carries:
                self._suspected += [self._rules | rules for rules in earlier[1:] if rules]
                self._rules |= earlier[0]
        elif not step.options:
            misplaced = (right * prefix for right in (own, mark.expected) if right for prefix in PREFIXES)
            if any(item.error(mark.value, each) <= 1 for each in misplaced):
                mark.verdict, mark.mistake, mark.slip_at = "mistake", "unit-prefix", step

    def _matching_slips(self, item: Item, value: Any) -> list[Detour]:
        """The slips that give this answer about equally well, those nearest its step first."""
        step = item.step
        slips = [detour for detour in self._key.detours(step, self._answered) if detour.mistake]
        if step.options:
            # Almost any slip can turn a choice, so the choice tells nothing of which it was.
            slips = [slip for slip in slips if slip.rules.keys() == {step}]
        works = [Work(self._pinned, self._rules), *([Work({}, {})] if self._errors else [])]
        matches = []
        for slip in slips:
            error = min(item.error(value, work.value(step, slip)) for work in works)
            is_doubtful = len(slips) > _MANY_SLIPS and step.origin not in slip.rules
            if error <= 1 and not (is_doubtful and error * item.tolerance > _CLOSE):
                matches.append((error, slip))
        least = min((error for error, _ in matches), default=0)
        return [slip for error, slip in matches if (error - least) * item.tolerance <= _CLOSE / 2]

    def _adopt_unasked(self, item: Item, value: Any) -> None:
        """An error in an unasked step costs the first answer that shows it, and is carried from there on."""
        plausible = {step: each for step, each in self._unasked.items() if _is_within_ten_times(each, step.value)}
        replay = Replay(plausible | self._pinned, self._rules)
        if self._carries and item.error(value, replay.value(item.step)) <= 1:
            self._implied |= {step: plausible[step] for step in replay.pins_read if step in plausible}

    def _imply(self, step: Step, value: Any) -> None:
        """A wrong current in kA shows the per-unit current that the student had, which other answers then follow."""
        replay = Replay(self._pinned, self._rules)
        own = replay.value(step)
        for earlier in step.scaled_from() if self._carries and own else ():
            if earlier in self._pinned or (source := replay.value(earlier)) is None:
                return
            self._implied[earlier] = source * (value / own if isinstance(source, complex) else abs(value / own))


def _is_within_ten_times(value: Any, expected: Any) -> bool:
    if not expected:
        return False
    ratio = abs(value / expected) if isinstance(expected, complex) or isinstance(value, complex) else value / expected
    return bool(0.1 - 1e-9 <= ratio <= 10 + 1e-9)
