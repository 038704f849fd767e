"""The initial current of a three-phase fault, in each element, and the voltage left at each bus.

It is derived twice, per unit and in named units, from two circuits that share no impedance.
"""

from typing import NamedTuple

from ..assignment.equipment import is_supply
from ..assignment.schema import Fault
from ..kernel.derivation import Names, Step
from ..kernel.exhibits import Cell, Difference, Table
from ..kernel.formula import ZERO, Formula, Rule
from ..network.circuit import Drain, Equivalent
from ..network.network import Network
from .fault_point import arc_resistance, equivalent_source, fault_power, total_impedance, with_arc

CURRENT = Formula("E / z", "fault_current")
IN_OHMS = Formula("x * U_b**2 / S_b")
ARC_VOLTAGE = Formula("I * r_arc", "arc_voltage")


class Result(NamedTuple):
    """A current or voltage as it is in the equivalent circuit, where it is not zero, and as it really is."""

    referred: Step | None
    actual: Step


class Results(NamedTuple):
    currents: dict[Names, Result]
    voltages: dict[Names, Result]


def three_phase(network: Network, fault: Fault) -> Equivalent:
    derivation = network.derivation
    source = equivalent_source(network, fault)
    derivation.section("current", fault.name)
    per_unit = _currents_and_voltages(network, fault, source, "")
    current = derivation[f"I_sub.{fault.name}"]
    derivation.headline.append(current)

    derivation.section("named_units", fault.name)
    circuit = network.positive(network.is_complex(fault), network.named_units)
    named = _currents_and_voltages(network, fault, total_impedance(network, circuit, fault, "", "E_ph_sum"), "_named")
    _link(network, fault, per_unit, named)
    derivation.show(_comparison(fault, source, "currents", per_unit.currents, named.currents))
    derivation.show(_comparison(fault, source, "voltages", per_unit.voltages, named.voltages))
    if len(source.chain) > 2 and len(network.data.problem.faults) == 1:
        feeder = network.data.problem.elements[source.chain[0].name[0]]
        places = [(), (feeder.name,)] if is_supply(feeder) else [()]
        derivation.featured += [results.currents[place].actual for results in (per_unit, named) for place in places]

    derivation.section("power", fault.name)
    fault_power(network, fault, current)
    return source


def _currents_and_voltages(network: Network, fault: Fault, source: Equivalent, suffix: str) -> Results:
    derivation, referral = network.derivation, source.circuit.referral
    assert source.z

    def result(kind: str, where: Names, referred: Step | None, unit: str, rule: Rule | None, why: str = "") -> Result:
        why = why if rule else f"no_{kind}"
        return Result(referred, derivation.add(kind + suffix, (fault.name, *where), unit, rule or ZERO(), why))

    def current_at(where: Names, bus: str, referred: Step | None, why: str) -> Result:
        rule = referral.actual_current(referred, bus) if referred else None
        return result("I_sub", where, referred, "kA", rule, why)

    arc = arc_resistance(network, fault, referral)
    z = with_arc(network, fault, source.z, arc, f"z_arc{referral.suffix}")
    (current_kind, current_unit), (voltage_kind, voltage_unit) = referral.current, referral.voltage
    current = derivation.add(current_kind, (fault.name,), current_unit, CURRENT(E=source.emf, z=z))
    results = Results({(): current_at((), fault.bus, current, "")}, {})

    voltage = arc and derivation.add(voltage_kind, (fault.name,), voltage_unit, ARC_VOLTAGE(I=current, r_arc=arc))
    distribution = source.unfold(Drain(fault.name, current, voltage, current_kind, voltage_kind))
    for terminal in network.terminals:
        flow = distribution.at(terminal)
        why = f"element_current{suffix}"
        results.currents[terminal.where] = current_at(terminal.where, terminal.bus, flow.step if flow else None, why)
    for bus in network.buses:
        voltage = distribution.voltage(bus)
        rule = referral.actual_voltage(voltage, bus) if voltage else None
        results.voltages[bus,] = result("U_res", (bus,), voltage, "kV", rule)
    return results


def _link(network: Network, fault: Fault, per_unit: Results, named: Results) -> None:
    """A student may come to a result by either derivation, or cross over from one to the other."""
    for own, other in zip(per_unit, named, strict=True):
        for where, (_, step) in own.items():
            twin = other[where].actual
            if step.rule and twin.rule and step.inputs:
                step.routes, twin.routes = [twin.rule], [step.rule]
    steps, base = network.derivation, network.base
    in_ohms = IN_OHMS(x=steps[f"x_sum.{fault.name}"], U_b=base.voltage(base.bus), S_b=base.power)
    steps[f"x_sum_ohm.{fault.name}"].routes = [in_ohms]


def _comparison(
    fault: Fault, source: Equivalent, caption: str, per_unit: dict[Names, Result], named: dict[Names, Result]
) -> Table:
    """A chain's table is shown only where one of its values is asked."""
    rows: list[list[Cell]] = [
        [where or (fault.name,), *own, *named[where], Difference(own.actual, named[where].actual)]
        for where, own in per_unit.items()
    ]
    place = "element" if caption == "currents" else "bus"
    columns = [place, "per_unit", "actual", "referred", "actual_named", "difference"]
    needs = [result.actual for where, result in per_unit.items() if where and source.chain]
    return Table(caption=caption, subject=(fault.name,), needs=needs, columns=columns, rows=rows)
