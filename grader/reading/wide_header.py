"""The header of a wide table, which may take up to three rows: what each column holds, and in which unit."""

from typing import NamedTuple

from ...derive.inputs.patterns import regex
from ...derive.inputs.quantities import split_heading
from ...derive.inputs.tables import Line, Table, is_units_row
from ...derive.inputs.unit_names import is_unit
from ...derive.messages import Message
from .answers import fits
from .headings import NAME_ROLES, PERSON_ROLES, Columns, group_unit, role
from .names import BASE_POWER, Match, QuantityNames
from .people import looks_like_name
from .times import parse_times

_SAMPLE_ROWS = 20
_VALUE = regex(r"[-−+]?[\d.,]+(\s*[^\W\d]{1,3}\.?){0,4}$|.*=\s*[-−+]?\d")
_ASKS_NAME = regex(
    r"(?i)\b(?:прізвище|піб|фамили[яю]|фио|имена|surname|(?:your|full) name)\b(?!.*(?:виклад|препод|teacher))"
)
_MARKS_ROLES = ("points", "reason", "total")
_RUNNING_NUMBER = regex(r"([1-9][0-9]{0,4})(?:[.,]0+)?")
_MOST_DELETED = 500  # responses of a form, which leave gaps in its numbers


class AnswerColumn(NamedTuple):
    position: int
    match: Match
    unit_position: int | None = None


def is_wide_header(line: Line, names: QuantityNames) -> bool:
    if len(line.cells) - line.cells.count("") < 2:
        return False
    matches = [names.asked(cell) for cell in line.cells if not role(cell)]
    steps = {match.questions[0].id for match in matches if match.questions and not match.part} - {BASE_POWER.id}
    if not steps:
        return False
    values = sum(bool(_VALUE.match(cell)) for cell in line.cells)
    if Columns(line).has(*PERSON_ROLES, "variant") or sum(map(_is_numbered_student, line.cells)) > 1:
        return len(steps) > values
    # One step may be named twice in a row of a long table, by its id and by its symbol.
    return (len(steps) > 1 or any(match.part for match in matches)) and not values


def is_row_over(upper: Line, line: Line, names: QuantityNames) -> bool:
    """Whether `upper` is the first row of the header that `line` ends: it has headings, and no value or title."""
    if upper.number != line.number - 1 or any(map(_VALUE.match, upper.cells)):
        return False
    for index, cell in enumerate(upper.cells):
        is_merged_down = bool(role(cell) or names.asked(cell).step) and line.cell(index) in ("", cell)
        is_over_answers = bool(names.asked(line.cell(index)).step) and (group_unit(cell) or role(cell) in _MARKS_ROLES)
        if is_over_answers or (is_merged_down and (line.cell(index) or not Columns(line).has(role(cell)))):
            return True
    return False


def subheadings(line: Line, header: Line, names: QuantityNames) -> Line | None:
    """The row, if it has only units, or says which of a quantity's columns is its value, its angle or its points."""
    cells = [cell * (cell != header.cell(index)) for index, cell in enumerate(line.cells)]
    own = [(cell, role(header.cell(index))) for index, cell in enumerate(cells) if cell.strip("-–—")]
    for cell, over in own:
        is_for_quantity = is_unit(cell) or names.asked(cell).part == "angle"
        # A student may be called `Ом`.
        if not role(cell) and (not is_for_quantity or over in (*PERSON_ROLES, "variant")):
            return None
    return Line(line.number, cells) if any(over not in (*PERSON_ROLES, "variant") for _, over in own) else None


