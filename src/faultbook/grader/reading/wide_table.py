"""A row for each student and a column for each quantity, as teachers keep it and Google Forms exports it."""

import re
from collections import Counter
from typing import NamedTuple

from faultbook.derive.inputs.quantities import split_heading
from faultbook.derive.inputs.tables import Line, Table, is_units_row
from faultbook.grader.reading.entries import Entry, Findings
from faultbook.grader.reading.headings import NAME_ROLES, PERSON_ROLES, Columns, role
from faultbook.grader.reading.names import BASE_POWER, Match, QuantityNames
from faultbook.grader.reading.people import looks_like_name
from faultbook.grader.reading.times import parse_times
from faultbook.grader.reading.title_lines import read_title_line
from faultbook.grader.submission import Answer

_VALUE = re.compile(r"[-−+]?[\d.,]+(\s*[^\W\d]{1,3}\.?)*$|.*=\s*[-−+]?\d")


class _AnswerColumn(NamedTuple):
    position: int
    match: Match
    unit_position: int | None


def is_wide_header(line: Line, names: QuantityNames) -> bool:
    if sum(map(bool, line.cells)) < 2:
        return False
    steps = {names.asked(cell).step for cell in line.cells if not role(cell)} - {"", BASE_POWER.id}
    has_people = Columns(line).has(*PERSON_ROLES, "variant")
    values = sum(bool(_VALUE.match(cell)) for cell in line.cells)
    if has_people:
        return len(steps) > values
    # One step may be named twice in a row of a long table, by its id and by its symbol.
    return len(steps) > 1 and not values


def read_wide_table(table: Table, header: Line, file: str, names: QuantityNames) -> Findings:
    findings = Findings()
    above = Entry(file)
    lines_above = [line for line in table.lines if line.number < header.number]
    rows = [line for line in table.lines if line.number > header.number and line.cells != header.cells]
    if lines_above and lines_above[-1].number == header.number - 1 and not Columns(header).has(*PERSON_ROLES):
        header = _with_merged_headings(header, lines_above)
    for line in lines_above:
        read_title_line(line, table, above, names)
    header = _with_name_column(header, rows)
    columns = Columns(header)
    units = rows.pop(0) if rows and is_units_row(rows[0]) and not any(columns.person(rows[0])) else Line(0, [])
    answer_columns = _answer_columns(table, header, units, rows, names, file, findings)
    claims = Counter(question.id for column in answer_columns for question in column.match.questions)
    # Most columns need no reconciling with another, and a class has thousands of cells.
    plain = [each for each in answer_columns if claims[each.match.step] == 1 and each.unit_position is None]
    careful = [each for each in answer_columns if each not in plain]
    direct = [(each.position, each.match.step, each.match.unit) for each in plain]
    overflowing = table.overflowing(header, rows) if table.separator else set()
    width = max((column.position + 1 for column in answer_columns), default=0)
    for line, time in zip(rows, parse_times([columns.cell(line, "time") for line in rows]), strict=True):
        if line.number in overflowing:
            findings.refusals.append(table.overflow_error(header, line, file))
            continue
        entry = Entry(file, table.place(line), *columns.person(line), submitted_at=time)
        cells = line.cells + [""] * (width - len(line.cells))
        entry.answers = {step: Answer(cells[at], unit) for at, step, unit in direct if cells[at]}
        for column in careful:
            entry.add(column.match, cells[column.position], line.cell(column.unit_position))
        if entry.answers and len(line.cells) < width:
            entry.warnings.append(
                "the row has fewer cells than the header: check that no answer is in the wrong column"
            )
        if not (entry.name or entry.email or entry.student_id):
            if not entry.answers:
                continue
            _name_by_position(entry, above, len(rows))
        entry.state_variant(columns.cell(line, "variant"), "the table")
        entry.inherit(above)
        findings.entries.append(entry)
    return findings


def _with_merged_headings(header: Line, lines_above: list[Line]) -> Line:
    """A heading in a cell that is merged down over two rows is found in the upper one."""
    upper = lines_above[-1]
    cells = [cell or upper.cell(index) * bool(role(upper.cell(index))) for index, cell in enumerate(header.cells)]
    if sum(map(bool, cells)) > sum(map(bool, header.cells)) and not any(map(_VALUE.match, upper.cells)):
        lines_above.pop()
        return Line(header.number, cells)
    return header


def _with_name_column(header: Line, rows: list[Line]) -> Line:
    """The author of a form words its questions freely, so a column of names is also known by what it holds."""
    if rows and not Columns(header).has(*NAME_ROLES):
        sample = rows[:20]
        for index, heading in enumerate(header.cells):
            if not role(heading) and 2 * sum(looks_like_name(line.cell(index)) for line in sample) > len(sample):
                return Line(header.number, [*header.cells[:index], "student", *header.cells[index + 1 :]])
    return header


def _answer_columns(
    table: Table, header: Line, units: Line, rows: list[Line], names: QuantityNames, file: str, findings: Findings
) -> list[_AnswerColumn]:
    # A quiz in Google Forms adds `x.G [Score]` and `x.G [Feedback]` to each question.
    headings = {
        index: heading
        for index, heading in enumerate(header.cells)
        if not role(heading) and role(split_heading(heading)[1]) not in ("points", "reason")
        if any(line.cell(index) for line in rows)
    }
    named = {index: heading for index, heading in headings.items() if heading}
    for index in sorted(headings.keys() - named.keys()):
        findings.warn(file, table.place(header), f"column {index + 1} has no heading, so it was not read")
    columns = []
    for (index, heading), match in zip(named.items(), names.find_all(list(named.values())), strict=True):
        if not match.step:
            findings.warn(file, table.place(header), names.complaint(heading))
        if match.questions:
            unit_position = index + 1 if role(header.cell(index + 1)) == "unit" else None
            columns.append(_AnswerColumn(index, match._replace(unit=match.unit or units.cell(index)), unit_position))
    return columns


def _name_by_position(entry: Entry, above: Entry, row_count: int) -> None:
    if row_count == 1:  # One student's own file, which is named as a long table is.
        entry.name, entry.email, entry.student_id = above.name, above.email, above.student_id
        entry.is_own_file, entry.is_name_a_guess = True, above.is_name_a_guess
    else:
        entry.name = f"{entry.file}, {entry.place}"
        entry.warnings.append("the row names no student")
