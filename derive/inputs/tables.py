"""Any table file as rows of text. The contents decide the format, never the file's name."""

import re
from collections.abc import Container, Iterable, Mapping, Sequence, Set
from dataclasses import dataclass, field, replace
from itertools import zip_longest
from typing import TYPE_CHECKING, Literal, NamedTuple

from .. import limits
from ..errors import InputError
from ..messages import Message, joined, listed
from .containers import OLE_MARK, ZIP_MARKS, check_extent, check_rows
from .delimited import split_text
from .patterns import regex
from .text import check_size, decode_text
from .unit_names import is_unit

if TYPE_CHECKING:
    from .sheets import Sheet

_MARKUP = regex(r"\s*(<(\?xml|!doctype|html|table)|\[\s*[\[{]|\{\s*\")", re.IGNORECASE)
_SPLIT_FRACTION = regex(r",0,\d+,")
_MARKDOWN_RULE = regex(r"^\|(?=.*---)[-:| ]*$", re.MULTILINE)
_NOT_A_STUDENT = regex(
    r"(?:(?:grand |overall |group |class )?(?:total|sum|average|mean)s?|max(?:imum|\.)?(?: points)?|points possible|"
    r"разом|[ву]сього|сума|середнє|середній бал|максимум|итого?|всего|сумма|среднее|средний балл|общо|средно):?",
    re.IGNORECASE,
)
_LONG_TEXT = 1_000_000
_FILLED = regex(r"[^-–—\s]")
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\xad"))


class Line(NamedTuple):
    """A row that holds something: its number as a spreadsheet shows it, and its trimmed cells."""

    number: int
    cells: list[str]

    def cell(self, index: int | None) -> str:
        return self.cells[index] if index is not None and index < len(self.cells) else ""

    @property
    def filled(self) -> list[str]:
        return list(filter(None, self.cells))

    @property
    def has_number(self) -> bool:
        """Whether a cell starts with a digit, which quickly tells nearly every row from a header."""
        for cell in self.cells:  # noqa: SIM110 - `any` takes three times as long
            if cell[:1].isdigit():
                return True
        return False


class Hidden(NamedTuple):
    """What a workbook holds out of sight: rows by number, columns by index, and sheets by name."""

    rows: Set[int] = frozenset()
    filtered_rows: Set[int] = frozenset()
    columns: Set[int] = frozenset()
    sheets: Sequence[str] = ()


@dataclass(frozen=True)
class Table:
    """A text file, with its `separator`, or a sheet of a workbook, with its `sheet` name if there are several.

    `lines` holds the `hidden` rows and columns too. A cell that is merged down is in each of its rows. One that is
    merged across is in its first column only, and `spans` has its columns by the row's number.
    """

    lines: list[Line]
    separator: str = ""
    sheet: str = ""
    line_name: Literal["row", "column"] = "row"
    spans: Mapping[int, Sequence[range]] = field(default_factory=dict)
    hidden: Hidden = field(default_factory=Hidden)

    def place(self, line: Line) -> str:
        if self.line_name == "column":
            place = Message("column {number}", number=str(line.number))
        else:
            place = Message("row {number}", number=str(line.number))
        return joined(", ", [self.sheet_place, place]) if self.sheet else place

    @property
    def sheet_place(self) -> str:
        return Message("sheet {name}", name=self.sheet) if self.sheet else ""

    def rows_under(self, header: Line) -> list[Line]:
        """The rows below the header, without its repeats on later pages."""
        return [line for line in self.lines if line.number > header.number and line.cells != header.cells]

    def spread(self, line: Line) -> Line:
        """The row with each merged cell's text in all of its columns."""
        cells = list(line.cells)
        for span in self.spans.get(line.number, ()):
            covered = slice(span.start + 1, span.stop)
            cells[covered] = [cell or line.cell(span.start) for cell in cells[covered]]
        return Line(line.number, cells)

    def transposed(self) -> "Table":
        columns = enumerate(zip_longest(*(self.spread(line).cells for line in self.lines), fillvalue=""), start=1)
        return Table([Line(number, list(cells)) for number, cells in columns if any(cells)], "", self.sheet, "column")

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
        cause = Message(
            "the row has {cells} cells and the header has {headings}", cells=len(line.cells), headings=len(header.cells)
        )
        remedy = Message("Delete the extra cells, or give them a header.")
        if self.separator == ",":
            cause = Message("{cause}, so a decimal comma has probably split a number", cause=cause)
            remedy = Message("Write decimals with a point, put them in quotes, or separate the cells with semicolons.")
        return InputError(cause, file=file, place=self.place(line), remedy=remedy)


def only_columns(lines: Iterable[Line], columns: Container[int]) -> list[Line]:
    """The lines with the other columns emptied, so that each cell keeps its place."""
    emptied = (Line(line.number, [cell * (at in columns) for at, cell in enumerate(line.cells)]) for line in lines)
    return [line for line in emptied if any(line.cells)]


