"""A course's assignment: its variants, their solutions, and its tolerances."""

from pathlib import PureWindowsPath

from flask import Blueprint, render_template, request, url_for

from ....derive.errors import FaultbookError
from ...exams.variants import ASSIGNMENT_FILE, VARIANTS_FILE, with_table_named
from .. import jobs, regrading
from ..enrolment import deal_again
from ..regrading import Tolerances
from ..service import service
from ..storage.courses import Copy, Course
from . import forms
from .common import Page, attachment, course_with, found, go, language, say, slow_file
from .courses import MOST_GENERATED, prepare
from .forms import FormError

pages = Blueprint("assignment", __name__, url_prefix="/courses/<id:course_id>")
_WHOLE = 100  # %
_WORKBOOKS = (".xlsx", ".xls", ".ods")


@pages.route("/assignment", methods=["GET", "POST"])
def overview(course_id: int) -> Page:
    course = course_with(course_id)
    if request.method == "GET":
        return _overview(course)
    try:
        _generate(course)
    except FaultbookError as error:
        return _overview(course, error), 422
    return go(".overview", say("assignment.generated"), course_id=course.id)


def _overview(course: Course, error: object = "") -> str:
    edition = service.edition(course)
    return render_template(
        "web/assignment.html",
        course=course,
        assignment=edition.assignment,
        warnings=edition.copy.warnings,
        students=len(service.students.of_course(course.id)),
        is_begun=service.attempts.students_heard_from(course.id),
        most_generated=MOST_GENERATED,
        error=error,
    )


def _generate(course: Course) -> None:
    if not forms.line(request.form, "count"):
        raise FormError(say("form.whole", field=say("field.count"), least=1, most=MOST_GENERATED))
    copy = prepare(service.edition(course).copy, request.form)
    with service.database.writing():
        if service.attempts.students_heard_from(course.id):
            raise FormError(say("assignment.begun"))
        _refuse_if_changed(course.id)
        service.courses.add_edition(course.id, copy)
        deal_again(service, course, copy.assignment())


def _refuse_if_changed(course_id: int) -> None:
    if request.form.get("edition") != str(course_with(course_id).edition):
        raise FormError(say("assignment.changed"))


@pages.get("/assignment.zip")
def own_copy(course_id: int) -> Page:
    """The two files, for the command line."""
    course = course_with(course_id)
    assignment = service.edition(course).assignment
    extension = PureWindowsPath(assignment.table_file).suffix.lower()
    name = f"variants{extension}" if extension in _WORKBOOKS else VARIANTS_FILE
    text = with_table_named(assignment, name) if assignment.table else assignment.text
    archive = jobs.zipped([(ASSIGNMENT_FILE, text.encode()), *[(name, assignment.table_data)] * bool(assignment.table)])
    return attachment(archive, f"{course.rules.name}.zip")


@pages.get("/solution")
def solution(course_id: int) -> Page:
    course = course_with(course_id)
    variant = _variant(course)
    working = service.edition(course).worked_solution(variant, language())
    return render_template("web/solution.html", course=course, variant=variant, working=working)


@pages.get("/solution.pdf")
def solution_pdf(course_id: int) -> Page:
    course = course_with(course_id)
    variant = _variant(course)
    name = f"{course.rules.name} {say('variant', variant=variant)}.pdf"
    back = url_for(".solution", course_id=course.id, variant=variant)
    return slow_file(name, back, jobs.solution_pdf, service.edition(course).copy, language().code, variant)


def _variant(course: Course) -> str:
    variants = service.edition(course).assignment.variants
    variant = request.args.get("variant", variants[0])
    return found(variant if variant in variants else None)


@pages.route("/tolerances", methods=["GET", "POST"])
def tolerances(course_id: int) -> Page:
    course = course_with(course_id)
    edition = service.edition(course)
    current = Tolerances.of(edition.assignment)

    def page(values: forms.Form, changes: list[regrading.Change] | None = None, error: object = "") -> str:
        fields = edition.form(edition.assignment.variants[0], language()).fields
        context = {"fields": fields, "own_steps": current.of_steps, "values": values, "changes": changes}
        return render_template("web/tolerances.html", course=course, error=error, **context)

    def preview(copy: Copy) -> list[regrading.Change]:
        students, attempts = service.students.of_course(course.id), service.marked_attempts(course)
        work = edition.copy, copy, students, attempts, course.rules.counted
        return service.workers.run(regrading.changes, *work) if attempts else []

    if request.method == "GET":
        shares = {f"t:{step}": share for step, share in current.of_steps.items() if share is not None}
        shares |= {"tolerance": current.tolerance, "carried": current.carried}
        values = {name: language().number(share, 10) for name, share in shares.items()}
        return page(values, preview(edition.copy) if "regrade" in request.args else None)
    try:
        copy = regrading.with_tolerances(edition.copy, _tolerances(request.form, current))
        if request.form.get("action") != "apply":
            return page(request.form, preview(copy))
        copy.assignment()
        with service.database.writing():
            in_force = course_with(course.id).edition
            # A new edition has no marks yet, so it regrades even with the same copy. A form sent twice makes one.
            if copy != service.courses.copy(in_force) or request.form.get("edition") == str(in_force):
                _refuse_if_changed(course.id)
                service.courses.add_edition(course.id, copy)
    except FaultbookError as error:
        return page(request.form, error=error), 422
    return go("marks.grid", say("tolerances.applied"), course_id=course.id)


def _tolerances(form: forms.Form, current: Tolerances) -> Tolerances:
    def share(name: str, label: str) -> float:
        return forms.decimal(form.get(name, "").strip().removesuffix("%"), label, _WHOLE)

    of_steps = {
        step: share(f"t:{step}", step) if form.get(f"t:{step}", "").strip() else None for step in current.of_steps
    }
    return Tolerances(share("tolerance", say("field.tolerance")), share("carried", say("field.carried")), of_steps)
