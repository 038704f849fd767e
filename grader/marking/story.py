"""A story: how a student may have worked, and how well that explains their sheet."""

from collections.abc import Sequence
from typing import Any

from ...derive.kernel.replay import Change, Replay
from ...derive.kernel.step import Rule, Step
from .evidence import Evidence


class Story:
    """The student worked by one key, went on from each of their own answers, and made these `changes`.

    A change is a named slip, another valid route, or a pin. An unknown slip pins an unasked step, and an answer that
    was copied out wrong is pinned to the value that the work went on from. An answer that does not follow even so is
    an unknown slip in its own step.
    `cost_of_changes` is −ln of their chance, and `cost` adds how unlikely the answers then are.
    """

    def __init__(self, evidence: Evidence, changes: Sequence[Change] = (), cost_of_changes: float = 0) -> None:
        self.evidence = evidence
        self.changes = changes
        self.cost_of_changes = cost_of_changes
        self.rules: dict[Step, Rule] = {step: rule for change in changes for step, rule in change.rules.items()}
        self.pinned: dict[Step, Any] = {step: value for change in changes for step, value in change.pinned.items()}
        self.copied_out_wrong = self.pinned.keys() & evidence.answered
        self.replay = Replay(self.pinned, self.rules)
        self.expected = self._work_through()
        costs, follows = evidence.fit(self.expected)
        self.costs: list[float] = costs[:, 0].tolist()
        self.follows: list[bool] = follows[:, 0].tolist()
        self.cost = cost_of_changes + sum(self.costs)

    @property
    def unexplained(self) -> list[int]:
        """The numbers of the answers that do not follow."""
        return [number for number, follows in enumerate(self.follows) if not follows]

    def with_change(self, change: Change, cost: float) -> "Story":
        return Story(self.evidence, (*self.changes, change), self.cost_of_changes + cost)

    def _work_through(self) -> list[Any]:
        """What each answer should be, given those before it. Each is pinned as it is passed."""
        evidence, expected = self.evidence, []
        passed: set[Step] = set()
        for number, step in enumerate(evidence.answered):
            # The same step may be asked under two names.
            expected.append(own := self.replay.value(step) if step in passed else self.replay.calculated(step))
            passed.add(step)
            if step not in self.pinned and not evidence.is_trivial(number):
                self.pinned[step] = evidence.items[number].as_input(evidence.values[number], own or step.value)
        return expected
