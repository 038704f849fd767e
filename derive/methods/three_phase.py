"""The initial current of a three-phase fault, in each element, and the voltage left at each bus.

It is derived twice, per unit and in named units, from two circuits that share no impedance.
"""

from typing import NamedTuple

from ..assignment.equipment import Generator, is_supply
from ..assignment.tables import THREE_PHASE, Fault
from ..kernel.exhibits import Sequel
from ..kernel.formula import ZERO, Formula
from ..kernel.step import Names, Rule, Step
from ..method import Method, Study
from ..network import fault_point
from ..network.circuit import Drain, Equivalent, Total
from ..network.emf_diagram import show_emfs
from ..network.fault_point import THREE_PHASE_CURRENT, InitialCurrent
from ..network.network import Network

# The current is THREE_PHASE_CURRENT, E_Σ / z_Σ. Only an arc leaves a voltage at the fault itself.
ARC_VOLTAGE = Formula("I * r_arc", "arc_voltage")
# A per-unit reactance in ohms at the base stage: another way to the total in named units.
IN_OHMS = Formula("x * U_b**2 / S_b")


class Result(NamedTuple):
    """A current or voltage as it is in the equivalent circuit, where it is not zero, and as it really is."""

    referred: Step | None
    actual: Step


class Results(NamedTuple):
    """Currents by terminal and voltages by bus. The fault's own current has no names for its place."""

    currents: dict[Names, Result]
    voltages: dict[Names, Result]
    arc: Step | None


class BothWays(NamedTuple):
    per_unit: Results
    named: Results


def three_phase(study: Study, fault: Fault) -> None:
    network, working = study.network, study.about(fault)
    source = fault_point.equivalent_source(network, fault)
    working.heading("current")
    per_unit = _currents_and_voltages(network, fault, source.equivalent, "")
    current = per_unit.currents[()].actual
    working.headline(current)
    _show_generators_emf(study, fault, source.equivalent)

    working.heading("named_units")
    circuit = network.positive(network.is_complex(fault), network.named_units)
    in_ohms = fault_point.total_impedance(network, circuit, fault, "", "E_ph_sum")
    named = _currents_and_voltages(network, fault, in_ohms.equivalent, "_named")
    _allow_either_way(network, per_unit, named, source, in_ohms)
    if source.equivalent.chain:
        parts = [branch.z.inputs if network.is_complex(fault) else [branch.z] for branch in circuit.branches]
        working.show(Sequel(needs=[part for each in parts for part in each], steps=[named.currents[()].actual]))
    _feature_cascade(study, source.equivalent, per_unit, named)
    study.offer(fault, BothWays(per_unit, named))

    working.heading("power")
    power = fault_point.fault_power(network, fault, current)
    study.offer(fault, InitialCurrent(current, power, source, per_unit.arc))


def _currents_and_voltages(network: Network, fault: Fault, source: Equivalent, suffix: str) -> Results:
    """The fault's current, and then the reduction unfolded. `suffix` ends the kinds of the actual values."""
    working, referral = network.derivation.about(fault.name), source.circuit.referral
    (current_kind, current_unit), (voltage_kind, voltage_unit) = referral.current, referral.voltage
    assert source.z

    def actual(kind: str, where: Names, unit: str, rule: Rule | None, why: str = "") -> Step:
        return working.at(*where).find(kind + suffix, unit, rule or ZERO(), why if rule else f"no_{kind}")

    arc = fault_point.arc_resistance(network, fault, referral)
    z = fault_point.with_arc(network, fault, source.z, arc, f"z_arc{referral.suffix}")
    current = working.find(current_kind, current_unit, THREE_PHASE_CURRENT(E=source.emf, z=z))
    at_fault = actual("I_sub", (), "kA", referral.actual_current(current, fault.bus))
    results = Results({(): Result(current, at_fault)}, {}, arc)

    voltage = arc and working.find(voltage_kind, voltage_unit, ARC_VOLTAGE(I=current, r_arc=arc))
    distribution = source.unfold(Drain(fault.name, current, voltage, current_kind, voltage_kind))
    for terminal in network.terminals:
        flow = distribution.at(terminal)
        rule = referral.actual_current(flow.step, terminal.bus) if flow else None
        in_element = actual("I_sub", terminal.where, "kA", rule, f"element_current{suffix}")
        results.currents[terminal.where] = Result(flow.step if flow else None, in_element)
    for bus in network.buses:
        voltage = distribution.voltage(bus)
        rule = referral.actual_voltage(voltage, bus) if voltage else None
        results.voltages[bus,] = Result(voltage, actual("U_res", (bus,), "kV", rule))
    return results


def _allow_either_way(network: Network, per_unit: Results, named: Results, source: Total, in_ohms: Total) -> None:
    """A student may come to a result by either derivation, or cross over from one to the other."""
    for own, other in ((per_unit.currents, named.currents), (per_unit.voltages, named.voltages)):
        for where, (_, step) in own.items():
            twin = other[where].actual
            if step.rule and twin.rule and step.inputs:
                step.routes, twin.routes = [twin.rule], [step.rule]
    base = network.base
    assert in_ohms.x
    in_ohms.x.routes = [IN_OHMS(x=source.x, U_b=base.voltage(base.bus), S_b=base.power)]


def _show_generators_emf(study: Study, fault: Fault, source: Equivalent) -> None:
    """Where a generator alone feeds the faults, with the first of them."""
    generator = study.problem.elements[source.chain[0].name[0]] if source.chain else None
    if isinstance(generator, Generator) and not generator.E and fault is next(iter(study.problem.faults.values())):
        own = study.about(generator)
        load = 1 if study.problem.conventions.loading == "derate" else generator.load.to("pu")
        if emf := own.written("E_rated") or own.written("E_sub"):
            show_emfs(own, generator, load, {"xd_sub": emf})


def _feature_cascade(study: Study, source: Equivalent, per_unit: Results, named: Results) -> None:
    """A cascade is the textbook's example of named units, so its sheet works both ways in full."""
    if len(source.chain) > 2 and len(study.problem.faults) == 1:
        feeder = study.problem.elements[source.chain[0].name[0]]
        places = [(), (feeder.name,)] if is_supply(feeder) else [()]
        study.derivation.featured += [each.currents[place].actual for each in (per_unit, named) for place in places]


METHOD = Method(chapter=10, fault_kinds=THREE_PHASE, at_fault=three_phase)
