"""The currents that depend on how the machines' parts decay: the breaking current, and the thermal one."""

from typing import NamedTuple

from ...errors import InputError
from ...kernel.exhibits import Note
from ...kernel.formula import SAME, Formula, applied
from ...kernel.step import Step
from ...messages import Message, listed
from ...method import Study
from ...network.circuit import Drain
from ...network.data import FREQUENCY
from ...network.machine import Machine
from ...network.referral import OVER_RATIO, TIMES_RATIO, size_of
from ...network.sources import MotorModel
from .circuits import Circuits
from .initial import THREE_PHASE, Initial
from .keys import IecFault, IecGenerator, IecMotor

SOURCE_VOLTAGE = Formula("-I * Z", "iec_fault_voltage")
RATED_CURRENT = Formula("S_n / (sqrt(3) * U)", "iec_rated_current", {"no-sqrt3": "S_n / U"})
MULTIPLE = Formula("I / I_r", "iec_multiple")
# A machine that gives up to this multiple of its rated current is far from the fault, and its current holds.
FAR = 2
NO_DECAY = Formula("1", "iec_no_decay")
PER_POLE_PAIR = Formula("P / (pole_pairs * P_unit)", "iec_pole_pair")
# By the least delay in seconds: μ of the multiple r, and q of the megawatts p of a pole pair.
FACTORS = {
    delay: (Formula(f"min(1, {mu})", "iec_mu"), Formula(f"min(1, max(0, {q}))", "iec_q"))
    for delay, mu, q in (
        (0.02, "0.84 + 0.26 * exp(-0.26 * r)", "1.03 + 0.12 * ln(p)"),
        (0.05, "0.71 + 0.51 * exp(-0.30 * r)", "0.79 + 0.12 * ln(p)"),
        (0.1, "0.62 + 0.72 * exp(-0.32 * r)", "0.57 + 0.12 * ln(p)"),
        (0.25, "0.56 + 0.94 * exp(-0.38 * r)", "0.26 + 0.10 * ln(p)"),
    )
}
GENERATOR_LOSS, MOTOR_LOSS = Formula("(1 - mu) * I", "iec_lost"), Formula("(1 - mu * q) * I", "iec_lost")

APERIODIC_HEAT = Formula("(exp(4 * f * t_k * ln(kappa - 1)) - 1) / (2 * f * t_k * ln(kappa - 1))", "iec_heat")
UNDAMPED_HEAT = Formula("2", "iec_undamped_heat")
THERMAL = Formula("I * sqrt(m + 1)", "iec_thermal")


class Share(NamedTuple):
    """A machine's current in a three-phase fault: at the common stage, and as a multiple of its rated current."""

    machine: IecGenerator | IecMotor
    referred: Step
    multiple: Step


def currents_in_time(study: Study, fault: IecFault, initial: Initial, kappa: Step) -> None:
    working, can_break = study.about(fault), fault.kind == "3"
    if not (fault.t_min and can_break):
        working.omit(["I_breaking"], Message("It is found for a three-phase fault that has t_min."))
    if not fault.t_k:
        working.omit(["I_thermal"], Message("It is found for a fault that has t_k."))
    if not ((fault.t_min and can_break) or fault.t_k):
        return
    working.heading("iec_shares")
    shares = _shares(study, fault, initial)
    if fault.t_min and can_break:
        _breaking_current(study, fault, initial.current, shares)
    if fault.t_k:
        _thermal_current(study, fault, initial.current, kappa, shares)


def _shares(study: Study, fault: IecFault, initial: Initial) -> list[Share]:
    circuits, working, equivalent = study.shared(Circuits), study.about(fault), initial.positive.equivalent
    sources = ((study.problem.elements.get(branch.name[0]), branch) for branch in equivalent.circuit.branches)
    machines = [(each, branch) for each, branch in sources if isinstance(each, IecGenerator | IecMotor)]
    if not machines:
        return []
    current = initial.current
    if fault.kind != "3":
        current = working.find("I_3ph", "kA", THREE_PHASE(E=initial.source, Z1=initial.positive.z))
    if ratio := circuits.ratio(fault.bus):
        current = working.find("I_ref", "kA", OVER_RATIO(own=current, k=ratio), "iec_current_referred")
    voltage = working.find("U_ref", "kV", SOURCE_VOLTAGE(I=current, Z=equivalent.z))
    distribution = equivalent.unfold(Drain(fault.name, current, voltage, "I_ref", "U_ref", has_emfs=False))
    shares = []
    for machine, branch in machines:
        if flow := distribution.current(branch):
            own = working.at(machine.name)
            rule = size_of("I", flow.step)
            rule = TIMES_RATIO(own=rule, k=ratio) if (ratio := circuits.ratio(machine.bus)) else rule
            actual = own.find("Ik_part", "kA", rule, "iec_part")
            multiple = own.find("r_k", "pu", MULTIPLE(I=actual, I_r=_rated_current(circuits, machine)))
            shares.append(Share(machine, flow.step, multiple))
    return shares


