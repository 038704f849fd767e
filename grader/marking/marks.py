"""What marking gives: a mark for each answer, and a marked submission."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from operator import attrgetter
from typing import Any, Literal, Self

from ...derive.errors import InputError
from ...derive.kernel.replay import Replay
from ...derive.kernel.slips import Slip
from ...derive.kernel.step import Names, Rule, Step
from ...derive.messages import Message, StepId
from ...derive.solution import Solution
from ..reading.submission import Answer, Reading, Submission

Verdict = Literal["correct", "carried", "mistake", "wrong", "missing", "unreadable"]
OTHER_VARIANT, SHARED_ERRORS = "other-variant", "shared-errors"
UNEXPLAINED, TWO_STORIES = "unexplained", "two-stories"


@dataclass(frozen=True, slots=True)
class SlipMade:
    """A named slip as feedback tells it: the formula that the student seems to have used, and their numbers for it.

    `wrong` stands in place of the step's own rule. `values` has the student's own value of each step that the two
    read. A slip in the circuit is about the element `subject`, and may have no formula to show.
    """

    wrong: Rule | None
    values: Mapping[Step, Any]
    subject: Names = ()

    @classmethod
    def of(cls, step: Step, slip: Slip, replay: Replay) -> Self:
        wrong = slip.rules[step]
        if not slip.is_written:
            return cls(None, {}, slip.subject)
        return cls(wrong, {each: replay.value(each) for each in (*wrong.inputs, *step.inputs)}, slip.subject)


@dataclass(slots=True)
class Mark:
    """`value`, `expected` and `follows` are in `step.unit`. For a choice they are indices into `step.options`.

    `value` is the answer as it was read, and `expected` the right value that it was held against. `follows` is what
    the student's own earlier answers lead to, where that differs. A `mistake` was made in the step `slip_at`.
    `override` is the instructor's reason, where `points` are theirs. A carried answer is `carried_from` the wrong
    answers with these ids.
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
    slip: SlipMade | None = None
    carried_from: Sequence[str] = ()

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


# Copying by position is several times quicker than `replace`.
_FIELDS_OF_A_MARK = attrgetter(*(each.name for each in fields(Mark)))


@dataclass(slots=True)
class MarkedSubmission:
    """`marks` are in the order of `[ask]`. `solution` is on the base power and by the method that the student chose.

    `other_variant` and `shares_errors_with` go with the flags of those names. `doubts` are why the instructor should
    look at the sheet, and `other_score` is that of a second story that is about as likely.
    """

    submission: Submission
    solution: Solution
    marks: list[Mark]
    first_error: Mark | None = None
    other_variant: str | None = None
    shares_errors_with: list[str] = field(default_factory=list)
    own_base_power: float | None = None  # in MVA, where it is not the assignment's
    doubts: Sequence[str] = ()
    other_score: float | None = None

    @property
    def score(self) -> float:
        return round(math.fsum([mark.points for mark in self.marks]), 6)

    @property
    def max_score(self) -> float:
        return round(math.fsum([mark.max_points for mark in self.marks]), 6)

    @property
    def share(self) -> float:
        """The score as a share of this variant's points."""
        most = self.max_score
        return round(self.score / most, 6) if most else 0.0

    @property
    def scaled_score(self) -> float:
        """The same share of all the assignment's points, which a variant with a smaller scheme is not asked for."""
        most, full = self.max_score, self.solution.full_points
        return round(self.score * full / most, 6) if most and most != full else self.score

    @property
    def flags(self) -> list[str]:
        raised = ((OTHER_VARIANT, self.other_variant), (SHARED_ERRORS, self.shares_errors_with))
        return [flag for flag, evidence in raised if evidence]

    @property
    def open_doubts(self) -> list[str]:
        """An instructor who has set points of their own has looked."""
        return list(self.doubts) if self.doubts and all(mark.override is None for mark in self.marks) else []

    def copy_for(self, submission: Submission) -> Self:
        """The same marks for another submission of these answers. Overrides and flags of one leave the other alone."""
        marks = [Mark(*_FIELDS_OF_A_MARK(mark)) for mark in self.marks]
        first_error = next((new for new, old in zip(marks, self.marks, strict=True) if old is self.first_error), None)
        return replace(self, submission=submission, marks=marks, first_error=first_error, shares_errors_with=[])

    def override(self, step_id: str, points: float, reason: str) -> None:
        """Put the instructor's own points in place of a mark's. Its verdict stays."""
        mark = next((mark for mark in self.marks if mark.step.id == step_id), None)
        if mark is None:
            raise InputError(
                Message("{step} is not asked in variant {variant}", step=StepId(step_id), variant=self.solution.variant)
            )
        if not 0 <= points <= mark.max_points:
            raise InputError(
                Message("{step} cannot have {points:g} points", step=StepId(step_id), points=points),
                remedy=Message("Give 0 to {max_points:g}.", max_points=mark.max_points),
            )
        mark.points, mark.override = points, reason
