"""Asked steps that are stated and not calculated, which a task could give away."""

import math
from contextlib import suppress

from ....derive.errors import InputError
from ....derive.kernel.step import Step, ancestry
from ....derive.solution import Solution, solve_problem


def as_set(solution: Solution) -> Solution:
    """The solution without `base.U`, where that is asked for and a student would arrive at it anyway."""
    problem = solution.problem
    if problem.base.U and (asked := [step for step in _asked_statements(solution) if step.kind == "U_b"]):
        with suppress(InputError):
            other = solve_problem(solution.assignment, problem.changed("base", U=None))
            if all(math.isclose(step.value, other.derivation[step.id].value) for step in asked):
                return other
    return solution


def stated_answers(solution: Solution) -> list[Step]:
    """The asked steps whose values the task can't do without."""
    solution = as_set(solution)
    return [
        step
        for step in _asked_statements(solution)
        if step.origin.source == "task" and (step.kind != "U_b" or solution.problem.base.U)
    ]


def table_values(solution: Solution) -> list[Step]:
    """What the answers need from reference tables, unless looking it up is itself asked."""
    asked = [solution.derivation[step_id] for step_id in solution.asked]
    needed = ancestry(asked) - {step.origin for step in asked}
    derivation = solution.derivation
    stated = (*derivation.steps.values(), *derivation.givens.values())
    return [step for step in stated if step.source == "table" and step in needed]


def _asked_statements(solution: Solution) -> list[Step]:
    asked = (solution.derivation[step_id] for step_id in solution.asked)
    return [step for step in asked if step.origin.rule is None]
