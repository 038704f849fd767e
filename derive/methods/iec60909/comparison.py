"""The same faults by the hand method, and the causes of the difference.

The causes are found by going from one method to the other in three moves: the standard's network with no correction and
the hand method's EMF; then the equivalent source; then the correction factors.
"""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from ...errors import InputError
from ...kernel.exhibits import Cell, Difference, Note, Table
from ...kernel.replay import Replay
from ...kernel.step import Step, Values
from ...method import Study
from ...network.fault_point import InitialCurrent
from ...solver import derive
from .circuits import Circuits
from .initial import Initial
from .keys import IecConventions, IecFault

COLUMNS = (
    *("fault", "iec_hand_current", "iec_current", "iec_difference"),
    *("iec_by_network", "iec_by_source", "iec_by_corrections"),
    *("iec_hand_peak", "iec_peak", "iec_difference"),
)


def compare_methods(study: Study, faults: Sequence[IecFault]) -> None:
    if not study.problem.tables(IecConventions)[0].compare:
        return
    derivation = study.derivation
    derivation.section("iec_comparison")
    hand = _by_hand(study, faults)
    if hand is None:
        derivation.show(Note(caption="iec_no_comparison"))
        return
    conventions = hand.problem.conventions
    for caption in (f"iec_hand_{conventions.referral}_{conventions.resistance}", "iec_causes"):
        derivation.show(Note(caption=caption))
    rows = [_row(study, hand, fault) for fault in faults]
    derivation.show(Table(caption="iec_comparison", columns=COLUMNS, rows=rows))


def _by_hand(study: Study, faults: Sequence[IecFault]) -> Study | None:
    """With the file's conventions, but with average referral where there is no exact one."""
    problem = study.problem
    named = {table: tables if table == "element" else {} for table, tables in problem.named.items()}
    named["fault"] = {fault.name: fault for fault in faults}
    faults_alone = replace(problem, named=named, plain={"method": problem.conventions, "base": problem.base})
    for referral in dict.fromkeys((problem.conventions.referral, "average")):
        with suppress(InputError):
            return derive(faults_alone.changed("method", standard="hand", referral=referral))
    return None


def _row(study: Study, hand: Study, fault: IecFault) -> list[Cell]:
    own, other = study.result(Initial, fault), hand.result(InitialCurrent, fault)
    assert own and other and other.source.emf
    uncorrected = dict.fromkeys(study.shared(Circuits).parts.corrections, 1.0)
    phase_emf = abs(other.source.emf.value) * hand.network.base.voltage(fault.bus).value / math.sqrt(3)
    with_emf = _replayed(own.current, uncorrected | {own.source: phase_emf})
    with_source = _replayed(own.current, uncorrected | {own.source: own.source.value})
    moves = ((with_emf, other.current), (with_source, with_emf), (own.current, with_source))
    peak, hand_peak = study.about(fault).written("ip"), hand.about(fault).written("i_peak")
    return [
        (fault.name,),
        *(other.current, own.current, Difference(own.current, other.current)),
        *(Difference(after, before) if after and before else None for after, before in moves),
        *(hand_peak, peak, peak and hand_peak and Difference(peak, hand_peak)),
    ]


def _replayed(step: Step, pinned: Values) -> Step | None:
    value = Replay(pinned).value(step)
    return None if value is None else replace(step, value=value)
