"""The faults at one bus compared: each current against the three-phase one, and which is the heaviest."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from ..assignment.tables import SHORT_CIRCUITS, THREE_PHASE, UNSYMMETRICAL, Fault
from ..errors import InputError
from ..kernel.exhibits import Conclusion, CurveFigure, Sweep
from ..kernel.formula import Formula
from ..kernel.step import Step
from ..messages import Message
from ..method import Method, Study
from ..network.fault_point import THREE_PHASE_CURRENT, InitialCurrent
from .unsymmetrical import SequenceNetworks

# I_3 is the current of a three-phase fault through the same arc.
RATIO = Formula("I / I_3", "fault_ratio")
# The curves run at least this far in X0 / X1, which takes in every earthed network.
WIDEST_USUAL_RATIO = 5


class Ratio(NamedTuple):
    step: Step


def ratio_to_three_phase(study: Study, fault: Fault) -> None:
    working = study.about(fault)
    initial, networks = study.result(InitialCurrent, fault), study.result(SequenceNetworks, fault)
    assert initial and networks
    working.heading("ratio")
    rule = THREE_PHASE_CURRENT(E=initial.source.equivalent.emf, z=networks.through_arc.z1)
    per_unit = working.find("I3_pu", "pu", rule, "three_phase_reference")
    three_phase = working.find("I_3ph", "kA", study.network.per_unit.actual_current(per_unit, fault.bus))
    study.offer(fault, Ratio(working.find("K_ratio", "pu", RATIO(I=initial.current, I_3=three_phase))))


def compare_faults(study: Study) -> None:
    _check_points(study)
    at_bus = defaultdict(list)
    for fault in study.problem.faults.values():
        if fault.is_short_circuit:
            at_bus[fault.bus, frozenset(fault.out)].append(fault)
    for (bus, _), faults in at_bus.items():
        _allow_the_files_own_current(study, faults)
        _show_curves(study, bus, [fault for fault in faults if not fault.has_arc])
        _name_the_heaviest(study, bus, [fault for fault in faults if not (fault.has_arc or fault.out)])


def _check_points(study: Study) -> None:
    """The faults at one point must be told apart by their kinds alone."""
    faults = study.problem.faults
    for fault in faults.values():
        if not fault.point:
            continue
        first = faults[fault.point]
        together = [first, *(each for each in faults.values() if each.point == first.name)]
        kinds = {each.kind for each in together if each.is_short_circuit and each.bus == first.bus}
        if first.point or len(kinds) < len(together):
            cause = Message(
                "the faults at the point {name} must be short circuits of different kinds on one bus", name=first.name
            )
            remedy = Message("Name a fault that has no point of its own, or remove this key.")
            raise InputError(cause, place=f"fault.{fault.name}.point", remedy=remedy)


def _allow_the_files_own_current(study: Study, faults: Sequence[Fault]) -> None:
    """A student may divide by the current of a three-phase fault that the file has at the same bus."""
    for fault in faults:
        twins = (other for other in faults if other.kind in THREE_PHASE and _arc(other) == _arc(fault))
        if (ratio := study.result(Ratio, fault)) and (twin := next(twins, None)):
            own, three_phase = study.result(InitialCurrent, fault), study.result(InitialCurrent, twin)
            assert own and three_phase
            ratio.step.routes = [RATIO(I=own.current, I_3=three_phase.current)]


def _name_the_heaviest(study: Study, bus: str, faults: Sequence[Fault]) -> None:
    initials = {fault.kind: initial for fault in faults if (initial := study.result(InitialCurrent, fault))}
    currents = {kind: initial.current for kind, initial in initials.items() if kind in SHORT_CIRCUITS}
    if len(currents) < 2:
        return
    lightest, *_, heaviest = sorted(currents, key=lambda kind: currents[kind].value)
    needs = [current for kind, current in currents.items() if kind in UNSYMMETRICAL]
    values = {"most": currents[heaviest], "least": currents[lightest]}
    caption = f"heaviest_{heaviest.replace(',', '')}"
    study.derivation.show(Conclusion(caption=caption, subject=(bus,), needs=needs, values=values))
    networks = (each for fault in faults if (each := study.result(SequenceNetworks, fault)))
    for positive, _, zero in (each.to_bus for each in networks):
        if zero and heaviest != "2":
            is_small = abs(zero.value) < abs(positive.value)
            if is_small != (heaviest == "3") and "3" in currents:
                caption = "small_zero_sequence" if is_small else "large_zero_sequence"
                study.derivation.show(
                    Conclusion(caption=caption, needs=needs, values={"zero": zero, "positive": positive})
                )
            return


def _arc(fault: Fault) -> float:
    return fault.R_arc.to("ohm") if fault.R_arc else 0


def _show_curves(study: Study, bus: str, faults: Sequence[Fault]) -> None:
    """How the ratios depend on X0 / X1, where one of the faults has a path to earth."""
    impedances = [each.to_bus for fault in faults if (each := study.result(SequenceNetworks, fault))]
    earthed = next(((z1, z0) for z1, _, z0 in impedances if z0), None)
    if earthed is None:
        return
    positive, zero = earthed
    ratios = [ratio.step for fault in faults if (ratio := study.result(Ratio, fault))]
    study.derivation.section("ratios", bus)
    figure = CurveFigure(
        caption="ratios",
        subject=(bus,),
        needs=ratios,
        axis="zero_over_positive",
        end=max(WIDEST_USUAL_RATIO, 1.2 * abs(zero.value / positive.value)),
        sweeps=[Sweep(ratio, zero, positive) for ratio in ratios],
        marked=ratios,
    )
    study.derivation.show(figure)


METHOD = Method(chapter=30, fault_kinds=UNSYMMETRICAL, at_fault=ratio_to_three_phase, conclude=compare_faults)
