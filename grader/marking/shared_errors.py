"""Students who have the same wrong numbers. It is evidence for the instructor, and never changes a mark."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice

from ...derive.kernel.rounding import to_three_figures
from .marks import MarkedSubmission

MOST_NAMED = 20
Entry = tuple[str, complex]


def flag_shared_errors(marked: Sequence[MarkedSubmission]) -> None:
    """Fill in `shares_errors_with`. Each submission is taken to be another student's."""
    holders: defaultdict[frozenset[Entry], list[MarkedSubmission]] = defaultdict(list)
    for each in marked:
        each.shares_errors_with = []
        for pair in set(_pairs(each)) if each.first_error else ():
            holders[pair].append(each)
    for group in holders.values():
        for each in group if len(group) > 1 else ():
            # The authors of one report have the same errors, and have said so.
            others = (other.submission.student for other in group if other is not each)
            others = (name for name in others if name not in each.submission.coauthors)
            names = {*each.shares_errors_with, *islice(others, MOST_NAMED)}
            each.shares_errors_with = sorted(names)[:MOST_NAMED]


def _pairs(marked: MarkedSubmission) -> Iterator[frozenset[Entry]]:
    """One wrong number in common may be chance, so it takes a second: wrong too, or carried."""
    entries = [
        ((mark.step.id, to_three_figures(mark.value)), mark.verdict)
        for mark in marked.marks
        if mark.verdict in ("wrong", "carried") and not mark.step.options and mark.value not in (0, 1)
    ]
    for entry, verdict in entries:
        if verdict == "wrong":
            yield from (frozenset((entry, other)) for other, _ in entries if other is not entry)
