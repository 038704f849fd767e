"""The last tab: setting a manuscript to a class, or applying it as a correction."""

from collections.abc import Iterator

from flask import Blueprint, g, request

from .....derive.errors import FaultbookError
from .....derive.messages import StepId, listed
from ...pages.access import course_with, note
from ...pages.common import Page, go, in_own_words, language
from ...pages.forms import FormError
from ...service import service
from ...storage.courses import Course
from ...storage.keys import random_code
from ...storage.manuscripts import Manuscript
from .. import corrections
from ..corrections import Review
from ..document import Path, differences, named_tables, tables_of
from ..inspection import Flaw, checked, paper
from . import frame
from .frame import say

pages = Blueprint("corrections", __name__)
_MOST_NAMED = 5


@pages.post("/courses/<id:course_id>/correct")
def begin(course_id: int) -> Page:
    """A course has one correction at a time."""
    with service.database.writing():
        course = course_with(course_id)
        begun = service.manuscripts.correction_of(course.id)
        copy = service.courses.copy(course.edition)
        made = begun.id if begun else service.manuscripts.add(copy, random_code(), course.edition)
    return go("editor.scheme", manuscript_id=made)


@frame.pages.route("/finish", methods=["GET", "POST"])
def finish(manuscript_id: int) -> Page:
    manuscript = frame.manuscript_with(manuscript_id)
    if g.corrected:
        return _correction(manuscript, g.corrected)
    try:
        (flaws, warnings), sheet = frame.worked_out(checked, manuscript.copy), frame.of_variant(paper)
    except FaultbookError as error:
        return frame.page("finish", flaws=[], obstacles=[error], warnings=[], paper=None)
    classes = frame.open_classes()
    return frame.page("finish", flaws=_told(flaws), obstacles=[], warnings=warnings, paper=sheet, classes=classes)


def _told(flaws: list[Flaw]) -> list[frame.Pointer]:
    return [frame.pointer_to(flaw) for flaw in flaws[: 4 * _MOST_NAMED]]


def _correction(manuscript: Manuscript, course: Course) -> Page:
    assert manuscript.edition
    in_force, error = service.courses.copy(course.edition), None
    try:
        review = frame.worked_out(
            corrections.reviewed, service.courses.copy(manuscript.edition), manuscript.copy, in_force
        )
    except FaultbookError as refusal:
        return frame.page("finish", "correction", flaws=[], obstacles=[refusal], warnings=[])
    edited = _edited(course, review)
    if request.method == "POST":
        try:
            _apply(manuscript, course, review, edited)
            return go("marks.grid", say("correction.applied"), course_id=course.id)
        except FaultbookError as refusal:
            error = refusal
    obstacles = list(_obstacles(course, review))
    context = {"flaws": _told(review.flaws), "obstacles": obstacles, "warnings": review.copy.warnings}
    if not (review.flaws or obstacles):
        students = service.students.of_course(course.id)
        attempts = service.marked_attempts(course, students)
        work = in_force, review.copy, course.rules, students, attempts, language().code
        changes, symbols = service.workers.run(corrections.regraded, *work) if attempts else ([], {})
        reprinted = [each.name for each in students if each.variant in review.altered]
        context |= {"changes": changes, "symbols": symbols, "edited": list(map(frame.place_in_words, edited))}
        context["reprinted"] = reprinted and in_own_words(listed(reprinted, _MOST_NAMED))
    return frame.page("finish", "correction", error=error, **context)


def _edited(course: Course, review: Review) -> list[Path]:
    old = service.courses.copy(course.edition)
    paths = differences(tables_of(old.text) or {}, tables_of(review.copy.text) or {})
    depths = {"title": 1, "task": 1, "vary": 1}
    edited = [path[: depths.get(path[0], 2 + (path[0] in named_tables()))] for path in paths]
    return list(dict.fromkeys([*edited, *[("variants",)] * (old.table_data != review.copy.table_data)]))


def _obstacles(course: Course, review: Review) -> Iterator[str]:
    """Why the correction can't be applied to the class as it is now."""
    students, attempts = service.students.of_course(course.id), service.attempts.of_course(course.id)
    given = corrections.given_variants(students, attempts)
    holders: dict[Path, list[str]] = {}
    for variant, paths in review.altered.items():
        for path in paths if variant in given else ():
            holders.setdefault(path, []).extend(each.name for each in given[variant])
    for path, names in holders.items():
        told = in_own_words(listed(dict.fromkeys(names), _MOST_NAMED))
        yield say("correction.given", place=frame.place_in_words(path), names=told)
    in_use = {*given, *(each.variant for each in students)}
    if dropped := [variant for variant in review.dropped if variant in in_use]:
        yield say("correction.dropped", variants=in_own_words(listed(dropped)))
    by_id = {each.id: each.name for each in students}
    for attempt, step in corrections.overrides_past_points(review, attempts):
        yield say("correction.override", name=by_id[attempt.student], step=in_own_words(StepId(step)))


def _apply(manuscript: Manuscript, course: Course, review: Review, edited: list[Path]) -> None:
    """Only what was previewed. A student may have opened their work since, so the obstacles are looked for again."""
    with service.database.writing():
        current = service.manuscripts.get(manuscript.id)
        now = f"{current and current.revision}:{course_with(course.id).edition}"
        if not now == f"{manuscript.revision}:{course.edition}" == request.form.get("previewed"):
            raise FormError(say("correction.stale"))
        if review.flaws or any(_obstacles(course, review)):
            raise FormError(say("correction.refused"))
        service.courses.add_edition(course.id, review.copy)
        note(course, "corrected", keys=", ".join(".".join(path) for path in edited) or "–")
        service.manuscripts.delete(manuscript.id)
