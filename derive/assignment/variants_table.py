"""The table of an assignment's variants: a row for each variant and a column for each key."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from ..errors import InputError, UnreadableError
from ..inputs.digit_groups import group_sign, ungrouped
from ..inputs.patterns import regex
from ..inputs.quantities import parse_unit, split_heading
from ..inputs.tables import Line, Table, is_summary_row, is_units_row, read_tables
from ..messages import Message

VARIANT_WORD = r"(?:variant|var\.?|вар[іиi][аa]нт[ау]?|вар\.?|в-н?т)"
_NUMBER_WORD = r"(?:№|#|no\.?|nr\.?|number|номер|n(?![^\W\d]))"
VARIANT_HEADING = regex(rf"(?:{_NUMBER_WORD}\s*(?:на )?)?{VARIANT_WORD}(?:[\s_]*{_NUMBER_WORD})?\s*:?", re.I)
_NUMBERED = regex(
    rf"(?:{VARIANT_HEADING.pattern}|{_NUMBER_WORD})?[\s'-]*0*(\d+?)(?:[.,]0*)?(?:\s*{VARIANT_WORD})?", re.I
)
_SCIENTIFIC = regex(r"\d(?:[.,]\d+)?E\+0\d", re.I)
_REMARKS = regex(
    r"remarks?|comments?|notes?|приміт(?:ка|ки)|коментар|примечани[ея]|комментарий|(?:за)?бележк[аи]", re.I
)


class Column(NamedTuple):
    """The header `G.S [MVA]` has the key "G.S" and the unit "MVA"."""

    key: str
    unit: str


class Row(NamedTuple):
    """The row's number in the file, and the text of its cells by key. Empty cells are left out."""

    number: int
    cells: dict[str, str]


@dataclass(frozen=True)
class VariantsTable:
    columns: list[Column]
    rows: dict[str, Row]


def variant_label(text: str) -> str:
    """One spelling for a variant: `07`, `7.0`, `№ 7` and `Варіант 7` are all "7"."""
    if text.isascii() and text.isdigit():
        return text.lstrip("0") or "0"
    text = " ".join(text.split())
    if _SCIENTIFIC.fullmatch(text):
        text = f"{float(text.replace(',', '.')):.15g}"
    numbered = _NUMBERED.fullmatch(text) if len(text) < 50 else None
    return str(int(numbered[1])) if numbered else text


def read_variants(data: bytes, file: str) -> VariantsTable:
    """The first table in the file that has a `variant` column."""
    for table in read_tables(data, file):
        for position, line in enumerate(table.lines):
            if _is_header(line, table.lines[position + 1 : position + 4]):
                return _Reader(table, line, file).read(table.lines[position + 1 :])
    raise InputError(
        Message("no column is headed `variant`"),
        file=file,
        remedy=Message("Start the table with a header such as: variant,G.S [MVA]."),
    )


def _is_header(line: Line, below: list[Line]) -> bool:
    if not any(VARIANT_HEADING.fullmatch(cell) for cell in line.cells):
        return False
    is_title = sum(map(bool, line.cells)) == 1 and any(sum(map(bool, other.cells)) > 1 for other in below)
    return not is_title


class _Reader:
    def __init__(self, table: Table, header: Line, file: str) -> None:
        self.table = table
        self.header = header
        self.file = file
        self.label_index = next(index for index, cell in enumerate(header.cells) if VARIANT_HEADING.fullmatch(cell))
        self.columns: dict[int, Column] = {}

    def read(self, lines: list[Line]) -> VariantsTable:
        units = lines.pop(0) if lines and is_units_row(lines[0]) else Line(0, [])
        for index, heading in enumerate(self.header.cells):
            if heading and index != self.label_index and not _REMARKS.fullmatch(heading):
                self.columns[index] = self._column(heading, units.cell(index))
        lines = [line for line in lines if not self._is_note(line)]
        if not lines:
            raise self._error(
                self.header, Message("there are no variants under the header"), Message("Add a row for each variant.")
            )
        rows: dict[str, Row] = {}
        overflowing = self.table.overflowing(self.header, lines)
        sign = group_sign(line.cell(index) for line in lines for index in self.columns)
        for line in lines:
            if line.number in overflowing:
                raise self.table.overflow_error(self.header, line, self.file)
            self._check_shape(line)
            label = variant_label(line.cell(self.label_index))
            if not label:
                raise self._error(line, Message("the row has no variant"), Message("Give it a number, or delete it."))
            if label in rows:
                cause = Message("variant {label} is already in row {row}", label=label, row=rows[label].number)
                raise self._error(line, cause, Message("Renumber or delete one of the two."))
            cells = {
                # A ratio is never in thousands.
                column.key: ungrouped(text, sign) if column.unit not in ("", "pu", "%") else text
                for index, column in self.columns.items()
                if (text := line.cell(index))
            }
            rows[label] = Row(line.number, cells)
        return VariantsTable(list(self.columns.values()), rows)

    def _column(self, heading: str, unit_below: str) -> Column:
        key, unit = split_heading(" ".join(heading.split()))
        unit = unit or unit_below
        if VARIANT_HEADING.fullmatch(key) or any(key == column.key for column in self.columns.values()):
            raise self._error(
                self.header, Message("there are two columns for {key}", key=key), Message("Delete one of them.")
            )
        try:
            return Column(key, parse_unit(unit))
        except UnreadableError:
            cause = Message("the column {key} has the unknown unit {unit!r}", key=key, unit=unit)
            raise self._error(self.header, cause, Message("Use a unit such as MVA, kV, km, ohm/km or %.")) from None

    def _is_note(self, line: Line) -> bool:
        """A comment, a remark of several words on a row of its own, or the header again on a new page."""
        first, *others = filter(None, line.cells)
        is_remark = not others and len(self.columns) > 1 and " " in variant_label(first)
        return (
            is_remark
            or is_summary_row(line)
            or bool(re.match(r"#(?!\d)", line.cells[0]))
            or line.cells == self.header.cells
        )

    def _check_shape(self, line: Line) -> None:
        count, expected = len(line.cells), len(self.header.cells)
        if count <= max(self.columns, default=0):
            cause = Message("the row has {count} cells and the header has {expected}", count=count, expected=expected)
            raise self._error(line, cause, Message("Give each column a cell, even an empty one."))
        for index, text in enumerate(line.cells):
            if text and not self.header.cell(index):
                raise self._error(
                    line,
                    Message("{text!r} is in a column with no header", text=text),
                    Message("Name the column, or delete it."),
                )

    def _error(self, line: Line, cause: str, remedy: str) -> InputError:
        return InputError(cause, file=self.file, place=self.table.place(line), remedy=remedy)
