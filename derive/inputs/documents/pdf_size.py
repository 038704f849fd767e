"""The limits of a PDF, checked before pdfminer lays out a page: that takes seconds for every 100,000 letters."""

import io
import re
import zlib
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import accumulate, islice

from pdfminer.pdfpage import PDFPage
from pdfminer.pdftypes import dict_value, stream_value

from ... import limits
from ...errors import LimitError
from ...messages import Message
from .document import check_length, check_lines, check_markup
from .pdf_baselines import count_lines

_PACKED_STREAM = re.compile(rb"stream\r?\n(?=[\x08\x18\x28\x38\x48\x58\x68\x78])")
_PACKED_PIECE, _UNPACKED_PIECE = 1 << 10, 1 << 15  # Larger pieces would each wait for fresh memory.
_PAGE = re.compile(rb"/Type ?/Page\b")
_MOST_REVISIONS = 20  # A file that was edited may keep the earlier versions of each page.
_FONT_CHANGE = re.compile(rb"/([^\s/]+)\s+[\d.]+\s+Tf")
_ESCAPE = re.compile(rb"\\(?:[0-7]{1,3}|.)", re.DOTALL)
_PROPERTIES = re.compile(rb"<<[^<>]*+(?:<[^<>]*+>[^<>]*+)*+>>")
_STRING = re.compile(rb"\(([^()]*+)\)")
_HEX_STRING = re.compile(rb"<([0-9A-Fa-f]*+)>")
_PAINTED_PATH = re.compile(rb"\s[fFSsBb]\*?(?=\s)")


def pages_within_limits(data: bytes, file: str) -> list[PDFPage]:
    _check_pages(len(_PAGE.findall(data)) // _MOST_REVISIONS, file)
    _check_unpacked_size(data, file)
    pages = list(islice(PDFPage.get_pages(io.BytesIO(data)), limits.DOCUMENT_PAGES + 1))
    _check_pages(len(pages), file)
    size = marks = 0
    instructions = []
    for page in pages:
        streams = [stream_value(each).get_data() for each in page.contents]
        size += sum(map(len, streams))
        check_markup(size, file)
        contents = _PROPERTIES.sub(b" ", _ESCAPE.sub(b"?", b"\n".join(streams)))
        marks += sum(_letters(page, contents))
        check_length(marks, file)
        instructions.append(_STRING.sub(b" ", contents))
        marks += sum(1 for _ in islice(_PAINTED_PATH.finditer(instructions[-1]), limits.DOCUMENT_CHARACTERS + 1))
        check_length(marks, file)
    _check_lines(instructions, file)
    return pages


def _check_lines(pages: Sequence[bytes], file: str) -> None:
    """Each line takes an operator that shows text, and most documents have fewer of those than the limit."""
    if sum(page.count(operator) for page in pages for operator in (b"Tj", b"TJ", b"'", b'"')) > limits.DOCUMENT_LINES:
        for lines in accumulate(map(count_lines, pages)):
            check_lines(lines, file)


def _check_unpacked_size(data: bytes, file: str) -> None:
    """pdfminer unpacks a stream whole, however large it turns out."""
    pieces = (size for stream in _PACKED_STREAM.finditer(data) for size in _piece_sizes(data, stream.end()))
    if any(size > limits.UNPACKED_BYTES for size in accumulate(pieces)):
        cause = Message("the file unpacks to more than the limit of {most} MB", most=limits.UNPACKED_BYTES >> 20)
        raise LimitError(cause, file=file, remedy=Message("Split it, or remove pictures from it."))


def _piece_sizes(data: bytes, start: int) -> Iterator[int]:
    """The stream is unpacked a piece at a time, up to its end or its first fault."""
    unpacker, packed = zlib.decompressobj(), io.BytesIO(data)
    packed.seek(start)
    with suppress(zlib.error):
        while not unpacker.eof and (chunk := unpacker.unconsumed_tail or packed.read(_PACKED_PIECE)):
            yield len(unpacker.decompress(chunk, _UNPACKED_PIECE))


def _check_pages(count: int, file: str) -> None:
    if count > limits.DOCUMENT_PAGES:
        cause = Message("the document has more than the limit of {most} pages", most=limits.DOCUMENT_PAGES)
        raise LimitError(cause, file=file, remedy=Message("Split it into smaller files."))


def _letters(page: PDFPage, contents: bytes) -> Iterator[int]:
    """How many each stretch of the page has in one font. A composite font takes two bytes for a letter."""
    fonts = dict_value(dict_value(page.resources).get("Font", {}))
    _, *parts = _FONT_CHANGE.split(contents)
    for font, stretch in zip(parts[::2], parts[1::2], strict=True):
        size = sum(map(len, _STRING.findall(stretch))) + sum(map(len, _HEX_STRING.findall(stretch))) // 2
        is_composite = "DescendantFonts" in dict_value(fonts.get(font.decode("latin-1"), {}))
        yield size // 2 if is_composite else size
