"""The equivalent voltage source, and the initial symmetrical current of each kind of fault."""

from typing import NamedTuple

from ...errors import InputError
from ...kernel.derivation import Working
from ...kernel.exhibits import Note
from ...kernel.formula import SAME, ZERO, Formula
from ...kernel.step import Rule, Step
from ...messages import Message
from ...method import Study
from ...network.fault_point import POWER
from .circuits import Circuits, Seen
from .keys import IecFault

SOURCE = Formula("c * U_n / sqrt(3)", "iec_source", {"voltage-factor-ignored": "U_n / sqrt(3)", "no-sqrt3": "c * U_n"})
THREE_PHASE = Formula("E / abs(Z1)", "iec_three_phase", {"resistance-ignored": "E / im(Z1)"})
TWO_PHASE = Formula("sqrt(3) * E / abs(Z1 + Z2)", "iec_two_phase", {"three-phase-for-two": "E / abs(Z1)"})
SINGLE_PHASE = Formula("3 * E / abs(Z1 + Z2 + Z0)", "iec_single_phase", {"wrong-sequence": "E / abs(Z1)"})
# Two phases to earth: the current of each of them, and that into the earth.
_PRODUCTS = "(Z1 * Z2 + Z1 * Z0 + Z2 * Z0)"
PHASE_B = Formula(f"sqrt(3) * E * abs((Z0 - a * Z2) / {_PRODUCTS})", "iec_two_phase_earth")
PHASE_C = Formula(f"sqrt(3) * E * abs((Z0 - a**2 * Z2) / {_PRODUCTS})", "iec_two_phase_earth")
INTO_EARTH = Formula(f"3 * E * abs(Z2 / {_PRODUCTS})", "iec_into_earth")
GREATER = Formula("max(first, second)", "iec_greater")


class Initial(NamedTuple):
    """I″k, the source that drives it, and the positive sequence as the fault sees it."""

    current: Step
    source: Step
    positive: Seen


def initial_current(study: Study, fault: IecFault) -> Initial:
    circuits, working = study.shared(Circuits), study.about(fault)
    study.derivation.section("iec_elements")
    for bus in dict.fromkeys(bus for element in circuits.elements(fault) for bus in element.buses):
        circuits.parts.voltages.nominal(bus)
    circuit = circuits.positive(fault)
    working.heading("reduction")
    positive = circuits.seen(circuit, fault, "Zk")
    if not (positive.z and positive.z.value):
        cause = Message("there is no impedance between the fault and its source, so the current has no limit")
        raise InputError(cause, place=f"fault.{fault.name}", remedy=Message("Give the system its S_sc or I_sc."))
    z1 = positive.z
    z2 = _negative_sequence(circuits, working, fault, positive) if fault.kind != "3" else None
    z0 = _zero_sequence(circuits, working, fault) if fault.kind in ("1", "1,1") else None

    working.heading(f"iec_initial_{fault.case}")
    source = _equivalent_source(circuits, working, fault)
    current = working.find("Ik_sub", "kA", *_current(working, fault, E=source, Z1=z1, Z2=z2, Z0=z0))
    working.alias("I_sub", current)
    working.headline(current)
    if fault.kind == "1":
        working.alias("I_earth", current)
    if fault.kind == "3":
        nominal = circuits.parts.voltages.nominal(fault.bus)
        working.alias("S_sc", working.find("Sk_sub", "MVA", POWER(U=nominal, I=current), "iec_power"))
    return study.offer(fault, Initial(current, source, positive))


def _equivalent_source(circuits: Circuits, working: Working, fault: IecFault) -> Step:
    """At a unit's generator, its rated voltage stands for the nominal one."""
    voltages, inside = circuits.parts.voltages, circuits.conditions(fault).inside
    voltage = (
        circuits.parts.data(circuits.parts.problem.elements[inside], "U") if inside else voltages.nominal(fault.bus)
    )
    factor = working.state("c", *fault.c, "iec_factor_given") if fault.c else voltages.factor(fault.bus, fault.case)
    return working.find("U_eq", "kV", SOURCE(c=factor, U_n=voltage), "iec_source_inside" if inside else "")


def _negative_sequence(circuits: Circuits, working: Working, fault: IecFault, positive: Seen) -> Step | None:
    working.heading("negative_sequence")
    circuit = circuits.negative(fault)
    if circuit is positive.equivalent.circuit:
        return working.find("Zk2", "ohm", SAME(value=positive.z), "negative_as_positive")
    return circuits.seen(circuit, fault, "Zk2").z


def _zero_sequence(circuits: Circuits, working: Working, fault: IecFault) -> Step | None:
    working.heading("zero_sequence")
    z = circuits.seen(circuits.zero(fault), fault, "Zk0").z
    if z is None:
        working.show(Note(caption="no_earth", subject=working.where))
    return z


def _current(working: Working, fault: IecFault, **network: Step | None) -> tuple[Rule, str]:
    """The rule of I″k, and its sentence where that is not the formula's own."""
    is_earthed = network["Z0"] is not None
    if fault.kind == "3":
        return THREE_PHASE(**network), ""
    if fault.kind == "1":
        return (SINGLE_PHASE(**network), "") if is_earthed else (ZERO(), "no_earth_current")
    if not is_earthed:
        return TWO_PHASE(**network), ""
    first, second = working.find("IB", "kA", PHASE_B(**network)), working.find("IC", "kA", PHASE_C(**network))
    working.alias("I_earth", working.find("Ik_earth", "kA", INTO_EARTH(**network)))
    return GREATER(first=first, second=second), ""
