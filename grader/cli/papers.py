"""`faultbook paper`, `faultbook key` and `faultbook export moodle`."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ...derive.messages import Message
from ..exams import papers
from . import options
from .output import deliver_as, with_progress
from .overwriting import keep, own_files
from .running import Command, Group, tell, warn

if TYPE_CHECKING:
    from ...derive.assignment.file import Assignment
    from ..language.messages import Language
    from ..reading import Roster

PAPER_FORMATS = ("text", "html", "pdf", "docx", "xlsx", "csv")
KEY_FORMATS = ("text", "html", "pdf", "docx", "csv")


@click.command(cls=Command)
@click.argument("source", metavar="ASSIGNMENT")
@options.all_variants_option
@options.format_option(*PAPER_FORMATS)
@options.output_option
@options.language_option
@click.option("--roster", "roster_file", type=click.Path(path_type=Path), help="Make a paper for each student listed.")
@click.option("--handout", is_flag=True, help="Print the task once, with one table of the variants.")
def paper(
    source: str,
    variants: str | None,
    form: str | None,
    output: Path | None,
    language: "Language",
    roster_file: Path | None,
    handout: bool,
) -> None:
    """Print the students' papers, with no answers.

    ASSIGNMENT is a bundled name, the path of an assignment file, or an exam's folder.

    As xlsx, this is the blank workbook for the answers. As csv, it is the record of which student of --roster got
    which variant. `grade` reads both.
    """
    chosen = options.chosen_format(form, output, PAPER_FORMATS)
    if handout and (roster_file or chosen in ("xlsx", "csv")):
        raise click.UsageError(
            Message("--handout is one sheet for everyone: it takes no --roster, and is text, html, pdf or docx.")
        )
    assignment, labels = _set(source, variants, output)
    roster = _roster(roster_file, output)
    if chosen == "csv" and not roster:
        raise click.UsageError(Message("csv records who got which variant, so it needs --roster."))

    def content_in(form: Any) -> bytes:
        if form == "csv" and roster:
            return papers.roster_table(assignment, roster, variants=labels)
        if form == "xlsx":
            return papers.workbook(assignment, language, roster, variants=labels)
        if handout:
            return papers.handout(assignment, language, variants=labels, form=form)
        return papers.papers(assignment, language, roster, variants=labels, form=form, progress=laying_out)

    deliver_as(chosen, content_in, output)
    for warning in papers.giveaways(assignment, variants=labels):
        warn(warning)
    if roster and chosen not in ("xlsx", "csv") and not all(student.variant for student in roster.entries):
        tell(
            Message(
                "Variants were dealt in the roster's order. To record who got which, run this again with -o dealt.csv."
            )
        )


@click.command(cls=Command)
@click.argument("source", metavar="ASSIGNMENT")
@options.all_variants_option
@options.format_option(*KEY_FORMATS)
@options.output_option
@options.language_option
def key(source: str, variants: str | None, form: str | None, output: Path | None, language: "Language") -> None:
    """Print each variant's answers, with their tolerances and points.

    ASSIGNMENT is a bundled name, the path of an assignment file, or an exam's folder.
    """
    chosen = options.chosen_format(form, output, KEY_FORMATS)
    assignment, labels = _set(source, variants, output)
    deliver_as(chosen, lambda form: papers.key(assignment, language, variants=labels, form=form), output)


@click.group(cls=Group)
def export() -> None:
    """Write an assignment for another system."""


@export.command()
@click.argument("source", metavar="ASSIGNMENT")
@options.all_variants_option
@options.output_option
@options.language_option
def moodle(source: str, variants: str | None, output: Path | None, language: "Language") -> None:
    """Write Moodle XML with a Cloze question for each variant.

    ASSIGNMENT is a bundled name, the path of an assignment file, or an exam's folder.
    """
    assignment, labels = _set(source, variants, output)
    deliver_as("xml", lambda _: papers.moodle_xml(assignment, language, variants=labels), output)
    for warning in papers.giveaways(assignment, variants=labels):
        warn(warning)


def laying_out(seats: Sequence[Any]) -> Iterable[Any]:
    return with_progress(seats, len(seats), Message("Laying out"))


def _set(source: str, variants: str | None, output: Path | None) -> "tuple[Assignment, list[str]]":
    from ...derive.assignment.file import load_assignment
    from ...derive.solution import solve, warnings_of

    assignment = load_assignment(source)
    keep(own_files(assignment, source), output)
    labels = options.chosen_variants(assignment, variants or "all")
    for warning in warnings_of(assignment, (solve(assignment, label) for label in labels)):
        warn(warning)
    return assignment, labels


def _roster(file: Path | None, output: Path | None) -> "Roster | None":
    from ...derive.inputs.text import read_file
    from ..reading import read_roster

    if file is None:
        return None
    keep([file], output)
    return read_roster(read_file(file), str(file))
