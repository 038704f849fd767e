"""The methods and the base power by which a student may have worked, and which answers are right by them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ..reading.submission import Submission
from .evidence import Evidence
from .key import Key
from .marks import Mark, MarkedSubmission
from .story import Story
from .values import BLANK, Value


@dataclass(frozen=True, slots=True)
class Approach:
    """`values` are the answers that were read. `right` has the value that each right one is within tolerance of."""

    key: Key
    read: Mapping[str, Value]
    values: Mapping[str, Any]
    right: Mapping[str, Any]
    base_power: float | None
    chance: float

    @property
    def is_wholly_right(self) -> bool:
        """A sheet with no wrong answer needs no story."""
        return self.values.keys() & self.key.solution.asked.keys() <= self.right.keys()

    def opening(self) -> Story:
        """The story with no slips."""
        return Story(Evidence(self.key, self.values, self.right), cost_of_changes=-math.log(self.chance))

    def marked(self, submission: Submission) -> MarkedSubmission:
        """Each answer that was read is `correct`, or for now `wrong`."""
        marks = []
        for item in self.key.items:
            step, points = item.step, item.points
            answer, reading, value = self.read.get(step.id, BLANK)
            if step.id in self.right:
                marks.append(Mark(step, answer, reading, value, self.right[step.id], "correct", points, points))
            else:
                verdict = "wrong" if reading.status == "read" else reading.status
                marks.append(Mark(step, answer, reading, value, step.value, verdict, 0.0, points))
        return MarkedSubmission(submission, self.key.solution, marks, own_base_power=self.base_power)


def approaches_by(
    keys: Sequence[Key], read: Mapping[str, Value], base_power: float | None = None, chance: float = 1
) -> list[Approach]:
    """One for each accepted method, the one that most answers are right by first. An answer may be right by any.

    A method is left out where another has all of its right answers, and more.
    """
    values = {step_id: value for step_id, (_, _, value) in read.items() if value is not None}
    right_by = {keys[0]: keys[0].right_among(values)} if keys else {}
    if keys and len(right_by[keys[0]]) == len(values):
        return [Approach(keys[0], read, values, right_by[keys[0]], base_power, chance)]
    right_by |= {key: key.right_among(values) for key in keys[1:]}
    by_any = {step_id: value for key in reversed(keys) for step_id, value in right_by[key].items()}
    return [
        Approach(key, read, values, by_any | right_by[key], base_power, chance)
        for key in sorted(keys, key=lambda key: -len(right_by[key]))
        if not any(right_by[key].keys() < other.keys() for other in right_by.values())
    ]
