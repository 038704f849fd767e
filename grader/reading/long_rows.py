"""The answers in one row of a long table: by its header, or by the look of its cells where it has none."""

import re
from itertools import pairwise, zip_longest

from ...derive.inputs.patterns import regex
from ...derive.inputs.quantities import split_heading
from ...derive.inputs.tables import Line, Table, is_summary_row
from ...derive.inputs.unit_names import is_unit
from ...derive.inputs.wording import REFERENCE
from .answers import fits, is_blank
from .entries import NamedAnswer, is_angle
from .headings import PERSON_ROLES, Columns, role
from .names import NUMBERING, QuantityNames
from .statements import statements

SAMPLE_ROWS = 100
_MOST_CELLS = 400
_STARTS_WITH_NUMBER = regex(r"[-−+≈~'(∠\s]*[.,j]?\d")
_REFERENCE = regex(REFERENCE)
_LINE_NUMBER = regex(rf"{NUMBERING}|\d{{1,3}}")
_STATEMENT = regex(r"[^\W\d].*[=≈]\s*\S")


def is_long_header(line: Line) -> bool:
    roles = {role(cell) for cell in line.cells}
    return "value" in roles and not roles.isdisjoint({"quantity", "unit", "student", "first_name"})


def is_value(text: str) -> bool:
    return bool(_STARTS_WITH_NUMBER.match(text.rpartition("=")[2])) and not re.match(r"\d+[-/.]\d+[-/.]\d", text)


def glue(table: Table) -> str:
    """The separator may have cut a statement at its decimal comma."""
    return table.separator if table.separator in (",", ";") else " "


def line_answers(line: Line, table: Table, names: QuantityNames) -> list[NamedAnswer]:
    cells = [cell for cell in line.cells if cell][:_MOST_CELLS]
    if len(cells) > 1 and _LINE_NUMBER.fullmatch(cells[0]) and not cells[1][0].isdigit():
        del cells[0]
    if len(cells) == 1 or re.search(r"[=≈]\s*\S", cells[0]) or cells[1].startswith("= "):
        return statements(glue(table).join(cells), names)
    start = next((index for index, cell in enumerate(cells) if names.asked(cell).questions), None)
    if start is None and _STATEMENT.match(cells[1]):
        stated = statements(glue(table).join(cells[1:]), names)  # after a description in a cell of its own
        if names.asked(stated[0].name).questions:
            return stated
    name, rest = cells[start or 0], [cell for cell in cells[(start or 0) + 1 :] if cell != "="]
    rest = rest[:1] + [cell for cell in rest[1:] if not _REFERENCE.fullmatch(cell)]
    questions = names.asked(name).questions
    unit = rest.pop(0) if rest and is_unit(rest[0]) and not any(question.words for question in questions) else ""
    if table.separator == "," and rest:
        rest = _rejoined(rest, 0)
    typed = rest.pop(0) if rest else ""
    if rest and not is_value(rest[0]) and (is_unit(rest[0]) or len(rest[0]) < 6) and not names.asked(rest[0]).step:
        unit = rest.pop(0)
    answer = NamedAnswer(name, typed, unit)
    if rest and names.asked(rest[0]).questions:  # Two tables side by side.
        return [answer, *line_answers(Line(line.number, rest), table, names)]
    if any(question.is_phasor for question in questions) and (angle := next(filter(is_angle, rest), "")):
        unit = unit or next(filter(is_unit, rest), "")
        return [answer._replace(unit=unit), NamedAnswer(name, angle)]
    # A number with a unit of its own after it is the answer in other terms.
    others = [NamedAnswer(name, cell, after if is_unit(after) else unit) for cell, after in pairwise([*rest, ""])]
    return [answer, *(other for other in others if is_value(other.typed))]


def _rejoined(cells: list[str], index: int, most: int = 10) -> list[str]:
    """The cells with the one at `index` made whole again, where decimal commas have split it."""
    end = index + 1
    while end < min(len(cells), index + 1 + most) and cells[end - 1][-1:].isdigit() and cells[end][:1].isdigit():
        if is_unit(cells[end]):  # 1/s
            break
        end += 1
    return [*cells[:index], ",".join(cells[index:end]), *cells[end:]]


