"""The most that marking could give for another variant's answers, by a reading more lenient than its own."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

from ....derive.kernel.replay import Replay
from ....derive.kernel.rounding import rounded
from ....derive.kernel.step import Rule, Step, Values, ancestry, in_working_order
from ....derive.solution import Solution
from .answers import ZERO, as_written, may_pass

# So many answers that follow from nothing, and are right for another variant, show a sheet to be a copy.
COPIED_ANSWERS = 3


class Paper:
    """A solution's asked steps, as they would be marked."""

    def __init__(self, solution: Solution) -> None:
        self.solution = solution
        self.asked = [solution.derivation[step_id] for step_id in solution.asked]

    @cached_property
    def independent(self) -> list[bool]:
        """For each asked step, whether it comes from the data alone, so that no other answer can explain it."""
        origins = [step.origin for step in self.asked]
        answered = {each for step in origins for each in (step, *step.scaled_from())}
        follow: set[Step] = set()
        for step in in_working_order(self.asked):
            sources = [*step.inputs, *(source for route in step.routes for source in route.inputs)]
            if any(source in answered or source in follow for source in sources):
                follow.add(step)
        return [not (step.options or step in follow or origins.count(step) > 1) for step in origins]

    @property
    def powers_of_base(self) -> list[int]:
        """For each asked step: 1 if it grows with the base power, -1 if it falls, and 0 if it stays."""
        power = self.solution.derivation.steps.get("S_b")
        doubled = Replay({power: 2 * power.value} if power else {})
        pairs = ((abs(doubled.value(step) or 0), abs(step.value)) for step in self.asked)
        return [(new > 1.5 * old + ZERO) - (old > 1.5 * new + ZERO) for new, old in pairs]

    def bases(self, copied: "Paper") -> Iterator[Values]:
        """The assignment's base power, and those that the copied base currents would pass for."""
        yield {}
        steps, others = self.solution.derivation, copied.solution.derivation
        currents = (step for step in self.asked if step.kind == "I_b" and step.id in others.steps)
        ratios = [rounded(others[step.id].value / step.value) for step in currents]
        yield from ({steps["S_b"]: steps["S_b"].value * ratio} for ratio in dict.fromkeys(ratios) if ratio != 1)

    def gives_over_half(self, copied: "Paper", base: Values) -> bool:
        solution, right = self.solution, Replay(base)
        pinned, implied = dict(base), dict[Step, Any]()
        errors: list[Step] = []
        correct = carried = 0.0
        for step in solution.asked_in_working_order:
            if step.id not in copied.solution.asked:
                continue
            value, points = copied.solution.derivation[step.id].value, solution.asked[step.id].points
            if may_pass(solution, step, value, right.value(step)):
                correct += points
            elif len(errors) >= COPIED_ANSWERS:
                continue
            elif any(may_pass(solution, step, value, each) for each in self._following(step, pinned, implied, errors)):
                carried += points
            elif not step.options:
                errors.append(step.origin)
                replay = Replay(pinned)
                if own := replay.value(step):
                    implied |= {each: (replay.value(each) or 0) * value / own for each in step.origin.scaled_from()}
            pinned[step.origin] = value
        share = solution.assignment.marking.carried.to("pu") if len(errors) < COPIED_ANSWERS else 0
        return rounded(2 * (correct + share * carried)) > rounded(sum(ask.points for ask in solution.asked.values()))

    @cached_property
    def _routes(self) -> dict[Step, list[Mapping[Step, Rule]]]:
        return {
            step: [{}, *({each: route} for each in ancestry([step]) for route in each.routes)] for step in self.asked
        }

    def _following(self, step: Step, pinned: Values, implied: Values, errors: Sequence[Step]) -> Iterator[Any]:
        """Each value of `step` that some reading of the earlier answers leads to."""
        readings = [pinned, *([{**implied, **pinned}] if implied else [])]
        readings += [{each: value for each, value in pinned.items() if each is not error} for error in errors]
        yield from (Replay(reading, rules).value(step) for reading in readings for rules in self._routes[step])
        yield from (Replay(reading, finish=as_written).value(step) for reading in (pinned, {}))
