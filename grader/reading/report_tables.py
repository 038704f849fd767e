"""The answers in a table of a report. A value's symbol stands to its left, above it, or half in each place."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from ...derive.inputs.delimited import SPACES
from ...derive.inputs.quantities import split_heading
from ...derive.inputs.tables import Line, Table
from ...derive.inputs.unit_names import is_unit
from .answers import fits, is_blank
from .entries import NamedAnswer
from .headings import group_unit, role
from .long_rows import is_value
from .names import QuantityNames
from .prose import Statement

_NOT_ANSWERS = ("other", "points", "reason", "total", "variant", "quantity", "unit")


class _Heading(NamedTuple):
    """What the header says of a column: its `words`, from the top row down, and its unit."""

    words: tuple[str, ...] = ()
    unit: str = ""


def table_statements(table: Table, names: QuantityNames) -> Iterator[Statement]:
    """A cell that is a statement of its own, such as `xГ = 0,325`, is left to `prose`."""
    header: list[Line] = []
    rows: list[Line] = []
    for line in table.lines:
        cells = [" ".join(cell.split()) for cell in line.cells]
        line = Line(line.number, ["" if _is_statement(cell) else cell for cell in cells])
        if _is_row(line, names):
            rows.append(line)
        elif len(line.filled) > 1 or not (rows or header):  # One cell across the table is a caption.
            if rows and not _is_header(line, rows[-1], names):
                continue
            if rows:
                yield from _Block(table, header, rows, names).statements()
                header, rows = [], []
            header.append(table.spread(line))
    yield from _Block(table, header, rows, names).statements()


def _is_statement(cell: str) -> bool:
    name, sign, rest = cell.partition("=")
    return bool(sign and rest.strip()) and any(map(str.isalpha, name))


def _is_row(line: Line, names: QuantityNames) -> bool:
    """Whether it has a value, or a choice with its answer."""
    if any(map(_is_number, line.cells)):
        return not (role(line.filled[0]) == "quantity" and len(line.filled) > 2)  # Buses or faults may be numbered.
    return (
        len(line.filled) in (2, 3)
        and any(_is_choice(cell, names) for cell in line.filled[:-1])
        and not role(line.filled[-1])
    )


def _is_header(line: Line, above: Line, names: QuantityNames) -> bool:
    """A table may start again with other symbols. A row whose answer is left out is no header."""
    is_over_values = any(
        names.asked(cell).questions and _is_number(above.cell(at)) for at, cell in enumerate(line.cells)
    )
    return is_over_values or any(role(cell) in ("quantity", "value") for cell in line.cells)


def _is_number(cell: str) -> bool:
    return is_value(cell) and not is_unit(cell)


def _is_choice(cell: str, names: QuantityNames) -> bool:
    return any(question.words for question in names.asked(cell).questions)


class _Block:
    """Rows under one header."""

    def __init__(self, table: Table, header: list[Line], rows: list[Line], names: QuantityNames) -> None:
        self.names = names
        self.is_by_position = table.separator == SPACES
        self.rows = [line for line in rows if not _numbers_columns(line)]
        width = max((len(line.cells) for line in rows), default=0)
        self.headings = [_heading([line.cell(at) for line in header]) for at in range(width)]

    def statements(self) -> Iterator[Statement]:
        for line in self.rows:
            labels: list[str] = []  # since the last value
            is_after_value = False
            for at, cell in enumerate(line.cells):
                if self._is_answer(at, cell, labels):
                    yield from self._of_cell(line, at, labels)
                    is_after_value = True
                elif cell and not (is_after_value and is_unit(cell)) and not _is_number(cell):
                    # Tables may stand side by side.
                    labels, is_after_value = [*labels[: 0 if is_after_value else None], cell], False

    def _is_answer(self, at: int, cell: str, labels: list[str]) -> bool:
        roles = {role(words) for words in self.headings[at].words}
        if is_blank(cell) or not roles.isdisjoint(_NOT_ANSWERS):
            return False
        is_word = any(_is_choice(name, self.names) for name in (*labels[-1:], *self.headings[at].words))
        return _is_number(cell) or (is_word and not _is_choice(cell, self.names))

    def _of_cell(self, line: Line, at: int, labels: list[str]) -> Iterator[Statement]:
        typed, heading = line.cells[at], self.headings[at]
        words = [each for each in heading.words if role(each) != "value"]
        beside = [line.cell(at + 1), *labels, *(split_heading(label)[1] for label in labels)]
        own_unit = next((cell for cell in beside if is_unit(cell) and not self.names.asked(cell).questions), "")
        if any(role(each) == "unit" for following in self.headings[at + 1 : at + 2] for each in following.words):
            own_unit = line.cell(at + 1)

        has_other_values = sum(map(_is_number, line.cells[1:])) > 1

        def statement(name: str, is_aside: bool) -> Statement:
            # A lone column `Значення, кА` holds the ratios too.
            holds = has_other_values or any(fits(heading.unit, each) for each in self.names.asked(name).questions)
            unit = own_unit or heading.unit * holds
            return Statement(NamedAnswer(name, typed, unit), is_aside=is_aside)

        if angle := next((each for each in words if self.names.asked(each).part == "angle"), ""):
            yield Statement(NamedAnswer(angle, typed, heading.unit))
            return
        # `x` over a column and `Т1` before a row, or the other way round
        pairs = [pair for label in labels for each in words for pair in ((each, label), (label, each))]
        for symbol, index in pairs:
            name = split_heading(symbol)[0].split()[-1] + split_heading(index)[0].split()[-1]
            if self.names.asked(name).step and self.names.asked(symbol).step != self.names.asked(name).step:
                yield statement(name, is_aside=True)
                return
        if name := next((each for each in reversed(labels) if self.names.asked(each).questions), ""):
            # Words may end in a step's name, though the symbol after them is another's.
            has_other_symbol = " " in name and name != labels[-1] and not is_unit(labels[-1])
            is_under_value = len(words) < len(heading.words) or bool(heading.unit)
            is_result = is_under_value or self._is_of_results or not (words or self.is_by_position)
            yield statement(name, is_aside=bool(words and has_other_values) or has_other_symbol or not is_result)
        elif name := next((each for each in reversed(words) if self.names.asked(each).questions), ""):
            yield statement(name, is_aside=len(self.rows) > 1)
        elif labels and not words:
            yield statement(next((each for each in reversed(labels) if not is_unit(each)), ""), is_aside=True)

    @cached_property
    def _is_of_results(self) -> bool:
        """Among data a symbol may be on the machine's own rating, and in a PDF a row may be a plot's labels."""
        answers = sum(any(self.names.asked(cell).step for cell in line.cells) for line in self.rows)
        return answers > 2 and 2 * answers > len(self.rows)


def _heading(cells: list[str]) -> _Heading:
    cells = list(dict.fromkeys(filter(None, cells)))
    units = [group_unit(cell) or split_heading(cell)[1] for cell in reversed(cells)]
    return _Heading(tuple(cell for cell in cells if not is_unit(cell)), next(filter(is_unit, units), ""))


def _numbers_columns(line: Line) -> bool:
    """The row `1 2 3 4` that a standard asks for under a header."""
    return len(line.filled) > 1 and line.filled == [str(number + 1) for number in range(len(line.filled))]
