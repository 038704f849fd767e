"""A course's students, and one student's work: their attempts and draft, an extension, and a word on the whole."""

from collections.abc import Iterable
from dataclasses import replace

from flask import Blueprint, flash, render_template, request

from ....derive.errors import FaultbookError
from ...language.messages import Language
from ...results.gradebook import csv_file
from .. import times
from ..security import for_assistants
from ..service import service
from ..standing import deadline_of
from ..storage.courses import Course
from ..storage.reviews import Review
from ..storage.students import Student
from . import forms, history, members, stale
from .access import account, class_with, course_with, note, student_of, students_of
from .assignment import give_fresh_variants
from .common import Page, attachment, go, language, say
from .forms import FormError

pages = Blueprint("roster", __name__, url_prefix="/courses/<id:course_id>")
_STUDENT = "/students/<id:student_id>"


@pages.get("/students")
@for_assistants
def students(course_id: int) -> Page:
    return _students_page(course_with(course_id))


@pages.post("/students")
def add(course_id: int) -> Page:
    """For programs: a person adds students on the class's page, which shows first how the list is read."""
    course = course_with(course_id)
    try:
        message = members.add_members(class_with(course.class_id), members.given_entries())
    except FaultbookError as error:
        return _students_page(course, error), 422
    return go(".students", message, course_id=course.id)


def _students_page(course: Course, error: object = "") -> str:
    links = _links(course)
    are_shared = len({student.variant for student, _ in links}) < len(links) and not course.rules.is_practice
    context = {"links": links, "is_local": members.are_links_local(), "are_shared": are_shared, "error": error}
    return render_template("web/students.html", course=course, **context)


@pages.get("/links.csv")
@for_assistants
def links_table(course_id: int) -> Page:
    course = course_with(course_id)
    rows = [(each.name, each.member.email, each.member.student_id, each.variant, link) for each, link in _links(course)]
    table = csv_file([("student", "email", "id", "variant", "link"), *rows])
    return attachment(table, f"{course.rules.name} links.csv")


@pages.get("/slips")
@for_assistants
def slips(course_id: int) -> Page:
    course = course_with(course_id)
    theirs, rules = Language(course.rules.language), course.rules

    def lines(student: Student) -> list[str]:
        deadline = deadline_of(rules, student)
        due = theirs("web.deadline", time=times.with_zone(deadline, rules.time_zone, theirs)) if deadline else ""
        return [f"{rules.name}. {theirs('web.variant', variant=student.variant)}", due]

    slips = [(each.member, link, members.qr_code(link), lines(each)) for each, link in _links(course) if link]
    return render_template("web/slips.html", course=course, slips=slips, theirs=theirs)


def _links(course: Course) -> list[tuple[Student, str]]:
    return [(student, members.link_of(student.member)) for student in students_of(course)]


@pages.route(_STUDENT, methods=["GET", "POST"])
@for_assistants
def student(course_id: int, student_id: int) -> Page:
    course = course_with(course_id)
    one = student_of(course, student_id)
    if request.method == "GET":
        return _student_page(course, one)
    try:
        _change(course, one)
    except stale.StaleFormError as error:
        return _student_page(course, student_of(course, one.id), error, values=error.values), 409
    except FaultbookError as error:
        return _student_page(course, one, error, values=request.form), 422
    return go(".student", say("saved"), course_id=course.id, student_id=one.id)


def _change(course: Course, one: Student) -> None:
    """A fresh variant is given first, so that there is no moment in which the known answers would be taken."""
    edited = _edited(course, one, request.form)
    stale.refuse_if_stale(_as_form(course, one))
    before = _as_form(course, one)
    if request.form.get("fresh_variant") and replace(service.standing(course, one), student=edited).knows_the_answers:
        give_fresh_variants(course, [one])
        one = student_of(course, one.id)
        edited, before = replace(edited, variant=one.variant), _as_form(course, one)
    with service.database.writing():
        if (current := _as_form(course, student_of(course, one.id))) != before:
            stale.refuse_if_stale(current)
        if changes := stale.changes(current, _as_form(course, edited)):
            service.members.change(one.member, edited.entry)
            service.students.change(edited)
            note(one, "details", changes=changes)
    if edited.deadline and edited.deadline != deadline_of(course.rules, edited):
        flash(say("student.earlier"), "warn")


