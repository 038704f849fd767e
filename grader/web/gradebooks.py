"""Gradebooks with a row for everyone enrolled: a course's, as the command line writes it, and a class's."""

import io
from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from typing import NamedTuple

from ...derive.solution import Solution
from ..language.messages import Language
from ..marking import MarkedSubmission
from ..reading.submission import Submission
from ..results.gradebook import csv_file
from ..results.words import printable
from .grades import Grade, total_share
from .storage.classes import Member
from .storage.courses import Course

_NAME_WIDTH, _COLUMN_WIDTH = 36, 18


@dataclass(slots=True)
class _Graded(MarkedSubmission):
    """A sheet whose score is the student's mark, with a flag that says why it is not the sum of the points."""

    points: float = 0
    max_points: float = 0
    reason: str = ""

    @property
    def score(self) -> float:
        return self.points

    @property
    def max_score(self) -> float:
        return self.max_points

    @property
    def flags(self) -> list[str]:
        return [*super(_Graded, self).flags, *filter(None, [self.reason])]


def as_graded(grade: Grade, solve: Callable[[str], Solution] | None = None) -> MarkedSubmission:
    """`solve` gives the variant of a student who has no attempt."""
    marked, student = grade.marked, grade.student
    if not marked:
        assert solve
        nothing = Submission(student.name, student.variant, {}, "", student.member.email, student.member.student_id)
        marked = MarkedSubmission(nothing, solve(student.variant), [])
    most = grade.max_points or sum(ask.points for ask in marked.solution.asked.values())
    sheet = {each.name: getattr(marked, each.name) for each in fields(marked)}
    return _Graded(**sheet, points=grade.points or 0, max_points=most, reason=_reason(grade))


def _reason(grade: Grade) -> str:
    if grade.review.points is not None:
        return "own-total"
    if not grade.marked:
        return "absent"
    return "late" if grade.is_late else ""


class ClassRow(NamedTuple):
    member: Member
    grades: list[tuple[Course, Grade]]

    @property
    def total(self) -> float:
        return total_share(self.grades)


def class_csv(courses: Sequence[Course], rows: Sequence[ClassRow], language: Language) -> bytes:
    """Marks are in per cent, and empty for work that has none."""
    header = ["student", "email", "id", "group", *(_heading(course, language) for course in courses), "total"]
    texts = (
        ["" if cell is None else cell if isinstance(cell, str) else f"{cell:g}" for cell in _cells(row)] for row in rows
    )
    return csv_file([header, *texts])


def class_xlsx(courses: Sequence[Course], rows: Sequence[ClassRow], language: Language) -> bytes:
    from openpyxl import Workbook
    from openpyxl.styles import Alignment, Font
    from openpyxl.utils import get_column_letter

    book = Workbook()
    sheet = book.worksheets[0]
    sheet.title, sheet.freeze_panes = language("web.totals.title"), "B2"
    person = [language(f"web.field.{name}") for name in ("student", "email", "student_id", "group")]
    header = [*person, *(_heading(course, language) for course in courses), f"{language('web.field.total')}, %"]
    lines: list[Sequence[str | float | None]] = [header, *map(_cells, rows)]
    for number, values in enumerate(lines, 1):
        for column, value in enumerate(values, 1):
            cell = sheet.cell(number, column, printable(value) or None if isinstance(value, str) else value)
            if isinstance(cell.value, str):
                # A name that starts with "=" stays text, even after someone has edited the cell.
                cell.data_type, cell.quotePrefix = "s", True
    for top in sheet[1]:
        top.font, top.alignment = Font(bold=True), Alignment(wrap_text=True, vertical="center")
        sheet.column_dimensions[get_column_letter(top.column or 1)].width = (
            _NAME_WIDTH if top.column == 1 else _COLUMN_WIDTH
        )
    sheet.auto_filter.ref = sheet.dimensions
    book.save(file := io.BytesIO())
    return file.getvalue()


def _heading(course: Course, language: Language) -> str:
    return f"{course.rules.name}, % ({language('web.totals.weight', weight=language.number(course.rules.weight))})"


def _cells(row: ClassRow) -> list[str | float | None]:
    shares = [*(grade.share for _, grade in row.grades), row.total]
    percents = (None if share is None else round(100 * share, 2) for share in shares)
    return [row.member.name, row.member.email, row.member.student_id, row.member.group_name, *percents]
