"""An equivalent circuit, and what a solution of one offers, by reduction or by the nodal method."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from ..kernel.derivation import Derivation
from ..kernel.exhibits import Branch
from ..kernel.formula import applied
from ..kernel.step import Names, Step
from .model import Terminal
from .referral import Referral


class Cut(NamedTuple):
    """An open conductor: `element` has left its `bus`, and ends at the new `node`."""

    element: str
    bus: str
    node: str


@dataclass(eq=False)
class Circuit:
    """`kind` is that of its impedances, such as x, z0 or x_ohm. `title` names it in captions."""

    title: str
    kind: str
    referral: Referral
    branches: Sequence[Branch]
    cut: Cut | None = None

    @cached_property
    def nodes(self) -> list[str]:
        ends = (node for branch in self.branches for node in (branch.start, branch.end) if node is not None)
        return list(dict.fromkeys(ends))

    @cached_property
    def touching(self) -> dict[tuple[str, str | None], Branch]:
        """The branch of an element at a bus, by their two names."""
        return {(branch.name[0], node): branch for branch in self.branches for node in (branch.start, branch.end)}


class Flow(NamedTuple):
    """A current that is `step` or, with `sign` −1, its opposite."""

    step: Step
    sign: int = 1

    def times(self, sign: int) -> "Flow":
        return Flow(self.step, self.sign * sign)


@dataclass(frozen=True)
class Drain:
    """A fault as one circuit sees it: the `current` that it draws and the `voltage` of its bus, None being zero.

    The kinds are those of the steps that the distribution adds. The negative and zero sequences have no EMFs.
    At a cut, they are the current through it and the voltage across it. With `direction` −1, the current is the other
    way: into the bus, or from the element's side of a cut.
    """

    fault: str
    current: Step | None
    voltage: Step | None
    current_kind: str
    voltage_kind: str
    has_emfs: bool = True
    direction: int = 1


class Distribution(ABC):
    """The currents and voltages of a circuit under one fault. A step is added when it is first wanted."""

    def __init__(self, derivation: Derivation, circuit: Circuit, drain: Drain) -> None:
        self.derivation = derivation
        self.circuit = circuit
        self.drain = drain
        self._currents: dict[Branch, Flow | None] = {}
        self._voltages: dict[str, Step | None] = {}

    @abstractmethod
    def _find_current(self, branch: Branch) -> Flow | None: ...

    @abstractmethod
    def _find_voltage(self, node: str) -> Step | None: ...

    def current(self, branch: Branch) -> Flow | None:
        """From the branch's start to its end. None is zero."""
        if branch not in self._currents:
            self._currents[branch] = self._find_current(branch)
        return self._currents[branch]

    def voltage(self, node: str) -> Step | None:
        if node not in self._voltages:
            self._voltages[node] = self._find_voltage(node)
        return self._voltages[node]

    def at(self, terminal: Terminal) -> Flow | None:
        element, cut = terminal.where[0], self.circuit.cut
        node = cut.node if cut and (cut.element, cut.bus) == (element, terminal.bus) else terminal.bus
        branch = self.circuit.touching.get((element, node))
        if branch is None or (flow := self.current(branch)) is None:
            return None
        return flow.times(terminal.direction * (1 if branch.end == node else -1))

    def potential(self, branch: Branch, node: str | None) -> Step | None:
        """The voltage at one end of a branch. Behind a source's impedance it is the EMF."""
        if node is not None:
            return self.voltage(node)
        return branch.emf if self.drain.has_emfs else None

    def by_ohms_law(self, branch: Branch) -> Flow | None:
        high, low = self.potential(branch, branch.start), self.voltage(branch.end)
        if high and low and high is not low:
            sign = -1 if high.value.real < low.value.real else 1
            return self.add_current(branch.name, "(v0 - v1) / v2", [*[high, low][::sign], branch.z], "ohms_law", sign)
        if (only := high or low) is None or high is low:
            return None
        return self.add_current(branch.name, "v0 / v1", [only, branch.z], "ohms_law", 1 if high else -1)

    def add_current(self, name: Names, text: str, inputs: Sequence[Step], why: str, sign: int = 1) -> Flow:
        where, unit = (self.drain.fault, *name), self.circuit.referral.current[1]
        return Flow(self.derivation.about(*where).find(self.drain.current_kind, unit, applied(text, inputs, why)), sign)


class Equivalent(ABC):
    """A circuit as a bus sees it: `emf` behind `z`. With no path to the neutral, `z` is None.

    `chain` has the branches from the source to the bus, where they are simply in series. Across a cut, the EMF
    drives its current in the `direction` of a `Drain`.
    """

    circuit: Circuit
    z: Step | None
    emf: Step | None
    chain: Sequence[Branch] = ()
    direction = 1

    @abstractmethod
    def unfold(self, drain: Drain) -> Distribution: ...


class Total(NamedTuple):
    """An equivalent, with its impedance and EMF under the ids of one fault. A complex `z` has the parts `r` and `x`."""

    equivalent: Equivalent
    z: Step | None
    emf: Step | None
    x: Step | None
    r: Step | None = None


class TotalIds(NamedTuple):
    """The kinds of an equivalent's impedance and EMF, and the fault that they are named after."""

    z: str
    emf: str
    fault: str
