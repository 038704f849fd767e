"""One author's claim to a piece of work, whom the name of its place points to, and how a clue is worded."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from ...derive.inputs.patterns import regex
from ...derive.messages import Message
from .attempts import are_rivals
from .entries import Entry
from .people import (
    EMAIL,
    name_key,
)
from .roster import Roster
from .senders import Account, Label
from .submission import Question

KEYS = ("email", "student_id")

# An id or a login, but no year
_ID_IN_NAME = regex(r"(?<![^\W_])(?!20[2-4]\d(?!\d))[^\W_]{4,}")


@dataclass(slots=True, eq=False)
class Claim:
    """One author's claim to a row, or to the sheets of a file that go together.

    `name` was written as the author's, and `hint` only stands where an author's name might.
    """

    entries: list[Entry]
    name: str
    email: str = ""
    student_id: str = ""
    possible_names: Sequence[str] = ()
    is_joint: bool = False
    account: Account | None = None
    labels: Sequence[Label] = ()  # none for a row of a class
    is_forwarded: bool = False  # It came in someone else's upload.
    shared: tuple[str, ...] = ()  # the `KEYS` that someone else gives too
    hint: str = ""
    hint_kind: str = ""  # "line", or the kind of its label
    folder: str = ""  # where it is one student's own
    home: str = ""  # what the files of one work's parts have in common
    rows: tuple[int, ...] = ()  # the students of the roster who fit best
    weight: float = 0  # of the evidence for them
    warnings: list[str] = field(default_factory=list)

    @property
    def entry(self) -> Entry:
        return self.entries[0]

    def rivals(self, other: "Claim", questions: Mapping[str, Question]) -> bool:
        return any(are_rivals(mine, theirs, questions) for mine in self.entries for theirs in other.entries)


def named_key(key: str, value: str) -> str:
    """An address or an id, for a message."""
    return Message("the address {value}", value=value) if key == "email" else Message("the id {value}", value=value)


def other_in_roster(key: str, own: str, known: str) -> str:
    return Message("{key} is {known} in the roster", key=named_key(key, own), known=known)


def sent_by_another(name: str, sender: str) -> str:
    return Message("it names {name}, but was sent by {sender}", name=name, sender=sender)


def listed_under(label: Label, roster: Roster) -> tuple[list[int], bool]:
    """The students of the roster whom a sheet, a file or a folder is named after, and whether by more than a word."""
    if not (label.text and roster.entries):
        return [], False
    address = EMAIL.search(label.text)
    if address and (rows := roster.with_email(address[0]) or roster.with_email(address[0].rpartition("_")[2])):
        return rows, True
    for text in (label.text, *_ID_IN_NAME.findall(label.text), *re.findall(r"(?<=[^\W\d_]{4})\d{4,}", label.text)):
        if rows := roster.with_id(text):
            return rows, len(text) > 3
    # `Student 99` without its number is not `Student 01`.
    rows = roster.fitting(label.text) or [
        row for row in roster.fitting(label.name) if not re.search(r"\d", roster.entries[row].name)
    ]
    if not rows:
        return [], False
    theirs = name_key(roster.entries[rows[0]].name)
    is_run_together = len(label.name) > max(map(len, theirs)) + 2
    return rows, len(name_key(label.name)) > 1 or is_run_together or set(theirs) <= set(name_key(label.text))
