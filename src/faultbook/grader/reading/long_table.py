"""A row for each quantity: a table `quantity,value,unit`, with or without its header, or lines `I″ = 3,12 кА`."""

import re
from collections.abc import Iterator

from faultbook.derive.inputs.tables import Line, Table
from faultbook.derive.inputs.unit_names import is_unit
from faultbook.grader.reading.answers import is_blank
from faultbook.grader.reading.entries import Entry, Findings
from faultbook.grader.reading.headings import Columns, role
from faultbook.grader.reading.names import BASE_POWER, QuantityNames
from faultbook.grader.reading.title_lines import read_title_line

NamedAnswer = tuple[str, str, str]

_SAMPLE_ROWS = 100
_STATEMENT = re.compile(r"([^=≈]+?)\s*[=≈]\s*(.*)", re.DOTALL)
_LOOSE_STATEMENT = re.compile(r"([^:]+?)\s*(?::|\s[–—-]\s)\s*(.*)", re.DOTALL)
_BEFORE_NUMBER = re.compile(r"\s+(?=[-−+]?\d)")
_NEXT_STATEMENT = re.compile(r"(?:;|,(?!\d))\s*(?=[^\W\d][^=;]{0,40}=)")
_STARTS_WITH_NUMBER = re.compile(r"[-−+≈~'(\s]*[.,j]?\d")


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
    for position, line in enumerate(lines):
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


def _is_value(text: str) -> bool:
    return bool(_STARTS_WITH_NUMBER.match(text.rpartition("=")[2])) and not re.match(r"\d+[-/.]\d+[-/.]\d", text)


def _line_answers(line: Line, table: Table, names: QuantityNames) -> list[NamedAnswer]:
    cells = [cell for cell in line.cells if cell]
    if len(cells) == 1 or re.search(r"[=≈]\s*\S", cells[0]) or cells[1].startswith("= "):
        # The separator may have cut a statement at its decimal comma.
        text = (table.separator if table.separator in (",", ";") else " ").join(cells)
        return [_statement(part, names) for part in _NEXT_STATEMENT.split(text)]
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


def _statement(text: str, names: QuantityNames) -> NamedAnswer:
    """The name and the value in `I = 3,12 кА`, `I: 3,12 кА` or `I 3,12 кА`."""
    if match := _STATEMENT.fullmatch(text) or _LOOSE_STATEMENT.fullmatch(text):
        return match[1], match[2], ""
    # The last place first, since `I б 1 28,9` has a number in its name.
    cuts = [(text[: gap.start()], text[gap.end() :], "") for gap in _BEFORE_NUMBER.finditer(text[:200])]
    return next((cut for cut in reversed(cuts) if names.asked(cut[0]).questions), cuts[-1] if cuts else (text, "", ""))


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
        self.rows = [line for line in table.lines if line.number > header.number and line.cells != header.cells]
        self.value_indices = [index for index, heading in enumerate(header.cells) if role(heading) == "value"]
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
        # A digit in the unit's column is always a split number. In another column, only if the row is too long.
        is_unit_next = role(self.header.cell(index + 1)) == "unit" or not self.header.cell(index + 1)
        most = 10 if is_unit_next else len(line.cells) - len(self.header.cells)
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
        return [(name, typed, unit) for typed in values]
