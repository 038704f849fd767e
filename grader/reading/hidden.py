"""What a workbook keeps out of sight does not count, and is named."""

from dataclasses import replace

from ...derive.inputs.tables import Line, Table, is_units_row, only_columns
from ...derive.messages import Message, listed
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
    notes: list[str] = []
    if len(unread) == 1:
        notes.append(
            Message(
                "row {number} is hidden, so it was not read ({words})",
                number=unread[0].number,
                words=_first_words(unread[0]),
            )
        )
    elif unread:
        rows = listed(Message("{number} ({words})", number=line.number, words=_first_words(line)) for line in unread)
        notes.append(Message("these hidden rows were not read: {rows}", rows=rows))
    if filtered := [str(line.number) for line in lines if line.number in hidden.filtered_rows]:
        notes.append(
            Message(
                "these hidden rows were read, since only a filter keeps them out of view: {rows}", rows=listed(filtered)
            )
        )
    header = first_header(table, names) or Line(0, [])
    body = [line for line in lines if line is not header]
    columns, width = set(), max(len(line.cells) for line in table.lines)
    for index in range(width) if not is_moodle_header(header) else ():
        is_candidate = index in hidden.columns and role(header.cell(index)) in ("", "value")
        if is_candidate and any(is_value(line.cell(index)) for line in body):
            columns.add(index)
            notes.append(Message("column {number} is hidden, so it was not read", number=index + 1))
    return replace(table, lines=only_columns(lines, set(range(width)) - columns)), notes


def _first_words(line: Line) -> str:
    return next((cell[:40] for cell in line.cells if cell and not is_value(cell)), Message("only numbers"))
