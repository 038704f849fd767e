"""One typed answer, as a value in the unit that was asked for."""

import re
from contextlib import suppress
from dataclasses import replace

from ...derive import limits
from ...derive.errors import UnreadableError
from ...derive.inputs.angles import DEGREES, RADIANS
from ...derive.inputs.patterns import regex
from ...derive.inputs.quantities import Typed, parse_plain, parse_quantity, parse_unit
from ...derive.inputs.unit_names import is_unit
from ...derive.inputs.wording import compared, restated, without_reference
from ...derive.kernel import units
from .choices import listed_option, named_option
from .submission import Answer, Question, Reading
from .symbols import loose_form

_BLANK = regex(r"[-–—−_?.…'\s]*|n/a|н/д", re.IGNORECASE)
_MISSING = Reading("missing")
# A date that lost its format shows as a count of days. These are the years 2020 to 2049.
_DAY_COUNTS = range(43_831, 54_789)
# These convert to one another, and still a power in MW is no answer where one in MVA is asked.
_KINDS_OF_POWER = {**dict.fromkeys(("MW", "kW", "W"), "MW"), **dict.fromkeys(("Mvar", "kvar", "var"), "Mvar")}
_ANGLE_UNIT = regex(rf"{DEGREES}|{RADIANS}|[⁰º˚π]|pi", re.IGNORECASE)
# Two answers this close are one number, rounded twice.
_ROUNDING = 0.005


def read_answer(answer: Answer, question: Question) -> Reading:
    """A unit typed with the number wins over the answer's own, and a bare number is in the question's unit."""
    if answer.problem:
        return Reading("unreadable", reason=answer.problem)
    try:
        if not question.words and (plain := parse_plain(answer.typed)):
            return Reading("read", _in_asked_unit(plain, answer, question))
        if len(answer.typed) > limits.ANSWER_CHARACTERS:
            raise UnreadableError("too_long", limit=str(limits.ANSWER_CHARACTERS))
        if question.words and (option := listed_option(answer.typed, question.words)):
            return Reading("read", option)
        if is_blank(answer.typed):
            return _MISSING
        if question.words:
            return Reading("read", named_option(answer.typed, question.words))
        return Reading("read", _value(answer, question))
    except UnreadableError as error:
        return Reading("unreadable", reason=error.reason, details=error.details)


def is_blank(typed: str) -> bool:
    """Nothing, or a dash or the like in place of an answer."""
    return bool(_BLANK.fullmatch(typed))


def fits(typed_unit: str, question: Question) -> bool:
    """Whether the text is a unit of what the question asks for."""
    return is_unit(typed_unit) and _measure(parse_unit(typed_unit)) == _measure(question.unit)


def agree(first: complex, second: complex) -> bool:
    """Whether two answers are one number. A phasor agrees with its size."""
    if isinstance(first, complex) != isinstance(second, complex):
        first, second = abs(first), abs(second)
    return abs(first - second) <= _ROUNDING * abs(first)


def _measure(unit: str) -> str:
    return _KINDS_OF_POWER.get(unit) or units.COHERENT.get(unit, "")


def _value(answer: Answer, question: Question) -> complex:
    """The text as it stands, or else without the number of its equation, or else as one value given twice."""
    text = _own_side(answer.typed, question)
    try:
        return _in_asked_unit(_final_value(text, question), answer, question)
    except UnreadableError as error:
        if (bare := without_reference(text)) != text:
            return _value(replace(answer, typed=bare), question)
        with suppress(UnreadableError):
            return _restated_value(text, answer, question)
        raise error


def _own_side(text: str, question: Question) -> str:
    """The side of a comparison that has the question's symbol, or else the first."""
    sides = compared(text)
    if len(sides) == 1 or _is_angle(sides, text, question):
        return text
    symbols = {loose_form(spelling) for spelling in (question.id, *question.spellings)}
    for side in sides:
        if "=" in side and loose_form(side.partition("=")[0]) in symbols:
            return side
    if not re.match(r"\W*j?\d", sides[0].rpartition("=")[2]):  # Only a bound is given.
        raise UnreadableError("not_a_number")
    if len(sides) > 2 and not any("=" in side for side in sides):  # The answer may be in the middle.
        raise UnreadableError("several_values")
    other = parse_plain(sides[1])
    shares_unit = other and fits(other.unit, question) and sides[0][-1].isdigit()  # `3120 < 20000 А`
    return f"{sides[0]} {other.unit}" if other and shares_unit else sides[0]


def _is_angle(sides: list[str], text: str, question: Question) -> bool:
    """A keyboard has no ∠, so `5<-90` is a phasor."""
    size, angle = sides[:2]
    if len(sides) > 2 or not re.match(r"\s*<(?![<=])", text[len(size) :]) or not re.match(r"[-−–+(\s]*[\dπp]", angle):
        return False
    if _ANGLE_UNIT.search(angle):
        return True
    has_two_units = not size[-1:].isdigit() and bool(getattr(parse_plain(angle), "unit", ""))
    return question.is_phasor and not has_two_units


def _restated_value(text: str, answer: Answer, question: Question) -> complex:
    """The value of `3,12 кА (3120 А)`, or of `0,223 в.о. (3,12 кА)`. The parts in the asked terms must agree."""
    parts = [_final_value(part, question) for part in restated(text)]
    asked = [part for part in parts if not part.unit or fits(part.unit, question)]
    others = {units.COHERENT[part.unit] for part in parts if part not in asked}
    # Only a per-unit value and a named one are the same thing in other terms, and `kV / kA` is working.
    is_working = others and ("/" in text.rpartition("=")[2] or "pu" not in (*others, units.COHERENT[question.unit]))
    has_terms = any(part.unit or isinstance(part.value, complex) for part in parts)
    if len(parts) < 2 or not asked or is_working or not has_terms:
        raise UnreadableError("several_values")
    values = [_in_asked_unit(part, answer, question) for part in asked]
    for finest in sorted(values, key=lambda value: not isinstance(value, complex)):
        if all(agree(finest, value) or _is_rounded(finest, value) for value in values):
            return finest
    raise UnreadableError("several_values")


def _is_rounded(fine: complex, coarse: complex) -> bool:
    return isinstance(fine, float) and agree(float(f"{fine:.2g}"), coarse)


def _final_value(text: str, question: Question) -> Typed:
    value, unit = parse_quantity(text)
    if unit and "=" in text and not fits(unit, question):
        # `3,12 кА = 0,223 в.о.` gives the answer, and then gives it again in other terms.
        with suppress(UnreadableError):
            if fits((earlier := parse_quantity(text.rpartition("=")[0])).unit, question):
                value, unit = earlier
    return Typed(_as_asked(value, question), unit)


def _as_asked(value: complex, question: Question) -> complex:
    """A phasor given for a plain number stands for its size. A reactance is written jx, and keeps its sign."""
    if question.is_phasor or not isinstance(value, complex):
        return value
    return value.imag if value.imag and question.id.startswith(("x", "X")) else abs(value)


def _in_asked_unit(typed: Typed, answer: Answer, question: Question) -> complex:
    value, written = typed.value, typed.unit or answer.unit
    if question.unit == "pu" and answer.typed.isdigit() and int(value.real) in _DAY_COUNTS:
        raise UnreadableError("date")
    if written == "?" and question.unit == "ohm":  # Ω, after cp1251
        return value
    if not written or written == question.unit or not (unit := parse_unit(written)):
        return value
    if _measure(unit) != _measure(question.unit):
        raise UnreadableError("other_dimension", unit=written)
    return units.convert(value, unit, question.unit)
