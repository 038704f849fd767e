"""The sheets of an xlsx, xls or ods workbook, with each cell as the text that a person would have typed."""

from ..errors import FaultbookError, InputError
from ..messages import Message
from . import ods, xlsx
from .containers import OLE_MARK, damaged, is_document, open_zip
from .sheets import Sheet


def read_sheets(data: bytes, file: str) -> list[Sheet]:
    """Every sheet, in the workbook's order. A hidden one comes without its cells."""
    try:
        sheets = _sheets(data, file)
    except FaultbookError:
        raise
    except Exception:  # Each reader has errors of its own for a file that is not as its format says.
        raise damaged(file) from None
    if not sheets:
        cause = Message("this document is not a workbook, or is locked with a password")
        raise InputError(cause, file=file, remedy=Message("Save the table as xlsx or CSV, without a password."))
    for sheet in sheets:
        sheet.repeat_merged_cells()
    return sheets


def _sheets(data: bytes, file: str) -> list[Sheet]:
    if data.startswith(OLE_MARK):
        from .xls import read_xls

        return read_xls(data, file)
    archive = open_zip(data, file)
    if not is_document(archive):
        raise InputError(Message("this is a zip archive, not a table"), file=file, remedy=Message("Unpack it first."))
    if xlsx.WORKBOOK in archive.namelist():
        return xlsx.read_xlsx(archive, file)
    return ods.read_ods(archive, file) if ods.CONTENT in archive.namelist() else []
