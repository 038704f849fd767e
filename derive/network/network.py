"""A problem's network: its base, and the equivalent circuits of each sequence, built when first needed."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import count
from typing import Any

from ..assignment.equipment import Wound, is_supply
from ..assignment.tables import Fault
from ..assignment.topology import reachable
from ..errors import InputError
from ..kernel.derivation import NoValueError
from ..kernel.exhibits import Branch, CircuitFigure
from ..kernel.formula import ZERO
from ..kernel.step import Step
from ..messages import Message, listed
from . import links, sources, transformers
from .base import Base
from .circuit import Circuit, Equivalent, Total, TotalIds
from .cut import CutReduction, NoWayAcross, unearthed_sides
from .data import Data
from .impedances import ElementSteps
from .model import Impedance, Leg, Model, Terminal
from .reduction import Reduction
from .referral import NamedUnits, PerUnit, Referral
from .switching import cut_open, joined_to, switched_off

# Past either of these a reduction is longer than anyone would read.
MOST_NODES_ON_PAPER = 24
MOST_BRANCHES_ON_PAPER = 60

MODELS: dict[str, type[Model[Any]]] = {
    "system": sources.SystemModel,
    "generator": sources.GeneratorModel,
    "motor": sources.MotorModel,
    "load": sources.LoadModel,
    "transformer": transformers.TwoWindingModel,
    "transformer3": transformers.ThreeWindingModel,
    "split": transformers.SplitModel,
    "line": links.LineModel,
    "reactor": links.ReactorModel,
    "twin_reactor": links.TwinReactorModel,
    "branch": links.BranchModel,
    "neutral": links.NeutralModel,
}


class Network:
    """A circuit is complex where resistances count, and also under a fault through an arc."""

    def __init__(self, data: Data) -> None:
        self.data = data
        self.derivation = data.derivation
        self.is_resistive = data.problem.conventions.resistance == "complex"
        self._numbers: defaultdict[str, Iterator[int]] = defaultdict(lambda: count(1))
        self._elements = ElementSteps(data.derivation)
        self._circuits: dict[tuple[object, ...], Circuit] = {}
        self._equivalents: dict[tuple[Circuit, str], Equivalent] = {}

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
        return {
            name: MODELS[element.type](element, self.data, self.per_unit)
            for name, element in self.data.problem.elements.items()
            if element.type in MODELS
        }

    @cached_property
    def terminals(self) -> list[Terminal]:
        return [terminal for model in self.models.values() if model.legs for terminal in model.terminals]

    @cached_property
    def buses(self) -> list[str]:
        """The buses that the sequence networks reach. A conductor has a loop impedance only, so they end at one."""
        topology = self.data.problem.topology
        fed = connected(topology.supply().buses[0], [leg for model in self.models.values() for leg in model.legs])
        return [bus for bus in topology.at_bus if bus in fed]

    @property
    def unknown_resistances(self) -> list[str]:
        return [f"{name}.{model.resistance_key}" for name, model in self.models.items() if model.lacks_resistance]

    def assumptions(self) -> list[str]:
        """Warnings of what was passed over for want of data, or looks like a slip of the pen."""
        unknown = self.unknown_resistances if self.is_resistive else []
        warnings = self.assumptions_about(unknown)
        lamps = [name for name, model in self.models.items() if model.element.type == "load" and not model.legs]
        if lamps and not unknown:
            warnings.append(
                Message(
                    "with resistances neglected, these loads have no reactance and are left out: {names}",
                    names=listed(lamps),
                )
            )
        return warnings

    def assumptions_about(self, unknown_resistances: Sequence[str]) -> list[str]:
        """Those of them that hold under any standard."""
        problem = self.data.problem
        warnings: list[str] = []
        if loose := problem.topology.loose_ends({fault.bus for fault in problem.faults.values()}):
            ends = listed((f'"{bus}"' for bus in loose.values()), most=5)
            warnings.append(
                Message(
                    "element.{name}: nothing else is on the bus {buses}. Is that name mistyped?",
                    name=next(iter(loose)),
                    buses=ends,
                )
            )
        if keys := listed(unknown_resistances):
            warnings.append(
                Message("these are not given, so the resistances that they set are taken as zero: {keys}", keys=keys)
            )
        return warnings

    def check_reach(self, fault: Fault) -> None:
        """Refuse a fault whose current would have to pass a conductor."""
        fed = set(self.buses)
        places = {model.element.buses[0]: f"element.{name}" for name, model in self.models.items() if model.legs}
        places[fault.bus] = f"fault.{fault.name}"
        for bus in sorted(places.keys() - fed):
            cause = Message('the bus "{bus}" is behind a conductor, which has a loop impedance only', bus=bus)
            remedy = Message('Use kind = "loop" there, or a line for the conductor.')
            raise InputError(cause, place=places[bus], remedy=remedy)
        for name, element in self.data.problem.elements.items():
            if name not in self.models and fed.issuperset(element.buses):
                raise conductor_in_the_way(fault, name)
        if fault.out:
            self._refuse_dead_bus(fault)

    def _refuse_dead_bus(self, fault: Fault) -> None:
        legs = [leg for name, model in self.models.items() if name not in fault.out for leg in model.legs]
        if set(self._supplies(fault)).isdisjoint(connected(fault.bus, legs)):
            cause = Message(
                'without {names}, no source reaches the bus "{bus}"', names=listed(fault.out), bus=fault.bus
            )
            raise InputError(cause, place=f"fault.{fault.name}.out", remedy=Message("Leave a way to it switched on."))

    def is_complex(self, fault: Fault) -> bool:
        return self.is_resistive or fault.has_arc

    def positive(self, is_complex: bool, referral: Referral | None = None) -> Circuit:
        referral = referral or self.per_unit
        key = ("positive", is_complex, referral)
        if key not in self._circuits:
            impedances = [each for model in self.models.values() for each in self._elements.positive(model, referral)]
            branches = [self._with_emf(branch, referral) for branch in self._branches(impedances, is_complex)]
            title = "positive" if referral is self.per_unit else "named"
            self._circuits[key] = self.circuit(title, _kind(is_complex, referral.suffix), referral, branches)
        return self._circuits[key]

    def negative(self, is_complex: bool) -> Circuit:
        """The positive-sequence circuit itself, if no element differs in it."""
        key = ("negative", is_complex)
        if key not in self._circuits:
            impedances = [each for model in self.models.values() for each in self._elements.negative(model)]
            if any(each.x.kind == "x2" for each in impedances):
                branches = self._branches(impedances, is_complex)
                self._circuits[key] = self.circuit("negative", _kind(is_complex, "2"), self.per_unit, branches)
            else:
                self._circuits[key] = self.positive(is_complex)
        return self._circuits[key]

    def zero(self, is_complex: bool, bus: str) -> Circuit:
        """The part of the zero-sequence circuit that a fault at `bus` reaches."""
        legs = {model: model.zero_legs() for model in self.models.values()}
        reached = connected(bus, [leg for own in legs.values() for leg in own])
        key = ("zero", is_complex, min(reached))
        if key not in self._circuits:
            models = [model for model, own in legs.items() if any(leg.end in reached for leg in own)]
            impedances = [each for model in models for each in self._elements.zero(model) if each.leg.end in reached]
            branches = self._branches(impedances, is_complex)
            self._circuits[key] = self.circuit("zero", _kind(is_complex, "0"), self.per_unit, branches)
            self.warn_of_missing_groups(reached)
        return self._circuits[key]

    def warn_of_missing_groups(self, reached: Iterable[str]) -> None:
        at_bus = self.data.problem.topology.at_bus
        met = {element.name: element for bus in reached for element in at_bus.get(bus, ())}
        if names := [name for name, element in met.items() if isinstance(element, Wound) and not element.group]:
            self.derivation.warnings.append(
                Message(
                    "element.{first}.group: a fault to earth reaches {names}, and with no group the windings "
                    'are taken as unearthed stars. Give the group, as in "YNd11".',
                    first=names[0],
                    names=listed(names),
                )
            )

    @cached_property
    def reactances(self) -> Circuit:
        """The positive sequence with every resistance struck out."""
        branches = [self._with_emf(Branch(*leg, x), self.per_unit) for _, leg, x in self._inductive()]
        return Circuit("reactances", "x", self.per_unit, _without_dead_loops(branches)[0])

    @cached_property
    def resistances(self) -> Circuit:
        """The positive sequence with every reactance struck out."""
        branches = []
        for model, leg, x in self._inductive():
            r = self._elements.resistance(model, x, self.per_unit)
            branches.append(Branch(*leg, r or self.derivation.about(*leg.name).find("r", "pu", ZERO(), "no_r")))
        return Circuit("resistances", "r", self.per_unit, _without_dead_loops(branches)[0])

    def _inductive(self) -> Iterator[tuple[Model[Any], Leg, Step]]:
        """Lamps are left out: with their resistance struck out they would short their bus."""
        for model in self.models.values():
            for leg, x, _ in self._elements.positive(model, self.per_unit):
                if x.value or not isinstance(model, sources.LoadModel):
                    yield model, leg, x

    def under(self, fault: Fault, circuit: Circuit) -> Circuit:
        """The circuit as the fault has it, where that switches something off or opens a conductor."""
        if not (fault.out or fault.is_break):
            return circuit
        topology = self.data.problem.topology
        end = topology.terminals[fault.at] if fault.at and fault.is_break else None
        key = (circuit, frozenset(fault.out), fault.bus, end and end.element.name)
        if key not in self._circuits:
            changed = circuit
            if fault.out:
                supplies = [] if circuit.title == "zero" else self._supplies(fault)
                changed = switched_off(circuit, fault.out, [fault.bus, *supplies])
            self._circuits[key] = changed = cut_open(changed, end, topology.at_bus) if end else changed
            if changed.branches and circuit.title not in ("reactances", "resistances"):
                caption = f"{circuit.title}_{'cut' if end else 'switched'}"
                needs, faults = [branch.z for branch in changed.branches], {fault.name: fault.bus}
                faults = faults if fault.bus in changed.nodes else {}
                figure = CircuitFigure(
                    caption=caption, subject=(fault.name,), needs=needs, branches=changed.branches, faults=faults
                )
                self.derivation.show(figure)
        return self._circuits[key]

    def _supplies(self, fault: Fault) -> list[str]:
        """The buses of the sources that the fault leaves switched on."""
        elements = self.data.problem.elements.values()
        return [each.buses[0] for each in elements if is_supply(each) and each.name not in fault.out]

    def total(self, circuit: Circuit, fault: Fault, z_kind: str, emf_kind: str = "") -> Total:
        """The circuit as the fault sees it, in the steps `z_kind.fault` and `emf_kind.fault`."""
        return self.reduced(self.under(fault, circuit), fault, z_kind, emf_kind)

    def reduced(self, circuit: Circuit, fault: Fault, z_kind: str, emf_kind: str = "") -> Total:
        """The same of a circuit that is already as the fault has it."""
        key, working = (circuit, fault.bus), self.derivation.about(fault.name)
        if key not in self._equivalents:
            self._equivalents[key] = self._solve(circuit, fault, TotalIds(z_kind, emf_kind, fault.name))
        equivalent = self._equivalents[key]

        def under_own_id(kind: str, step: Step | None) -> Step | None:
            """Faults at one bus share a reduction."""
            return (working.written(kind) or working.alias(kind, step)) if kind and step else None

        z = under_own_id(z_kind, equivalent.z)
        return Total(equivalent, z, under_own_id(emf_kind, equivalent.emf), x=z)

    @property
    def circuits(self) -> list[Circuit]:
        """Those that have been reduced."""
        return list(dict.fromkeys(circuit for circuit, _ in self._equivalents))

    @property
    def reductions(self) -> list[Reduction]:
        """Those that can be done on paper."""
        return [each for each in self._equivalents.values() if isinstance(each, Reduction)]

    @property
    def totals(self) -> list[Step]:
        """The impedance that each of them has come to, for each faulted bus."""
        return [equivalent.z for equivalent in self._equivalents.values() if equivalent.z]

    def new_branch_name(self, kind: str) -> str:
        """The next of the names that a reduction gives to the branches that it makes."""
        return f"#{next(self._numbers[kind.lstrip('xz')])}"

    def impedance_of(self, branch: Branch) -> Impedance:
        """The per-unit reactance and resistance of one of the elements' own branches."""
        legs = self._elements.positive(self.models[branch.name[0]], self.per_unit)
        return next(each for each in legs if each.leg.name == branch.name)

    def _solve(self, circuit: Circuit, fault: Fault, totals: TotalIds) -> Equivalent:
        if circuit.cut and unearthed_sides(circuit):
            return NoWayAcross(self.derivation, circuit)
        if len(circuit.nodes) <= MOST_NODES_ON_PAPER and len(circuit.branches) <= MOST_BRANCHES_ON_PAPER:
            # Negative legs can cancel in one transformation although the circuit as a whole has a solution.
            with suppress(NoValueError), self.derivation.tentatively():
                # A complex circuit and a real one of the same sequence name their EMFs and currents alike.
                numbers = self._numbers[circuit.kind.lstrip("xz")]
                return (CutReduction if circuit.cut else Reduction)(
                    self.derivation, circuit, fault.bus, totals, numbers
                )
        from .nodal import NodalSolution

        try:
            return NodalSolution(self.derivation, circuit, fault.bus, totals)
        except NoValueError:
            negative = {
                each.name[0]: None for each in circuit.branches if min(each.z.value.real, each.z.value.imag) < 0
            }
            cause = Message(
                "the negative impedances of {names} cancel the others, so the network has no solution",
                names=listed(negative),
            )
            raise InputError(cause, place=f"fault.{fault.name}", remedy=Message("Check their data.")) from None

    def _branches(self, impedances: Sequence[Impedance], is_complex: bool) -> list[Branch]:
        return [Branch(*each.leg, self._elements.as_complex(each) if is_complex else each.x) for each in impedances]

    def _with_emf(self, branch: Branch, referral: Referral) -> Branch:
        if branch.start is not None:
            return branch
        return replace(branch, emf=self._elements.emf(self.models[branch.name[0]], referral))

    def circuit(
        self, title: str, kind: str, referral: Referral, branches: Sequence[Branch], own_faults: Sequence[Fault] = ()
    ) -> Circuit:
        """A circuit of these branches, checked and drawn. It is that of `own_faults`, or else the whole network."""
        _, loop = _without_dead_loops(branches)
        if loop:
            cause = Message(
                "{names} close a loop with no impedance, so their currents have no single value",
                names=listed(dict.fromkeys(loop)),
            )
            remedy = Message("Give one of them an impedance, or remove it.")
            raise InputError(cause, place=f"element.{loop[-1]}", remedy=remedy)
        circuit = Circuit(title, kind, referral, branches)
        faults, nodes = self.data.problem.faults.values(), set(circuit.nodes)
        # A fault that changes the circuit draws its own.
        on_whole = own_faults or [fault for fault in faults if fault.is_short_circuit and not fault.out]
        if branches and on_whole:
            marked = {fault.name: fault.bus for fault in on_whole if fault.bus in nodes}
            needs = [branch.z for branch in branches]
            # Where there are no other sequences, the positive one is just the equivalent circuit.
            is_only_sequence = title == "positive" and all(fault.kind == "3" for fault in faults)
            caption = "circuit_three_phase" if is_only_sequence else f"circuit_{title}"
            figure = CircuitFigure(caption=caption, needs=needs, branches=branches, faults=marked)
            self.derivation.show(figure)
        return circuit


def conductor_in_the_way(fault: Fault, name: str) -> InputError:
    cause = Message(
        "the current of fault {fault} could pass this conductor, which has a loop impedance only", fault=fault.name
    )
    return InputError(cause, place=f"element.{name}", remedy=Message("Describe it as a line."))


def _kind(is_complex: bool, suffix: str) -> str:
    return ("z" if is_complex else "x") + suffix


def connected(bus: str, legs: Iterable[Leg]) -> Collection[str]:
    return joined_to(bus, ((start, end) for _, start, end in legs))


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
