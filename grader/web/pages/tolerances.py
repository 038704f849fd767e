"""A course's tolerances, and regrading."""

from collections.abc import Collection

from flask import Blueprint, render_template, request

from ....derive.errors import FaultbookError
from .. import regrading
from ..answer_form import Field
from ..edition import Edition
from ..regrading import Tolerances
from ..service import service
from ..storage.courses import Copy
from . import forms, stale
from .access import course_with, note
from .assignment import refuse_if_changed
from .common import Page, go, language, say

pages = Blueprint("tolerances", __name__, url_prefix="/courses/<id:course_id>")
_WHOLE = 100  # %


@pages.route("/tolerances", methods=["GET", "POST"])
def tolerances(course_id: int) -> Page:
    course = course_with(course_id)
    edition = service.edition(course)
    current = Tolerances.of(edition.assignment)

    def page(values: forms.Form, changes: list[regrading.Change] | None = None, error: object = "") -> str:
        fields = _fields(edition, current.of_steps)
        context = {"fields": fields, "own_steps": current.of_steps, "values": values, "changes": changes}
        symbols = {each.step.id: each.symbol for each in fields}
        return render_template("web/tolerances.html", course=course, error=error, symbols=symbols, **context)

    def preview(copy: Copy) -> list[regrading.Change]:
        students = service.students.of_course(course.id)
        attempts = service.marked_attempts(course, students)
        work = edition.copy, copy, course.rules, students, attempts
        return service.workers.run(regrading.changes, *work) if attempts else []

    if request.method == "GET":
        return page(_as_form(current), preview(edition.copy) if "regrade" in request.args else None)
    try:
        wanted = _tolerances(request.form, current)
        copy = regrading.with_tolerances(edition.copy, wanted)
        if request.form.get("action") != "apply":
            return page(request.form, preview(copy))
        copy.assignment()
        with service.database.writing():
            in_force = course_with(course.id).edition
            # A new edition has no marks yet, so it regrades even with the same copy. A form sent twice makes one.
            if copy != service.courses.copy(in_force) or request.form.get("edition") == str(in_force):
                refuse_if_changed(course.id)
                service.courses.add_edition(course.id, copy)
                note(course, "regraded", changes=stale.changes(_as_form(current), _as_form(wanted)))
    except FaultbookError as error:
        return page(request.form, error=error), 422
    return go("marks.grid", say("tolerances.applied"), course_id=course.id)


def _fields(edition: Edition, steps: Collection[str]) -> list[Field]:
    """Those of the first variant, and of as many more as it takes to meet each of these steps."""
    fields: dict[str, Field] = {}
    for variant in edition.assignment.variants:
        fields |= {
            each.step.id: each for each in edition.form(variant, language()).fields if each.step.id not in fields
        }
        if fields.keys() >= set(steps):
            break
    return list(fields.values())


def _tolerances(form: forms.Form, current: Tolerances) -> Tolerances:
    def share(name: str, label: str) -> float:
        return forms.decimal(form.get(name, "").strip().removesuffix("%"), label, _WHOLE)

    of_steps = {
        step: share(f"t:{step}", step) if form.get(f"t:{step}", "").strip() else None for step in current.of_steps
    }
    return Tolerances(share("tolerance", say("field.tolerance")), share("carried", say("field.carried")), of_steps)


def _as_form(tolerances: Tolerances) -> dict[str, str]:
    shares = {f"t:{step}": share for step, share in tolerances.of_steps.items() if share is not None}
    shares |= {"tolerance": tolerances.tolerance, "carried": tolerances.carried}
    return {name: language().number(share, 10) for name, share in shares.items()}
