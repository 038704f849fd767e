"""A course's assignment: its variants and their solutions."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import PureWindowsPath

from flask import Blueprint, render_template, request, url_for

from ....derive.errors import FaultbookError
from ...exams.variants import ASSIGNMENT_FILE, VARIANTS_FILE, with_table_named
from .. import jobs
from ..enrolment import deal_again, sharing_and_not_begun, spare_variants
from ..security import for_assistants
from ..service import service
from ..storage.courses import Course
from ..storage.students import Student
from . import forms, frames
from .access import course_with, note
from .common import Page, attachment, found, go, language, say, slow_file
from .courses import MOST_GENERATED, prepare, secret_seed
from .forms import FormError

pages = Blueprint("assignment", __name__, url_prefix="/courses/<id:course_id>")
_WORKBOOKS = (".xlsx", ".xls", ".ods")


@pages.get("/assignment")
@for_assistants
def overview(course_id: int) -> Page:
    return _overview(course_with(course_id))


@pages.post("/assignment")
def replace_variants(course_id: int) -> Page:
    course = course_with(course_id)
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
        is_begun=service.attempts.students_heard_from(course.id, with_void=True),
        most_generated=MOST_GENERATED,
        error=error,
    )


def _generate(course: Course) -> None:
    count = _count("count")
    copy = prepare(service.edition(course).copy, request.form)
    with service.database.writing():
        if service.attempts.students_heard_from(course.id, with_void=True):
            raise FormError(say("assignment.begun"))
        refuse_if_changed(course.id)
        service.courses.add_edition(course.id, copy)
        deal_again(service, course, copy.assignment())
        note(course, "generated", count=count)


def _count(name: str) -> int:
    if not (count := forms.whole(request.form, name, 1, MOST_GENERATED)):
        raise FormError(say("form.whole", field=say(f"field.{name}"), least=1, most=MOST_GENERATED))
    return count


@pages.post("/variants")
def add_variants(course_id: int) -> Page:
    course = course_with(course_id)
    try:
        refuse_if_changed(course.id)
        _add_variants(course, count := _count("more"))
    except FaultbookError as error:
        return _overview(course, error), 422
    with service.database.writing():
        students, heard_from = (
            service.students.of_course(course.id),
            service.attempts.students_heard_from(course.id, with_void=True),
        )
        moved = _deal_spare(course.id, sharing_and_not_begun(students, heard_from)) if request.form.get("deals") else 0
    return go(".overview", say("assignment.added", count=count, moved=moved), course_id=course.id)


def _add_variants(course: Course, count: int) -> None:
    longer = service.workers.run(jobs.extended, service.edition(course).copy, count, secret_seed())
    with service.database.writing():
        if course_with(course.id).edition != course.edition:
            raise FormError(say("assignment.changed"))
        edition = service.courses.add_edition(course.id, longer)
        service.attempts.carry_marks(course.edition, edition)
        note(course, "extended", count=count)
    service.outdated[edition] = service.outdated.get(course.edition, 0)


@pages.post("/fresh-variants")
@for_assistants
def fresh_variants(course_id: int) -> Page:
    """For all who could hand in a variant whose solution they have seen, or for one of them."""
    course, wanted = course_with(course_id), request.form.get("student")
    students = [each for each in frames.knowing_the_answers(course) if wanted in (None, str(each.id))]
    try:
        give_fresh_variants(course, students)
    except FaultbookError as error:
        return _overview(course, error), 422
    return go("roster.students", say("assignment.fresh", count=len(students)), course_id=course.id)


def give_fresh_variants(course: Course, students: Sequence[Student]) -> None:
    """Each gets one that nobody has had. Where there are too few, more are generated."""
    if (lacking := len(students) - len(_spare(course.id))) > 0:
        _add_variants(course, lacking)
    with service.database.writing():
        if _deal_spare(course.id, students) < len(students):
            raise FormError(say("assignment.changed"))


def _spare(course_id: int) -> list[str]:
    variants = service.edition(course_with(course_id)).assignment.variants
    return spare_variants(variants, service.students.of_course(course_id), service.attempts.of_course(course_id))


def _deal_spare(course_id: int, students: Sequence[Student]) -> int:
    """Returns how many got one."""
    dealt = list(zip(students, _spare(course_id), strict=False))
    for student, variant in dealt:
        service.students.change(replace(found(service.students.get(student.id)), variant=variant))
        note(student, "details", changes=[("variant", student.variant, variant)])
    return len(dealt)


def refuse_if_changed(course_id: int) -> None:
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
@for_assistants
def solution(course_id: int) -> Page:
    course = course_with(course_id)
    variant = _variant(course)
    working = service.edition(course).worked_solution(variant, language())
    return render_template("web/solution.html", course=course, variant=variant, working=working)


@pages.get("/solution.pdf")
@for_assistants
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
