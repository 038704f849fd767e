"""The gaps of a Moodle Cloze question."""

import math
from collections.abc import Sequence
from fractions import Fraction
from html import escape

from ....derive.kernel import units
from ...marking.key import Item
from .answers import RightAnswer, is_zero, margin

_FINEST_POINTS = 1000
_SPARE_DIGITS = 2


def weights(points: Sequence[float]) -> list[int]:
    """The points as whole numbers, in the same proportions. Moodle divides by their sum."""
    shares = [Fraction(round(each * _FINEST_POINTS), _FINEST_POINTS) for each in points]
    scale = math.lcm(*(share.denominator for share in shares))
    return [int(share * scale) for share in shares] if any(shares) else [1] * len(shares)


def gap(answer: RightAnswer, weight: int, options: Sequence[str]) -> str:
    """A menu of `options`, or else a number. The answer by any accepted method has the full weight."""
    if options:
        right = {int(item.step.value) for item in answer.items}
        choices = ("=" * (index in right) + escape(option, quote=False) for index, option in enumerate(options))
        return f"{{{weight}:MULTICHOICE:{'~'.join(choices)}}}"
    numbers = dict.fromkeys(_alternative(item, answer.digits + _SPARE_DIGITS) for item in answer.items)
    return f"{{{weight}:NUMERICAL:{'~'.join(numbers)}}}"


def _alternative(item: Item, digits: int) -> str:
    """Moodle has no complex numbers, so a phasor is asked for by its size."""
    step = item.step
    value = abs(step.value) if isinstance(step.value, complex) else step.value
    shown = 0 if is_zero(item) else units.convert(value, step.unit, step.shown_unit)
    return f"={shown:.{digits}g}:{margin(item):.{digits}g}"
