"""Two-phase, single-phase and two-phase-to-earth faults, by the shunt that each adds to the positive sequence."""

from typing import NamedTuple

from ..assignment.tables import UNSYMMETRICAL, Fault
from ..kernel.derivation import Working
from ..kernel.exhibits import JoinedSequences, Note
from ..kernel.formula import SAME, ZERO, Formula
from ..kernel.step import Step
from ..messages import Message
from ..method import Method, Study
from ..network import fault_point
from ..network.circuit import Distribution, Drain, Equivalent, Flow, Total
from ..network.fault_point import InitialCurrent
from ..network.network import Network
from ..network.phasors import SEQUENCES, Phasors, actual_currents

# The positive sequence is that of a three-phase fault behind the shunt, which `boundary` derives for each kind.
POSITIVE_CURRENT = Formula("E / (z + shunt)", "positive_current")
POSITIVE_VOLTAGE = Formula("E - I * z", "positive_voltage")
# The other two sequences have no EMF.
PASSIVE_VOLTAGE = Formula("-I * z", "passive_voltage")
# With no path to earth, a single-phase fault only shifts the neutral.
FLOATING_NEUTRAL = Formula("-U", "floating_neutral")
# The faulted phase's current over I1, where there are no resistances.
MULTIPLES = {
    "2": Formula("sqrt(3)", "multiple"),
    "1": Formula("3", "multiple"),
    "1,1": Formula("sqrt(3) * sqrt(1 - x2 * x0 / (x2 + x0)**2)", "multiple"),
}
FAULT_CURRENT = Formula("m * abs(I1)", "unsymmetrical_current", {"peak-for-rms": "sqrt(2) * m * abs(I1)"}, scales="I1")
ONE_PHASE = Formula("abs(I)")
# A two-phase current is often found from the three-phase one, which holds only where x2 = x1.
FROM_THREE_PHASE = {
    "three-phase-for-two": Formula("abs(E / z) * I_b"),
    "ratio-inverted": Formula("2 / sqrt(3) * abs(E / z) * I_b"),
    "wrong-sequence": Formula("sqrt(3) / 2 * abs(E / z) * I_b"),
}

# The positive, negative and zero sequences at the fault, per unit. None is zero.
Components = tuple[Step | None, Step | None, Step | None]


class Impedances(NamedTuple):
    """Those of the three sequences. With no path to earth there is no `z0`."""

    z1: Step
    z2: Step
    z0: Step | None


class SequenceNetworks(NamedTuple):
    """The three networks, joined at the fault. `distributions` lead from there to each element and bus.

    `current` is that of the heaviest phase. Where there are no resistances it is `multiple` times I1.
    """

    source: Total
    arc: Step | None
    current: Step
    shunt: Step | None
    multiple: Step | None
    to_bus: Impedances
    through_arc: Impedances
    currents: Phasors
    voltages: Components
    distributions: list[Distribution | None]


def unsymmetrical(study: Study, fault: Fault) -> None:
    network = study.network
    networks = join_sequences(study, fault, fault_point.equivalent_source(network, fault), fault.kind)
    power = fault_point.fault_power(network, fault, networks.current)
    study.offer(fault, InitialCurrent(networks.current, power, networks.source, networks.arc))


def join_sequences(study: Study, fault: Fault, positive: Total, kind: str) -> SequenceNetworks:
    """Reduce the other two networks, and join the three as a short circuit of this `kind` does."""
    network, working = study.network, study.about(fault)
    z1, emf = positive.equivalent.z, positive.equivalent.emf
    assert z1 and emf and positive.x
    working.alias("x1_sum", positive.x)
    negative, z2 = _negative_sequence(network, fault, positive)
    zero = None if kind == "2" else _zero_sequence(network, fault)
    to_bus = Impedances(z1, z2, zero.z if zero else None)

    working.heading("sequence_currents")
    arc = fault_point.arc_resistance(network, fault, network.per_unit)
    through_arc = Impedances(
        fault_point.with_arc(network, fault, to_bus.z1, arc, "z_arc"),
        fault_point.with_arc(network, fault, to_bus.z2, arc, "z2_arc"),
        to_bus.z0 and fault_point.with_arc(network, fault, to_bus.z0, arc, "z0_arc"),
    )
    if fault.is_break:
        working.show(Note(caption=f"conditions_{fault.kind.replace(' ', '_')}", is_general=True))
    else:
        _state_conditions(working, fault, emf, through_arc)
    currents = _sequence_currents(working, kind, emf, through_arc)
    voltages = _sequence_voltages(working, kind, emf, currents, to_bus, through_arc)
    phasors = actual_currents(network, fault, working, fault.bus, [Flow(each) if each else None for each in currents])
    current = _fault_current(working, kind, phasors, through_arc)
    if kind == "2":
        three_phase = {"E": emf, "z": through_arc.z1, "I_b": network.base.current(fault.bus)}
        current.slips = [(mistake, wrong(**three_phase)) for mistake, wrong in FROM_THREE_PHASE.items()]
    working.headline(current)

    distributions = []
    reduced = (positive.equivalent, negative, zero)
    for name, equivalent, drawn, voltage in zip(SEQUENCES, reduced, currents, voltages, strict=True):
        kinds = f"I{name}_pu", f"U{name}_pu"
        drain = Drain(fault.name, drawn, voltage, *kinds, has_emfs=name == "1", direction=positive.equivalent.direction)
        distributions.append(equivalent.unfold(drain) if equivalent else None)
    shunt, multiple = working.written("x_shunt") or working.written("z_shunt"), working.written("m")
    networks = SequenceNetworks(
        positive, arc, current, shunt, multiple, to_bus, through_arc, phasors, voltages, distributions
    )
    return study.offer(fault, networks)


