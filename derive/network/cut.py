"""A circuit as an open conductor sees it: an EMF and an impedance between the two sides of the cut."""

from collections.abc import Collection
from functools import partial

from ..kernel.derivation import Derivation
from ..kernel.exhibits import Branch
from ..kernel.formula import SAME, ZERO, Formula, applied
from ..kernel.step import Rule, Step
from .circuit import Circuit, Distribution, Drain, Equivalent, Flow, TotalIds
from .reduction import Reduction
from .switching import joined_to
from .unfolding import Unfolding

# The circuit comes down to a branch from the neutral to each side of the cut, and perhaps a way around the cut.
BOTH_SIDES = Formula("z_near + z_far", "both_sides")
WITH_BYPASS = Formula("(z_near + z_far) * z_around / (z_near + z_far + z_around)", "both_sides_and_around")
SHARE_OF_BYPASS = Formula("E * z_around / (z_near + z_far + z_around)", "emf_across_with_bypass")
EMF_ACROSS = Formula("E_near - E_far", "emf_across")


class CutReduction(Reduction):
    """`_sides` are the two nodes of the cut: the bus, and the element's end."""

    def _name(self, totals: TotalIds) -> None:
        working, self._sides = self._derivation.about(totals.fault), self.kept
        self._earthing = {branch.end: branch for branch in self._branches if branch.start is None}
        self._around = next((branch for branch in self._branches if branch.start is not None), None)
        emfs = [branch.emf if (branch := self._earthing.get(side)) else None for side in self._sides]
        first, second = (emf.value.real if emf else 0 for emf in emfs)
        self.direction = 1 if first >= second else -1

        near, far = (self._earthing.get(side) for side in self._sides[:: self.direction])
        around = self._around.z if self._around else None
        if near and far:
            impedances = {"z_near": near.z, "z_far": far.z, "z_around": around}
            total = (WITH_BYPASS if around else BOTH_SIDES)(**impedances)
            emf = _difference(near.emf, far.emf)
            emf = SHARE_OF_BYPASS(E=emf, **impedances) if around else emf
        else:
            total, emf = SAME(value=around), ZERO()
        self.z = working.find(totals.z, self.circuit.referral.impedance_unit, total, total.formula.why or "only_around")
        self.emf = None
        if any(emfs) and totals.emf:
            self.emf = working.find(totals.emf, self.circuit.referral.emf[1], emf, emf.formula.why or "emf_across")

        for side in self._sides:
            self._back.voltages[side] = partial(self._voltage, side=side)
        if self._around:
            self._back.currents[self._around] = self._current_around
        if near and far:
            self._back.currents |= {near: partial(self._current_from_neutral, near), far: partial(self._back_to, near)}

    def _current_around(self, unfolding: Unfolding) -> Flow | None:
        branch, drain = self._around, unfolding.drain
        assert branch
        if drain.voltage is None:
            return None
        sign = drain.direction * (1 if branch.start == self._sides[0] else -1)
        return unfolding.add_current(branch.name, "v0 / v1", [drain.voltage, branch.z], "ohms_law", sign)

    def _current_from_neutral(self, branch: Branch, unfolding: Unfolding) -> Flow | None:
        """What one side's branch brings goes through the cut and around it."""
        drain = unfolding.drain
        around = unfolding.current(self._around) if self._around else None
        sign = drain.direction * (1 if branch.end == self._sides[0] else -1)
        parts = [step for step in (drain.current, around.step if around else None) if step]
        if len(parts) < 2:
            return Flow(parts[0], sign) if parts else None
        return unfolding.add_current(branch.name, "v0 + v1", parts, "through_and_around", sign)

    @staticmethod
    def _back_to(other: Branch, unfolding: Unfolding) -> Flow | None:
        return unfolding.same_as(other, -1)

    def _voltage(self, unfolding: Unfolding, side: str) -> Step | None:
        """A side with no way to the neutral follows the other. If neither has one, that of the supply is at zero."""
        if side in self._earthing:
            return unfolding.across(side, self._earthing[side])
        upstream, downstream = self._sides[:: unfolding.drain.direction]
        if side == upstream and not self._earthing:
            return None
        other, across = unfolding.voltage(downstream if side == upstream else upstream), unfolding.drain.voltage
        if across is None:
            return other
        sign = "+" if side == upstream else "-"
        if other is None:
            return across if side == upstream else unfolding.add_voltage(side, "-v0", [across], "beyond_cut")
        return unfolding.add_voltage(side, f"v0 {sign} v1", [other, across], "beyond_cut")


def _difference(near: Step | None, far: Step | None) -> Rule:
    if near and far:
        return EMF_ACROSS(E_near=near, E_far=far)
    return applied("v0" if near else "-v0", [only], "emf_across") if (only := near or far) else ZERO()


def unearthed_sides(circuit: Circuit) -> dict[str, Collection[str]]:
    """The nodes on each side of the cut from which a current has no way back, around the cut or through the neutral."""
    assert circuit.cut
    links = [(branch.start, branch.end) for branch in circuit.branches]
    earthed = {end for start, end in links if start is None}
    sides = {side: joined_to(side, links) for side in (circuit.cut.bus, circuit.cut.node)}
    if circuit.cut.node in sides[circuit.cut.bus]:
        return {}
    return {side: nodes for side, nodes in sides.items() if earthed.isdisjoint(nodes)}


class NoWayAcross(Equivalent):
    """A circuit that can carry no current through its cut."""

    def __init__(self, derivation: Derivation, circuit: Circuit) -> None:
        self.circuit, self.z, self.emf = circuit, None, None
        self._derivation = derivation

    def unfold(self, drain: Drain) -> Distribution:
        return _Floating(self._derivation, self.circuit, drain)


class _Floating(Distribution):
    """A passive circuit whose unearthed side takes the whole voltage of the cut."""

    def __init__(self, derivation: Derivation, circuit: Circuit, drain: Drain) -> None:
        super().__init__(derivation, circuit, drain)
        assert circuit.cut
        upstream, downstream = (circuit.cut.bus, circuit.cut.node)[:: drain.direction]
        unearthed = unearthed_sides(circuit)
        self._side = downstream if downstream in unearthed else upstream
        self._nodes, self._is_downstream = unearthed[self._side], self._side == downstream

    def _find_current(self, branch: Branch) -> Flow | None:
        return None

    def _find_voltage(self, node: str) -> Step | None:
        across = self.drain.voltage
        if across is None or node not in self._nodes:
            return None
        if not self._is_downstream:
            return across
        if node != self._side:
            return self.voltage(self._side)
        working = self.derivation.about(self.drain.fault, node)
        return working.find(self.drain.voltage_kind, across.unit, applied("-v0", [across], "beyond_cut"))
