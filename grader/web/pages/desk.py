"""What a student's pages share. The token in the address says who they are, and `Standing` what they may do and see."""

import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from flask import Blueprint, abort, g, render_template, request

from ..service import service
from ..standing import Standing
from ..storage.database import is_disk_failure, now
from ..storage.students import Student
from .common import found

pages = Blueprint("student", __name__)
# What a whole class sends at once.
_IN_A_RUSH = {("POST", "submit"), ("GET", "attempt"), ("POST", "tutor")}


@pages.url_value_preprocessor
def _identify(endpoint: str | None, values: dict[str, Any] | None) -> None:
    assert values
    # Work is on time if it arrived on time, however long it then waits for its turn.
    g.arrived = now()
    if (request.method, str(endpoint).partition(".")[2]) in _IN_A_RUSH:
        take_turn()
    g.member = found(service.members.with_token(values["token"]))
    g.own_class = found(service.classes.get(g.member.class_id))
    g.places = service.students.of_member(g.member)
    wanted = values.pop("course_id", None)
    if endpoint == "student.answers" and len(g.places) != 1:
        return
    student = found(next((each for each in g.places if wanted in (None, each.course)), None))
    course = found(service.courses.get(student.course))
    if Standing(course, student, (), now()).is_open_yet:
        service.count_due_drafts(course, [student])
        g.course, g.student = course, student
    elif endpoint != "student.answers":
        abort(404)


def take_turn() -> bool:
    """Whether this request has time to mark. It keeps its turn to its end."""
    if "turn" not in g:
        g.turn = ExitStack()
        g.has_time = g.turn.enter_context(service.turns.one())
    return bool(g.has_time)


@pages.teardown_request
def _end_turn(error: BaseException | None) -> None:
    if "turn" in g:
        g.pop("turn").close()


@pages.url_defaults
def _stay_in_the_course(endpoint: str, values: dict[str, Any]) -> None:
    if endpoint.startswith("work.") and "course" in g:
        values.setdefault("course_id", g.course.id)


@contextmanager
def unless_the_disk_is_full() -> Iterator[None]:
    """Marks are stored before they are shown. Where they can't be, the task and the receipt still must be."""
    try:
        yield
    except sqlite3.OperationalError as error:
        if not is_disk_failure(error):
            raise


def own_standing() -> Standing:
    return service.standing(g.course, g.student)


def sitting(student: Student) -> str:
    """What a form was printed for. Answers to one variant must never be marked against another."""
    return f"{student.draw}:{student.variant}"


def is_for_this_sitting(student: Student) -> bool:
    """A link by itself may lead to another course than it did when the form was opened."""
    is_this_course = request.form.get("course", str(student.course)) == str(student.course)
    return is_this_course and request.form.get("sitting") == sitting(student)


def desk_page(template: str, token: str, standing: Standing, **context: object) -> str:
    has_variants = len(service.edition(g.course).assignment.variants) > 1
    shared = {"token": token, "sitting": sitting(standing.student), "has_variants": has_variants}
    return render_template(
        template, standing=standing, student=standing.student, rules=standing.rules, **shared, **context
    )
