"""The components and phase values of an unsymmetrical fault: at the fault, in each element and at each bus."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from ..assignment.schema import Fault
from ..assignment.topology import reachable
from ..kernel.derivation import Names, Step
from ..kernel.exhibits import Cell, PhasorFigure, PhasorSet, ProfileFigure, Table
from ..kernel.formula import ZERO, AnotherStage, Formula, Rule
from ..network.circuit import Distribution, Flow
from ..network.network import Network
from .phases import phase_values, turn_of

LARGEST = Formula("max(abs(A), abs(B), abs(C))", "largest_phase")


class SequenceAtFault(NamedTuple):
    """One sequence, "1", "2" or "0": its current and voltage at the fault, per unit, and the way to the others."""

    name: str
    distribution: Distribution | None
    current: Step | None
    voltage: Step | None


@cache
def _current(factor: str, turn: str) -> Formula:
    why = "turned_current" if turn else "sequence_current"
    return Formula(f"{factor}I * I_b{turn}", why, {"wrong-stage": AnotherStage("I_b")}, "I")


@cache
def _voltage(turn: str) -> Formula:
    why = "turned_voltage" if turn else "sequence_voltage"
    return Formula(f"U * (U_b / sqrt(3)){turn}", why, {"no-sqrt3": f"U * U_b{turn}"}, "U")


class PhaseReport:
    """Phases are named, and angles counted, at the fault's voltage stage."""

    def __init__(self, network: Network, fault: Fault, sequences: Sequence[SequenceAtFault]) -> None:
        self._network = network
        self._derivation = network.derivation
        self._fault = fault
        self._sequences = sequences
        self._currents: dict[Names, list[Step]] = {}
        self._voltages: dict[Names, list[Step]] = {}

    def currents_at_fault(self) -> tuple[Step, list[Step]]:
        """I1, and the three phase currents."""
        flows = [Flow(sequence.current) if sequence.current else None for sequence in self._sequences]
        steps = self._add_currents((), self._fault.bus, flows)
        return steps[0], steps[3:]

    def largest(self, where: Names, phases: Sequence[Step]) -> Step:
        return self._derivation.add("I_sub", where, "kA", LARGEST(A=phases[0], B=phases[1], C=phases[2]))

    def throughout(self, *, is_chain: bool) -> None:
        """A chain's tables are shown only where one of their values is asked."""
        derivation, fault = self._derivation, self._fault
        derivation.section("fault_voltages", fault.name)
        at_fault = self._add_voltages((), fault.bus, [sequence.voltage for sequence in self._sequences])
        panels = [
            PhasorSet(title, steps[3:], steps[:3])
            for title, steps in (("currents", self._currents[()]), ("voltages", at_fault))
        ]
        needs = [step for panel in panels for step in panel.phases]
        derivation.show(PhasorFigure(caption="phasors", subject=(fault.name,), needs=needs, panels=panels))

        derivation.section("distribution", fault.name)
        self._currents[()].append(derivation[f"I_sub.{fault.name}"])
        distributions = [sequence.distribution for sequence in self._sequences]
        for terminal in self._network.terminals:
            flows = [each.at(terminal) if each else None for each in distributions]
            steps = self._add_currents(terminal.where, terminal.bus, flows)
            steps.append(self.largest((fault.name, *terminal.where), steps[3:]))
        per_unit = {
            bus: [self._voltage_at(bus, sequence) for sequence in self._sequences] for bus in self._network.buses
        }
        for bus, voltages in per_unit.items():
            if bus == fault.bus:
                self._voltages[bus,] = [derivation.alias(step.kind, (fault.name, bus), step) for step in at_fault]
            else:
                self._add_voltages((bus,), bus, voltages)
        del self._voltages[()]
        self._tabulate("phase_currents", "element", self._currents, is_chain)
        self._tabulate("phase_voltages", "bus", self._voltages, is_chain)
        self._show_profile(per_unit)

    def _voltage_at(self, bus: str, sequence: SequenceAtFault) -> Step | None:
        return sequence.distribution.voltage(bus) if sequence.distribution else None

    def _turn(self, sequence: SequenceAtFault, bus: str) -> str:
        return turn_of(sequence.name, self._network.base.shift(self._fault.bus, bus))

    def _add_currents(self, place: Names, bus: str, flows: Sequence[Flow | None]) -> list[Step]:
        # In a circuit of reactances the per-unit currents are kept real, and lag the EMF by a quarter of a period.
        factors = {1: "", -1: "-"} if self._network.is_complex(self._fault) else {1: "-j * ", -1: "j * "}
        base = self._network.base.current(bus)
        rules = [
            _current(factors[flow.sign], self._turn(sequence, bus))(I=flow.step, I_b=base) if flow else None
            for sequence, flow in zip(self._sequences, flows, strict=True)
        ]
        self._currents[place] = self._add_phasors("I", "kA", place, rules)
        return self._currents[place]

    def _add_voltages(self, place: Names, bus: str, voltages: Sequence[Step | None]) -> list[Step]:
        base = self._network.base.voltage(bus)
        rules = [
            _voltage(self._turn(sequence, bus))(U=voltage, U_b=base) if voltage else None
            for sequence, voltage in zip(self._sequences, voltages, strict=True)
        ]
        self._voltages[place] = self._add_phasors("U", "kV", place, rules)
        return self._voltages[place]

    def _add_phasors(self, letter: str, unit: str, place: Names, rules: Sequence[Rule | None]) -> list[Step]:
        """The three components, then the three phases."""
        components = [
            self._component(letter + sequence.name, place, unit, rule)
            for sequence, rule in zip(self._sequences, rules, strict=True)
        ]
        return components + phase_values(self._derivation, letter, (self._fault.name, *place), components)

    def _component(self, kind: str, place: Names, unit: str, rule: Rule | None) -> Step:
        where = (self._fault.name, *place)
        step = self._derivation.add(kind, where, unit, rule or ZERO(), "" if rule else "no_component")
        if unit != "pu":
            # A voltage that comes out real is a phasor all the same, with a size and an angle.
            step.value = complex(step.value)
        return step

    def _tabulate(self, caption: str, first_column: str, results: dict[Names, list[Step]], is_chain: bool) -> None:
        fault = (self._fault.name,)
        rows: list[list[Cell]] = [[place or fault, *steps] for place, steps in results.items()]
        needs = [step for place, steps in results.items() if place and is_chain for step in steps]
        columns = [first_column, *(step.kind for step in next(iter(results.values())))]
        self._derivation.show(Table(caption=caption, subject=fault, needs=needs, columns=columns, rows=rows))

    def _show_profile(self, per_unit: dict[str, list[Step | None]]) -> None:
        topology, fault = self._network.data.problem.topology, self._fault
        came_from = reachable(fault.bus, topology.neighbours)
        way: list[str] = [topology.supply().buses[0]]
        while (nearer := came_from[way[-1]]) is not None:
            way.append(nearer)
        if len(way) < 2:
            return
        rows = [
            [per_unit[bus][number] or self._component(f"U{sequence.name}_pu", (bus,), "pu", None) for bus in way]
            for number, sequence in enumerate(self._sequences)
            if any(per_unit[bus][number] for bus in way)
        ]
        needs = [step for steps in self._voltages.values() for step in steps]
        figure = ProfileFigure(caption="profile", subject=(fault.name,), needs=needs, buses=way, rows=rows)
        self._derivation.show(figure)
