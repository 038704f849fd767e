"""A correction to an assignment in use: what it would do to the students' data, and to their marks."""

import cmath
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from ....derive.assignment.measures import Measured
from ....derive.assignment.problem import Problem
from ....derive.assignment.tables import Table
from ....derive.errors import InputError
from ....derive.kernel import units
from ....derive.messages import Message
from ....derive.solution import solve
from ...language.notation import Notation
from ...language.runs import Html
from .. import regrading
from ..edition import Edition
from ..storage.attempts import Attempt
from ..storage.courses import Copy, Rules
from ..storage.students import Student
from . import weight
from .declarations import Key
from .document import Path, differences, rewritten, tables_of, value_at, with_value
from .inspection import Flaw, checked

# How a step is worked out and what it is worth are the instructor's to correct. A student is given neither as data.
_WORKING = "formula"
_WORTH = "points"


@dataclass
class Review:
    """`altered` has, by variant, the keys whose data would differ, and `dropped` the variants that would be gone.

    `points` are those of each step that would be asked.
    """

    copy: Copy
    flaws: list[Flaw]
    altered: dict[str, list[Path]] = field(default_factory=dict)
    dropped: list[str] = field(default_factory=list)
    points: dict[str, float] = field(default_factory=dict)


def merged(base: Copy, own: Copy, in_force: Copy) -> Copy:
    """The correction, with what has changed in the course since it was begun, such as tolerances or more variants."""
    if base.table_data != in_force.table_data and own.table_data not in (base.table_data, in_force.table_data):
        raise InputError(
            Message("the variants table was changed both here and in the class"),
            remedy=Message("Download this correction, delete it, and begin another."),
        )
    was, ours, theirs = (tables_of(each.text) for each in (base, own, in_force))
    if was is None or ours is None or theirs is None:
        return own
    for path in differences(was, theirs):
        if value_at(ours, path) == value_at(was, path):
            ours = with_value(ours, path, value_at(theirs, path))
    table = in_force if own.table_data == base.table_data else own
    return Copy(in_force.file, rewritten(own.text, ours), table.table_data)


def reviewed(base: Copy, own: Copy, in_force: Copy) -> Review:
    copy = merged(base, own, in_force)
    flaws, warnings = checked(copy)
    review = Review(replace(copy, warnings=tuple(warnings)), flaws)
    if not flaws:
        old, new = in_force.assignment(), copy.assignment()
        kept = set(new.variants)
        for label, *_ in weight.piece_by_piece(new.schemes):
            review.points |= {step: ask.points for step, ask in solve(new, label).asked.items()}
        for label in weight.piece_by_piece(old.variants):
            if label not in kept:
                review.dropped.append(label)
            elif paths := list(altered_data(old.problem(label), new.problem(label))):
                review.altered[label] = paths
    return review


def altered_data(old: Problem, new: Problem) -> Iterator[Path]:
    """Values are compared as they are read, so 0.63 MVA may become 630 kVA. Anything but an element may be added."""
    before, after = _tables(old), _tables(new)
    yield from (path for path in after if path[0] == "element" and path not in before)
    for path, table in before.items():
        if _WORKING in type(table).model_fields:
            continue
        if type(after.get(path)) is not type(table):
            yield path
            continue
        for attribute, declared in type(table).model_fields.items():
            key = Key(path[0], declared.alias or attribute, declared)
            is_datum = not key.is_wording and key.name != _WORTH
            if is_datum and not _is_same(getattr(table, attribute), getattr(after[path], attribute)):
                yield (*path, key.name)


def _tables(problem: Problem) -> dict[Path, Table]:
    named: dict[Path, Table] = {
        (kind, name): each for kind, some in problem.named.items() for name, each in some.items()
    }
    return {(kind,): table for kind, table in problem.plain.items()} | named


def _is_same(one: Any, other: Any) -> bool:
    if isinstance(one, Measured) and isinstance(other, Measured):
        is_alike = units.COHERENT[one.unit] == units.COHERENT[other.unit]
        return is_alike and cmath.isclose(units.convert(one.number, one.unit, other.unit), other.number)
    return bool(one == other)


def has_been_given_data(student: Student) -> bool:
    """Of a student who was enrolled before openings were recorded, it must be taken that they have."""
    return bool(student.opened_at or student.draft.typed or student.solutions_seen or not student.enrolled_at)


def given_variants(students: Sequence[Student], attempts: Sequence[Attempt]) -> dict[str, list[Student]]:
    """The variants whose data someone has had, each with who that is."""
    by_id = {student.id: student for student in students}
    pairs = [(each.variant, each.id) for each in students if has_been_given_data(each)]
    pairs += [(variant, each.id) for each in students for variant in each.solutions_seen]
    pairs += [(each.variant, each.student) for each in attempts if each.student in by_id]
    given: dict[str, list[Student]] = {}
    for variant, student in dict.fromkeys(pairs):
        given.setdefault(variant, []).append(by_id[student])
    return given


def regraded(
    old: Copy, new: Copy, rules: Rules, students: Sequence[Student], attempts: Sequence[Attempt], code: str
) -> tuple[list[regrading.Change], dict[str, Html]]:
    """Whose marks would change, and the symbols of those steps. A step that is no longer asked has its old one."""
    before, after = Edition(old), Edition(new)
    changes = regrading.differences(before, after, rules, students, attempts)
    symbols: dict[str, Html] = {}
    for change in changes:
        for edition in (after, before):
            solution = edition.marker.solution(change.student.variant)
            for step in set(change.steps) & solution.asked.keys() - symbols.keys():
                symbols[step] = Notation(solution, code).html(solution.derivation[step])
    return changes, symbols


def overrides_past_points(review: Review, attempts: Sequence[Attempt]) -> Iterator[tuple[Attempt, str]]:
    """Each step that was given more points by hand than it would be worth."""
    for attempt in attempts:
        for step, override in attempt.overrides.items():
            if override.points > review.points.get(step, override.points):
                yield attempt, step
