"""A sheet's answers as evidence: how likely each is, if the student's working led to some value.

A likelihood is kept as a cost, its negative logarithm, so that the costs of a story add up.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ...derive.kernel import units
from ...derive.kernel.rounding import rounded
from ...derive.kernel.step import Step
from .key import Item, Key

# The chance that an answer is wrong by a slip that has no name, and the usual size of that error, as ln(ratio).
UNKNOWN_SLIP, USUAL_ERROR = 0.03, 0.4
WRONG_SIGN = 0.1
WRONG_CHOICE = 0.03
# The chance that an answer is right although the student's earlier numbers lead elsewhere.
RIGHT_REGARDLESS = 0.02
# The share of the answers that follow only loosely, anywhere within the tolerance.
LOOSE = 0.03
# The usual error of a value written to three figures, and that of 1.73 for √3 or 314 for ω.
ROUNDING, ROUGH_CONSTANTS = 0.0012, 0.0007
# Rounding may take an answer this many of its usual errors away, but no further than a tenth.
_ROUNDING_REACH, _MOST_ROUNDING = 3.5, 0.1
_BELL = (1 - LOOSE) / math.sqrt(2 * math.pi)
_NO_ERROR = UNKNOWN_SLIP / (math.pi * USUAL_ERROR)
_TINY = 1e-9
_LEAST_REPEATS = 3


class Fit(NamedTuple):
    """Arrays with a row for each answer, and a column for each set of values that they were held against."""

    costs: Any
    follows: Any


class Evidence:
    """The answers that were read, in the order of working. An unasked step that is written down has no points.

    `answered` has their steps, each under its first name. `right` says which are within tolerance of the solution.
    """

    def __init__(self, key: Key, values: Mapping[str, Any], right: Collection[str]) -> None:
        self.key = key
        self.items = _in_working_order(key, values)
        self.values = [values[item.step.id] for item in self.items]
        self.answered = tuple(item.step.origin for item in self.items)
        self.right = [item.step.id in right for item in self.items]
        # One number in every box may be in kA in some, and in A in others.
        as_typed = [_in_the_unit_asked(item.step, value) for item, value in self._pairs()]
        self.repeated = _repeated(self.items, as_typed, self.right)

        self._are_phasors = [isinstance(item.step.value, complex) for item in self.items]
        self._with_angles = [number for number, value in enumerate(self.values) if isinstance(value, complex)]
        self._choices = [number for number, item in enumerate(self.items) if item.step.options]
        self._sizes = _column([abs(it) if self._are_phasors[number] else it for number, it in enumerate(self.values)])
        self._gaps_from_zero = _column([0 if abs(value) <= item.zero else math.inf for item, value in self._pairs()])
        # Many slips give zero or a number again, and so does giving up. That is evidence of none of them.
        wrong_zeros = (number for number, value in enumerate(self.values) if not (value or self.right[number]))
        self._no_evidence = [*wrong_zeros, *self.repeated]
        self._spread = self._rounding_errors()
        tolerances = _column([item.tolerance + _TINY for item in self.items])
        self._allowed = np.maximum(tolerances, np.minimum(_ROUNDING_REACH * self._spread, _MOST_ROUNDING))
        self._loosely = LOOSE / (2 * self._allowed)
        at_best = self._by_rounding(0, 1)
        self._regardless = _column(self.right) * RIGHT_REGARDLESS * at_best
        # The least that each answer can cost.
        self.perfect_costs: list[float] = self._costs(at_best + _NO_ERROR, at_best > 0)[:, 0].tolist()

    def is_trivial(self, number: int) -> bool:
        """Whether the answer would make the later work trivial, so that nothing is carried from it."""
        is_choice = bool(self.items[number].step.options)
        return not (self.right[number] or is_choice) and (self.values[number] in (0, 1) or number in self.repeated)

    def fit(self, expected: Sequence[Any], count: int = 1, slack: float = 1) -> Fit:
        """`expected` has, for each answer, one value or an array of `count`. `slack` widens the errors of rounding."""
        with np.errstate(all="ignore"):
            ratios, gaps, follows = self._compared(expected, count)
            likelihood = np.where(follows, self._by_rounding(gaps, slack), 0) + unknown_slip_density(ratios)
        return Fit(self._costs(likelihood, follows), follows)

    def follows(self, expected: Sequence[Any], count: int = 1) -> Any:
        """The same without the costs, which take most of the time."""
        with np.errstate(all="ignore"):
            return self._compared(expected, count)[2]

    def does_follow(self, number: int, expected: Any) -> bool:
        """The same test for one answer alone."""
        alone = [expected if each == number else None for each in range(len(self.items))]
        return bool(self.follows(alone)[number, 0])

    def _compared(self, expected: Sequence[Any], count: int) -> tuple[Any, Any, Any]:
        """The ratios of the answers to the expected values, how far these are from 1, and which are near enough."""
        sizes = np.empty((len(expected), count))
        for number, (own, is_phasor) in enumerate(zip(expected, self._are_phasors, strict=True)):
            sizes[number] = math.nan if own is None else abs(own) if is_phasor else own.real
        ratios = self._sizes / sizes
        gaps = np.where(abs(sizes) < _TINY, self._gaps_from_zero, abs(ratios - 1))
        follows = gaps <= self._allowed
        for number in self._with_angles:
            follows[number] &= self.items[number].has_angle_of(self.values[number], _or_nan(expected[number]))
        for number in self._choices:
            follows[number] = sizes[number] == self.values[number]
        return ratios, gaps, follows

    def _costs(self, likelihood: Any, follows: Any) -> Any:
        likelihood = likelihood + self._regardless
        if self._no_evidence:
            likelihood[self._no_evidence] = UNKNOWN_SLIP
        if self._choices:
            likelihood[self._choices] = np.where(follows[self._choices], 1, WRONG_CHOICE)
        return -np.log(likelihood)

    def _by_rounding(self, gaps: Any, slack: float) -> Any:
        spread = slack * self._spread
        return np.exp(-0.5 * (gaps / spread) ** 2) * _BELL / spread + self._loosely

    def _rounding_errors(self) -> Any:
        """The usual relative error of each answer, from its own last digit and from rounding on the way to it."""
        sizes = np.maximum(abs(self._sizes), _TINY)
        figures = _usual_figures([abs(value) for item, value in self._pairs() if not item.step.options])
        last_digit = 10.0 ** (np.floor(np.log10(sizes)) + 1 - figures) / sizes
        on_the_way = self.key.noise(self.answered)[:, None] * ROUNDING * 10.0 ** (3 - figures)
        return np.sqrt(last_digit**2 / 12 + on_the_way**2 + ROUGH_CONSTANTS**2)

    def _pairs(self) -> "zip[tuple[Item, Any]]":
        return zip(self.items, self.values, strict=True)


def unknown_slip_density(ratios: Any) -> Any:
    """How likely an unknown slip is to multiply a value by so much. Most are small, but any size happens."""
    errors = np.fmin(abs(np.log(abs(ratios))), 30) / USUAL_ERROR
    return np.where(ratios < 0, WRONG_SIGN * _NO_ERROR, _NO_ERROR) / (1 + errors**2)


def _in_working_order(key: Key, values: Mapping[str, Any]) -> list[Item]:
    items = [item for item in key.items if item.step.id in values]
    steps, asked = key.solution.derivation.steps, {item.step.origin for item in items}
    for step_id, value in values.items() if len(values) > len(items) else ():
        step = steps.get(step_id)
        if step and step in key.place and step.origin not in asked and type(value) is type(step.value):
            asked.add(step.origin)
            items.append(key.item(step))
    return sorted(items, key=lambda item: key.place[item.step])


def _in_the_unit_asked(step: Step, value: Any) -> Any:
    return value if step.unit == step.shown_unit else rounded(abs(units.convert(value, step.unit, step.shown_unit)))


def _repeated(items: Sequence[Item], values: Sequence[Any], right: Sequence[bool]) -> set[int]:
    """The wrong answers that are one number, put in several boxes whose right values all differ."""
    if len(set(values)) > len(values) - _LEAST_REPEATS + 1:
        return set()
    boxes: defaultdict[Any, dict[int, Step]] = defaultdict(dict)
    for number, (item, value) in enumerate(zip(items, values, strict=True)):
        if not (right[number] or item.step.options):
            boxes[value][number] = item.step
    alike = (each for each in boxes.values() if len({abs(step.value) for step in each.values()}) >= _LEAST_REPEATS)
    return {number for each in alike for number in each}


def _usual_figures(sizes: Sequence[float]) -> int:
    """How many figures the student keeps. Trailing zeros are lost, so it is the most that a third of them have."""
    counts = sorted(len(f"{size:.6e}".partition("e")[0].rstrip("0")) - 1 for size in sizes)
    return min(max(counts[2 * len(counts) // 3], 3), 5) if counts else 3


def _or_nan(value: Any) -> Any:
    return math.nan if value is None else value


def _column(entries: Sequence[Any]) -> Any:
    return np.array(entries)[:, None]
