"""One copy of a course's assignment at work: its forms, solutions and marks, each made once."""

import threading
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from time import sleep

from ..language.messages import Language
from ..language.notation import Notation
from ..language.runs import Html
from ..marking import MarkedSubmission, Marker, flag_shared_errors
from ..reading.submission import Submission
from ..sheets.blocks import blocks_html
from ..sheets.solution import solution_blocks
from .answer_form import AnswerForm
from .kept_marks import as_recorded, record_of
from .storage.attempts import Attempt
from .storage.courses import Copy
from .storage.students import Student

_PATIENCE = 0.2  # s


@dataclass(frozen=True)
class Row:
    """A student, how many attempts they have made, and the one that counts."""

    student: Student
    attempts: int = 0
    attempt: Attempt | None = None
    marked: MarkedSubmission | None = None


class Edition:
    def __init__(self, copy: Copy) -> None:
        self.copy = copy
        self.assignment = copy.assignment()
        self.marker = Marker(self.assignment)
        self._forms: dict[tuple[str, str], AnswerForm] = {}
        self._solutions: dict[tuple[str, str], Html] = {}
        self._marked: dict[object, tuple[MarkedSubmission, str]] = {}
        # Two locks, so that a form never waits for marking, which may solve every variant.
        self._forming, self._marking = threading.Lock(), threading.Lock()
        self._turns = threading.Lock()

    @contextmanager
    def turn(self) -> Iterator[bool]:
        """Whether a student's page may mark now. In a rush most may not, so that receipts never queue behind marks."""
        is_free = self._turns.acquire(timeout=_PATIENCE)
        try:
            yield is_free
        finally:
            if is_free:
                self._turns.release()

    def form(self, variant: str, language: Language) -> AnswerForm:
        key = variant, language.code
        if key not in self._forms:
            with self._forming:
                if key not in self._forms:
                    self._forms[key] = AnswerForm(self.marker.solution(variant), language)
            # Let a thread that waits take the lock, before this one asks for it again.
            sleep(0.001)
        return self._forms[key]

    def worked_solution(self, variant: str, language: Language) -> Html:
        key = variant, language.code
        with self._marking:
            if key not in self._solutions:
                self._solutions[key] = blocks_html(solution_blocks(Notation(self.marker.solution(variant), language)))
        return self._solutions[key]

    def marked(self, student: Student, attempt: Attempt) -> MarkedSubmission:
        """The attempt's own marks, or else this release's, with their overrides. The caller may change them."""
        submission = Submission(
            student.name,
            attempt.variant,
            attempt.answers,
            attempt.source,
            student.email,
            student.student_id,
            attempt.submitted_at,
            attempt.base_power,
            list(attempt.warnings),
            coauthors=attempt.coauthors,
        )
        known, record = self._afresh(attempt)
        if attempt.marks and attempt.marks != record:
            known = as_recorded(attempt.marks, known)
        marks = [replace(mark) for mark in known.marks]
        first_error = next((new for new, old in zip(marks, known.marks, strict=True) if old is known.first_error), None)
        marked = replace(known, submission=submission, marks=marks, first_error=first_error)
        for step, (points, reason) in attempt.overrides.items():
            marked.override(step, points, reason)
        return marked

    def record(self, attempt: Attempt) -> str:
        """The marks that this release gives, as the database keeps them."""
        return self._afresh(attempt)[1]

    def _afresh(self, attempt: Attempt) -> tuple[MarkedSubmission, str]:
        key = attempt.variant, attempt.base_power, *attempt.answers.items()
        if key not in self._marked:
            work = Submission("", attempt.variant, attempt.answers, base_power=attempt.base_power)
            with self._marking:
                if key not in self._marked:
                    fresh = self.marker.mark(work)
                    self._marked[key] = fresh, record_of(fresh)
        return self._marked[key]

    def rows(self, students: Sequence[Student], attempts: Iterable[Attempt], counted: str) -> list[Row]:
        """The class, with its flags."""
        made = defaultdict(list)
        for attempt in attempts:
            made[attempt.student].append(attempt)
        rows = [self._row(student, made[student.id], counted) for student in students]
        flag_shared_errors(handed_in(rows))
        return rows

    def _row(self, student: Student, attempts: list[Attempt], counted: str) -> Row:
        if not attempts:
            return Row(student)
        if counted == "best":
            attempt = max(reversed(attempts), key=lambda each: self.marked(student, each).score)
        else:
            attempt = attempts[0 if counted == "first" else -1]
        return Row(student, len(attempts), attempt, self.marked(student, attempt))


def handed_in(rows: Iterable[Row]) -> list[MarkedSubmission]:
    return [row.marked for row in rows if row.marked]
