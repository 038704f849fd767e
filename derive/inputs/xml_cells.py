"""What calamine doesn't tell about xlsx and ods cells, and the size of a sheet before it is loaded.

It gives a cell that shows 11% as 0.11, which a column headed `[%]` would misread, and a cell that shows an error as
an empty one, which would pass for no answer.
"""

import re
import zipfile
from xml.etree import ElementTree
from xml.parsers import expat

from ..errors import LimitError
from .containers import check_extent, check_rows, unpack
from .patterns import regex

# By row and column, from zero: PERCENT, or the error that the cell shows.
Marks = dict[tuple[int, int], str]
PERCENT = "%"
ERROR = "#VALUE!"
BUILT_IN_PERCENT_FORMATS = frozenset({9, 10})

# ods stores equal cells once, so a tiny file may stand for millions.
_MOST_REPEATS = 1_000_000

_FILLED_IN_LOW_ROW = regex(rb" r=.[A-Z]+(\d{3,})[^>/]*+>")
_FILLED_IN_FAR_COLUMN = regex(rb" r=.([A-Z]{2,})\d[^>/]*+>")
_FILLED_CELL = regex(rb"<(?:\w+:)?c ([^>/]*)>(.*?)</(?:\w+:)?c>", re.DOTALL)
_FORMULA = regex(rb"<(?:\w+:)?f[ >]")
_VALUE = regex(rb"<(?:\w+:)?v>([^<]+)")
_ATTRIBUTE = regex(rb'(\w+)="([^"]*)"')


def is_percent_format(code: str) -> bool:
    """A percent sign in quotes or after a backslash is only a label, and doesn't scale the number."""
    return "%" in re.sub(r'"[^"]*"|[\\_*].|\[[^\]]*\]', "", code)


def xlsx_marks(archive: zipfile.ZipFile, file: str) -> list[Marks]:
    """The marks of each sheet, in the workbook's order."""

    def part(name: str) -> ElementTree.Element:
        return ElementTree.fromstring(unpack(archive, name, file))

    percent_styles = _percent_styles(part("xl/styles.xml")) if "xl/styles.xml" in archive.namelist() else set()
    targets = {link.get("Id"): link.get("Target", "") for link in part("xl/_rels/workbook.xml.rels")}
    sheets = []
    for sheet in part("xl/workbook.xml").iterfind("{*}sheets/{*}sheet"):
        target = targets[next(value for key, value in sheet.items() if key.endswith("}id"))]
        xml = unpack(archive, "xl/" + target.removeprefix("/").removeprefix("xl/"), file)
        check_rows(xml.count(b"</row>") or xml.count(b":row>"), file)
        height = max(map(int, set(_FILLED_IN_LOW_ROW.findall(xml))), default=100)
        check_rows(height, file)
        width = max(map(_column_index, set(_FILLED_IN_FAR_COLUMN.findall(xml))), default=25) + 1
        check_extent(height, width, file)
        needs_a_look = percent_styles or b't="e"' in xml or _FORMULA.search(xml)
        sheets.append(_sheet_marks(xml, percent_styles) if needs_a_look else {})
    return sheets


def _percent_styles(styles: ElementTree.Element) -> set[bytes]:
    formats = set(BUILT_IN_PERCENT_FORMATS)
    for custom in styles.iterfind("{*}numFmts/{*}numFmt"):
        if is_percent_format(custom.get("formatCode", "")):
            formats.add(int(custom.get("numFmtId", "0")))
    cell_styles = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
    return {b"%d" % index for index, style in cell_styles if int(style.get("numFmtId", "0")) in formats}


def _sheet_marks(xml: bytes, percent_styles: set[bytes]) -> Marks:
    marks = {}
    for cell in _FILLED_CELL.finditer(xml):
        attributes = dict(_ATTRIBUTE.findall(cell[1]))
        value = _VALUE.search(cell[2])
        if attributes.get(b"t") == b"e":
            mark = value[1].decode() if value else ERROR
        elif not value and attributes.get(b"t") != b"str" and _FORMULA.search(cell[2]):
            mark = ERROR  # A formula that no spreadsheet has calculated yet.
        elif attributes.get(b"s") in percent_styles:
            mark = PERCENT
        else:
            continue
        if address := re.fullmatch(rb"([A-Z]+)(\d+)", attributes.get(b"r", b"")):
            marks[int(address[2]) - 1, _column_index(address[1])] = mark
    return marks


def _column_index(letters: bytes) -> int:
    number = 0
    for letter in letters:
        number = 26 * number + letter - ord("A") + 1
    return number - 1


def ods_marks(archive: zipfile.ZipFile, file: str) -> list[Marks]:
    """The marks of each sheet, and no sheets for a document of another kind."""
    xml = unpack(archive, "content.xml", file)
    if b"<office:spreadsheet" not in xml:
        return []
    for sheet in xml.split(b"<table:table "):
        check_rows(sheet.count(b"<table:table-row"), file)
    scanner = _OdsScanner(file)
    parser = expat.ParserCreate()
    parser.StartElementHandler = scanner.start
    parser.Parse(xml, True)
    return scanner.sheets


class _OdsScanner:
    """Follows the position in a sheet, where one element may stand for many equal rows or cells."""

    def __init__(self, file: str) -> None:
        self.file = file
        self.sheets: list[Marks] = []
        self.rows = self.columns = range(0)
        self.width = self.repeats = 0

    def start(self, name: str, attributes: dict[str, str]) -> None:
        if name == "table:table":
            self.sheets.append({})
            self.rows, self.width = range(0), 0
        elif name == "table:table-row":
            self.rows = _following(self.rows, attributes.get("table:number-rows-repeated", "1"))
            self.columns = range(0)
        elif name in ("table:table-cell", "table:covered-table-cell"):
            self.columns = _following(self.columns, attributes.get("table:number-columns-repeated", "1"))
            if kind := attributes.get("calcext:value-type") or attributes.get("office:value-type"):
                self.width = max(self.width, self.columns.stop)
                check_extent(self.rows.stop, self.width, self.file)
                self._count_repeats()
                if mark := {"percentage": PERCENT, "error": ERROR}.get(kind):
                    self.sheets[-1].update({(row, column): mark for row in self.rows for column in self.columns})

    def _count_repeats(self) -> None:
        self.repeats += len(self.rows) * len(self.columns) - 1
        if self.repeats > _MOST_REPEATS:
            cause = f"more than the limit of {_MOST_REPEATS:,} cells repeat their neighbours"
            raise LimitError(cause, file=self.file, remedy="Delete the cells that were filled in past the table.")


def _following(previous: range, count: str) -> range:
    return range(previous.stop, previous.stop + int(count))
