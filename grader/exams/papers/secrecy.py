"""Asked steps that are stated and not calculated, which a task could give away."""

import math
from contextlib import suppress
from dataclasses import replace

from ....derive.assignment.equipment import Load
from ....derive.errors import InputError
from ....derive.kernel.derivation import Step, ancestry
from ....derive.solution import Solution, solve_problem

# The reasons for which a step is taken from a reference table.
_FROM_TABLES = ("machine_constant_turbo", "machine_constant_hydro", "loop_transformer")
_LEFT_TO_THE_STUDENT = (*_FROM_TABLES, "base_voltage_average", "loop_voltage", "theory")


def as_set(solution: Solution) -> Solution:
    """The solution without `base.U`, where that is asked for and a student would arrive at it anyway."""
    problem = solution.problem
    if problem.base.U and (asked := [step for step in _asked_statements(solution) if step.kind == "U_b"]):
        with suppress(InputError):
            unstated = replace(problem, base=problem.base.model_copy(update={"U": None}))
            other = solve_problem(solution.assignment, unstated)
            if all(math.isclose(step.value, other.derivation[step.id].value) for step in asked):
                return other
    return solution


def stated_answers(solution: Solution) -> list[Step]:
    """The asked steps whose values the task can't do without."""
    solution = as_set(solution)
    return [
        step
        for step in _asked_statements(solution)
        if step.origin.why not in _LEFT_TO_THE_STUDENT and (step.kind != "U_b" or solution.problem.base.U)
    ]


def table_values(solution: Solution) -> list[Step]:
    """What the answers need from reference tables, unless looking it up is itself asked."""
    asked = [solution.derivation[step_id] for step_id in solution.asked]
    needed = ancestry(asked) - {step.origin for step in asked}
    looked_up = [step for step in solution.derivation.steps.values() if step.why in _FROM_TABLES]
    typical = [step for step in solution.derivation.givens.values() if _is_typical_of_a_load(solution, step)]
    return [step for step in (*looked_up, *typical) if step in needed]


def _is_typical_of_a_load(solution: Solution, datum: Step) -> bool:
    """Whether it follows from the kind of load, and so is in no table of the task."""
    load = solution.problem.elements.get(datum.where[0]) if datum.where else None
    return isinstance(load, Load) and getattr(load, datum.kind.removeprefix("given."), None) is None


def _asked_statements(solution: Solution) -> list[Step]:
    asked = (solution.derivation[step_id] for step_id in solution.asked)
    return [step for step in asked if step.origin.rule is None]
