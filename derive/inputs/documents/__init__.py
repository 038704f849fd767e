"""A Word file, a PDF or a web page as the paragraphs and tables that its reader sees."""

import re

from ...errors import FaultbookError, InputError
from ...messages import Message
from ..containers import OLE_MARK, ZIP_MARKS, damaged, open_zip
from ..patterns import regex
from .document import Document

__all__ = ["Document", "read_document"]

_WEB_PAGE = regex(
    rb"(?:\xef\xbb\xbf)?\s*<(?:!doctype html|(?:html|head|body|meta|table|p|div|span|h\d|[ou]l)[\s>])", re.I
)
_OLD_WORD_STREAM = "WordDocument".encode("utf-16-le")
_WORKBOOK_STREAM = "Workbook".encode("utf-16-le")
# An OpenDocument file starts with its type, unpacked.
_WRITER_MARK = b"application/vnd.oasis.opendocument.text"


def read_document(data: bytes, file: str) -> Document | None:
    """None for a file of another kind, such as a table. The contents decide, never the file's name."""
    try:
        return _document(data, file)
    except FaultbookError:
        raise
    except Exception:  # Each parser has errors of its own for a file that is not as its format says.
        raise damaged(file) from None


def _document(data: bytes, file: str) -> Document | None:
    if data.startswith(b"%PDF-"):
        from .pdf import read_pdf

        return read_pdf(data, file)
    if _WEB_PAGE.match(data):
        from .web_page import read_web_page

        return read_web_page(data, file)
    is_old_word = data.startswith(OLE_MARK) and _OLD_WORD_STREAM in data and _WORKBOOK_STREAM not in data
    if is_old_word or data.startswith(b"{\\rtf") or _WRITER_MARK in data[:100]:
        cause = Message("this is a .doc, .rtf or .odt document, which is not read")
        raise InputError(cause, file=file, remedy=Message("Open it in Word or LibreOffice, and save it as .docx."))
    if data.startswith(ZIP_MARKS) and b"word/" in data:
        from .docx import read_docx

        return read_docx(open_zip(data, file), file)
    return None
