"""A table's form, from what its schema declares and `templates/words` calls it. So a new method needs no page."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal, TypeVar, get_args, get_origin

from pydantic import BeforeValidator
from pydantic.fields import FieldInfo

from ....derive.assignment.equipment import ELEMENT_TYPES
from ....derive.assignment.measures import Cell, Measure, Measured, Usual
from ....derive.assignment.names import RefersTo
from ....derive.assignment.tables import Conventions, Fault, Marking, Table, by_language
from ....derive.methods import every_method, schema
from ...language.messages import Language, catalogue
from ...language.runs import as_html
from ...language.subject_words import has_trait, key_of_kind
from ...language.symbols import datum_kind, patterns, printed_symbol
from .document import Path, Tables, table_at, value_at
from .shapes import ByName, Choice, Control, InLanguages, Number, Record, Rows, Several, Shape, Switch, Text, Ticks

Note = TypeVar("Note")
# Keys that a file may do without, but seldom does. They stand with the required ones.
_COMMON = {
    "system": ["S_sc"],
    "generator": ["S", "cos_phi"],
    "transformer": ["S", "uk"],
    "line": ["x"],
    "reactor": ["X"],
    "branch": ["from", "E"],
    "neutral": ["R", "X"],
    "fault": ["bus", "kind"],
}


def parts_of(annotation: Any) -> Iterator[Any]:
    """The annotation, and all the types and notes inside it."""
    yield annotation
    for part in get_args(annotation) if get_origin(annotation) is not Literal else ():
        yield from parts_of(part)


def ends_of(element_type: object) -> list[str]:
    """The keys of an element's buses."""
    kind = ELEMENT_TYPES.get(str(element_type))
    return [kind.model_fields[end].alias or end for end in kind.terminals] if kind else []


@dataclass(frozen=True)
class Key:
    """One key of a table. `noun` is the table's kind, or an element's type."""

    noun: str
    name: str
    field: FieldInfo

    @cached_property
    def annotation(self) -> Any:
        return self.field.rebuild_annotation()

    def note(self, kind: type[Note]) -> Note | None:
        return next((part for part in parts_of(self.annotation) if isinstance(part, kind)), None)

    @property
    def is_wording(self) -> bool:
        return _is_translated(self.annotation)

    @property
    def is_common(self) -> bool:
        return self.field.is_required() or self.name in _COMMON.get(self.noun, ())

    @property
    def rank(self) -> int:
        """Its place in a form: the buses, then what is nearly always given, then the rest."""
        return 0 if self.name in ends_of(self.noun) else 1 if self.is_common else 2

    @property
    def unit(self) -> str:
        """That in which it is usually given."""
        measure, usual, default = self.note(Measure), self.note(Usual), self.field.default
        if stated := (default.unit if isinstance(default, Measured) else usual and usual.unit):
            return stated
        if has_trait(datum_kind(self.noun, self.name), "ratio") and measure and measure.allowed == ("%",):
            return "pu"
        return measure.allowed[0] if measure and measure.allowed else ""


def _keys_of(noun: str, table: type[Table]) -> dict[str, Key]:
    fields = {field.alias or name: field for name, field in table.model_fields.items() if name not in ("name", "type")}
    return {name: Key(noun, name, field) for name, field in fields.items()}


def keys_at(tables: Tables, path: Path) -> dict[str, Key]:
    """Those of `[method]` or `[element.G]`. An element of an unknown type has none."""
    noun = str(value_at(tables, (*path, "type"))) if path[0] == "element" else path[0]
    kinds: Mapping[str, type[Table]] = {**schema().named, **schema().plain, "marking": Marking}
    table = (schema().elements if path[0] == "element" else kinds).get(noun)
    if not table:
        return {}
    standard = value_at(tables, ("method", "standard")) or Conventions.model_fields["standard"].default
    written, idle = table_at(tables, *path), _keys_of_other_standards(table, standard)
    return {name: key for name, key in _keys_of(noun, table).items() if name in written or name not in idle}


def _keys_of_other_standards(table: type[Table], standard: str) -> set[str]:
    common: list[type[Table]] = [*ELEMENT_TYPES.values(), Fault, Conventions]
    used = {key for each in common if issubclass(table, each) for key in each.model_fields}
    idle: set[str] = set()
    for method in every_method().values():
        keys = {key for added in method.adds_keys if issubclass(table, added) for key in added.model_fields}
        (used if method.standard in ("hand", standard) else idle).update(keys)
    return idle - used


def _is_translated(annotation: Any) -> bool:
    return any(isinstance(part, BeforeValidator) and part.func is by_language for part in parts_of(annotation))


