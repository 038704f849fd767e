"""The name in what a student writes to sign their work, which has their year, their group and blanks around it."""

import re

from ...derive.inputs.patterns import regex
from .entries import STATED_VARIANT
from .headings import given, role
from .names import NUMBERING
from .people import EMAIL, authors_in, has_work_word, is_name_word, looks_like_name

BLANKS = regex(r"_{2,}|\.{3,}|…+|\((?:підпис|подпись|подпис|signature)\)|\(\s*\)|<\s*>", re.I)

_GROUP_CODE = r"(?-i:[A-ZА-ЯІЇЄҐ]{1,5}[a-zа-яі]{0,3}[-–]\d|[A-ZА-ЯІЇЄҐ]{2,5} ?\d)[\w/-]*"
_GROUP = regex(rf"(?<!\w)(?:(?:груп+[аиыіе]|гр\.|group)[\s:№]*({_GROUP_CODE}|\S*\d[\w/-]*)|({_GROUP_CODE}))", re.I)
_STUDENT_WORD = r"(?:студент\w*|здобувач\w*|курсант\w*|students?|ст\.|ст-\w+)"
# In `Student 01` and `Mary Year`, the capital shows that the word belongs to the name.
_STANDING = regex(
    rf"(?<!\w)(?:(?-i:{_STUDENT_WORD}(?! \d+$)|year)|^{_STUDENT_WORD}$|груп+[аиыіе]|гр\.|group|курс[ау]?|факульт\w*"
    r"|спеціальн\w*|специальн\w*|специалност\w*|форм[иы]|бригад[аиы]|освіти|відділення|отделения|[bm]sc|undergraduate"
    r"|бакалавр\w*|маг[іи]стр\w*)(?!\w)",
    re.I,
)
_BEFORE_NAME = regex(rf"^(?:{NUMBERING}|\d:)?\s*(?:{_STUDENT_WORD} (?=[^\W\d]\S* \S+$))?", re.I)
_ASIDE = regex(r"\([^()]*\d[^()]*\)")
_WITH = regex(r" (?:(?:разом|спільно|вместе|совместно|заедно|together) )?(?:з|із|с|со|with) ")
_PART_PLAYED = regex(r" [-–—] [a-zа-яіїє].*")


def name_in(text: str) -> str:
    """The name in `студент групи ЕЕ-21 Зразок Іван`, and "" where there is only the standing or a blank to fill in."""
    text = STATED_VARIANT.sub(lambda variant: "" if variant[1].isdigit() else variant[0], text)
    text = BLANKS.sub(" ", _ASIDE.sub("", EMAIL.sub("", text)))
    text = _BEFORE_NAME.sub("", " ".join(text.split()).strip(" /-–—:"))
    text = _PART_PLAYED.sub("", text) if not tells_standing(text) else text
    if not tells_standing(text) and not (_GROUP.search(text) and " " in text):
        joint = _WITH.sub("; ", text)
        return joint if len(authors_in(joint)) > 1 else "" if role(text.strip("()<>[]")) else given(text)
    runs = runs_of_names(_STANDING.sub("|", _GROUP.sub("|", text)))
    if whole := [run for run in runs if is_name(run) and " " in run]:
        return "; ".join(whole)
    # A lone surname, or a name in small letters, stands at the end.
    *before, end = _GROUP.sub("|", text).split("|")
    if before and looks_like_name(end.title()) and not tells_standing(end):
        return end.strip()
    return runs[-1] if runs and text.endswith(runs[-1]) and len(runs[-1]) > 3 else ""


def is_name(text: str) -> bool:
    """Whether a label such as `Student:` on the line above makes this a name. One word will do."""
    word, _, number = text.partition(" ")
    is_single = is_name_word(word) and (not number or number.isdigit())
    return is_single or looks_like_name(text) or len(authors_in(text)) > 1


def tells_standing(text: str) -> bool:
    return bool(_STANDING.search(text))


def group_in(text: str) -> str:
    stated = _GROUP.search(text)
    return stated[1] or stated[2] if stated else ""


def runs_of_names(text: str) -> list[str]:
    """Each run of capitalised words and initials."""
    runs: list[list[str]] = [[]]
    for word in text.replace("|", " | ").split():
        if all(map(is_name_word, word.replace(".", " ").split() or "|")) and not role(word):
            runs[-1].append(word)
        else:
            runs.append([])
    return [" ".join(run) for run in runs if run]


def is_caption(text: str) -> bool:
    """Whether a line in a list of students only says what the list is, as `Група ЕЕ-21` and `Частина 2` do."""
    first, *others = re.split(r"[\s:]+", text)
    is_surname_first = len(others) == 1 and is_name_word(others[0]) and len(others[0]) > 2  # `Работа Иван`
    is_about_list = role(first) == "group" or (has_work_word(first) and not is_surname_first)
    return is_about_list and not any(map(looks_like_name, runs_of_names(text)))
