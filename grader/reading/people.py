"""People's names, and when two spellings are one person."""

import re
import unicodedata
from functools import lru_cache

from ...derive.inputs.patterns import regex
from ...derive.inputs.unit_names import LOOK_ALIKES
from .submission import Submission

EMAIL = regex(r"(?<![\w.+'-])[\w.+'-]+@[\w-]+(?:\.[\w-]+)+")

_NAME_WORD = regex(r"[^\W\d_]+(?:['’ʼ`-][^\W\d_]+)*")
_TITLE_WORD = regex(
    r"\b(?:home|work|assign|task|report|answer|result|calcul|short|circuit|fault|table|sheet|lab|exam|export|varia|"
    r"робот|работ|завдан|задан|задач|розрах|расч[её]т|відповід|ответ|отговор|резул|коротк|табли|лаборатор|домашн|"
    r"звіт|отч[её]т|вар[іи]ант|кафедр|ун[іи]верс|дані|данн)",
    re.IGNORECASE,
)


@lru_cache(maxsize=8192)
def name_words(name: str) -> tuple[str, ...]:
    """The words of a name, sorted and folded, so that word order, case and apostrophes make no difference."""
    name = re.sub("['’ʼ‘`´]", "", unicodedata.normalize("NFC", name).casefold().replace("ё", "е"))
    return tuple(sorted(re.findall(r"[^\W\d_]+|\d+", name.translate(LOOK_ALIKES))))


def names_agree(first: tuple[str, ...], second: tuple[str, ...]) -> bool:
    """Whether the shorter of two `name_words` is the longer one with words left out or cut to initials."""
    short, long = sorted((first, second), key=lambda words: (len(words), sum(map(len, words))))
    unused = list(long)
    for word in sorted(short, key=len, reverse=True):
        same = [other for other in unused if other == word]
        initials = [
            other for other in unused if 1 in (len(word), len(other)) and other[0] == word[0] and word.isalpha()
        ]
        if not (same or initials):
            return False
        unused.remove((same or initials)[0])
    return any(len(word) > 1 and word.isalpha() and word in long for word in short)


def looks_like_name(text: str) -> bool:
    """Two to four capitalised words or initials, and nothing that a title would say."""
    words = text.replace(".", " ").split()
    if not 2 <= len(words) <= 4 or _TITLE_WORD.search(text):
        return False
    return all(_NAME_WORD.fullmatch(word) and word[0].isupper() for word in words) and max(map(len, words)) > 2


def is_same_person(name_or_email: str, submission: Submission) -> bool:
    """Whether the text is the student's e-mail address, id or whole name."""
    text = name_or_email.strip().casefold()
    if text and text in (submission.email.casefold(), submission.student_id.casefold()):
        return True
    return bool(name_words(text)) and name_words(text) == name_words(submission.student)
