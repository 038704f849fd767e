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

    def admit(self, solutions: Sequence[Solution]) -> None:
        """Add the variant, or raise `UnsoundError` if it is too like an earlier one."""
        papers = list(map(Paper, solutions))
        sizes = np.array([[size(step.value) for step in paper.asked] for paper in papers])
        if self._count:
            self._compare(papers, sizes)
        else:
            methods = 1 + len(solutions[0].assignment.accepted_methods)
            self._sizes = np.empty((self._capacity, methods, len(papers[0].asked)))
            self._independent = np.empty((self._capacity, len(papers[0].asked)), dtype=bool)
            self._powers = np.array(papers[0].powers_of_base)
            self._ids = list(solutions[0].asked)
        self._sizes[self._count] = np.resize(sizes, self._sizes.shape[1:])
        self._independent[self._count] = papers[0].independent
        self._count += 1
        self._steps += sum(solution.derivation.size for solution in solutions)
        if self._steps <= _KEPT_STEPS:
            self._kept.append(papers)

    def _compare(self, papers: list[Paper], sizes: Any) -> None:
        solution, steps = papers[0].solution, papers[0].asked
        if list(solution.asked) != self._ids:
            raise UnsoundError(
                "solvable", Message("the variants have different results, so [ask] must name those to grade")
            )
        self._spend(self._count // 100)
        tolerances = np.array([0 if step.options else solution.tolerance(step) + ROUNDING for step in steps])
        zeros = np.array([0 if step.options else solution.zero_tolerance(step) for step in steps])
        points = np.array([round(ask.points * 1000) for ask in solution.asked.values()], dtype=np.int64)
        independent = self._independent[: self._count] & papers[0].independent
        doubtful: dict[int, None] = {}
        for earlier, slack in self._on_each_base(steps, sizes):
            gaps = abs(earlier - sizes) - np.where(np.minimum(earlier, sizes) < ZERO, zeros, 0)
            allowed = (tolerances + slack) * np.maximum(earlier, sizes)
            earned = (gaps <= allowed).any(axis=(1, 2)) @ points
            if 2 * earned.max() > points.sum():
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
        for column, step in enumerate(steps):
            if step.kind == "I_b":
                ratio = sizes[0, column] / earlier[:, :1, :, column, None]
                factors = np.where(self._powers > 0, ratio, np.where(self._powers < 0, 1 / ratio, 1))
                yield earlier * factors, ROUNDING * abs(self._powers)

    def _is_carried(self, ones: list[Paper], others: list[Paper]) -> bool:
        for own, copied in (*product(ones, others), *product(others, ones)):
            for base in own.bases(copied):
                self._spend(1 + own.solution.derivation.size // 40)
                if own.gives_over_half(copied, base):
                    return True
        return False
