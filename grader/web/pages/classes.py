"""The list of classes, a new class, and a class's assignments and settings."""

from dataclasses import replace

from flask import Blueprint, render_template, request

from ....derive.errors import FaultbookError
from ...language.messages import LANGUAGES
from .. import jobs, times
from ..enrolment import enrol, set_course
from ..security import for_assistants
from ..service import service
from ..storage.classes import Class
from ..storage.courses import Copy, Course, Rules
from ..storage.keys import random_code
from . import forms, stale
from .access import account, class_with, members_of, note, students_of
from .common import Page, go, language, say
from .courses import MOST_GENERATED, secret_seed
from .forms import FormError
from .members import roster_preview

pages = Blueprint("classes", __name__)
_CLASS = "/classes/<id:class_id>"
_MOST_DAYS = 3660


@pages.get("/")
@for_assistants
def index() -> Page:
    classes = [each for each in service.classes.every() if account().works_with(each.id)]
    listed = [(each, len(members_of(each)), service.courses.of_class(each.id)) for each in classes]
    return render_template("web/classes.html", classes=listed)


@pages.route("/classes/new", methods=["GET", "POST"])
def new() -> Page:
    if request.method == "GET":
        return render_template("web/new_class.html", values={"language": language().code}, preview=None)
    try:
        wanted = _edited(Class(0, "", "", ""), request.form)
        preview = roster_preview(forms.roster_entries())
        if preview.entries and not preview.is_confirmed:
            return render_template("web/new_class.html", values=request.form, preview=preview)
        with service.database.writing():
            token = request.form.get("form") or random_code()
            made = service.classes.add(wanted.name, wanted.language, wanted.time_zone, token)
            enrol(service, made.id, preview.entries)
    except FaultbookError as error:
        return render_template("web/new_class.html", values=request.form, preview=None, error=error), 422
    return go(".overview", say("classes.made"), class_id=made.id)


def _edited(old: Class, form: forms.Form) -> Class:
    zone = forms.choice(form, "time_zone", times.time_zones())
    return replace(old, name=_name(form), language=forms.choice(form, "language", LANGUAGES), time_zone=zone)


def _name(form: forms.Form, field: str = "name") -> str:
    if not (name := forms.line(form, field)):
        raise FormError(say("form.empty", field=say("field.class_name")))
    return name


@pages.get(f"{_CLASS}/")
@for_assistants
def overview(class_id: int) -> Page:
    own_class = class_with(class_id)
    rows = []
    for course in service.courses.of_class(class_id):
        students = {student.id for student in students_of(course)}
        handed_in = students & service.attempts.students_heard_from(course.id)
        asking = [each for each in service.appeals.of_course(course.id) if each.student in students and not each.answer]
        rows.append((course, len(students), len(handed_in), len(asking)))
    return render_template("web/class_overview.html", own_class=own_class, rows=rows)


@pages.route(f"{_CLASS}/settings", methods=["GET", "POST"])
def settings(class_id: int) -> Page:
    if request.method == "GET":
        return _settings_page(class_with(class_id))
    try:
        with service.database.writing():
            old = class_with(class_id)
            stale.refuse_if_stale(_as_form(old))
            service.classes.change(changed := _edited(old, request.form))
            if changed != old:
                note(old, "rules", changes=stale.changes(_as_form(old), _as_form(changed)))
    except stale.StaleFormError as error:
        return _settings_page(old, error.values, error), 409
    except FormError as error:
        return _settings_page(old, request.form, error), 422
    return go(".settings", say("saved"), class_id=class_id)


def _as_form(own_class: Class) -> dict[str, str]:
    return {"name": own_class.name, "language": own_class.language, "time_zone": own_class.time_zone}


def _settings_page(own_class: Class, values: forms.Form | None = None, error: object = "") -> str:
    values = values or _as_form(own_class)
    return render_template("web/class_settings.html", own_class=own_class, values=values, error=error)


@pages.post(f"{_CLASS}/copy")
def copy(class_id: int) -> Page:
    """The assignments and their rules, with new variants and later dates, and with no students."""
    old, token = class_with(class_id, even_archived=True), request.form.get("form") or random_code()
    try:
        name, days = _name(request.form, "copy_name"), forms.whole(request.form, "days", 0, _MOST_DAYS) or 0
        renewed = [(_later(course.rules, days), _renewed(course)) for course in service.courses.of_class(old.id)]
    except FaultbookError as error:
        return _settings_page(old, error=error), 422
    with service.database.writing():
        if not (made := service.classes.made_by(token)):
            made = service.classes.add(name, old.language, old.time_zone, token)
            for rules, files in renewed:
                note(set_course(service, made.id, rules, files, random_code()), "set")
    same = [rules.name for rules, files in renewed if not _can_vary(files)]
    kept = say("classes.same_variants", names=", ".join(same)) if same else ""
    return go("members.roster", f"{say('classes.copied')} {kept}", class_id=made.id)


def _renewed(course: Course) -> Copy:
    edition = service.edition(course)
    if not _can_vary(edition.copy):
        return edition.copy
    count = min(len(edition.assignment.variants), MOST_GENERATED)
    return service.workers.run(jobs.prepared, edition.copy, count, secret_seed())


def _can_vary(files: Copy) -> bool:
    return "vary" in files.assignment().tables


def _later(rules: Rules, days: int) -> Rules:
    """Next year's groups have other names, so the last of their deadlines stands for all."""
    deadline = rules.deadline or max(rules.group_deadlines.values(), default=None)
    opens_at, deadline, late_until = (
        time and times.shifted(time, days, rules.time_zone) for time in (rules.opens_at, deadline, rules.late_until)
    )
    return replace(rules, opens_at=opens_at, deadline=deadline, late_until=late_until, group_deadlines={})


@pages.post(f"{_CLASS}/archive")
def archive(class_id: int) -> Page:
    own_class, is_archived = class_with(class_id, even_archived=True), request.form.get("action") != "reopen"
    kind = "archived" if is_archived else "reopened"
    with service.database.writing():
        service.classes.change(replace(own_class, is_archived=is_archived))
        note(own_class, kind)
    return go(".settings", say(f"event.{kind}"), class_id=class_id)


@pages.post(f"{_CLASS}/delete")
def delete(class_id: int) -> Page:
    own_class = class_with(class_id, even_archived=True)
    if not request.form.get("sure"):
        return go(".settings", say("settings.not_sure"), class_id=class_id)
    service.classes.delete(class_id)
    return go(".index", say("settings.deleted", name=own_class.name))
