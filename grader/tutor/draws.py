"""Numbers to practise on, which must be no one's graded work."""

import hashlib
from collections.abc import Iterator
from contextlib import suppress

from ...derive.assignment.file import Assignment
from ...derive.assignment.measures import Measured
from ...derive.assignment.problem import Problem
from ...derive.errors import InputError
from ...derive.kernel import units

# Variants are drawn so many at a time.
BATCH = 24
_ONE_BY_ONE = 8


def drawn(assignment: Assignment, seed: int) -> Assignment | None:
    """The assignment with a table of new variants, if any can be drawn."""
    from ..exams.variants import generate

    with suppress(InputError):
        return generate(assignment, BATCH, seed)
    # Where few data vary, variants are too alike for one exam, and still good for practice.
    try:
        exams = [generate(assignment, 1, seed + number) for number in range(_ONE_BY_ONE)]
    except InputError:
        return None
    header = exams[0].table_data.partition(b"\n")[0]
    rows = (b"%d," % label + exam.table_data.partition(b"\n1,")[2] for label, exam in enumerate(exams, 1))
    table = header + b"\n" + b"".join(rows)
    return Assignment(exams[0].text, exams[0].file, lambda _: table)


def digest(problem: Problem) -> str:
    """The same for the same numbers, whatever their units, the names of their tables, the wording or what is asked."""
    tables = [*problem.plain.values(), *(table for named in problem.named.values() for table in named.values())]
    numbers = sorted(filter(None, (sorted(_numbers(dict(table))) for table in tables)))
    return hashlib.sha256(repr(numbers).encode()).hexdigest()[:16]


def digests(assignment: Assignment) -> frozenset[str]:
    """Those of all its variants."""
    found = set()
    for variant in assignment.variants:
        with suppress(InputError):
            found.add(digest(assignment.problem(variant)))
    return frozenset(found)


def may_share_variants(one: Assignment, other: Assignment) -> bool:
    """A test that reads no variant: they have the same kinds of element, or one has elements that come and go."""
    return _kinds(one) == _kinds(other) or one.schemes_differ or other.schemes_differ


def _kinds(assignment: Assignment) -> list[str]:
    return sorted(str(element.get("type")) for element in assignment.tables.get("element", {}).values())


def _numbers(value: object, key: str = "") -> Iterator[str]:
    if isinstance(value, Measured):
        yield f"{key} {units.convert(value.number, value.unit, units.COHERENT[value.unit]) + 0j:.9g}"
    elif isinstance(value, dict):
        for name, each in value.items():
            yield from _numbers(each, name)
