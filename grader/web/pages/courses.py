"""The list of courses, a new course, and a course's settings."""

import secrets
from dataclasses import replace
from functools import cache

from flask import Blueprint, render_template, request

from ....derive.assignment.file import Assignment, bundled_names, load_assignment
from ....derive.errors import FaultbookError
from ....derive.inputs.text import decode_text
from .. import jobs, times
from ..enrolment import enrol
from ..service import service
from ..storage.courses import COUNTED, RELEASES, Copy, Course, Rules
from ..storage.database import now
from ..storage.keys import random_code
from . import forms
from .common import Page, course_with, go, language, say
from .forms import FormError

pages = Blueprint("courses", __name__)
MOST_GENERATED = 1000
_OWN_FILES = "own"


@pages.get("/")
def index() -> Page:
    courses = [
        (course, len(service.students.of_course(course.id)), service.attempts.students_heard_from(course.id))
        for course in service.courses.every()
    ]
    return render_template("web/courses.html", courses=courses, now=now())


@pages.route("/courses/new", methods=["GET", "POST"])
def new() -> Page:
    def page(values: forms.Form, error: object = "") -> str:
        bundled = [(name, each.title(language().code), len(each.variants)) for name, each in _bundled().items()]
        return _rules_page("web/new_course.html", values, error, bundled=bundled, most_generated=MOST_GENERATED)

    if request.method == "GET":
        return page(forms.rules_form(Rules("", language().code)) | {"assignment": "cascade"})
    try:
        course = _create(request.form)
    except FaultbookError as error:
        return page(request.form, error), 422
    return go("roster.students", say("new.done"), course_id=course.id)


def _create(form: forms.Form) -> Course:
    rules, entries = forms.rules_from(form), forms.roster_entries()
    choice = forms.choice(form, "assignment", [*_bundled(), _OWN_FILES])
    copy = prepare(_uploaded() if choice == _OWN_FILES else Copy.of(_bundled()[choice]), form)
    assignment = copy.assignment()
    rules = replace(rules, name=rules.name or assignment.title(rules.language)[: forms.LONGEST_LINE])
    with service.database.writing():
        course = service.courses.add(rules, copy, form.get("form") or random_code())
        if entries:
            enrol(service, course, assignment, entries)
    return course


def prepare(copy: Copy, form: forms.Form) -> Copy:
    """Checked, and with new variants if the form asks. The seed is random: with it, anyone could make the key."""
    count = forms.whole(form, "count", 1, MOST_GENERATED)
    return service.workers.run(jobs.prepared, copy, count, secrets.randbelow(10**12))


@cache
def _bundled() -> dict[str, Assignment]:
    return {name: load_assignment(name) for name in bundled_names()}


def _uploaded() -> Copy:
    files, tables = forms.uploads("assignment_file"), forms.uploads("variants_file")
    if not files:
        raise FormError(say("new.no_file"))

    def read_table(name: str) -> bytes:
        if not tables:
            raise FormError(say("new.no_table", name=name[: forms.LONGEST_LINE]))
        return tables[0].data

    name, data = files[0]
    return Copy.of(Assignment(decode_text(data, name), name, read_table))


@pages.route("/courses/<id:course_id>/settings", methods=["GET", "POST"])
def settings(course_id: int) -> Page:
    course = course_with(course_id)
    if request.method == "GET":
        return _rules_page("web/settings.html", forms.rules_form(course.rules), "", course=course)
    try:
        rules = forms.rules_from(request.form)
    except FormError as error:
        return _rules_page("web/settings.html", request.form, error, course=course), 422
    service.courses.set_rules(course.id, replace(rules, name=rules.name or course.rules.name))
    return go(".settings", say("saved"), course_id=course.id)


@pages.post("/courses/<id:course_id>/close")
def close(course_id: int) -> Page:
    course = course_with(course_id)
    service.courses.set_rules(course.id, replace(course.rules, deadline=min(now(), course.rules.deadline or now())))
    return go(".settings", say("settings.closed"), course_id=course.id)


@pages.post("/courses/<id:course_id>/delete")
def delete(course_id: int) -> Page:
    course = course_with(course_id)
    if not request.form.get("sure"):
        return go(".settings", say("settings.not_sure"), course_id=course.id)
    service.courses.delete(course.id)
    return go(".index", say("settings.deleted", name=course.rules.name))


def _rules_page(template: str, values: forms.Form, error: object, **context: object) -> str:
    options = {"zones": times.time_zones(), "counted": COUNTED, "releases": RELEASES}
    return render_template(template, values=values, error=error, **options, **context)
