"""One copy of a course's assignment at work: its forms, solutions and marks, each made once."""

import threading
from collections.abc import Sequence
from functools import partial
from time import sleep

from ...derive.solution import Solution
from ..language.messages import Language
from ..language.notation import Notation
from ..language.runs import Html
from ..marking import MarkedSubmission, Marker
from ..reading.submission import Answer, Submission
from ..sheets.phones import screen_html
from ..sheets.solution import solution_blocks
from .answer_form import AnswerForm
from .kept_marks import as_recorded, from_record, record_of
from .once import Once
from .storage.attempts import Attempt
from .storage.courses import Copy
from .storage.students import Student

# Practice has no limit of attempts.
_SHEETS_KEPT, _SOLUTIONS_KEPT = 5000, 256
_Answers = Sequence[tuple[str, Answer]]


class Edition:
    def __init__(self, copy: Copy) -> None:
        self.copy = copy
        self.assignment = copy.assignment()
        self.marker = Marker(self.assignment)
        self._forms: dict[tuple[str, str], AnswerForm] = {}
        self._by_steps: dict[tuple[str, ...], Solution] = {}
        # Two locks, so that a form never waits for marking, which may solve every variant.
        self._forming, self._marking = threading.Lock(), threading.Lock()
        self._worked = Once(self._solution_html, _SOLUTIONS_KEPT, self._marking)
        self._marked = Once(self._marks_and_record, _SHEETS_KEPT, self._marking)

    def has_marked(self, attempt: Attempt) -> bool:
        return self._marked.has(*_answers_of(attempt))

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
        return self._worked(variant, language.code)

    def marked(self, student: Student, attempt: Attempt) -> MarkedSubmission:
        """The attempt's own marks, or else this release's, with their overrides. The caller may change them."""
        known, record = self._marked(*_answers_of(attempt))
        if attempt.marks and attempt.marks != record:
            known = as_recorded(attempt.marks, known)
        return _as_the_students(known.copy_for(known.submission), student, attempt)

    def outline(self, student: Student, attempt: Attempt) -> MarkedSubmission:
        """The stored marks alone, for tables of a class. Nothing is marked again, and few variants are solved.

        They have no formulas, and their `solution` is that of any variant that asks the same steps.
        """
        if not attempt.marks:
            return self.marked(student, attempt)
        return _as_the_students(from_record(attempt.marks, partial(self._asking, attempt.variant)), student, attempt)

    def try_marking(self, submission: Submission) -> MarkedSubmission:
        """For work that is not handed in, and whose marks are not worth keeping."""
        with self._marking:
            return self.marker.mark(submission)

    def max_points(self, variant: str) -> float:
        return sum(ask.points for ask in self.marker.solution(variant).asked.values())

    def _asking(self, variant: str, steps: tuple[str, ...]) -> Solution:
        if steps not in self._by_steps:
            self._by_steps[steps] = self.marker.solution(variant)
        return self._by_steps[steps]

    def record(self, attempt: Attempt) -> str:
        """The marks that this release gives, as the database keeps them."""
        return self._marked(*_answers_of(attempt))[1]

    def _marks_and_record(
        self, variant: str, base_power: float | None, answers: _Answers
    ) -> tuple[MarkedSubmission, str]:
        marked = self.marker.mark(Submission("", variant, dict(answers), base_power=base_power))
        return marked, record_of(marked)

    def _solution_html(self, variant: str, code: str) -> Html:
        return screen_html(solution_blocks(Notation(self.marker.solution(variant), Language(code))))


def _answers_of(attempt: Attempt) -> tuple[str, float | None, _Answers]:
    """All that its marks depend on."""
    return attempt.variant, attempt.base_power, tuple(attempt.answers.items())


def _as_the_students(marked: MarkedSubmission, student: Student, attempt: Attempt) -> MarkedSubmission:
    marked.submission = Submission(
        student.name,
        attempt.variant,
        attempt.answers,
        attempt.source,
        student.member.email,
        student.member.student_id,
        attempt.submitted_at,
        attempt.base_power,
        list(attempt.warnings),
        coauthors=attempt.coauthors,
    )
    for mark in marked.marks if attempt.overrides else ():
        if (override := attempt.overrides.get(mark.step.id)) and override.applies_over(mark.points):
            marked.override(mark.step.id, override.points, override.reason)
    return marked
