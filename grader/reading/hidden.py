"""What a workbook keeps out of sight does not count, and is named."""

from dataclasses import replace

from ...derive.inputs.tables import Line, Table, is_units_row, only_columns
from ...derive.messages import listed
from .headers import first_header, is_header
from .headings import role
from .long_rows import is_value
from .moodle import is_moodle_header
from .names import QuantityNames


def as_shown(table: Table, names: QuantityNames) -> tuple[Table, list[str]]:
    """The sheet without its hidden answers, and what to say of them. A hidden heading or address still counts."""
    hidden = table.hidden
    if not (hidden.rows or hidden.columns or hidden.filtered_rows):
        return table, []
    lines, unread = list[Line](), list[Line]()
    for line in table.lines:
        is_unread = line.number in hidden.rows and not (is_header(line, names) or is_units_row(line))
        (unread if is_unread else lines).append(line)
    notes = []
    if len(unread) == 1:
        notes.append(f"row {unread[0].number} is hidden, so it was not read ({_first_words(unread[0])})")
    elif unread:
        rows = listed(f"{line.number} ({_first_words(line)})" for line in unread)
        notes.append(f"these hidden rows were not read: {rows}")
    if filtered := [str(line.number) for line in lines if line.number in hidden.filtered_rows]:
        notes.append(f"these hidden rows were read, since only a filter keeps them out of view: {listed(filtered)}")
    header = first_header(table, names) or Line(0, [])
    body = [line for line in lines if line is not header]
    columns, width = set(), max(len(line.cells) for line in table.lines)
    for index in range(width) if not is_moodle_header(header) else ():
        is_candidate = index in hidden.columns and role(header.cell(index)) in ("", "value")
        if is_candidate and any(is_value(line.cell(index)) for line in body):
            columns.add(index)
            notes.append(f"column {index + 1} is hidden, so it was not read")
    return replace(table, lines=only_columns(lines, set(range(width)) - columns)), notes


def _first_words(line: Line) -> str:
    return next((cell for cell in line.cells if cell and not is_value(cell)), "only numbers")[:40]
