"""One variant of an assignment, with every value read and every name checked."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, TypeVar, cast

from ..errors import InputError
from ..messages import FileKey, Message, suggestion
from . import catalogue
from .absence import without_absent
from .equipment import Element, Line
from .measures import Measure
from .names import RefersTo
from .schema import Schema
from .tables import Base, Conventions, Fault, Named, Table
from .topology import Topology
from .validation import as_table, validated

Wanted = TypeVar("Wanted", bound=Table)
_VOLTAGE = Measure(("kV",))


@dataclass(frozen=True)
class Problem:
    """`named` has the tables such as `[fault.K]`, by kind and then by name, and `plain` those such as `[base]`.

    `ambiguities` are the values that could be read in two ways: each one's key, and how it was read. `absent` has the
    tables and buses that this variant does without, each with what it is: "bus", "fault", "generator".
    """

    variant: str
    plain: Mapping[str, Table]
    named: Mapping[str, Mapping[str, Named]]
    topology: Topology
    ambiguities: Sequence[tuple[str, str]] = ()
    absent: Mapping[str, str] = field(default_factory=dict)

    @property
    def conventions(self) -> Conventions:
        return cast(Conventions, self.plain["method"])

    @property
    def base(self) -> Base:
        return cast(Base, self.plain["base"])

    @property
    def elements(self) -> Mapping[str, Element]:
        return cast(Mapping[str, Element], self.named["element"])

    @property
    def faults(self) -> Mapping[str, Fault]:
        return cast(Mapping[str, Fault], self.named["fault"])

    @cached_property
    def cases(self) -> list[Named]:
        """The places that are not elements: the faults, and the tables of the methods."""
        return [each for table, tables in self.places.items() if table != "element" for each in tables.values()]

    @cached_property
    def places(self) -> Mapping[str, Mapping[str, Named]]:
        """The named tables that a step's id may end with."""
        return {table: named for table, named in self.named.items() if all(each.is_place for each in named.values())}

    def tables(self, kind: type[Wanted]) -> list[Wanted]:
        """Those of a kind that the file has, in its order."""
        found = self.named[kind.table].values() if issubclass(kind, Named) else [self.plain.get(kind.table)]
        return [each for each in found if isinstance(each, kind)]

    def element(self, name: str, kind: type[Wanted]) -> Wanted:
        """An element that is known to be of this kind, with the keys that a method has added to it."""
        element = self.elements[name]
        assert isinstance(element, kind)
        return element

    def lacks(self, step_id: str) -> bool:
        """Whether the id is about something that is absent."""
        return any(f".{name}." in f".{step_id}." for name in self.absent)

    def changed(self, table: str, **values: object) -> "Problem":
        """The problem with other values in one of its plain tables."""
        return replace(self, plain={**self.plain, table: self.plain[table].model_copy(update=values)})


def build_problem(schema: Schema, tables: Mapping[str, Any], variant: str) -> Problem:
    """The problem that a file's `tables` describe, once a variant's cells are in them."""
    tables, absent = without_absent(schema, tables)
    written = tables["element"]
    elements = {name: _element(schema, name, keys) for name, keys in written.items()}
    topology = Topology(elements.values())
    for name, element in elements.items():
        if isinstance(element, Line) and element.model:
            elements[name] = _element(schema, name, written[name], topology.stage_of[element.to].rated_voltage)
    named: dict[str, Mapping[str, Named]] = {"element": elements}
    for table, kind in schema.named.items():
        named[table] = {name: validated(kind, keys, f"{table}.{name}", name) for name, keys in tables[table].items()}
    present = {"method": {}, "base": {}, **tables}
    plain = {table: validated(kind, present[table], table) for table, kind in schema.plain.items() if table in present}
    problem = Problem(variant, plain, named, topology, absent=absent)
    _check_references(problem)
    named["fault"] = {name: _on_its_bus(fault, topology) for name, fault in problem.faults.items()}
    return problem


def _on_its_bus(fault: Fault, topology: Topology) -> Fault:
    """Variants that differ in the kind of fault may have a bus for a short circuit, and a terminal for a break."""
    if fault.at and (fault.is_break or not fault.bus):
        return fault.model_copy(update={"bus": topology.terminals[fault.at].bus})
    return fault.model_copy(update={"at": None}) if fault.at else fault


def _element(schema: Schema, name: str, written: object, stage_voltage: float | None = None) -> Element:
    place = f"element.{name}"
    keys = as_table(written, place)
    kind = schema.element(name, keys)
    if keys.get("model"):
        voltages = _voltages(keys, place)
        try:
            nameplate = catalogue.nameplate(str(keys["model"]), keys["type"], voltages, stage_voltage)
        except InputError as error:
            raise InputError(error.cause, place=f"{place}.model", remedy=error.remedy) from None
        keys = nameplate | keys
    return validated(kind, keys, place, name)


def _voltages(keys: Mapping[str, Any], place: str) -> dict[str, float]:
    voltages = {}
    for key in filter(keys.__contains__, catalogue.VOLTAGE_KEYS):
        try:
            voltages[key] = _VOLTAGE.read(keys[key]).to("kV")
        except ValueError as error:
            raise InputError(str(error), place=FileKey(f"{place}.{key}")) from None
    return voltages


def _check_references(problem: Problem) -> None:
    known: defaultdict[str, Collection[str]] = defaultdict(list, problem.named, bus=problem.topology.stage_of)
    if any(noun == "terminal" for _, _, noun in _references(problem)):
        known["terminal"] = problem.topology.terminals
    for element_type in {element.type for element in problem.elements.values()}:
        known[element_type] = [name for name, element in problem.elements.items() if element.type == element_type]
    for place, name, noun in _references(problem):
        if name in known[noun]:
            continue
        if noun == "bus" and name in problem.absent:
            cause = Message('every element on the bus "{name}" is absent', name=name)
            raise InputError(cause, place=place, remedy=Message("Name another bus, or check the key present."))
        causes = {
            "bus": Message('there is no bus "{name}"', name=name),
            "terminal": Message('there is no terminal "{name}"', name=name),
            "element": Message('there is no element "{name}"', name=name),
        }
        cause = causes.get(noun) or Message('there is no {noun} "{name}"', noun=noun, name=name)
        raise InputError(cause, place=place, remedy=suggestion(name, known[noun]))


def _references(problem: Problem) -> Iterator[tuple[str, str, str]]:
    """Each key that names something: its place, the name, and what that must be."""
    named = ((f"{each.table}.{each.name}", each) for each in (*problem.cases, *problem.elements.values()))
    for place, table in (*problem.plain.items(), *named):
        for key, value, reference in table.noted(RefersTo):
            for name in value if isinstance(value, tuple) else [value]:
                if name and name not in reference.words:
                    yield f"{place}.{key}", name, reference.noun