class WideHeader:
    """`rows` are those of the students, and `unread` says why a column that holds something is left out."""

    def __init__(
        self, table: Table, upper: Line | None, line: Line, under: Line | None, rows: list[Line], names: QuantityNames
    ) -> None:
        self.table = table
        self.names = names
        self.unread: list[str] = []
        upper = upper or Line(0, [])
        cells = [cell or self._merged_down(upper.cell(index)) for index, cell in enumerate(line.cells)]
        self.line = Line(line.number, cells)
        self._groups = self._reaching(upper)
        self._under = under or Line(0, [])
        self.rows = rows
        self.line = self._without_running_number(self._with_guessed_roles())
        self.columns = Columns(self.line)
        self.answers: list[AnswerColumn] = []
        self.angles: list[AnswerColumn] = []
        self._sort_columns()

    def holds_points(self) -> bool:
        """Whether this is a gradebook, whose columns have the same headings as the answers, and add up to a total."""
        sums = []
        for line in self.rows:
            points = [_number(line.cell(column.position)) for column in self.answers]
            if not all(each is not None and each % 0.25 == 0 for each in points):
                return False
            sums.append(sum(filter(None, points)))
        totals = self.columns.indices.get("total", []) + self.columns.indices.get("points", [])
        is_added_up = any(sums == [_number(line.cell(index)) for line in self.rows] for index in totals)
        return any(sums) and (role(self.table.sheet) == "points" or (is_added_up and len(self.answers) > 1))

    def _merged_down(self, upper: str) -> str:
        return upper if role(upper) not in ("", "value", *_MARKS_ROLES) or self.names.asked(upper).step else ""

    def _reaching(self, line: Line) -> Line:
        """The row with each heading over all its columns: those of a merged cell, or else up to the next heading."""
        if self.table.spans.get(line.number):
            return self.table.spread(Line(line.number, line.cells + [""] * (len(self.line.cells) - len(line.cells))))
        cells = [line.cell(0)]
        for index in range(1, len(self.line.cells)):
            cells.append(line.cell(index) or cells[-1] * (not is_unit(cells[-1])))
        return Line(line.number, cells)

    def _with_guessed_roles(self) -> Line:
        """The author of a form words its questions freely, so names and times are also known by what a column holds."""
        cells, columns = list(self.line.cells), Columns(self.line)
        has_names = columns.has(*NAME_ROLES) and any(columns.names(line) for line in self.rows)
        has_times = columns.has("time")
        for index, heading in enumerate(cells):
            if role(heading) or self.names.asked(heading).questions:
                continue
            sample = [line.cell(index) for line in self.rows[:_SAMPLE_ROWS]]
            if _is_numbered_student(heading):
                cells[index], has_names = "partner" if has_names else "student", True
            elif not has_names and (_ASKS_NAME.search(heading) or 2 * sum(map(looks_like_name, sample)) > len(sample)):
                cells[index], has_names = "student", True
            elif not has_times and sample and all(":" in cell for cell in sample) and all(parse_times(sample)):
                cells[index], has_times = "time", True
        return Line(self.line.number, cells)

    def _without_running_number(self, header: Line) -> Line:
        """Microsoft Forms and others head the number of each response `ID`."""
        columns = Columns(header)
        for index in columns.indices.get("student_id", ()) if columns.has("time", "started") else ():
            renamed = Line(header.number, [*header.cells[:index], "№", *header.cells[index + 1 :]])
            if header.cells[index].upper() in ("ID", "ІД", "ИД") and self._counts_responses(index, renamed):
                return renamed
        return header

    def _counts_responses(self, index: int, header: Line) -> bool:
        cells = [line.cell(index) for line in self.rows]
        if len(set(cells)) < len(cells) or not all(_RUNNING_NUMBER.fullmatch(cell) for cell in cells):
            return False
        following = role(header.cell(index + 1))
        if following == "started":
            return True
        # A number in the register may be all that tells the students apart.
        columns, numbers = Columns(header), sorted(int(_RUNNING_NUMBER.sub(r"\1", cell)) for cell in cells)
        is_named = all(any(columns.person(line)) for line in self.rows[:_SAMPLE_ROWS])
        is_low = max(numbers, default=0) < _MOST_DELETED + len(numbers)
        return is_named and (numbers == list(range(1, len(numbers) + 1)) or (following == "time" and is_low))

    def _sort_columns(self) -> None:
        headings = self._headings()
        filled = {index for index in headings if any(line.cell(index) for line in self.rows)}
        # A heading that is merged over a value and its unit leaves the second column without one.
        units = {index for index, heading in headings.items() if role(heading) == "unit"} | {
            index
            for index in filled
            if not headings[index] and is_units_row(Line(0, [line.cell(index) for line in self.rows]))
        }
        named = {index: heading for index, heading in headings.items() if heading and not role(heading)}
        for index in sorted(filled - units):
            if not headings[index]:
                self.unread.append(Message("column {number} has no heading, so it was not read", number=index + 1))
        last = Match()
        for (index, heading), match in zip(named.items(), self.names.find_all(list(named.values())), strict=True):
            unit = self._unit(index, match)
            if match.part == "angle":
                self.angles.append(AnswerColumn(index, match._replace(questions=match.questions or last.questions)))
            elif not match.part:
                last = match
            if index in filled and not match.part:
                self.unread += [] if match.step else [self.names.complaint(heading)]
                if match.questions:
                    self.answers.append(
                        AnswerColumn(index, match._replace(unit=unit), index + 1 if index + 1 in units else None)
                    )

    def _headings(self) -> dict[int, str]:
        """The heading that says what each column holds, but for the columns of an instructor's marks."""
        headings = {}
        over = self._reaching(self.line) if self._under.cells else self.line
        for index, heading in enumerate(self.line.cells):
            under = self._under.cell(index)
            if role(under) in ("unit", *_MARKS_ROLES) or self.names.asked(under).part == "angle":
                heading = under
            elif under and not role(heading):
                heading = over.cell(index) if self.names.asked(over.cell(index)).questions else heading
            # A quiz in Google Forms adds `x.G [Score]` and `x.G [Feedback]` to each question.
            if {role(self._groups.cell(index)), role(split_heading(heading)[1])}.isdisjoint(_MARKS_ROLES):
                headings[index] = heading
        return headings

    def _unit(self, index: int, match: Match) -> str:
        under = self._under.cell(index)
        over = group_unit(self._groups.cell(index))
        own = match.unit or (under if is_unit(under) else group_unit(under))
        return own or over * any(fits(over, question) for question in match.questions)


def _is_numbered_student(heading: str) -> bool:
    """`Student 1` and `Student 2` head the authors of a joint report."""
    return heading[-1:].isdigit() and not heading[-2:].isdigit() and role(heading[:-1].strip(" №#")) == "student"


def _number(cell: str) -> float | None:
    try:
        return float(cell.replace(",", ".") or 0)
    except ValueError:
        return None
