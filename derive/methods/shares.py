"""A short circuit source by source: distribution factors, transfer reactances, and each source's share of the current.

The shares add up to the fault's current. They are not the currents in the sources' branches, which also carry what
circulates between unequal EMFs.
"""

from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from ..assignment.tables import Fault
from ..assignment.topology import End, reachable
from ..kernel.derivation import Working
from ..kernel.exhibits import Branch, Cell, Table
from ..kernel.formula import SAME, ZERO, AnotherStage, Formula
from ..kernel.step import Step
from ..messages import Message
from ..method import Method, Study
from ..network import fault_point
from ..network.circuit import Distribution, Drain
from ..network.fault_point import REACTIVE_PART, InitialCurrent
from ..network.referral import size_of

# C is the part of the fault's current that a source carries when all EMFs are equal: the reduction unfolded for a
# current of 1. The source then acts as if it were joined straight to the fault, through its transfer reactance.
AGAINST_THE_REST = Formula("-value", "factor_against")
TRANSFER = Formula("z_sum / C", "transfer_reactance")
TRANSFER_WITH_ARC = Formula("(z_sum + r_arc) / C", "transfer_reactance")
SHARE = Formula(
    "(E / z_tr) * I_b", "source_share", {"emf-one": "I_b / z_tr", "wrong-stage": AnotherStage("I_b")}, scales="E"
)
# The shunt of an unsymmetrical fault is common to all sources, so it scales their shares alike.
UNSYMMETRICAL_SHARE = Formula("I * C * (E / E_sum)", "unsymmetrical_share", scales="I")


class Share(NamedTuple):
    """A source that a stiff bus screens from the fault has no `transfer` impedance."""

    factor: Step
    transfer: Step | None
    current: Step


class Shares(NamedTuple):
    """`factors` has the distribution factor of any branch."""

    by_source: Mapping[str, Share]
    factors: Distribution

    @property
    def feeding(self) -> list[str]:
        return [name for name, share in self.by_source.items() if share.current.value]


def shares_of(study: Study, fault: Fault) -> Shares:
    """Those of a short circuit. They are found when they are first wanted."""
    return study.result(Shares, fault) or study.offer(fault, _source_by_source(study, fault))


def _source_by_source(study: Study, fault: Fault) -> Shares:
    working, initial = study.about(fault), study.result(InitialCurrent, fault)
    assert initial
    equivalent = initial.source.equivalent
    sources = {branch.name[0]: branch for branch in equivalent.circuit.branches if branch.start is None}

    working.heading("distribution_factors")
    whole = working.state("C", 1, "pu", "whole_current", source="memory")
    voltage = equivalent.z if equivalent.z and equivalent.z.value else None
    distribution = equivalent.unfold(Drain(fault.name, whole, voltage, "C", "U_unit", has_emfs=False, direction=-1))
    factors = {name: _factor(working.at(name), distribution, branch) for name, branch in sources.items()}
    for step in study.derivation.sections[-1].items:
        if isinstance(step, Step) and step.why == "share":
            step.why = "factor_of_parallel"

    working.heading("shares")
    shares = {name: _share(study, fault, initial, branch, factors[name]) for name, branch in sources.items()}
    if len(shares) > 1:
        rows: list[list[Cell]] = [[(name,), *share] for name, share in shares.items()]
        transfer = "z_tr" if study.network.is_complex(fault) else "x_tr"
        needs = [share.current for share in shares.values()]
        columns = ["source", "C", transfer, "I_share"]
        working.show(Table(caption="shares", subject=working.where, needs=needs, columns=columns, rows=rows))
    return Shares(shares, distribution)


def _factor(working: Working, distribution: Distribution, source: Branch) -> Step:
    """The current of 1 is sent into the fault's bus, so it flows against each source's branch."""
    flow = distribution.current(source)
    if flow is None:
        return working.find("C", "pu", ZERO(), "no_factor")
    is_own = flow.step is working.written("C")
    if flow.sign < 0:
        return flow.step if is_own else working.find("C", "pu", SAME(value=flow.step), "same_factor")
    if is_own:
        working.derivation.rename(flow.step, "C_back", working.where)
    return working.find("C", "pu", AGAINST_THE_REST(value=flow.step))


def _share(study: Study, fault: Fault, initial: InitialCurrent, source: Branch, factor: Step) -> Share:
    working, network = study.about(fault).at(*source.name), study.network
    transfer = None
    if factor.value:
        rule = (TRANSFER_WITH_ARC if initial.arc else TRANSFER)(
            z_sum=initial.source.equivalent.z, r_arc=initial.arc, C=factor
        )
        transfer = working.find("z_tr" if network.is_complex(fault) else "x_tr", "pu", rule)
        if network.is_complex(fault):
            working.find("x_tr", "pu", REACTIVE_PART(z=transfer))
    else:
        working.omit(["x_tr", "z_tr"], Message("None of this source's current reaches the fault."))

    if not (transfer and source.emf):
        current = working.find("I_share", "kA", ZERO(), "no_share")
    elif fault.kind == "3":
        rule = SHARE(E=source.emf, z_tr=transfer, I_b=network.base.current(fault.bus))
        current = working.find("I_share", "kA", rule)
    else:
        rule = UNSYMMETRICAL_SHARE(I=initial.current, C=factor, E=source.emf, E_sum=initial.source.equivalent.emf)
        current = working.find("I_share", "kA", rule)
    working.find("S_share", "MVA", fault_point.power_of(network, fault.bus, size_of("I", current)), "share_of_power")
    return Share(factor, transfer, current)


def sources_behind(shares: Shares, end: End) -> list[str]:
    """The sources whose current passes a terminal on its way to the fault."""
    factors, circuit = shares.factors, shares.factors.circuit
    # Each node leads away from the fault, against the current, to others. A source's branch leads to its own name.
    onwards: defaultdict[object, list[object]] = defaultdict(list)
    for branch in circuit.branches:
        if (flow := factors.current(branch)) and flow.step.value:
            start = branch.name if branch.start is None else branch.start
            nearer, further = (start, branch.end) if flow.sign * flow.step.value.real > 0 else (branch.end, start)
            onwards[nearer].append(branch)
            onwards[branch].append(further)
    at_terminal: object = circuit.touching.get((end.element.name, end.bus))
    behind = reachable(at_terminal, onwards.__getitem__)
    return [name for name in shares.feeding if (name,) in behind]


def every_fault(study: Study) -> None:
    for fault in study.by_hand:
        if study.result(InitialCurrent, fault):
            shares_of(study, fault)


METHOD = Method(chapter=121, conclude=every_fault, is_supplement=True)
