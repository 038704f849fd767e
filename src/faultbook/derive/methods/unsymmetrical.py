"""Two-phase, single-phase and two-phase-to-earth faults, by the shunt that each adds to the positive sequence."""

from collections import defaultdict

from faultbook.derive.assignment.schema import Fault
from faultbook.derive.derivation import Step
from faultbook.derive.exhibits import CurveFigure, Note, Sweep
from faultbook.derive.formula import SAME, ZERO, Formula, Rule
from faultbook.derive.methods.boundary import boundary
from faultbook.derive.methods.fault_point import (
    arc_resistance,
    equivalent_source,
    fault_power,
    total_impedance,
    with_arc,
)
from faultbook.derive.methods.phase_report import PhaseReport, Sequence
from faultbook.derive.methods.phases import SEQUENCES
from faultbook.derive.methods.subtransient import CURRENT
from faultbook.derive.network.circuit import Drain, Equivalent
from faultbook.derive.network.network import Network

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
RATIO = Formula("I / I_3", "fault_ratio")


def unsymmetrical(network: Network, fault: Fault) -> Equivalent:
    derivation, where = network.derivation, (fault.name,)
    source = equivalent_source(network, fault)
    negative, zero = _other_sequences(network, fault, source)
    assert source.z and negative.z

    derivation.section("sequence_currents", fault.name)
    arc = arc_resistance(network, fault, network.per_unit)
    z1 = with_arc(network, fault, source.z, arc, "z_arc")
    z2 = with_arc(network, fault, _own_total(network, fault, "2"), arc, "z2_arc")
    z0 = with_arc(network, fault, zero.z, arc, "z0_arc") if zero and zero.z else None
    currents = _sequence_currents(network, fault, source, z1, z2, z0)
    voltages = _sequence_voltages(network, fault, source, currents, z2)

    sequences = []
    for name, total, drawn, voltage in zip(SEQUENCES, (source, negative, zero), currents, voltages, strict=True):
        drain = Drain(fault.name, drawn, voltage, f"I{name}_pu", f"U{name}_pu", has_emfs=name == "1")
        sequences.append(Sequence(name, total.unfold(drain) if total else None, drawn, voltage))
    report = PhaseReport(network, fault, sequences)
    positive, phases = report.currents_at_fault()
    current = _fault_current(network, fault, report, positive, phases, z2, z0)
    derivation.headline.append(current)
    fault_power(network, fault, current)

    derivation.section("ratio", fault.name)
    referred = derivation.add("I3_pu", where, "pu", CURRENT(E=source.emf, z=z1), "three_phase_reference")
    three_phase = derivation.add("I_3ph", where, "kA", network.per_unit.actual_current(referred, fault.bus))
    derivation.add(
        "K_ratio", where, "pu", RATIO(I=current, I_3=three_phase), routes=list(_known_ratios(network, fault, current))
    )
    report.throughout()
    return source


def _known_ratios(network: Network, fault: Fault, current: Step) -> list[Rule]:
    """The ratio from a three-phase fault that the file has at the same bus."""
    twins = [
        each
        for each in network.data.problem.faults.values()
        if (each.bus, each.kind, each.R_arc) == (fault.bus, "3", fault.R_arc)
    ]
    known = [network.derivation.steps.get(f"I_sub.{twin.name}") for twin in twins]
    return [RATIO(I=current, I_3=three_phase) for three_phase in known if three_phase]


def _own_total(network: Network, fault: Fault, sequence: str) -> Step:
    return network.derivation[f"{'z' if network.is_complex(fault) else 'x'}{sequence}_sum.{fault.name}"].origin


def _other_sequences(network: Network, fault: Fault, source: Equivalent) -> tuple[Equivalent, Equivalent | None]:
    derivation, is_complex = network.derivation, network.is_complex(fault)
    derivation.alias("x1_sum", (fault.name,), derivation[f"x_sum.{fault.name}"])
    derivation.section("negative_sequence", fault.name)
    circuit = network.negative(is_complex)
    if circuit is not source.circuit:
        negative = total_impedance(network, circuit, fault, "2")
    else:
        negative = source
        for letter in "zrx" if is_complex else "x":
            same = SAME(value=derivation[f"{letter}_sum.{fault.name}"].origin)
            derivation.add(f"{letter}2_sum", (fault.name,), "pu", same, "negative_as_positive")
    if fault.kind == "2":
        return negative, None
    derivation.section("zero_sequence", fault.name)
    zero = total_impedance(network, network.zero(is_complex, fault.bus), fault, "0")
    if zero.z is None:
        derivation.show(Note(caption="no_earth", subject=(fault.name,)))
        derivation.omit(["x0_sum", "z0_sum"], f"The zero sequence has no path to earth from fault {fault.name}.")
    return negative, zero


