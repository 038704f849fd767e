"""Typing in a paper exam: one student's boxes after another's, from the keyboard, with each verdict at once."""

from collections.abc import Mapping

from flask import Blueprint, Response, jsonify, render_template, request

from ... import results
from ...marking import Mark
from ...results.words import score_text
from ..answer_form import AnswerForm
from ..security import for_assistants
from ..service import service
from ..storage.attempts import PAPER, Attempt
from ..storage.courses import Course
from ..storage.keys import code
from ..storage.students import Student
from . import forms
from .access import course_with, note, student_of, students_of
from .attempt import set_void
from .common import Page, found, go, language, number, say

pages = Blueprint("entry", __name__, url_prefix="/courses/<id:course_id>/entry")


@pages.get("")
@for_assistants
def paper(course_id: int) -> Page:
    """Of the student who is asked for, or else of the first with no attempt."""
    course = course_with(course_id)
    students, wanted = students_of(course), request.args.get("student")
    if wanted:
        return _page(course, found(next((each for each in students if str(each.id) == wanted), None)))
    return _page(course, _next_after(course, None) or next(iter(students), None))


@pages.post("/<id:student_id>/verdicts")
@for_assistants
def verdicts(course_id: int, student_id: int) -> Response:
    """Nothing is stored."""
    course = course_with(course_id)
    student_of(course, student_id)
    form = _form(course, forms.choice(request.form, "variant", service.edition(course).assignment.variants))
    return jsonify(_verdicts(course, form, form.typed(request.form)))


@pages.post("/<id:student_id>")
@for_assistants
def save(course_id: int, student_id: int) -> Page:
    """A paper that is typed in again replaces the earlier typing, which is voided."""
    course = course_with(course_id)
    student = student_of(course, student_id)
    variant = forms.choice(request.form, "variant", service.edition(course).assignment.variants)
    form = _form(course, variant)
    typed = form.typed(request.form)
    if request.form.get("edition") != str(course.edition):
        return _page(course, student, variant, typed, say("assignment.changed")), 409
    if request.form.get("action") == "check":
        return _page(course, student, variant, typed)
    if not any(text.strip() for text in typed.values()):
        return _page(course, student, variant, typed, say("entry.empty")), 422
    receipt = code(service.key, "paper", str(student.id), request.form.get("form", ""), repr(typed), groups=2)
    with service.database.writing():
        earlier = _typed_in(student)
        is_same = earlier and (earlier.variant, earlier.typed) == (variant, typed)
        if not is_same and service.attempts.add(student, form.submission(student.name, typed), receipt, PAPER):
            note(student, "paper")
            if earlier:
                set_void(student, earlier, say("entry.retyped"))
    saved = _typed_in(student)
    score = score_text(service.marked(course, student, saved), language()) if saved else ""
    if following := _next_after(course, student):
        return go(".paper", f"{student.name}: {score}", course_id=course.id, student=following.id)
    return go("marks.grid", f"{student.name}: {score}. {say('entry.done')}", course_id=course.id)


def _typed_in(student: Student) -> Attempt | None:
    papers = [each for each in service.attempts.of_student(student) if each.kind == PAPER and not each.is_void]
    return papers[-1] if papers else None


def _next_after(course: Course, student: Student | None) -> Student | None:
    """The next on the list who has no attempt, going round to its start."""
    done = service.attempts.students_heard_from(course.id)
    left = [each for each in students_of(course) if each.id not in done]
    return next((each for each in left if student and each.member.id > student.member.id), next(iter(left), None))


def _form(course: Course, variant: str) -> AnswerForm:
    return service.edition(course).form(variant, language())


def _verdicts(course: Course, form: AnswerForm, typed: Mapping[str, str]) -> dict[str, object]:
    marked, previews = service.edition(course).try_marking(form.submission("", typed)), form.previews(typed)

    def told(mark: Mark) -> dict[str, str]:
        if mark.verdict in ("missing", "unreadable"):
            return {"verdict": mark.verdict, "text": previews[mark.step.id].text}
        name = results.mistake_name(mark.mistake, language()) if mark.mistake else ""
        words = name or results.verdict_name(mark.verdict, language())
        return {"verdict": mark.verdict, "text": f"{number(mark.points)}/{number(mark.max_points)} · {words}"}

    return {"score": score_text(marked, language()), "marks": {mark.step.id: told(mark) for mark in marked.marks}}


def _page(
    course: Course, student: Student | None, variant: str = "", typed: Mapping[str, str] | None = None, error: str = ""
) -> str:
    variants, context = service.edition(course).assignment.variants, {}
    if student:
        earlier = _typed_in(student)
        variant = variant or request.args.get("variant") or (earlier or student).variant
        form = _form(course, found(variant if variant in variants else None))
        if typed is None:
            typed = earlier.typed if earlier and earlier.variant == variant else {}
        context = {"form": form, "typed": typed, "earlier": earlier, "told": _verdicts(course, form, typed)}
    return render_template(
        "web/entry.html",
        course=course,
        student=student,
        students=students_of(course),
        done=service.attempts.students_heard_from(course.id),
        variant=variant,
        variants=variants,
        error=error,
        **context,
    )
