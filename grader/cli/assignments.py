"""`faultbook list`, `new` and `check`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from ...derive.errors import InputError
from ...derive.messages import joined
from ..exams import papers
from . import options
from .files import present, write_together
from .output import counted, print_columns, with_progress
from .running import Command, Refusal, tell, warn

if TYPE_CHECKING:
    from ..language.messages import Language

_MOST_ERRORS = 20


@click.command("list", cls=Command)
@options.language_option
def list_bundled(language: "Language") -> None:
    """List the bundled assignments."""
    from ...derive.assignment.file import bundled_names, load_assignment

    print_columns([(name, load_assignment(name).title(language.code)) for name in bundled_names()])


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
        raise InputError("this is no name for a file", file=str(name), remedy="Give one such as my-task.")
    assignment = load_assignment(source)
    stem = name.stem if name.suffix.lower() == ".toml" else name.name
    file, table = f"{stem}.toml", stem + (Path(assignment.table_file).suffix or ".csv")
    files = {file: assignment.text.encode()}
    if assignment.table:
        files = {file: with_table_named(assignment, table).encode(), table: assignment.table_data}
    if taken := present(name.parent, files):
        raise InputError("it already exists", file=str(name.parent / taken[0]), remedy="Choose another name.")
    write_together(name.parent, files)
    tell(f"Wrote {' and '.join(str(name.parent / each) for each in files)}")
    tell(f"When you have edited it, run: faultbook check {name.parent / file}")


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
    errors, warnings = checking.check(assignment, lambda labels: with_progress(labels, len(labels), "Solving"))
    if not errors:
        warnings += papers.giveaways(assignment)
    for warning in warnings:
        warn(warning)
    if errors:
        more = [f"There are {len(errors) - _MOST_ERRORS} more."] if len(errors) > _MOST_ERRORS else []
        raise Refusal(joined("\n", [*map(str, errors[:_MOST_ERRORS]), *more]))
    verdict = f"see the {counted(len(warnings), 'warning')} above" if warnings else "nothing is amiss"
    click.echo(f"{assignment.file}: {counted(len(assignment.variants), 'variant')} solved; {verdict}.")
