"""The instructor's view of practice: who has done how much, where hints were needed, and the commonest slips."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime
from typing import NamedTuple

from flask import Blueprint, render_template

from ....derive.solution import Solution
from ...language.runs import Html, as_html, marked_up
from ...results.words import notation_of
from ...sheets.wording import capitalised
from ...tutor import summary
from ..pages.access import course_with, students_of
from ..pages.common import Page, language
from ..security import for_assistants
from ..service import service
from ..storage.courses import Course
from ..storage.students import Student
from .page import say, slip_name
from .records import Record, Records
from .shelf import NotReadyError, Source, shelf

pages = Blueprint("tutor", __name__)
_MOST_SLIPS = 12
_MOST_PLACES = 3


class StudentRow(NamedTuple):
    student: Student
    begun: int
    finished: int
    tally: summary.Tally
    last: datetime | None


@pages.get("/courses/<id:course_id>/practice")
@for_assistants
def overview(course_id: int) -> Page:
    course = course_with(course_id)
    students, practice = students_of(course), summary.Practice()
    seen = {student.id for student in students}
    lessons: defaultdict[int, list[tuple[Record, summary.Tally]]] = defaultdict(list)
    for record in Records(service.database).of_course(course.id):
        if record.student in seen and ((progress := record.progress).work or progress.refusals):
            practice.add(record.student, progress)
            lessons[record.student].append((record, summary.in_all(progress)))
    rows = [
        StudentRow(
            student,
            len(own := lessons[student.id]),
            sum(tally.done >= record.steps for record, tally in own),
            practice.students[student.id],
            max((record.changed_at for record, _ in own), default=None),
        )
        for student in students
    ]
    edition = service.edition(course)
    solutions = [edition.marker.solution(variants[0]) for variants in edition.assignment.schemes]
    steps, own_words = dict(_named_steps(solutions)), summary.with_own_words(solutions)
    slips = [
        (
            slip_name(slip, own_words),
            practice.slips[slip],
            [steps[goal] for goal, _ in (+practice.where[slip]).most_common(_MOST_PLACES) if goal in steps],
        )
        for slip in practice.commonest_slips()[:_MOST_SLIPS]
    ]
    by_step = [(*steps[goal], practice.steps[goal]) for goal in steps if goal in practice.steps]
    context = {"rows": rows, "steps": by_step, "slips": slips, "lacks_numbers": _lacks_numbers(course)}
    return render_template("web/tutor/overview.html", say=say, course=course, **context)


def _lacks_numbers(course: Course) -> bool:
    """Asking has the first numbers drawn, before a student waits for them."""
    try:
        return course.rules.is_practice and not shelf.fresh(Source(course.id, course.edition), 0, ())
    except NotReadyError:
        return False


def _named_steps(solutions: list[Solution]) -> Iterator[tuple[str, tuple[Html, Html]]]:
    """The symbol and the name of each asked step. A choice has no symbol."""
    for solution in solutions:
        notation = notation_of(solution, language())
        for step in solution.asked_in_working_order:
            name = marked_up(say("question")) if step.question else capitalised(notation.name(step))
            yield step.id, (Html() if step.options else notation.html(step), as_html(name))
