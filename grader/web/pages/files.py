"""Files in and out: answers that came by other ways, gradebooks, papers and feedback."""

from collections.abc import Callable
from dataclasses import replace

from flask import Blueprint, abort, render_template, request, url_for

from ... import results
from ...reading import Roster
from ...reading.batch import ABSENTEES
from .. import jobs
from ..enrolment import file_submissions
from ..gradebooks import as_graded
from ..security import for_assistants
from ..service import service
from ..storage.courses import Course
from ..storage.students import Student
from . import forms
from .access import account, course_with, students_of
from .common import Page, attachment, found, go, language, say, slow_file

pages = Blueprint("files", __name__, url_prefix="/courses/<id:course_id>/files")
_GRADEBOOKS = ("gradebook.xlsx", "gradebook.csv", "gradebook-moodle.csv")


@pages.route("", methods=["GET", "POST"])
@for_assistants
def exchange(course_id: int) -> Page:
    course = course_with(course_id)
    students = students_of(course)

    def page(**outcome: object) -> str:
        known = [student for student in students if student.member.email or student.member.student_id]
        return render_template(
            "web/files.html",
            course=course,
            students=students_of(course),
            has_marks=service.attempts.students_heard_from(course.id),
            lacks_moodle_keys=len(known) < len(students),
            mark_files=(*_GRADEBOOKS, *jobs.CLASS_FILES),
            paper_files=jobs.PAPER_FILES,
            **{"error": "", "filing": None, "refusals": (), **outcome},
        )

    if request.method == "GET":
        return page()
    if not (uploads := forms.uploads("files")):
        return page(error=say("files.none")), 422
    chosen = request.form.get("owner")
    owner = found(next((student for student in students if str(student.id) == chosen), None)) if chosen else None
    roster, variant = (None, owner.variant) if owner else (_roster(students), None)
    if request.form.get("own_variants"):
        roster, variant = roster and Roster([replace(entry, variant="") for entry in roster.entries]), None
    batch = service.workers.run(jobs.read_files, service.edition(course).copy, uploads, roster, variant)
    # The authors of a joint report are one sender.
    senders = {
        frozenset((each.student, *each.coauthors)) if each.coauthors else each.person for each in batch.submissions
    }
    if owner and len(senders) > 1:
        return page(error=say("files.several")), 422
    with service.database.writing():
        enrolled = [student.id for student in students_of(course)]
        if course_with(course.id).edition != course.edition or enrolled != [student.id for student in students]:
            abort(409)
        adds = bool(request.form.get("adds_strangers")) and account().is_instructor
        filing = file_submissions(
            service, course, batch.submissions, students, owner=owner, adds_strangers=adds, author=account().id
        )
    # The rest of the class is absent from any one e-mail, and the grid shows who has not handed in.
    warnings = [warning for warning in batch.warnings if not warning.startswith(ABSENTEES)]
    return page(filing=filing, refusals=batch.refusals, warnings=warnings)


@pages.get("/<name>")
@for_assistants
def download(course_id: int, name: str) -> Page:
    course = course_with(course_id)
    copy, students = service.edition(course).copy, students_of(course)
    title, back = f"{course.rules.name} {name}", url_for(".exchange", course_id=course.id)

    def class_file(work: Callable[..., bytes], *arguments: object) -> Page:
        # An assistant's file has only their own groups, so nobody may be handed the one that another waits for.
        return slow_file(title, back, work, name, copy, *arguments, version=account(), is_of_class=True)

    if name in jobs.PAPER_FILES:
        return class_file(jobs.paper_file, course.rules.language, _roster(students))
    if name not in (*_GRADEBOOKS, *jobs.CLASS_FILES):
        abort(404)
    if name in _GRADEBOOKS and students:
        return attachment(_gradebook(course, students, name), title)
    service.count_due_drafts(course, students)
    attempts = service.marked_attempts(course, students)
    if all(attempt.is_void for attempt in attempts):
        return go(".exchange", say("grid.nothing"), course_id=course.id)
    return class_file(jobs.class_file, course.rules, students, attempts)


def _gradebook(course: Course, students: list[Student], name: str) -> bytes:
    grades = service.grades(course, students, in_full=name != "gradebook.csv")
    if name == "gradebook-moodle.csv":
        # A nought for one who sent nothing would replace whatever Moodle has for them.
        grades = [grade for grade in grades if grade.points is not None]
    rows = [as_graded(grade, service.edition(course).marker.solution) for grade in grades]
    if name == "gradebook.xlsx":
        return results.gradebook_xlsx(rows, language())
    return results.gradebook_csv(rows) if name == "gradebook.csv" else results.gradebook_moodle(rows, language())


def _roster(students: list[Student]) -> Roster | None:
    return Roster([student.entry for student in students]) if students else None
