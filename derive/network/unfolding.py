"""Back through a reduction, from the fault's current to that of each branch and the voltage of each node."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from ..kernel.derivation import Derivation
from ..kernel.exhibits import Branch
from ..kernel.formula import applied, total_of
from ..kernel.step import Step
from .circuit import Circuit, Distribution, Drain, Flow


@dataclass
class WayBack:
    """How to find what each transformation removed, from what it left. What is not here is zero."""

    currents: "dict[Branch, Callable[[Unfolding], Flow | None]]" = field(default_factory=dict)
    voltages: "dict[str, Callable[[Unfolding], Step | None]]" = field(default_factory=dict)


def far_end(branch: Branch, node: str | None) -> str | None:
    return branch.start if branch.end == node else branch.end


class Unfolding(Distribution):
    def __init__(self, derivation: Derivation, circuit: Circuit, drain: Drain, way_back: WayBack) -> None:
        super().__init__(derivation, circuit, drain)
        self._way_back = way_back

    def _find_current(self, branch: Branch) -> Flow | None:
        find = self._way_back.currents.get(branch)
        return find(self) if find else None

    def _find_voltage(self, node: str) -> Step | None:
        find = self._way_back.voltages.get(node)
        return find(self) if find else None

    def fault_current(self) -> Flow | None:
        return Flow(self.drain.current, self.drain.direction) if self.drain.current else None

    def same_as(self, branch: Branch, sign: int = 1) -> Flow | None:
        flow = self.current(branch)
        return flow.times(sign) if flow else None

    def inflow(self, branch: Branch, node: str | None) -> Flow | None:
        return self.same_as(branch, 1 if branch.end == node else -1)

    def by_share(self, branch: Branch, whole: Branch) -> Flow | None:
        """The current of one of the parallel branches that `whole` stands for."""
        if self.drain.has_emfs and branch.emf is not whole.emf:
            return self.by_ohms_law(branch)
        flow = self.inflow(whole, branch.end)
        if flow is None:
            return None
        return self.add_current(branch.name, "v0 * (v1 / v2)", [flow.step, whole.z, branch.z], "share", flow.sign)

    def by_kirchhoffs_law(self, branch: Branch, node: str, others: Sequence[Branch], *out: Branch) -> Flow | None:
        """The current of a branch with no impedance: what `others` bring to `node`, less what `out` stands for."""
        flows = [self.inflow(other, node) for other in others] + [self.same_as(whole, -1) for whole in out]
        terms = [flow.times(1 if branch.start == node else -1) for flow in flows if flow]
        if len(terms) < 2:
            return terms[0] if terms else None
        sign = -1 if sum(term.sign * term.step.value for term in terms).real < 0 else 1
        terms.sort(key=lambda term: -term.sign * sign)
        text = " ".join(f"{'+' if term.sign == sign else '-'} v{index}" for index, term in enumerate(terms))
        return self.add_current(branch.name, text.lstrip("+ "), [term.step for term in terms], "kirchhoffs_law", sign)

    def across(self, node: str, branch: Branch) -> Step | None:
        """A node's voltage, from the other end of one of its branches."""
        known = far_end(branch, node)
        beyond, flow = self.potential(branch, known), self.inflow(branch, known)
        if flow is None or not branch.z.value:
            return beyond
        if beyond is None:
            return self.add_voltage(node, "v0 * v1" if flow.sign > 0 else "-v0 * v1", [flow.step, branch.z], "drop")
        text = "v0 + v1 * v2" if flow.sign > 0 else "v0 - v1 * v2"
        return self.add_voltage(node, text, [beyond, flow.step, branch.z], "drop")

    def at_star_point(self, node: str, arms: Sequence[Branch]) -> Step | None:
        ends = [self.potential(arm, far_end(arm, node)) for arm in arms]
        if not any(ends):
            return None
        return self.add_voltage(node, *weighted_mean(ends, [arm.z for arm in arms]), "star_point_voltage")

    def add_voltage(self, node: str, text: str, inputs: Sequence[Step], why: str) -> Step:
        where, unit = (self.drain.fault, node), self.circuit.referral.voltage[1]
        return self.derivation.about(*where).find(self.drain.voltage_kind, unit, applied(text, inputs, why))


def weighted_mean(voltages: Sequence[Step | None], impedances: Sequence[Step]) -> tuple[str, list[Step]]:
    """Σ(U / z) / Σ(1 / z), as a formula's text and its inputs."""
    inputs, terms = list(impedances), []
    for index, voltage in enumerate(voltages):
        if voltage:
            terms.append(f"v{len(inputs)} / v{index}")
            inputs.append(voltage)
    return f"({' + '.join(terms)}) / {total_of(len(impedances), '1 / v{}')}", inputs
