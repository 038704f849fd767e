"""A workbook of long tables. openpyxl writes its styles and headers; it is too slow for the rows."""

import io
import zipfile
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from html import escape
from typing import Any, NamedTuple

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import NamedStyle
from openpyxl.utils import get_column_letter

from .words import printable

# A value with the name of its style, or None for a plain cell.
Entry = tuple[str | float | None, str | None]
# The number of each style, by its name and whether its text has the prefix that keeps it text when it is edited.
StyleNumbers = Mapping[tuple[str | None, bool], int]
_FORMULA_STARTS = ("=", "+", "-", "@", "#")
_LONGEST_TEXT = 32_767  # that Excel holds in a cell
_END_OF_ROWS = b"</sheetData>"


class Sheet(NamedTuple):
    """`columns` are the headings with their widths. They take the style "header"."""

    title: str
    columns: Sequence[tuple[str, int]]
    rows: Iterable[Sequence[Entry]]


def long_workbook(sheets: Sequence[Sheet], styles: Iterable[NamedStyle]) -> bytes:
    book = Workbook(write_only=True)
    for style in styles:
        book.add_named_style(style)
    rows = {}
    for number, (title, columns, entries) in enumerate(sheets, 1):
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "B2"
        sheet.row_dimensions[1].height = 32
        letters = [get_column_letter(at) for at in range(1, len(columns) + 1)]
        for letter, (_, width) in zip(letters, columns, strict=True):
            sheet.column_dimensions[letter].width = width
        headings = ("\n".join(map(printable, name.splitlines())) for name, _ in columns)
        sheet.append([_styled(sheet, text, "header", text.startswith(_FORMULA_STARTS)) for text in headings])
        numbers = {
            (name, is_quoted): _styled(sheet, "", name, is_quoted).style_id
            for name in (None, *book.style_names)
            for is_quoted in (False, True)
        }
        lines = [_row(at, letters, row, numbers) for at, row in enumerate(entries, 2)]
        sheet.auto_filter.ref = f"A1:{letters[-1]}{len(lines) + 1}"
        rows[f"xl/worksheets/sheet{number}.xml"] = "".join(lines).encode()
    book.save(skeleton := io.BytesIO())
    return _with_rows(skeleton, rows)


def _styled(sheet: Any, text: str, style: str | None, is_quoted: bool) -> Any:
    cell = WriteOnlyCell(sheet, text)
    if style:
        cell.style = style
    cell.data_type, cell.quotePrefix = "s", is_quoted
    return cell


def _row(number: int, letters: Sequence[str], entries: Sequence[Entry], styles: StyleNumbers) -> str:
    cells = []
    for letter, (value, style) in zip(letters, entries, strict=True):
        if isinstance(value, str):
            text, is_quoted = _inline_text(value)
            cells.append(f'<c r="{letter}{number}" s="{styles[style, is_quoted]}" {text}</c>' if text else "")
        elif value is not None:
            cells.append(f'<c r="{letter}{number}" s="{styles[style, False]}"><v>{value:.16g}</v></c>')
    return f'<row r="{number}">{"".join(cells)}</row>'


@lru_cache(maxsize=4096)
def _inline_text(text: str) -> tuple[str, bool]:
    """The end of a cell's tag with its contents, and whether a spreadsheet could take those for a formula."""
    text = printable(text)[:_LONGEST_TEXT]
    return text and f't="inlineStr"><is><t>{escape(text)}</t></is>', text.startswith(_FORMULA_STARTS)


def _with_rows(skeleton: io.BytesIO, rows: Mapping[str, bytes]) -> bytes:
    file = io.BytesIO()
    with zipfile.ZipFile(skeleton) as parts, zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=2) as whole:
        for name in parts.namelist():
            whole.writestr(name, parts.read(name).replace(_END_OF_ROWS, rows.get(name, b"") + _END_OF_ROWS))
    return file.getvalue()
