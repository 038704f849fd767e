"""When an attempt was handed in, from the dates that Moodle, Google Forms and spreadsheets write."""

import re
from collections.abc import Sequence
from datetime import datetime

from ...derive.inputs.months import MONTHS
from ...derive.inputs.patterns import regex

_CLOCK = regex(r"(\d{1,2}):(\d\d)(?::(\d\d))?(?:\.\d+)?\s*(?:(a\.?m|дп|пр\.? ?об)|(p\.?m|пп|сл\.? ?об))?", re.I)
_NUMERIC_DATE = regex(r"(\d{1,4})([-./]) ?(\d{1,2})\2 ?(\d{1,4})")
_PADDED_DATE = regex(r"(?<![\d/])(?:0\d/\d\d|\d\d/0\d)/")
_TERM_DAYS = 100
_MONTH_NAMES = [regex(rf"(?<![^\W\d])(?:{month})", re.IGNORECASE) for month in MONTHS]


def parse_times(texts: Sequence[str]) -> list[datetime | None]:
    """A column of times, with None for a cell that is not one."""
    return [time for time, _ in readings_of_times(texts)]


def readings_of_times(texts: Sequence[str]) -> list[tuple[datetime | None, datetime | None]]:
    """The likelier reading of each time and, where the column may be read either way, the other.

    Only the whole column can tell whether 5/10/2026 is in May or in October. The reading wins that gives more dates,
    then the one that keeps them within a term, then the one that keeps the rows in order, as a form's responses are.
    """
    day_first = [_time(text, is_month_first=False) if text else None for text in texts]
    if not any("/" in text for text in texts):
        return [(time, None) for time in day_first]
    readings = [[_time(text, is_month_first=True) for text in texts], day_first]
    if any(map(_PADDED_DATE.search, texts)):  # Americans write no zero before a month or a day.
        readings.reverse()
    likelier, other = sorted(readings, key=_merit, reverse=True)
    is_possible = other.count(None) == likelier.count(None)
    return [(time, rival if is_possible else None) for time, rival in zip(likelier, other, strict=True)]


def date_in(name: str) -> datetime | None:
    """The date in a file's name, such as `answers 03.12.2026`."""
    date = _NUMERIC_DATE.search(name.replace("_", "-"))
    return _time(date[0], is_month_first=False) if date and max(len(date[1]), len(date[4])) == 4 else None


def _merit(times: list[datetime | None]) -> tuple[int, bool, bool, int]:
    known = [time for time in times if time]
    days = (max(known) - min(known)).days if known else 0
    return len(known), days <= _TERM_DAYS, known == sorted(known), -days


def _time(text: str, *, is_month_first: bool) -> datetime | None:
    text = text[:100]
    hour = minute = second = 0
    if clock := _CLOCK.search(text):
        hour, minute, second = int(clock[1]), int(clock[2]), int(clock[3] or 0)
        # Ukrainian Moodle writes 14:03 PM.
        if hour <= 12 and (clock[4] or clock[5]):
            hour = hour % 12 + (12 if clock[5] else 0)
        text = text[: clock.start()]
    try:
        return datetime(*_date(text, is_month_first), hour, minute, second)
    except (ValueError, OverflowError):
        return None


def _date(text: str, is_month_first: bool) -> tuple[int, int, int]:
    if numeric := _NUMERIC_DATE.search(text):
        day, month, year = int(numeric[1]), int(numeric[3]), int(numeric[4])
        if len(numeric[1]) == 4:
            day, year = year, day
        elif is_month_first and numeric[2] == "/":
            day, month = month, day
    else:
        day, year = map(int, re.findall(r"\d+", text))
        name = re.sub(r"^[^\W\d]+,", "", text)  # the weekday
        month = next((number for number, each in enumerate(_MONTH_NAMES, start=1) if each.search(name)), 0)
    return year + 2000 if year < 100 else year, month, day
