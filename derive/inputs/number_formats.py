"""What a cell's number format adds to its number: a unit, a percent sign, leading zeros, or that it is a date.

A format's rounding is left out, since the digits that it hides are the student's all the same.
"""

import operator
import re
from datetime import datetime, timedelta
from functools import lru_cache
from typing import NamedTuple

from .patterns import regex
from .sheets import ERROR
from .unit_names import is_unit

_TOKEN = regex(r'"[^"]*"?|[\\_*].|\[[^\]]*\]|General|[eE][+-]0+|.', re.IGNORECASE | re.DOTALL)
_CONDITION = regex(r"\[([<>=]{1,2}) ?(-?\d+(?:\.\d+)?)\]")
_COMPARISONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "=": operator.eq}
_ELAPSED = regex(r"\[(?:h+|m+|s+)\]", re.IGNORECASE)
_CURRENCY = regex(r"грн|руб|лв|р\.|UAH|RUB|BGN|USD|EUR", re.IGNORECASE)
_DAY_ZERO = datetime(1899, 12, 30)
_DAY_ZERO_OF_1904 = datetime(1904, 1, 1)


class _Section(NamedTuple):
    """One of the formats between semicolons. `kind` is "number", "date" or "duration"."""

    kind: str = "number"
    before: str = ""
    after: str = ""
    factor: float = 1
    least_digits: int = 0
    condition: tuple[str, float] | None = None


def number_text(value: float, code: str, *, counts_from_1904: bool = False) -> str:
    """The number as a person would type what its cell shows. `code` is in Excel's language of formats."""
    section = _section_for(value, _sections(code))
    if section.kind == "number":
        return labelled(section.before, digits(value * section.factor).zfill(section.least_digits), section.after)
    try:
        elapsed = timedelta(seconds=round(value * 86_400))
        if section.kind == "duration" or 0 <= value < 1:
            return duration_text(elapsed)
        return date_text((_DAY_ZERO_OF_1904 if counts_from_1904 else _DAY_ZERO) + elapsed)
    except (OverflowError, ValueError):
        return ERROR


def text_with_unit(text: str, code: str) -> str:
    """A number that is stored as text, under a format such as `@" кА"`."""
    if "@" not in code or not text[-1:].isdigit():
        return text
    return labelled("", text, "".join(map(_literal, _TOKEN.findall(code.rpartition("@")[2]))))


def digits(value: float) -> str:
    """All the digits that a spreadsheet shows, without the binary noise."""
    return f"{value:.15g}"


def labelled(before: str, number: str, after: str) -> str:
    """The number with the words before it and the unit after it. A currency was put there by accident."""
    is_label = any(map(str.isalpha, before)) and not _CURRENCY.search(before)
    is_measure = after.strip() == "°" or is_unit(after.strip())
    return f"{before * is_label}{number}{after * is_measure}"


def date_text(time: datetime) -> str:
    return time.isoformat(" ", "seconds").removesuffix(" 00:00:00")


def duration_text(elapsed: timedelta) -> str:
    """As for 28.9 typed as 28:9."""
    return "{}:{:02}".format(*divmod(int(elapsed.total_seconds()) // 60, 60))


def _section_for(value: float, sections: list[_Section]) -> _Section:
    if len(sections) == 1:
        return sections[0]
    if sections[0].condition is None:
        return sections[1] if value < 0 and sections[1].after else sections[0]
    for section in sections:
        if section.condition is None or _COMPARISONS.get(section.condition[0], operator.ne)(
            value, section.condition[1]
        ):
            return section
    return _Section()


@lru_cache(maxsize=1024)
def _sections(code: str) -> list[_Section]:
    parts: list[list[str]] = [[]]
    for token in _TOKEN.findall(code[:300]):
        if token == ";":
            parts.append([])
        else:
            parts[-1].append(token)
    return list(map(_section, parts))


def _section(tokens: list[str]) -> _Section:
    stated = next(filter(None, map(_CONDITION.fullmatch, tokens)), None)
    condition = (stated[1], float(stated[2])) if stated else None
    places = [at for at, token in enumerate(tokens) if re.fullmatch(r"[0#?]|General|E[+-]0+", token, re.I)]
    letters = {token.lower() for token in tokens[: places[0] if places else None]}
    if any(map(_ELAPSED.fullmatch, tokens)):
        return _Section("duration")
    if not letters.isdisjoint("dmyhs"):
        return _Section("date")
    if not places:
        return _Section(condition=condition)
    number, rest = "".join(tokens[places[0] : places[-1] + 1]), tokens[places[-1] + 1 :]
    # Each comma after the digits shows the number in thousands, as when amperes are shown in kA.
    thousands = len(rest) - len("".join(token[0] for token in rest).lstrip(","))
    after = "".join(map(_literal, rest[thousands:]))
    factor = 100 if "%" in tokens else 1000.0**-thousands if is_unit(after.strip()) else 1
    before = "".join(map(_literal, tokens[: places[0]]))
    least_digits = len(number) if not number.strip("0") else 0
    return _Section("number", before, "%" if "%" in tokens else after, factor, least_digits, condition)


def _literal(token: str) -> str:
    """What the token prints. `_x` and `*x` are padding, and brackets hold a colour, a condition or a currency."""
    if token.startswith("[$"):
        return re.sub(r"-[\w,-]+$", "", token[2:-1])
    if token[0] in "[_*":
        return ""
    return token.strip('"') if token[0] == '"' else token[-1]
