"""A typed value: a number or a phasor, and its unit.

The text is matched against the patterns here and never evaluated. Whatever they don't cover is unreadable, with a
reason, because a guess could turn a right answer into a wrong one.
"""

import cmath
import math
import re
from functools import lru_cache
from typing import NamedTuple

from .. import limits
from ..errors import UnreadableError
from .angles import DEGREES, RADIANS, J
from .months import MONTHS
from .patterns import regex
from .unit_names import is_unit, parse_unit, unit_name
from .wording import result_of

__all__ = ["Typed", "parse_plain", "parse_quantity", "parse_unit", "split_heading"]


class Typed(NamedTuple):
    """`unit` is a name in `units.NAMES`, or "" if none was typed."""

    value: float | complex
    unit: str


_GROUPED = (
    r"[1-9]\d{0,2}(?:(?:[ ']\d{3})+(?:[.,]\d+)?|(?:,\d{3})+\.\d+|(?:\.\d{3})+,\d+|(?:,\d{3}){2,}|(?:\.\d{3}){2,})"
)
_DIGITS = rf"(?:{_GROUPED}(?!\d)|\d+ ?[.,] ?\d+|\d+[.,]?|[.,]\d+)"
_POWER_OF_TEN = r"10 ?(?:\^|\*\*) ?(?:[({] ?[+-]? ?\d+ ?[)}]|[+-]? ?\d+)"
# A superscript that is pasted as plain text leaves `·10-3`.
_EXPONENT = rf" ?(?:[eе] ?[+-]? ?\d+|[*xх] ?(?:{_POWER_OF_TEN}|10-\d+))"
_UNSIGNED = rf"(?:{_POWER_OF_TEN}|{_DIGITS}(?:{_EXPONENT})?)"
_REAL = rf"(?:[+-] ?)?{_UNSIGNED}"
_IMAGINARY = rf"(?:{J} ?\*? ?(?:{_UNSIGNED}|\({_REAL}\))|{_UNSIGNED} ?\*? ?{J}(?!\w)|[jј](?!\w))"
_ANGLE_UNIT = rf"(?: ?(?P<degrees>{DEGREES}|\^0|\^?[oо](?![\w.]))| ?(?P<radians>{RADIANS}))?"
# Before an angle in degrees, a slash, a bracket, a stop or a space will do for the sign.
_ANGLE_SIGN = r"(?:∠|<|/_|@|angle|(?<![.,])(?-i:L)|(?:[/;]|, |(?=\())(?=[^/;]*°)| (?=[+-]?[\d.,]+ ?°))"
_SIZE = rf"(?P<size>{_REAL}) ?(?P<early_unit>[^\W\d][^∠<@]*?)??"

_PLAIN = regex(r"(-?(?:0|[1-9][0-9]{0,14})(?:[.,][0-9]{1,20})?) ?((?:[^\W\d]|%)[^\d=]{0,40}|)")
_NUMBER_PARTS = regex(rf"(?P<ten>{_POWER_OF_TEN})|(?P<digits>{_DIGITS})(?P<exponent>{_EXPONENT})?", re.I)
_SCALAR = regex(rf"(?P<number>{_REAL})(?P<unit>.*)", re.I)
_RECTANGULAR = regex(
    rf"\(? ?(?:(?P<real>{_REAL}) ?(?=[+-]))?(?P<imaginary>(?:[+-] ?){{0,2}}{_IMAGINARY})"
    rf"(?(real)|(?: ?(?=[+-])(?P<late_real>{_REAL}))?) ?\)?(?P<unit>.*)",
    re.I,
)
_POLAR = regex(
    rf"\(? ?{_SIZE} ?{_ANGLE_SIGN} ?\(? ?(?P<angle>{_REAL}){_ANGLE_UNIT} ?\)?(?P<unit>.*)",
    re.I,
)
_EXPONENTIAL = regex(
    rf"\(? ?{_SIZE} ?\*? ?(?:exp|[eе]) ?\^? ?[({{]? ?(?P<sign>[+-])? ?(?:(?P<j>{J}) ?\*? ?)?\(?(?P<angle>{_REAL})"
    rf"{_ANGLE_UNIT}(?(j)| ?\*? ?{J})[ )}}]*(?P<unit>.*)",
    re.I,
)

_MONTHS = "|".join(MONTHS)
_DATE = regex(
    rf"\d{{1,2}}[-./ ] ?(?:{_MONTHS})[^\W\d]*\.?(?:[-./ ]\d+)?|(?:{_MONTHS})[^\W\d]*\.?[-./ ]\d+"
    r"|(?:\d{4}-\d\d-\d\d|\d{1,2}([-./])\d{1,2}\1(?:\d\d){1,2})(?:[ T].*)?|\d{1,2}:\d\d(?::\d\d)?"
    r"|0[1-9]\.0[1-9]",  # 1.1 and 1.01 both come back as the first of January.
    re.I,
)
_SPREADSHEET_ERROR = regex(r"#[^\W\d]|##|(?:Err|Ошибка|Помилка|Грешка):\d")
_ARITHMETIC = regex(r"[*/^+√]|\d ?[-:xх] ?\d|sqrt", re.I)
_HEADING = regex(r"(?P<name>.+?)\s*(?:,?\s*\[(?P<square>[^\[\]]*)\]|,?\s*\(([^()]*)\)|,([^,]*))", re.S)


