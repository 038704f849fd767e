"""Two-phase, single-phase and two-phase-to-earth faults, by the shunt that each adds to the positive sequence."""

from typing import NamedTuple

from ..assignment.schema import Fault
from ..kernel.derivation import Step
from ..kernel.exhibits import Note
from ..kernel.formula import SAME, ZERO, Formula, Rule
from ..network.circuit import Drain, Equivalent
from ..network.network import Network
from .boundary import boundary
from .fault_point import arc_resistance, equivalent_source, fault_power, total_impedance, with_arc
from .phase_report import PhaseReport, SequenceAtFault
from .phases import SEQUENCES
from .ratios import ratio_to_three_phase

POSITIVE_CURRENT = Formula("E / (z + shunt)", "positive_current")
POSITIVE_VOLTAGE = Formula("E - I * z", "positive_voltage")
PASSIVE_VOLTAGE = Formula("-I * z", "passive_voltage")
FLOATING_NEUTRAL = Formula("-U", "floating_neutral")
MULTIPLES = {
    "2": Formula("sqrt(3)", "multiple"),
    "1": Formula("3", "multiple"),
    "1,1": Formula("sqrt(3) * sqrt(1 - x2 * x0 / (x2 + x0)**2)", "multiple"),
}
FAULT_CURRENT = Formula("m * abs(I1)", "unsymmetrical_current", {"peak-for-rms": "sqrt(2) * m * abs(I1)"}, scales="I1")
ONE_PHASE = Formula("abs(I)")

# The positive, negative and zero sequences at the fault, per unit. None is zero.
Components = tuple[Step | None, Step | None, Step | None]


class Impedances(NamedTuple):
    """Those of the three sequences. With no path to earth there is no `z0`."""

    z1: Step
    z2: Step
    z0: Step | None


def unsymmetrical(network: Network, fault: Fault) -> Equivalent:
    derivation = network.derivation
    source = equivalent_source(network, fault)
    assert source.z and source.emf
    derivation.alias("x1_sum", (fault.name,), derivation[f"x_sum.{fault.name}"])
    negative, z2 = _negative_sequence(network, fault, source)
    zero = None if fault.kind == "2" else _zero_sequence(network, fault)
    to_bus = Impedances(source.z, z2, zero.z if zero else None)

    derivation.section("sequence_currents", fault.name)
    to_fault = _through_arc(network, fault, to_bus)
    currents = _sequence_currents(network, fault, source.emf, to_fault)
    voltages = _sequence_voltages(network, fault, source.emf, currents, to_bus, to_fault)

    sequences = []
    for name, total, drawn, voltage in zip(SEQUENCES, (source, negative, zero), currents, voltages, strict=True):
        drain = Drain(fault.name, drawn, voltage, f"I{name}_pu", f"U{name}_pu", has_emfs=name == "1")
        sequences.append(SequenceAtFault(name, total.unfold(drain) if total else None, drawn, voltage))
    report = PhaseReport(network, fault, sequences)
    current = _fault_current(network, fault, report, to_fault)
    derivation.headline.append(current)
    fault_power(network, fault, current)
    ratio_to_three_phase(network, fault, current, source.emf, to_fault.z1)
    report.throughout(is_chain=bool(source.chain))
    return source


def _negative_sequence(network: Network, fault: Fault, source: Equivalent) -> tuple[Equivalent, Step]:
    """The reduced circuit and its impedance. Where no element differs in it, it is not reduced a second time."""
    derivation, is_complex = network.derivation, network.is_complex(fault)
    derivation.section("negative_sequence", fault.name)
    circuit = network.negative(is_complex)
    if circuit is not source.circuit:
        negative = total_impedance(network, circuit, fault, "2")
        assert negative.z
        return negative, negative.z

    def as_positive(letter: str) -> Step:
        same = SAME(value=derivation[f"{letter}_sum.{fault.name}"].origin)
        return derivation.add(f"{letter}2_sum", (fault.name,), "pu", same, "negative_as_positive")

    z2, *_ = [as_positive(letter) for letter in ("zrx" if is_complex else "x")]
    return source, z2


