"""What a student is asked and what they hand in: the ground that reading and marking share."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Literal


@dataclass(frozen=True)
class Question:
    """A step as a student meets it.

    `spellings` are its symbols in every language, as plain text, fullest first. A choice has `words`: each option
    with the ways to say it.
    """

    id: str
    unit: str
    spellings: Sequence[str] = ()
    words: Mapping[str, Sequence[str]] = field(default_factory=dict)
    is_phasor: bool = False
    bare_spellings: Sequence[str] = ()  # without the fault's index, for where no step has that symbol
    placeless_spellings: Sequence[str] = ()  # which other questions may have too, as I″k and I″k3 in IEC 60909
    fault_kind: str = ""  # its digits, where nothing else tells the step from that of another fault at its point


@dataclass(frozen=True)
class Questionnaire:
    """The names that a submission may use: `asked` in the order of `[ask]`, and the solution's `other` steps.

    Where variants differ in scheme, `asked_in` has the ids that each of them is asked for.
    """

    asked: Sequence[Question]
    other: Sequence[Question]
    variants: Sequence[str]
    asked_in: Mapping[str, Sequence[str]] = field(default_factory=dict)
    stamps: Sequence[str] = ()
    titles: Sequence[str] = ()

    def asked_of(self, variant: str) -> Sequence[Question]:
        """Those of one variant's scheme, or all where the variant is not known."""
        by_id = {question.id: question for question in self.asked}
        return [by_id[step] for step in self.asked_in.get(variant, by_id)]


@dataclass(frozen=True, slots=True)
class Answer:
    """An answer as typed, with the unit from its own column or its header.

    `problem` is a key under `unreadable` in the message catalogues, set where the file shows that the text can't be
    trusted: two different answers, or a number that became a date.
    """

    typed: str
    unit: str = ""
    problem: str = ""


@dataclass(frozen=True, slots=True)
class Reading:
    """How an answer was understood: a number in the question's unit, a phasor, or the option that a word names."""

    status: Literal["read", "missing", "unreadable"]
    value: float | complex | str | None = None
    reason: str = ""
    details: Mapping[str, str] = field(default_factory=dict)


@dataclass
class Submission:
    """One attempt of one student. `answers` is keyed by step id and may hold steps that were not asked.

    `person` is the same in the attempts of one student of a batch. `roster_rows` are the positions of the roster's
    students whom it fits: one, unless namesakes could not be told apart. `coauthors` made the same report.
    """

    student: str
    variant: str
    answers: dict[str, Answer]
    source: str = ""
    email: str = ""
    student_id: str = ""
    submitted_at: datetime | None = None
    base_power: float | None = None  # in MVA, where the student states their own
    warnings: list[str] = field(default_factory=list)
    person: int | None = None
    roster_rows: tuple[int, ...] = ()
    coauthors: tuple[str, ...] = ()
    file: str = ""
    site_share: float | None = None  # of full marks, by Moodle's own marking
    participant: str = ""  # the student's number in the archive of a Moodle assignment
