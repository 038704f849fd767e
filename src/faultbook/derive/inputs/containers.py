"""Zip archives, which also hold xlsx and ods workbooks, and the limits on what they unpack to."""

import io
import zipfile

from faultbook.derive import limits
from faultbook.derive.errors import InputError, LimitError

ZIP_MARK = b"PK\x03\x04"
OLE_MARK = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"


def open_zip(data: bytes, file: str) -> zipfile.ZipFile:
    """The archive, if it is whole and within the limit. `zipfile` never unpacks more than a member declares."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except (zipfile.BadZipFile, NotImplementedError, ValueError, OSError):
        raise damaged(file) from None
    if sum(member.file_size for member in archive.infolist()) > limits.UNPACKED_BYTES:
        cause = f"the file unpacks to more than the limit of {limits.UNPACKED_BYTES >> 20} MB"
        raise LimitError(cause, file=file, remedy="Split it into smaller files.")
    return archive


def unpack(archive: zipfile.ZipFile, member: zipfile.ZipInfo | str, file: str) -> bytes:
    try:
        return archive.read(member)
    except Exception:  # Each compression method has errors of its own, and a password is a RuntimeError.
        raise damaged(file) from None


def is_document(archive: zipfile.ZipFile) -> bool:
    """Whether an office program wrote the archive, rather than a person who packed files."""
    return not {"[Content_Types].xml", "mimetype", "content.xml"}.isdisjoint(archive.namelist())


def damaged(file: str) -> InputError:
    cause = "the file is damaged, cut short or locked with a password"
    return InputError(cause, file=file, remedy="Save it again without a password.")


def check_rows(count: int, file: str) -> None:
    if count > limits.ROWS:
        raise LimitError(
            f"the table has more than the limit of {limits.ROWS:,} rows",
            file=file,
            remedy="Split it, or delete the unused rows.",
        )
