"""The numbers to print in a formula, such that keying them into a calculator gives the printed result."""

import cmath
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import combinations
from typing import Any, NamedTuple

from ....derive.kernel import evaluation, units
from ....derive.kernel.formula import Formula
from ....derive.kernel.step import Step
from ...language.numerals import DIGITS, Numeral, numeral

_MOST_DIGITS = 14


class Keying(NamedTuple):
    """`whole` is 100 where percentages are keyed as such. `result` may be in another unit than the step shows."""

    inputs: Sequence[Numeral]
    whole: float
    result: Numeral


def keying(step: Step) -> Keying:
    """The inputs in their own units as far as the prefixes cancel, with as few digits as will do."""
    assert step.rule
    function = _function(step.rule.formula)
    input_units, whole, unit = next(
        (choice for choice in _unit_choices(step) if _prefixes_cancel(step, function, *choice)),
        ([source.unit for source in step.inputs], 1.0, step.unit),
    )
    result = numeral(step, unit=unit)
    for digits in range(DIGITS, _MOST_DIGITS + 1):
        inputs = [numeral(source.origin, digits, each) for source, each in zip(step.inputs, input_units, strict=True)]
        keyed = _keyed(function, [each.value for each in inputs], whole)
        if result.agrees_with(keyed):
            break
    return Keying(inputs, whole, result)


@cache
def _function(formula: Formula) -> Callable[..., Any]:
    return evaluation.to_function(formula.syntax, [*formula.names, "whole"], evaluation.FLOATS)


def _keyed(function: Callable[..., Any], values: Sequence[complex], whole: float) -> complex:
    try:
        return complex(function(*values, whole))
    except (ArithmeticError, ValueError):
        return cmath.nan


def _unit_choices(step: Step) -> Iterator[tuple[list[str], float, str]]:
    """Units for the inputs, the whole and the result, from those that the steps show to coherent ones."""
    shown = [source.origin.shown_unit for source in step.inputs]
    prefixed = [unit for unit in dict.fromkeys(shown) if unit != _coherent(unit)]
    for count in range(len(prefixed) + 1):
        for dropped in combinations(prefixed, count):
            chosen = [_coherent(unit) if unit in dropped else unit for unit in shown]
            for unit in dict.fromkeys((step.shown_unit, step.unit)):
                yield chosen, 100.0 if "%" in chosen or unit == "%" else 1.0, unit


def _coherent(unit: str) -> str:
    """Watts and vars stay what they are."""
    return next((name for name in ("MW", "Mvar") if unit.endswith(name[1:])), units.COHERENT[unit])


def _prefixes_cancel(step: Step, function: Callable[..., Any], chosen: Sequence[str], whole: float, unit: str) -> bool:
    if step.options and _has_mixed_prefixes(chosen):
        return False
    values = [units.convert(source.value, source.unit, each) for source, each in zip(step.inputs, chosen, strict=True)]
    return cmath.isclose(_keyed(function, values, whole), units.convert(step.value, step.unit, unit), rel_tol=1e-7)


def _has_mixed_prefixes(chosen: Sequence[str]) -> bool:
    """A comparison may come out right with amperes against kiloamperes, and still mislead."""
    return len({units.COHERENT[unit] for unit in chosen}) < len(set(chosen))
