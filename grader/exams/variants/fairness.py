"""A fair variant is not near the boundary of a choice, and does not let a mistake pass for the right answer."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from ....derive.kernel.replay import Replay
from ....derive.kernel.rounding import rounded
from ....derive.kernel.step import Step
from ....derive.messages import Message, StepId
from ....derive.solution import Solution
from .answers import ROUNDING, ZERO, as_written, may_pass, size
from .chance import UnsoundError
from .exposed_slips import slips_on_the_way
from .mix import Outcome

# Slips are looked for in an asked step, and this many unasked steps back.
_DEPTH = 2
# A flaw is put up with where avoiding it would leave less than this share of the tries.
_LEAST_LEFT = 0.3


class Flaw(NamedTuple):
    """A mistake at a step that changes no answer; or, with no mistake, an answer that rounding can spoil."""

    step: str
    mistake: str = ""
    number: int = 0

    def __str__(self) -> str:
        if self.mistake:
            return Message(
                "the mistake {mistake} in {step} stays within tolerance", mistake=self.mistake, step=StepId(self.step)
            )
        return Message("rounding to three figures puts {step} out of tolerance", step=StepId(self.step))


def require_clear_choices(solution: Solution) -> None:
    """Raise `UnsoundError` if values that are all within tolerance could turn a choice."""
    for step in solution.derivation.steps.values():
        if not (step.options and step.rule):
            continue
        compared = [source for source in step.inputs if not source.options]
        margin = ROUNDING + sum(solution.tolerance(source) for source in compared)
        for source in compared:
            for factor in (1 + margin, 1 / (1 + margin)):
                moved = {each: rounded(each.value * (factor if each is source else 1)) for each in compared}
                if Replay(moved).value(step) != step.value:
                    raise UnsoundError(
                        "fair", Message("{step} is within tolerance of its boundary", step=StepId(step.id))
                    )


def flaws(solutions: Sequence[Solution]) -> set[Flaw]:
    """`solutions` are a variant's own, and those by the other accepted methods."""
    solution = solutions[0]
    asked = [solution.derivation[step_id] for step_id in solution.asked]
    hidden: set[Flaw] = set()
    shown: set[Flaw] = set()
    for target in asked:
        if target.options:
            continue
        right = [each.derivation[target.id].value for each in solutions]
        settled = {step: step.value for step in _frontier(target, asked)}
        numbers: Counter[tuple[str, str]] = Counter()
        for step, mistake, rule in slips_on_the_way(solution.derivation, target, settled):
            slip = (step.id, mistake)
            numbers[slip] += 1
            if (flaw := Flaw(*slip, numbers[slip])) not in shown:
                value = Replay(settled, {step: rule}).value(target)
                (hidden if any(may_pass(solution, target, value, each) for each in right) else shown).add(flaw)
    return (hidden - shown) | set(_spoilt_by_rounding(solution, asked))


def unavoidable(samples: Sequence[tuple[set[Flaw], set[Outcome]]]) -> set[Flaw]:
    """The flaws that the data do not let us avoid, judged by a sample of tries and the ways their choices went."""
    counts = Counter(flaw for found, _ in samples for flaw in found)
    outcomes = {outcome for _, each in samples for outcome in each}
    left, put_up_with = samples, set()
    for flaw in sorted(counts, key=lambda flaw: (counts[flaw], flaw)):
        without = [sample for sample in left if flaw not in sample[0]]
        if len(without) >= _LEAST_LEFT * len(samples) and {one for _, each in without for one in each} == outcomes:
            left = without
        else:
            put_up_with.add(flaw)
    return put_up_with


def _frontier(target: Step, asked: Collection[Step]) -> set[Step]:
    """The steps behind `target` in which no slip is looked for."""
    near, layer = {target}, {target}
    for _ in range(_DEPTH):
        layer = {source for step in layer for source in step.inputs if source not in asked}
        near |= layer
    return {source for step in near for source in step.inputs} - near


def _spoilt_by_rounding(solution: Solution, asked: Sequence[Step]) -> Iterator[Flaw]:
    replay = Replay({}, finish=as_written)
    for step in asked:
        value, right = replay.value(step), size(step.value)
        if right > ZERO and (value is None or size(value - step.value) > solution.tolerance(step) * right):
            yield Flaw(step.id)
