"""A slip with no name in an unasked step. The first answer that shows it fixes it, and later ones bear it out."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ...derive.kernel.formula import steps_behind
from ...derive.kernel.replay import Change
from ...derive.kernel.replays import Changes, Replays
from ...derive.kernel.step import Step
from .evidence import unknown_slip_density
from .story import Story
from .suspects import Suspect, nearness

# An unknown slip is this likely to be in a step before the answer that shows it, as against in the answer's own.
BEFORE_THE_ANSWER = 0.5
_MOST_FITTED_ANSWERS, _MOST_FITTED_STEPS, _FITTING_ROUNDS = 3, 150, 6


def unknown_slips(story: Story) -> Iterator[Suspect]:
    evidence = story.evidence
    numbers = [number for number in story.unexplained if not evidence.items[number].step.options]
    if len(numbers) < 2:
        return
    behind = {number: steps_behind(evidence.answered[number], story.pinned)[1:] for number in numbers}
    for place, number in enumerate(numbers[:_MOST_FITTED_ANSWERS]):
        also_later = {step for later in numbers[place + 1 :] for step in behind[later]}
        ranks = {step: rank for rank, step in enumerate(behind[number]) if step in also_later and _can_be_off(step)}
        steps = list(ranks)[:_MOST_FITTED_STEPS]
        if steps and story.expected[number] and evidence.values[number]:
            yield from _fitted(story, number, steps, ranks)


def _fitted(story: Story, number: int, steps: Sequence[Step], ranks: dict[Step, int]) -> Iterator[Suspect]:
    """For each step, the value that gives this answer. It is found by the secant method, in logarithms."""
    answer, typed = story.evidence.answered[number], abs(story.evidence.values[number])
    values = [story.replay.value(step) or 0 for step in steps]

    def moved(logs: Any) -> list[Any]:
        return [value * factor for value, factor in zip(values, np.exp(logs).tolist(), strict=True)]

    def misses(logs: Any) -> Any:
        (reached,) = Replays(story.replay, Changes.pinning_each(steps, moved(logs))).calculated([answer])
        # The answer is one number, and not an array, where a choice lies between it and all these steps.
        return np.zeros(len(steps)) + np.log(abs(reached) / typed)

    own_miss = math.log(abs(story.expected[number]) / typed)
    with np.errstate(all="ignore"):
        earlier, earlier_miss, logs = np.zeros(len(steps)), own_miss, np.full(len(steps), 0.05)
        miss = misses(logs)
        for _ in range(_FITTING_ROUNDS):
            is_open = abs(miss) > 1e-4
            if not is_open.any():
                break
            stride = np.clip(-miss * (logs - earlier) / (miss - earlier_miss), -3, 3)
            earlier, earlier_miss, logs = logs, miss, np.where(is_open, logs + stride, logs)
            miss = misses(logs)
        # A slip that must be far larger than the error that it explains is that much less likely.
        size_costs = np.log(unknown_slip_density(math.exp(own_miss)) / unknown_slip_density(np.exp(logs)))
    # The answer that fixes the value follows by construction, so it is no evidence: it costs as a slip of its own.
    no_evidence = -math.log(unknown_slip_density(math.exp(own_miss))) - story.evidence.perfect_costs[number]
    for step, value, is_met, size_cost in zip(steps, moved(logs), abs(miss) < 1e-3, size_costs, strict=True):
        if is_met:
            cost = no_evidence + max(size_cost, 0) - math.log(BEFORE_THE_ANSWER * nearness(ranks[step]))
            yield Suspect(Change(pinned={step: value}), cost)


def _can_be_off(step: Step) -> bool:
    return isinstance(step.value, float | complex) and bool(step.value) and not (step.options or step.is_alias)
