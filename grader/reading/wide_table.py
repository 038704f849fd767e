"""A row for each student and a column for each quantity, as teachers keep it and forms export it."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import lru_cache

from ...derive.inputs.tables import Line, Table, is_summary_row
from ...derive.messages import Message
from .entries import IN_THE_TABLE, Entry, Findings, stated_variants
from .headings import role
from .long_rows import is_value
from .names import QuantityNames
from .signatures import is_caption
from .submission import Answer
from .times import readings_of_times
from .title_page import LABEL_ROLES, TitlePage
from .wide_header import WideHeader, is_row_over, is_wide_header, subheadings

_TOTALS = Message("this is a row of totals: not graded")
# Students with one variant type the same answers, and an `Answer` can't change.
_answer = lru_cache(maxsize=4096)(Answer)


def read_wide_table(table: Table, first_header: Line, file: str, names: QuantityNames) -> Findings:
    """Groups may follow one another, each under a header or a line such as `Variant 7` of its own."""
    return _Reader(table, file, names).read(first_header)


@dataclass
class _Group:
    """Rows with the lines above them. `upper` and `under` are the header's other rows, if it has them."""

    header: Line
    upper: Line | None = None
    under: Line | None = None
    titles: list[Line] = field(default_factory=list)
    rows: list[Line] = field(default_factory=list)


