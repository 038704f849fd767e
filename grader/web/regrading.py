"""Changing how a course is marked, and seeing first whose marks it would change."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import tomlkit

from ...derive.assignment.bare_names import with_names_quoted
from ...derive.assignment.file import Assignment
from ...derive.assignment.measures import Measured
from .edition import Edition
from .grades import decide_all
from .storage.attempts import Attempt
from .storage.courses import Copy, Rules
from .storage.students import Student


@dataclass(frozen=True)
class Tolerances:
    """In per cent. `of_steps` has each step under `[ask]`, with None where it has no tolerance of its own."""

    tolerance: float
    carried: float
    of_steps: Mapping[str, float | None]

    @classmethod
    def of(cls, assignment: Assignment) -> Self:
        of_steps = {step: _percent(ask.tolerance) if ask.tolerance else None for step, ask in assignment.ask.items()}
        return cls(_percent(assignment.marking.tolerance), _percent(assignment.marking.carried), of_steps)


@dataclass(frozen=True)
class Change:
    """The score of the attempt that counts, the steps whose points differ, and what the score is out of."""

    student: Student
    before: float
    after: float
    steps: list[str]
    most_before: float
    most_after: float


def with_tolerances(copy: Copy, new: Tolerances) -> Copy:
    """The copy with only these values edited, and its comments kept."""
    assignment = copy.assignment()
    old = Tolerances.of(assignment)
    document: Any = tomlkit.parse(with_names_quoted(copy.text))
    for key in ("tolerance", "carried"):
        if getattr(new, key) != getattr(old, key):
            document.setdefault("marking", tomlkit.table())[key] = f"{getattr(new, key):.10g} %"
    for step, tolerance in new.of_steps.items():
        if tolerance != old.of_steps[step]:
            table, key = _place_of(step, document["ask"])
            points = assignment.ask[step].points
            ask = tomlkit.inline_table()
            ask["points"] = int(points) if points == int(points) else points
            if tolerance is not None:
                ask["tolerance"] = f"{tolerance:.10g} %"
            table[key] = ask if tolerance is not None else ask["points"]
    return replace(copy, text=tomlkit.dumps(document))


def changes(
    old: Copy, new: Copy, rules: Rules, students: Sequence[Student], attempts: Sequence[Attempt]
) -> list[Change]:
    """From the marks in force to those that this release gives under the `new` copy."""
    return differences(Edition(old), Edition(new), rules, students, attempts)


def differences(
    old: Edition, new: Edition, rules: Rules, students: Sequence[Student], attempts: Sequence[Attempt]
) -> list[Change]:
    found = []
    afresh = decide_all(rules, students, [replace(attempt, marks=None) for attempt in attempts], {}, new.marked)
    for before, after in zip(decide_all(rules, students, attempts, {}, old.outline), afresh, strict=True):
        if before.marked and after.marked:
            was, now = before.marked, after.marked
            worth = [{mark.step.id: (mark.points, mark.max_points) for mark in each.marks} for each in (was, now)]
            if steps := [step for step in worth[0] | worth[1] if worth[0].get(step) != worth[1].get(step)]:
                found.append(Change(before.student, was.score, now.score, steps, was.max_score, now.max_score))
    return found


def _percent(share: Measured) -> float:
    return round(share.to("%"), 8)


def _place_of(step: str, table: Any) -> tuple[Any, str]:
    """An unquoted `x.G = 1` is the key G of a table x."""
    if step in table:
        return table, step
    name, _, rest = step.partition(".")
    return _place_of(rest, table[name])
