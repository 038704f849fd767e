"""A row for each quantity: a table `quantity,value,unit`, with or without its header, or lines `I″ = 3,12 кА`."""

import re
from collections.abc import Iterator

from ...derive.inputs.patterns import regex
from ...derive.inputs.quantities import split_heading
from ...derive.inputs.tables import Line, Table, is_summary_row
from ...derive.inputs.unit_names import is_unit
from .answers import fits, is_blank
from .entries import Entry, Findings
from .headings import Columns, role
from .names import BASE_POWER, QuantityNames
from .statements import NamedAnswer, statements, with_continuations_joined
from .title_lines import read_title_line

_SAMPLE_ROWS = 100
_MOST_CELLS = 400
_STARTS_WITH_NUMBER = regex(r"[-−+≈~'(\s]*[.,j]?\d")


def is_long_header(line: Line) -> bool:
    roles = {role(cell) for cell in line.cells}
    return "value" in roles and not roles.isdisjoint({"quantity", "unit", "student", "first_name"})


def read_long_table(table: Table, header: Line | None, file: str, names: QuantityNames) -> Findings:
    """One student's answers, or those of several where a column names the student of each row."""
    entry = Entry(file, f"sheet {table.sheet}" if table.sheet else "", is_own_file=True)
    free_lines = [line for line in table.lines if not header or line.number < header.number]
    answers = list(_free_answers(free_lines, table, entry, names))
    entries = _HeadedTable(table, header, names).read(entry, answers) if header else [(entry, answers)]
    findings = Findings()
    for each, named in entries:
        # A table that names no step is not a submission, whatever else it holds.
        steps = {question.id for name, _, _ in named[: 10 * _SAMPLE_ROWS] for question in names.asked(name).questions}
        if steps - {BASE_POWER.id}:
            each.add_named(named, names)
            findings.entries.append(each)
        elif len(entries) > 1:
            findings.warn(file, each.place, f"no row of {each.name or 'this student'} names a quantity that is asked")
    return findings


def _free_answers(lines: list[Line], table: Table, entry: Entry, names: QuantityNames) -> Iterator[NamedAnswer]:
    """The answers in lines that no header explains. Titles and remarks have no value, and are passed over."""
    has_begun = False
    for position, line in enumerate(with_continuations_joined(lines, _glue(table))):
        if position > 10 * _SAMPLE_ROWS and not has_begun:
            return
        answers = _line_answers(line, table, names)
        if any(names.asked(name).questions for name, _, _ in answers):
            has_begun |= any(names.asked(name).step not in ("", BASE_POWER.id) for name, _, _ in answers)
            for name, typed, unit in answers:
                if role(name) or not typed:
                    read_title_line(Line(line.number, [name, typed]), table, entry, names)
                if not role(name):
                    yield name, typed, unit
        elif not read_title_line(line, table, entry, names):
            yield from (answer for answer in answers if _is_value(answer[1]))


def _glue(table: Table) -> str:
    """The separator may have cut a statement at its decimal comma."""
    return table.separator if table.separator in (",", ";") else " "


def _is_value(text: str) -> bool:
    return bool(_STARTS_WITH_NUMBER.match(text.rpartition("=")[2])) and not re.match(r"\d+[-/.]\d+[-/.]\d", text)


def _line_answers(line: Line, table: Table, names: QuantityNames) -> list[NamedAnswer]:
    cells = [cell for cell in line.cells if cell][:_MOST_CELLS]
    if len(cells) == 1 or re.search(r"[=≈]\s*\S", cells[0]) or cells[1].startswith("= "):
        return statements(_glue(table).join(cells), names)
    start = next((index for index, cell in enumerate(cells) if names.asked(cell).questions), 0)
    name, rest = cells[start], [cell for cell in cells[start + 1 :] if cell != "="]
    is_choice = any(question.words for question in names.asked(name).questions)
    unit = rest.pop(0) if rest and is_unit(rest[0]) and not is_choice else ""
    if table.separator == "," and rest:
        rest = _rejoined(rest, 0)
    typed = rest.pop(0) if rest else ""
    if rest and not _is_value(rest[0]) and (is_unit(rest[0]) or len(rest[0]) < 6) and not names.asked(rest[0]).step:
        unit = rest.pop(0)
    if rest and names.asked(rest[0]).questions:  # Two tables side by side.
        return [(name, typed, unit), *_line_answers(Line(line.number, rest), table, names)]
    return [(name, typed, unit), *((name, cell, unit) for cell in rest if _is_value(cell))]


