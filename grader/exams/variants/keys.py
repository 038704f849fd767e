"""The keys of an assignment that a variants table can set, and their values."""

import cmath
import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any, get_args

from pydantic import TypeAdapter, ValidationError

from ....derive.assignment.file import Assignment, spellings_of
from ....derive.assignment.measures import Measure, Measured, Varies
from ....derive.assignment.problem import Problem
from ....derive.assignment.thousands import KeyPath
from ....derive.assignment.validation import not_allowed
from ....derive.errors import InputError
from ....derive.kernel import units
from ....derive.messages import Message
from ....derive.methods import schema

Value = Measured | str


@dataclass(frozen=True, eq=False)
class Key:
    """`name` heads its column. `written` is its value in the file, and `is_column` says if the table has it."""

    name: str
    path: KeyPath
    annotation: Any
    written: object
    is_column: bool

    @cached_property
    def measure(self) -> Measure | None:
        """None for a word, a name or a count."""
        return next(_measures(self.annotation), None)

    @property
    def default_spread(self) -> float | None:
        """The share by which an exam may move it, where there is no `[vary]`."""
        return next((note.share for note in get_args(self.annotation) if isinstance(note, Varies)), None)

    def read(self, written: object, place: str) -> Value:
        if isinstance(written, list | dict):
            raise InputError(Message("this must be a single value"), place=place)
        try:
            if self.measure:
                return self.measure.read(written)
            self._adapter.validate_python(str(written))
        except ValidationError as error:
            raise not_allowed(repr(written), error.errors()[0], place) from None
        except ValueError as error:
            raise InputError(str(error), place=place) from None
        return str(written)

    def value_in(self, problem: Problem) -> object:
        """With the defaults and the catalogue's figures filled in."""
        table, *name, key = self.path
        return getattr(problem.named[table][name[0]] if name else problem.plain[table], key, None)

    @cached_property
    def _adapter(self) -> TypeAdapter[Any]:
        return TypeAdapter(self.annotation)


class Keys:
    """One `Key` for each, however it is spelt."""

    def __init__(self, assignment: Assignment) -> None:
        self.assignment = assignment
        self.source_columns = assignment.table.columns if assignment.table else []
        self._column_names = {assignment.path_of(column.key): column.key for column in self.source_columns}
        self._known: dict[KeyPath, Key] = {}

    def named(self, name: str, place: str = "") -> Key:
        try:
            return self.at(self.assignment.path_of(name))
        except InputError as error:
            raise InputError(error.cause, place=place + name, remedy=error.remedy) from None

    def find(self, name: str) -> Key | None:
        try:
            return self.named(name)
        except InputError:
            return None

    def at(self, path: KeyPath) -> Key:
        if path not in self._known:
            table = self.table_of(path)
            kind = schema().plain.get(path[0]) or schema().of(path[0], path[1], table)
            field = next(field for name, field in kind.model_fields.items() if (field.alias or name) == path[-1])
            name = self._column_names.get(path) or self._shortest_name(path)
            is_column = path in self._column_names
            self._known[path] = Key(name, path, field.rebuild_annotation(), table.get(path[-1]), is_column)
        return self._known[path]

    def table_of(self, path: KeyPath) -> dict[str, Any]:
        table = self.assignment.tables
        for name in path[:-1]:
            table = table.get(name, {})
        return table

    def _shortest_name(self, path: KeyPath) -> str:
        for name in spellings_of(path):
            with suppress(InputError):
                if self.assignment.path_of(name) == path:
                    return name
        return ".".join(path)


def cell_text(value: Value, column_unit: str) -> str:
    """The value as it stands under a header with this unit."""
    if isinstance(value, str):
        return value
    number, unit = value
    if units.COHERENT[unit] == units.COHERENT[column_unit or "pu"]:
        number, unit = units.convert(number, unit, column_unit or "pu"), ""
    if isinstance(number, complex):
        angle = round(math.degrees(cmath.phase(number)), 6) + 0.0
        return f"{abs(number):.9g}∠{180 if angle == -180 else angle:.9g}° {unit}".strip()
    return f"{number:.10g} {unit}".strip()


def _measures(annotation: Any) -> Iterator[Measure]:
    if isinstance(annotation, Measure):
        yield annotation
    for part in get_args(annotation):
        yield from _measures(part)
