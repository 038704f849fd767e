"""A row for each student and a column for each quantity, as teachers keep it and Google Forms exports it."""

from collections import Counter
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from ...derive.assignment.variants_table import variant_label
from ...derive.inputs.patterns import regex
from ...derive.inputs.quantities import split_heading
from ...derive.inputs.tables import Line, Table, is_summary_row, is_units_row
from .entries import Entry, Findings, stated_variants
from .headings import NAME_ROLES, PERSON_ROLES, Columns, role
from .names import BASE_POWER, Match, QuantityNames
from .people import looks_like_name
from .submission import Answer
from .times import parse_times
from .title_lines import read_title_line

_TITLE_ROWS = 20
_VALUE = regex(r"[-−+]?[\d.,]+(\s*[^\W\d]{1,3}\.?){0,4}$|.*=\s*[-−+]?\d")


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


def with_students_in_rows(table: Table, names: QuantityNames) -> Table:
    """The table turned over, if it has a column for each student, with the variants in its first or second row."""
    for start, (upper, lower) in enumerate(pairwise(table.lines[:_TITLE_ROWS])):
        people, variants = (lower, upper) if role(upper.cell(0)) == "variant" else (upper, lower)
        if role(variants.cell(0)) == "variant" and sum(map(str.isdigit, variants.cells)) > 1:
            below = table.lines[start + 2 :]
            if role(people.cell(0)) in ("", "quantity", *NAME_ROLES) and not names.asked(people.cell(0)).step:
                lines = [Line(0, ["student", *people.cells[1:]]), variants, *below]
                if any(names.asked(line.cell(0)).step for line in below[:_TITLE_ROWS]):
                    return replace(table, lines=lines).transposed()
    return table


def read_wide_table(table: Table, header: Line, file: str, names: QuantityNames) -> Findings:
    """Groups may follow one another, each under a header or a line such as `Variant 7` of its own."""
    findings = Findings()
    above = Entry(file)
    lines_above = [line for line in table.lines if line.number < header.number]
    if lines_above and lines_above[-1].number == header.number - 1 and not Columns(header).has(*PERSON_ROLES):
        header = _with_merged_headings(header, lines_above)
    for line in lines_above:
        read_title_line(line, table, above, names)
    rows: list[Line] = []
    for line in [line for line in table.lines if line.number > header.number]:
        filled = len(line.cells) - line.cells.count("")
        stated = stated_variants("".join(line.cells), names.questionnaire.variants) if filled == 1 else []
        if stated or line.cells == header.cells or _is_next_header(line, names):
            _read_rows(table, header, rows, above, names, findings)
            rows = []
            if stated:
                above.variants = {variant_label(label): table.place(line) for label in stated}
            else:
                header = line
        elif is_summary_row(line):
            findings.warn(file, table.place(line), "this is a row of totals: not graded")
        else:
            rows.append(line)
    _read_rows(table, header, rows, above, names, findings)
    return findings


def _is_next_header(line: Line, names: QuantityNames) -> bool:
    if any(cell[:1].isdigit() for cell in line.cells):
        return False
    return Columns(line).has(*PERSON_ROLES) and is_wide_header(line, names)


def _read_rows(
    table: Table, header: Line, rows: list[Line], above: Entry, names: QuantityNames, findings: Findings
) -> None:
    file = above.file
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
    positions = [column.position for column in answer_columns]
    width = max(positions, default=-1) + 1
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
        if table.separator == "," and (split := _split_fraction(cells, positions)):
            entry.warnings.append(f"“{split}” is in two cells: check that a decimal comma has not split a number")
        if not (entry.name or entry.email or entry.student_id):
            if not entry.answers:
                continue
            _name_by_position(entry, above, len(rows))
        entry.state_variant(columns.cell(line, "variant"), "the table")
        entry.inherit(above)
        findings.entries.append(entry)


def _split_fraction(cells: list[str], positions: list[int]) -> str:
    """`0,325` in two cells, in a row that a missing cell at its end has left at the right length."""
    pairs = (cells[at : at + 2] for at in positions if cells[at] == "0") if "0" in cells else ()
    return next((",".join(pair) for pair in pairs if len(pair[-1]) > 1 and pair[-1].isdigit()), "")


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
    # A heading that is merged over a value and its unit leaves the second column without one.
    unit_columns = {index for index, heading in enumerate(header.cells) if role(heading) == "unit"} | {
        index for index in headings.keys() - named.keys() if is_units_row(Line(0, [line.cell(index) for line in rows]))
    }
    for index in sorted(headings.keys() - named.keys() - unit_columns):
        findings.warn(file, table.place(header), f"column {index + 1} has no heading, so it was not read")
    columns = []
    for (index, heading), match in zip(named.items(), names.find_all(list(named.values())), strict=True):
        if not match.step:
            findings.warn(file, table.place(header), names.complaint(heading))
        if match.questions:
            unit_position = index + 1 if index + 1 in unit_columns else None
            columns.append(_AnswerColumn(index, match._replace(unit=match.unit or units.cell(index)), unit_position))
    return columns


def _name_by_position(entry: Entry, above: Entry, row_count: int) -> None:
    if row_count == 1:  # One student's own file, which is named as a long table is.
        entry.name, entry.email, entry.student_id = above.name, above.email, above.student_id
        entry.is_own_file, entry.is_name_a_guess = True, above.is_name_a_guess
    else:
        entry.name = f"{entry.file}, {entry.place}"
        entry.warnings.append("the row names no student")
