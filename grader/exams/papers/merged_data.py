"""The data of all the variants as one set of tables, with a star and a column for each datum that varies."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from ...language.runs import Label, Run, as_text
from ...sheets.blocks import Grid
from ...sheets.task import DataTable
from .exam import Exam
from .wide_tables import Column

Cell = tuple[Run, ...]
_DASH, _BY_VARIANT = (Run("—"),), (Run("*"),)
_MOST_COLUMNS = 5


class _Row(NamedTuple):
    name: Cell
    symbol: Cell


# An element's cells, in each variant that has it.
Given = Mapping[str, Mapping[_Row, Cell]]


def merged_data(exam: Exam) -> tuple[list[Grid], list[Column]]:
    """A table, an element or a row may be missing from some variants."""
    widest: dict[str, Grid] = {}
    owners: dict[str, dict[Cell, dict[str, dict[_Row, Cell]]]] = defaultdict(lambda: defaultdict(dict))
    for variant in exam.variants:
        for table in exam.task(variant).data:
            kind = as_text(table.noun) if isinstance(table, DataTable) else repr((table.caption, table.header))
            widest[kind] = max(widest.get(kind, table), table, key=lambda each: len(each.header))
            for at, owner in enumerate(table.header[table.words :]):
                cells = {_Row(tuple(name), tuple(symbol)): tuple(cells[at]) for name, symbol, *cells in table.rows}
                owners[kind][tuple(owner)][variant] = cells
    tables = [part for kind, table in widest.items() for part in _tables(table, owners[kind])]
    columns = [
        column for each in owners.values() for owner, given in each.items() for column in _columns(exam, owner, given)
    ]
    return tables, columns


def _tables(like: Grid, owners: Mapping[Cell, Given]) -> Iterator[Grid]:
    names, width = list(owners), _MOST_COLUMNS if isinstance(like, DataTable) else len(owners)
    for first in range(0, len(names), width):
        shown = [owners[name] for name in names[first : first + width]]
        rows = dict.fromkeys(row for given in shown for cells in given.values() for row in cells)
        lines = [[*row, *(_shared(given, row) for given in shown)] for row in rows]
        yield replace(like, header=[*like.header[: like.words], *names[first : first + width]], rows=lines)


def _shared(given: Given, row: _Row) -> Label:
    """The value that all the variants with the element have, or else a star."""
    values = {cells.get(row, _DASH) for cells in given.values()}
    return values.pop() if len(values) == 1 else _BY_VARIANT


def _columns(exam: Exam, owner: Cell, given: Given) -> Iterator[Column]:
    """An element that some variants lack first says which have it."""
    language = exam.language
    if len(given) < len(set(exam.variants)):
        answers = [[[Run(language(f"word.{str(variant in given).lower()}"))]] for variant in exam.variants]
        yield Column(as_text(owner), [[Run(language("exam.is_present"))]], answers)
    for row in dict.fromkeys(row for cells in given.values() for row in cells):
        if _shared(given, row) == _BY_VARIANT:
            cells = [[given.get(variant, {}).get(row, _DASH)] for variant in exam.variants]
            yield Column(as_text(owner), [row.symbol or row.name], cells)
