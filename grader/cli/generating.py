"""`faultbook generate`."""

import os
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import click

from ...derive.errors import InputError
from ...derive.messages import listed
from ..exams import papers
from . import options
from .files import present, write_together
from .output import counted, with_progress
from .running import Command, tell, warn

if TYPE_CHECKING:
    from ..language.messages import Language


@click.command(cls=Command)
@click.argument("source", metavar="ASSIGNMENT")
@click.option("--count", type=int, required=True, metavar="N", help="How many variants to make.")
@click.option("--seed", type=int, default=1, show_default=True, metavar="S", help="Another seed gives another exam.")
@click.option("-o", "--output", "folder", type=click.Path(path_type=Path), required=True, metavar="DIR")
@click.option("--no-papers", is_flag=True, help="Write no papers, key, handout or workbook.")
@click.option("--force", is_flag=True, help="Replace the exam that is in DIR.")
@click.option("--roster", "roster_file", type=click.Path(path_type=Path), help="Make a paper for each student listed.")
@options.language_option
def generate(
    source: str,
    count: int,
    seed: int,
    folder: Path,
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
        raise InputError("this is a file, and an exam is a folder", file=str(folder), remedy="Name a folder with -o.")
    if not force and (taken := present(folder, names)):
        remedy = "Name another folder, or add --force to replace the exam."
        raise InputError(f"it already has {listed(taken)}", file=str(folder), remedy=remedy)
    assignment, roster = load_assignment(source), None
    if roster_file:
        from ..reading import read_roster

        roster = read_roster(read_file(roster_file), str(roster_file))

    progress = partial(with_progress, total=count, description="Drawing variants")
    exam = variants.generate(assignment, count, seed, progress, warn=warn)
    files = {variants.ASSIGNMENT_FILE: exam.text.encode(), variants.VARIANTS_FILE: exam.table_data}
    if not no_papers:
        files |= papers.exam_files(
            exam, language, roster, progress=lambda seats: with_progress(seats, len(seats), "Laying out")
        )
        for warning in papers.giveaways(exam):
            warn(warning)
    elif roster:
        files[papers.FILE_NAMES[-1]] = papers.roster_table(exam, roster)
    write_together(folder, files, replacing=names)
    if roster and len(roster.entries) > count:
        warn(f"{roster_file} has {len(roster.entries)} students, so some share a variant. A larger --count avoids it.")
    tell(f"Wrote {counted(count, 'variant')} to {folder}: {', '.join(files)}")
