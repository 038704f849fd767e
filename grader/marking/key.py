"""A solution prepared for marking: what is asked, and how near an answer must be."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ...derive.assignment.tables import Ask
from ...derive.kernel.formula import steps_behind
from ...derive.kernel.replay import Replay
from ...derive.kernel.replays import Changes, Replays
from ...derive.kernel.step import Names, Step, in_working_order
from ...derive.solution import Solution
from .suspects import Suspects

_NOISE = 1e-9
_NUDGE = 1e-6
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
        if isinstance(value, complex) and not self.has_angle_of(value, expected):
            return math.inf
        return float(abs(abs(value) - size) / allowed)

    def has_angle_of(self, value: complex, expected: Any) -> Any:
        """Whether a typed angle is right. `expected` may be an array."""
        angles = [abs(np.angle(expected * reference * value.conjugate())) for reference in self.references]
        return np.minimum.reduce(angles) <= max(self.tolerance, _LEAST_ANGLE)

    def as_input(self, value: Any, like: Any) -> Any:
        """The answer as later formulas take it. A phasor given by its size alone has the angle of `like`."""
        if not isinstance(self.step.value, complex) or not like:
            return value
        if isinstance(value, complex):
            return min((value / reference for reference in self.references), key=lambda each: abs(each - like))
        return abs(value) * like / abs(like)


class Key:
    """What is worked out here for one student serves all who have this variant."""

    def __init__(self, solution: Solution) -> None:
        self.solution = solution
        self.carried_share = solution.assignment.marking.carried.to("pu")
        self.items = [self.item(solution.derivation[step_id], ask.points) for step_id, ask in solution.asked.items()]
        self._noise: dict[tuple[Step, ...], Any] = {}

    def asking(self, asked: Mapping[str, Ask]) -> "Key":
        """The key to other steps of this solution, in which the same slips can be made."""
        key = Key(replace(self.solution, asked=asked))
        key.suspects = self.suspects
        return key

    def item(self, step: Step, points: float = 0) -> Item:
        solution = self.solution
        is_at_a_fault = step.kind[0] in "IUE" and bool(step.where) and step.where[0] in solution.problem.faults
        references = (1, 1j) if is_at_a_fault else (1,)
        return Item(step, points, solution.tolerance(step), solution.zero_tolerance(step), references)

    def right_among(self, values: Mapping[str, Any]) -> dict[str, Any]:
        """The ids of the answers that are within tolerance, each with its right value."""
        answered = (item for item in self.items if item.step.id in values)
        return {it.step.id: it.step.value for it in answered if it.error(values[it.step.id], it.step.value) <= 1}

    def owner(self, step: Step) -> Names:
        """The element or the bus that a step is about. Faults at one bus are worked from each other, so are one."""
        fault = self.solution.problem.faults.get(step.where[0]) if step.where else None
        return ("fault", fault.bus) if fault else step.where[:1]

    @cached_property
    def place(self) -> dict[Step, int]:
        """Each step that an asked one may be found from, numbered in the order of working."""
        return {step: number for number, step in enumerate(in_working_order(self.solution.asked_in_working_order))}

    @cached_property
    def suspects(self) -> Suspects:
        return Suspects(self.solution)

    def noise(self, answered: tuple[Step, ...]) -> Any:
        """For each answered step, how far it moves if every value behind it is rounded by one part, at random.

        It is near 1 for a plain product, and large where two nearly equal values are subtracted.
        """
        if answered not in self._noise:
            base = Replay({step: step.value for step in answered})
            behind = dict.fromkeys(source for step in answered for source in steps_behind(step, base.pinned))
            rounded = [
                step for step in behind if step.rule and not (step.options or step.is_alias) and _is_number(step)
            ]
            moved = Replays(base, Changes.pinning_each(rounded, [step.value * (1 + _NUDGE) for step in rounded]))
            rows = np.empty((len(answered), len(rounded)))
            for row, step, values in zip(rows, answered, moved.calculated(answered), strict=True):
                row[:] = abs(values) / abs(step.value) - 1 if abs(step.value) > _NOISE and not step.options else 0
            self._noise[answered] = np.sqrt(np.nansum(rows**2, axis=1)) / _NUDGE
        return self._noise[answered]


def _is_number(step: Step) -> bool:
    return isinstance(step.value, float | complex)
