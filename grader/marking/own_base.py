"""The base powers that a student may have chosen in place of the assignment's."""

import math
from collections.abc import Iterator, Mapping
from itertools import islice
from typing import Any

from ...derive.kernel.step import Step
from ...derive.solution import Solution

# The chance that a student who does not say so works on a given base: a power of ten, a single figure or a rating of
# the network, or two figures. A slip in a base current seldom gives any of these.
USUAL_BASE, UNUSUAL_BASE = 1e-3, 1e-4
_ROUNDING, _ALIKE = 0.006, 0.02


def stated_or_shown(solution: Solution, stated: float | None, answers: Mapping[str, Any]) -> dict[float, float]:
    """The one that they state, and those that their base currents imply, in MVA, each with its chance."""
    derivation = solution.derivation
    if "S_b" not in derivation.steps:
        return {}
    assigned = derivation["S_b"].value
    chances = {stated: 1.0} if stated else {}
    ratios = {
        step: value / step.value
        for step_id, value in answers.items()
        if (step := derivation.steps.get(step_id)) and isinstance(value, float) and _may_show_a_base(step)
    }
    for step, ratio in ratios.items():
        if step.kind == "I_b" and ratio > 0 and abs(ratio - 1) > _ALIKE and _is_borne_out(step, ratios):
            shown = assigned * ratio
            fitting = (it for it in _choices(solution, shown) if math.isclose(it[0], shown, rel_tol=_ROUNDING))
            chances = dict(islice(fitting, 1)) | chances
    is_other = {power: 1e-3 <= power <= 1e6 and not math.isclose(power, assigned, rel_tol=_ALIKE) for power in chances}
    return {power: chance for power, chance in chances.items() if is_other[power]}


def _may_show_a_base(step: Step) -> bool:
    return isinstance(step.value, float) and bool(step.value) and (step.kind == "I_b" or step.unit == "pu")


def _is_borne_out(current: Step, ratios: Mapping[Step, float]) -> bool:
    """One answer shows a base power. It takes a second to bear it out, that has grown or fallen in the same ratio."""
    others = (ratio for step, ratio in ratios.items() if step.origin is not current.origin)
    return any(abs(ratio / by - 1) <= _ALIKE for ratio in others for by in (ratios[current], 1 / ratios[current]))


def _choices(solution: Solution, near: float) -> Iterator[tuple[float, float]]:
    derivation = solution.derivation
    yield float(f"{near:.1g}"), USUAL_BASE
    for step in (*derivation.givens.values(), *derivation.steps.values()):
        if step.unit == "MVA":
            yield abs(step.value), USUAL_BASE
    yield float(f"{near:.2g}"), UNUSUAL_BASE
