"""The class's marks, and one attempt with the instructor's overrides."""

from flask import Blueprint, render_template, request, url_for

from ... import results
from ...results.words import notation_of, percent_text, summary_text
from .. import jobs, regrading
from ..edition import Row, handed_in
from ..service import service
from ..storage.attempts import Attempt
from ..storage.courses import Course
from ..storage.students import Student
from . import forms
from .common import Page, course_with, found, go, language, say, slow_file, student_of
from .forms import FormError

pages = Blueprint("marks", __name__, url_prefix="/courses/<id:course_id>")
_ATTEMPT = "/students/<id:student_id>/attempts/<id:attempt_id>"
_LONGEST_REASON = 1000


def class_rows(course: Course) -> list[Row]:
    students, attempts = service.students.of_course(course.id), service.marked_attempts(course)
    return service.edition(course).rows(students, attempts, course.rules.counted)


def _outdated(course: Course) -> int:
    """How many students this release would give other points than they have."""
    edition, attempts = service.edition(course), service.marked_attempts(course)
    if all(attempt.marks == edition.record(attempt) for attempt in attempts):
        return 0
    students = service.students.of_course(course.id)
    return len(regrading.differences(edition, edition, students, attempts, course.rules.counted))


@pages.get("/")
def grid(course_id: int) -> Page:
    course, own = course_with(course_id), language()
    rows = class_rows(course)
    marked = handed_in(rows)
    rates = results.step_rates(marked)
    notations = {rate.step.id: notation_of(rate.solution, own) for rate in rates}
    row_of = {id(row.marked): row for row in rows}
    return render_template(
        "web/grid.html",
        course=course,
        rows=[(row, {mark.step.id: mark for mark in (row.marked.marks if row.marked else ())}) for row in rows],
        handed_in=len(marked),
        outdated=_outdated(course),
        summary=summary_text(results.summary(marked), own),
        successes={rate.step.id: percent_text(rate.success) for rate in rates},
        names={rate.step.id: notations[rate.step.id].name(rate.step) for rate in rates},
        symbols={rate.step.id: notations[rate.step.id].html(rate.step) for rate in rates},
        mistakes=results.commonest_mistakes(marked),
        concerns=[(row_of[id(each.marked)], results.concern_text(each, own)) for each in results.concerns(marked)],
        words=results,
    )


@pages.get("/report")
def report(course_id: int) -> Page:
    course = course_with(course_id)
    marked = handed_in(class_rows(course))
    return render_template(
        "web/report.html", course=course, report=marked and results.report_fragment(marked, language())
    )


@pages.route(_ATTEMPT, methods=["GET", "POST"])
def attempt(course_id: int, student_id: int, attempt_id: int) -> Page:
    course = course_with(course_id)
    student = student_of(course, student_id)
    one = _attempt(student, attempt_id)
    if request.method == "GET":
        return _attempt_page(course, student, one)
    try:
        _override(course, student, one, request.form)
    except FormError as error:
        return _attempt_page(course, student, one, error), 422
    return go(".attempt", say("saved"), course_id=course.id, student_id=student.id, attempt_id=one.id)


def _attempt(student: Student, attempt_id: int) -> Attempt:
    return found(next((each for each in service.attempts.of_student(student) if each.id == attempt_id), None))


def _attempt_page(course: Course, student: Student, attempt: Attempt, error: object = "") -> str:
    rows = [row for row in class_rows(course) if row.marked]
    at = next(at for at, row in enumerate(rows) if row.student.id == student.id)
    counts = found(rows[at].attempt).id == attempt.id
    marked = found(rows[at].marked) if counts else service.marked(course, student, attempt)
    return render_template(
        "web/attempt.html",
        course=course,
        student=student,
        attempt=attempt,
        attempts=service.attempts.of_student(student),
        counts=counts,
        marked=marked,
        marks=results.marks_fragment(marked, language(), False),
        concerns=[results.concern_text(concern, language()) for concern in results.concerns([marked])],
        notation=notation_of(marked.solution, language()),
        previous=rows[at - 1] if at else None,
        following=rows[at + 1] if at + 1 < len(rows) else None,
        longest_reason=_LONGEST_REASON,
        error=error,
    )


def _override(course: Course, student: Student, attempt: Attempt, form: forms.Form) -> None:
    marks = {mark.step.id: mark for mark in service.marked(course, student, attempt).marks}
    step = forms.choice(form, "step", marks)
    if form.get("action") == "withdraw":
        service.attempts.override(attempt, step, None, "")
        return
    points = forms.decimal(form.get("points", ""), say("field.points"), marks[step].max_points)
    if not (reason := form.get("reason", "").strip()[:_LONGEST_REASON]):
        raise FormError(say("attempt.no_reason"))
    service.attempts.override(attempt, step, points, reason)


@pages.get(f"{_ATTEMPT}/feedback.pdf")
def feedback(course_id: int, student_id: int, attempt_id: int) -> Page:
    course = course_with(course_id)
    student = student_of(course, student_id)
    (one,) = service.with_marks(course, [_attempt(student, attempt_id)])
    back = url_for(".attempt", course_id=course.id, student_id=student.id, attempt_id=one.id)
    copy = service.edition(course).copy
    return slow_file(f"{student.name}.pdf", back, jobs.feedback_pdf, copy, course.rules.language, student, one, False)
