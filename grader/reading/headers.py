"""Where the tables of a sheet start."""

from ...derive.inputs.tables import Line, Table
from .long_rows import is_long_header
from .moodle import is_moodle_header
from .names import BASE_POWER, QuantityNames
from .wide_header import is_wide_header

HEADER_ROWS = 200


def first_header(table: Table, names: QuantityNames) -> Line | None:
    return next((line for line in table.lines[:HEADER_ROWS] if is_header(line, names)), None)


def is_header(line: Line, names: QuantityNames) -> bool:
    if len(line.cells) < 2:
        return False
    return is_moodle_header(line) or is_wide_header(line, names) or is_long_header(line)


def is_step(cell: str, names: QuantityNames) -> bool:
    return names.asked(cell).step not in ("", BASE_POWER.id)
