"""How near another number may come to a variant's right answers."""

from typing import Any

from ....derive.kernel.rounding import rounded, to_three_figures
from ....derive.kernel.step import Step
from ....derive.solution import Solution

# How far a number may move when it is written to three figures, and a little more.
ROUNDING = 0.0061
ZERO = 1e-9


def size(value: Any) -> float:
    """A phasor may be answered by its magnitude alone."""
    return rounded(abs(value))


def as_written(value: complex) -> Any:
    """To three figures, with no tie left for the last bits to settle."""
    parts = complex(rounded(value.real), rounded(value.imag))
    return to_three_figures(parts if isinstance(value, complex) else parts.real)


def may_pass(solution: Solution, step: Step, value: Any, expected: Any) -> bool:
    """Whether `value`, once rounded, might be taken for `expected`."""
    if value is None or expected is None:
        return False
    if step.options:
        return bool(value == expected)
    own, right = size(value), size(expected)
    if right < ZERO:
        return own <= solution.zero_tolerance(step)
    return abs(own - right) <= (solution.tolerance(step) + ROUNDING) * right
