"""The tables that a sheet holds: one under another, side by side, turned over, or among lines of prose."""

from collections.abc import Iterator
from dataclasses import replace

from ...derive.inputs.tables import Line, Table
from .cell_lines import with_cells_in_rows
from .headers import first_header, is_header, is_step
from .headings import NAME_ROLES, PERSON_ROLES, Columns, role
from .long_rows import is_long_header, is_value
from .moodle import is_moodle_header
from .names import QuantityNames
from .people import looks_like_name
from .side_by_side import side_by_side
from .wide_header import is_wide_header

_TITLE_ROWS = 20
_MOST_IN_LONG_ROW = 3


def blocks_of(table: Table, names: QuantityNames) -> list[Table]:
    """The sheet as tables that are each either long or wide."""
    if first_header(table, names) is None:
        table = with_cells_in_rows(_with_rows_in_prose(table, names), names)
    table = _with_students_in_rows(table, names)
    return [block for side in side_by_side(table, names) for block in _one_under_another(side, names)]


def _with_rows_in_prose(table: Table, names: QuantityNames) -> Table:
    """A report that is mostly statements may have a table too, whose separator is then not that of the file."""
    if table.separator not in ("", ","):
        return table
    lines = []
    for line in table.lines:
        text = table.separator.join(line.cells)
        sign = next((sign for sign in "\t|;" if sign in text), "") if "=" not in text else ""
        row = Line(line.number, [cell.strip() for cell in text.split(sign)]) if sign else line
        is_row = sign and (is_header(row, names) or any(is_step(cell, names) for cell in row.cells))
        lines.append(row if is_row and sum(map(bool, row.cells)) > 1 else line)
    return replace(table, lines=lines)


def _with_students_in_rows(table: Table, names: QuantityNames) -> Table:
    """The table turned over, if it has a column for each student, with their names or variants at the top."""
    lines = table.lines
    for start, line in enumerate(lines[:_TITLE_ROWS]):
        at = line.cells.index(label := line.filled[0])
        if role(label) not in ("variant", "quantity", *NAME_ROLES):
            continue
        below = lines[start + 1 : start + 1 + _TITLE_ROWS]
        answers = [each for each in below if names.asked(each.cell(at)).step]
        people = None
        if role(label) != "variant":
            has_names = sum(map(looks_like_name, line.cells[at + 1 :])) > 1
            people = line if has_names and any(sum(map(is_value, each.cells)) > 1 for each in answers) else None
        elif answers and sum(map(str.isdigit, table.spread(line).cells)) > 1:
            beside = [each for each in (*lines[start - 1 : start], below[0]) if not names.asked(each.cell(at)).step]
            people = next((each for each in beside if role(each.cell(at)) in ("", "quantity", *NAME_ROLES)), None)
        if people:
            top = min(start, lines.index(people))
            header = Line(people.number, [*[""] * at, "student", *people.cells[at + 1 :]])
            turned = replace(table, lines=[header, *(each for each in lines[top:] if each is not people)]).transposed()
            return replace(turned, lines=[*(Line(-1, title.cells) for title in lines[:top]), *turned.lines])
    return table


def _one_under_another(table: Table, names: QuantityNames) -> Iterator[Table]:
    """Cut where a wide table follows a long one, or rows or lines such as `xГ = 0,325` follow a wide one."""
    lines, start = table.lines, 0
    header = first_header(table, names)
    # Above the table of a class, a value is an example.
    is_class = header is not None and is_wide_header(header, names) and Columns(header).has(*PERSON_ROLES)
    first = lines.index(header) if header and is_class else 0
    kind = ""
    for at in range(first, len(lines)) if not (header and is_moodle_header(header)) else ():
        if kind != "wide" and _starts_wide(lines[at : at + 3], names, is_first=not kind):
            found = "wide"
        elif kind != "long" and _starts_long(lines[at], table, names):
            found = "long"
        else:
            continue
        if kind:
            yield replace(table, lines=lines[start:at])
            start = at
        kind = found
    yield replace(table, lines=lines[start:])


def _starts_wide(lines: list[Line], names: QuantityNames, *, is_first: bool) -> bool:
    """In a long table, two symbols with no answers look like a header, but have no values below them."""
    header, *below = lines
    if header.has_number or not is_wide_header(header, names):
        return False
    steps = [index for index, cell in enumerate(header.cells) if is_step(cell, names)]
    return is_first or any(is_value(line.cell(index)) for line in below for index in steps)


def _starts_long(line: Line, table: Table, names: QuantityNames) -> bool:
    if len(line.cells) - line.cells.count("") > _MOST_IN_LONG_ROW and line.has_number:
        return False
    first, *others = line.filled
    if "=" in first:  # A decimal comma may have split it. A student's row may start with such an answer too.
        is_alone = not others or (table.separator == "," and len(others) == 1 and others[0][0].isdigit())
        return is_alone and is_step(first.partition("=")[0], names)
    if line.has_number:
        return bool(others) and is_value(others[0]) and is_step(first, names)
    return is_long_header(line) and not is_wide_header(line, names)