def _sequence_currents(
    network: Network, fault: Fault, source: Equivalent, z1: Step, z2: Step, z0: Step | None
) -> list[Step | None]:
    derivation, where = network.derivation, (fault.name,)
    if z0 is None and fault.kind == "1":
        return [None, None, None]
    # With no path to earth, two phases to earth are just two phases.
    conditions = boundary(fault.kind if z0 else "2")
    others = {"z_neg": z2, "z_zero": z0}
    shunt = derivation.add(
        "z_shunt" if network.is_complex(fault) else "x_shunt", where, "pu", conditions.shunt(**others)
    )
    positive = derivation.add("I1_pu", where, "pu", POSITIVE_CURRENT(E=source.emf, z=z1, shunt=shunt))
    negative = derivation.add("I2_pu", where, "pu", conditions.negative(I1=positive, **others))
    return [positive, negative, z0 and derivation.add("I0_pu", where, "pu", conditions.zero(I1=positive, **others))]


def _sequence_voltages(
    network: Network, fault: Fault, source: Equivalent, currents: list[Step | None], z2_with_arc: Step
) -> list[Step | None]:
    """At the bus, which is before the arc."""
    derivation, where = network.derivation, (fault.name,)
    positive, negative, zero = currents
    if positive is None:
        first = derivation.add("U1_pu", where, "pu", SAME(value=source.emf), "no_drop")
        return [first, None, derivation.add("U0_pu", where, "pu", FLOATING_NEUTRAL(U=first))]
    voltages: list[Step | None] = [
        derivation.add("U1_pu", where, "pu", POSITIVE_VOLTAGE(E=source.emf, I=positive, z=source.z)),
        derivation.add("U2_pu", where, "pu", PASSIVE_VOLTAGE(I=negative, z=_own_total(network, fault, "2"))),
    ]
    if zero:
        return [
            *voltages,
            derivation.add("U0_pu", where, "pu", PASSIVE_VOLTAGE(I=zero, z=_own_total(network, fault, "0"))),
        ]
    if fault.kind == "2":
        return [*voltages, None]
    return [
        *voltages,
        derivation.add("U0_pu", where, "pu", PASSIVE_VOLTAGE(I=negative, z=z2_with_arc), "equal_voltages"),
    ]


def _fault_current(
    network: Network, fault: Fault, report: PhaseReport, positive: Step, phases: list[Step], z2: Step, z0: Step | None
) -> Step:
    derivation, where = network.derivation, (fault.name,)
    if z0 is None and fault.kind == "1":
        return derivation.add("I_sub", where, "kA", ZERO(), "no_earth_current")
    if network.is_complex(fault):
        return report.largest(where, phases)
    multiple = derivation.add("m", where, "pu", MULTIPLES[fault.kind if z0 else "2"](x2=z2, x0=z0))
    faulted = phases[0 if fault.kind == "1" else 1]
    return derivation.add("I_sub", where, "kA", FAULT_CURRENT(m=multiple, I1=positive), routes=[ONE_PHASE(I=faulted)])


def ratio_curves(network: Network) -> None:
    """For each bus with an earth fault, how its faults' ratios to the three-phase current depend on X0/X1."""
    steps = network.derivation.steps
    at_bus = defaultdict(list)
    for fault in network.data.problem.faults.values():
        if f"K_ratio.{fault.name}" in steps and not fault.has_arc:
            at_bus[fault.bus].append(fault)
    for bus, faults in at_bus.items():
        if earthed := next((fault for fault in faults if f"x0_sum.{fault.name}" in steps), None):
            zero, positive = _own_total(network, earthed, "0"), _own_total(network, earthed, "")
            ratios = [steps[f"K_ratio.{fault.name}"] for fault in faults]
            network.derivation.section("ratios", bus)
            network.derivation.show(
                CurveFigure(
                    caption="ratios",
                    subject=(bus,),
                    needs=ratios,
                    axis="zero_over_positive",
                    end=max(5, 1.2 * abs(zero.value / positive.value)),
                    sweeps=[Sweep(ratio, zero, positive) for ratio in ratios],
                    marked=ratios,
                )
            )
