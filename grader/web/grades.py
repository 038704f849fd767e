"""The one place where a student's mark in a course is decided, and a member's total in a class."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from ..marking import MarkedSubmission, flag_shared_errors
from .standing import deadline_of
from .storage.attempts import DRAFT, PAPER, Attempt
from .storage.courses import Course, Rules
from .storage.reviews import Review
from .storage.students import Student

Marking = Callable[[Student, Attempt], MarkedSubmission]


@dataclass(frozen=True)
class Grade:
    """A student's mark. No `points` means that they have none. `attempt` is the one that counts, as `marked`.

    `marked` has the sheet's own sum. `points` differ from it for late work, and where the `review` sets a total.
    """

    student: Student
    attempts: Sequence[Attempt] = ()
    review: Review = field(default_factory=Review)
    attempt: Attempt | None = None
    marked: MarkedSubmission | None = None
    is_late: bool = False
    points: float | None = None
    max_points: float | None = None

    @property
    def share(self) -> float | None:
        """Of the points of the student's own variant, since variants may differ in them."""
        return None if self.points is None else self.points / self.max_points if self.max_points else 0

    def saw_solution_first(self, rules: Rules) -> bool:
        if rules.is_practice or not self.attempt or not _is_sent_by_student(self.attempt):
            return False
        seen_at = self.student.solutions_seen.get(self.attempt.variant)
        return seen_at is not None and seen_at < self.attempt.submitted_at


def decide(rules: Rules, student: Student, attempts: Sequence[Attempt], review: Review, mark: Marking) -> Grade:
    """Late work counts only where it earns more than the work that came in time."""

    def graded(attempt: Attempt) -> Grade:
        marked, late = mark(student, attempt), is_late(rules, student, attempt)
        points = round(marked.score * (rules.late_percent / 100 if late else 1), 6)
        return Grade(student, attempts, review, attempt, marked, late, points, marked.max_score)

    valid = [attempt for attempt in attempts if not attempt.is_void]
    if rules.counted == "first":
        # A draft was only counted for want of anything else.
        valid = sorted(valid, key=lambda attempt: attempt.kind == DRAFT)[:1]
    elif rules.counted == "last":
        in_time = [attempt for attempt in valid if not is_late(rules, student, attempt)]
        valid = valid[-1:] if in_time[-1:] == valid[-1:] else in_time[-1:] + valid[-1:]
    grade = max(
        map(graded, reversed(valid)), key=lambda each: each.share or 0, default=Grade(student, attempts, review)
    )
    if review.points is None:
        return grade
    return Grade(student, attempts, review, grade.attempt, grade.marked, False, review.points, review.max_points)


def is_late(rules: Rules, student: Student, attempt: Attempt) -> bool:
    deadline = deadline_of(rules, student)
    return bool(rules.late_until and deadline and attempt.submitted_at > deadline and _is_sent_by_student(attempt))


def decide_all(
    rules: Rules, students: Iterable[Student], attempts: Iterable[Attempt], reviews: Mapping[int, Review], mark: Marking
) -> list[Grade]:
    """With flags for the errors that these students share."""
    made = defaultdict(list)
    for attempt in attempts:
        made[attempt.student].append(attempt)
    grades = [decide(rules, each, made[each.id], reviews.get(each.id, Review()), mark) for each in students]
    flag_shared_errors(handed_in(grades))
    return grades


def handed_in(grades: Iterable[Grade]) -> list[MarkedSubmission]:
    return [grade.marked for grade in grades if grade.marked]


def total_share(grades: Iterable[tuple[Course, Grade]]) -> float:
    """The weighted mean of a member's shares. Work that has no mark counts as nothing."""
    weighted = [(course.rules.weight, grade.share or 0) for course, grade in grades]
    weights = sum(weight for weight, _ in weighted)
    return sum(weight * share for weight, share in weighted) / weights if weights else 0


def _is_sent_by_student(attempt: Attempt) -> bool:
    """The time of a file or a paper is only when the instructor got to it."""
    return not attempt.source and attempt.kind != PAPER