class HeadedTable:
    def __init__(self, table: Table, header: Line, lines: list[Line], names: QuantityNames) -> None:
        self.table = table
        self.names = names
        header, lines = _with_subheadings(table, header, lines, names)
        self.header = header
        self.rows = [
            line for line in lines if not is_summary_row(line) or any(names.asked(cell).step for cell in line.cells)
        ]
        self.value_indices = [index for index, heading in enumerate(header.cells) if role(heading) == "value"]
        headings = [split_heading(header.cells[index])[1] for index in self.value_indices]
        self.value_units = [unit if is_unit(unit) else "" for unit in headings]
        self.angle_indices = [index for index, cell in enumerate(header.cells) if names.asked(cell).part == "angle"]
        self.name_index = self._name_column()
        # The quantities may stand under `name`, which is then no student's name.
        self.columns = Columns(Line(0, [cell * (index != self.name_index) for index, cell in enumerate(header.cells)]))
        self.rows = list(map(self._mended, self.rows))

    def is_free(self, line: Line) -> bool:
        """Whether the line is a title, a remark or a statement, which the header doesn't explain."""
        name = line.cell(self.name_index)
        if role(name) or self.names.asked(name).questions:
            return bool(role(name))
        if "=" in name and self.names.asked(name.partition("=")[0]).questions:
            return True
        is_labelled = bool(role(next(filter(None, line.cells)).partition(":")[0])) and not self.columns.has(
            *PERSON_ROLES
        )
        return is_labelled or all(is_blank(line.cell(index)) for index in self.value_indices)

    def beside(self, line: Line) -> Line | None:
        """The cells to the right of the table, where a few more answers may have been put."""
        end = max(index for index, heading in enumerate(self.header.cells) if heading) + 1
        return Line(line.number, line.cells[end:]) if sum(map(bool, line.cells[end:])) > 1 else None

    def _name_column(self) -> int:
        """The column that names the most steps: a table may have both a description and a symbol."""
        roles = [role(heading) for heading in self.header.cells]
        candidates = [index for index, each in enumerate(roles) if each not in ("value", "unit")] or [0]

        def merit(index: int) -> tuple[int, bool]:
            found = sum(bool(self.names.asked(line.cell(index)).step) for line in self.rows[:SAMPLE_ROWS])
            return found, roles[index] == "quantity"

        return max(candidates, key=merit)

    def _mended(self, line: Line) -> Line:
        index = self.value_indices[0]
        if self.table.separator != "," or index >= len(line.cells):
            return line
        # Digits in place of a unit or a comment are always a split number. Elsewhere, only if the row is too long.
        following = role(self.header.cell(index + 1)) if self.header.cell(index + 1) else "unit"
        is_split = following == "unit" or (following == "reason" and line.cell(index + 1).isdigit())
        most = 10 if is_split else len(line.cells) - len(self.header.cells)
        if self.name_index > index:
            most = len(line.cells) - len(self.header.cells)
        return Line(line.number, _rejoined(line.cells, index, most))

    def answers(self, line: Line) -> list[NamedAnswer]:
        name, unit = line.cell(self.name_index), self.columns.cell(line, "unit")
        values = [line.cell(index) for index in self.value_indices]
        if not name:
            name = next((cell for cell in line.cells if cell not in values and cell != unit), self.table.place(line))
        if is_value(unit) and not is_unit(unit) and (not values[0] or is_unit(values[0])):
            values[0], unit = unit, values[0]  # Typed one column off, or the two swapped.
        # Each of several values may have a column of units after it.
        own_units = [
            line.cell(at + 1) if role(self.header.cell(at + 1)) == "unit" else unit for at in self.value_indices
        ]
        sizes = [
            NamedAnswer(name, typed, self._unit(name, own if len(values) > 1 else unit, headed))
            for typed, own, headed in zip(values, own_units, self.value_units, strict=True)
        ]
        return sizes + [NamedAnswer(self.header.cells[index], line.cell(index)) for index in self.angle_indices]

    def _unit(self, name: str, in_row: str, in_header: str) -> str:
        """A lone column `Value, A` holds the ratios too, and there the row's own unit wins."""
        if in_header and len(self.value_units) == 1:
            match = self.names.asked(name)
            return in_row or match.unit or in_header * any(fits(in_header, each) for each in match.questions)
        return in_header or in_row


def _with_subheadings(table: Table, header: Line, lines: list[Line], names: QuantityNames) -> tuple[Line, list[Line]]:
    """`Значення` may stand over a second row with `кА` and `в.о.`, or with `модуль` and `кут`."""
    below = [cell * (cell != header.cell(index)) for index, cell in enumerate(lines[0].cells)] if lines else []
    kinds = [
        is_unit(cell) or names.asked(cell).part == "angle" or role(cell) in ("value", "unit") for cell in below if cell
    ]
    if not (kinds and all(kinds)):
        return header, lines
    cells, over = [], ""
    for upper, lower in zip_longest(header.cells, below, fillvalue=""):
        over = upper or over
        is_value_unit = role(over) == "value" and is_unit(lower)
        cells.append(f"value, {lower}" if is_value_unit else upper if is_unit(lower) else lower or upper)
    return (Line(header.number, cells), lines[1:]) if "value" in map(role, cells) else (header, lines)
