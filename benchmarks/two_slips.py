"""How fairly sheets with two slips are marked, on every bundled assignment.

python benchmarks/two_slips.py [SHEETS OF EACH ASSIGNMENT]
"""

import random
import sys
from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

from faultbook.derive.assignment.file import bundled_names, load_assignment
from faultbook.derive.kernel.formula import formula_of, steps_behind
from faultbook.derive.kernel.replay import Replay
from faultbook.derive.kernel.rounding import to_three_figures
from faultbook.derive.kernel.slips import SlipFinder, distinct
from faultbook.derive.kernel.step import Rule, Step, ancestry, in_working_order
from faultbook.derive.solution import Solution
from faultbook.grader.marking import Marker
from faultbook.grader.reading.submission import Answer, Submission

SHEETS = 200
# A slip must move its own step by this share, or it is no slip that a teacher would see.
VISIBLE = 0.05


class Slip(NamedTuple):
    """A wrong `rule` with the id of its `mistake`, or an arithmetic slip by a `factor`."""

    step: Step
    rule: Rule | None = None
    mistake: str = ""
    factor: float = 1


class Student:
    """They work the solution's formulas in order, and write every number down to three figures."""

    def __init__(self, solution: Solution, chance: random.Random) -> None:
        self.solution, self.chance = solution, chance
        self.asked = {step_id: solution.derivation[step_id].origin for step_id in solution.asked}
        self.steps = list(in_working_order(list(self.asked.values())))

    def slip(self) -> Slip:
        """Half are in a formula and half in arithmetic. One in four is in a step that is not asked."""
        chance, asked, needed = self.chance, self.asked.values(), ancestry(self.asked.values())
        numbers = [each for each in self.steps if each in needed and _can_slip(each)]
        while True:
            is_asked = chance.random() < 0.75
            step = chance.choice([each for each in numbers if (each in asked) == is_asked] or numbers)
            if chance.random() < 0.5:
                return Slip(step, factor=chance.choice([chance.uniform(0.5, 0.9), chance.uniform(1.1, 2)]))
            finder = SlipFinder(self.solution.derivation)
            if slips := distinct([*finder.known(step), *finder.from_the_formula(step)]):
                (slip,) = chance.choices(slips, [each.chance for each in slips])
                value = Replay({}, slip.rules).value(step)
                if value and abs(abs(value / step.value) - 1) > VISIBLE:
                    return Slip(step, slip.rules[step], slip.mistake)

    def answers(self, slips: list[Slip]) -> dict[str, Answer] | None:
        """Nothing, where the slips leave a later step with no value."""
        written: dict[Step, Any] = {}
        made = {slip.step: slip for slip in slips}
        for step in (each for each in self.steps if each.rule):
            slip = made.get(step, Slip(step))
            value = Replay(written, {step: slip.rule} if slip.rule else {}).calculated(step)
            if value is None or (isinstance(value, complex) and not isinstance(step.value, complex)):
                return None
            written[step] = to_three_figures(value * slip.factor) if _can_slip(step) else value
        return {step_id: _typed(step, written.get(step, step.value)) for step_id, step in self.asked.items()}

    def most_lost(self, slip: Slip) -> float:
        """The points of the slip's own answer, or else of the dearest one that may be the first to show it."""
        asked = set(self.asked.values())
        showing = {slip.step} & asked or {each for each in asked if slip.step in steps_behind(each, asked)}
        points = [self.solution.asked[step_id].points for step_id, step in self.asked.items() if step in showing]
        return max(points, default=0)


def _can_slip(step: Step) -> bool:
    return bool(formula_of(step.rule) and step.value) and not (step.options or step.is_alias)


def _typed(step: Step, value: Any) -> Answer:
    """A phasor is given by its size."""
    if step.options:
        return Answer(step.options[int(value)])
    return Answer(f"{abs(value) if isinstance(value, complex) else value:.3g} {step.unit}")


def outcomes(name: str, sheets: int) -> Iterator[tuple[str, bool]]:
    """Each rate that a sheet or a slip counts towards, and whether it holds."""
    marker, chance = Marker(load_assignment(name)), random.Random(name)
    while sheets:
        student = Student(marker.solution(chance.choice(marker.assignment.variants)), chance)
        slips = [student.slip(), student.slip()]
        if slips[0].step is slips[1].step or not (answers := student.answers(slips)):
            continue
        sheets -= 1
        marked = marker.mark(Submission("", student.solution.variant, answers))
        names = {mark.mistake for mark in marked.marks if mark.mistake}
        lost = {mark.step.origin.id for mark in marked.marks if mark.is_error}
        yield (
            "the slips cost only their own answers",
            marked.max_score - marked.score <= sum(map(student.most_lost, slips)),
        )
        yield "the sheet is not called a copy", not marked.other_variant
        yield "no slip gets another's name", names <= {slip.mistake for slip in slips}
        for slip in slips:
            if slip.mistake and slip.step.id in lost:
                yield "a slip in an asked formula is named", slip.mistake in names


def main(sheets: int) -> None:
    tried, held = Counter[str](), Counter[str]()
    for name in bundled_names():
        for rate, holds in outcomes(name, sheets):
            tried[rate] += 1
            held[rate] += holds
    print("| rate | share | of |\n|---|---|---|")
    for rate, count in tried.items():
        print(f"| {rate} | {100 * held[rate] / count:.1f} % | {count:,} |")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else SHEETS)
