"""Any table file as rows of text. The contents decide the format, never the file's name."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from faultbook.derive import limits
from faultbook.derive.errors import InputError
from faultbook.derive.inputs.containers import OLE_MARK, ZIP_MARK, check_rows
from faultbook.derive.inputs.delimited import split_text
from faultbook.derive.inputs.text import check_size, decode_text
from faultbook.derive.inputs.unit_names import is_unit

_MARKUP = re.compile(r"\s*(<(\?xml|!doctype|html|table)|\[\s*[\[{]|\{\s*\")", re.IGNORECASE)
_SPLIT_FRACTION = re.compile(r",0,\d+,")
_MARKDOWN_RULES = re.compile(r"^(```\w*|\|[-:| ]*---[-:| ]*)$", re.MULTILINE)
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\xad"))


class Line(NamedTuple):
    """A row that holds something: its number as a spreadsheet shows it, and its trimmed cells."""

    number: int
    cells: list[str]

    def cell(self, index: int | None) -> str:
        return self.cells[index] if index is not None and index < len(self.cells) else ""


@dataclass(frozen=True)
class Table:
    """A text file, with its `separator`, or a sheet of a workbook, with its `sheet` name if there are several."""

    lines: list[Line]
    separator: str = ""
    sheet: str = ""

    def place(self, line: Line) -> str:
        return f"sheet {self.sheet}, row {line.number}" if self.sheet else f"row {line.number}"

    def overflowing(self, header: Line, rows: list[Line]) -> set[int]:
        """The numbers of the rows with more cells than the header, as when a decimal comma has split a number."""
        width = len(header.cells)
        # A split number may push out only an empty cell. That is harmless where every row ends with a spare comma.
        usual = min((len(line.cells) for line in rows), default=0)
        return {
            line.number
            for line in rows
            if len(line.cells) > width
            and (
                any(line.cells[width:])
                or (self.separator == "," and (len(line.cells) > usual or _SPLIT_FRACTION.search(",".join(line.cells))))
            )
        }

    def overflow_error(self, header: Line, line: Line, file: str) -> InputError:
        cause = f"the row has {len(line.cells)} cells and the header has {len(header.cells)}"
        remedy = "Delete the extra cells, or give them a header."
        if self.separator == ",":
            cause += ", so a decimal comma has probably split a number"
            remedy = "Write decimals with a point, put them in quotes, or separate the cells with semicolons."
        return InputError(cause, file=file, place=self.place(line), remedy=remedy)


def is_units_row(line: Line) -> bool:
    """Whether the row holds only units, for the columns whose headings are above it."""
    cells = [cell for cell in line.cells if cell.strip("-–—")]
    return bool(cells) and all(map(is_unit, cells))


def read_tables(data: bytes, file: str) -> list[Table]:
    """The table of a CSV, TSV or text file, or each visible sheet of an xlsx, xls or ods workbook. At least one."""
    check_size(len(data), file)
    if data.startswith((ZIP_MARK, OLE_MARK)):
        from faultbook.derive.inputs.workbooks import read_sheets

        sheets = {name: lines for name, rows in read_sheets(data, file) if (lines := _lines(rows, file))}
        tables = [Table(lines, sheet=name if len(sheets) > 1 else "") for name, lines in sheets.items()]
    else:
        tables = [table] if (table := _text_table(decode_text(data, file), file)).lines else []
    if not tables:
        raise InputError("the file holds nothing but empty rows", file=file, remedy="Save it again with its contents.")
    return tables


def _text_table(text: str, file: str) -> Table:
    if _MARKUP.match(text):
        raise InputError("this is HTML, XML or JSON, not a table", file=file, remedy="Save it as CSV or xlsx.")
    if any(chr(code) in text for code in _INVISIBLE):
        text = text.translate(_INVISIBLE)
    if "```" in text or "---" in text:
        text = _MARKDOWN_RULES.sub("", text)
    text = text.rstrip("\n")
    # Quoted cells may hold line ends, so lines only bound the rows from above.
    check_rows(text.count("\n") // (100 if '"' in text else 1), file)
    separator, rows = split_text(text)
    if '="' in text:  # Exporters write ="007" to keep a spreadsheet from changing the cell.
        rows = ([re.sub(r'^="(.*)"$', r"\1", cell) for cell in cells] for cells in rows)
    return Table(_lines(rows, file), separator)


def _lines(rows: Iterable[list[str]], file: str) -> list[Line]:
    lines = []
    for number, row in enumerate(rows, start=1):
        if number > limits.ROWS:
            check_rows(number, file)
        if any(cells := list(map(str.strip, row))):
            lines.append(Line(number, cells))
    return lines
