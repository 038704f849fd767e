"""A solution prepared for marking: what is asked, how near an answer must be, and the ways to stray."""

import cmath
import math
from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ...derive.kernel.mutations import Detour, detours
from ...derive.kernel.step import Step
from ...derive.solution import Solution

_NOISE = 1e-9
_LEAST_ANGLE = math.radians(2)


@dataclass(frozen=True, slots=True)
class Item:
    """An asked step. `zero` is the absolute tolerance of an expected zero, in the step's unit.

    A fault's phasors may be counted from an EMF at 0° or, as some textbooks have it, at 90°: `references`.
    """

    step: Step
    points: float
    tolerance: float
    zero: float
    references: tuple[complex, ...]

    def error(self, value: Any, expected: Any) -> float:
        """How far `value` is from `expected`, in tolerances: 1 is on the boundary."""
        if expected is None:
            return math.inf
        if self.step.options:
            return 0.0 if value == expected else math.inf
        size = abs(expected)
        if size < _NOISE:
            return float(abs(value) / (self.zero + _NOISE))
        allowed = size * (self.tolerance + _NOISE)
        if not isinstance(self.step.value, complex):
            return float(abs(value - expected) / allowed)
        if isinstance(value, complex):
            angle = min(abs(cmath.phase(value / (expected * reference))) for reference in self.references)
            if angle > max(self.tolerance, _LEAST_ANGLE):
                return math.inf
        return float(abs(abs(value) - size) / allowed)

    def as_input(self, value: Any, like: Any) -> Any:
        """The answer as later formulas take it. A phasor given by its size alone has the angle of `like`."""
        if not isinstance(self.step.value, complex) or not like:
            return value
        if isinstance(value, complex):
            return min((value / reference for reference in self.references), key=lambda each: abs(each - like))
        return abs(value) * like / abs(like)


class Key:
    def __init__(self, solution: Solution) -> None:
        self.solution = solution
        marking, faults = solution.assignment.marking, solution.problem.faults
        self.carried_share = marking.carried.to("pu")
        self.items = []
        for step_id, ask in solution.asked.items():
            step = solution.derivation[step_id]
            references = (1, 1j) if step.kind[0] in "IUE" and step.where[:1] and step.where[0] in faults else (1,)
            self.items.append(
                Item(step, ask.points, solution.tolerance(step), solution.zero_tolerance(step), references)
            )
        self._detours: dict[tuple[Step, frozenset[Step]], list[Detour]] = {}

    @cached_property
    def order(self) -> list[int]:
        """The positions of the items, each after those that it may be found from."""
        positions = {item.step: position for position, item in enumerate(self.items)}
        return [positions[step] for step in self.solution.asked_in_working_order]

    def detours(self, step: Step, settled: Collection[Step]) -> list[Detour]:
        key = (step, frozenset(settled))
        if key not in self._detours:
            self._detours[key] = detours(self.solution.derivation, step, key[1])
        return self._detours[key]
