"""The tables of a task that are about no element or fault: the instructor's own data, and their curves."""

from collections.abc import Iterator

from ...derive.kernel.exhibits import GivenCurves
from ...derive.kernel.step import Step, in_language
from ..language.notation import NBSP, Notation
from ..language.numerals import numeral
from ..language.runs import Label, Run, marked_up, text_runs
from ..language.symbols import printed_symbol
from .blocks import Grid
from .wording import sentence, with_unit

_MOST_TIMES = 8
_ALL_DIGITS = 9


def given_tables(notation: Notation) -> Iterator[Grid]:
    derivation, language = notation.solution.derivation, notation.language
    if data := [step for step in derivation.givens.values() if step.wording]:
        header = [sentence(language, "sheet.parameter"), (), sentence(language, "column.own_value")]
        rows = [_datum(notation, step) for step in data]
        yield Grid(header, rows, sentence(language, "table.own_data"), words=2, style="data")
    for given in derivation.given_curves:
        for first in range(0, len(given.curves.times), _MOST_TIMES):
            yield _curves(notation, given, slice(first, first + _MOST_TIMES))


def _datum(notation: Notation, step: Step) -> list[Label]:
    assert step.wording
    name = in_language(step.wording.name, notation.language.code)
    symbol = with_unit(notation.runs(step), notation.unit(step))
    return [marked_up(name[:1].upper() + name[1:]), symbol, text_runs(numeral(step).text(notation.language))]


def _curves(notation: Notation, given: GivenCurves, columns: slice) -> Grid:
    language, (rows, times, values) = notation.language, given.curves

    def number(value: float) -> Label:
        return text_runs(language.number(value, _ALL_DIGITS))

    def at(time: float) -> Label:
        return [Run("t", italic=True), Run(f"{NBSP}={NBSP}"), *number(time), Run(NBSP + language.unit("s"))]

    header = [printed_symbol(given.row_kind, language.code).runs(), (), *map(at, times[columns])]
    lines = [[number(row), (), *map(number, line[columns])] for row, line in zip(rows, values, strict=True)]
    return Grid(header, lines, sentence(language, f"caption.{given.caption}", *given.subject), words=2, style="curves")
