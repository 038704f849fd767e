"""Mark one submission against every solution that counts for its variant."""

import cmath
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from ...derive.assignment.file import Assignment
from ...derive.assignment.measures import Measured
from ...derive.errors import InputError
from ...derive.kernel.mutations import COPIED_ANSWERS
from ...derive.solution import Solution, by_accepted_methods, solve, solve_problem
from ..reading import questions
from ..reading.submission import Questionnaire, Submission
from .follow_through import FollowThrough
from .key import Key
from .marks import Mark, MarkedSubmission
from .own_base import stated_or_shown
from .values import BLANK, Value, ValueReader, is_one_number


class Marker:
    """Marks the submissions of one assignment. It solves a variant once, when it first meets it."""

    def __init__(self, assignment: Assignment) -> None:
        self.assignment = assignment
        self._keys: dict[tuple[str, float | None], list[Key]] = {}
        self._reader = ValueReader()

    def solution(self, variant: str) -> Solution:
        return self._accepted(variant)[0].solution

    def keys(self, variant: str) -> Sequence[Key]:
        """The key by the assignment's own method, then by each accepted one that gives other values."""
        return self._accepted(variant)

    @cached_property
    def questionnaire(self) -> Questionnaire:
        return self.questionnaire_of(self.assignment.variants[0])

    def questionnaire_of(self, variant: str) -> Questionnaire:
        return questions.questionnaire(self.assignment, self.solution(variant))

    def mark(self, submission: Submission) -> MarkedSubmission:
        keys = self._accepted(submission.variant)
        read = self._reader.values(submission, keys[0].solution)
        values = {step_id: value for step_id, (_, _, value) in read.items() if value is not None}
        carries = not is_one_number(read)
        best = _best_of(submission, keys, read, carries)
        if best.first_error is None:
            return best
        steps = keys[0].solution.derivation.steps
        answers = {steps[step_id]: value for step_id, value in values.items()}
        for power in stated_or_shown(keys[0].solution, submission.base_power, answers):
            if own_keys := self._accepted(submission.variant, power):
                other = _best_of(submission, own_keys, read, carries)
                if other.score > best.score and (power == submission.base_power or _bears_out(other, keys[0])):
                    best, keys = other, own_keys
                    best.own_base_power = power
        if variant := self._copied_variant(best, values):
            best = replace(_best_of(submission, keys, read, False), own_base_power=best.own_base_power)
            best.other_variant = variant
            _unname_copied(best, self._accepted(variant))
        return best

    def _accepted(self, variant: str, base_power: float | None = None) -> list[Key]:
        """The assignment's own solution, then those by the other methods that it accepts."""
        if (variant, base_power) not in self._keys:
            solutions = self._on_base(variant, base_power) if base_power else self._by_each_method(variant)
            self._keys[variant, base_power] = list(map(Key, solutions))
        return self._keys[variant, base_power]

    def _by_each_method(self, variant: str) -> list[Solution]:
        main = solve(self.assignment, variant)
        with self.assignment.naming_errors(main.variant):
            return [main, *(other for other in by_accepted_methods(main) if _differ(main, other))]

    def _on_base(self, variant: str, power: float) -> Iterator[Solution]:
        for key in self._accepted(variant):
            other = solve_problem(self.assignment, key.solution.problem.changed("base", S=Measured(power, "MVA")))
            # Data that are given per unit on the assignment's base would describe another network on this one.
            pairs = zip(key.solution.derivation.headline, other.derivation.headline, strict=False)
            if all(math.isclose(abs(one.value), abs(two.value), rel_tol=1e-6, abs_tol=1e-9) for one, two in pairs):
                yield other

    def _copied_variant(self, marked: MarkedSubmission, values: dict[str, Any]) -> str | None:
        """The variant for which most of the unexplained answers are right, if enough of them are."""
        unexplained = {mark.step.id for mark in marked.marks if mark.is_error and not mark.step.options}
        if len(unexplained) < COPIED_ANSWERS:
            return None
        found = []
        for variant in self.assignment.variants:
            for key in self._others(variant) if variant != marked.solution.variant else ():
                # Most variants fail this, and a class may have hundreds.
                doubtful = (item for item in key.items if item.step.id in unexplained)
                if sum(item.error(values[item.step.id], item.step.value) <= 1 for item in doubtful) < COPIED_ANSWERS:
                    continue
                errors = {
                    item.step.id: item.error(values[item.step.id], item.step.value)
                    for item in key.items
                    if item.step.id in values
                }
                right = {step_id for step_id, error in errors.items() if error <= 1}
                found.append((len(right & unexplained), len(right), -sum(errors[each] for each in right), variant))
        return max(found, key=lambda each: each[:3])[3] if found else None

    def _others(self, variant: str) -> list[Key]:
        try:
            return self._accepted(variant)
        except InputError:
            # A faulty row of the table is reported to those who have that variant, and stops nobody else.
            return []


