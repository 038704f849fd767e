"""`faultbook generate`."""

import os
from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import click

from ...derive.errors import InputError, MissingLibraryError
from ...derive.messages import Message, listed
from ..exams import papers
from . import options
from .files import present, write_together
from .output import variant_count, warn_of_html, with_progress
from .papers import laying_out
from .running import Command, tell, warn

if TYPE_CHECKING:
    from ...derive.assignment.file import Assignment
    from ..language.messages import Language
    from ..reading import Roster

# What stands for the PDFs where none can be made.
_PAGES = ("papers.html", "key.html", "handout.html")


@click.command(cls=Command)
@click.argument("source", metavar="ASSIGNMENT")
@click.option("--count", type=int, required=True, metavar="N", help="How many variants to make.")
@click.option("--seed", type=int, default=1, show_default=True, metavar="S", help="Another seed gives another exam.")
@click.option(
    "-o",
    "--output",
    "folder",
    type=click.Path(path_type=Path),
    required=True,
    metavar="DIR",
    help="The folder of the exam.",
)
@click.option("--theory", type=click.IntRange(min=0), metavar="N", help="Put N theory questions on each paper.")
@click.option("--no-papers", is_flag=True, help="Write no papers, key, handout or workbook.")
@click.option("--force", is_flag=True, help="Replace the exam that is in DIR.")
@click.option("--roster", "roster_file", type=click.Path(path_type=Path), help="Make a paper for each student listed.")
@options.language_option
def generate(
    source: str,
    count: int,
    seed: int,
    folder: Path,
    theory: int | None,
    no_papers: bool,
    force: bool,
    roster_file: Path | None,
    language: "Language",
) -> None:
    """Make an exam: new variants, their papers and the key.

    ASSIGNMENT is a bundled name or the path of an assignment file, whose [vary] table says what may change.
    `solve` and `grade --assignment` take DIR as an assignment.
    """
    from ...derive.assignment.file import load_assignment
    from ...derive.inputs.text import read_file
    from ..exams import variants

    names = (variants.ASSIGNMENT_FILE, variants.VARIANTS_FILE, *papers.FILE_NAMES)
    if os.path.lexists(folder) and not folder.is_dir():
        raise InputError(
            Message("this is a file, and an exam is a folder"),
            file=str(folder),
            remedy=Message("Name a folder with -o."),
        )
    if not force:
        _refuse_to_replace(folder, names)
    assignment, roster = load_assignment(source), None
    if roster_file:
        from ..reading import read_roster

        roster = read_roster(read_file(roster_file), str(roster_file))

    progress = partial(with_progress, total=count, description=Message("Drawing variants"))
    exam = variants.generate(assignment, count, seed, progress, warn=warn, theory=theory)
    files = {variants.ASSIGNMENT_FILE: exam.text.encode(), variants.VARIANTS_FILE: exam.table_data}
    if not no_papers:
        files |= _papers(exam, language, roster)
        for warning in papers.giveaways(exam):
            warn(warning)
    if roster:
        files[papers.FILE_NAMES[-1]] = papers.roster_table(exam, roster)
    if not force:
        _refuse_to_replace(folder, files)
    write_together(folder, files, replacing=[*names, *_PAGES] if force else ())
    if roster and len(roster.entries) > count:
        warn(
            Message(
                "{file} has {count} students, so some share a variant. A larger --count avoids it.",
                file=roster_file,
                count=len(roster.entries),
            )
        )
    tell(
        Message(
            "Wrote {variants} to {folder}: {files}", variants=variant_count(count), folder=folder, files=listed(files)
        )
    )


def _refuse_to_replace(folder: Path, names: Iterable[str]) -> None:
    if taken := present(folder, names):
        remedy = Message("Name another folder, or add --force to replace the exam.")
        raise InputError(Message("it already has {files}", files=listed(taken)), file=str(folder), remedy=remedy)


def _papers(exam: "Assignment", language: "Language", roster: "Roster | None") -> dict[str, bytes]:
    try:
        return papers.exam_files(exam, language, roster, progress=laying_out)
    except MissingLibraryError as error:
        warn_of_html(error)
    pages = (
        papers.papers(exam, language, roster, form="html"),
        papers.key(exam, language, form="html"),
        papers.handout(exam, language, form="html"),
    )
    return dict(zip(_PAGES, pages, strict=True)) | {"answers.xlsx": papers.workbook(exam, language, roster)}
