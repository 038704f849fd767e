"""Zip archives, which also hold xlsx and ods workbooks, and the limits on what they unpack to."""

import io
import struct
import zipfile
import zlib

from .. import limits
from ..errors import InputError, LimitError
from ..messages import Message
from .charsets import decoded_names

ZIP_MARKS = (b"PK\x03\x04", b"PK\x05\x06")  # The second starts an empty archive.
OLE_MARK = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_DIRECTORY_MARK = b"PK\x01\x02"
_MOST_MEMBERS = 50_000
_UTF8_NAME_FLAG = 0x800
_UNICODE_NAME_FIELD = 0x7075
# A row is kept up to its last cell, however few of its cells are filled.
_MOST_CELLS = 10_000_000
MOST_COLUMNS = 16_384


def open_zip(data: bytes, file: str) -> zipfile.ZipFile:
    """The archive, if it is whole and within the limits."""
    if data.count(_DIRECTORY_MARK) > _MOST_MEMBERS:
        cause = Message("the archive holds more than the limit of {most:,} files", most=_MOST_MEMBERS)
        raise LimitError(cause, file=file, remedy=Message("Split it into smaller archives."))
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except (zipfile.BadZipFile, NotImplementedError, ValueError, OSError):
        raise damaged(file) from None
    if unpacked_size(archive) > limits.UNPACKED_BYTES:
        cause = Message("the file unpacks to more than the limit of {most} MB", most=limits.UNPACKED_BYTES >> 20)
        raise LimitError(cause, file=file, remedy=Message("Split it into smaller files."))
    return archive


def unpacked_size(archive: zipfile.ZipFile) -> int:
    return sum(member.file_size for member in archive.infolist())


def named_members(archive: zipfile.ZipFile) -> list[tuple[str, zipfile.ZipInfo]]:
    """Each member with its path as the packer saw it. `zipfile` takes a name that has no flag for cp437."""
    names = list(map(_name_bytes, archive.infolist()))
    texts = decoded_names(names)
    return [(texts[name].replace("\\", "/"), member) for name, member in zip(names, archive.infolist(), strict=True)]


def _name_bytes(member: zipfile.ZipInfo) -> bytes:
    """WinRAR and others add the name in UTF-8 as an extra field, which `zipfile` reads only from Python 3.12 on."""
    name = member.orig_filename.encode("utf-8" if member.flag_bits & _UTF8_NAME_FLAG else "cp437")
    extra = member.extra
    while len(extra) >= 4:
        kind, size = struct.unpack_from("<HH", extra)
        body, extra = extra[4 : 4 + size], extra[4 + size :]
        # The checksum shows that no other program has renamed the member since.
        if kind == _UNICODE_NAME_FIELD and body[:5] == struct.pack("<BI", 1, zlib.crc32(name)) and body[5:]:
            return body[5:]
    return name


def unpack(archive: zipfile.ZipFile, member: zipfile.ZipInfo | str, file: str) -> bytes:
    try:
        # `read` without a size would inflate all there is, whatever size the member declares.
        info = archive.getinfo(member) if isinstance(member, str) else member
        with archive.open(info) as stream:
            return stream.read(info.file_size + 1)
    except Exception:  # Each compression method has errors of its own, and a password is a RuntimeError.
        raise damaged(file) from None


def is_document(archive: zipfile.ZipFile) -> bool:
    """Whether an office program wrote the archive, rather than a person who packed files."""
    return not {"[Content_Types].xml", "mimetype", "content.xml"}.isdisjoint(archive.namelist())


def damaged(file: str) -> InputError:
    cause = Message("the file is damaged, cut short or locked with a password")
    return InputError(cause, file=file, remedy=Message("Save it again without a password."))


def check_rows(count: int, file: str) -> None:
    if count > limits.ROWS:
        raise LimitError(
            Message("the table has more than the limit of {most:,} rows", most=limits.ROWS),
            file=file,
            remedy=Message("Split it, or delete the unused rows."),
        )


def check_extent(height: int, width: int, file: str) -> None:
    check_rows(height, file)
    check_cells(height * width, file, width)


def check_cells(count: int, file: str, width: int = 0) -> None:
    if width > MOST_COLUMNS or count > _MOST_CELLS:
        cause = Message(
            "the table spans more than the limit of {cells:,} cells or {columns:,} columns",
            cells=_MOST_CELLS,
            columns=MOST_COLUMNS,
        )
        raise LimitError(cause, file=file, remedy=Message("Delete the cells that lie far from the table."))
