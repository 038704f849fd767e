"""What could have gone wrong on the way to an answer, and how likely each thing is."""

import math
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from ...derive.kernel.formula import steps_behind
from ...derive.kernel.replay import Change
from ...derive.kernel.slips import Slip, SlipFinder, distinct, wherever_possible
from ...derive.kernel.step import Step
from ...derive.solution import Solution

# Another valid route is no fault, but is less usual than the solution's own.
OTHER_ROUTE = 0.1
# A choice has few ways to go wrong, so a known slip is the likely cause.
IN_A_CHOICE = 0.5
# Further back than this many steps, a slip from a formula's tree is too unlikely ever to be named.
_DEPTH = 40


class Suspect(NamedTuple):
    """A change that might explain an answer. Its `cost` is −ln of its chance."""

    change: Change
    cost: float


def nearness(rank: int) -> float:
    """An answer's own step has the rank 0. Each step further back adds slips to try, so each of them weighs less."""
    return 1 / (1 + rank / 2)


class Suspects:
    """The slips and routes of one solution."""

    def __init__(self, solution: Solution) -> None:
        self._solution = solution
        self._finder = SlipFinder(solution.derivation)
        self._slips: dict[tuple[Step, bool], list[Slip]] = {}
        self._found: dict[tuple[tuple[Step, ...], frozenset[Step]], list[Suspect]] = {}

    def behind(self, answers: Sequence[Step], settled: Collection[Step]) -> list[Suspect]:
        """Those in the steps of these answers, or in the steps that lead to them from the `settled` ones."""
        question = (tuple(answers), frozenset(settled))
        if question not in self._found:
            self._found[question] = list(self._behind(answers, settled))
        return self._found[question]

    def _behind(self, answers: Sequence[Step], settled: Collection[Step]) -> Iterator[Suspect]:
        ranks: dict[Step, int] = {}
        every_step: set[Step] = set()
        for answer in answers:
            every_step.update(behind := steps_behind(answer, settled))
            calculated = (step for step in behind if step.rule or step.slips or step is answer)
            for rank, step in enumerate(calculated):
                ranks[step] = min(rank, ranks.get(step, rank))
        slips = [slip for answer in answers for slip in self._finder.in_the_answer(answer)]
        for step, rank in ranks.items():
            yield from (Suspect(Change({step: route}), -math.log(OTHER_ROUTE)) for route in step.routes)
            slips += self._slips_in(step, with_mutations=rank < _DEPTH)
        places = Counter(slip.habit for slip in slips)
        for slip in slips:
            (step,) = slip.rules
            if step.options and step in answers:
                chance = IN_A_CHOICE
            else:
                # Away from the answer, it is as likely in any other place where the same can be done.
                chance = slip.chance * nearness(ranks[step]) / (places[slip.habit] if ranks[step] else 1)
            yield Suspect(slip, -math.log(chance))
        for slip in wherever_possible(slips, self._sort_of) if len(ranks) > 1 else ():
            yield Suspect(slip, -math.log(slip.chance * nearness(min(map(ranks.__getitem__, slip.rules)))))
        for slip in self._in_circuit:
            if not every_step.isdisjoint(slip.rules):
                yield Suspect(slip, -math.log(slip.chance))

    def _slips_in(self, step: Step, with_mutations: bool) -> list[Slip]:
        if (step, with_mutations) not in self._slips:
            mutations = self._finder.from_the_formula(step) if with_mutations else ()
            self._slips[step, with_mutations] = distinct([*self._finder.known(step), *mutations])
        return self._slips[step, with_mutations]

    def _sort_of(self, step: Step) -> type:
        """The kind of element that a step is about."""
        return type(self._solution.problem.elements.get(step.where[0]) if step.where else None)

    @cached_property
    def _in_circuit(self) -> list[Slip]:
        return list(self._solution.circuit_slips)
