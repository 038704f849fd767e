"""A row for each quantity: a table `quantity,value,unit`, with or without its header, or lines `I″ = 3,12 кА`."""

from dataclasses import dataclass, field
from itertools import pairwise

from ...derive.errors import InputError
from ...derive.inputs.patterns import regex
from ...derive.inputs.quantities import parse_plain
from ...derive.inputs.tables import Line, Table
from ...derive.messages import Message
from .answers import fits
from .entries import IN_THE_TABLE, Entry, Findings, NamedAnswer, stated_variants
from .headings import Columns, group_unit, role
from .long_rows import SAMPLE_ROWS, HeadedTable, glue, is_long_header, is_value, line_answers
from .names import BASE_POWER, QuantityNames
from .people import are_alike, shows_surname
from .statements import with_continuations_joined, without_line_numbers
from .times import readings_of_times
from .title_page import TitlePage

_YEAR = regex(r"20[2-4]\d(?: ?[рг]\.?)?")


def read_long_table(table: Table, file: str, names: QuantityNames) -> Findings:
    """One student's answers, or those of several, who are named in a column or each above their own."""
    reader = _Reader(table, file, names)
    header: Line | None = None
    lines: list[Line] = []
    for line in table.lines:
        if not line.has_number and is_long_header(line):
            reader.read(header, lines)
            header, lines = line, []
        else:
            lines.append(line)
    reader.read(header, lines)
    return reader.findings()


@dataclass
class _Work:
    """A title, and the answers that follow it."""

    entry: Entry
    answers: list[NamedAnswer] = field(default_factory=list)


