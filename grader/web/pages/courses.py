"""Setting an assignment to a class, and its settings."""

import secrets
from dataclasses import replace
from functools import cache

from flask import Blueprint, flash, render_template, request

from ....derive.assignment.file import Assignment, bundled_names, load_assignment
from ....derive.errors import FaultbookError
from ....derive.inputs.text import decode_text
from .. import jobs
from ..editor.document import title_of
from ..editor.weight import refuse_too_heavy
from ..enrolment import enrol, set_course
from ..service import service
from ..storage.classes import Class
from ..storage.courses import Copy, Course, Rules
from ..storage.keys import random_code
from . import forms, stale
from .access import class_with, course_with, note
from .common import Page, go, language, say
from .forms import FormError
from .rules import OPTIONS, closed_now, rules_form, rules_from, warning_of_the_past

pages = Blueprint("courses", __name__)
MOST_GENERATED = 1000
_OWN_FILES = "own"


@pages.route("/courses/new", methods=["GET", "POST"])
@pages.route("/classes/<id:class_id>/new", methods=["GET", "POST"])
def new(class_id: int | None = None) -> Page:
    """Without a class, the form takes a roster too and makes one."""
    own_class = class_with(class_id) if class_id is not None else None
    groups = _groups(own_class.id) if own_class else []
    blank = Rules("", own_class.language, own_class.time_zone) if own_class else Rules("", language().code)

    def page(values: forms.Form, error: object = "") -> str:
        offered = {
            "bundled": [(name, each.title(language().code), len(each.variants)) for name, each in bundled().items()],
            "written": {name: title_of(copy, language().code) for name, copy in _written().items()},
        }
        context = {**offered, "most_generated": MOST_GENERATED, "own_class": own_class, "groups": groups}
        return render_template("web/new_course.html", values=values, error=error, **OPTIONS, **context)

    if request.method == "GET":
        return page(rules_form(blank, groups) | {"assignment": request.args.get("assignment", "cascade")})
    try:
        course = _create(own_class, rules_from(request.form, blank, groups), request.form)
    except FaultbookError as error:
        return page(request.form, error), 422
    _warn(warning_of_the_past(blank, course.rules))
    if own_class:
        return go("classes.overview", say("new.done"), class_id=own_class.id)
    return go("roster.students", say("new.done"), course_id=course.id)


def _create(own_class: Class | None, rules: Rules, form: forms.Form) -> Course:
    entries = [] if own_class else forms.roster_entries()
    copy = prepare(_chosen(form), form)
    rules = replace(rules, name=rules.name or copy.assignment().title(rules.language)[: forms.LONGEST_LINE])
    token = form.get("form") or random_code()
    with service.database.writing():
        if made := service.courses.made_by(token):
            return made
        own_class = own_class or service.classes.add(rules.name, rules.language, rules.time_zone, token)
        course = set_course(service, own_class.id, rules, copy, token)
        enrol(service, own_class.id, entries)
        note(course, "set")
    return course


def prepare(copy: Copy, form: forms.Form) -> Copy:
    """Checked, and with new variants if the form asks."""
    return service.workers.run(jobs.prepared, copy, forms.whole(form, "count", 1, MOST_GENERATED), secret_seed())


def secret_seed() -> int:
    """With the seed of a course's variants, anyone could make their key."""
    return secrets.randbelow(10**12)


@cache
def bundled() -> dict[str, Assignment]:
    return {name: load_assignment(name) for name in bundled_names()}


def _written() -> dict[str, Copy]:
    """Those in the editor, but for corrections."""
    return {f"manuscript-{each.id}": each.copy for each in service.manuscripts.every() if not each.course}


def _chosen(form: forms.Form) -> Copy:
    written, count = _written(), forms.whole(form, "count", 1, MOST_GENERATED)
    choice = forms.choice(form, "assignment", [*bundled(), *written, _OWN_FILES])
    if choice in written:
        refuse_too_heavy(service.workers, written[choice], count)
        return written[choice]
    return _uploaded(count) if choice == _OWN_FILES else Copy.of(bundled()[choice])


def _uploaded(count: int | None) -> Copy:
    files, tables = forms.uploads("assignment_file"), forms.uploads("variants_file")
    if not files:
        raise FormError(say("new.no_file"))

    def read_table(name: str) -> bytes:
        if not tables:
            raise FormError(say("new.no_table", name=name[: forms.LONGEST_LINE]))
        return tables[0].data

    name, data = files[0]
    text = decode_text(data, name)
    refuse_too_heavy(service.workers, Copy(name, text, tables[0].data if tables else b""), count)
    return Copy.of(Assignment(text, name, read_table))


@pages.route("/courses/<id:course_id>/settings", methods=["GET", "POST"])
def settings(course_id: int) -> Page:
    course = course_with(course_id)
    groups = _groups(course.class_id)

    def page(values: forms.Form, error: object = "") -> str:
        return render_template(
            "web/settings.html", course=course, own_class=None, groups=groups, values=values, error=error, **OPTIONS
        )

    if request.method == "GET":
        return page(rules_form(course.rules, groups))
    try:
        with service.database.writing():
            course = course_with(course_id)
            stale.refuse_if_stale(rules_form(course.rules, groups))
            rules = rules_from(request.form, course.rules, groups)
            _change_rules(course, rules)
    except stale.StaleFormError as error:
        return page(error.values, error), 409
    except FormError as error:
        return page(request.form, error), 422
    _warn(warning_of_the_past(course.rules, rules))
    return go(".settings", say("saved"), course_id=course.id)


@pages.post("/courses/<id:course_id>/close")
def close(course_id: int) -> Page:
    with service.database.writing():
        course = course_with(course_id)
        _change_rules(course, closed_now(course.rules))
    return go(".settings", say("settings.closed"), course_id=course.id)


def _change_rules(course: Course, rules: Rules) -> None:
    groups = _groups(course.class_id)
    if rules != course.rules:
        service.courses.set_rules(course.id, rules)
        note(course, "rules", changes=stale.changes(rules_form(course.rules, groups), rules_form(rules, groups)))


@pages.post("/courses/<id:course_id>/delete")
def delete(course_id: int) -> Page:
    course = course_with(course_id)
    if not request.form.get("sure"):
        return go(".settings", say("settings.not_sure"), course_id=course.id)
    with service.database.writing():
        note(class_with(course.class_id), "deleted", name=course.rules.name)
        service.courses.delete(course.id)
    message = say("settings.deleted", name=course.rules.name)
    if service.classes.get(course.class_id):
        return go("classes.overview", message, class_id=course.class_id)
    return go("classes.index", message)


def _groups(class_id: int) -> list[str]:
    return list(filter(None, service.classes.groups(class_id)))


def _warn(warning: str) -> None:
    if warning:
        flash(warning, "warn")
