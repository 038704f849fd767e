"""The aperiodic current: its time constant, the peak that it causes, and the current as it dies away."""

from typing import Annotated, NamedTuple

from ..assignment import measures as m
from ..assignment.measures import Measured
from ..assignment.tables import SHORT_CIRCUITS, Fault
from ..kernel.exhibits import CurveFigure, Sweep
from ..kernel.formula import Formula
from ..kernel.step import Step
from ..messages import listed
from ..method import Method, Study
from ..network import fault_point
from ..network.fault_point import InitialCurrent


class TimedFault(Fault):
    Ta: Annotated[m.TimeConstant | None, m.A_LITTLE] = None
    t: Annotated[m.Duration, m.WIDELY] = Measured(0.01, "s")


# The current peaks half a period of 50 Hz after the fault.
HALF_PERIOD = 0.01  # s

# x and r are the totals of two circuits: one of the reactances alone, and one of the resistances alone.
TIME_CONSTANT = Formula("x / (omega * r)", "time_constant")
TIME_CONSTANT_WITH_ARC = Formula("x / (omega * (r + r_arc))", "time_constant")
# At the peak: the periodic amplitude, and what is left of the aperiodic current, which began as large.
PEAK_FACTOR = Formula("1 + exp(-t / Ta)", "peak_factor", {"typical-value": "1.8"})
PEAK = Formula("sqrt(2) * k * I", "peak", {"peak-for-rms": ("k * I", "I * sqrt(1 + 2 * (k - 1)**2)")})
# The r.m.s. value of the whole current over the first period.
PEAK_RMS = Formula("I * sqrt(1 + 2 * (k - 1)**2)", "peak_rms", {"peak-for-rms": "sqrt(2) * k * I"})
# At the time t. The two parts start equal and opposite, since the current in an inductance cannot jump.
APERIODIC = Formula("sqrt(2) * I * exp(-t / Ta)", "aperiodic", {"peak-for-rms": "I * exp(-t / Ta)"})
PERIODIC = Formula("-sqrt(2) * I * cos(omega * t)", "periodic")
INSTANTANEOUS = Formula("i_p + i_a", "instantaneous")
RMS = Formula("sqrt(I**2 + i_a**2)", "full_rms", {"peak-for-rms": "sqrt(2 * I**2 + i_a**2)"})

NEED_A_TIME_CONSTANT = ("Ta", "k_peak", "i_peak", "I_peak_rms", "i_a", "i_p", "i_full", "I_t")


class Peak(NamedTuple):
    time_constant: Step
    current: Step


class NoPeak(NamedTuple):
    """Why a fault has no time constant, and so no peak."""

    reason: str


def peak_current(study: Study, fault: TimedFault) -> None:
    working, data, initial = study.about(fault), study.data, study.result(InitialCurrent, fault)
    assert initial
    working.heading("peak")
    Ta, current = _time_constant(study, fault, initial), initial.current
    if isinstance(Ta, NoPeak):
        working.omit(NEED_A_TIME_CONSTANT, study.offer(fault, Ta).reason)
        return

    factor = working.find("k_peak", "pu", PEAK_FACTOR(t=data.constant("t_peak", HALF_PERIOD, "s"), Ta=Ta))
    peak = working.find("i_peak", "kA", PEAK(k=factor, I=current))
    peak_rms = working.find("I_peak_rms", "kA", PEAK_RMS(k=factor, I=current))
    working.headline(peak)
    study.offer(fault, Peak(Ta, peak))

    time = data(fault, "t")
    aperiodic = working.find("i_a", "kA", APERIODIC(I=current, t=time, Ta=Ta))
    periodic = working.find("i_p", "kA", PERIODIC(I=current, omega=data.omega, t=time))
    whole = working.find("i_full", "kA", INSTANTANEOUS(i_p=periodic, i_a=aperiodic))
    rms = working.find("I_t", "kA", RMS(I=current, i_a=aperiodic))

    # The curves show the aperiodic current die away, over three to ten periods, and reach past the time t.
    end = max(min(max(4 * Ta.value, 0.06), 0.2), 1.2 * time.value)
    for caption, needs, steps in (
        ("waveform", [peak_rms, whole], [whole, periodic, aperiodic]),
        ("rms_decay", [rms], [rms, aperiodic]),
    ):
        sweeps = [Sweep(step, time) for step in steps]
        figure = CurveFigure(
            caption=caption, subject=working.where, needs=needs, axis="time", end=end, sweeps=sweeps, marked=steps[:1]
        )
        working.show(figure)


def _time_constant(study: Study, fault: TimedFault, initial: InitialCurrent) -> Step | NoPeak:
    network, working = study.network, study.about(fault)
    if fault.Ta:
        return working.state("Ta", *fault.Ta, "time_constant_given")
    if not network.is_resistive and (unknown := network.unknown_resistances):
        return NoPeak(f"It needs Ta: give fault.{fault.name}.Ta, or the resistances {listed(unknown)}.")

    source, arc = initial.source, initial.arc
    if network.is_resistive and source.equivalent.chain:
        # In a chain the parts of the total impedance are those two totals.
        x, r = source.x, source.r
    else:
        x = fault_point.reactances_alone(network, fault).x if network.is_resistive else source.x
        r = fault_point.resistances_alone(network, fault)
    if x is None or r is None or x.value <= 0 or r.value + (arc.value if arc else 0) <= 0:
        return NoPeak(f"It needs Ta, which takes both reactance and resistance: give fault.{fault.name}.Ta.")
    time_constant = TIME_CONSTANT_WITH_ARC if arc else TIME_CONSTANT
    return working.find("Ta", "s", time_constant(x=x, omega=study.data.omega, r=r, r_arc=arc))


METHOD = Method(chapter=50, fault_kinds=SHORT_CIRCUITS, at_fault=peak_current, adds_keys=[TimedFault])
