"""One variant of an assignment, solved, with the steps that are asked for."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from .assignment.file import Assignment
from .assignment.plausibility import oddities
from .assignment.problem import Problem
from .assignment.tables import Ask
from .errors import InputError
from .kernel import units
from .kernel.derivation import Derivation
from .kernel.slips import Slip
from .kernel.step import Step, in_working_order
from .messages import Message, StepId, joined, listed, suggestion
from .network.circuit_slips import CircuitSlips
from .network.reduction import Reduction
from .solver import derive


@dataclass(frozen=True, eq=False)
class Solution:
    """`asked` is `[ask]` by step id, in its order, and then the steps that are always asked."""

    assignment: Assignment
    problem: Problem
    derivation: Derivation
    asked: Mapping[str, Ask]
    circuit_slips: Iterable[Slip] = field(default=(), repr=False)
    reductions: Sequence[Reduction] = field(default=(), repr=False)

    @property
    def variant(self) -> str:
        return self.problem.variant

    @cached_property
    def warnings(self) -> list[str]:
        """What is odd in the data, and what the solution had to assume."""
        return list(dict.fromkeys([*self.derivation.warnings, *map(str, oddities(self.problem))]))

    @cached_property
    def full_points(self) -> float:
        """Those of all that is asked, with those of the steps that this variant's scheme lacks."""
        return round(math.fsum(ask.points for ask in {**self.assignment.ask, **self.asked}.values()), 6)

    @cached_property
    def asked_in_working_order(self) -> list[Step]:
        """Each after those that it may be found from."""
        in_solution = [step for step in self.derivation.steps.values() if step.id in self.asked]
        asked = set(in_solution)
        return [step for step in in_working_order(in_solution) if step in asked]

    def tolerance(self, step: Step) -> float:
        ask = self.asked.get(step.id)
        return ((ask and ask.tolerance) or self.assignment.marking.tolerance).to("pu")

    def zero_tolerance(self, step: Step) -> float:
        """That of an expected zero, in the step's unit."""
        return units.convert(self.assignment.marking.zero, step.shown_unit, step.unit)


def solve(assignment: Assignment, variant: str | int | None = None) -> Solution:
    """The solution of one variant, by default the first."""
    label = assignment.variants[0] if variant is None else assignment.label(variant)
    problem = assignment.problem(label)
    with assignment.naming_errors(label):
        return solve_problem(assignment, problem)


def solve_problem(assignment: Assignment, problem: Problem) -> Solution:
    """The solution of a problem that need not be a row of the assignment's table."""
    study = derive(problem)
    derivation = study.derivation
    asked = dict(assignment.ask) or dict.fromkeys((step.id for step in derivation.headline), Ask.model_construct())
    for step_id in [step_id for step_id in asked if step_id not in derivation.steps]:
        if problem.lacks(step_id) or step_id in derivation.absent:
            del asked[step_id]
        else:
            remedy = derivation.why_missing(step_id) or suggestion(step_id, map(StepId, derivation.steps))
            raise InputError(
                Message("the solution has no such step"), place=joined(".", ["ask", StepId(step_id)]), remedy=remedy
            )
    for step, points in derivation.always_asked.items():
        asked.setdefault(step.id, Ask.model_construct(points=points))
    network = study.network
    return Solution(assignment, problem, derivation, asked, CircuitSlips(network, asked), network.reductions)


def by_accepted_methods(solution: Solution) -> list[Solution]:
    """The same variant by each other method that `accept` allows."""
    problem = solution.problem
    changed = (problem.changed("method", **choices) for choices in solution.assignment.accepted_methods)
    others = {other.conventions: other for other in changed if other.conventions != problem.conventions}
    try:
        return [solve_problem(solution.assignment, other) for other in others.values()]
    except InputError as error:
        error.place = joined(", ", ["marking.accept", error.place])
        raise


def told_once(file: str, variant_count: int, warnings: Mapping[str, Iterable[str]]) -> list[str]:
    """The warnings of some variants of a file that has `variant_count`: each once, with the variants that it is for."""
    variants_of: dict[str, list[str]] = {}
    for variant, texts in warnings.items():
        for text in texts:
            variants_of.setdefault(text, []).append(variant)

    def where(variants: list[str]) -> str:
        if len(variants) < variant_count:
            return listed(Message("variant {variant}", variant=variant) for variant in variants)
        return Message("every variant") if variant_count > 1 else ""

    return [joined(": ", [file, where(variants), text]) for text, variants in variants_of.items()]


def warnings_of(assignment: Assignment, solutions: Iterable[Solution]) -> list[str]:
    return told_once(assignment.file, len(assignment.variants), {each.variant: each.warnings for each in solutions})