def parse_quantity(text: str) -> Typed:
    """The value and unit of `text`. In a chain such as `I = 0,223·14 = 3,12 кА` the last part counts."""
    if len(text) > limits.ANSWER_CHARACTERS:
        raise UnreadableError("too_long", limit=str(limits.ANSWER_CHARACTERS))
    if plain := parse_plain(text):
        return plain
    result = result_of(text)
    if _SPREADSHEET_ERROR.match(text) or _SPREADSHEET_ERROR.match(result):
        raise UnreadableError("spreadsheet_error")
    if _DATE.fullmatch(result):
        raise UnreadableError("date")
    value, unit = _phasor(result) or _scalar(result)
    if not math.hypot(value.real, value.imag) < 1e300:
        raise UnreadableError("out_of_range")
    if re.search(r"\d", unit) and not is_unit(unit):
        raise UnreadableError(_why_not_a_number(result))
    return Typed(value, parse_unit(unit))


@lru_cache(maxsize=4096)  # Students with one variant type the same answers.
def parse_plain(text: str) -> Typed | None:
    """The value of digits and a unit with nothing else, as nearly every answer is. None for any other text."""
    match = _PLAIN.fullmatch(text)
    if match and (unit := unit_name(match[2])) is not None:
        return Typed(float(match[1].replace(",", ".")), unit)
    return None


def split_heading(text: str) -> tuple[str, str]:
    """The name and the typed unit of a heading such as `G.S [MVA]`, `I″ (кА)` or `I″, кА`.

    Square brackets always hold a unit. Round ones and a comma may belong to the name, so they count only with a
    unit that we know.
    """
    if match := _HEADING.fullmatch(text.strip()):
        unit = match[match.lastindex or 0].strip()
        if match["square"] is not None or is_unit(unit):
            return match["name"], unit
    return text.strip(), ""


def _scalar(text: str) -> tuple[float, str]:
    if match := _SCALAR.fullmatch(text):
        return _real(match["number"]), match["unit"]
    raise UnreadableError(_why_not_a_number(text))


def _phasor(text: str) -> tuple[complex, str] | None:
    rectangular = _RECTANGULAR.fullmatch(text)
    if rectangular and not re.search(r"^[\d.,]|[°∠]", rectangular["unit"].strip()):
        factor = re.sub(J, "", rectangular["imaginary"], flags=re.I)
        imaginary = _real(factor if re.search(r"\d", factor) else factor + "1")
        return complex(_real(rectangular["real"] or rectangular["late_real"] or "0"), imaginary), rectangular["unit"]
    if match := _EXPONENTIAL.fullmatch(text):
        angle = _real(match["angle"]) * (-1 if match["sign"] == "-" else 1)
        # Textbooks leave the degree sign out of an exponent, and calculators mean radians.
        if not (match["degrees"] or match["radians"]) and 0 < abs(angle) <= math.tau:
            raise UnreadableError("angle_unit")
        return _turned(match, angle)
    if match := _POLAR.fullmatch(text):
        return _turned(match, _real(match["angle"]))
    return None


def _turned(match: re.Match[str], angle: float) -> tuple[complex, str]:
    size = _real(match["size"])
    if not (math.isfinite(size) and math.isfinite(angle)):
        raise UnreadableError("out_of_range")
    unit = (match["early_unit"] or "") + match["unit"]
    return cmath.rect(size, angle if match["radians"] else math.radians(angle)), unit


def _real(text: str) -> float:
    """The number in text that `_REAL` matched, with any signs and brackets before it."""
    parts = _NUMBER_PARTS.search(text)
    assert parts
    sign = -1 if text[: parts.start()].count("-") % 2 else 1
    power = parts["ten"] or parts["exponent"] or "0"
    exponent = re.sub(r"^\D*10(?= ?[-^*])|[^-\d]", "", power)
    return sign * float(f"{_decimal(parts['digits'] or '1')}e{exponent}")


def _decimal(digits: str) -> str:
    """Digits without group separators. The last comma or point is the decimal sign, unless it is one of several."""
    digits = digits.replace(" ", "").replace("'", "")
    last = max(digits.rfind(","), digits.rfind("."))
    if last < 0 or digits.count(digits[last]) > 1:
        return re.sub("[.,]", "", digits)
    return f"{re.sub('[.,]', '', digits[:last])}.{digits[last + 1 :]}"


def _why_not_a_number(text: str) -> str:
    if re.search(r"\d", text) and _ARITHMETIC.search(text):
        return "expression"
    if len(re.findall(r"\d[\d.,]*", text)) > 1:
        return "several_values"
    return "not_a_number"
