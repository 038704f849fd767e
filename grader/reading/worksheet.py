"""The grading worksheet of a Moodle assignment: a roster with the participants' numbers, and a place for the marks."""

from collections.abc import Mapping
from dataclasses import dataclass

from ...derive.inputs.patterns import regex
from ...derive.inputs.tables import Line, Table
from .headings import Columns

_IDENTIFIER = regex(r"(?i)identifier|[иі]дентиф[иі]катор")
_PARTICIPANT = regex(r"\D+(\d+)")
_MARK = regex(r"\d+[.,]\d+")
_FEEDBACK = regex(r"(?i)feedback|comment|отзыв|відгук|коментар|обратна")


@dataclass(frozen=True)
class Worksheet:
    """`numbers` has each row's participant. Headings vary with the language, so columns are known by their place."""

    header: Line
    rows: list[Line]
    numbers: list[str]

    @property
    def students(self) -> list[tuple[str, str, str]]:
        """The name, the address and the id of each. Where marking is anonymous, the name is `Participant 3`."""
        people = map(Columns(self.header).person, self.rows)
        return [(who[0] or line.cell(0), who[1], who[2]) for line, who in zip(self.rows, people, strict=True)]

    @property
    def other_ids(self) -> dict[str, int]:
        return {participant_id(number): row for row, number in enumerate(self.numbers)}

    @property
    def maximum_column(self) -> int | None:
        """The grade's column is the one before it. None where the assignment is marked on a scale of words."""
        columns = reversed(range(1, len(self.header.cells)))
        return next((at for at in columns if self._holds_one_mark(at)), None)

    @property
    def feedback_column(self) -> int | None:
        return len(self.header.cells) - 1 if _FEEDBACK.search(self.header.cells[-1]) else None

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
    header, *rows = table.lines
    found = [_PARTICIPANT.fullmatch(line.cell(0)) for line in rows]
    # Another list may head its students' own ids so, but has no status, grades and dates.
    if not (_IDENTIFIER.fullmatch(header.cell(0)) and rows and all(found) and Columns(header).has("state")):
        return None
    return Worksheet(header, rows, [each[1] for each in found if each])
