"""The instructor's own marks: a table `student,quantity,points,reason`."""

from dataclasses import dataclass

from ...derive.errors import InputError, UnreadableError
from ...derive.inputs.quantities import parse_quantity
from ...derive.inputs.tables import Line, Table, is_summary_row, read_tables
from ...derive.messages import Message, StepId
from .headings import PERSON_ROLES, Columns
from .names import QuantityNames
from .people import name_key
from .submission import Questionnaire


@dataclass(frozen=True)
class Override:
    """`student` is a name, an e-mail address or an id, and `place` is the row, for messages.

    `person` is the name, the address and the id, as far as the row gives them.
    """

    student: str
    step: str
    points: float
    reason: str
    place: str
    person: tuple[str, str, str] = ("", "", "")


def read_overrides(data: bytes, file: str, questionnaire: Questionnaire) -> list[Override]:
    """Every row of the table. A bad row raises, since a mark that the instructor gave must not be passed over."""
    for table in read_tables(data, file):
        for header in table.lines:
            columns = Columns(header)
            if columns.has(*PERSON_ROLES) and columns.has("quantity") and columns.has("points"):
                return _overrides(table, header, file, QuantityNames(questionnaire))
    raise InputError(
        Message("the table has no header"), file=file, remedy=Message("Start it with: student,quantity,points,reason.")
    )


def _overrides(table: Table, header: Line, file: str, names: QuantityNames) -> list[Override]:
    columns = Columns(header)
    overrides: dict[tuple[str, ...], Override] = {}
    for line in table.rows_under(header):
        if is_summary_row(line):
            continue
        place = table.place(line)
        if table.separator == ",":
            line = _mended(line, header, columns)
        if any(line.cells[len(header.cells) :]):
            raise table.overflow_error(header, line, file)
        try:
            override = _override(line, columns, place, names)
        except InputError as error:
            raise InputError(error.cause, file=file, place=place, remedy=error.remedy) from None
        earlier = overrides.setdefault((override.step, *name_key(override.student)), override)
        if earlier.points != override.points:
            cause = Message(
                "{student} already has other points for {step} in {place}",
                student=override.student,
                step=StepId(override.step),
                place=earlier.place,
            )
            raise InputError(cause, file=file, place=place, remedy=Message("Delete one of the two rows."))
    return list(overrides.values())


def _mended(line: Line, header: Line, columns: Columns) -> Line:
    """The row as it was meant, where unquoted commas have split the points or a reason in the last column."""
    cells, at, last = list(line.cells), columns.indices["points"][0], len(header.cells) - 1
    is_reason_next = at + 1 in columns.indices.get("reason", ())
    if line.cell(at).isdigit() and line.cell(at + 1).isdigit() and (len(cells) > last + 1 or is_reason_next):
        cells[at : at + 2] = [",".join(cells[at : at + 2])]
    if last in columns.indices.get("reason", ()):
        cells[last:] = [", ".join(filter(None, cells[last:]))]
    return Line(line.number, cells)


def _override(line: Line, columns: Columns, place: str, names: QuantityNames) -> Override:
    name, email, student_id = columns.person(line)
    if not (student := email or student_id or name):
        raise InputError(Message("the row names no student"), remedy=Message("Give a name or an e-mail address."))
    quantity, typed = columns.cell(line, "quantity"), columns.cell(line, "points")
    asked = [question.id for question in names.questionnaire.asked]
    if (step := names.asked(quantity).step) not in asked:
        is_step = names.find(quantity).step
        remedy = Message("Use one of: {names}.", names=names.listed_steps) if is_step else names.remedy(quantity)
        raise InputError(Message("“{name}” does not name one step that is asked", name=quantity), remedy=remedy)
    try:
        points, unit = parse_quantity(typed)
    except UnreadableError:
        points, unit = -1.0, ""
    if unit or isinstance(points, complex) or points < 0:
        raise InputError(
            Message("“{typed}” is not a number of points", typed=typed),
            remedy=Message("Write a number such as 0, 0.5 or 2."),
        )
    return Override(student, step, points, columns.cell(line, "reason"), place, (name, email, student_id))
