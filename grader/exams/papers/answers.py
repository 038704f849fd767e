"""What counts as right for each asked step, as the marker has it."""

import math
from dataclasses import dataclass

from ....derive.kernel import units
from ....derive.kernel.step import Step
from ...language.numerals import DIGITS
from ...marking import Marker
from ...marking.key import Item

_MOST_DIGITS = 12


@dataclass(frozen=True)
class RightAnswer:
    """`items` are the step by the assignment's own method, and then by each other one that it accepts."""

    items: tuple[Item, ...]

    @property
    def step(self) -> Step:
        return self.items[0].step

    @property
    def points(self) -> float:
        return self.items[0].points

    @property
    def digits(self) -> int:
        """Enough that rounding takes at most a twentieth of the tolerance."""
        tolerance = self.items[0].tolerance
        return min(max(DIGITS, 2 + math.ceil(-math.log10(tolerance))), _MOST_DIGITS) if tolerance else _MOST_DIGITS


def right_answers(marker: Marker, variant: str) -> dict[str, RightAnswer]:
    by_step = zip(*(key.items for key in marker.keys(variant)), strict=False)
    return {items[0].step.id: RightAnswer(items) for items in by_step}


def is_zero(item: Item) -> bool:
    """Whether the marker holds the answer to an absolute tolerance."""
    return not item.step.options and item.error(0.0, item.step.value) == 0


def margin(item: Item) -> float:
    """How far off an answer may be, in the unit that it is asked in."""
    step = item.step
    return units.convert(item.zero if is_zero(item) else abs(step.value) * item.tolerance, step.unit, step.shown_unit)
