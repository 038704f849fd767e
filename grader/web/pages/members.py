"""A class's roster, and its members' personal links."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from urllib.parse import urlsplit

import segno
from flask import Blueprint, render_template, request, url_for

from ....derive.errors import FaultbookError
from ...language.messages import Language
from ...language.runs import Html
from ...reading import RosterEntry
from ...results.gradebook import csv_file
from ..enrolment import absent_from, enrol
from ..security import for_assistants
from ..service import service
from ..storage.classes import Class, Member
from ..storage.keys import code
from . import forms, stale
from .access import class_with, member_of, members_of, note
from .common import Page, attachment, go, public_url, say
from .forms import FormError

pages = Blueprint("members", __name__, url_prefix="/classes/<id:class_id>")
_MEMBER = "/students/<id:member_id>"


@dataclass(frozen=True)
class RosterPreview:
    """How a list was read. `entries` are those who would be added, and `known` counts the others."""

    entries: Sequence[RosterEntry]
    known: int
    digest: str

    @property
    def groups(self) -> Counter[str]:
        return Counter(entry.group for entry in self.entries if entry.group)

    @property
    def is_confirmed(self) -> bool:
        """Only what was shown is taken: a list that has been edited since is shown again."""
        return request.form.get("previewed") == self.digest and request.form.get("action") != "preview"


def roster_preview(entries: Sequence[RosterEntry], class_id: int | None = None) -> RosterPreview:
    new = entries if class_id is None else absent_from(service, class_id, entries)
    return RosterPreview(new, len(entries) - len(new), code(b"roster", repr(entries)))


@pages.get("/students")
@for_assistants
def roster(class_id: int) -> Page:
    return _roster_page(class_with(class_id))


@pages.post("/students")
def add(class_id: int) -> Page:
    own_class = class_with(class_id)
    try:
        entries = given_entries()
        if not (preview := roster_preview(entries, class_id)).is_confirmed:
            return _roster_page(own_class, preview)
        message = add_members(own_class, entries)
    except FaultbookError as error:
        return _roster_page(own_class, error=error), 422
    return go(".roster", message, class_id=class_id)


def given_entries() -> list[RosterEntry]:
    if not (entries := forms.roster_entries()):
        raise FormError(say("students.nobody"))
    return entries


def add_members(own_class: Class, entries: Sequence[RosterEntry]) -> str:
    """Returns what to say of it."""
    with service.database.writing():
        if added := len(enrol(service, own_class.id, entries)):
            note(own_class, "enrolled", count=added)
    known = [say("students.known", count=len(entries) - added)] * (added < len(entries))
    return " ".join([say("students.added", count=added), *known])


def _roster_page(own_class: Class, preview: RosterPreview | None = None, error: object = "") -> str:
    links = [(member, link_of(member)) for member in members_of(own_class)]
    context = {"links": links, "is_local": are_links_local(), "preview": preview, "error": error}
    return render_template("web/members.html", own_class=own_class, **context)


def are_links_local() -> bool:
    return urlsplit(service.url or request.url_root).hostname in ("127.0.0.1", "localhost", "::1")


def link_of(member: Member) -> str:
    token = service.members.token(member)
    return public_url(url_for("student.answers", token=token)) if token else ""


def qr_code(link: str) -> Html:
    return Html(segno.make_qr(link).svg_inline(omitsize=True, border=2, svgclass="qr", lineclass=None))


@pages.get("/links.csv")
@for_assistants
def links_table(class_id: int) -> Page:
    own_class = class_with(class_id)
    rows = [(each.name, each.email, each.student_id, each.group_name, link_of(each)) for each in members_of(own_class)]
    return attachment(csv_file([("student", "email", "id", "group", "link"), *rows]), f"{own_class.name} links.csv")


@pages.get("/slips")
@for_assistants
def slips(class_id: int) -> Page:
    own_class = class_with(class_id)
    links = ((member, link_of(member)) for member in members_of(own_class))
    slips = [(member, link, qr_code(link), [own_class.name, member.group_name]) for member, link in links if link]
    return render_template("web/slips.html", own_class=own_class, slips=slips, theirs=Language(own_class.language))


@pages.get(_MEMBER)
@for_assistants
def member(class_id: int, member_id: int) -> Page:
    own_class = class_with(class_id)
    one = member_of(own_class, member_id)
    return _member_page(own_class, one, _as_form(one.entry))


@pages.post(_MEMBER)
def change(class_id: int, member_id: int) -> Page:
    own_class, form = class_with(class_id), request.form
    try:
        with service.database.writing():
            one = member_of(own_class, member_id)
            stale.refuse_if_stale(old := _as_form(one.entry))
            new = {name: forms.line(form, name) for name in old} | {"name": forms.line(form, "name") or one.name}
            if new != old:
                service.members.change(one, RosterEntry(**new))
                note(one, "details", changes=stale.changes(old, new))
    except stale.StaleFormError as error:
        return _member_page(own_class, one, error.values, error), 409
    return go(".member", say("saved"), class_id=class_id, member_id=member_id)


def _as_form(entry: RosterEntry) -> dict[str, str]:
    return {"name": entry.name, "email": entry.email, "student_id": entry.student_id, "group": entry.group}


def _member_page(own_class: Class, one: Member, values: forms.Form, error: object = "") -> str:
    courses = {course.id: course for course in service.courses.of_class(own_class.id)}
    work = [
        (courses[each.course], service.grade(courses[each.course], each)) for each in service.students.of_member(one)
    ]
    context = {"member": one, "link": link_of(one), "work": work, "groups": service.classes.groups(own_class.id)}
    return render_template("web/member.html", own_class=own_class, values=values, error=error, **context)


@pages.post(f"{_MEMBER}/link")
@for_assistants
def link(class_id: int, member_id: int) -> Page:
    message = change_link(member_of(class_with(class_id, even_archived=True), member_id))
    return go(".member", message, class_id=class_id, member_id=member_id)


def change_link(one: Member) -> str:
    kind = "issued" if request.form.get("action") == "issue" else "revoked"
    with service.database.writing():
        (service.members.issue_link if kind == "issued" else service.members.revoke_link)(one)
        note(one, kind)
    return say(f"student.{kind}")


@pages.post(f"{_MEMBER}/remove")
def remove(class_id: int, member_id: int) -> Page:
    own_class = class_with(class_id)
    return go(".roster", remove_member(own_class, member_of(own_class, member_id)), class_id=class_id)


def remove_member(own_class: Class, one: Member) -> str:
    with service.database.writing():
        if is_removed := service.members.remove(one):
            note(own_class, "removed", name=one.name)
    return say("student.removed" if is_removed else "student.kept", name=one.name)
