"""How a class did, as plain numbers."""

import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from itertools import count
from statistics import fmean, median
from typing import NamedTuple

from ...derive.kernel.formula import formula_of
from ...derive.kernel.step import Step
from ...derive.solution import Solution
from ..marking import Mark, MarkedSubmission, Verdict

_MOST_BARS = 26


class Summary(NamedTuple):
    students: int
    mean: float
    median: float
    lowest: float
    highest: float
    max_score: float


class Bar(NamedTuple):
    """How many scores are at least `low` and under `high`."""

    low: int
    high: int
    students: int


class StepRate(NamedTuple):
    """`step` is that of the first student who was asked for it, and `solution` is theirs."""

    step: Step
    solution: Solution
    max_points: float
    verdicts: Counter[Verdict]

    @property
    def success(self) -> float:
        """The share of the answers that are correct or carried."""
        return (self.verdicts["correct"] + self.verdicts["carried"]) / self.verdicts.total()


class Deed(NamedTuple):
    """One way of making a mistake: the same wrong formula, or the same element. `mark` of `marked` is an example."""

    students: int
    marked: MarkedSubmission
    mark: Mark


class MistakeCount(NamedTuple):
    """`steps` are the ids of the answers that showed it. They and the `deeds` have the most frequent first."""

    mistake: str
    students: int
    steps: list[str]
    deeds: Sequence[Deed] = ()


class Concern(NamedTuple):
    """Something for the instructor to look at: a `doubt`, a `flag`, an unreadable `mark`, or a file's `warning`."""

    marked: MarkedSubmission
    flag: str = ""
    mark: Mark | None = None
    warning: str = ""
    doubt: str = ""


def summary(marked: Sequence[MarkedSubmission]) -> Summary:
    """Of no students, all zeros."""
    scores = [each.scaled_score for each in marked] or [0.0]
    max_score = max((each.solution.full_points for each in marked), default=0.0)
    return Summary(len(marked), fmean(scores), median(scores), min(scores), max(scores), max_score)


def histogram(marked: Sequence[MarkedSubmission]) -> list[Bar]:
    """Bars from no points to full marks: one for each point, or for 2, 5, 10… where those would be too many."""
    if not marked:
        return []
    top = math.floor(max(each.solution.full_points for each in marked))
    widths = (digit * 10**power for power in count() for digit in (1, 2, 5))
    width = next(width for width in widths if top // width < _MOST_BARS)
    counts = Counter(int(each.scaled_score // width) for each in marked)
    return [Bar(at * width, (at + 1) * width, counts[at]) for at in range(top // width + 1)]


def step_rates(marked: Sequence[MarkedSubmission]) -> list[StepRate]:
    """Every step that anyone was asked for, in the order of asking."""
    rates: dict[str, StepRate] = {}
    for each in marked:
        for mark in each.marks:
            if mark.step.id not in rates:
                rates[mark.step.id] = StepRate(mark.step, each.solution, mark.max_points, Counter())
            rates[mark.step.id].verdicts[mark.verdict] += 1
    return list(rates.values())


def commonest_mistakes(marked: Sequence[MarkedSubmission]) -> list[MistakeCount]:
    """A student who repeats a mistake counts once."""
    students: Counter[str] = Counter()
    steps: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for each in marked:
        made = [(mark.mistake, mark.step.id) for mark in each.marks if mark.mistake]
        students.update(dict.fromkeys((mistake for mistake, _ in made), 1))
        for mistake, step_id in made:
            steps[mistake][step_id] += 1
    return [
        MistakeCount(mistake, number, [step_id for step_id, _ in steps[mistake].most_common()], _deeds(marked, mistake))
        for mistake, number in students.most_common()
    ]


def _deeds(marked: Sequence[MarkedSubmission], mistake: str) -> list[Deed]:
    doers: defaultdict[Hashable, list[tuple[MarkedSubmission, Mark]]] = defaultdict(list)
    for each in marked:
        made = {_what_was_done(mark): mark for mark in reversed(each.marks) if mark.mistake == mistake}
        for deed, mark in made.items():
            doers[deed].append((each, mark))
    return sorted((Deed(len(alike), *alike[0]) for alike in doers.values()), key=lambda deed: -deed.students)


def _what_was_done(mark: Mark) -> Hashable:
    """The same for every element of a kind, and in every variant."""
    slip = mark.slip
    if not (slip and mark.slip_at) or slip.subject or not (written := formula_of(slip.wrong)) or not slip.wrong:
        return slip and slip.subject
    own = {source.id for source in mark.slip_at.inputs}
    return mark.slip_at.kind, written.text, *(source.kind for source in slip.wrong.inputs if source.id not in own)


def concerns(marked: Sequence[MarkedSubmission]) -> list[Concern]:
    """Those of doubtful sheets come first. What the instructor has marked themselves needs no second look."""
    in_order = sorted(marked, key=lambda each: not each.open_doubts)
    return [concern for each in in_order for concern in _concerns(each)]


def _concerns(marked: MarkedSubmission) -> Iterator[Concern]:
    yield from (Concern(marked, doubt=doubt) for doubt in marked.open_doubts)
    for mark in marked.marks:
        if mark.verdict == "unreadable" and mark.override is None:
            yield Concern(marked, mark=mark)
    yield from (Concern(marked, flag=flag) for flag in marked.flags)
    yield from (Concern(marked, warning=warning) for warning in marked.submission.warnings)
