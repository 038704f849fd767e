"""What goes back into Moodle: an assignment's grading worksheet and feedback files, and a check on a quiz's marks."""

import io
import zipfile
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from html import escape
from pathlib import Path, PurePath

from ...derive.errors import InputError
from ...derive.inputs.tables import read_tables
from ...derive.inputs.text import read_file
from ...derive.messages import Message, joined, listed
from ..language.messages import Language
from ..marking import MarkedSubmission
from ..reading.worksheet import Worksheet, worksheet_in
from .gradebook import csv_file, moodle_feedback

# Faultbook gives at least what Moodle does, but for a lucky number. This share of full marks less is no luck.
_FAR_BELOW = 0.2


def read_worksheet(roster: Path | None) -> Worksheet:
    worksheet = worksheet_in(read_tables(read_file(roster), str(roster))[0]) if roster else None
    if worksheet is None or worksheet.maximum_column is None:
        cause = Message("--format worksheet needs the grading worksheet of an assignment that is marked in points")
        remedy = Message("In Moodle, choose “Download grading worksheet”, and give that file as --roster.")
        raise InputError(cause, file=str(roster or ""), remedy=remedy)
    return worksheet


def filled_worksheet(worksheet: Worksheet, marked: Sequence[MarkedSubmission], language: Language) -> bytes:
    """`marked` were read with the worksheet as their roster. The rows of the other students stay as they are."""
    maximum, feedback = worksheet.maximum_column, worksheet.feedback_column
    assert maximum is not None
    # A lone dash stands for no date, and would be escaped as the start of a formula.
    rows = [
        [line.cell(at) * (line.cell(at) != "-") for at in range(len(worksheet.header.cells))] for line in worksheet.rows
    ]
    for each in marked:
        if len(each.submission.roster_rows) == 1:
            row = rows[each.submission.roster_rows[0]]
            grade = float(row[maximum].replace(",", ".")) * min(each.score / each.max_score, 1) if each.max_score else 0
            row[worksheet.grade_column] = f"{grade:.2f}".replace(".", "," if "," in row[maximum] else ".")
            if feedback is not None:
                row[feedback] = escape(moodle_feedback(each, language), quote=False)
    return csv_file([worksheet.header.cells, *rows])


def not_in_worksheet(marked: Sequence[MarkedSubmission]) -> Iterator[str]:
    if names := [each.submission.student for each in marked if len(each.submission.roster_rows) != 1]:
        yield Message(
            "left out of the worksheet, in which no one row is theirs: {names}", names=listed(names, len(names))
        )


def feedback_archive(marked: Sequence[MarkedSubmission], names: Sequence[str], sheets: Iterable[str | bytes]) -> bytes:
    """Each sheet in the folder that Moodle knows its student by, or else under its own name."""
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for each, name, sheet in zip(marked, map(PurePath, names), sheets, strict=True):
            # Moodle cuts the folder's name at its underscores.
            folder = f"{name.stem.replace('_', ' ').strip()}_{each.submission.participant}_assignsubmission_file"
            archive.writestr(f"{folder}/feedback{name.suffix}" if each.submission.participant else name.name, sheet)
    return file.getvalue()


def far_below_moodle(marked: Iterable[MarkedSubmission]) -> Iterator[str]:
    """Answers that Moodle found right, and that are wrong here, were given to other data."""
    by_file: dict[str, list[bool]] = defaultdict(list)
    for each in marked:
        if (share := each.submission.site_share) and share > _FAR_BELOW and each.max_score:
            by_file[each.submission.file].append(each.score / each.max_score < share - _FAR_BELOW)
    for file, are_below in by_file.items():
        if 2 * sum(are_below) >= len(are_below):
            note = Message(
                "Moodle's own marks are far higher than these, so the report is probably of another assignment. "
                "Give --assignment the one that the questions were exported from"
            )
            yield joined(": ", [file, note])
