"""One typed answer, as a value in the unit that was asked for."""

import re
from contextlib import suppress
from functools import lru_cache

from ...derive import limits
from ...derive.errors import UnreadableError
from ...derive.inputs.patterns import regex
from ...derive.inputs.quantities import Typed, parse_plain, parse_quantity, parse_unit
from ...derive.inputs.unit_names import is_unit
from ...derive.kernel import units
from .choices import listed_option, named_option
from .submission import Answer, Question, Reading

_BLANK = regex(r"[-–—−_?.…'\s]*|n/a|н/д", re.IGNORECASE)
_MISSING = Reading("missing")
# A date that lost its format shows as a count of days. These are the years 2020 to 2049.
_DAY_COUNTS = range(43_831, 54_789)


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
        return Reading("read", _in_asked_unit(_final_value(answer.typed, question), answer, question))
    except UnreadableError as error:
        return Reading("unreadable", reason=error.reason, details=error.details)


def is_blank(typed: str) -> bool:
    """Nothing, or a dash or the like in place of an answer."""
    return bool(_BLANK.fullmatch(typed))


@lru_cache(maxsize=1024)
def _kind(typed_unit: str) -> str:
    return units.COHERENT[parse_unit(typed_unit)] if is_unit(typed_unit) else ""


def fits(typed_unit: str, question: Question) -> bool:
    """Whether the text is a unit of the dimension that the question asks for."""
    return _kind(typed_unit) == units.COHERENT.get(question.unit)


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
    if not written or written == question.unit or not (unit := parse_unit(written)):
        return value
    if not fits(unit, question):
        raise UnreadableError("other_dimension", unit=written)
    return units.convert(value, unit, question.unit)