class _Reader:
    def __init__(self, table: Table, file: str, names: QuantityNames) -> None:
        self.table = table
        self.file = file
        self.names = names
        self.findings = Findings()
        self.above = Entry(file)

    def read(self, header: Line) -> Findings:
        for group in self._groups(header):
            self._read_group(group)
        return self.findings

    def _groups(self, header: Line) -> Iterator[_Group]:
        start = self.table.lines.index(header)
        titles = self.table.lines[:start]
        group = _Group(header, self._popped_row_over(header, titles), titles=titles)
        for line in self.table.lines[start + 1 :]:
            is_header = self._is_header(line, group.header)
            if is_header and not group.rows and is_row_over(group.header, line, self.names):
                group.upper, group.header = group.header, line
            elif is_header or self._is_title(line, group.header):
                upper = self._popped_row_over(line, group.rows or group.titles) if is_header else None
                if group.rows:
                    yield group
                    group = replace(group, titles=[], rows=[])
                if not is_header:
                    group.titles.append(line)
                elif upper or line.cells != group.header.cells:  # A repeat on a later page keeps its units.
                    group.upper, group.header, group.under = upper, line, None
            elif not group.rows and (under := subheadings(self.table.spread(line), group.header, self.names)):
                group.under = under
            elif is_summary_row(line):
                self.findings.warn(self.file, self.table.place(line), _TOTALS)
            else:
                group.rows.append(line)
        yield group

    def _popped_row_over(self, header: Line, above: list[Line]) -> Line | None:
        return above.pop() if above and is_row_over(above[-1], header, self.names) else None

    def _is_header(self, line: Line, header: Line) -> bool:
        if line.cells == header.cells:
            return True
        if line.has_number or not is_wide_header(line, self.names):
            return False
        return line.number != header.number + 1 or not subheadings(line, header, self.names)

    def _is_title(self, line: Line, header: Line) -> bool:
        """A line between the rows that is nobody's work: a variant, a group, a caption or a label with its value."""
        if len(line.cells) - line.cells.count("") > 2:
            return False
        first, *others = line.filled
        if role(first.partition(":")[0]) in LABEL_ROLES and first not in header.cells:
            return bool(others) or ":" in first
        if others or is_value(first) or is_summary_row(line):
            return False
        return is_caption(first) or bool(stated_variants(first, self.names.questionnaire.variants))

    def _read_titles(self, titles: list[Line]) -> None:
        """What they leave unsaid stays as the titles before them had it."""
        title = TitlePage(entry := Entry(self.file), self.table, self.names)
        for line in titles:
            title.read(line)
        if not (entry.name and self.above.name):
            entry.sign_as(self.above)
        entry.variants, entry.answers = entry.variants or self.above.variants, entry.answers or self.above.answers
        self.above = entry

    def _read_group(self, group: _Group) -> None:
        self._read_titles(group.titles)
        last = self.findings.entries[-1] if self.findings.entries else None
        if not group.rows and last and last.is_own_file:  # The author has signed below.
            last.sign_as(self.above)
            last.variants = last.variants or self.above.variants
        header = WideHeader(self.table, group.upper, group.header, group.under, group.rows, self.names)
        place = self.table.place(group.header)
        if header.holds_points():
            self.findings.warn(self.file, place, Message("the columns hold points and not answers: not graded"))
            return
        for cause in header.unread:
            self.findings.warn(self.file, place, cause)
        self._read_rows(header)

    def _read_rows(self, header: WideHeader) -> None:
        table, columns, rows = self.table, header.columns, header.rows
        claims = Counter(question.id for column in header.answers for question in column.match.questions)
        # Most columns need no reconciling with another, and a class has thousands of cells.
        plain = [each for each in header.answers if claims[each.match.step] == 1 and each.unit_position is None]
        careful = [each for each in header.answers if each not in plain]
        direct = [(each.position, each.match.step, each.match.unit) for each in plain]
        overflowing = table.overflowing(header.line, rows) if table.separator else set()
        positions = [column.position for column in header.answers]
        width = max(positions, default=-1) + 1
        has_attempts = columns.has("attempt")
        place = f"{table.place(header.line)}: {positions}"
        for line, times in zip(rows, readings_of_times([columns.cell(line, "time") for line in rows]), strict=True):
            if line.number in overflowing:
                self.findings.refusals.append(table.overflow_error(header.line, line, self.file))
                continue
            entry = Entry(self.file, table.place(line), *columns.person(line), sheet=table.sheet, header=place)
            if _is_no_student(entry.name):
                self.findings.warn(self.file, entry.place, _TOTALS)
                continue
            entry.submitted_at, entry.other_time = times
            if has_attempts and (number := columns.cell(line, "attempt")).isdecimal():
                entry.attempt_number = int(number[:9])
            entry.group, entry.possible_names = columns.cell(line, "group"), columns.other_names(line)
            cells = self._with_merged_values(line, positions) + [""] * (width - len(line.cells))
            entry.answers = {step: _answer(cells[at], unit) for at, step, unit in direct if cells[at]}
            for column in careful:
                entry.add(column.match, cells[column.position], line.cell(column.unit_position))
            for column in header.angles:
                entry.add_angle(column.match.questions, line.cell(column.position), column.match.unit)
            if entry.answers and len(line.cells) < width:
                entry.warnings.append(
                    Message("the row has fewer cells than the header: check that no answer is in the wrong column")
                )
            if table.separator == "," and (split := _split_fraction(cells, positions)):
                entry.warnings.append(
                    Message(
                        "“{number}” is in two cells: check that a decimal comma has not split a number", number=split
                    )
                )
            if not entry.is_signed:
                if not entry.answers:
                    continue
                if len(rows) == 1:  # One student's own file, which is named as a long table is.
                    entry.sign_as(self.above)
                    entry.is_own_file = True
            entry.state_variant(columns.cell(line, "variant"), IN_THE_TABLE)
            entry.inherit(self.above)
            self.findings.entries.append(entry)

    def _with_merged_values(self, line: Line, positions: list[int]) -> list[str]:
        """Two equal answers may share a merged cell."""
        spans = self.table.spans.get(line.number)
        if not spans:
            return line.cells
        shared = [span for span in spans if span.start in positions and is_value(line.cell(span.start))]
        spread = replace(self.table, spans={line.number: shared}).spread(line)
        return [spread.cells[at] if at in positions else cell for at, cell in enumerate(line.cells)]


def _is_no_student(name: str) -> bool:
    """`Points Possible` or `Макс. бал` may stand in any column."""
    return not name[-1:].isdigit() and (is_summary_row(Line(0, [name])) or (len(name) < 12 and role(name) == "points"))


def _split_fraction(cells: list[str], positions: list[int]) -> str:
    """`0,325` in two cells, in a row that a missing cell at its end has left at the right length."""
    pairs = (cells[at : at + 2] for at in positions if cells[at] == "0") if "0" in cells else ()
    return next((",".join(pair) for pair in pairs if len(pair[-1]) > 1 and pair[-1].isdigit()), "")
