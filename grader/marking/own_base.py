"""The base powers that a student may have chosen in place of the assignment's."""

import math
from collections.abc import Iterator

from ...derive.kernel.step import Values
from ...derive.solution import Solution

_ROUNDING = 0.006


def stated_or_shown(solution: Solution, stated: float | None, answers: Values) -> Iterator[float]:
    """The one that they state, and those that their base currents imply, in MVA."""
    derivation = solution.derivation
    if "S_b" not in derivation.steps:
        return
    assigned = derivation["S_b"].value
    shown = [
        assigned * value / step.value
        for step, value in answers.items()
        if step.kind == "I_b" and isinstance(value, float) and value > 0
    ]
    ratings = [step.value for step in (*derivation.givens.values(), *derivation.steps.values()) if step.unit == "MVA"]
    for power in dict.fromkeys([stated, *(_as_chosen(each, ratings) for each in shown)]):
        if power and 1e-3 <= power <= 1e6 and not math.isclose(power, assigned, rel_tol=0.02):
            yield power


def _as_chosen(power: float, ratings: list[float]) -> float | None:
    """People choose a round number or some element's rating. A slip in a base current seldom gives either."""
    round_numbers = [float(f"{power:.{figures}g}") for figures in (1, 2)]
    choices = (round_numbers[0], *(abs(rating) for rating in ratings), round_numbers[1])
    return next((choice for choice in choices if math.isclose(choice, power, rel_tol=_ROUNDING)), None)
