"""The aperiodic current: its time constant, the peak that it causes, and the current as it dies away."""

from ..assignment.schema import Fault
from ..errors import listed
from ..kernel.derivation import Step
from ..kernel.exhibits import Cell, CurveFigure, Difference, Sweep, Table
from ..kernel.formula import Formula
from ..network.circuit import Equivalent
from ..network.network import Network
from .subtransient import CURRENT

HALF_PERIOD = 0.01  # s
KINDS = ("Ta", "k_peak", "i_peak", "I_peak_rms", "i_a", "i_p", "i_full", "I_t")

TIME_CONSTANT = Formula("x / (omega * r)", "time_constant")
TIME_CONSTANT_WITH_ARC = Formula("x / (omega * (r + r_arc))", "time_constant")
PEAK_FACTOR = Formula("1 + exp(-t / Ta)", "peak_factor")
PEAK = Formula("sqrt(2) * k * I", "peak", {"peak-for-rms": ("k * I", "I * sqrt(1 + 2 * (k - 1)**2)")})
PEAK_RMS = Formula("I * sqrt(1 + 2 * (k - 1)**2)", "peak_rms", {"peak-for-rms": "sqrt(2) * k * I"})
APERIODIC = Formula("sqrt(2) * I * exp(-t / Ta)", "aperiodic", {"peak-for-rms": "I * exp(-t / Ta)"})
PERIODIC = Formula("-sqrt(2) * I * cos(omega * t)", "periodic")
INSTANTANEOUS = Formula("i_p + i_a", "instantaneous")
RMS = Formula("sqrt(I**2 + i_a**2)", "full_rms", {"peak-for-rms": "sqrt(2 * I**2 + i_a**2)"})


def peak_current(network: Network, fault: Fault, source: Equivalent) -> None:
    derivation, data, where = network.derivation, network.data, (fault.name,)
    derivation.section("peak", fault.name)
    time_constant = _time_constant(network, fault, source)
    if time_constant is None:
        return
    current = derivation[f"I_sub.{fault.name}"]
    half_period = data.constant("t_peak", HALF_PERIOD, "s")
    factor = derivation.add("k_peak", where, "pu", PEAK_FACTOR(t=half_period, Ta=time_constant))
    derivation.headline.append(derivation.add("i_peak", where, "kA", PEAK(k=factor, I=current)))
    peak_rms = derivation.add("I_peak_rms", where, "kA", PEAK_RMS(k=factor, I=current))

    time = data(fault, "t")
    aperiodic = derivation.add("i_a", where, "kA", APERIODIC(I=current, t=time, Ta=time_constant))
    periodic = derivation.add("i_p", where, "kA", PERIODIC(I=current, omega=data.omega, t=time))
    full = derivation.add("i_full", where, "kA", INSTANTANEOUS(i_p=periodic, i_a=aperiodic))
    rms = derivation.add("I_t", where, "kA", RMS(I=current, i_a=aperiodic))
    end = max(min(max(4 * time_constant.value, 0.06), 0.2), 1.2 * time.value)
    for caption, needs, steps in (
        ("waveform", [peak_rms, full], [full, periodic, aperiodic]),
        ("rms_decay", [rms], [rms, aperiodic]),
    ):
        sweeps = [Sweep(step, time) for step in steps]
        figure = CurveFigure(
            caption=caption, subject=where, needs=needs, axis="time", end=end, sweeps=sweeps, marked=steps[:1]
        )
        derivation.show(figure)


def _time_constant(network: Network, fault: Fault, source: Equivalent) -> Step | None:
    derivation, where = network.derivation, (fault.name,)
    if fault.Ta:
        return derivation.state("Ta", where, *fault.Ta, "time_constant_given")
    if not network.is_resistive and (unknown := network.unknown_resistances):
        reason = f"It needs Ta: give fault.{fault.name}.Ta, or the resistances {listed(unknown)}."
        derivation.omit(KINDS, fault.name, reason)
        return None
    x = derivation[f"x_sum.{fault.name}"]
    if network.is_resistive and source.chain:
        r: Step | None = derivation[f"r_sum.{fault.name}"]
    else:
        if network.is_resistive:
            x = _reactances_alone(network, fault)
        r = network.equivalent(network.resistances, fault, "r_only").z
    arc = derivation.steps.get(f"r_arc.{fault.name}")
    if r is None or x.value <= 0 or r.value + (arc.value if arc else 0) <= 0:
        reason = f"It needs Ta, which takes both reactance and resistance: give fault.{fault.name}.Ta."
        derivation.omit(KINDS, fault.name, reason)
        return None
    rule = (TIME_CONSTANT_WITH_ARC if arc else TIME_CONSTANT)(x=x, omega=network.data.omega, r=r, r_arc=arc)
    return derivation.add("Ta", where, "s", rule)


def _reactances_alone(network: Network, fault: Fault) -> Step:
    if f"x_only.{fault.name}" not in network.derivation.steps:
        network.equivalent(network.reactances, fault, "x_only", "E_only")
    return network.derivation[f"x_only.{fault.name}"]


def effect_of_resistance(network: Network, fault: Fault) -> None:
    """The three-phase current as it would be with every resistance struck out, beside the true one."""
    derivation, where = network.derivation, (fault.name,)
    derivation.section("neglecting_resistance", fault.name)
    x = _reactances_alone(network, fault)
    if x.value > 0 and not fault.has_arc:
        emf = derivation[f"E_only.{fault.name}"]
        referred = derivation.add("I_pu_x", where, "pu", CURRENT(E=emf, z=x), "current_x")
        rough = derivation.add("I_sub_x", where, "kA", network.per_unit.actual_current(referred, fault.bus))
        exact = derivation[f"I_sub.{fault.name}"]
        columns = ["fault", "with_resistance", "without_resistance", "difference"]
        rows: list[list[Cell]] = [[where, exact, rough, Difference(rough, exact)]]
        derivation.show(Table(caption="resistance_effect", subject=where, needs=[exact], columns=columns, rows=rows))
