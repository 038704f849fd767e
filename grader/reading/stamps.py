"""The stamp that a question, a paper or a blank workbook carries, which says what data it was made from."""

import hashlib
import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cache

from ...derive.assignment.file import Assignment, bundled_names, load_assignment
from ...derive.errors import InputError
from ...derive.inputs.patterns import regex
from ...derive.messages import Message, listed
from .submission import Questionnaire

_STAMP = regex(r"Faultbook-(?<!\wFaultbook-)[0-9A-F]{6}\b")  # A pattern that starts with letters is found quickly.
_NUMBER = regex(r"\d+(?:[.,]\d+)?")


class OtherAssignmentError(InputError):
    """`bundled` is the name of the bundled assignment that the file is for, if it is for one."""

    bundled = ""


def stamp(assignment: Assignment, variant: str) -> str:
    """Of the elements' names and the numbers in the variant's row, so that new words or tolerances leave it as it is.

    Papers in students' hands carry it, so it is the same in every release.
    """
    cells = assignment.table.rows[variant].cells.values() if assignment.table else ()
    numbers = sorted(float(number.replace(",", ".")) for cell in cells for number in _NUMBER.findall(cell))
    source = " ".join([*sorted(assignment.tables.get("element", {})), variant, *(f"{each:.9g}" for each in numbers)])
    return f"Faultbook-{hashlib.sha256(source.encode()).hexdigest()[:6].upper()}"


def stamps_of(assignment: Assignment) -> list[str]:
    return [stamp(assignment, variant) for variant in assignment.variants]


def foreign_stamps(texts: Iterable[str], questionnaire: Questionnaire, file: str) -> Iterator[str]:
    """Warn of the stamps that are not the assignment's, and refuse a file that has no others."""
    found = set(_STAMP.findall("\n".join(texts)))
    foreign = sorted(found.difference(questionnaire.stamps)) if found and questionnaire.stamps else []
    if foreign and len(foreign) == len(found):
        raise _refusal(foreign, file)
    if foreign:
        yield Message(
            "some of it is for another assignment, or for data that have changed: {stamps}", stamps=listed(foreign)
        )


def other_title(text: str, titles: Collection[str]) -> str:
    """The bundled assignment whose title the text has in place of one of these, if any."""
    if not titles or _has_title(text, titles):
        return ""
    return next((name for name, each in _bundled().items() if _has_title(text, each.titles.values())), "")


def _has_title(text: str, titles: Iterable[str]) -> bool:
    """On a line of its own, in any case: Moodle's report has a heading in capitals."""
    lines = {re.sub(r"\W", "", line.casefold()) for line in text.split("\n")}
    return any(re.sub(r"\W", "", title.casefold()) in lines for title in titles)


def _refusal(stamps: Sequence[str], file: str) -> OtherAssignmentError:
    name = next((name for name, each in _bundled().items() if stamps[0] in stamps_of(each)), "")
    if name:
        remedy = Message("It is for the bundled assignment {name}.", name=name)
    else:
        remedy = Message("Give the exam's folder or the assignment's file that it was made from, with the same data.")
    cause = Message("its stamp {stamp} is that of another assignment", stamp=stamps[0])
    error = OtherAssignmentError(cause, file=file, remedy=remedy)
    error.bundled = name
    return error


def bundled_meant(refusals: Iterable[InputError]) -> str:
    """The one bundled assignment that the refused files are stamped with, or ""."""
    names = {error.bundled for error in refusals if isinstance(error, OtherAssignmentError)}
    return names.pop() if len(names) == 1 else ""


@cache
def _bundled() -> dict[str, Assignment]:
    return {name: load_assignment(name) for name in bundled_names()}
