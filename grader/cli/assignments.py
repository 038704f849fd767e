"""`faultbook list`, `new` and `check`."""

import re
from pathlib import Path
from typing import TYPE_CHECKING

import click

from ...derive.errors import InputError
from ...derive.messages import Message, all_of, joined
from ..exams import papers
from . import options
from .files import present, write_together
from .output import in_columns, print_lines, variant_count, with_progress
from .running import Command, Refusal, tell, warn

if TYPE_CHECKING:
    from ..language.messages import Language

_MOST_ERRORS = 20


@click.command("list", cls=Command)
@options.language_option
def list_bundled(language: "Language") -> None:
    """List the bundled assignments."""
    from ...derive.assignment.file import bundled_names, load_assignment

    print_lines(in_columns([(name, load_assignment(name).title(language.code)) for name in bundled_names()]))


@click.command(cls=Command)
@click.argument("name", type=click.Path(path_type=Path))
@click.option("--from", "source", metavar="ASSIGNMENT", default="cascade", show_default=True, help="What to copy.")
def new(name: Path, source: str) -> None:
    """Make a commented copy of an assignment to edit.

    It is written to NAME.toml, with its variants in NAME.csv. Nothing is overwritten.
    """
    from ...derive.assignment.file import load_assignment
    from ..exams.variants import with_table_named

    if name.name in ("", ".."):
        raise InputError(
            Message("this is no name for a file"), file=str(name), remedy=Message("Give one such as my-task.")
        )
    assignment = load_assignment(source)
    stem = name.stem if name.suffix.lower() == ".toml" else name.name
    file, table = f"{stem}.toml", stem + (Path(assignment.table_file).suffix or ".csv")
    files = {file: assignment.text.encode()}
    if assignment.table:
        files = {file: with_table_named(assignment, table).encode(), table: assignment.table_data}
    if taken := present(name.parent, files):
        raise InputError(
            Message("it already exists"), file=str(name.parent / taken[0]), remedy=Message("Choose another name.")
        )
    write_together(name.parent, files)
    tell(Message("Wrote {file}", file=all_of(str(name.parent / each) for each in files)))
    tell(Message("When you have edited it, run: faultbook check {file}", file=_as_argument(name.parent / file)))


@click.command(cls=Command)
@click.argument("source", metavar="ASSIGNMENT")
def check(source: str) -> None:
    """Find errors and implausible data in an assignment.

    ASSIGNMENT is a bundled name, the path of an assignment file, or an exam's folder. Every variant is solved.
    The exit status is 2 for errors, and 0 for warnings alone.
    """
    from ...derive.assignment.file import load_assignment
    from ..exams import checking

    assignment = load_assignment(source)
    errors, warnings = checking.check(assignment, lambda labels: with_progress(labels, len(labels), Message("Solving")))
    if not errors:
        warnings += papers.giveaways(assignment)
    for warning in warnings:
        warn(warning)
    if errors:
        more = [Message("There are {count} more.", count=len(errors) - _MOST_ERRORS)] if errors[_MOST_ERRORS:] else []
        raise Refusal(joined("\n", [*map(str, errors[:_MOST_ERRORS]), *more]))
    solved, verdict = variant_count(len(assignment.variants)), _verdict(len(warnings))
    print_lines(
        [Message("{file}: {variants} solved; {verdict}.", file=assignment.file, variants=solved, verdict=verdict)]
    )


def _verdict(warnings: int) -> Message:
    if warnings > 1:
        return Message("see the {count} warnings above", count=warnings)
    return Message("see the 1 warning above") if warnings else Message("nothing is amiss")


def _as_argument(path: Path) -> str:
    """Double quotes are the ones that cmd, PowerShell and sh all know."""
    return str(path) if re.fullmatch(r"[\w./\\:-]+", str(path)) else f'"{path}"'
