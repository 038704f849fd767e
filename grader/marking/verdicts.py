"""From a story to the marks: points are taken for the faults in it, and for nothing that follows from them."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

from ...derive.kernel.formula import steps_behind
from ...derive.kernel.replay import Change, Replay
from ...derive.kernel.slips import Slip
from ...derive.kernel.step import Rule, Step
from .marks import Mark, MarkedSubmission, SlipMade
from .story import Story


def give_verdicts(story: Story, marked: MarkedSubmission, copied: Collection[int] = ()) -> None:
    """Judge each answer that is not `correct` already. `copied` answers are those of another variant."""
    marks = {mark.step.id: mark for mark in marked.marks}
    evidence, account = story.evidence, _Account(story, marks)
    for number, item in enumerate(evidence.items):
        mark = marks.get(item.step.id)
        if mark is None:
            continue
        if mark.verdict != "correct":
            own_value = account.own_value(item.step.origin)
            if own_value is not None and item.error(own_value, mark.expected) > 1:
                mark.follows = own_value
            if number in copied:
                account.charge(mark, is_explained=False)
            elif _is_carried(story, number, own_value):
                mark.verdict, mark.follows, mark.carried_from = "carried", own_value, account.causes(item.step.origin)
                # Where nothing has gone wrong yet, the difference is only the student's rounding.
                mark.points = item.points * (evidence.key.carried_share if account.errors else 1)
            else:
                account.charge(mark, is_explained=story.follows[number])
        account.go_on_from(mark)
    marked.first_error = next(iter(account.errors), None)


def _is_carried(story: Story, number: int, own_value: Any) -> bool:
    evidence = story.evidence
    if number in evidence.repeated or (evidence.values[number] == 0 and not evidence.items[number].step.options):
        return False
    if own_value == story.expected[number]:
        return story.follows[number]
    return evidence.does_follow(number, own_value)


class _Account:
    """What the student has paid for so far. Only that is carried: each fault costs the first answer that shows it."""

    def __init__(self, story: Story, marks: Mapping[str, Mark]) -> None:
        self._story = story
        self._rules: dict[Step, Rule] = {}
        self._pinned: dict[Step, Any] = {}
        self._marked = {mark.step.origin for mark in marks.values() if mark.value is not None}
        # Those that later work goes on from: all but the trivial ones.
        self._asked = self._marked & story.pinned.keys()
        self._change_at: dict[Step, Change] = {}
        for change in story.changes:
            if isinstance(change, Slip):
                self._change_at |= dict.fromkeys(change.rules, change)
            else:
                self._rules |= change.rules
        # For each step that is wrong or has a wrong rule, the answers that were charged for it.
        self._blame: dict[Step, Sequence[str]] = {}
        self.errors: list[Mark] = []
        self._pay_in_advance()

    def own_value(self, step: Step) -> Any:
        """What the earlier answers, and the faults that are paid for, lead to."""
        return Replay(self._pinned, self._rules).value(step)

    def go_on_from(self, mark: Mark) -> None:
        step = mark.step.origin
        if step in self._story.pinned:
            self._pinned[step] = self._story.pinned[step]
            if step in self._story.copied_out_wrong:
                self._blame[step] = self.causes(step)
            elif mark.verdict != "correct":
                self._blame[step] = [mark.step.id] if mark.is_error else mark.carried_from

    def causes(self, step: Step) -> Sequence[str]:
        """The wrong answers that a carried one follows from."""
        behind = steps_behind(step, self._pinned, self._rules)
        read = (source for each in behind for source in (each, *self._rules.get(each, each).inputs))
        blamed = {step_id for each in read for step_id in self._blame.get(each, ())}
        return [item.step.id for item in self._story.evidence.items if item.step.id in blamed]

    def charge(self, mark: Mark, is_explained: bool) -> None:
        """The answer is an error. It pays for every fault of the story that lies between it and the earlier answers."""
        story = self._story
        for step in steps_behind(mark.step.origin, self._asked, story.rules):
            slip = self._change_at.get(step)
            if isinstance(slip, Slip) and step not in self._rules:
                if is_explained and not mark.mistake:
                    mark.verdict, mark.mistake, mark.slip_at = "mistake", slip.mistake, step
                    mark.slip = SlipMade.of(step, slip, story.replay)
                self._pay(slip.rules if slip.in_circuit else [step, *self._with_it(slip, step)], slip, mark.step.id)
            if step in story.pinned and step not in self._asked and step not in self._pinned:
                self._pinned[step] = story.pinned[step]
                self._blame[step] = [mark.step.id]
        self.errors.append(mark)

    def _pay_in_advance(self) -> None:
        """A slip that is made in many places costs the answers that it is made in, and not those that sum them up."""
        story = self._story
        for number, step in enumerate(story.evidence.answered):
            slip = self._change_at.get(step)
            is_charged = step in self._marked and not story.evidence.right[number]
            if is_charged and isinstance(slip, Slip) and len(slip.rules) > 1 and not slip.in_circuit:
                others = {each: rule for each, rule in story.rules.items() if each is not step}
                if not story.evidence.does_follow(number, Replay(story.pinned, others).calculated(step)):
                    self._pay(self._with_it(slip, step), slip, story.evidence.items[number].step.id)

    def _with_it(self, slip: Slip, step: Step) -> list[Step]:
        """The unasked steps that are paid for with this one: all but the working of other elements' own answers."""
        owner = self._story.evidence.key.owner
        others = [answer for answer in self._asked if owner(answer) != owner(step) and len(slip.rules) > 1]
        behind = ((answer, each) for answer in others for each in steps_behind(answer, self._asked))
        their_working = {each for answer, each in behind if owner(each) == owner(answer)}
        return [each for each in slip.rules if each not in self._marked and each not in their_working]

    def _pay(self, steps: Iterable[Step], slip: Slip, answer: str) -> None:
        for step in steps:
            self._rules[step] = slip.rules[step]
            self._blame.setdefault(step, [answer])