def _negative_sequence(network: Network, fault: Fault, positive: Total) -> tuple[Equivalent, Step]:
    """The reduced circuit and its impedance. Where no element differs in it, it is not reduced a second time."""
    working = network.derivation.about(fault.name)
    working.heading("negative_sequence")
    circuit = network.negative(network.is_complex(fault))
    if circuit is not network.positive(network.is_complex(fault)):
        negative = fault_point.total_impedance(network, circuit, fault, "2").equivalent
        assert negative.z
        return negative, negative.z
    parts = {"z2_sum": positive.z if positive.r else None, "r2_sum": positive.r, "x2_sum": positive.x}
    z2, *_ = [
        working.find(kind, "pu", SAME(value=part.origin), "negative_as_positive")
        for kind, part in parts.items()
        if part
    ]
    return positive.equivalent, z2


def _zero_sequence(network: Network, fault: Fault) -> Equivalent:
    working = network.derivation.about(fault.name)
    working.heading("zero_sequence")
    circuit = network.zero(network.is_complex(fault), fault.bus)
    present = {branch.name[0] for branch in circuit.branches}
    is_just_drawn = bool(network.derivation.sections[-1].items)
    if is_just_drawn and (
        absent := [(name,) for name, model in network.models.items() if model.legs and name not in present]
    ):
        working.show(
            Note(caption="not_in_zero_sequence", needs=[branch.z for branch in circuit.branches], names=absent)
        )
    zero = fault_point.total_impedance(network, circuit, fault, "0").equivalent
    if zero.z is None:
        working.show(Note(caption="no_earth", subject=working.where))
        reason = Message("The zero sequence has no path to earth from fault {name}.", name=fault.name)
        working.omit(["x0_sum", "r0_sum", "z0_sum", "I0_pu"], reason)
    return zero


def _state_conditions(working: Working, fault: Fault, emf: Step, impedances: Impedances) -> None:
    """What the fault fixes in the phases, what follows for the sequences, and the circuit that expresses it."""
    kind = fault.kind.replace(",", "")
    if fault.has_arc:
        working.show(Note(caption="conditions_beyond_arc", is_general=True))
    if impedances.z0 or fault.kind == "2":
        working.show(Note(caption=f"conditions_{kind}", is_general=True))
        present = [z for z in impedances if z]
        working.show(
            JoinedSequences(
                caption=f"joined_{kind}", is_general=True, emf=emf, impedances=present, are_in_series=fault.kind == "1"
            )
        )
    else:
        working.show(Note(caption=f"conditions_{kind}_unearthed", is_general=True))


def _sequence_currents(working: Working, kind: str, emf: Step, impedances: Impedances) -> Components:
    # Only a problem with such a fault waits for SymPy to load.
    from ..network.boundary import boundary

    z1, z2, z0 = impedances
    if z0 is None and kind == "1":
        return None, None, None
    # With no path to earth, two phases to earth are just two phases.
    conditions = boundary(kind if z0 else "2")
    shunt_kind = "z_shunt" if isinstance(z1.value, complex) else "x_shunt"
    shunt = working.find(shunt_kind, "pu", conditions.shunt(z_neg=z2, z_zero=z0))
    i1 = working.find("I1_pu", "pu", POSITIVE_CURRENT(E=emf, z=z1, shunt=shunt))
    i2 = working.find("I2_pu", "pu", conditions.negative(I1=i1, z_neg=z2, z_zero=z0))
    i0 = z0 and working.find("I0_pu", "pu", conditions.zero(I1=i1, z_neg=z2, z_zero=z0))
    return i1, i2, i0


def _sequence_voltages(
    working: Working, kind: str, emf: Step, currents: Components, to_bus: Impedances, through_arc: Impedances
) -> Components:
    """At the bus, which is before the arc."""
    i1, i2, i0 = currents
    if i1 is None:
        u1 = working.find("U1_pu", "pu", SAME(value=emf), "no_drop")
        return u1, None, working.find("U0_pu", "pu", FLOATING_NEUTRAL(U=u1))
    u1 = working.find("U1_pu", "pu", POSITIVE_VOLTAGE(E=emf, I=i1, z=to_bus.z1))
    u2 = working.find("U2_pu", "pu", PASSIVE_VOLTAGE(I=i2, z=to_bus.z2))
    if kind == "2":
        return u1, u2, None
    if i0:
        return u1, u2, working.find("U0_pu", "pu", PASSIVE_VOLTAGE(I=i0, z=to_bus.z0))
    return u1, u2, working.find("U0_pu", "pu", PASSIVE_VOLTAGE(I=i2, z=through_arc.z2), "equal_voltages")


def _fault_current(working: Working, kind: str, currents: Phasors, impedances: Impedances) -> Step:
    z1, x2, x0 = impedances
    if x0 is None and kind == "1":
        return working.find("I_sub", "kA", ZERO(), "no_earth_current")
    if isinstance(z1.value, complex):
        return working.find("I_sub", "kA", currents.largest_phase())
    multiple = working.find("m", "pu", MULTIPLES[kind if x0 else "2"](x2=x2, x0=x0))
    faulted_phase = currents.phases[0 if kind == "1" else 1]
    rule = FAULT_CURRENT(m=multiple, I1=currents.components[0])
    return working.find("I_sub", "kA", rule, routes=[ONE_PHASE(I=faulted_phase)])


METHOD = Method(chapter=20, fault_kinds=UNSYMMETRICAL, at_fault=unsymmetrical)
