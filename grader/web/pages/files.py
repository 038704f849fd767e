"""Files in and out: answers that came by other ways, gradebooks, papers and feedback."""

from dataclasses import replace

from flask import Blueprint, abort, render_template, request, url_for

from ... import results
from ...reading import Roster
from ...reading.batch import ABSENTEES
from .. import jobs
from ..edition import handed_in
from ..enrolment import file_submissions
from ..service import service
from ..storage.courses import Course
from ..storage.students import Student
from . import forms
from .common import Page, attachment, course_with, found, go, language, say, slow_file
from .marks import class_rows

pages = Blueprint("files", __name__, url_prefix="/courses/<id:course_id>/files")
_GRADEBOOKS = ("gradebook.xlsx", "gradebook.csv", "gradebook-moodle.csv")


@pages.route("", methods=["GET", "POST"])
def exchange(course_id: int) -> Page:
    course = course_with(course_id)
    students = service.students.of_course(course.id)

    def page(**outcome: object) -> str:
        known = [student for student in students if student.email or student.student_id]
        return render_template(
            "web/files.html",
            course=course,
            students=service.students.of_course(course.id),
            has_marks=service.attempts.students_heard_from(course.id),
            lacks_moodle_keys=len(known) < len(students),
            mark_files=(*_GRADEBOOKS, *jobs.CLASS_FILES),
            paper_files=jobs.PAPER_FILES,
            **{"error": "", "filing": None, **outcome},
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
        enrolled = [student.id for student in service.students.of_course(course.id)]
        if course_with(course.id).edition != course.edition or enrolled != [student.id for student in students]:
            abort(409)
        adds = bool(request.form.get("adds_strangers"))
        filing = file_submissions(service, course, batch.submissions, students, owner=owner, adds_strangers=adds)
    # The rest of the class is absent from any one e-mail, and the grid shows who has not handed in.
    warnings = [warning for warning in batch.warnings if not warning.startswith(ABSENTEES)]
    return page(filing=filing, refusals=batch.refusals, warnings=warnings)


@pages.get("/<name>")
def download(course_id: int, name: str) -> Page:
    course = course_with(course_id)
    copy, students = service.edition(course).copy, service.students.of_course(course.id)
    title, back = f"{course.rules.name} {name}", url_for(".exchange", course_id=course.id)
    if name in jobs.PAPER_FILES:
        return slow_file(title, back, jobs.paper_file, name, copy, course.rules.language, _roster(students))
    if name not in (*_GRADEBOOKS, *jobs.CLASS_FILES):
        abort(404)
    if not service.attempts.students_heard_from(course.id):
        return go(".exchange", say("grid.nothing"), course_id=course.id)
    if name in _GRADEBOOKS:
        return attachment(_gradebook(course, name), title)
    attempts = service.marked_attempts(course)
    return slow_file(title, back, jobs.class_file, name, copy, course.rules, students, attempts)


def _gradebook(course: Course, name: str) -> bytes:
    marked = handed_in(class_rows(course))
    if name == "gradebook.xlsx":
        return results.gradebook_xlsx(marked, language())
    return results.gradebook_csv(marked) if name == "gradebook.csv" else results.gradebook_moodle(marked, language())


def _roster(students: list[Student]) -> Roster | None:
    return Roster([student.entry for student in students]) if students else None