def is_units_row(line: Line) -> bool:
    """Whether the row holds only units, for the columns whose headings are above it."""
    cells = [cell for cell in line.cells if cell.strip("-–—")]
    return bool(cells) and all(map(is_unit, cells))


def is_summary_row(line: Line) -> bool:
    """Whether the row starts with a word such as Total or Average."""
    return bool(_NOT_A_STUDENT.fullmatch(next(filter(None, line.cells), "")))


def read_tables(data: bytes, file: str) -> list[Table]:
    """The table of a CSV, TSV or text file, or each visible sheet of an xlsx, xls or ods workbook. At least one."""
    check_size(len(data), file)
    if data.startswith((*ZIP_MARKS, OLE_MARK)):
        from .workbooks import read_sheets

        sheets = read_sheets(data, file)
        hidden = [sheet.name for sheet in sheets if sheet.is_hidden]
        tables = [table for sheet in sheets if (table := _sheet_table(sheet, hidden)).lines]
        if len(tables) == 1:
            tables = [replace(tables[0], sheet="")]
        elif hidden and not tables:
            cause = Message("the sheets that are shown are empty, and {hidden} is hidden", hidden=listed(hidden))
            raise InputError(cause, file=file, remedy=Message("Unhide the sheet that has the table."))
    else:
        tables = [table] if (table := _text_table(decode_text(data, file), file)).lines else []
    if not tables:
        raise InputError(
            Message("the file holds nothing but empty rows"),
            file=file,
            remedy=Message("Save it again with its contents."),
        )
    return [_out_of_one_column(table, file) for table in tables]


def _sheet_table(sheet: "Sheet", hidden_sheets: Sequence[str]) -> Table:
    lines = []
    for row, cells in sorted(sheet.rows.items()):
        if _FILLED.search(text := "".join(cells)):
            cells = cells if text.isprintable() else [cell.translate(_INVISIBLE) for cell in cells]
            lines.append(Line(row + 1, [*map(str.strip, cells), *[""] * (sheet.width - len(cells))]))
    spans: dict[int, list[range]] = {}
    for rows, columns in sheet.merged:
        for row in rows if len(columns) > 1 else ():
            spans.setdefault(row + 1, []).append(columns)
    by_hand, by_filter = ({row + 1 for row in rows} for rows in (sheet.hidden_rows, sheet.filtered_rows))
    hidden = Hidden(by_hand, by_filter, sheet.hidden_columns, hidden_sheets)
    return Table(lines, sheet=sheet.name, spans=spans, hidden=hidden)


def _out_of_one_column(table: Table, file: str) -> Table:
    """A spreadsheet that expects another separator puts each row of a CSV file in one cell, and saves it so."""
    if any(any(line.cells[1:]) for line in table.lines):
        return table
    texts = [line.cells[0] for line in table.lines]
    if len(texts) < 2 or any("\n" in text for text in texts) or not any(sign in texts[0] for sign in ",;\t"):
        return table
    separator, rows = split_text("\n".join(texts))
    if separator not in (",", ";", "\t"):
        return table
    lines = [Line(table.lines[line.number - 1].number, line.cells) for line in _lines(rows, file)]
    return replace(table, lines=lines, separator=separator, spans={}) if lines else table


def _text_table(text: str, file: str) -> Table:
    if _MARKUP.match(text):
        raise InputError(
            Message("this is HTML, XML or JSON, not a table"), file=file, remedy=Message("Save it as CSV or xlsx.")
        )
    if any(chr(code) in text for code in _INVISIBLE):
        text = text.translate(_INVISIBLE)
    if "---" in text:
        text = _MARKDOWN_RULE.sub("", text)
    text = text.rstrip("\n")
    if text.count("\n") > limits.ROWS:  # A line end between quotes starts no row.
        check_rows("".join(text.split('"')[::2]).count("\n"), file)
    separator, rows = split_text(text)
    if len(text) > _LONG_TEXT and len(separator) == 1 and '"' not in text:  # Counting is quicker than splitting.
        filled = [line for line in text.split("\n") if line.strip(separator)]
        widths = (line.rstrip(separator).count(separator) + 1 for line in filled)
        check_extent(len(filled), max(widths, default=0), file)
    if '="' in text:  # Exporters write ="007" to keep a spreadsheet from changing the cell.
        rows = ([re.sub(r'^="(.*)"$', r"\1", cell) for cell in cells] for cells in rows)
    return Table(_lines(rows, file), separator)


def _lines(rows: Iterable[list[str]], file: str) -> list[Line]:
    lines, width = [], 0
    for number, row in enumerate(rows, start=1):
        if _FILLED.search("".join(row)):
            if len(row) > width and row[-1]:
                width = len(row)
            check_extent(number, max(width, len(row)), file)
            lines.append(Line(number, list(map(str.strip, row))))
    return lines
