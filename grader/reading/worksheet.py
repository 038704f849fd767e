"""The grading worksheet of a Moodle assignment: a roster with the participants' numbers, and a place for the marks."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from ...derive.inputs.patterns import regex
from ...derive.inputs.tables import Line, Table, is_summary_row
from .headings import Columns

_IDENTIFIER = regex(r"(?i)identifier|[иі]дентиф[иі]катор")
_PARTICIPANT = regex(r"\D+(\d+)")
_MARK = regex(r"\d+[.,]\d+")
_NUMBER = regex(r"\d+(?:[.,]\d+)?(?:[eE]\+\d\d?)?")
_GRADE = regex(r"(?i)^(?:grade|оц[еі]нка)$")
_MAXIMUM = regex(r"(?i)^(?:max|макс)")
_TITLE_ROWS = 10
_FEEDBACK = regex(r"(?i)feedback|comment|отзыв|відгук|коментар|обратна")


@dataclass(frozen=True)
class Worksheet:
    """`numbers` has each row's participant. In a language that we lack, the grades are known by their place."""

    header: Line
    rows: list[Line]
    numbers: list[str]
    identifier_column: int

    @property
    def students(self) -> list[tuple[str, str, str]]:
        """The name, the address and the id of each. Where marking is anonymous, the name is `Participant 3`."""
        people = map(Columns(self.header).person, self.rows)
        return [
            (name or line.cell(self.identifier_column), email, student_id)
            for line, (name, email, student_id) in zip(self.rows, people, strict=True)
        ]

    @property
    def other_ids(self) -> dict[str, int]:
        return {participant_id(number): row for row, number in enumerate(self.numbers)}

    @property
    def maximum_column(self) -> int | None:
        """None where the assignment is marked on a scale of words. A spreadsheet may have saved 20.00 as 20."""
        named = self._headed(_MAXIMUM)
        if named is not None and all(_NUMBER.fullmatch(line.cell(named)) for line in self.rows):
            return named
        return next((at for at in reversed(range(1, len(self.header.cells))) if self._holds_one_mark(at)), None)

    @property
    def grade_column(self) -> int:
        named = self._headed(_GRADE)
        return (self.maximum_column or 0) - 1 if named is None else named

    @property
    def feedback_column(self) -> int | None:
        return self._headed(_FEEDBACK)

    def _headed(self, pattern: re.Pattern[str]) -> int | None:
        return max((at for at, cell in enumerate(self.header.cells) if pattern.search(cell)), default=None)

    def _holds_one_mark(self, column: int) -> bool:
        first, *others = {line.cell(column) for line in self.rows}
        return not others and bool(_MARK.fullmatch(first))


def participant_id(number: str) -> str:
    """What a roster knows the participant by, apart from any id of the student's own."""
    return f"participant#{number}"


def participant_numbers(other_ids: Mapping[str, int]) -> dict[int, str]:
    """By row, from a roster's ids."""
    start = participant_id("")
    return {row: each.removeprefix(start) for each, row in other_ids.items() if each.startswith(start)}


def worksheet_in(table: Table) -> Worksheet | None:
    for header in table.lines[:_TITLE_ROWS]:
        column = next((at for at, cell in enumerate(header.cells) if _IDENTIFIER.fullmatch(cell)), None)
        # Another list may head its students' own ids so, but has no status, grades and dates.
        if column is not None and Columns(header).has("state"):
            rows = [line for line in table.rows_under(header) if not is_summary_row(line)]
            found = [match[1] for line in rows if (match := _PARTICIPANT.fullmatch(line.cell(column)))]
            return Worksheet(header, rows, found, column) if rows and len(found) == len(rows) else None
    return None
