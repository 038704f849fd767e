"""Which encoding a file, or a name in an archive, was saved in."""

import codecs
import re
import unicodedata
from collections.abc import Iterable, Mapping
from itertools import pairwise

from ..errors import InputError
from ..messages import Message
from .patterns import regex

# UTF-32's little-endian mark starts with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE_BYTES = 64 * 1024
_STRAY_BYTES = regex("[\udc80-\udcff]+")
_USUAL_CHARACTERS = regex("[\t\n\r -\u04ff\u2000-\u22ff]")

# Each code page with the margin by which it must win. The first of equals wins.
# KOI8-U is KOI8-R with Ukrainian letters in place of a few box-drawing signs. It is rare, and reads cp1251's capitals
# as small letters, which may pass for words.
_CODE_PAGES = {"cp1251": 0.0, "cp1252": 0.0, "koi8_u": 2.0, "cp866": 0.0}
# Windows packs names in its DOS code page: Cyrillic, Western or Ukrainian. Some programs use cp1251.
_ARCHIVE_CODE_PAGES = {"cp866": 0.0, "cp850": 0.0, "cp1125": 0.0, "cp1251": 4.0}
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
# The letters that often follow each letter in Ukrainian, Russian and Bulgarian, and those that sometimes do.
# A space stands for the start or the end of a word.
_FOLLOWERS = {
    " ": ("псвкнмотздбаргиулфчехішжцюя", "эщєґйї"),
    "а": (" нтлрмвздксйпбчгхяе", "шєужюифцщїаоґ"),
    "б": ("ауоери", "ліснмщъхыь "),
    "в": ("аиеоін ры", "лсуъятдкзьхвчгц"),
    "г": ("оаре", "уил івнъд"),
    "ґ": ("", "аеоруі "),
    "д": ("аеионжсуір ", "вкхъыпляьдгюмзч"),
    "е": ("н рлтдмйсвкзг", "хжачшопцбефуюищя"),
    "є": ("", " мтнв"),
    "ж": ("еинау", "д іконъь"),
    "з": ("анив", "дебуормкіпч ьслтыгяю"),
    "и": (" йтнясвкмзчлерцдхбп", "агшоижфующє"),
    "і": (" ндяйлвст", "крмачбшзоєгюхпщїц"),
    "ї": ("", " лнвс"),
    "й": (" ст", "нлкдормечцб"),
    "к": ("аио утрлсіе", "въкнмх"),
    "л": ("иьеаоінуя ю", "лкстгбзмъпжыч"),
    "м": ("ае оиіуб", "псныяклмвчъ"),
    "н": ("оаие снтідыгяуьк", "хцшюлвґчз"),
    "о": (" втрнсдмлбпгкзйеч", "южїахфцшяиущоє"),
    "п": ("роеаиуі", "лъпкнся "),
    "р": ("аеиосуі нмтя", "двкгълбхышрюжзцьчп"),
    "с": ("ктьиаелоя нпв", "ъуірсчхмбдфыю"),
    "т": ("аеои рьусвнкі", "ыъялтчдмхгю"),
    "у": (" рслдтанмгк", "взючпжеєбйихщошэцф"),
    "ф": ("аеио", "ріу л"),
    "х": (" оа", "іиреунптвслм"),
    "ц": ("ие", "іьакуяюов ы"),
    "ч": ("еинау ", "іковъь"),
    "ш": ("иеак", "нуотв іпл"),
    "щ": ("еуа", "ионі "),
    "ъ": ("р", "злтснгпчщкбвд"),
    "ы": (" ей", "вхмклтдшснр"),
    "ь": ("к нсое", "тяшюзмчбц"),
    "э": ("", "лтрфкдм"),
    "ю": (" тк", "чщєжврлдшхсбн"),
    "я": (" тнк", "мвезлдсжрпщшцчх"),
}
_CYRILLIC_WORD = regex("[а-яіїєґ]{3,}")
_INITIALS = regex(r"(?:[А-ЯІЇЄҐ]\.){1,2}")


def decoded(data: bytes, file: str) -> str:
    """The bytes as text, in the encoding that makes the most sense of them."""
    if encoding := _wide_encoding(data):
        try:
            return data.decode(encoding)
        except UnicodeDecodeError:
            cause = Message("the {encoding} text is damaged or cut short", encoding=encoding.upper())
            raise InputError(cause, file=file, remedy=Message("Save it again as UTF-8.")) from None
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        pass
    if not _is_mostly_utf8(data):
        return data.decode(_code_page(data, _CODE_PAGES), errors="replace")
    # Mostly UTF-8: some lines were added in an editor that uses a code page.
    lines = data.splitlines(keepends=True)
    foreign = {line for line in lines if "\ufffd" in line.decode("utf-8", errors="replace")}
    code_page = _code_page(b"".join(map(_without_utf8, sorted(foreign)[:1000])), _CODE_PAGES)
    return "".join(_mixed_line(line, code_page) if line in foreign else line.decode() for line in lines)


def decoded_names(names: Iterable[bytes]) -> dict[bytes, str]:
    """The names of files that were packed together. Those that are not UTF-8 share a code page."""
    texts = {name: name.decode("utf-8", errors="replace") for name in names}
    if foreign := [name for name, text in texts.items() if text.encode() != name]:
        # A Latin extension must not make a name look Western.
        code_page = _code_page(re.sub(rb"\.[a-zA-Z]{2,4}\b|_", b" ", b" ".join(foreign)), _ARCHIVE_CODE_PAGES)
        texts |= {name: name.decode(code_page, errors="replace") for name in foreign}
    return {name: unicodedata.normalize("NFC", text) for name, text in texts.items()}


def _is_mostly_utf8(data: bytes) -> bool:
    """Three bytes of cp866 often make a valid sign of some far script, which is no evidence."""
    sample = data[:_SAMPLE_BYTES].decode("utf-8", errors="replace")
    usual = len(_USUAL_CHARACTERS.findall("".join(sign for sign in sample if not sign.isascii())))
    return usual >= sample.count("\ufffd")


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


def _code_page(data: bytes, margins: Mapping[str, float]) -> str:
    words = set(_WORDS_PAST_ASCII.findall(data[:_SAMPLE_BYTES]))

    def merit(page: str) -> float:
        return sum(_likelihood(word.decode(page, errors="replace")) for word in words) - margins[page]

    return max(margins, key=merit)


def _likelihood(word: str) -> float:
    """How much a word looks like something a person wrote, and not like a wrong code page's reading of it."""
    if _SUBJECT_WORDS.fullmatch(word):
        return 5.0 * sum(not character.isascii() for character in word)
    word, signs = _WESTERN_SIGNS.subn("", word)
    score = 4.0 * signs + sum(map(_fluency, _CYRILLIC_WORD.findall(word.lower().replace("ё", "е"))))
    if _INITIALS.fullmatch(word):
        score += word.count(".")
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
            if character.isupper() and previous.islower() and not previous.isascii():
                weight -= 4.0  # Reading KOI8 as cp1251, or the reverse, swaps capitals and small letters.
            score += weight
        previous = character
    return score


def _fluency(word: str) -> float:
    """How much the word's pairs of letters are those of real words."""
    score = 0.0
    for letter, following in pairwise(f" {word} "):
        often, sometimes = _FOLLOWERS[letter]
        score += 1.0 if following in often else 0.0 if following in sometimes else -3.0
    return score
