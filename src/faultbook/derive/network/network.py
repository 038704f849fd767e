"""A problem's network: its base, and the equivalent circuits of each sequence, built when first needed."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import count
from typing import Any

from faultbook.derive.assignment import equipment
from faultbook.derive.assignment.schema import Fault
from faultbook.derive.assignment.topology import reachable
from faultbook.derive.derivation import Names, NoValueError, Step
from faultbook.derive.errors import InputError, listed
from faultbook.derive.exhibits import Branch, CircuitFigure
from faultbook.derive.formula import ZERO, Formula
from faultbook.derive.network import links, sources, transformers
from faultbook.derive.network.base import Base
from faultbook.derive.network.circuit import Circuit, Equivalent, Totals
from faultbook.derive.network.data import Data
from faultbook.derive.network.model import Impedance, Leg, Model, Terminal
from faultbook.derive.network.reduction import Reduction
from faultbook.derive.network.referral import NamedUnits, PerUnit, Referral

# Past this many nodes a reduction is longer than anyone would read.
MOST_NODES_ON_PAPER = 24

MODELS: dict[type[equipment.Element], type[Model[Any]]] = {
    equipment.System: sources.SystemModel,
    equipment.Generator: sources.GeneratorModel,
    equipment.Motor: sources.MotorModel,
    equipment.Load: sources.LoadModel,
    equipment.Transformer: transformers.TwoWindingModel,
    equipment.Transformer3: transformers.ThreeWindingModel,
    equipment.Split: transformers.SplitModel,
    equipment.Line: links.LineModel,
    equipment.Reactor: links.ReactorModel,
    equipment.TwinReactor: links.TwinReactorModel,
    equipment.RawBranch: links.BranchModel,
    equipment.Neutral: links.NeutralModel,
}

IMPEDANCE = Formula("r + j * x", "impedance")
REACTIVE_IMPEDANCE = Formula("j * x", "impedance")


class Network:
    """A circuit is complex where resistances count, and also under a fault through an arc."""

    def __init__(self, data: Data) -> None:
        self.data = data
        self.derivation = data.derivation
        self.is_resistive = data.problem.method.resistance == "complex"
        self._numbers = count(1)
        self._steps: dict[tuple[str, Names], Step | None] = {}
        self._circuits: dict[tuple[object, ...], Circuit] = {}
        self._equivalents: dict[tuple[Circuit, str], Equivalent] = {}
        self._zero_impedances: dict[str, list[Impedance]] = {}

    @cached_property
    def base(self) -> Base:
        return Base(self.data)

    @cached_property
    def per_unit(self) -> PerUnit:
        return PerUnit(self.data, self.base)

    @cached_property
    def named_units(self) -> NamedUnits:
        return NamedUnits(self.data, self.base)

    @cached_property
    def models(self) -> dict[str, Model[Any]]:
        elements = self.data.problem.elements.values()
        return {each.name: MODELS[type(each)](each, self.data, self.base) for each in elements if type(each) in MODELS}

    @cached_property
    def terminals(self) -> list[Terminal]:
        return [terminal for model in self.models.values() if model.legs for terminal in model.terminals]

    @cached_property
    def buses(self) -> list[str]:
        """The buses that the sequence networks reach. A conductor has a loop impedance only, so they end at one."""
        topology = self.data.problem.topology
        fed = _connected(topology.supply().buses[0], [leg for model in self.models.values() for leg in model.legs])
        return [bus for bus in topology.at_bus if bus in fed]

    @property
    def unknown_resistances(self) -> list[str]:
        return [f"{name}.{model.resistance_key}" for name, model in self.models.items() if model.lacks_resistance]

    def check_reach(self, fault: Fault) -> None:
        places = {model.element.buses[0]: f"element.{name}" for name, model in self.models.items() if model.legs}
        places[fault.bus] = f"fault.{fault.name}"
        for bus in sorted(places.keys() - set(self.buses)):
            cause = f'the bus "{bus}" is behind a conductor, which has a loop impedance only'
            raise InputError(cause, place=places[bus], remedy='Use kind = "loop" there, or a line for the conductor.')

    def is_complex(self, fault: Fault) -> bool:
        return self.is_resistive or fault.has_arc

    def positive(self, is_complex: bool, referral: Referral | None = None) -> Circuit:
        referral = referral or self.per_unit
        key = ("positive", is_complex, referral)
        if key not in self._circuits:
            impedances = [each for model in self.models.values() for each in self._impedances(model, referral)]
            title = "positive" if referral is self.per_unit else "named"
            self._circuits[key] = self._circuit(title, referral.suffix, referral, impedances, is_complex)
        return self._circuits[key]

    def negative(self, is_complex: bool) -> Circuit:
        """The positive-sequence circuit itself, if no element differs in it."""
        key = ("negative", is_complex)
        if key not in self._circuits:
            impedances = [
                Impedance(leg, self._once("x2", leg.name, "pu", model.negative_reactance) or x, r)
                for model in self.models.values()
                for leg, x, r in self._impedances(model, self.per_unit)
            ]
            differs = any(each.x.kind == "x2" for each in impedances)
            circuit = differs and self._circuit("negative", "2", self.per_unit, impedances, is_complex)
            self._circuits[key] = circuit or self.positive(is_complex)
        return self._circuits[key]

    def zero(self, is_complex: bool, bus: str) -> Circuit:
        """The part of the zero-sequence circuit that a fault at `bus` reaches."""
        legs = {name: model.zero_legs() for name, model in self.models.items()}
        reached = _connected(bus, [leg for own in legs.values() for leg in own])
        key = ("zero", is_complex, min(reached))
        if key not in self._circuits:
            for name, model in self.models.items():
                if name not in self._zero_impedances and any(leg.end in reached for leg in legs[name]):
                    self._zero_impedances[name] = list(model.zero_impedances(self._impedances(model, self.per_unit)))
            impedances = [each for own in self._zero_impedances.values() for each in own if each.leg.end in reached]
            self._circuits[key] = self._circuit("zero", "0", self.per_unit, impedances, is_complex)
        return self._circuits[key]

    @cached_property
    def reactances(self) -> Circuit:
        """The positive sequence with every resistance struck out."""
        if not self.is_resistive:
            return self.positive(False)
        branches = [replace(branch, z=x) for branch, (_, x, _) in self._inductive()]
        return Circuit("reactances", "x", self.per_unit, _without_dead_loops(branches)[0])

    @cached_property
    def resistances(self) -> Circuit:
        """The positive sequence with every reactance struck out."""
        branches = []
        for branch, (leg, x, _) in self._inductive():
            r = self._resistance(self.models[leg.name[0]], x, self.per_unit)
            branches.append(replace(branch, z=r or self.derivation.add("r", leg.name, "pu", ZERO(), "no_r"), emf=None))
        return Circuit("resistances", "r", self.per_unit, _without_dead_loops(branches)[0])

    def _inductive(self) -> Iterator[tuple[Branch, Impedance]]:
        """Lamps are left out: with their resistance struck out they would short their bus."""
        impedances = [each for model in self.models.values() for each in self._impedances(model, self.per_unit)]
        for branch, impedance in zip(self.positive(self.is_resistive).branches, impedances, strict=True):
            if impedance.x.value or not isinstance(self.models[branch.name[0]], sources.LoadModel):
                yield branch, impedance

    def equivalent(self, circuit: Circuit, fault: Fault, z_kind: str, emf_kind: str = "") -> Equivalent:
        """The circuit as the fault sees it, in the steps `z_kind.fault` and `emf_kind.fault`."""
        key, totals = (circuit, fault.bus), Totals(z_kind, emf_kind, fault.name)
        if key not in self._equivalents:
            self._equivalents[key] = self._solve(circuit, fault, totals)
        else:
            for kind, step in ((z_kind, self._equivalents[key].z), (emf_kind, self._equivalents[key].emf)):
                if kind and step:
                    self.derivation.alias(kind, (fault.name,), step)
        return self._equivalents[key]

    def _solve(self, circuit: Circuit, fault: Fault, totals: Totals) -> Equivalent:
        if len(circuit.nodes) <= MOST_NODES_ON_PAPER:
            # Negative legs can cancel in one transformation although the circuit as a whole has a solution.
            with suppress(NoValueError), self.derivation.tentatively():
                return Reduction(self.derivation, circuit, fault.bus, totals, self._numbers)
        from faultbook.derive.network.nodal import NodalSolution

        try:
            return NodalSolution(self.derivation, circuit, fault.bus, totals)
        except NoValueError:
            negative = listed(
                dict.fromkeys(
                    each.name[0] for each in circuit.branches if each.z.value.real < 0 or each.z.value.imag < 0
                )
            )
            cause = f"the negative reactances of {negative} cancel the others, so the network has no solution"
            raise InputError(cause, place=f"fault.{fault.name}", remedy="Check their data.") from None

    def _impedances(self, model: Model[Any], referral: Referral) -> list[Impedance]:
        impedances = []
        for leg in model.legs:
            x = self._once(f"x{referral.suffix}", leg.name, referral.impedance_unit, model.reactance, leg, referral)
            assert x
            impedances.append(Impedance(leg, x, self._resistance(model, x, referral) if self.is_resistive else None))
        return impedances

    def _resistance(self, model: Model[Any], x: Step, referral: Referral) -> Step | None:
        if model.lacks_resistance:
            return None
        return self._once(f"r{referral.suffix}", x.where, referral.impedance_unit, model.resistance, x, referral)

    def _once(self, kind: str, where: Names, unit: str, make_rule: Any, *arguments: object) -> Step | None:
        if (kind, where) not in self._steps:
            rule = make_rule(*arguments)
            self._steps[kind, where] = rule and self.derivation.add(kind, where, unit, rule)
        return self._steps[kind, where]

    def _circuit(
        self, title: str, suffix: str, referral: Referral, impedances: Sequence[Impedance], is_complex: bool
    ) -> Circuit:
        branches = []
        for leg, x, r in impedances:
            z = self._complex(x, r) if is_complex else x
            branches.append(Branch(leg.name, leg.start, leg.end, z))
        if title in ("positive", "named"):
            branches = [replace(branch, emf=self._emf(branch.name, referral)) for branch in branches]
        _, loop = _without_dead_loops(branches)
        if loop:
            raise InputError(
                f"{listed(dict.fromkeys(loop))} close a loop with no impedance, so their currents have no single value",
                place=f"element.{loop[-1]}",
                remedy="Give one of them an impedance, or remove it.",
            )
        circuit = Circuit(title, ("z" if is_complex else "x") + suffix, referral, branches)
        faults = self.data.problem.faults.values()
        marked = {
            fault.name: fault.bus for fault in faults if fault.needs_sequence_networks and fault.bus in circuit.nodes
        }
        if branches:
            needs = [branch.z for branch in branches]
            self.derivation.show(
                CircuitFigure(caption=f"circuit_{title}", needs=needs, branches=branches, faults=marked)
            )
        return circuit

    def _complex(self, x: Step, r: Step | None) -> Step:
        impedance = IMPEDANCE if r else REACTIVE_IMPEDANCE
        z = self._once(f"z{x.kind[1:]}", x.where, x.shown_unit, lambda: impedance(r=r, x=x))
        assert z
        return z

    def _emf(self, name: Names, referral: Referral) -> Step | None:
        key = (referral.emf[0], name)
        if key not in self._steps:
            self._steps[key] = self.models[name[0]].emf(referral)
        return self._steps[key]


def _connected(bus: str, legs: Iterable[Leg]) -> dict[str, str | None]:
    neighbours = defaultdict(list)
    for _, start, end in legs:
        if start is not None:
            neighbours[start].append(end)
            neighbours[end].append(start)
    return reachable(bus, neighbours.__getitem__)


def _without_dead_loops(branches: Sequence[Branch]) -> tuple[list[Branch], list[str]]:
    """The branches but those that close a loop of no impedance, and the elements of the last such loop."""
    kept, loop = [], []
    ties: defaultdict[str, dict[str, str]] = defaultdict(dict)
    for branch in branches:
        start, end = branch.start or "", branch.end
        if not branch.z.value:
            came_from = reachable(start, ties.__getitem__)
            if end in came_from:
                loop = [branch.name[0]]
                while (previous := came_from[end]) is not None:
                    loop.insert(0, ties[end][previous])
                    end = previous
                continue
            ties[start][end] = ties[end][start] = branch.name[0]
        kept.append(branch)
    return kept, loop
