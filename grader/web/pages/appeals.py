"""Students' questions about their marks, and the answers."""

from flask import Blueprint, render_template, request

from ..security import for_assistants
from ..service import service
from . import forms
from .access import course_with, note, students_of
from .attempt import ADDRESS, attempt_page, named, override_from, set_override
from .common import Page, found, go, language, say
from .forms import FormError

pages = Blueprint("appeals", __name__)


@pages.get("/courses/<id:course_id>/appeals")
@for_assistants
def index(course_id: int) -> Page:
    course = course_with(course_id)
    students = {student.id: student for student in students_of(course)}
    appeals = [each for each in service.appeals.of_course(course.id) if each.student in students]
    rows = []
    for appeal in sorted(appeals, key=lambda each: each.answer is not None):
        student = students[appeal.student]
        attempt = next(each for each in service.attempts.of_student(student) if each.id == appeal.attempt)
        rows.append((appeal, student, attempt, service.edition(course).form(attempt.variant, language()).fields))
    return render_template("web/appeals.html", course=course, rows=rows)


@pages.post(f"{ADDRESS}/appeals/<id:appeal_id>")
@for_assistants
def answer(appeal_id: int, **address: int) -> Page:
    """With points, the answer is also the reason for them."""
    course, student, attempt = named(**address)
    appeal = found(next((each for each in service.appeals.of_attempt(attempt) if each.id == appeal_id), None))
    try:
        if not (text := forms.paragraph(request.form, "answer")):
            raise FormError(say("form.empty", field=say("field.answer")))
        has_points = forms.line(request.form, "points")
        override = override_from(course, student, attempt, appeal.step, "answer") if has_points else None
        with service.database.writing():
            given = next(each.answer for each in service.appeals.of_attempt(attempt) if each.id == appeal.id)
            if given not in (None, text):
                raise FormError(say("appeals.answered"))
            if given is None:
                service.appeals.answer(appeal, text)
                note(student, "answered", answer=text)
                if override:
                    set_override(course, student, attempt, appeal.step, override)
    except FormError as error:
        return attempt_page(course, student, attempt, error), 422
    return go(".index", say("saved"), course_id=course.id)
