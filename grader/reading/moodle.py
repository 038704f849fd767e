"""The Responses report of a Moodle quiz: a row for each attempt, and `part 1: 28.9; part 2: 14` in a cell."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from ...derive.errors import InputError
from ...derive.inputs.patterns import regex
from ...derive.inputs.quantities import parse_plain
from ...derive.inputs.tables import Line, Table, is_summary_row
from ...derive.inputs.unit_names import is_unit
from ...derive.messages import Message, listed
from .entries import IN_THE_TABLE, Entry, Findings, NamedAnswer, stated_variants
from .headings import PERSON_ROLES, Columns, role
from .names import QuantityNames
from .stamps import other_title
from .times import parse_times, readings_of_times

_RESPONSE = regex(r"(?:response|відповідь|ответ|отговор)[\s_]*(\d+)", re.IGNORECASE)
_QUESTION = regex(r"(?:question|питання|вопрос|въпрос)[\s_]*(\d+)", re.IGNORECASE)
# The word for "part" is in the language of the attempt, which may differ from the header's.
_FIRST_PART = regex(r"([^\W\d]+) 1:")
# The Grades report has `Q. 1 /20.00` for each question.
_QUESTION_MARK = regex(r"[^\W\d]{1,7}\. ?\d+ ?/[\d.,]+")
_TOTAL_MARK = regex(r"[^\W\d]+ ?/ ?(\d+(?:[.,]\d+)?)")
# A download has three spaces for each line break, unless it is HTML.
_LINE_BREAK = regex(r" {3,}")
_GAP = regex(r"_{5,}")
_GAP_OR_MENU = regex(r"_{5,}|\{[^{}]*; [^{}]*\}")
_NO_RESPONSE = ("", "-")


class _Gap(NamedTuple):
    name: str
    unit: str


class _Text(NamedTuple):
    """What a question's text tells."""

    variants: list[str]
    gaps: list[_Gap]


def is_moodle_header(line: Line) -> bool:
    """Of the Responses report, or of one that an instructor may download in its place."""
    is_of_quiz = any(map(_RESPONSE.fullmatch, line.cells)) or (
        any(map(_TOTAL_MARK.fullmatch, line.cells)) and Columns(line).has("state") and Columns(line).has("started")
    )
    return is_of_quiz and Columns(line).has(*PERSON_ROLES)


def read_moodle_report(table: Table, header: Line, file: str, names: QuantityNames) -> Findings:
    if any(map(_RESPONSE.fullmatch, header.cells)):
        return _Report(table, header, file, names).read()
    if any(map(_QUESTION_MARK.fullmatch, header.cells)):
        cause = Message("this is Moodle's Grades report, which has no answers")
    else:
        cause = Message("this Moodle report has no responses")
    remedy = Message("In the quiz, open Results > Responses, tick “question text” and “response”, and download that.")
    return Findings(refusals=[InputError(cause, file=file, remedy=remedy)])


