"""The steady current of a three-phase fault fed by one generator, on the generator's nameplate rating.

The regulator raises the field until the terminals are back at rated voltage, or until it meets its ceiling. Which of
the two comes first depends on how far away the fault is.
"""

import math
from typing import Annotated, Literal, NamedTuple

from ..assignment import measures as m
from ..assignment.equipment import Generator
from ..assignment.tables import THREE_PHASE, Fault
from ..errors import InputError
from ..kernel.exhibits import Conclusion, Note
from ..kernel.formula import SAME, ZERO, AnotherStage, Formula, Slips, summed
from ..kernel.step import Rule, Step
from ..messages import Message
from ..method import Method, Study
from ..network.circuit import Total
from ..network.fault_point import InitialCurrent
from ..network.machine import Machine


class RegulatedGenerator(Generator):
    scr: Annotated[m.Factor | None, m.Usual(0.35, 2.2), m.A_LITTLE] = None  # the short-circuit ratio
    K: m.Factor | None = None  # the slope of the straightened no-load curve
    I_f: m.Factor | None = None  # the field current at the ceiling


TYPICAL = {"turbo": {"K": 0.8, "I_f": 4}, "hydro": {"K": 0.7, "I_f": 3.2}}

# The impedance between the terminals and the fault, moved from the base to the generator's rating.
ON_RATING = Formula("z * (S_n / S_b)", slips={"not-rebased": "z"})
ON_RATING_AND_VOLTAGE = Formula("z * (S_n / S_b) * (U_b / U_n)**2", slips={"not-rebased": "z"})
ALL_BUT_GENERATOR = Formula("whole_circuit - generator")

# The EMF at the ceiling. The no-load curve is straightened into a line that cuts the axis at 0.2.
LIMIT_EMF = Formula("0.2 + K * I_f", "limit_emf")
# The reactance behind that EMF, chosen so that a fault at the terminals draws its true current, scr · I_f.
LIMIT_REACTANCE = Formula("E_lim / (scr * I_f)", "limit_reactance")

# A remote fault leaves the terminals at the rated voltage of 1. A near one has the ceiling's EMF behind x_lim.
AT_NORMAL_VOLTAGE = "1 / x_ext"
AT_THE_CEILING = "E_lim / (x_lim + x_ext)"
# At this external reactance the two give the same current.
CRITICAL_REACTANCE = Formula("x_lim / (E_lim - 1)", "critical_reactance")
# Where resistances count, the size of the external impedance takes the place of its reactance.
EXTERNAL_IMPEDANCE = Formula("sqrt(r_ext**2 + x_ext**2)", "external_impedance")
AT_NORMAL_VOLTAGE_WITH_R = "1 / z_ext"
AT_THE_CEILING_WITH_R = "E_lim / sqrt(r_ext**2 + (x_lim + x_ext)**2)"


class Regimes(NamedTuple):
    """Which regime it is, and the current in it. With no regulator the field stays as it was, like a ceiling."""

    choice: Formula
    regulated: Formula
    unregulated: Formula


def _regimes(distance: str, normal: str, ceiling: str, why: str = "") -> Regimes:
    return Regimes(
        Formula(f"{distance} > x_cr", f"regime{why}", {"wrong-regime": f"{distance} <= x_cr"}),
        Formula(
            f"{normal} if regime else {ceiling}",
            f"steady_current{why}",
            {"wrong-regime": f"{ceiling} if regime else {normal}"},
        ),
        Formula(ceiling, f"steady_current_unregulated{why}", {"wrong-regime": normal}),
    )


BY_REACTANCE = _regimes("x_ext", AT_NORMAL_VOLTAGE, AT_THE_CEILING)
BY_IMPEDANCE = _regimes("z_ext", AT_NORMAL_VOLTAGE_WITH_R, AT_THE_CEILING_WITH_R, "_with_r")

# From the generator's rating back to the base, and so to kiloamperes on the stage of I_b.
_ACTUAL_SLIPS: Slips = {"not-rebased": "I * I_b", "wrong-stage": AnotherStage("I_b")}
ACTUAL = Formula("I * (S_n / S_b) * I_b", "steady_actual", _ACTUAL_SLIPS, scales="I")
ACTUAL_OFF_BASE = Formula("I * (S_n / S_b) * (U_b / U_n) * I_b", "steady_actual", _ACTUAL_SLIPS, scales="I")

STEPS = ("K_sat", "I_f", "E_lim", "x_lim", "x_cr", "x_ext", "regime", "I_inf_pu", "I_inf")


class Ceiling(NamedTuple):
    """A generator at the limit of its excitation. One that cannot reach its rated voltage has no `x_cr`."""

    E_lim: Step
    x_lim: Step
    x_cr: Step | None


