"""The journal in words: who changed what, and when."""

from datetime import datetime
from typing import NamedTuple

from flask import Blueprint, render_template

from ...language.messages import LANGUAGES, Language
from .. import times
from ..security import for_assistants
from ..service import service
from ..storage.accounts import Account
from ..storage.journal import Event
from ..storage.students import Student
from .access import account, class_with, members_of
from .common import Page, language, number, say

pages = Blueprint("history", __name__)
_TIMES = ("opens_at", "deadline", "late_until")
_TICKS = ("is_practice", "counts_drafts")
_CHOICES = ("counted", "show_marks", "show_solution")


class Entry(NamedTuple):
    time: datetime
    author: str
    text: str
    about: str = ""


@pages.get("/classes/<id:class_id>/history")
@for_assistants
def of_class(class_id: int) -> Page:
    own_class, authors = class_with(class_id), _authors()
    members = {member.id: member.name for member in members_of(own_class)}
    courses = {course.id: course.rules.name for course in service.courses.of_class(class_id)}
    entries = []
    for event in service.journal.of_class(class_id):
        # What is about the class as a whole may name any of its members.
        if event.member in members or (not event.member and (event.course or account().is_instructor)):
            about = " · ".join(filter(None, (courses.get(event.course or 0), members.get(event.member or 0))))
            entries.append(Entry(event.made_at, authors[event.author], _told(event), about))
    return render_template("web/history.html", own_class=own_class, events=entries)


def of_student(student: Student) -> list[Entry]:
    """With each mark that they have had, and each solution that they have seen. The newest first."""
    authors = _authors()
    entries = [Entry(each.made_at, authors[each.author], _told(each)) for each in service.journal.of_student(student)]
    for noted in service.noted_grades.of_student(student):
        if noted.points is None or noted.max_points is None:
            entries.append(Entry(noted.noted_at, "", say("event.no_grade")))
        else:
            score = language()("marks.out_of", score=number(noted.points), most=number(noted.max_points))
            entries.append(Entry(noted.noted_at, "", say("event.grade", score=score)))
    seen = student.solutions_seen.items()
    entries += [Entry(time, "", say("event.solution", variant=variant)) for variant, time in seen if time]
    return sorted(entries, reverse=True)


def name_of(one: Account) -> str:
    return one.name or say("assistants.instructor")


def _authors() -> dict[int | None, str]:
    return {None: ""} | {each.id: name_of(each) for each in service.accounts.every()}


def _told(event: Event) -> str:
    details = {name: number(value) if isinstance(value, float) else value for name, value in event.details.items()}
    changes = [
        f"{_label(name)}: {_value(name, old)} → {_value(name, new)}"
        for name, old, new in event.details.get("changes", ())
    ]
    return " ".join([say(f"event.{event.kind}", **details), "; ".join(changes)]).strip()


def _label(field: str) -> str:
    name, _, which = field.partition(":")
    return say(f"field.{'tolerance' if name == 't' else name}") + (f" ({which})" if which else "")


def _value(field: str, text: str) -> str:
    if field in _TICKS:
        return say("yes" if text else "no")
    if not text:
        return "–"
    if field.partition(":")[0] in _TIMES:
        return times.spelled(times.in_zone(datetime.fromisoformat(text), "UTC"), "UTC", language())
    if field == "language" and text in LANGUAGES:
        return Language(text)("web.language")
    return say(f"{field}.{text}") if field in _CHOICES else text