class Wording:
    """What a language calls the tables, keys and options. The editor's catalogue has those that no sheet prints."""

    def __init__(self, language: Language) -> None:
        self.language = language

    def first_of(self, *keys: str, otherwise: str = "") -> str:
        return next((str(self.language.entry(key)) for key in keys if self.language.has(key)), otherwise)

    def table(self, noun: str) -> str:
        return self.first_of(f"editor.table.{noun}", f"table.{noun}.one", otherwise=noun)

    def label(self, noun: str, key: str) -> str:
        entries = f"editor.key.{noun}.{key}", f"editor.key.{key}", key_of_kind(datum_kind(noun, key))
        text = self.first_of(*entries, otherwise=key)
        return text if text == key else text[:1].upper() + text[1:]

    def symbol(self, noun: str, key: str) -> str:
        kind = f"{key}_b" if noun == "base" else datum_kind(noun, key)
        return as_html(printed_symbol(kind, self.language.code).runs()) if patterns(kind) else ""

    def option(self, key: Key, option: str) -> str:
        own = f"editor.option.{key.noun}.{key.name}.{option}"
        return self.first_of(own, f"word.{key.noun}.{option}", f"word.{option.lower()}", otherwise=option)

    def options(self, key: Key) -> list[tuple[str, str]]:
        """Those of its type, or else those that the catalogue lists for it."""
        literals = [each for part in parts_of(key.annotation) if get_origin(part) is Literal for each in get_args(part)]
        prefix = f"option.{key.noun}.{key.name}."
        listed = [name.removeprefix(prefix) for name in catalogue("en", "editor") if name.startswith(prefix)]
        return [(option, self.option(key, option)) for option in literals or listed]

    def unit(self, key: Key) -> str:
        is_ratio = key.unit == "pu" and has_trait(datum_kind(key.noun, key.name), "ratio")
        return self.language.unit(key.unit) if key.unit and not is_ratio else ""


class Forms(Wording):
    """The controls for the keys of one file. They offer the names that it has, and its `steps` by id and name."""

    def __init__(self, tables: Tables, language: Language, steps: Sequence[tuple[str, str]] = ()) -> None:
        super().__init__(language)
        self.tables, self.steps = tables, steps

    def control(self, key: Key, name: str, value: object) -> Control:
        shape = self.shape(key)
        control = replace(
            shape.control(name, value),
            label=self.label(key.noun, key.name),
            symbol=self.symbol(key.noun, key.name),
            hint=self.first_of(f"editor.hint.{key.noun}.{key.name}", f"editor.hint.{key.name}"),
            is_required=key.field.is_required(),
        )
        default = key.field.default
        if isinstance(shape, Text) and isinstance(default, Measured):
            control.placeholder = shape.shown(f"{default.number:g} {default.unit}".removesuffix(" pu"))
        elif isinstance(shape, Text) and isinstance(default, str | int | float):
            control.placeholder = dict(control.options).get(shape.shown(default), shape.shown(default))
        return control

    def shape(self, key: Key) -> Shape:
        parts = list(parts_of(key.annotation))
        containers = [get_origin(part) for part in parts if get_origin(part) in (dict, list, tuple)]
        inner = next((part for part in parts if isinstance(part, type) and issubclass(part, Table)), None)
        if (key.noun, key.name) == ("marking", "accept"):
            return self._accepted_methods()
        if key.is_wording:
            return InLanguages(self.language)
        one = self._record(f"{key.noun}.{key.name}", inner) if inner else self._single(key, parts)
        if dict in containers:
            return ByName((self.label(key.noun, f"{key.name}.name"), self.label(key.noun, f"{key.name}.value")), one)
        if not containers:
            return one
        if not isinstance(one, Text):
            return Rows(one)
        return Ticks(one.options) if one.options else Several(one)

    def _single(self, key: Key, parts: Sequence[Any]) -> Text:
        reference = key.note(RefersTo)
        if key.name in ends_of(key.noun) or (reference and reference.noun == "bus"):
            return Text(options=[(bus, "") for bus in self.buses()])
        if reference:
            words = [(word, self.option(key, word)) for word in reference.words]
            return Choice([*((name, name) for name in self._names(reference.noun)), *words])
        if options := self.options(key):
            return Choice(options)
        if bool in parts:
            return Switch([(word, self.language(f"word.{word}")) for word in ("true", "false")])
        if key.note(Measure) or int in parts or float in parts:
            return Number(self.language, key.unit, self.unit(key))
        return Text(options=self.steps if key.name == "with" else ())

    def _record(self, noun: str, table: type[Table]) -> Record:
        keys = _keys_of(noun, table).items()
        return Record({name: (self.label(noun, name), self.shape(key)) for name, key in keys})

    def _accepted_methods(self) -> Record:
        keys = keys_at(self.tables, ("method",)).items()
        choices = {name: options for name, key in keys if (options := self.options(key)) and name != "standard"}
        return Record({name: (self.label("method", name), Ticks(options)) for name, options in choices.items()})

    def buses(self) -> list[str]:
        return list(dict.fromkeys(bus for _, _, ends in elements_of(self.tables) for bus in ends.values()))

    def _names(self, noun: str) -> list[str]:
        elements = list(elements_of(self.tables))
        if noun == "terminal":
            return [f"{name}.{end}" if len(ends) > 1 else name for name, _, ends in elements for end in ends]
        if noun in ELEMENT_TYPES:
            return [name for name, element_type, _ in elements if element_type == noun]
        return list(table_at(self.tables, noun))


def elements_of(tables: Tables) -> Iterator[tuple[str, str, dict[str, str]]]:
    """Each element's name, its type, and the buses that it has been given so far, by their keys."""
    for name in table_at(tables, "element"):
        keys = table_at(tables, "element", name)
        yield name, str(keys.get("type")), {end: str(keys[end]) for end in ends_of(keys.get("type")) if end in keys}


def complaint_about(key: Key, value: object) -> str:
    """What is wrong with a quantity by itself. The assignment's check tells of only one error at a time."""
    if (measure := key.note(Measure)) and isinstance(value, str | int | float | Cell):
        try:
            measure.read(value)
        except ValueError as error:
            return str(error)
    return ""
