"""One variant as something to work through: what is asked, what is given, and what lies between."""

import re
from collections.abc import Callable, Iterator
from functools import lru_cache

from ...derive.kernel.formula import formula_of
from ...derive.kernel.step import Step
from ...derive.network.reduction import Reduction
from ...derive.solution import Solution, by_accepted_methods
from ..reading import questions
from ..reading.submission import Question
from .checking import Checker
from .workbench import Moves, Workbench

IDEA, FORMULA, NUMBERS, VALUE = HINTS = ("idea", "formula", "numbers", "value")
_KEPT = 256
_PUT_TOGETHER = re.compile(r"(\w+ \+ )?j \* \w+")


class Lesson:
    """`goals` are the asked steps in the order of working. A quantity that has two ids is one step, by its asked id.

    `reductions` are those that a student may do their own way, by the id of the total impedance. That and a joint
    EMF are `found_by_reducing`.
    """

    def __init__(self, solution: Solution) -> None:
        self.solution = solution
        self.checker = Checker(by_accepted_methods(solution))
        self._asked_as = {step.origin: step for step in reversed(solution.asked_in_working_order)}
        self.goals = list(dict.fromkeys(map(self.named, solution.asked_in_working_order)))
        self._steps = {step.id: step for step in (*solution.derivation.steps.values(), *self.goals)}
        self._prerequisites: dict[Step, list[Step]] = {}
        self.is_put_together: Callable[[Step], bool] = lru_cache(4 * _KEPT)(self._is_put_together)
        self.parts: Callable[[Step], list[Step]] = lru_cache(4 * _KEPT)(self._parts_of)
        self.reductions: dict[str, Reduction] = {}
        self.found_by_reducing: dict[Step, str] = {}
        for each in solution.reductions:
            if each.z and each.z.value and not Workbench.of(solution, each).is_finished:
                self.reductions[each.z.id] = each
                own_emfs = [branch.emf for branch in each.circuit.branches]
                totals = [each.z] if not each.emf or each.emf in own_emfs else [each.z, each.emf]
                self.found_by_reducing |= dict.fromkeys(map(self.named, totals), each.z.id)
        self.bench = lru_cache(_KEPT)(self._bench)

    def step(self, step_id: str) -> Step | None:
        return self._steps.get(step_id)

    def named(self, step: Step) -> Step:
        return self._asked_as.get(step.origin, step.origin)

    def is_goal(self, step: Step) -> bool:
        return step.origin in self._asked_as

    def is_given(self, step: Step) -> bool:
        """Whether the task states it. What a student must know by heart, it does not."""
        own = step.origin
        is_to_recall = own.source == "memory" and self._steps.get(own.id) is own
        return own.rule is None and not is_to_recall and not self.is_goal(step)

    def _is_put_together(self, step: Step) -> bool:
        """Whether it only writes a resistance and a reactance as one number, which is nothing to work out."""
        written = formula_of(step.origin.rule)
        return bool(written and _PUT_TOGETHER.fullmatch(written.text)) and not self.is_goal(step)

    def _parts_of(self, step: Step) -> list[Step]:
        """What the step's formula reads, but for the data. What is no number, such as a matrix, is passed over."""
        parts: list[Step] = []
        for source in step.origin.inputs:
            if self.is_put_together(source) or not isinstance(source.value, int | float | complex):
                parts += self.parts(source)
            elif not self.is_given(source):
                parts.append(self.named(source))
        return list(dict.fromkeys(parts))

    def behind(self, step: Step, stops_at: Callable[[Step], bool]) -> Iterator[Step]:
        """Its parts and theirs, the nearest first. It yields a step that it `stops_at`, and nothing behind that."""
        pending, seen = [step], {step}
        for each in pending:
            for part in self.parts(each):
                if part not in seen:
                    seen.add(part)
                    yield part
                    pending += [] if stops_at(part) else [part]

    def prerequisites(self, goal: Step) -> list[Step]:
        """The nearest asked steps that it is found from."""
        if goal not in self._prerequisites:
            self._prerequisites[goal] = list(filter(self.is_goal, self.behind(goal, self.is_goal)))
        return self._prerequisites[goal]

    def question(self, step: Step) -> Question:
        """A box is for one step, so only a choice needs its words."""
        if step.options:
            return questions.question(self.solution, step)
        return Question(step.id, step.shown_unit, (), {}, isinstance(step.value, complex))

    def hints(self, step: Step) -> list[str]:
        """A value that is looked up has no formula, and the numbers of a formula that only copies one are the value."""
        own = step.origin
        written = formula_of(own.rule)
        if not (written and own.inputs) or (own.options and not written.expression.is_Relational):
            return [IDEA, VALUE]
        return [IDEA, FORMULA, VALUE] if written.expression.is_Symbol else list(HINTS)

    def _bench(self, total: str, moves: Moves) -> Workbench:
        if moves:
            return self.bench(total, moves[:-1]).after(moves[-1])
        return Workbench.of(self.solution, self.reductions[total])
