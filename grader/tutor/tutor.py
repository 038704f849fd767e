"""What happens when a student answers, asks for a hint, opens a step, or makes a move."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ...derive.kernel import units
from ...derive.kernel.replay import Replay
from ...derive.kernel.step import Step
from ...derive.solution import Solution
from ..marking import Mark
from ..reading.submission import Reading
from .checking import item_of
from .lesson import NUMBERS, VALUE, Lesson
from .moves import MOVES, NotAllowedError
from .progress import UNNAMED, Outcome, Progress, Work
from .typed import read_typed
from .workbench import Move, Workbench

_MOST_SLIPS_KEPT = 20
_MOST_REFUSALS_KEPT = 50
_MOST_MOVES = 80
_LONGEST_TEXT_KEPT = 40
_UNTOUCHED = Work("")


@dataclass(frozen=True)
class Reply:
    """What the tutor says to an act. `kind` is a key under `tutor.reply`. A reduction has just come to `total`."""

    kind: str
    step: Step | None = None
    reading: Reading | None = None
    mark: Mark | None = None
    refusal: NotAllowedError | None = None
    total: Step | None = None


class Tutor:
    """It changes `progress`. An act that makes no sense where the student stands does nothing."""

    def __init__(self, lesson: Lesson, progress: Progress) -> None:
        self.lesson, self.progress = lesson, progress
        # The assignment, or the way that it is solved, may have changed since.
        try:
            for total in filter(None, (*progress.moves, progress.reducing)):
                self.bench_of(total)
        except (KeyError, NotAllowedError):
            progress.keep_only_outcomes()
        path = [self._step(step_id) for step_id in progress.path]
        if None in path or not (path and path[0] in lesson.goals and self.can_reach(path[0])):
            self._take_up(self._next_goal())

    @property
    def bench(self) -> Workbench | None:
        """The reduction in hand."""
        return self.bench_of(self.progress.reducing) if self.progress.reducing else None

    def bench_of(self, total: str) -> Workbench:
        return self.lesson.bench(total, self.progress.moves.get(total, ()))

    @property
    def solution(self) -> Solution:
        return bench.solution if (bench := self.bench) else self.lesson.solution

    @property
    def path(self) -> list[Step]:
        """Empty at the end."""
        return [step for step in map(self._step, self.progress.path) if step]

    @property
    def current(self) -> Step | None:
        """The step in hand. There is none while a move is being chosen."""
        path = self.path
        return path[-1] if len(path) > bool(self.progress.reducing) else None

    def work(self, step: Step) -> Work:
        return self.progress.work.get(step.id, _UNTOUCHED)

    def knows(self, step: Step) -> bool:
        if work := self.progress.work.get(self.lesson.named(step).id):
            return bool(work.outcome)
        if self.lesson.is_put_together(step):
            return all(map(self.knows, step.origin.inputs))
        return self.lesson.is_given(step)

    def value(self, step: Step) -> Any:
        """The value to go on from: the solution's, unless the student has rightly come to another."""
        step = self.lesson.named(step)
        if self.lesson.is_put_together(step):
            return Replay({each: self.value(each) for each in step.inputs}).value(step)
        own = self.work(step).value
        is_exact = own is None or item_of(self.lesson.solution, step).error(own, step.value) <= 1
        return step.value if is_exact else own

    def can_reach(self, goal: Step) -> bool:
        return self.knows(goal) or all(map(self.knows, self.lesson.prerequisites(goal)))

    def unknown_parts(self, step: Step) -> list[Step]:
        return [part for part in self.lesson.parts(step) if not self.knows(part)]

    def hints_taken(self, step: Step) -> list[str]:
        """But for the value, which ends the step."""
        return self.lesson.hints(step)[:-1][: self.work(step).hints]

    def next_hint(self, step: Step) -> str:
        return self.lesson.hints(step)[len(self.hints_taken(step))]

    @property
    def reducible(self) -> str:
        """The nearest total that the step in hand waits for."""
        step = self.current
        if not step or self.progress.reducing or self.knows(step):
            return ""
        waited_for = (each for each in (step, *self.lesson.behind(step, self.knows)) if not self.knows(each))
        totals = filter(None, map(self.lesson.found_by_reducing.get, waited_for))
        return next((total for total in totals if not self._is_reduced(self.bench_of(total))), "")

    def answer(self, typed: str) -> Reply | None:
        step = self.current
        if not step or self.knows(step):
            return None
        reading = read_typed(typed, self.lesson.question(step))
        read: Any = reading.value
        if read is None:
            return Reply(reading.status, step, reading)
        value = float(step.options.index(read)) if step.options else units.convert(read, step.shown_unit, step.unit)
        if mark := self.lesson.checker.error_in(self.solution, step, value, self._earlier_values(step)):
            return self._note_error(step, typed, Reply("wrong", step, reading, mark))
        if not isinstance(value, complex) and step.value.real and step.value.imag and not self.lesson.is_goal(step):
            return Reply("size_only", step, reading)
        self._settle(step, "earned", item_of(self.solution, step).as_input(value, step.value))
        return self._go_on(Reply("right", step, reading))

    def hint(self) -> Reply | None:
        step = self.current
        if not step or self.knows(step):
            return None
        work, parts = self._work_on(step), self.unknown_parts(step)
        if choice := next((part for part in parts if part.options), None):
            # The formula, and the words for it, would tell which way the choice goes.
            work.is_open = True
            self.progress.path.append(choice.id)
            return Reply("choice_first")
        hint = self.next_hint(step)
        work.hints += 1
        work.is_open |= hint == NUMBERS and bool(parts)
        return self._reveal(step) if hint == VALUE else None

    def open(self) -> None:
        if (step := self.current) and not self.knows(step) and (parts := self.unknown_parts(step)):
            self._work_on(step).is_open = True
            self.progress.path.append(parts[0].id)

    def go(self, step_id: str) -> None:
        """To an asked step within reach, or to a part of an opened step on the way to the one in hand."""
        path, wanted = self.path, self._step(step_id)
        for depth, step in reversed(list(enumerate(path, 1))):
            if wanted and wanted in self.branches_from(step, depth):
                self.progress.path[depth:] = [step_id]
                return
        if wanted and wanted in self.lesson.goals and self.can_reach(wanted):
            self._take_up(wanted)

    def branches_from(self, step: Step, depth: int) -> Sequence[Step]:
        """What stands under a step of the path, the first having the `depth` 1."""
        if depth == 1 and (bench := self.bench):
            return [] if all(map(self.knows, bench.made)) else bench.made
        return self.lesson.parts(step) if self.work(step).is_open else []

    def carry_on(self) -> None:
        """From a step that is done to the next that is not."""
        if (step := self.current) and self.knows(step):
            self._go_on(Reply(""))

    def reduce(self) -> None:
        if total := self.reducible:
            self.progress.reducing = total
            del self.progress.path[1:]
            self._go_on(Reply(""))

    def move(self, kind: str, names: Iterable[str]) -> Reply | None:
        progress = self.progress
        if not self.bench or self.current or kind not in MOVES:
            return None
        moves = (*progress.moves.get(progress.reducing, ()), Move(kind, tuple(sorted(set(names))), progress.branches))
        if len(moves) > _MOST_MOVES:
            return Reply("too_many_moves")
        try:
            bench = self.lesson.bench(progress.reducing, moves)
        except NotAllowedError as refusal:
            if refusal.reason != "too_few":
                progress.refusals = [*progress.refusals, refusal.reason][-_MOST_REFUSALS_KEPT:]
            return Reply("refused", refusal=refusal)
        progress.moves[progress.reducing] = moves
        progress.branches += len({step.where for step in bench.made})
        progress.path[1:] = [bench.made[0].id]
        return None

    def suggest(self) -> Reply | None:
        if not self.bench or self.current:
            return None
        goal = self.progress.path[0]
        self.progress.suggestions[goal] = self.progress.suggestions.get(goal, 0) + 1
        return Reply("suggestion")

    @property
    def can_undo(self) -> bool:
        """Not a move that has had a value revealed, which could then be made again and earn it."""
        made = bench.made if (bench := self.bench) else ()
        return bool(made) and all(self.work(step).outcome in ("", "earned") for step in made)

    def undo(self) -> None:
        if self.can_undo:
            self.progress.moves[self.progress.reducing] = self.progress.moves[self.progress.reducing][:-1]
            del self.progress.path[1:]

    def _step(self, step_id: str) -> Step | None:
        return self.lesson.step(step_id) or self.solution.derivation.steps.get(step_id)

    def _work_on(self, step: Step) -> Work:
        goal = step.id if self.lesson.is_goal(step) else self.progress.path[0]
        return self.progress.work.setdefault(step.id, Work(goal))

    def _earlier_values(self, step: Step) -> dict[Step, Any]:
        """The student's own numbers for the nearest steps that they have."""
        nearest = filter(self.knows, self.lesson.behind(step, self.knows))
        return {each: each.value if (own := self.work(each).value) is None else own for each in nearest}

    def _note_error(self, step: Step, typed: str, reply: Reply) -> Reply:
        """The same answer again, as from a page that is sent twice, is one slip."""
        work, text = self._work_on(step), typed.strip()[:_LONGEST_TEXT_KEPT]
        assert reply.mark
        if text != work.last_wrong:
            work.slips = [*work.slips, reply.mark.mistake or UNNAMED][-_MOST_SLIPS_KEPT:]
            work.last_wrong = text
        if step.options and len(work.slips) >= len(step.options) - 1:
            self._settle(step, "revealed", None)
            return self._go_on(Reply("only_option_left", step, reply.reading, reply.mark))
        return reply

    def _reveal(self, step: Step) -> Reply:
        for part in self.unknown_parts(step):
            if not self.lesson.is_goal(part):
                self._settle(part, "shown", self._worked_out(part))
        self._settle(step, "revealed", self._worked_out(step))
        return self._go_on(Reply("revealed", step))

    def _worked_out(self, step: Step) -> Any:
        """From the student's values, where they have gone by another accepted method."""
        values = {each.origin: self.value(each) for each in self._earlier_values(step)}
        return None if all(value == each.value for each, value in values.items()) else Replay(values).value(step.origin)

    def _settle(self, step: Step, outcome: Outcome, value: Any) -> None:
        work = self._work_on(step)
        work.outcome, work.value, work.last_wrong = outcome, value, ""

    def _is_reduced(self, bench: Workbench) -> bool:
        return bench.is_finished and all(map(self.knows, bench.made))

    def _go_on(self, reply: Reply) -> Reply:
        """To the next part of what is being worked out, or to that itself, or to the next asked step."""
        if bench := self.bench:
            self._take_results(bench)
            if self._is_reduced(bench):
                self.progress.path, self.progress.reducing = self.progress.path[:1], ""
                reply = replace(reply, total=bench.reduction.z)
        path = self.path
        while path and self.knows(path[-1]) and len(path) > bool(self.progress.reducing):
            path.pop()
        if not path:
            self._take_up(self._next_goal())
            return reply
        waiting = [step for step in self.branches_from(path[-1], len(path)) if not self.knows(step)]
        self.progress.path = [step.id for step in (*path, *waiting[:1])]
        return reply

    def _take_results(self, bench: Workbench) -> None:
        for found, step in bench.results:
            work = self.work(self.lesson.named(found))
            if work.outcome and not self.knows(step):
                self._settle(self.lesson.named(step), work.outcome, work.value)

    def _next_goal(self) -> Step | None:
        """The first that is not done after the one in hand, or else before it."""
        goals = self.lesson.goals
        ids = [goal.id for goal in goals]
        at = ids.index(self.progress.path[0]) if self.progress.path[:1] and self.progress.path[0] in ids else 0
        return next((goal for goal in goals[at:] + goals[:at] if not self.knows(goal) and self.can_reach(goal)), None)

    def _take_up(self, goal: Step | None) -> None:
        self.progress.path, self.progress.reducing = [goal.id] if goal else [], ""
