"""What marking gives: a mark for each answer, and a marked submission."""

import math
from dataclasses import dataclass, field
from typing import Any, Literal

from ...derive.errors import InputError
from ...derive.kernel.step import Step
from ...derive.solution import Solution
from ..reading.submission import Answer, Reading, Submission

Verdict = Literal["correct", "carried", "mistake", "wrong", "missing", "unreadable"]
OTHER_VARIANT, SHARED_ERRORS = "other-variant", "shared-errors"


@dataclass(slots=True)
class Mark:
    """`value`, `expected` and `follows` are in `step.unit`. For a choice they are indices into `step.options`.

    `value` is the answer as it was read, and `expected` the right value that it was held against. `follows` is what
    the student's own earlier answers lead to, where that differs. A `mistake` was made in the step `slip_at`.
    `override` is the instructor's reason, where `points` are theirs.
    """

    step: Step
    answer: Answer
    reading: Reading
    value: Any
    expected: Any
    verdict: Verdict
    points: float
    max_points: float
    follows: Any = None
    mistake: str | None = None
    slip_at: Step | None = None
    override: str | None = None

    @property
    def deviation(self) -> float | None:
        """How far the answer is from the expected value, as a share of it. Phasors are compared by size."""
        if self.value is None or self.step.options or not self.expected:
            return None
        if isinstance(self.expected, complex):
            return float(abs(self.value) / abs(self.expected) - 1)
        return float(self.value / self.expected - 1)

    @property
    def is_error(self) -> bool:
        """Whether the student went wrong at this very step."""
        return self.verdict in ("mistake", "wrong")


@dataclass(slots=True)
class MarkedSubmission:
    """`marks` are in the order of `[ask]`. `solution` is on the base power and by the method that the student chose.

    `other_variant` and `shares_errors_with` go with the flags of those names.
    """

    submission: Submission
    solution: Solution
    marks: list[Mark]
    first_error: Mark | None = None
    other_variant: str | None = None
    shares_errors_with: list[str] = field(default_factory=list)
    own_base_power: float | None = None  # in MVA, where it is not the assignment's

    @property
    def score(self) -> float:
        return round(math.fsum([mark.points for mark in self.marks]), 6)

    @property
    def max_score(self) -> float:
        return round(math.fsum([mark.max_points for mark in self.marks]), 6)

    @property
    def flags(self) -> list[str]:
        raised = ((OTHER_VARIANT, self.other_variant), (SHARED_ERRORS, self.shares_errors_with))
        return [flag for flag, evidence in raised if evidence]

    def override(self, step_id: str, points: float, reason: str) -> None:
        """Put the instructor's own points in place of a mark's. Its verdict stays."""
        mark = next((mark for mark in self.marks if mark.step.id == step_id), None)
        if mark is None:
            raise InputError(f"{step_id} is not asked in variant {self.solution.variant}")
        if not 0 <= points <= mark.max_points:
            raise InputError(f"{step_id} cannot have {points:g} points", remedy=f"Give 0 to {mark.max_points:g}.")
        mark.points, mark.override = points, reason
