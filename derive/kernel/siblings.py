"""The quantities of a derivation that a student could take for each other."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache

from .derivation import Derivation
from .mutations import COMMON, UNUSUAL
from .step import Names, Step, ancestry

# A student may take a quantity from another place, but not pick one among dozens.
_MOST_NAMESAKES = 8
_FAMILIES = {"r": "x", "z": "x", "s": "c"}  # r, x and z; the sine and the cosine


class Siblings:
    def __init__(self, derivation: Derivation) -> None:
        self._position = {step: number for number, step in enumerate(derivation.steps.values())}
        self._of_owner: defaultdict[tuple[Names, str], list[Step]] = defaultdict(list)
        self._of_kind: defaultdict[str, list[Step]] = defaultdict(list)
        # Faults at one bus share their totals, so a step may have several owners.
        self._owners: defaultdict[Step, dict[Names, None]] = defaultdict(dict)
        for step in (*derivation.givens.values(), *derivation.steps.values()):
            if not step.options and isinstance(step.value, float | complex) and not _is_a_reductions_own(step.where):
                if len(step.where) < 3:
                    self._of_owner[step.where[:1], family(step)].append(step)
                    self._owners[step.origin][step.where[:1]] = None
                if not step.is_alias:
                    self._of_kind[step.kind].append(step)

    def of(self, step: Step, before: Step) -> Iterator[tuple[Step, float]]:
        """Its owner's other quantities, and the same one of other places, each with the chance of taking it."""
        if _is_a_reductions_own(step.where):
            return
        alike = self._of_owner[step.where[:1], family(step)]
        of_owner = [each for each in alike if each.kind != step.kind and each.where[1:] in ((), step.where[1:])]
        namesakes = self._of_kind[step.kind] if len(self._of_kind[step.kind]) <= _MOST_NAMESAKES else []
        limit = self._position.get(before, 0)
        for group, share in ((of_owner, COMMON), (namesakes, UNUSUAL)):
            earlier = [each.origin for each in group if self._position.get(each.origin, -1) < limit]
            others = {each.value: each for each in reversed(earlier) if could_stand_for(each, step)}
            for other in others.values():
                yield other, share / len(others)

    def of_other_sequences(self, step: Step, reader: Step) -> Iterator[Step]:
        """The same impedance in another sequence, even one that the solution finds later or for another fault."""
        if family(step) in ("x", "ohm"):
            alike = (each for owner in self._owners[step] for each in self._of_owner[owner, family(step)])
            for other in dict.fromkeys(each.origin for each in alike if is_other_sequence(step, each)):
                if could_stand_for(other, step) and reader not in ancestry([other]):
                    yield other


def is_other_sequence(step: Step, other: Step) -> bool:
    if step.wording or other.wording:
        return False
    return step.kind != other.kind and _without_digits(step.kind) == _without_digits(other.kind)


def could_stand_for(other: Step, step: Step) -> bool:
    is_alike = other.unit == step.unit and isinstance(other.value, complex) <= isinstance(step.value, complex)
    return is_alike and not other.options and other.value != step.value and bool(other.value)


def family(step: Step) -> str:
    """Quantities with a unit are told apart by it. Per unit, the symbol's letter says what is like what."""
    return _letter(step.kind) if step.unit == "pu" else step.unit


@cache
def _letter(kind: str) -> str:
    letter = kind.rpartition(".")[2][0].lower()
    return _FAMILIES.get(letter, letter)


@cache
def _without_digits(kind: str) -> str:
    return "".join(sign for sign in kind.removeprefix("given.") if not sign.isdigit())


def _is_a_reductions_own(where: Names) -> bool:
    names = "".join(where)
    return "#" in names or "*" in names
