"""`faultbook solve`."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import click

from ...derive.messages import Message
from . import options
from .output import deliver_as, prepare_for_pdfs, with_progress
from .overwriting import keep, own_files
from .running import Command, tell, warn

if TYPE_CHECKING:
    from ...derive.solution import Solution
    from ..language.messages import Language

FORMATS = ("text", "json", "html", "pdf", "docx")


@click.command(cls=Command)
@click.argument("source", metavar="ASSIGNMENT")
@options.first_variant_option
@options.format_option(*FORMATS)
@options.output_option
@options.language_option
@click.option("--full", is_flag=True, help="Show the working of every step, asked or not.")
def solve(
    source: str, variants: str | None, form: str | None, output: Path | None, language: "Language", full: bool
) -> None:
    """Print the worked solution.

    ASSIGNMENT is a bundled name or the path of an assignment file.
    """
    form = options.chosen_format(form, output, FORMATS)
    if form == "pdf":
        prepare_for_pdfs()
    from ...derive import solution
    from ...derive.assignment.file import load_assignment

    assignment = load_assignment(source)
    keep(own_files(assignment, source), output)
    labels = options.chosen_variants(assignment, variants) if variants else assignment.variants[:1]
    if not variants and len(assignment.variants) > 1:
        tell(Message("This is variant {variant}. Choose another with --variant.", variant=labels[0]))
    solutions = [solution.solve(assignment, label) for label in with_progress(labels, len(labels), Message("Solving"))]
    for warning in solution.warnings_of(assignment, solutions):
        warn(warning)
    deliver_as(form, partial(_content, solutions, language, full), output)


def _as_json(solutions: "list[Solution]") -> str:
    import json

    from ..sheets.records import solution_record

    records = list(map(solution_record, solutions))
    return json.dumps(records[0] if len(records) == 1 else {"solutions": records}, ensure_ascii=False) + "\n"


def _content(solutions: "list[Solution]", language: "Language", full: bool, form: str) -> str | bytes:
    from .. import sheets

    if form == "json":
        return _as_json(solutions)
    progress = partial(with_progress, total=len(solutions), description=Message("Writing"))
    if form == "docx":
        from ..sheets.word.solution import solution_docx

        return solution_docx(solutions, language, full, progress)
    if form == "pdf" and len(solutions) > 1:
        return sheets.solution_book(solutions, language, full, progress)
    if form == "pdf":
        return sheets.solution_pdf(solutions, language, full)
    return (sheets.solution_html if form == "html" else sheets.solution_text)(solutions, language, full)
