"""One typed answer, as a value in the unit that was asked for."""

import re

from faultbook.derive import limits, units
from faultbook.derive.errors import UnreadableError
from faultbook.derive.inputs.quantities import parse_quantity, parse_unit
from faultbook.grader.reading.choices import listed_option, named_option
from faultbook.grader.submission import Answer, Question, Reading

_PLAIN_NUMBER = re.compile(r"-?[0-9]{1,15}(?:[.,][0-9]{1,20})?")
_BLANK = re.compile(r"[-–—−_?.…'\s]*|n/a|н/д", re.IGNORECASE)
_MISSING = Reading("missing")


def read_answer(answer: Answer, question: Question) -> Reading:
    """A unit typed with the number wins over the answer's own, and a bare number is in the question's unit."""
    if answer.problem:
        return Reading("unreadable", reason=answer.problem)
    try:
        if not question.words and _PLAIN_NUMBER.fullmatch(answer.typed):
            return Reading("read", _converted(float(answer.typed.replace(",", ".")), answer.unit, question))
        if len(answer.typed) > limits.ANSWER_CHARACTERS:
            raise UnreadableError("too_long", limit=str(limits.ANSWER_CHARACTERS))
        if question.words and (option := listed_option(answer.typed, question.words)):
            return Reading("read", option)
        if is_blank(answer.typed):
            return _MISSING
        if question.words:
            return Reading("read", named_option(answer.typed, question.words))
        value, unit = parse_quantity(answer.typed)
        return Reading("read", _converted(_as_asked(value, question), unit or answer.unit, question))
    except UnreadableError as error:
        return Reading("unreadable", reason=error.reason, details=error.details)


def is_blank(typed: str) -> bool:
    """Nothing, or a dash or the like in place of an answer."""
    return bool(_BLANK.fullmatch(typed))


def fits(typed_unit: str, question: Question) -> bool:
    """Whether the text is a unit of the dimension that the question asks for."""
    try:
        unit = parse_unit(typed_unit)
    except UnreadableError:
        return False
    return bool(unit) and units.COHERENT[unit] == units.COHERENT.get(question.unit)


def _as_asked(value: complex, question: Question) -> complex:
    """A phasor given for a plain number stands for its size. A reactance is written jx, and keeps its sign."""
    if question.is_phasor or not isinstance(value, complex):
        return value
    return value.imag if value.imag and question.id.startswith(("x", "X")) else abs(value)


def _converted(value: complex, typed_unit: str, question: Question) -> complex:
    if not typed_unit or typed_unit == question.unit or not (unit := parse_unit(typed_unit)):
        return value
    if not fits(unit, question):
        raise UnreadableError("other_dimension", unit=typed_unit)
    return units.convert(value, unit, question.unit)