def steady_current(study: Study, fault: Fault) -> None:
    working, base, initial = study.about(fault), study.network.base, study.result(InitialCurrent, fault)
    assert initial
    generator = _sole_generator(study, fault, initial.source)
    if generator is None:
        return
    working.heading("steady")
    rating = {"S_n": Machine(study.data, generator).rated_power, "U_n": study.data(generator, "U")}
    rating |= {"S_b": base.power, "U_b": base.voltage(generator.bus)}
    is_on_base_voltage = base.is_rated(rating["U_n"], generator.bus)
    derated = study.about(generator).written("S_load")
    if derated and derated.value != rating["S_n"].value:
        working.show(Note(caption="rating_restored", values={"derated": derated, "rated": rating["S_n"]}))

    on_rating = ON_RATING if is_on_base_voltage else ON_RATING_AND_VOLTAGE
    reactances = [on_rating(z=each, **rating) for each in _outside_generator(study, initial.source, "x")]
    resistances = [on_rating(z=each, **rating) for each in _outside_generator(study, initial.source, "r")]
    x_ext = working.find("x_ext", "pu", (reactances or [ZERO()])[0], "external_reactance", routes=reactances[1:])
    regimes, external = BY_REACTANCE, {"x_ext": x_ext}
    if resistances:
        r_ext = working.find("r_ext", "pu", resistances[0], "external_resistance", routes=resistances[1:])
        z_ext = working.find("z_ext", "pu", EXTERNAL_IMPEDANCE(r_ext=r_ext, x_ext=x_ext))
        regimes, external = BY_IMPEDANCE, {"x_ext": x_ext, "r_ext": r_ext, "z_ext": z_ext}

    E_lim, x_lim, x_cr = study.result(Ceiling, generator) or study.offer(generator, _ceiling(study, generator))
    regime = None
    if generator.avr:
        regime = working.find("regime", "pu", regimes.choice(x_cr=x_cr, **external), options=("limit", "normal"))
        current = working.find("I_inf_pu", "pu", regimes.regulated(regime=regime, E_lim=E_lim, x_lim=x_lim, **external))
    else:
        working.omit(["regime"], Message("Without voltage regulation there is only one regime."))
        current = working.find("I_inf_pu", "pu", regimes.unregulated(E_lim=E_lim, x_lim=x_lim, **external))

    actual = ACTUAL if is_on_base_voltage else ACTUAL_OFF_BASE
    at_fault = actual(I=current, I_b=base.current(fault.bus), **rating)
    in_generator = actual(I=current, I_b=base.current(generator.bus), **rating)
    steady = working.find("I_inf", "kA", at_fault)
    working.headline(steady, working.at(generator.name).find("I_inf", "kA", in_generator, "steady_in_generator"))
    if steady.value < initial.current.value or generator.avr:
        # In the normal regime the two currents are as the terminal voltages, and demagnetising explains nothing.
        below = "steady_at_rated_voltage" if regime and regime.word == "normal" else "steady_below_initial"
        caption = below if steady.value < initial.current.value else "steady_above_initial"
        working.show(
            Conclusion(caption=caption, needs=[current], values={"steady": steady, "initial": initial.current})
        )


def _sole_generator(study: Study, fault: Fault, source: Total) -> RegulatedGenerator | None:
    """The generator that feeds the fault, where the method applies."""
    branches = source.equivalent.circuit.branches
    machine, *others = [study.problem.elements[branch.name[0]] for branch in branches if branch.start is None]
    if others or not isinstance(machine, RegulatedGenerator) or fault.has_arc:
        reason = Message("The steady current needs one generator as the only source, and a fault with no arc.")
    elif machine.scr and (machine.kind or machine.xd or (machine.K and machine.I_f)):
        return machine
    else:
        reason = Message("The steady current needs {name}.scr and {name}.kind.", name=machine.name)
    study.about(fault).omit(STEPS, reason)
    return None


def _outside_generator(study: Study, source: Total, part: Literal["x", "r"]) -> list[Rule]:
    """The usual ways to the reactance or resistance between the terminals and the fault, the textbook's first.

    There are none where there is no such part.
    """
    circuit, chain = source.equivalent.circuit, source.equivalent.chain
    generator_branch = next(branch for branch in circuit.branches if branch.start is None)
    total, own = getattr(source, part), getattr(study.network.impedance_of(generator_branch), part)
    if total is None or (part == "r" and math.isclose(total.value, own.value if own else 0)):
        return []
    by_difference = ALL_BUT_GENERATOR(whole_circuit=total, generator=own) if own else SAME(value=total)
    if not chain:
        return [by_difference]
    in_series = [each for branch in chain[1:] if (each := getattr(study.network.impedance_of(branch), part))]
    return [summed(in_series), by_difference] if in_series else []


def _ceiling(study: Study, generator: RegulatedGenerator) -> Ceiling:
    working = study.about(generator)
    slope = _machine_constant(study, generator, "K", "K_sat")
    if generator.avr:
        field = _machine_constant(study, generator, "I_f", "I_f")
    else:
        before_fault = Machine(study.data, generator).emf_behind("xd")
        field = working.find("I_f", "pu", before_fault, "field_current_unregulated")
    E_lim = working.find("E_lim", "pu", LIMIT_EMF(K=slope, I_f=field))
    x_lim = working.find("x_lim", "pu", LIMIT_REACTANCE(E_lim=E_lim, scr=study.data(generator, "scr"), I_f=field))
    if E_lim.value > 1:
        return Ceiling(E_lim, x_lim, working.find("x_cr", "pu", CRITICAL_REACTANCE(x_lim=x_lim, E_lim=E_lim)))
    if generator.avr:
        cause = Message("at its ceiling the machine does not reach its rated voltage")
        raise InputError(cause, place=f"element.{generator.name}.I_f", remedy=Message("Check K and I_f."))
    return Ceiling(E_lim, x_lim, None)


def _machine_constant(study: Study, generator: RegulatedGenerator, key: str, kind: str) -> Step:
    """The file's value of `key`, or else the one that is typical of the machine."""
    working = study.about(generator)
    if given := getattr(generator, key):
        return working.state(kind, given.number, given.unit, "machine_constant_given")
    own, other = ("hydro", "turbo") if generator.machine == "hydro" else ("turbo", "hydro")
    constant = working.state(kind, TYPICAL[own][key], "pu", f"machine_constant_{own}", source="table")
    constant.slips = [("wrong-machine", SAME(value=study.data.constant(f"{key}_{other}", TYPICAL[other][key])))]
    return constant


METHOD = Method(chapter=70, fault_kinds=THREE_PHASE, at_fault=steady_current, adds_keys=[RegulatedGenerator])
