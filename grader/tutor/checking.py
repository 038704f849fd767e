"""One answer, marked as a sheet that holds only it and the student's values that it is found from."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any

from ...derive.assignment.tables import Ask
from ...derive.kernel.replay import Replay
from ...derive.kernel.step import Step
from ...derive.solution import Solution
from ..marking import Mark, MarkedSubmission
from ..marking.approaches import approaches_by
from ..marking.diagnosis import diagnose
from ..marking.doubts import with_benefit_of_the_doubt
from ..marking.key import Item, Key
from ..marking.story import Story
from ..marking.values import BLANK
from ..marking.verdicts import give_verdicts
from ..reading.submission import Reading, Submission

_KEYS_KEPT = 128
_NOBODYS = Submission("", "", {})
_READ = BLANK._replace(reading=Reading("read"))


@lru_cache(1024)
def item_of(solution: Solution, step: Step) -> Item:
    """How near an answer to the step must be, whether it is asked or not."""
    return Key(solution).item(step)


class Checker:
    """`others` are the same variant by the other methods that the assignment accepts."""

    def __init__(self, others: Sequence[Solution]) -> None:
        self._others = others
        self._whole_key = lru_cache(_KEYS_KEPT)(Key)
        self._keys = lru_cache(_KEYS_KEPT)(self._keys_asking)

    def error_in(self, solution: Solution, step: Step, value: Any, earlier: Mapping[Step, Any]) -> Mark | None:
        """The mark of a wrong answer. One that follows from the student's `earlier` values is right."""
        item = item_of(solution, step)
        by_others = (other.derivation[step.id] for other in self._others if step.id in other.derivation.steps)
        if any(item.error(value, each.value) <= 1 for each in (step, *by_others)):
            return None
        own = Replay({each.origin: number for each, number in earlier.items()}).value(step.origin)
        if item.error(value, own) <= 1:
            return None
        marked = self._marked(solution, {**earlier, step: value})
        mark = marked.marks[-1]
        is_rounding = mark.verdict == "carried" and not marked.first_error
        return None if is_rounding else mark

    def _marked(self, solution: Solution, values: Mapping[Step, Any]) -> MarkedSubmission:
        read = {step.id: _READ._replace(number=_as_written(value)) for step, value in values.items()}
        by_key = {each.key: each for each in approaches_by(self._keys(solution, tuple(values)), read)}

        def marked_by(story: Story) -> MarkedSubmission:
            marked = by_key[story.evidence.key].marked(_NOBODYS)
            give_verdicts(story, marked)
            return marked

        return with_benefit_of_the_doubt(diagnose([each.opening() for each in by_key.values()]), marked_by)

    def _keys_asking(self, solution: Solution, steps: tuple[Step, ...]) -> list[Key]:
        asked = {
            step.id: solution.asked.get(step.id, Ask.model_construct()).model_copy(update={"points": 1})
            for step in steps
        }
        able = [other for other in self._others if asked.keys() <= other.derivation.steps.keys()]
        return [self._whole_key(each).asking(asked) for each in (solution, *able)]


def _as_written(value: Any) -> Any:
    """The marker judges a student's care by their digits, and typed arithmetic gives more than they keyed."""
    return float(f"{value:.4g}") if isinstance(value, float) else value
