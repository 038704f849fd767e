"""Which stages of a reduction are drawn: a few that show its turning points, and none if it repeats an earlier one."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from ..kernel.derivation import Derivation
from ..kernel.exhibits import Branch, CircuitFigure, Exhibit, Note, Repetition
from ..kernel.formula import formula_of
from ..kernel.step import Step
from .circuit import Circuit

MOST_FIGURES = 3
_CHANGES_OF_SHAPE = {"delta_star", "star_delta", "star_mesh"}


class _Stage(NamedTuple):
    """The steps of one transformation, the circuit that they leave, and the place after them in their section."""

    steps: Sequence[Step]
    branches: Sequence[Branch]
    place: int


@dataclass(frozen=True, kw_only=True)
class _Result(CircuitFigure):
    """The last figure of a reduction, which remembers the `way` to it, and its impedances in their order."""

    way: Sequence[object]
    impedances: Sequence[Step]


class Stages:
    def __init__(self, derivation: Derivation, circuit: Circuit, fault: str, bus: str) -> None:
        self._derivation, self._circuit, self._faults = derivation, circuit, {fault: bus}
        self._items = derivation.sections[-1].items
        self._start = len(self._items)
        self._stages: list[_Stage] = []

    def add(self, steps: Sequence[Step], branches: Sequence[Branch]) -> None:
        self._stages.append(_Stage(steps, list(branches), len(self._items)))

    def show(self) -> None:
        steps = [step for stage in self._stages for step in stage.steps]
        impedances = [step for step in steps if step.why != "merge_emf"]
        way = self._way(impedances)
        results = (item for each in self._derivation.sections for item in each.items if isinstance(item, _Result))
        notes: list[Exhibit] = []
        if steps and self._circuit.title in ("reactances", "resistances"):
            notes.append(Note(caption=f"only_{self._circuit.title}", needs=steps))
        if earlier := next((result for result in results if result.way == way), None):
            if originals := self._originals(steps, earlier):
                notes.append(Repetition(caption="repeated", needs=steps, originals=originals))
        elif len(self._stages) > 1 and not notes:
            self._draw(way, impedances)
        self._items[self._start : self._start] = notes

    def _way(self, impedances: Sequence[Step]) -> list[object]:
        """What two reductions have in common if they go alike: the circuit's shape, the bus, and the formulas."""
        shape = [(branch.name, branch.start, branch.end) for branch in self._circuit.branches]
        return [
            shape,
            *self._faults.values(),
            *(formula.text for step in impedances if (formula := formula_of(step.rule))),
        ]

    @staticmethod
    def _originals(steps: Sequence[Step], earlier: _Result) -> dict[Step, Step]:
        """An EMF goes with the impedance before it. The totals are named after their fault, and repeat nothing."""
        remaining, originals = iter(earlier.impedances), {}
        for step in steps:
            if step.why != "merge_emf":
                original = next(remaining)
            if step.where[0].startswith("#"):
                originals[step] = original
        return originals

    def _draw(self, way: Sequence[object], impedances: Sequence[Step]) -> None:
        last, drawn = len(self._stages) - 1, self._turning_points()
        for before, number in reversed(list(zip([-1, *drawn], [*drawn, last], strict=True))):
            stage = self._stages[number]
            done = tuple(dict.fromkeys(each.steps[0].why for each in self._stages[before + 1 : number + 1]))
            make = partial(_Result, way=way, impedances=impedances) if number == last else CircuitFigure
            caption = "equivalent" if number == last else "reduced"
            figure = make(caption=caption, needs=stage.steps, branches=stage.branches, faults=self._faults, done=done)
            self._items.insert(stage.place, figure)

    def _turning_points(self) -> list[int]:
        """The stages before and after a change of shape. With none, the one halfway if the way is long."""
        changes = [number for number, stage in enumerate(self._stages) if stage.steps[0].why in _CHANGES_OF_SHAPE]
        last = len(self._stages) - 1
        if not changes:
            return [last // 2] * (last > 1)
        around = sorted({number for change in changes for number in (change - 1, change) if 0 <= number < last})
        if len(around) > MOST_FIGURES:
            return [around[place * (len(around) - 1) // (MOST_FIGURES - 1)] for place in range(MOST_FIGURES)]
        return around
