"""What every kind of short circuit begins and ends with: the network as the fault sees it, and the fault's power."""

from typing import NamedTuple

from ..assignment.tables import Fault
from ..errors import InputError
from ..kernel.formula import Formula
from ..kernel.step import Rule, Step
from ..messages import Message, listed
from .circuit import Circuit, Total
from .network import Network
from .referral import Referral

REACTIVE_PART = Formula("im(z)", "reactive_part")
RESISTIVE_PART = Formula("re(z)", "resistive_part")
ARC = Formula("R_arc", "arc")
WITH_ARC = Formula("z + r_arc", "with_arc")
THREE_PHASE_CURRENT = Formula("E / z", "fault_current")
POWER = Formula("sqrt(3) * U * I", "fault_power", {"no-sqrt3": "U * I"})
POWER_AT_RATING = Formula(POWER.text, "fault_power_rated", POWER.slips)


class InitialCurrent(NamedTuple):
    """A short circuit at its first instant, whatever its kind. `source` is the positive sequence, reduced."""

    current: Step
    power: Step
    source: Total
    arc: Step | None


def equivalent_source(network: Network, fault: Fault) -> Total:
    """The positive sequence, reduced to E_sum behind x_sum or z_sum."""
    derivation = network.derivation
    network.check_reach(fault)
    derivation.section("elements")
    circuit = network.positive(network.is_complex(fault))
    derivation.section("reduction", fault.name)
    source = total_impedance(network, circuit, fault, "", "E_sum")
    if source.emf is None or not source.emf.value:
        raise InputError(
            Message("no source has an EMF"),
            place=f"fault.{fault.name}",
            remedy=Message("Give a source an E above zero."),
        )
    if not (source.z and source.z.value) and not fault.has_arc:
        stiff = listed(branch.name[0] for branch in circuit.branches if branch.start is None and not branch.z.value)
        raise InputError(
            Message(
                "there is no impedance between the fault and {source}, so the current has no limit",
                source=stiff or Message("its source"),
            ),
            place=f"fault.{fault.name}",
            remedy=Message(
                "Give the system its S_sc, give the fault an R_arc, or move it behind a line or a transformer."
            ),
        )
    return source


def total_impedance(network: Network, circuit: Circuit, fault: Fault, sequence: str, emf_kind: str = "") -> Total:
    """Reduce a circuit to x_sum, x2_sum or x0_sum: if it is complex, by way of z_sum and the like."""
    is_complex, ending = network.is_complex(fault), f"{sequence}_sum{circuit.referral.suffix}"
    total = network.total(circuit, fault, ("z" if is_complex else "x") + ending, emf_kind)
    z = total.equivalent.z
    if not (is_complex and z):
        return total
    working = network.derivation.about(fault.name)
    resistance = working.find(f"r{ending}", z.unit, RESISTIVE_PART(z=z))
    return total._replace(r=resistance, x=working.find(f"x{ending}", z.unit, REACTIVE_PART(z=z)))


def reactances_alone(network: Network, fault: Fault) -> Total:
    """The positive sequence, reduced with every resistance struck out."""
    return network.total(network.reactances, fault, "x_only", "E_only")


def resistances_alone(network: Network, fault: Fault) -> Step | None:
    return network.total(network.resistances, fault, "r_only").equivalent.z


def arc_resistance(network: Network, fault: Fault, referral: Referral) -> Step | None:
    if not fault.has_arc:
        return None
    rule = referral.from_ohms(ARC(R_arc=network.data(fault, "R_arc")), fault.bus)
    return network.derivation.about(fault.name).find(f"r_arc{referral.suffix}", referral.impedance_unit, rule)


def with_arc(network: Network, fault: Fault, z: Step, arc: Step | None, kind: str) -> Step:
    """The arc is in each faulted phase, so it adds to the impedance of each sequence."""
    return network.derivation.about(fault.name).find(kind, z.unit, WITH_ARC(z=z, r_arc=arc)) if arc else z


def fault_power(network: Network, fault: Fault, current: Step) -> Step:
    return network.derivation.about(fault.name).find("S_sc", "MVA", power_of(network, fault.bus, current))


def power_of(network: Network, bus: str, current: Step | Rule) -> Rule:
    """Under exact referral a base voltage is an accident of the base, so the stage's rated voltage is taken."""
    rating = network.base.is_exact and network.data.problem.topology.rating_at(bus)
    if rating:
        return POWER_AT_RATING(U=network.data(*rating), I=current)
    return POWER(U=network.base.voltage(bus), I=current)
