"""A variant's right answers, by every method that counts, and how near another number may come to them."""

from dataclasses import replace
from typing import Any

from faultbook.derive import units
from faultbook.derive.derivation import Step
from faultbook.derive.errors import InputError
from faultbook.derive.exams.chance import rounded
from faultbook.derive.replay import to_three_figures
from faultbook.derive.solution import Solution, solve_problem

# How far a number may move when it is written to three figures, and a little more.
ROUNDING = 0.0061
ZERO = 1e-9


def by_accepted_methods(solution: Solution) -> list[Solution]:
    """The same variant by each other method that `accept` allows."""
    problem = solution.problem
    methods = dict.fromkeys(problem.method.model_copy(update=each) for each in solution.assignment.accepted_methods)
    try:
        others = [replace(problem, method=method) for method in methods if method != problem.method]
        return [solve_problem(solution.assignment, other) for other in others]
    except InputError as error:
        error.place = ", ".join(filter(None, ("marking.accept", error.place)))
        raise


def tolerance_of(solution: Solution, step: Step) -> float:
    ask = solution.asked.get(step.id)
    return ((ask and ask.tolerance) or solution.assignment.marking.tolerance).to("pu")


def zero_tolerance_of(solution: Solution, step: Step) -> float:
    return units.convert(solution.assignment.marking.zero, step.shown_unit, step.unit)


def size(value: Any) -> float:
    """A phasor may be answered by its magnitude alone."""
    return rounded(abs(value))


def as_written(value: complex) -> Any:
    """To three figures, with no tie left for the last bits to settle."""
    parts = complex(rounded(value.real), rounded(value.imag))
    return to_three_figures(parts if isinstance(value, complex) else parts.real)


def may_pass(solution: Solution, step: Step, value: Any, expected: Any) -> bool:
    """Whether `value`, once rounded, might be taken for `expected`."""
    if value is None or expected is None:
        return False
    if step.options:
        return bool(value == expected)
    own, right = size(value), size(expected)
    if right < ZERO:
        return own <= zero_tolerance_of(solution, step)
    return abs(own - right) <= (tolerance_of(solution, step) + ROUNDING) * right
