"""The percent and error cells of an Excel 97–2003 workbook, which calamine doesn't tell apart. See `xml_cells`.

The formats are Microsoft's [MS-CFB], for the container, and [MS-XLS], for the records in it.
"""

import struct
from collections.abc import Iterator, Sequence

from .containers import check_extent
from .xml_cells import BUILT_IN_PERCENT_FORMATS, ERROR, PERCENT, Marks, is_percent_format

_FORMULA, _END, _SHEET, _NUMBERS, _STYLE = 0x0006, 0x000A, 0x0085, 0x00BD, 0x00E0
_NUMBER, _BOOLEAN_OR_ERROR, _SHORT_NUMBER, _FORMAT = 0x0203, 0x0205, 0x027E, 0x041E
_TEXT = 0x00FD
_SMALL_STREAM_BYTES = 4096
_SMALL_SECTOR_BYTES = 64
_DIRECTORY_ENTRY_BYTES = 128


def xls_marks(data: bytes, file: str) -> list[Marks]:
    """The marks of each sheet, and no sheets for a document of another kind."""
    stream = _workbook_stream(data)
    percent_formats = set(BUILT_IN_PERCENT_FORMATS)
    style_formats, sheet_offsets = [], []
    for kind, body in _records(stream, 0):
        if kind == _FORMAT and is_percent_format(
            body[5:].decode("utf-16-le" if body[4] == 1 else "latin-1", "replace")
        ):
            percent_formats.add(struct.unpack_from("<H", body)[0])
        elif kind == _STYLE:
            style_formats.append(struct.unpack_from("<H", body, 2)[0])
        elif kind == _SHEET:
            sheet_offsets.append(struct.unpack_from("<I", body)[0])
    percent_styles = {index for index, number in enumerate(style_formats) if number in percent_formats}
    return [_sheet_marks(stream, offset, percent_styles, file) for offset in sheet_offsets]


def _sheet_marks(stream: bytes, offset: int, percent_styles: set[int], file: str) -> Marks:
    marks = {}
    height = width = 0
    for kind, body in _records(stream, offset):
        if kind not in (_FORMULA, _NUMBERS, _NUMBER, _SHORT_NUMBER, _BOOLEAN_OR_ERROR, _TEXT):
            continue
        row, first_column = struct.unpack_from("<HH", body)
        height, width = max(height, row + 1), max(width, first_column + 1)
        failed_formula = kind == _FORMULA and body[6] == 2 and body[12:14] == b"\xff\xff"
        if failed_formula or (kind == _BOOLEAN_OR_ERROR and body[7]):
            marks[row, first_column] = ERROR
            continue
        style_offsets = range(4, len(body) - 2, 6) if kind == _NUMBERS else [4]
        for column, at in enumerate(style_offsets, start=first_column):
            if struct.unpack_from("<H", body, at)[0] in percent_styles:
                marks[row, column] = PERCENT
    check_extent(height, width, file)
    return marks


def _records(stream: bytes, offset: int) -> Iterator[tuple[int, bytes]]:
    while offset + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, offset)
        if kind == _END:
            return
        yield kind, stream[offset + 4 : offset + 4 + size]
        offset += 4 + size


def _workbook_stream(data: bytes) -> bytes:
    """The container is a small file system: streams are chains of sectors, linked through an allocation table."""
    size = 1 << struct.unpack_from("<H", data, 30)[0]
    sectors = _pieces(data[size:], size)
    directory_start, _, _, small_table_start, _, more, more_count = struct.unpack_from("<7I", data, 48)
    table_sectors = _links(data[76:512])
    for _ in range(min(more_count, len(sectors))):
        *listed, more = _links(sectors[more])
        table_sectors += listed
    table = _links(b"".join(sectors[index] for index in table_sectors[: len(sectors)] if index < len(sectors)))
    entries = _pieces(_chain(sectors, table, directory_start), _DIRECTORY_ENTRY_BYTES)
    for entry in entries:
        if entry[:64].decode("utf-16-le", "replace").partition("\x00")[0].lower() in ("workbook", "book"):
            start, length = struct.unpack_from("<II", entry, 116)
            if length >= _SMALL_STREAM_BYTES:
                return _chain(sectors, table, start)
            small_sectors = _chain(sectors, table, struct.unpack_from("<I", entries[0], 116)[0])
            small_table = _links(_chain(sectors, table, small_table_start))
            return _chain(_pieces(small_sectors, _SMALL_SECTOR_BYTES), small_table, start)
    return b""


def _chain(sectors: Sequence[bytes], table: Sequence[int], index: int) -> bytes:
    chain: list[bytes] = []
    while index < len(sectors) and len(chain) < len(sectors):  # A damaged table may loop.
        chain.append(sectors[index])
        index = table[index]
    return b"".join(chain)


def _pieces(data: bytes, size: int) -> list[bytes]:
    return [data[start : start + size] for start in range(0, len(data), size)]


def _links(data: bytes) -> list[int]:
    return list(struct.unpack_from(f"<{len(data) // 4}I", data))
