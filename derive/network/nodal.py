"""The nodal method, for a circuit that is too large to reduce on paper."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..kernel.derivation import Derivation
from ..kernel.evaluation import FLOATS
from ..kernel.exhibits import Branch, Note
from ..kernel.step import Computation, Step
from .circuit import Circuit, Distribution, Drain, Equivalent, Flow, TotalIds

_NOISE = 1e-9


class Response(NamedTuple):
    """Each unknown before the fault, and how far it falls for each unit of current that the fault draws."""

    before: Sequence[Any]
    fall: Sequence[Any]


class WrittenOut(NamedTuple):
    """Y·U = J by `nodes`. `voltages` are its solution, and `impedances` the fault's column of the inverse of Y."""

    nodes: Sequence[str]
    admittances: Sequence[Sequence[complex]]
    currents: Sequence[complex]
    voltages: Sequence[complex]
    impedances: Sequence[complex]


def written_out(branches: Sequence[Branch], bus: str) -> WrittenOut:
    """The nodal equations of a circuit in which every branch has an impedance."""
    nodes = list(dict.fromkeys(node for branch in branches for node in (branch.start, branch.end) if node is not None))
    values = [*(branch.z.value for branch in branches), *(branch.emf.value for branch in branches if branch.emf)]
    matrix, sources = _equations(branches, {node: row for row, node in enumerate(nodes)}, bus, values)
    return WrittenOut(nodes, matrix.tolist(), sources[:, 0].tolist(), *np.linalg.solve(matrix, sources).T.tolist())


def _equations(
    branches: Sequence[Branch], index: Mapping[object, int], bus: str, values: Sequence[complex]
) -> tuple[Any, Any]:
    """The matrix, and two right-hand sides: the sources, and a unit current at the bus. `values` end with the EMFs."""
    emfs = iter(values[len(branches) :])
    number = complex if any(isinstance(value, complex) for value in values) else float
    # The last row and column stand for the neutral, and are left out of the system.
    matrix: Any = np.zeros((len(index) + 1, len(index) + 1), number)
    sources: Any = np.zeros((len(index) + 1, 2), number)
    for branch, z in zip(branches, values, strict=False):
        start, end, emf = index.get(branch.start, -1), index[branch.end], next(emfs) if branch.emf else 0
        if branch in index:
            own = index[branch]
            matrix[start, own] = matrix[own, start] = 1
            matrix[end, own] = matrix[own, end] = -1
            matrix[own, own] = -z
            sources[own, 0] = -emf
        else:
            for row, column, sign in ((start, start, 1), (end, end, 1), (start, end, -1), (end, start, -1)):
                matrix[row, column] += sign / z
            sources[end, 0] += emf / z
    sources[index[bus], 1] = 1
    return matrix[:-1, :-1], sources[:-1]


class NodalSolution(Equivalent):
    """The unknowns are the nodes' voltages, and the currents of branches that have no impedance to invert."""

    def __init__(self, derivation: Derivation, circuit: Circuit, bus: str, totals: TotalIds) -> None:
        self.circuit = circuit
        self.bus = bus
        self._derivation = derivation
        unknowns: list[object] = [*circuit.nodes, *(branch for branch in circuit.branches if not branch.z.value)]
        self.index = {unknown: position for position, unknown in enumerate(unknowns)}
        self.z = self.emf = self.response = None
        self._is_floating = all(branch.start is not None for branch in circuit.branches)
        if self._is_floating and not circuit.cut:
            return
        emfs = [branch.emf for branch in circuit.branches if branch.emf]
        inputs = [*(branch.z for branch in circuit.branches), *emfs]
        where, row = (totals.fault,), self.index[bus]
        beyond = self.index[circuit.cut.node] if circuit.cut else None

        def across(values: Sequence[Any]) -> Any:
            return values[row] if beyond is None else FLOATS["total"](values[row], -values[beyond])

        self.response = derivation.about(*where).find(f"{totals.z}_nodal", "pu", Computation(self._solve).of(inputs))
        derivation.show(Note(caption="nodal", needs=[self.response]))
        impedance = Computation(lambda response: across(response.fall), "nodal_z").of([self.response])
        self.z = derivation.about(*where).find(totals.z, circuit.referral.impedance_unit, impedance)
        if emfs and totals.emf:
            self.direction = direction = -1 if circuit.cut and across(self.response.value.before).real < 0 else 1
            emf = Computation(lambda response: direction * across(response.before), "nodal_emf").of([self.response])
            self.emf = derivation.about(*where).find(totals.emf, circuit.referral.emf[1], emf)

    def _solve(self, *values: complex) -> Response:
        branches, index = self.circuit.branches, self.index
        matrix, sources = _equations(branches, index, self.bus, values)
        if self.circuit.cut:
            sources[index[self.circuit.cut.node], 1] = -1
            # A loop with no way to the neutral is tied to it at the bus. The tie carries nothing.
            matrix[index[self.bus], index[self.bus]] += self._is_floating
        before, fall = np.linalg.solve(matrix, sources).T
        self._remove_noise(fall[: len(self.circuit.nodes)], [abs(z) for z in values[: len(branches)] if z])
        return Response(before.tolist(), fall.tolist())

    @staticmethod
    def _remove_noise(transfer_impedances: Any, sizes: Sequence[float]) -> None:
        """Rounding leaves 1e-17 where an impedance is zero, and 1e17 where it is infinite."""
        if sizes:
            if not np.abs(transfer_impedances).max() < sum(sizes) / _NOISE:
                raise ZeroDivisionError
            transfer_impedances[np.abs(transfer_impedances) < _NOISE * min(sizes)] = 0

    def unfold(self, drain: Drain) -> Distribution:
        return _NodalDistribution(self._derivation, self, drain)


class _NodalDistribution(Distribution):
    def __init__(self, derivation: Derivation, solution: NodalSolution, drain: Drain) -> None:
        super().__init__(derivation, solution.circuit, drain)
        self._solution = solution

    def _find_voltage(self, node: str) -> Step | None:
        if node not in self._solution.index:
            return None
        if (node == self._solution.bus and not self.circuit.cut) or self._solution.response is None:
            return self.drain.voltage
        return self._unknown(node, self.drain.voltage_kind, (node,), self.circuit.referral.voltage[1])

    def _find_current(self, branch: Branch) -> Flow | None:
        if branch not in self._solution.index:
            return self.by_ohms_law(branch)
        step = self._unknown(branch, self.drain.current_kind, branch.name, self.circuit.referral.current[1])
        return Flow(step) if step else None

    def _unknown(self, unknown: object, kind: str, name: tuple[str, ...], unit: str) -> Step | None:
        if self._solution.response is None:
            return None
        inputs = [self._solution.response, *filter(None, [self.drain.current])]
        rule = Computation(_superposed(self._solution.index[unknown], self.drain), "nodal_value").of(inputs)
        return self.derivation.about(self.drain.fault, *name).find(kind, unit, rule)


def _superposed(row: int, drain: Drain) -> Callable[..., Any]:
    def value(response: Response, current: complex = 0.0) -> Any:
        return FLOATS["total"](drain.has_emfs * response.before[row], -response.fall[row] * current * drain.direction)

    return value
