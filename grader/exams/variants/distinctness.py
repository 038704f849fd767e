"""Distinct variants: the right answers of one, handed in as another's, earn at most half the points.

They earn points where they are right for both, and where they follow from the answers before them. Most pairs are
cleared by counting the answers that differ, against all earlier variants at once. The rest are replayed.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import product
from typing import Any

import numpy as np

from ....derive.kernel.step import Step
from ....derive.messages import Message
from ....derive.solution import Solution
from .answers import ROUNDING, ZERO, size
from .chance import UnsoundError
from .copying import COPIED_ANSWERS, Paper

# Solutions are kept for replays until they have this many steps between them. Later ones are judged by count alone.
_KEPT_STEPS = 200_000


class Distinctness:
    """The variants so far, each given as its solutions by the accepted methods. `spend` is told of the work done."""

    def __init__(self, capacity: int, spend: Callable[[int], None]) -> None:
        self._capacity = capacity
        self._spend = spend
        self._count = 0
        self._kept: list[list[Paper]] = []
        self._steps = 0
        self._powers: dict[str, int] = {}

    def admit(self, solutions: Sequence[Solution]) -> None:
        """Add the variant, or raise `UnsoundError` if it is too like an earlier one."""
        papers = list(map(Paper, solutions))
        if not self._count:
            self._begin(solutions[0])
        sizes = np.array(
            [self._in_columns(paper, [size(step.value) for step in paper.asked], np.nan) for paper in papers]
        )
        independent = self._in_columns(papers[0], papers[0].independent, False)
        points = self._in_columns(papers[0], [round(ask.points * 1000) for ask in solutions[0].asked.values()], 0)
        if not self._powers.keys() >= solutions[0].asked.keys():
            self._powers = dict(zip(solutions[0].asked, papers[0].powers_of_base, strict=True)) | self._powers
        if self._count:
            self._compare(papers, sizes, independent, points)
        self._sizes[self._count] = np.resize(sizes, self._sizes.shape[1:])
        self._independent[self._count], self._totals[self._count] = independent, points.sum()
        self._count += 1
        self._steps += sum(solution.derivation.size for solution in solutions)
        if self._steps <= _KEPT_STEPS:
            self._kept.append(papers)

    def _begin(self, first: Solution) -> None:
        """There is a column for each step that any variant may be asked for."""
        self._ids = list({**first.assignment.ask, **first.asked})
        methods = 1 + len(first.assignment.accepted_methods)
        self._sizes = np.empty((self._capacity, methods, len(self._ids)))
        self._independent = np.empty((self._capacity, len(self._ids)), dtype=bool)
        self._totals = np.empty(self._capacity, dtype=np.int64)

    def _in_columns(self, paper: Paper, values: Sequence[Any], absent: Any) -> Any:
        """A value for each of a paper's steps, and `absent` for those that its scheme lacks."""
        solution = paper.solution
        if not solution.assignment.ask and list(solution.asked) != self._ids:
            cause = Message("the variants have different results, so [ask] must name those to grade")
            raise UnsoundError("solvable", cause)
        by_id = dict(zip(solution.asked, values, strict=True))
        return np.array([by_id.get(step_id, absent) for step_id in self._ids])

    def _compare(self, papers: list[Paper], sizes: Any, own_independent: Any, points: Any) -> None:
        solution, steps = papers[0].solution, papers[0].asked
        self._spend(self._count // 100)
        tolerances = self._in_columns(
            papers[0], [0 if step.options else solution.tolerance(step) + ROUNDING for step in steps], 0
        )
        zeros = self._in_columns(papers[0], [0 if step.options else solution.zero_tolerance(step) for step in steps], 0)
        independent = self._independent[: self._count] & own_independent
        doubtful: dict[int, None] = {}
        for earlier, slack in self._on_each_base(steps, sizes):
            gaps = abs(earlier - sizes) - np.where(np.minimum(earlier, sizes) < ZERO, zeros, 0)
            allowed = (tolerances + slack) * np.maximum(earlier, sizes)
            earned = (gaps <= allowed).any(axis=(1, 2)) @ points
            if (2 * earned > np.minimum(self._totals[: self._count], points.sum())).any():
                raise UnsoundError(
                    "distinct", Message("over half the points are for answers that an earlier variant has too")
                )
            unexplained = ((gaps > 2 * allowed).all(axis=(1, 2)) & independent).sum(axis=1)
            doubtful |= dict.fromkeys(np.flatnonzero(unexplained < COPIED_ANSWERS).tolist())
        for index in doubtful:
            if index >= len(self._kept) or self._is_carried(self._kept[index], papers):
                raise UnsoundError(
                    "distinct", Message("an earlier variant's answers would earn too much by follow-through")
                )

    def _on_each_base(self, steps: Sequence[Step], sizes: Any) -> Iterator[tuple[Any, Any]]:
        """The earlier answers, with an allowance for each step: as they are, and then rebased to match a base current.

        Marking takes another base current for a base power of the student's own, which it rounds. The axes are the
        earlier variant, its method, this variant's method, and the step.
        """
        earlier = self._sizes[: self._count, :, None]
        yield earlier, 0
        powers = np.array([self._powers.get(step_id, 0) for step_id in self._ids])
        for step in steps:
            if step.kind == "I_b":
                column = self._ids.index(step.id)
                ratio = sizes[0, column] / earlier[:, :1, :, column, None]
                factors = np.where(powers > 0, ratio, np.where(powers < 0, 1 / ratio, 1))
                yield earlier * factors, ROUNDING * abs(powers)

    def _is_carried(self, ones: list[Paper], others: list[Paper]) -> bool:
        for own, copied in (*product(ones, others), *product(others, ones)):
            for base in own.bases(copied):
                self._spend(1 + own.solution.derivation.size // 40)
                if own.gives_over_half(copied, base):
                    return True
        return False
