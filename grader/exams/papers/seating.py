"""Who gets which variant."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from ....derive.assignment.file import Assignment
from ....derive.errors import InputError
from ....derive.messages import Message, listed
from ...reading import Roster, RosterEntry
from ...results.gradebook import csv_file


def seated(assignment: Assignment, roster: Roster, variants: Sequence[str]) -> list[RosterEntry]:
    """The students who sit `variants`, in the roster's order. One who has no variant gets the first least used."""
    students = [replace(student, variant=_own_variant(assignment, student)) for student in roster.entries]
    uses = Counter(student.variant for student in students)
    offered = set(variants)
    seats = []
    for student in students:
        variant = student.variant or min(variants, key=uses.__getitem__)
        uses[variant] += not student.variant
        if variant in offered:
            seats.append(replace(student, variant=variant))
    if not seats:
        cause = Message("no student of the roster has variant {variants}", variants=listed(variants))
        raise InputError(cause, file=assignment.file, remedy=Message("Choose other variants, or leave the roster out."))
    return seats


def _own_variant(assignment: Assignment, student: RosterEntry) -> str:
    try:
        return student.variant and assignment.label(student.variant)
    except InputError as error:
        cause = Message(
            "the roster gives {known_as} variant {variant}, which this assignment lacks",
            known_as=student.known_as,
            variant=student.variant,
        )
        remedy = Message("{remedy} Correct the roster, or empty the cell to have a variant dealt.", remedy=error.remedy)
        raise InputError(cause, file=error.file, remedy=remedy) from None


def identities(seats: Sequence[RosterEntry]) -> dict[str, list[str]]:
    """The columns that tell the students apart, by their English headings."""
    optional = {"email": [seat.email for seat in seats], "id": [seat.student_id for seat in seats]}
    return {"student": [seat.name for seat in seats]} | {name: cells for name, cells in optional.items() if any(cells)}


def seating_table(seats: Sequence[RosterEntry]) -> bytes:
    columns = identities(seats) | {"variant": [seat.variant for seat in seats]}
    return csv_file([list(columns), *zip(*columns.values(), strict=True)])