def _rated_current(circuits: Circuits, machine: IecGenerator | IecMotor) -> Step:
    parts = circuits.parts
    power = (
        MotorModel(machine, parts.data) if isinstance(machine, IecMotor) else Machine(parts.data, machine)
    ).rated_power
    return parts.find("I_r", (machine.name,), "kA", RATED_CURRENT(S_n=power, U=parts.data(machine, "U")))


def _breaking_current(study: Study, fault: IecFault, initial: Step, shares: list[Share]) -> None:
    """I″k less what each machine has lost. So a feeder keeps its part, a generator μ of it, and a motor μq."""
    circuits, working, data = study.shared(Circuits), study.about(fault), study.data
    working.heading("iec_breaking")
    mu_formula, q_formula = _factors(fault)
    losses = []
    for machine, referred, multiple in shares:
        own, part = working.at(machine.name), size_of("I", referred)
        mu = own.find("mu", "pu", mu_formula(r=multiple) if multiple.value > FAR else NO_DECAY())
        if isinstance(machine, IecMotor):
            rule = PER_POLE_PAIR(**data.every(machine, "P", "pole_pairs"), P_unit=data.constant("P_unit", 1, "MW"))
            q = own.find("q", "pu", q_formula(p=circuits.parts.find("p_pole", (machine.name,), "pu", rule)))
            loss = MOTOR_LOSS(mu=mu, q=q, I=part)
        else:
            loss = GENERATOR_LOSS(mu=mu, I=part)
        ratio = circuits.ratio(fault.bus)
        losses.append(own.find("I_lost", "kA", TIMES_RATIO(own=loss, k=ratio) if ratio else loss))
    text = " - ".join(f"v{index}" for index in range(len(losses) + 1))
    rule, why = (
        (applied(text, [initial, *losses]), "iec_breaking") if losses else (SAME(value=initial), "iec_feeders_only")
    )
    working.headline(working.find("I_breaking", "kA", rule, why))


def _factors(fault: IecFault) -> tuple[Formula, Formula]:
    """Between two delays of the table the shorter one counts, which errs towards the greater current."""
    assert fault.t_min
    delays = [delay for delay in FACTORS if delay <= round(fault.t_min.to("s"), 9)]
    if not delays:
        cause = Message("IEC 60909 has no factors for a delay below 0.02 s")
        raise InputError(cause, place=f"fault.{fault.name}.t_min", remedy=Message("Give 0.02 s or more."))
    return FACTORS[delays[-1]]


def _thermal_current(study: Study, fault: IecFault, initial: Step, kappa: Step, shares: list[Share]) -> None:
    working, data = study.about(fault), study.data
    working.heading("iec_thermal")
    generators = (share for share in shares if isinstance(share.machine, IecGenerator))
    if near := [share.machine.name for share in generators if share.multiple.value > FAR]:
        working.show(Note(caption="iec_near_generator", subject=working.where))
        reason = Message(
            "It is found only far from generators, and {names} would give fault {fault} over twice the rated current.",
            names=listed(near),
            fault=fault.name,
        )
        working.omit(["I_thermal"], reason)
        return
    if kappa.value < 2:
        rule = APERIODIC_HEAT(f=data.constant("f", FREQUENCY, "1/s"), t_k=data(fault, "t_k"), kappa=kappa)
    else:
        rule = UNDAMPED_HEAT()
    working.headline(working.find("I_thermal", "kA", THERMAL(I=initial, m=working.find("m_heat", "pu", rule))))
