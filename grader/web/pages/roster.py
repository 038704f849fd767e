"""A course's students and their personal links."""

from dataclasses import replace
from urllib.parse import urlsplit

import segno
from flask import Blueprint, render_template, request, url_for

from ....derive.errors import FaultbookError
from ...language.messages import Language
from ...language.runs import Html
from ...results.gradebook import csv_file
from .. import times
from ..enrolment import enrol
from ..service import service
from ..storage.courses import Course
from ..storage.students import Student
from . import forms
from .common import Page, attachment, course_with, go, say, student_of
from .forms import FormError

pages = Blueprint("roster", __name__, url_prefix="/courses/<id:course_id>")


@pages.route("/students", methods=["GET", "POST"])
def students(course_id: int) -> Page:
    course = course_with(course_id)
    if request.method == "GET":
        return _students_page(course)
    try:
        if not (entries := forms.roster_entries()):
            raise FormError(say("students.nobody"))
        added = len(enrol(service, course, service.edition(course).assignment, entries))
    except FaultbookError as error:
        return _students_page(course, error), 422
    known = [say("students.known", count=len(entries) - added)] * (added < len(entries))
    return go(".students", " ".join([say("students.added", count=added), *known]), course_id=course.id)


def _students_page(course: Course, error: object = "") -> str:
    links = _links(course)
    is_local = urlsplit(service.url or request.url_root).hostname in ("127.0.0.1", "localhost", "::1")
    are_shared = len({student.variant for student, _ in links}) < len(links) and not course.rules.is_practice
    context = {"links": links, "is_local": is_local, "are_shared": are_shared, "error": error}
    return render_template("web/students.html", course=course, **context)


@pages.get("/links.csv")
def links_table(course_id: int) -> Page:
    course = course_with(course_id)
    rows = [(each.name, each.email, each.student_id, each.variant, link) for each, link in _links(course)]
    table = csv_file([("student", "email", "id", "variant", "link"), *rows])
    return attachment(table, f"{course.rules.name} links.csv")


@pages.get("/slips")
def slips(course_id: int) -> Page:
    course = course_with(course_id)
    theirs, zone = Language(course.rules.language), course.rules.time_zone
    slips = []
    for student, link in _links(course):
        if link:
            deadline = student.deadline or course.rules.deadline
            picture = segno.make_qr(link).svg_inline(omitsize=True, border=2, svgclass="qr", lineclass=None)
            slips.append((student, link, Html(picture), deadline and times.spelled(deadline, zone, theirs)))
    return render_template("web/slips.html", course=course, slips=slips, theirs=theirs)


def _links(course: Course) -> list[tuple[Student, str]]:
    return [(student, _link(student)) for student in service.students.of_course(course.id)]


def _link(student: Student) -> str:
    token = service.students.token(student)
    if not token:
        return ""
    path = url_for("student.answers", token=token).removeprefix(request.script_root).rstrip("/")
    return (service.url or request.url_root.rstrip("/")) + path


@pages.route("/students/<id:student_id>", methods=["GET", "POST"])
def student(course_id: int, student_id: int) -> Page:
    course = course_with(course_id)
    one, edition = student_of(course, student_id), service.edition(course)

    def page(values: forms.Form, error: object = "") -> str:
        attempts = [(attempt, service.marked(course, one, attempt)) for attempt in service.attempts.of_student(one)]
        context = {"link": _link(one), "attempts": attempts, "variants": edition.assignment.variants}
        return render_template("web/student.html", course=course, student=one, values=values, error=error, **context)

    if request.method == "GET":
        deadline = times.box_value(one.deadline, course.rules.time_zone)
        return page(vars(one.entry) | {"extra_attempts": str(one.extra_attempts or ""), "deadline": deadline})
    try:
        service.students.change(_edited(course, one, request.form))
    except FormError as error:
        return page(request.form, error), 422
    return go(".student", say("saved"), course_id=course.id, student_id=one.id)


def _edited(course: Course, student: Student, form: forms.Form) -> Student:
    return replace(
        student,
        name=forms.line(form, "name") or student.name,
        email=forms.line(form, "email"),
        student_id=forms.line(form, "student_id"),
        variant=forms.choice(form, "variant", service.edition(course).assignment.variants),
        extra_attempts=forms.whole(form, "extra_attempts", 0, forms.MOST_ATTEMPTS) or 0,
        deadline=forms.deadline(form, course.rules.time_zone),
    )


@pages.post("/students/<id:student_id>/link")
def link(course_id: int, student_id: int) -> Page:
    one = student_of(course_with(course_id), student_id)
    is_issued = request.form.get("action") == "issue"
    (service.students.issue_link if is_issued else service.students.revoke_link)(one)
    message = say("student.issued" if is_issued else "student.revoked")
    return go(".student", message, course_id=course_id, student_id=one.id)


@pages.post("/students/<id:student_id>/remove")
def remove(course_id: int, student_id: int) -> Page:
    one = student_of(course_with(course_id), student_id)
    message = say("student.removed" if service.students.remove(one) else "student.kept", name=one.name)
    return go(".students", message, course_id=course_id)
