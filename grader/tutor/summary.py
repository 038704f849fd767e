"""What practice has shown: for one student at the end of a lesson, and for the instructor over a class."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from ...derive.kernel.formula import formula_of
from ...derive.solution import Solution
from .progress import UNNAMED, Progress


@dataclass
class Tally:
    """Asked steps by how they were done, and the `hints` and wrong answers on the way to them, parts included."""

    unaided: int = 0
    helped: int = 0
    revealed: int = 0
    hints: int = 0
    slips: int = 0

    @property
    def earned(self) -> int:
        return self.unaided + self.helped

    @property
    def done(self) -> int:
        return self.earned + self.revealed

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(*(mine + theirs for mine, theirs in zip(vars(self).values(), vars(other).values(), strict=True)))


def by_goal(progress: Progress) -> dict[str, Tally]:
    """For each asked step that the student has taken up."""
    tallies: defaultdict[str, Tally] = defaultdict(Tally)
    for work in progress.work.values():
        tallies[work.goal].hints += work.hints
        tallies[work.goal].slips += len(work.slips)
    for goal, count in progress.suggestions.items():
        tallies[goal].hints += count
    for goal, tally in tallies.items():
        outcome = progress.work[goal].outcome if goal in progress.work else ""
        tally.revealed = int(outcome not in ("", "earned"))
        tally.helped = int(outcome == "earned" and tally.hints > 0)
        tally.unaided = int(outcome == "earned" and not tally.hints)
    return dict(tallies)


def in_all(progress: Progress) -> Tally:
    return sum(by_goal(progress).values(), Tally())


class Slip(NamedTuple):
    """A named mistake, or the reason why a move `is_refused`."""

    name: str
    is_refused: bool = False


def slips_of(progress: Progress) -> Iterator[tuple[Slip, str]]:
    """Each with the asked step that it was made on the way to. A refused move has none."""
    yield from ((Slip(name), work.goal) for work in progress.work.values() for name in work.slips if name != UNNAMED)
    yield from ((Slip(reason, is_refused=True), "") for reason in progress.refusals)


@dataclass
class Practice:
    """The lessons of a class. `slips` counts each for each student, and `where` for each asked step."""

    steps: defaultdict[str, Tally] = field(default_factory=lambda: defaultdict(Tally))
    students: defaultdict[int, Tally] = field(default_factory=lambda: defaultdict(Tally))
    slips: defaultdict[Slip, Counter[int]] = field(default_factory=lambda: defaultdict(Counter))
    where: defaultdict[Slip, Counter[str]] = field(default_factory=lambda: defaultdict(Counter))

    def add(self, student: int, progress: Progress) -> None:
        self.students[student] += in_all(progress)
        for goal, tally in by_goal(progress).items():
            self.steps[goal] += tally
        for slip, goal in slips_of(progress):
            self.slips[slip][student] += 1
            self.where[slip][goal] += bool(goal)

    def commonest_slips(self) -> list[Slip]:
        return sorted(self.slips, key=lambda slip: (-len(self.slips[slip]), -self.slips[slip].total(), slip))


def with_own_words(solutions: Iterable[Solution]) -> dict[str, str]:
    """The mistakes that are written beside formulas, by id. An instructor's own carry what they say of them."""
    steps = [step for solution in solutions for step in solution.derivation.steps.values()]
    beside = (mistake for step in steps if (formula := formula_of(step.rule)) for mistake in formula.slips)
    return {str(mistake): mistake for mistake in (*beside, *(name for step in steps for name, _ in step.slips))}
