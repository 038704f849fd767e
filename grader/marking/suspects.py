"""What could have gone wrong on the way to an answer, and how likely each thing is."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import cached_property, lru_cache
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from ...derive.kernel.formula import steps_behind
from ...derive.kernel.replay import Change
from ...derive.kernel.replays import Alternatives, Changes
from ...derive.kernel.slips import Slip, SlipFinder, distinct
from ...derive.kernel.step import Rule, Step
from ...derive.solution import Solution

# Another valid route is no fault, but is less usual than the solution's own.
OTHER_ROUTE = 0.1
# A choice has few ways to go wrong, so a known slip is the likely cause.
IN_A_CHOICE = 0.5
# Further back than this many steps, a slip from a formula's tree is too unlikely ever to be named.
_DEPTH = 40
# Students of one variant go wrong at the same answers. But the lineup of an invented sheet is large.
_LINEUPS_KEPT = 16


class Suspect(NamedTuple):
    """A change that might explain an answer. Its `cost` is −ln of its chance."""

    change: Change
    cost: float


class Lineup(NamedTuple):
    """Many suspects, to be tried at once. `filed` are the same `changes`, and the others are arrays in their order.

    A change that is no slip has an empty string among the `mistakes`.
    """

    changes: Sequence[Change]
    filed: Changes
    costs: Any
    mistakes: Any

    def followed_by(self, others: Sequence[Suspect]) -> "Lineup":
        """`others` are no slips."""
        if not others:
            return self
        changes, costs = zip(*others, strict=True)
        filed, mistakes = self.filed.followed_by(changes), np.append(self.mistakes, [""] * len(others))
        return Lineup([*self.changes, *changes], filed, np.append(self.costs, costs), mistakes)


def nearness(rank: Any) -> Any:
    """An answer's own step has the rank 0. Each step further back adds slips to try, so each of them weighs less."""
    return 1 / (1 + rank / 2)


class _InStep(NamedTuple):
    """Slips of one step. Each has the number of its habit, and of that habit in steps of this sort."""

    step: Step
    slips: Sequence[Slip]
    alternatives: Alternatives
    chances: Sequence[float]
    habits: Sequence[int]
    habits_in_sort: Sequence[int]


class Suspects:
    """The slips and routes of one solution."""

    def __init__(self, solution: Solution) -> None:
        self._solution = solution
        self._finder = SlipFinder(solution.derivation)
        self._slips: dict[tuple[Step, bool], _InStep] = {}
        self._numbers: defaultdict[object, int] = defaultdict(count().__next__)
        self._lineup = lru_cache(_LINEUPS_KEPT)(self._line_up)

    def behind(self, answers: Sequence[Step], settled: Collection[Step]) -> Lineup:
        """Those in the steps of these answers, or in the steps that lead to them from the `settled` ones."""
        return self._lineup(tuple(answers), frozenset(settled))

    def _line_up(self, answers: Sequence[Step], settled: Collection[Step]) -> Lineup:
        ranks: dict[Step, int] = {}
        every_step: set[Step] = set()
        for answer in answers:
            every_step.update(behind := steps_behind(answer, settled))
            calculated = (step for step in behind if step.rule or step.slips or step is answer)
            for rank, step in enumerate(calculated):
                ranks[step] = min(rank, ranks.get(step, rank))
        routes = [Change({step: route}) for step in ranks for route in step.routes]
        in_steps = [self._in_step(answer, list(self._finder.in_the_answer(answer))) for answer in answers]
        in_steps += [self._slips_in(step, with_mutations=rank < _DEPTH) for step, rank in ranks.items()]
        habitual = list(_wherever_possible(in_steps))
        in_circuit = [slip for slip in self._in_circuit if not every_step.isdisjoint(slip.rules)]

        filed = Changes(routes)
        for each in in_steps:
            filed.add_alternatives(each.alternatives)
        filed.add([*habitual, *in_circuit])
        slips = [*(slip for each in in_steps for slip in each.slips), *habitual, *in_circuit]
        chances = (
            [OTHER_ROUTE] * len(routes),
            _chances_alone(in_steps, ranks, answers),
            [slip.chance * nearness(min(map(ranks.__getitem__, slip.rules))) for slip in habitual],
            [slip.chance for slip in in_circuit],
        )
        mistakes = np.array([""] * len(routes) + [slip.mistake for slip in slips], object)
        return Lineup([*routes, *slips], filed, -np.log(np.concatenate(chances)), mistakes)

    def _slips_in(self, step: Step, with_mutations: bool) -> _InStep:
        if (step, with_mutations) not in self._slips:
            mutations = self._finder.from_the_formula(step) if with_mutations else ()
            self._slips[step, with_mutations] = self._in_step(step, distinct([*self._finder.known(step), *mutations]))
        return self._slips[step, with_mutations]

    def _in_step(self, step: Step, slips: Sequence[Slip]) -> _InStep:
        sort = type(self._solution.problem.elements.get(step.where[0]) if step.where else None)
        return _InStep(
            step,
            slips,
            Alternatives(step, [slip.rules[step] for slip in slips]),
            [slip.chance for slip in slips],
            [self._numbers[slip.habit,] for slip in slips],
            [self._numbers[slip.habit, sort] for slip in slips],
        )

    @cached_property
    def _in_circuit(self) -> list[Slip]:
        return list(self._solution.circuit_slips)


def _chances_alone(in_steps: Sequence[_InStep], ranks: Mapping[Step, int], answers: Collection[Step]) -> Any:
    """The chance that each slip is made in its own step and no other."""
    counts = [len(each.slips) for each in in_steps]
    rank = np.repeat([ranks[each.step] for each in in_steps], counts)
    is_choice = np.repeat([bool(each.step.options) and each.step in answers for each in in_steps], counts)
    chances = np.array([chance for each in in_steps for chance in each.chances])
    habits = np.array([habit for each in in_steps for habit in each.habits], int)
    # Away from the answer, it is as likely in any other place where the same can be done.
    places = np.where(rank, np.bincount(habits)[habits], 1)
    return np.where(is_choice, IN_A_CHOICE, chances * nearness(rank) / places)


def _wherever_possible(in_steps: Iterable[_InStep]) -> Iterator[Slip]:
    """A student who makes a slip once tends to make it wherever it can be made, or in all the steps of one sort."""
    groups: defaultdict[int, list[Slip]] = defaultdict(list)
    for each in in_steps:
        for slip, habit, habit_in_sort in zip(each.slips, each.habits, each.habits_in_sort, strict=True):
            groups[habit].append(slip)
            groups[habit_in_sort].append(slip)
    for alike in dict.fromkeys(tuple(group) for group in groups.values() if len(group) > 1):
        first = alike[0]
        rules: dict[Step, Rule] = {}
        for slip in reversed(alike):
            rules |= slip.rules
        if len(rules) > 1:
            chance = max([slip.chance for slip in alike])
            yield Slip(rules, mistake=first.mistake, chance=chance, habit=first.habit, is_written=first.is_written)