def _differ(main: Solution, other: Solution) -> bool:
    """Two methods may come to the same, as the two loadings do at full load."""
    steps = main.derivation.steps
    return any(
        step.id not in steps or not cmath.isclose(step.value, steps[step.id].value)
        for step in other.derivation.steps.values()
        if isinstance(step.value, float | complex)
    )


def _best_of(submission: Submission, keys: Sequence[Key], read: dict[str, Value], carries: bool) -> MarkedSubmission:
    """The marks by whichever accepted method gives the most points, and then follows the answers most closely."""
    attempts = []
    for key in keys:
        attempts.append(_marked(submission, key, keys, read, carries))
        if all(
            mark.verdict not in ("wrong", "mistake", "carried") and mark.expected is mark.step.value
            for mark in attempts[-1].marks
        ):
            break
    return attempts[0] if len(attempts) == 1 else max(attempts, key=_merit)


def _merit(marked: MarkedSubmission) -> tuple[float, int, int]:
    own = sum(mark.expected is mark.step.value for mark in marked.marks)
    return marked.score, sum(mark.verdict == "mistake" for mark in marked.marks), own


def _marked(
    submission: Submission, key: Key, accepted: Sequence[Key], read: dict[str, Value], carries: bool
) -> MarkedSubmission:
    marks = []
    for position, item in enumerate(key.items):
        answer, reading, value = read.get(item.step.id, BLANK)
        mark = Mark(item.step, answer, reading, value, item.step.value, "wrong", 0.0, item.points)
        if reading.status != "read":
            mark.verdict = reading.status
        else:
            for other in (key, *accepted):
                right = other.items[position]
                if right.error(value, right.step.value) <= 1:
                    mark.verdict, mark.points, mark.expected = "correct", item.points, right.step.value
                    break
        marks.append(mark)
    marked = MarkedSubmission(submission, key.solution, marks)
    if any(mark.verdict == "wrong" for mark in marks):
        steps = key.solution.derivation.steps
        unasked = {
            steps[step_id].origin: value
            for step_id, (_, _, value) in read.items()
            if step_id not in key.solution.asked and step_id in steps and type(value) is type(steps[step_id].value)
        }
        follow_through = FollowThrough(key, unasked, carries=carries)
        for position in key.order:
            if marks[position].value is not None:
                follow_through.mark(key.items[position], marks[position])
        marked.first_error = next((marks[position] for position in key.order if marks[position].is_error), None)
    return marked


def _unname_copied(marked: MarkedSubmission, source: Sequence[Key]) -> None:
    """An answer that was copied from another variant matches a slip only by chance."""
    for mark in marked.marks:
        items = (item for key in source for item in key.items if item.step.id == mark.step.id)
        if mark.mistake and any(item.error(mark.value, item.step.value) <= 1 for item in items):
            mark.verdict, mark.mistake, mark.slip_at = "wrong", None, None


def _bears_out(marked: MarkedSubmission, assigned: Key) -> bool:
    """Whether the work is on the base that its base currents imply, and does not just have them wrong."""
    rebased = [
        mark
        for mark, item in zip(marked.marks, assigned.items, strict=True)
        if mark.value is not None and item.error(mark.expected, item.step.value) > 1
    ]
    others = [mark for mark in rebased if mark.step.kind != "I_b"]
    return (
        any(mark.verdict == "correct" for mark in others) if others else len(rebased) > 1 and marked.first_error is None
    )
