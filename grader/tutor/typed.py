"""An answer as a student types it to the tutor: a value, or the arithmetic that gives it, with or without a unit."""

import cmath
import math
import re
from contextlib import suppress

from ...derive import limits
from ...derive.errors import InputError, UnreadableError
from ...derive.inputs.arithmetic import parse_arithmetic
from ...derive.inputs.quantities import parse_quantity
from ...derive.inputs.unit_names import is_unit
from ...derive.kernel import evaluation
from ..reading import read_answer
from ..reading.submission import Answer, Question, Reading

NO_VALUE = "no_value"
_CONSTANTS = {"π": math.pi, "pi": math.pi, "e": math.e, "е": math.e, "j": 1j, "ј": 1j}
_NUMBER = r"[0-9]+(?:[.,][0-9]+)?(?:[eE][-+]?[0-9]+)?"
# What a calculator has a key for, and the grammar of formulas has no sign.
_SPELLED_OUT = (
    (rf"({_NUMBER})\s*∠\s*([-−+]?{_NUMBER})\s*°?", r"(\1*e^(j*\2°))"),
    (rf"({_NUMBER})\s*°", r"(\1*π/180)"),
    (rf"(?<!\w)[jј]\s*({_NUMBER})", r"(j*\1)"),
    (rf"(?<![\w.,])({_NUMBER})\s*([jјπ])(?!\w)", r"(\1*\2)"),
    (r"(?<=[0-9)jј])\s*(?=[(√])(?<!log10)", "*"),
    (":", "/"),
)
_UNIT_START = re.compile(r"(?<=[0-9)°²³\s])(?=[^\W\d]|%)")


def read_typed(typed: str, question: Question) -> Reading:
    """Whatever is no arithmetic is read as on any answer sheet."""
    # In `x = 0,13·1000/400 =` the last part that is written counts.
    text = typed.strip().rstrip("=").rpartition("=")[2].strip()
    if not question.words and len(typed) <= limits.ANSWER_CHARACTERS and not _is_one_value(text):
        for start in [len(text), *(match.start() for match in _UNIT_START.finditer(text))]:
            working, unit = text[:start], text[start:]
            if not unit or is_unit(unit):
                with suppress(InputError):
                    return _reading(working, unit, question)
    return read_answer(Answer(typed), question)


def _is_one_value(text: str) -> bool:
    try:
        parse_quantity(text)
    except UnreadableError:
        return False
    return True


def _reading(working: str, unit: str, question: Question) -> Reading:
    try:
        value = _calculated(working)
    except (ArithmeticError, ValueError, TypeError):
        value = math.nan
    if not cmath.isfinite(value):
        return Reading("unreadable", reason=NO_VALUE)
    number = f"{value.real:.12e}" + f" {'-+'[value.imag > 0]} j{abs(value.imag):.12e}" * bool(value.imag)
    return read_answer(Answer(f"{number} {unit}".strip()), question)


def _calculated(working: str) -> complex:
    """Only the parser's own text is evaluated. Raises `InputError` for anything but arithmetic on numbers."""
    for pattern, plain in _SPELLED_OUT:
        working = re.sub(pattern, plain, working)
    arithmetic = parse_arithmetic(working)
    if arithmetic.is_comparison or not _CONSTANTS.keys() >= set(arithmetic.names):
        raise InputError("")
    names = [f"v{number}" for number in range(len(arithmetic.names))]
    function = evaluation.compiled(arithmetic.text, names, evaluation.FLOATS)
    return complex(function(*map(_CONSTANTS.__getitem__, arithmetic.names)))