class _Reader:
    def __init__(self, table: Table, file: str, names: QuantityNames) -> None:
        self.table = table
        self.file = file
        self.names = names
        self.works: list[_Work] = []
        self.listed: dict[tuple[str, ...], _Work] = {}  # the students of a column
        self.has_answers = False
        self.lone_numbers = 0
        self.section_unit = ""
        self._start_work()

    def read(self, header: Line | None, lines: list[Line]) -> None:
        if header is None:
            self._read_free(lines)
            return
        headed = HeadedTable(self.table, header, lines, self.names)
        work = None
        times = readings_of_times([headed.columns.cell(line, "time") for line in headed.rows])
        for line, time in zip(headed.rows, times, strict=True):
            work = self._listed_work(headed.columns, line, work) or work  # A row with no name continues the one above.
            if headed.is_free(line):
                self._read_free([line], work)
                continue
            if work and time[0]:
                work.entry.submitted_at, work.entry.other_time = time
            (work or self.works[-1]).entry.state_variant(headed.columns.cell(line, "variant"), IN_THE_TABLE)
            self._add(headed.answers(line), work)
            if beside := headed.beside(line):
                self._add([each for each in line_answers(beside, self.table, self.names) if self._is_asked(each)], work)

    def findings(self) -> Findings:
        findings = Findings()
        works = self._by_author()
        if self.listed:
            above = works[0]
            base = [each for each in above.answers if self.names.asked(each.name).step == BASE_POWER.id]
            for work in self.listed.values():
                work.entry.inherit(above.entry)
                work.answers[:0] = base
            works = [work for work in works if self._steps(work)] + list(self.listed.values())
        for work in works:
            # A table that names no step is not a submission, whatever else it holds.
            if self._steps(work):
                work.entry.add_named(work.answers, self.names)
                if work.entry.steps or self.lone_numbers < 2:
                    findings.entries.append(work.entry)
                else:
                    cause = Message("the numbers don't line up with their symbols")
                    remedy = Message("Save the table as xlsx or CSV.")
                    findings.refusals.append(InputError(cause, file=self.file, place=work.entry.place, remedy=remedy))
            elif len(works) > 1:
                name = work.entry.name or Message("this student")
                cause = Message("no row of {name} names a quantity that is asked", name=name)
                findings.warn(self.file, work.entry.place, cause)
            else:
                findings.titles.append(work.entry)
        return findings

    def _start_work(self) -> None:
        self.works.append(_Work(Entry(self.file, self.table.sheet_place, sheet=self.table.sheet, is_own_file=True)))
        self.title = TitlePage(self.works[-1].entry, self.table, self.names)
        self.is_past_title = False

    def _read_title(self, line: Line) -> bool:
        if self.is_past_title:
            self._start_work()
        return self.title.read(line)

    def _read_free(self, lines: list[Line], work: _Work | None = None) -> None:
        """The answers in lines that no header explains. Titles and remarks have no value, and are passed over."""
        for position, line in enumerate(
            with_continuations_joined(without_line_numbers(lines), glue(self.table), self.names)
        ):
            if position > 10 * SAMPLE_ROWS and not self.has_answers:
                return
            answers = line_answers(line, self.table, self.names)
            if any(self._is_asked(answer) or self._is_part(answer) for answer in answers):
                for answer in answers:
                    if role(answer.name) or not (answer.typed or self._is_asked(answer)):
                        self._read_title(Line(line.number, [answer.name, answer.typed]))
                self._add([answer for answer in answers if not role(answer.name)], work)
            elif work:
                for label in stated_variants(" ".join(line.cells), self.names.questionnaire.variants):
                    work.entry.state_variant(label, self.table.place(line))
            elif not self._read_title(line):
                self._add(
                    [answer for answer in answers if is_value(answer.typed) and not _YEAR.fullmatch(answer.typed)]
                )
                self.lone_numbers += len(answers) == 1 and bool(parse_plain(answers[0].name))
                if len(answers) == 1 and not answers[0].typed:
                    self.section_unit = group_unit(answers[0].name.rstrip(":"))

    def _add(self, answers: list[NamedAnswer], work: _Work | None = None) -> None:
        for answer in answers:
            match = self.names.asked(answer.name)
            if not (answer.unit or match.unit) and any(fits(self.section_unit, each) for each in match.questions):
                answer = answer._replace(unit=self.section_unit)
            (work or self.works[-1]).answers.append(answer)
            if match.step not in ("", BASE_POWER.id):
                self.has_answers = True
                self.is_past_title |= work is None

    def _listed_work(self, columns: Columns, line: Line, above: _Work | None) -> _Work | None:
        person, variant, time = columns.person(line), columns.cell(line, "variant"), columns.cell(line, "time")
        if not any(person):
            return None
        if above and not (variant or time) and person == (above.entry.name, above.entry.email, above.entry.student_id):
            return above
        group = columns.cell(line, "group")
        # Rows of one day are one piece of work, each with the time at which it was typed.
        key = (*person, variant, group, time.partition(" ")[0])
        if key not in self.listed:
            self.listed[key] = _Work(Entry(self.file, self.table.place(line), *person, group, sheet=self.table.sheet))
        return self.listed[key]

    def _by_author(self) -> list[_Work]:
        """A title goes on with the work above it, unless it names someone else."""
        works = self.works
        names = [work.entry.name for work in works if work.entry.name]
        if not works[0].entry.name and works[-1].entry.name and not self._steps(works[-1]) and len(set(names)) > 1:
            # Each has signed below their answers.
            for work, below in pairwise(works):
                work.entry.name, below.entry.name = below.entry.name, ""
        joined = [works[0]]
        for work in works[1:]:
            last = joined[-1]
            if self._is_anothers(work, last):
                joined.append(work)
            else:
                last.entry.sign_as(work.entry)
                last.entry.variants = work.entry.variants | last.entry.variants
                last.entry.answers = work.entry.answers | last.entry.answers
                last.answers += work.answers
        return joined

    def _is_anothers(self, work: _Work, last: _Work) -> bool:
        mine, theirs = ([each.name] if each.name else each.possible_names for each in (work.entry, last.entry))
        if not (mine and theirs) or any(are_alike(mine[0], name) for name in theirs):
            return False
        if work.entry.name and last.entry.name:
            return True
        # A line with no label may be only a heading. It takes the same steps again, and a surname or other values.
        new, old = self._steps(work), self._steps(last)
        if last.entry.name or 2 * len(new & old) <= min(len(new), len(old)):
            return False
        together = Entry(self.file)
        together.add_named(last.answers + work.answers, self.names)
        conflicts = sum(answer.problem == "conflict" for answer in together.answers.values())
        return 2 * conflicts > len(new & old) or (shows_surname(mine[0]) and shows_surname(theirs[0]))

    def _steps(self, work: _Work) -> set[str]:
        matches = (self.names.asked(answer.name) for answer in work.answers[: 10 * SAMPLE_ROWS])
        return {question.id for match in matches for question in match.questions} - {BASE_POWER.id}

    def _is_asked(self, answer: NamedAnswer) -> bool:
        return bool(self.names.asked(answer.name).questions)

    def _is_part(self, answer: NamedAnswer) -> bool:
        return bool(self.names.asked(answer.name).part) and is_value(answer.typed)