def _rejoined(cells: list[str], index: int, most: int = 10) -> list[str]:
    """The cells with the one at `index` made whole again, where decimal commas have split it."""
    end = index + 1
    while end < min(len(cells), index + 1 + most) and cells[end - 1][-1:].isdigit() and cells[end][:1].isdigit():
        if is_unit(cells[end]):  # 1/s
            break
        end += 1
    return [*cells[:index], ",".join(cells[index:end]), *cells[end:]]


class _HeadedTable:
    def __init__(self, table: Table, header: Line, names: QuantityNames) -> None:
        self.table = table
        self.header = header
        self.names = names
        self.rows = [line for line in table.rows_under(header) if not is_summary_row(line)]
        self.value_indices = [index for index, heading in enumerate(header.cells) if role(heading) == "value"]
        headings = [split_heading(header.cells[index])[1] for index in self.value_indices]
        self.value_units = [unit if is_unit(unit) else "" for unit in headings]
        self.name_index = self._name_column()
        # The quantities may stand under `name`, which is then no student's name.
        self.columns = Columns(Line(0, [cell * (index != self.name_index) for index, cell in enumerate(header.cells)]))

    def _name_column(self) -> int:
        """The column that names the most steps: a table may have both a description and a symbol."""
        roles = [role(heading) for heading in self.header.cells]
        candidates = [index for index, each in enumerate(roles) if each not in ("value", "unit")] or [0]

        def merit(index: int) -> tuple[int, bool]:
            found = sum(bool(self.names.asked(line.cell(index)).step) for line in self.rows[:_SAMPLE_ROWS])
            return found, roles[index] == "quantity"

        return max(candidates, key=merit)

    def read(self, above: Entry, answers_above: list[NamedAnswer]) -> list[tuple[Entry, list[NamedAnswer]]]:
        students: dict[tuple[str, ...], tuple[Entry, list[NamedAnswer]]] = {}
        unnamed = list(answers_above)
        entry, answers = above, unnamed
        for line in map(self._mended, self.rows):
            person, variant = self.columns.person(line), self.columns.cell(line, "variant")
            if any(person):  # A row with no name continues the one above.
                key = (*person, variant)
                continues = not variant and person == (entry.name, entry.email, entry.student_id)
                if key not in students and not continues:
                    students[key] = Entry(above.file, self.table.place(line), *person), list(answers_above)
                    students[key][0].inherit(above)
                entry, answers = students.get(key, (entry, answers))
            entry.state_variant(variant, "the table")
            answers += self._answers(line, entry)
        is_used = not students or len(unnamed) > len(answers_above)
        return [(above, unnamed)] * is_used + list(students.values())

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

    def _answers(self, line: Line, entry: Entry) -> list[NamedAnswer]:
        name, unit = line.cell(self.name_index), self.columns.cell(line, "unit")
        values = [line.cell(index) for index in self.value_indices]
        if role(name) or (not self.names.asked(name).questions and all(map(is_blank, values))):
            return list(_free_answers([line], self.table, entry, self.names))
        if not name:
            name = next((cell for cell in line.cells if cell not in values and cell != unit), self.table.place(line))
        if _is_value(unit) and not is_unit(unit) and (not values[0] or is_unit(values[0])):
            values[0], unit = unit, values[0]  # Typed one column off, or the two swapped.
        return [
            (name, typed, self._unit(name, unit, headed))
            for typed, headed in zip(values, self.value_units, strict=True)
        ]

    def _unit(self, name: str, in_row: str, in_header: str) -> str:
        """A lone column `Value, A` holds the ratios too, and there the row's own unit wins."""
        if in_header and len(self.value_units) == 1:
            match = self.names.asked(name)
            return in_row or match.unit or in_header * any(fits(in_header, each) for each in match.questions)
        return in_header or in_row
