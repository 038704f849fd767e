"""One variant of an assignment, with every value read and every name checked."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ..errors import InputError, suggestion
from . import catalogue
from .equipment import ELEMENT_TYPES, Element, Generator, Line
from .measures import Measure
from .schema import NAMED_TABLES, Base, Breaker, Components, Decay, Fault, Method, Theory
from .topology import Topology
from .validation import as_table, validated

_VOLTAGE = Measure(("kV",))
_NO_THEORY = Theory.model_construct(topics=[], questions=[])


@dataclass(frozen=True)
class Problem:
    variant: str
    method: Method
    base: Base
    theory: Theory
    elements: Mapping[str, Element]
    faults: Mapping[str, Fault]
    breakers: Mapping[str, Breaker]
    decays: Mapping[str, Decay]
    components: Mapping[str, Components]
    topology: Topology


def build_problem(tables: Mapping[str, Any], variant: str) -> Problem:
    """The problem that a file's `tables` describe, once a variant's cells are in them."""
    written = as_table(tables.get("element", {}), "element")
    elements = {name: _element(name, keys) for name, keys in written.items()}
    topology = Topology(elements.values())
    for name, element in elements.items():
        if isinstance(element, Line) and element.model:
            elements[name] = _element(name, written[name], topology.stage_of[element.to].rated_voltage)
    named: dict[str, Any] = {
        table: {
            name: validated(schema, keys, f"{table}.{name}", name=name)
            for name, keys in as_table(tables.get(table, {}), table).items()
        }
        for table, schema in NAMED_TABLES.items()
    }
    problem = Problem(
        variant,
        validated(Method, tables.get("method", {}), "method"),
        validated(Base, tables.get("base", {}), "base"),
        validated(Theory, tables["theory"], "theory") if "theory" in tables else _NO_THEORY,
        elements,
        named["fault"],
        named["breaker"],
        named["decay"],
        named["components"],
        topology,
    )
    _check_references(problem)
    return problem


def element_schema(name: str, keys: Mapping[str, Any]) -> type[Element]:
    element_type = str(keys.get("type", ""))
    if element_type not in ELEMENT_TYPES:
        cause = f'unknown type "{element_type}"' if element_type else "this key is missing"
        raise InputError(cause, place=f"element.{name}.type", remedy=suggestion(element_type, ELEMENT_TYPES))
    return ELEMENT_TYPES[element_type]


def _element(name: str, written: object, stage_voltage: float | None = None) -> Element:
    place = f"element.{name}"
    keys = as_table(written, place)
    schema = element_schema(name, keys)
    if keys.get("model"):
        voltages = _voltages(keys, place)
        try:
            nameplate = catalogue.nameplate(str(keys["model"]), keys["type"], voltages, stage_voltage)
        except InputError as error:
            raise InputError(error.cause, place=f"{place}.model", remedy=error.remedy) from None
        keys = nameplate | keys
    return validated(schema, keys, place, name=name)


def _voltages(keys: Mapping[str, Any], place: str) -> dict[str, float]:
    voltages = {}
    for key in filter(keys.__contains__, ("U", "U_hv", "U_mv", "U_lv")):
        try:
            voltages[key] = _VOLTAGE.read(keys[key]).to("kV")
        except ValueError as error:
            raise InputError(str(error), place=f"{place}.{key}") from None
    return voltages


def _check_references(problem: Problem) -> None:
    buses = problem.topology.stage_of
    generators = [name for name, element in problem.elements.items() if isinstance(element, Generator)]
    references: list[tuple[str, str | None, Any, str]] = [
        ("base.bus", problem.base.bus, buses, "bus"),
        *((f"fault.{name}.bus", fault.bus, buses, "bus") for name, fault in problem.faults.items()),
        *((f"breaker.{name}.fault", it.fault, problem.faults, "fault") for name, it in problem.breakers.items()),
        *((f"decay.{name}.generator", it.generator, generators, "generator") for name, it in problem.decays.items()),
    ]
    for place, name, known, noun in references:
        if name is not None and name not in known:
            raise InputError(f'there is no {noun} "{name}"', place=place, remedy=suggestion(name, known))
