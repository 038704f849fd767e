"""What every kind of short circuit begins with: the network as the fault sees it."""

from ..assignment.schema import Fault
from ..errors import InputError, listed
from ..kernel.derivation import Step
from ..kernel.formula import Formula
from ..network.circuit import Circuit, Equivalent
from ..network.network import Network
from ..network.referral import Referral

REACTIVE_PART = Formula("im(z)", "reactive_part")
RESISTIVE_PART = Formula("re(z)", "resistive_part")
ARC = Formula("R_arc", "arc")
WITH_ARC = Formula("z + r_arc", "with_arc")
POWER = Formula("sqrt(3) * U_b * I", "fault_power", {"no-sqrt3": "U_b * I"})


def equivalent_source(network: Network, fault: Fault) -> Equivalent:
    """The positive sequence, reduced to E_sum behind x_sum or z_sum."""
    derivation = network.derivation
    derivation.section("elements")
    circuit = network.positive(network.is_complex(fault))
    derivation.section("reduction", fault.name)
    source = total_impedance(network, circuit, fault, "", "E_sum")
    if source.emf is None or not source.emf.value:
        raise InputError("no source has an EMF", place=f"fault.{fault.name}", remedy="Give a source an E above zero.")
    if not (source.z and source.z.value) and not fault.has_arc:
        stiff = listed(branch.name[0] for branch in circuit.branches if branch.start is None and not branch.z.value)
        raise InputError(
            f"there is no impedance between the fault and {stiff or 'its source'}, so the current has no limit",
            place=f"fault.{fault.name}",
            remedy="Give the system its S_sc, give the fault an R_arc, or move it behind a line or a transformer.",
        )
    return source


def total_impedance(network: Network, circuit: Circuit, fault: Fault, sequence: str, emf_kind: str = "") -> Equivalent:
    """Reduce a circuit to x_sum, x2_sum or x0_sum: if it is complex, by way of z_sum and the like."""
    is_complex, suffix = network.is_complex(fault), circuit.referral.suffix
    total = network.equivalent(circuit, fault, f"{'z' if is_complex else 'x'}{sequence}_sum{suffix}", emf_kind)
    if is_complex and total.z:
        for letter, part in (("r", RESISTIVE_PART), ("x", REACTIVE_PART)):
            network.derivation.add(f"{letter}{sequence}_sum{suffix}", (fault.name,), total.z.unit, part(z=total.z))
    return total


def arc_resistance(network: Network, fault: Fault, referral: Referral) -> Step | None:
    if not fault.has_arc:
        return None
    rule = referral.from_ohms(ARC, fault.bus, R_arc=network.data(fault, "R_arc"))
    return network.derivation.add(f"r_arc{referral.suffix}", (fault.name,), referral.impedance_unit, rule)


def with_arc(network: Network, fault: Fault, z: Step, arc: Step | None, kind: str) -> Step:
    """The arc is in each faulted phase, so it adds to the impedance of each sequence."""
    return network.derivation.add(kind, (fault.name,), z.unit, WITH_ARC(z=z, r_arc=arc)) if arc else z


def fault_power(network: Network, fault: Fault, current: Step) -> Step:
    return network.derivation.add("S_sc", (fault.name,), "MVA", POWER(U_b=network.base.voltage(fault.bus), I=current))