def _as_form(course: Course, one: Student) -> dict[str, str]:
    person = {"name": one.name, "email": one.member.email, "student_id": one.member.student_id}
    deadline = times.box_value(one.deadline, course.rules.time_zone)
    return person | {"variant": one.variant, "extra_attempts": str(one.extra_attempts or ""), "deadline": deadline}


def _edited(course: Course, one: Student, form: forms.Form) -> Student:
    name, email, student_id = (forms.line(form, field) for field in ("name", "email", "student_id"))
    return replace(
        one,
        member=replace(one.member, name=name or one.name, email=email, student_id=student_id),
        variant=forms.choice(form, "variant", service.edition(course).assignment.variants),
        extra_attempts=forms.whole(form, "extra_attempts", 0, forms.MOST_ATTEMPTS) or 0,
        deadline=forms.time(form, "deadline", course.rules.time_zone, one.deadline),
    )


def _student_page(course: Course, one: Student, error: object = "", **sent: forms.Form) -> str:
    edition, grade = service.edition(course), service.grade(course, one)
    standing, form = service.standing(course, one), edition.form(one.variant, language())
    return render_template(
        "web/student.html",
        course=course,
        student=one,
        standing=standing,
        grade=grade,
        attempts=[(attempt, edition.outline(one, attempt)) for attempt in grade.attempts],
        draft=edition.try_marking(form.submission(one.name, one.draft.typed)) if standing.has_unsent_draft else None,
        fields=form.fields,
        max_points=_max_points(course, one),
        variants=edition.assignment.variants,
        link=members.link_of(one.member),
        events=history.of_student(one),
        values=sent.get("values") or _as_form(course, one),
        review=sent.get("review") or _review_form(grade.review),
        error=error,
    )


@pages.post(f"{_STUDENT}/review")
@for_assistants
def review(course_id: int, student_id: int) -> Page:
    course = course_with(course_id)
    one, form = student_of(course, student_id), request.form
    try:
        most = _max_points(course, one)
        total = forms.decimal(form["total"], say("field.total"), most) if forms.line(form, "total") else None
        new = Review(forms.paragraph(form, "comment"), total, most)
        if total is not None and not new.comment:
            raise FormError(say("attempt.no_reason"))
        with service.database.writing():
            stale.refuse_if_stale(old := _review_form(service.reviews.of_student(one)))
            if changes := stale.changes(old, _review_form(new)):
                service.reviews.add(one, new)
                note(one, "review", changes=changes)
    except stale.StaleFormError as error:
        return _student_page(course, one, error, review=error.values), 409
    except FormError as error:
        return _student_page(course, one, error, review=form), 422
    return go(".student", say("saved"), course_id=course.id, student_id=one.id)


def _review_form(review: Review) -> dict[str, str]:
    return {"comment": review.comment, "total": "" if review.points is None else f"{review.points:.10g}"}


def _max_points(course: Course, one: Student) -> float:
    marked = service.grade(course, one).marked
    return marked.max_score if marked else service.edition(course).max_points(one.variant)


@pages.post(f"{_STUDENT}/draft")
@for_assistants
def count_draft(course_id: int, student_id: int) -> Page:
    course = course_with(course_id)
    one = student_of(course, student_id)
    if request.form.get("saved_at") != str(one.draft.saved_at):
        return _student_page(course, one, say("student.draft_changed")), 409
    return go(".student", _count_drafts(course, [one]), course_id=course.id, student_id=one.id)


@pages.post("/drafts")
@for_assistants
def count_drafts(course_id: int) -> Page:
    """Of those whose time is up, and who have no attempt."""
    course = course_with(course_id)
    left = [
        each for each in students_of(course) if each.draft.typed and service.standing(course, each).has_only_a_draft
    ]
    return go("marks.grid", _count_drafts(course, left), course_id=course.id)


def _count_drafts(course: Course, some: Iterable[Student]) -> str:
    unsent = [each for each in some if service.standing(course, each).has_unsent_draft]
    for each in unsent:
        service.count_draft(course, each, account().id)
    return say("files.filed", count=len(unsent))


@pages.post(f"{_STUDENT}/link")
@for_assistants
def link(course_id: int, student_id: int) -> Page:
    message = members.change_link(student_of(course_with(course_id), student_id).member)
    return go(".student", message, course_id=course_id, student_id=student_id)


@pages.post(f"{_STUDENT}/remove")
def remove(course_id: int, student_id: int) -> Page:
    course = course_with(course_id)
    message = members.remove_member(class_with(course.class_id), student_of(course, student_id).member)
    return go(".students", message, course_id=course_id)
