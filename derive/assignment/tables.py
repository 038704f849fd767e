"""What every table of an assignment file is, and the tables that belong to no one method."""

import re
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Annotated, Any, ClassVar, Literal, Self, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from ..messages import Message, all_of
from . import measures as m
from .measures import Measured
from .names import Name, RefersTo, TableName

Note = TypeVar("Note")
# A table's name comes to its schema under a key that no file can have, so that `name` is free to be one.
OWN_NAME = "#name"
# A spreadsheet writes TRUE and FALSE in its own language.
_SWITCH_WORDS = {
    **dict.fromkeys(["істина", "истина", "вярно", "так", "да"], True),
    **dict.fromkeys(["хибність", "хиба", "ложь", "невярно", "ні", "нет", "не"], False),
}


def _switch(written: object) -> object:
    return _SWITCH_WORDS.get(written.casefold(), written) if isinstance(written, str) else written


def _without_decimals(written: object) -> str:
    """A whole number that a spreadsheet has formatted, such as 2,00, as its digits. Anything else as text."""
    return re.sub(r"[.,]0+$", "", str(written))


def _fault_kind(written: object) -> str:
    # A spreadsheet takes 1,1 for a number, and may save it as 1.1.
    kind = _without_decimals(written).lower().replace(" ", "").replace(".", ",")
    return re.sub(r"(?<=[a-z])[-_]?(?=\d)", " ", kind)


def as_names(written: object) -> object:
    """A cell of a variants table lists them with commas, and has a dash for none."""
    return [name for name in re.split("[,;]", written) if name.strip(" -–—")] if isinstance(written, str) else written


def by_language(written: object) -> dict[str, str]:
    """One text, or one for each language."""
    texts: dict[str, Any] = written if isinstance(written, dict) else {"en": written}
    if not texts or not all(isinstance(text, str) and re.fullmatch("[a-z]{2,3}", code) for code, text in texts.items()):
        raise ValueError(Message("this must be text, or one text for each language"))
    return texts


def _as_list(written: object) -> object:
    return [written] if isinstance(written, str) else written


Switch = Annotated[bool, BeforeValidator(_switch)]
Count = Annotated[int, BeforeValidator(_without_decimals)]
Words = Annotated[list[str], BeforeValidator(_as_list)]
Translated = Annotated[dict[str, str], BeforeValidator(by_language)]
Points = Annotated[float, Field(ge=0, le=1e6, allow_inf_nan=False, strict=True)]
Standard = Literal["hand", "iec60909"]
AS_FAULT_KIND = BeforeValidator(_fault_kind)


class BadKeyError(ValueError):
    """A value that does not agree with the rest of its table."""

    def __init__(self, key: str, complaint: str) -> None:
        super().__init__(complaint)
        self.key = key


class MissingKeyError(BadKeyError):
    """A key that the rest of its table makes necessary."""

    def __init__(self, key: str) -> None:
        super().__init__(key, "")


class Table(BaseModel):
    """The table `[table]` of the file. Its schema is built when it is first used, which keeps start-up short."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True, protected_namespaces=())
    table: ClassVar[str]

    def one_of(self, *keys: str) -> None:
        if sum(getattr(self, key) is not None for key in keys) != 1:
            raise ValueError(Message("give exactly one of {keys}.", keys=all_of(keys)))

    def not_both(self, key: str, other: str) -> None:
        if {key, other} <= self.model_fields_set:
            raise BadKeyError(key, Message("give {key} or {other}, not both.", key=key, other=other))

    def noted(self, kind: type[Note]) -> Iterator[tuple[str, Any, Note]]:
        """Each key that has a value and a note of this kind, such as `Usual`, with both."""
        for key, note in notes_on(type(self), kind).items():
            if (value := getattr(self, key)) is not None:
                yield key, value, note

    @classmethod
    def keys_for_exam(cls, written: Mapping[str, Any], seed: int) -> dict[str, Any]:
        """The keys that an exam made with this seed must set in its copy of the table."""
        return {}

    @classmethod
    def keys_for_questions(cls, count: int) -> dict[str, Any]:
        """The keys that put so many theory questions on each paper, if this is the table that does."""
        return {}


def notes_on(schema: type[Table], kind: type[Note]) -> Mapping[str, Note]:
    """The notes of a kind that are put on a table's keys."""
    return {key: note for key, note in _notes(schema) if isinstance(note, kind)}


