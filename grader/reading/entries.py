"""A piece of work as one file gives it, before anyone has settled whose it is."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import NamedTuple

from ...derive.assignment.variants_table import VARIANT_HEADING, VARIANT_WORD, variant_label
from ...derive.errors import InputError
from ...derive.inputs.angles import DEGREES, RADIANS
from ...derive.inputs.patterns import regex
from ...derive.messages import Message, joined
from .answers import agree, is_blank, read_answer
from .names import BASE_POWER, Match, QuantityNames
from .submission import Answer, Question

IN_THE_TABLE = Message("the table")  # where a variant is stated
STATED_VARIANT = regex(rf"(?<![^\W_]){VARIANT_HEADING.pattern}[\s_=№#–—-]*([^\W_]+(?:[-.][^\W_]+)*)", re.I)
_VARIANT_AFTER_NUMBER = regex(rf"(?<![\w.,/-])(\d+)(?:-?[^\W\d]{{1,2}})?\s+{VARIANT_WORD}(?!\w)", re.I)
# A formula, or the value in other terms, is a step towards the answer and no rival to it.
_WORKING = ("expression", "not_a_number", "other_dimension")
# An answer with one of these problems gives way to any other.
_UNSURE = ("ambiguous_name", "compared")
_ANGLE_UNIT = regex(rf"{DEGREES}|{RADIANS}|[⁰º˚]", re.I)
_ANGLE = regex(rf"[∠<]?\s*[-−–+]?\s*[\d.,]+\s*(?:{_ANGLE_UNIT.pattern})(?:\s*\d+\s*['′])?", re.I)


class NamedAnswer(NamedTuple):
    """`is_compared` marks a value that is only quoted, as xкр is in `xвн = 1,8 > xкр = 0,5`."""

    name: str
    typed: str
    unit: str = ""
    is_compared: bool = False


@dataclass(slots=True, eq=False)
class Entry:
    """`name` is as it stands under a heading or after a label, and may list several authors.

    `variants` holds each label that the file gives, with where it stands.
    """

    file: str
    place: str = ""
    name: str = ""
    email: str = ""
    student_id: str = ""
    group: str = ""
    possible_names: Sequence[str] = ()  # from lines with no label, and from other columns of names
    possible_email: str = ""  # with no label, so that it may be the instructor's
    sheet: str = ""
    header: str = ""  # the place of the header that the row stands under
    is_own_file: bool = False  # as against a row in the table of a class
    is_quiz_attempt: bool = False
    site_share: float | None = None  # of full marks, by Moodle's own marking
    started_at: datetime | None = None
    submitted_at: datetime | None = None
    other_time: datetime | None = None  # with the day and the month the other way round, if that may be meant
    attempt_number: int | None = None
    dated: datetime | None = None  # by its title page
    saved_at: datetime | None = None
    variants: dict[str, str] = field(default_factory=dict)
    answers: dict[str, Answer] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    @property
    def source(self) -> str:
        return joined(", ", [self.file, self.place]) if self.place else self.file

    @property
    def is_signed(self) -> bool:
        return bool(self.name or self.email or self.student_id)

    @property
    def steps(self) -> set[str]:
        """Those that it answers."""
        return {step for step, answer in self.answers.items() if step != BASE_POWER.id and not is_blank(answer.typed)}

    def state_variant(self, text: str, where: str) -> None:
        if not is_blank(text):
            self.variants.setdefault(variant_label(text), where)

    def add(self, match: Match, typed: str, unit: str = "", problem: str = "") -> None:
        """Record an answer. Where it contradicts another, or its name is ambiguous, someone has to look."""
        if not typed:
            return
        answer = Answer(typed, unit or match.unit, problem if match.step else "ambiguous_name")
        for question in match.questions:
            earlier = self.answers.get(question.id)
            self.answers[question.id] = _reconciled(earlier, answer, question) if earlier else answer

    def add_angle(self, questions: Sequence[Question], angle: str, unit: str = "") -> None:
        """Turn a phasor that was recorded by its size. An angle with no unit is in degrees."""
        if not re.search(r"[\dπ]", angle):
            return
        angle = angle.lstrip("∠< ")
        if angle[-1].isdigit() and "π" not in angle:
            angle += " rad" if re.fullmatch(RADIANS, unit, re.I) else "°"
        for question in questions:
            size = self.answers.get(question.id)
            if size and question.is_phasor and isinstance(read_answer(size, question).value, float):
                self.answers[question.id] = replace(size, typed=f"{size.typed.rstrip(',; ')}∠{angle}")

    def add_named(self, answers: Sequence[NamedAnswer], names: QuantityNames) -> None:
        """Record answers by their names, with a warning for each name that is not understood."""
        angles, last = [], Match()
        for answer, match in zip(answers, names.find_all([answer.name for answer in answers]), strict=True):
            is_phasor = any(question.is_phasor for question in match.questions)
            if match.part == "angle" or (is_phasor and is_angle(answer.typed, answer.unit)):
                angles.append((match.questions or last.questions, answer.typed, match.unit or answer.unit))
            elif not match.part:
                last = match
                self.add(match, answer.typed, answer.unit, "compared" * answer.is_compared)
                if not (match.step or answer.is_compared or is_blank(answer.typed)):
                    self.warnings.append(names.complaint(answer.name))
        self.warnings = list(dict.fromkeys(self.warnings))
        for angle in angles:
            self.add_angle(*angle)

    def inherit(self, above: "Entry") -> None:
        """Take what the lines above a table say of all its rows."""
        self.variants = above.variants | self.variants
        self.group = self.group or above.group
        if BASE_POWER.id in above.answers:
            self.answers.setdefault(BASE_POWER.id, above.answers[BASE_POWER.id])

    def sign_as(self, title: "Entry") -> None:
        """Take what a title says of the author, where nothing is said here."""
        self.name, self.email = self.name or title.name, self.email or title.email
        self.student_id, self.group = self.student_id or title.student_id, self.group or title.group
        self.possible_names = list(dict.fromkeys([*self.possible_names, *title.possible_names]))
        self.possible_email, self.dated = self.possible_email or title.possible_email, self.dated or title.dated


@dataclass
class Findings:
    """What came of reading a table. `titles` say who the author is, but hold no answers."""

    entries: list[Entry] = field(default_factory=list)
    refusals: list[InputError] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    titles: list[Entry] = field(default_factory=list)

    def warn(self, file: str, place: str, message: str) -> None:
        self.warnings.append(joined(": ", [file, place, message]))

    def extend(self, other: "Findings") -> None:
        self.entries += other.entries
        self.refusals += other.refusals
        self.warnings += other.warnings
        self.titles += other.titles


def stated_variants(text: str, known: Sequence[str]) -> list[str]:
    """The labels in phrases such as `Варіант № 7` and `7 вариант`. A word counts only if it is a known label."""
    labels = [label for label in STATED_VARIANT.findall(text) if re.search(r"\d", label) or label in known]
    return labels or _VARIANT_AFTER_NUMBER.findall(text)


def is_angle(typed: str, unit: str = "") -> bool:
    """Whether the text, or the unit beside it, shows an angle and nothing else."""
    return bool(_ANGLE.fullmatch(typed) or _ANGLE_UNIT.fullmatch(unit))


def are_one_answer(first: Answer, second: Answer, question: Question) -> bool:
    one, other = (read_answer(answer, question).value for answer in (first, second))
    if isinstance(one, float | complex) and isinstance(other, float | complex):
        return agree(one, other)
    return first == second or (one is not None and one == other)


def _reconciled(earlier: Answer, later: Answer, question: Question) -> Answer:
    if is_blank(later.typed) or later.problem in _UNSURE:
        return earlier
    if is_blank(earlier.typed) or earlier.problem in _UNSURE or earlier == later:
        return later
    first, second = read_answer(earlier, question), read_answer(later, question)
    if first.value is not None and second.reason in _WORKING:
        return earlier
    if second.value is not None and first.reason in _WORKING:
        return later
    if are_one_answer(earlier, later, question):
        return later if isinstance(second.value, complex) and isinstance(first.value, float) else earlier
    return Answer(f"{earlier.typed} | {later.typed}"[:400], earlier.unit, "conflict")
