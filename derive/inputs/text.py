"""From a path to bytes, and from bytes to text in whichever encoding they were saved."""

import codecs
import re
import unicodedata
from pathlib import Path

from .. import limits
from ..errors import InputError, LimitError
from .patterns import regex

# UTF-32's little-endian mark starts with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE_BYTES = 64 * 1024
_CONTROLS = regex("[\x00-\x08\x0e-\x19\x1c-\x1f]")
_CODE_FENCE = regex(r"^```\w* *$", re.MULTILINE)
_STRAY_BYTES = regex("[\udc80-\udcff]+")
_USUAL_CHARACTERS = regex("[\t\n\r -\u04ff\u2000-\u22ff]")

# KOI8-U is KOI8-R with Ukrainian letters in place of a few box-drawing signs. The first of equals wins.
_CODE_PAGES = ("cp1251", "cp1252", "koi8_u", "cp866")
_WORDS_PAST_ASCII = regex(rb"(?<![\w.\x80-\xff])[\w.]*+[\x80-\xff][\w.\x80-\xff]*")
_LETTER_WEIGHTS = {
    **dict.fromkeys("оаеинтрсвлкі", 3.0),
    **dict.fromkeys("мдпуязбгч", 2.0),
    **dict.fromkeys("ыьйхжшюцщэфъёїєґ", 1.0),
}
_SIGNS = frozenset("°µ·±§№«»–—‘’“”„…•\xa0")
# The commonest words here are units and symbols, whose capitals would otherwise speak for the wrong code page.
_SUBJECT_WORDS = regex(
    r"[\d.]*(кА|кВ|МВА|кВА|МВт|кВт|Ом|мОм|км|мкФ|в\.о\.?|о\.е\.?|А|В|с)|([ISU]_?б|[xX]_?(Г|Л|ТР?|вн|кр))\d*"
)
_WESTERN_SIGNS = regex(r"(?<=[\dAms])[²³¹]|(?<=\d)[º×]|^×$|(?<=[A-Za-z])´+")
_WESTERN_LETTER = regex("[À-ÖØ-öø-ÿŠšŽž]")


def read_file(path: Path) -> bytes:
    """The file's bytes, if it exists, holds something and is within the size limit."""
    file = str(path)
    try:
        if path.is_dir():
            raise InputError("this is a folder", file=file, remedy="Name a file inside it.")
        with path.open("rb") as stream:
            data = stream.read(limits.FILE_BYTES + 1)
    except FileNotFoundError:
        raise InputError("there is no such file", file=file, remedy="Check the name and the folder.") from None
    except (OSError, ValueError) as error:
        cause = f"the file can't be read ({getattr(error, 'strerror', error)})"
        raise InputError(cause, file=file, remedy="Check its permissions, or close it in other programs.") from None
    check_size(len(data), file)
    return data


def check_size(size: int, file: str) -> None:
    """Refuse a file that is empty or too large."""
    if size == 0:
        raise InputError("the file is empty", file=file, remedy="Save it again with its contents.")
    if size > limits.FILE_BYTES:
        cause = f"the file is larger than the limit of {limits.FILE_BYTES >> 20} MB"
        raise LimitError(cause, file=file, remedy="Split it, or remove pictures from it.")


def decode_text(data: bytes, file: str) -> str:
    """The text of a file, with `\\n` for every line end."""
    # Old editors end a file with Ctrl-Z, and joined files keep their byte-order marks in the middle.
    text = _decoded(data, file).rstrip("\x00\x1a").replace("\ufeff", "")
    if text.count("\x00") * 50 < len(text):  # Padding from a fixed-width export.
        text = text.replace("\x00", "")
    if _CONTROLS.search(text) or text.startswith(("%PDF-", "{\\rtf")):
        raise InputError(
            "this is not a text file", file=file, remedy="Save it as UTF-8 text, or a table as CSV or xlsx."
        )
    text = unicodedata.normalize("NFC", text)  # macOS stores й as и and a breve.
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    # Text that was copied from a web page or a chat brings these with it.
    return (_CODE_FENCE.sub("", text) if "```" in text else text).replace("\xa0", " ")


def _decoded(data: bytes, file: str) -> str:
    if encoding := _wide_encoding(data):
        try:
            return data.decode(encoding)
        except UnicodeDecodeError:
            cause = f"the {encoding.upper()} text is damaged or cut short"
            raise InputError(cause, file=file, remedy="Save it again as UTF-8.") from None
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        pass
    if not _is_mostly_utf8(data):
        return data.decode(_code_page(data), errors="replace")
    # Mostly UTF-8: some lines were added in an editor that uses a code page.
    lines = data.splitlines(keepends=True)
    foreign = {line for line in lines if "\ufffd" in line.decode("utf-8", errors="replace")}
    code_page = _code_page(b"".join(map(_without_utf8, sorted(foreign)[:1000])))
    return "".join(_mixed_line(line, code_page) if line in foreign else line.decode() for line in lines)


def _is_mostly_utf8(data: bytes) -> bool:
    sample = data[:_SAMPLE_BYTES].decode("utf-8", errors="replace")
    return len(sample) - len(sample.encode("ascii", errors="ignore")) >= 2 * sample.count("\ufffd")


def _without_utf8(line: bytes) -> bytes:
    """The bytes of a line that speak of its code page."""
    if not _is_mostly_utf8(line):
        return line
    return re.sub("[^\0-\x7f\udc80-\udcff]", "", line.decode(errors="surrogateescape")).encode(errors="surrogateescape")


def _mixed_line(line: bytes, code_page: str) -> str:
    if not _is_mostly_utf8(line):
        return line.decode(code_page, errors="replace")
    return _STRAY_BYTES.sub(
        lambda stray: stray[0].encode(errors="surrogateescape").decode(code_page, errors="replace"),
        line.decode(errors="surrogateescape"),
    )


def _wide_encoding(data: bytes) -> str:
    """UTF-16 or UTF-32, by its mark or else by reading as letters that we expect. Empty for any other encoding."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    sample = data[:4096]
    if b"\x00" in sample or b"\x04" in sample:
        for encoding in ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be"):
            text = sample.decode(encoding, errors="replace")
            if len(_USUAL_CHARACTERS.findall(text)) > 0.9 * len(text):
                return encoding
    return ""


def _code_page(data: bytes) -> str:
    words = set(_WORDS_PAST_ASCII.findall(data[:_SAMPLE_BYTES]))
    return max(_CODE_PAGES, key=lambda page: sum(_likelihood(word.decode(page, errors="replace")) for word in words))


def _likelihood(word: str) -> float:
    """How much a word looks like something a person wrote, and not like a wrong code page's reading of it."""
    if _SUBJECT_WORDS.fullmatch(word):
        return 5.0 * sum(not character.isascii() for character in word)
    word, signs = _WESTERN_SIGNS.subn("", word)
    score = 4.0 * signs
    latin = sum(character.isascii() and character.isalpha() for character in word)
    accented = len(_WESTERN_LETTER.findall(word))
    if latin >= max(2, accented):
        word = _WESTERN_LETTER.sub("", word)
        score += 3.5 * accented
    previous = ""
    for character in word:
        if character in _SIGNS:
            score += 3.0
        elif not character.isascii():
            weight = _LETTER_WEIGHTS.get(character.lower(), -3.0)
            if character.isupper() and previous.isalpha() and not previous.isascii():
                # Reading KOI8 as cp1251, or the reverse, swaps capitals and small letters.
                weight -= 4.0 if previous.islower() else 0.5
            score += weight
        previous = character
    return score