@cache
def _notes(schema: type[Table]) -> list[tuple[str, object]]:
    return [(key, note) for key, field in schema.model_fields.items() for note in field.metadata]


class Named(Table):
    """A table whose name is the user's, such as `[element.G]`.

    One that `stands_alone` is a problem to solve by itself. `per_unit_of` is what its per-unit steps are relative to.
    One that `is_place` has steps named after it, and its keys stand in the task's tables.
    A bare value in place of the table is that of its key `shorthand`. A variant may do without it: `present = false`.
    """

    stands_alone: ClassVar[bool] = True
    per_unit_of: ClassVar[Literal["base", "rating", "nothing"]] = "base"
    is_place: ClassVar[bool] = True
    shorthand: ClassVar[str] = ""
    name: TableName = Field(validation_alias=OWN_NAME)
    present: Switch = True

    @classmethod
    def is_implied(cls, name: str, tables: Mapping[str, Any]) -> bool:
        """Whether the file needs a table of this name, which a column of the variants table may then supply alone."""
        return False

    @property
    def noun(self) -> str:
        """What it is, for finding its words."""
        return self.table

    @property
    def faulted(self) -> tuple[Literal["bus", "element"], str] | None:
        """Where a diagram marks it as a fault: at a bus, or at the terminals of an element."""
        return None


class Conventions(Table):
    table = "method"
    standard: Standard = "hand"
    referral: Literal["exact", "average"] = "exact"
    resistance: Literal["neglect", "complex"] = "neglect"
    loading: Literal["current", "derate"] = "current"
    negative_legs: Literal["keep", "zero"] = "keep"


class Base(Table):
    table = "base"
    S: m.Power = Measured(100.0, "MVA")
    bus: Annotated[Name | None, RefersTo("bus")] = None
    U: m.Voltage | None = None


class Fault(Named):
    """Its `kind` is one that some method solves. One that is `at` a terminal is given that terminal's `bus`."""

    table = "fault"
    bus: Annotated[Name, RefersTo("bus")] = ""
    at: Annotated[Name | None, RefersTo("terminal")] = None
    kind: str = "3"
    R_arc: Annotated[m.Ohms | None, m.WIDELY] = None
    out: Annotated[tuple[Name, ...], BeforeValidator(as_names), RefersTo("element")] = ()
    point: Annotated[Name | None, RefersTo("fault")] = None  # whose name it goes by on a sheet, with its own kind

    @model_validator(mode="after")
    def _suits_its_kind(self) -> Self:
        if not self.at and (self.is_break or not self.bus):
            raise MissingKeyError("at" if self.is_break else "bus")
        if self.out and not (self.is_short_circuit or self.is_break):
            raise BadKeyError("out", Message("this kind of fault is found for the whole network. Remove this key."))
        if self.has_arc and self.is_break:
            raise BadKeyError("R_arc", Message("an open conductor has no arc. Remove this key."))
        return self

    @property
    def is_break(self) -> bool:
        """Whether it is an open conductor."""
        return self.kind in BREAKS

    @property
    def has_arc(self) -> bool:
        return bool(self.R_arc and self.R_arc.number)

    @property
    def is_short_circuit(self) -> bool:
        """Whether it is one that the sequence networks solve."""
        return self.kind in SHORT_CIRCUITS

    @property
    def faulted(self) -> tuple[Literal["bus"], str]:
        return "bus", self.bus


THREE_PHASE, UNSYMMETRICAL = ("3",), ("2", "1", "1,1")
SHORT_CIRCUITS = THREE_PHASE + UNSYMMETRICAL
BREAKS = ("open 1", "open 2")


class Marking(Table):
    table = "marking"
    tolerance: m.Tolerance = Measured(2.0, "%")
    zero: Points = 0.005
    carried: m.ShareOrNone = Measured(100.0, "%")
    accept: dict[str, Words] = Field(default_factory=dict)


class Ask(Table):
    table = "ask"
    points: Points = 1
    tolerance: m.Tolerance | None = None
