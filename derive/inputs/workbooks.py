"""The sheets of an xlsx, xls or ods workbook, with each cell as the text that a person would have typed."""

import datetime
import io
import unicodedata
from collections.abc import Iterator
from typing import cast

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from ..errors import FaultbookError, InputError
from .containers import OLE_MARK, damaged, is_document, open_zip
from .xls_cells import xls_marks
from .xml_cells import PERCENT, Marks, ods_marks, xlsx_marks


def read_sheets(data: bytes, file: str) -> list[tuple[str, Iterator[list[str]]]]:
    """The name and the rows of each visible sheet, from its first row and column on."""
    try:
        marks = _marks(data, file)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = []
        for index, sheet in enumerate(workbook.sheets_metadata):
            if sheet.typ == SheetTypeEnum.WorkSheet and sheet.visible == SheetVisibleEnum.Visible:
                values = workbook.get_sheet_by_index(index).to_python(skip_empty_area=False)
                rows = cast("list[list[object]]", values)
                _apply(marks[index] if index < len(marks) else {}, rows)
                sheets.append((sheet.name, map(_texts, rows)))
    except (FaultbookError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # A panic in calamine's Rust code is not an Exception.
        raise damaged(file) from None
    return list(sheets)


def _marks(data: bytes, file: str) -> list[Marks]:
    """What calamine leaves out. This runs first, as it also refuses sheets that would not fit in memory."""
    marks = None
    if data.startswith(OLE_MARK):
        marks = xls_marks(data, file)
    else:
        archive = open_zip(data, file)
        if not is_document(archive):
            raise InputError("this is a zip archive, not a table", file=file, remedy="Unpack it first.")
        names = archive.namelist()
        if "xl/workbook.xml" in names:
            marks = xlsx_marks(archive, file)
        elif "content.xml" in names:
            marks = ods_marks(archive, file)
    if not marks:
        cause = "this document is not a workbook, or is locked with a password"
        raise InputError(cause, file=file, remedy="Save the table as xlsx or CSV, without a password.")
    return marks


def _apply(marks: Marks, rows: list[list[object]]) -> None:
    width = max(
        [*map(len, rows[:1]), *(column + 1 for (_, column), mark in marks.items() if mark != PERCENT)], default=0
    )
    height = max((row + 1 for (row, _), mark in marks.items() if mark != PERCENT), default=0)
    rows.extend([] for _ in range(height - len(rows)))
    for cells in rows:
        cells.extend([""] * (width - len(cells)))
    for (row, column), mark in marks.items():
        if mark != PERCENT:
            rows[row][column] = mark
        elif row < len(rows) and column < width and isinstance(value := rows[row][column], int | float):
            rows[row][column] = f"{value * 100:.15g}%"


def _texts(row: list[object]) -> list[str]:
    return list(map(_text, row)) if row.count("") < len(row) else []


def _text(value: object) -> str:
    if isinstance(value, str):
        return unicodedata.normalize("NFC", value)
    if isinstance(value, float):
        return f"{value:.15g}"  # All the digits that a spreadsheet shows, without the binary noise.
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ", "seconds")
    if isinstance(value, datetime.timedelta):  # 28.9 typed as 28:9
        return "{}:{:02}".format(*divmod(int(value.total_seconds()) // 60, 60))
    return str(value)
