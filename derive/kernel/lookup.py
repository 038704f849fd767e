"""A value read from a table of curves: linearly between its rows and between its times, and never beyond them."""

import math
from bisect import bisect_left
from collections.abc import Callable, Sequence
from functools import cache, cached_property
from typing import Any, NamedTuple

import numpy as np

from .formula import Formula
from .step import Step

Axis = tuple[float, ...]


class Curves(NamedTuple):
    """`values[i][j]` is that of the curve `rows[i]` at `times[j]`. Both are in ascending order."""

    rows: Axis
    times: Axis
    values: tuple[Axis, ...]

    def value(self, at: float, time: float) -> float:
        """NaN outside the table."""
        if not (neighbours(self.rows, at) and neighbours(self.times, time)):
            return math.nan
        return float(np.interp(at, self.rows, [np.interp(time, self.times, row) for row in self.values]))


def neighbours(axis: Axis, value: float) -> tuple[int, ...]:
    """The number of the entry that is `value`, or else of the two around it. None where it is beyond the ends."""
    for number, entry in enumerate(axis):
        if math.isclose(entry, value, rel_tol=1e-9, abs_tol=1e-12):
            return (number,)
    above = bisect_left(axis, value)
    return (above - 1, above) if 0 < above < len(axis) else ()


class Lookup(Formula):
    """It is printed as the interpolation in one cell of the table, and follows other numbers into any other cell.

    It reads `at` and `t`, and between two columns also their times, `t_before` and `t_after`.
    """

    def __init__(self, curves: Curves, rows: Sequence[int], columns: Sequence[int], why: str) -> None:
        def down(column: int) -> str:
            first, *others = (curves.values[row][column] for row in rows)
            low, high = curves.rows[rows[0]], curves.rows[rows[-1]]
            return f"{first} + ({others[0]} - {first}) * ((at - {low}) / ({high} - {low}))" if others else f"{first}"

        before, *after = map(down, columns)
        span = "(t_after - t_before)"
        in_time = f"({before}) * ((t_after - t) / {span}) + ({after[0]}) * ((t - t_before) / {span})" if after else ""
        super().__init__(in_time or before, why)
        self.names = ("at", "t", *(("t_before", "t_after") if after else ()))
        self._curves = curves

    @cached_property
    def function(self) -> Callable[..., Any]:  # type: ignore[override]
        return lambda at, time, *_: self._curves.value(at, time)

    @cached_property
    def array_function(self) -> Callable[..., Any]:
        return np.vectorize(self.function, otypes=[float])

    def check_units(self, inputs: Sequence[Step], unit: str) -> None:
        """The table holds ratios, and so gives one."""


lookup = cache(Lookup)