class _Report:
    def __init__(self, table: Table, header: Line, file: str, names: QuantityNames) -> None:
        self.table = table
        self.header = header
        self.file = file
        self.names = names
        self.columns = Columns(header)
        self.rows = [line for line in table.rows_under(header) if not is_summary_row(line)]
        self.responses = _numbered(header, _RESPONSE)
        self.questions = _numbered(header, _QUESTION)
        self.texts: dict[tuple[str, int], _Text] = {}
        self.first_text = ""
        self.part_counts: dict[str, int] = {}

    def read(self) -> Findings:
        findings = Findings()
        overflowing = self.table.overflowing(self.header, self.rows)
        times = readings_of_times([self.columns.cell(line, "time") for line in self.rows])
        starts = parse_times([self.columns.cell(line, "started") for line in self.rows])
        earlier_try = None
        for line, below, time, start in zip(self.rows, [*self.rows[1:], None], times, starts, strict=False):
            entry = Entry(self.file, self.table.place(line), *self.columns.person(line), is_quiz_attempt=True)
            entry.submitted_at, entry.other_time = time
            entry.started_at, entry.site_share = start, self._site_share(line)
            if earlier_try and entry.name in ("", earlier_try.name) and not entry.email:
                entry.name, entry.email, entry.student_id = earlier_try.name, earlier_try.email, earlier_try.student_id
            state = self.columns.cell(line, "state")
            # With "All tries" only the first row of an attempt has the address, and only the last has a state.
            earlier_try = entry if self.columns.has("state") and not state else None
            if line.number in overflowing:
                findings.refusals.append(self.table.overflow_error(self.header, line, self.file))
            elif earlier_try and not self._is_next_try(below, entry):
                findings.refusals.append(self._first_try_only(entry))
            elif earlier_try or role(state) == "unfinished" or self.columns.cell(line, "time") == "-":
                findings.warn(self.file, entry.place, _not_final(entry.name or entry.email, state))
            else:
                try:
                    self._fill(entry, line)
                    findings.entries.append(entry)
                except InputError as error:
                    findings.refusals.append(error)
        if other := other_title(self.first_text, self.names.questionnaire.titles):
            note = Message(
                "the question has the title of another assignment. To grade that one, give --assignment {name}",
                name=other,
            )
            findings.warn(self.file, "", note)
        names = Counter(entry.name for entry in findings.entries if not (entry.email or entry.student_id))
        if repeated := [name for name, count in names.items() if count > 1]:
            note = Message(
                "the report has no addresses or ids, so only their times tell namesakes from one student's attempts: "
                "{names}. Ask Moodle's administrator to tick “Email address” under “Show user identity”",
                names=listed(repeated),
            )
            findings.warn(self.file, "", note)
        return findings

    def _site_share(self, line: Line) -> float | None:
        for heading, cell in zip(self.header.cells, line.cells, strict=False):
            total = _TOTAL_MARK.fullmatch(heading)
            if total and (most := parse_plain(total[1])) and most.value and (mark := parse_plain(cell)):
                return abs(mark.value / most.value)
        return None

    def _is_next_try(self, below: Line | None, entry: Entry) -> bool:
        name, email, _ = self.columns.person(below) if below else ("", "", "")
        return below is not None and name in ("", entry.name) and email in ("", entry.email)

    def _first_try_only(self, entry: Entry) -> InputError:
        cause = Message("the report has only the first try of {name}", name=entry.name or entry.email)
        remedy = Message("Under “Which tries”, choose “Last try”, and download the report again.")
        return InputError(cause, file=self.file, place=entry.place, remedy=remedy)

    def _fill(self, entry: Entry, line: Line) -> None:
        entry.state_variant(self.columns.cell(line, "variant"), IN_THE_TABLE)
        parts = {number: _parts(line.cell(index)) for number, index in self.responses.items()}
        texts = {number: self._text(line.cell(self.questions.get(number)), len(parts[number])) for number in parts}
        answered = [number for number in parts if any(parts[number])]
        # A quiz may hold a question for each variant, of which a student answers one.
        variants = [label for number in answered for label in texts[number].variants]
        offered = {label for text in texts.values() for label in text.variants}
        for label in variants or (offered if len(offered) == 1 else ()):
            entry.state_variant(label, Message("the question's text"))
        named = [
            (gap.name, typed, gap.unit)
            for number in answered
            for gap, typed in zip(texts[number].gaps, parts[number], strict=False)
        ]
        is_complete = all(texts[number].gaps for number in answered) and all(
            self._is_known(name) for name, _, _ in named
        )
        if not is_complete:
            asked = self._asked_in(entry)
            in_order = self._in_order(parts, answered, len(asked))
            steps = [self.names.asked(name).step for name, _, _ in named]
            if in_order is not None and all(step in ("", due) for step, due in zip(steps, asked, strict=False)):
                named = [(step, typed, "") for step, typed in zip(asked, in_order, strict=True)]
            elif cut := next((number for number in answered if self._is_cut_off(line, number)), None):
                raise self._cut_off(entry, len(parts[cut]))
            elif not any(steps):
                raise self._mismatch(entry, sum(len(parts[number]) for number in answered))
            else:
                unread = [number for number in answered if not texts[number].gaps]
                entry.warnings += [
                    Message("response {number} doesn't fit its question, so it was not read", number=number)
                    for number in unread
                ]
        for name, typed, _ in named:
            if role(name) == "variant":
                entry.state_variant(typed, Message("the student's answer"))
        entry.add_named([NamedAnswer(*answer) for answer in named if role(answer[0]) != "variant"], self.names)

    def _is_cut_off(self, line: Line, number: str) -> bool:
        """Every download but HTML takes a `<` for the start of a tag, and drops all from there on."""
        response, text = line.cell(self.responses[number]), line.cell(self.questions.get(number))
        return bool(_FIRST_PART.match(response)) and len(_parts(response)) < len(_GAP.findall(text))

    def _cut_off(self, entry: Entry, part: int) -> InputError:
        cause = Message(
            "Moodle has cut off the answers of {name} at a “<” in part {part}",
            name=entry.name or entry.email,
            part=part,
        )
        remedy = Message("Download the report as an HTML table, which keeps them whole.")
        return InputError(cause, file=self.file, place=entry.place, remedy=remedy)

    def _is_known(self, name: str) -> bool:
        return role(name) == "variant" or bool(self.names.find(name).step)

    def _asked_in(self, entry: Entry) -> Sequence[str]:
        """Where variants differ in scheme, each has gaps of its own."""
        return [question.id for question in self.names.questionnaire.asked_of(next(iter(entry.variants), ""))]

    def _in_order(self, parts: dict[str, list[str]], answered: list[str], count: int) -> list[str] | None:
        """The parts as answers to the asked steps in turn, if their number leaves no doubt."""
        given = [typed for number in answered for typed in parts[number]]
        if len(given) != count:
            given = [typed for number in parts for typed in parts[number] or [""] * self._part_count(number)]
        return given if len(given) == count else None

    def _part_count(self, number: str) -> int:
        """How many parts a question has, as the students who answered it show."""
        if number not in self.part_counts:
            self.part_counts[number] = max(len(_parts(line.cell(self.responses[number]))) for line in self.rows) or 1
        return self.part_counts[number]

    def _text(self, text: str, part_count: int) -> _Text:
        if (text, part_count) not in self.texts:
            # The first line says whose question it is, whatever other variants the wording goes on to mention.
            known = self.names.questionnaire.variants
            lines = _LINE_BREAK.sub("\n", text)
            self.first_text = self.first_text or lines
            variants = stated_variants(lines.partition("\n")[0], known) or stated_variants(text, known)
            self.texts[text, part_count] = _Text(variants, _gaps(lines, part_count))
        return self.texts[text, part_count]

    def _mismatch(self, entry: Entry, count: int) -> InputError:
        return InputError(
            Message(
                "{name} has {count} parts, and the assignment asks for {asked} answers",
                name=entry.name or entry.email,
                count=count,
                asked=len(self._asked_in(entry)),
            ),
            file=self.file,
            place=entry.place,
            remedy=Message("Check the assignment, or download the report again with the question text."),
        )


