"""From a path to bytes, and from bytes to clean text."""

import unicodedata
from pathlib import Path

from .. import limits
from ..errors import InputError, LimitError
from ..messages import Borrowed, Message
from .charsets import decoded
from .patterns import regex

# PDF, RTF, PNG, JPEG, GIF, RAR, 7z and gzip.
_OTHER_FORMATS = (b"%PDF-", b"{\\rtf", b"\x89PNG", b"\xff\xd8\xff", b"GIF8", b"Rar!", b"7z\xbc\xaf", b"\x1f\x8b")
_CONTROLS = regex("[\x00-\x08\x0e-\x1f\x7f]")
# Word ends each cell of a table with a bell, so any number of those may stand in text.
_BINARY_CONTROLS = regex("[\x00-\x06\x08\x0e-\x19\x1c\x1d]")
_STRAY_KINDS = 3
_COLOUR_CODE = regex(r"\x1b\[[\d;]*[mK]")
_CODE_FENCE = regex(r"(?m)^```\w* *$")


def read_file(path: Path) -> bytes:
    """The file's bytes, if it exists, holds something and is within the size limit."""
    file = str(path)
    try:
        if path.is_dir():
            raise InputError(Message("this is a folder"), file=file, remedy=Message("Name a file inside it."))
        with path.open("rb") as stream:
            data = stream.read(limits.FILE_BYTES + 1)
    except FileNotFoundError:
        raise InputError(
            Message("there is no such file"), file=file, remedy=Message("Check the name and the folder.")
        ) from None
    except (OSError, ValueError) as error:
        cause = Message("the file can't be read ({why})", why=Borrowed(getattr(error, "strerror", error)))
        raise InputError(
            cause, file=file, remedy=Message("Check its permissions, or close it in other programs.")
        ) from None
    check_size(len(data), file)
    return data


def check_size(size: int, file: str) -> None:
    """Refuse a file that is empty or too large."""
    if size == 0:
        raise InputError(Message("the file is empty"), file=file, remedy=Message("Save it again with its contents."))
    if size > limits.FILE_BYTES:
        cause = Message("the file is larger than the limit of {most} MB", most=limits.FILE_BYTES >> 20)
        raise LimitError(cause, file=file, remedy=Message("Split it, or remove pictures from it."))


def decode_text(data: bytes, file: str) -> str:
    """The text of a file in any encoding, with `\\n` for every line end."""
    if data.startswith(_OTHER_FORMATS):
        raise _not_text(file)
    # Fixed-width exports pad a file with zeros, and joined files keep their byte-order marks in the middle.
    text = decoded(data, file).rstrip("\x00\x1a").replace("\ufeff", "")
    if _CONTROLS.search(text):
        # Compressed data has one such byte in ten, of every kind. A paste brings only a few kinds.
        sample = text[:100_000]
        controls = _BINARY_CONTROLS.findall(sample)
        if len(controls) > len(sample) / (25 if len(set(controls)) > _STRAY_KINDS else 4):
            raise _not_text(file)
        text = without_controls(text)
    text = unicodedata.normalize("NFC", text)  # macOS stores й as и and a breve.
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    # Text that was copied from a web page or a chat brings these with it.
    return (_CODE_FENCE.sub("", text) if "```" in text else text).replace("\xa0", " ")


def without_controls(text: str) -> str:
    """The text without the unseen characters that come with a paste from Word, a PDF or a terminal."""
    if not _CONTROLS.search(text):
        return text
    return _CONTROLS.sub("", _COLOUR_CODE.sub("", text).replace("\x1e", "-"))  # Word's hyphen that never breaks


def _not_text(file: str) -> InputError:
    return InputError(
        Message("this is not a text file"),
        file=file,
        remedy=Message("Save it as UTF-8 text, or a table as CSV or xlsx."),
    )