def _zero_sequence(network: Network, fault: Fault) -> Equivalent:
    derivation = network.derivation
    derivation.section("zero_sequence", fault.name)
    zero = total_impedance(network, network.zero(network.is_complex(fault), fault.bus), fault, "0")
    if zero.z is None:
        derivation.show(Note(caption="no_earth", subject=(fault.name,)))
        reason = f"The zero sequence has no path to earth from fault {fault.name}."
        derivation.omit(["x0_sum", "r0_sum", "z0_sum", "I0_pu"], fault.name, reason)
    return zero


def _through_arc(network: Network, fault: Fault, to_bus: Impedances) -> Impedances:
    arc = arc_resistance(network, fault, network.per_unit)
    return Impedances(
        with_arc(network, fault, to_bus.z1, arc, "z_arc"),
        with_arc(network, fault, to_bus.z2, arc, "z2_arc"),
        to_bus.z0 and with_arc(network, fault, to_bus.z0, arc, "z0_arc"),
    )


def _sequence_currents(network: Network, fault: Fault, emf: Step, to_fault: Impedances) -> Components:
    def add(kind: str, rule: Rule) -> Step:
        return network.derivation.add(kind, (fault.name,), "pu", rule)

    z1, z2, z0 = to_fault
    if z0 is None and fault.kind == "1":
        return None, None, None
    # With no path to earth, two phases to earth are just two phases.
    conditions = boundary(fault.kind if z0 else "2")
    shunt = add("z_shunt" if network.is_complex(fault) else "x_shunt", conditions.shunt(z_neg=z2, z_zero=z0))
    positive = add("I1_pu", POSITIVE_CURRENT(E=emf, z=z1, shunt=shunt))
    negative = add("I2_pu", conditions.negative(I1=positive, z_neg=z2, z_zero=z0))
    return positive, negative, z0 and add("I0_pu", conditions.zero(I1=positive, z_neg=z2, z_zero=z0))


def _sequence_voltages(
    network: Network, fault: Fault, emf: Step, currents: Components, to_bus: Impedances, to_fault: Impedances
) -> Components:
    """At the bus, which is before the arc."""

    def add(kind: str, rule: Rule, why: str = "") -> Step:
        return network.derivation.add(kind, (fault.name,), "pu", rule, why)

    i1, i2, i0 = currents
    if i1 is None:
        u1 = add("U1_pu", SAME(value=emf), "no_drop")
        return u1, None, add("U0_pu", FLOATING_NEUTRAL(U=u1))
    u1 = add("U1_pu", POSITIVE_VOLTAGE(E=emf, I=i1, z=to_bus.z1))
    u2 = add("U2_pu", PASSIVE_VOLTAGE(I=i2, z=to_bus.z2))
    if fault.kind == "2":
        return u1, u2, None
    if i0:
        return u1, u2, add("U0_pu", PASSIVE_VOLTAGE(I=i0, z=to_bus.z0))
    return u1, u2, add("U0_pu", PASSIVE_VOLTAGE(I=i2, z=to_fault.z2), "equal_voltages")


def _fault_current(network: Network, fault: Fault, report: PhaseReport, to_fault: Impedances) -> Step:
    derivation, where = network.derivation, (fault.name,)
    positive, phases = report.currents_at_fault()
    _, x2, x0 = to_fault
    if x0 is None and fault.kind == "1":
        return derivation.add("I_sub", where, "kA", ZERO(), "no_earth_current")
    if network.is_complex(fault):
        return report.largest(where, phases)
    multiple = derivation.add("m", where, "pu", MULTIPLES[fault.kind if x0 else "2"](x2=x2, x0=x0))
    faulted = phases[0 if fault.kind == "1" else 1]
    return derivation.add("I_sub", where, "kA", FAULT_CURRENT(m=multiple, I1=positive), routes=[ONE_PHASE(I=faulted)])