def _not_final(name: str, state: str) -> str:
    if state:
        return Message("the attempt of {name} is not finished ({state}): not graded", name=name, state=state)
    return Message("the attempt of {name} is not a final one: not graded", name=name)


def _numbered(header: Line, pattern: re.Pattern[str]) -> dict[str, int]:
    return {match[1]: index for index, cell in enumerate(header.cells) if (match := pattern.fullmatch(cell))}


def _parts(response: str) -> list[str]:
    if response in _NO_RESPONSE:
        return []
    first = _FIRST_PART.match(response)
    if not first:
        return [response]
    # Nothing is escaped, so only the next number in turn ends an answer.
    parts: list[str] = []
    rest = response[first.end() :]
    while True:
        typed, found, rest = rest.partition(f"; {first[1]} {len(parts) + 2}:")
        parts.append(typed.strip())
        if not found:
            return parts


def _gaps(text: str, part_count: int) -> list[_Gap]:
    """The name before each gap and the unit after it. Nothing, if the gaps and the parts differ in number."""
    for pattern in (_GAP, _GAP_OR_MENU):
        pieces = pattern.split(text)
        if len(pieces) == part_count + 1:
            break
    else:
        if part_count != 1 or not text:
            return []
        pieces = [text, ""]  # A question with one answer needs no gap.
    gaps, before = [], pieces[0]
    for piece in pieces[1:]:
        first_word = re.match(r"[^\S\n]*([^\s,;]*)[,;]?", piece)
        assert first_word
        unit = first_word[1] if is_unit(first_word[1]) else ""
        gaps.append(_Gap(before.strip().rpartition("\n")[2].rstrip(" =:"), unit))
        before = piece[first_word.end() :] if unit else piece.lstrip(",;")
    return gaps
