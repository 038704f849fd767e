"""Which circuit stands beside a step: the student's own, or the solution's as it is at that step."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise

from ...derive.kernel.exhibits import Branch, CircuitFigure
from ...derive.kernel.step import Step
from ...derive.network.reduction import Reduction
from .lesson import FORMULA, Lesson
from .tutor import Tutor
from .workbench import Workbench

_KEPT = 256


@dataclass(frozen=True, eq=False)
class View:
    """A circuit, and the one that it is laid out after. With none, that is the single-line diagram."""

    figure: CircuitFigure
    follows: "View | None" = None


class Circuits:
    def __init__(self, lesson: Lesson) -> None:
        self._lesson = lesson
        items = (item for section in lesson.solution.derivation.sections for item in section.items)
        self._whole = [View(item) for item in items if isinstance(item, CircuitFigure) and not item.done]
        self._views = list(self._whole)
        # The circuit that each of the solution's transformations starts from.
        self._made_from: dict[Step, View] = {}
        for reduction in lesson.solution.reductions:
            stages = [self._stage(reduction, branches, self._first(reduction)) for branches in reduction.history]
            self._views += stages
            for before, after in pairwise(stages):
                self._made_from |= dict.fromkeys(set(_drawn(after)) - set(_drawn(before)), before)
        self._of_bench = lru_cache(_KEPT)(self._bench_view)
        self._of_step = lru_cache(_KEPT)(self._nearest)

    def beside(self, tutor: Tutor) -> View | None:
        step = tutor.current
        if bench := tutor.bench:
            return self._of_bench(bench.before if step and bench.before else bench)
        if step is None:
            return None
        total, has_asked_how = tutor.reducible, FORMULA in tutor.hints_taken(step) or tutor.work(step).is_open
        is_their_own_way = total and step in self._lesson.found_by_reducing and not has_asked_how
        if step.origin in self._made_from and not is_their_own_way:
            return self._made_from[step.origin]
        return self._of_bench(tutor.bench_of(total)) if total else self._of_step(step)

    def _nearest(self, step: Step) -> View | None:
        """The first circuit that has the step itself, or else the most of the nearest steps that it is found from."""
        steps, seen = [step], {step}
        while steps:
            wanted = {each.origin for each in steps}
            best = max(self._views, key=lambda view: len(wanted.intersection(_drawn(view))), default=None)
            if best and not wanted.isdisjoint(_drawn(best)):
                return best
            steps = [part for each in steps for part in self._lesson.parts(each) if part not in seen]
            seen.update(steps)
        # Such as a base current, which every circuit is on.
        return None

    def _bench_view(self, bench: Workbench) -> View:
        follows = self._of_bench(bench.before) if bench.before else self._first(bench.reduction)
        return self._stage(bench.reduction, bench.shape.branches, follows)

    def _first(self, reduction: Reduction) -> View | None:
        return next((view for view in self._whole if view.figure.branches is reduction.circuit.branches), None)

    def _stage(self, reduction: Reduction, branches: Sequence[Branch], follows: View | None) -> View:
        first = self._first(reduction)
        figure = first.figure if first else CircuitFigure(caption="", branches=(), faults={})
        return View(replace(figure, branches=branches, faults={reduction.fault: reduction.kept[0]}), follows)


def with_its_parts(step: Step) -> list[Step]:
    """A value on a circuit, and the resistance and reactance that make up a complex one."""
    own = step.origin
    return [own, *(part.origin for part in own.inputs if isinstance(own.value, complex) and part.where == own.where)]


def _drawn(view: View) -> Iterator[Step]:
    values = (step for branch in view.figure.branches for step in (branch.z, branch.emf) if step)
    return (step for value in values for step in with_its_parts(value))
