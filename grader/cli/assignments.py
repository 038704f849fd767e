"""`faultbook list`, `new`, `check`, `catalogue` and `generate`."""

import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from ...derive.errors import InputError, listed, suggestion
from ..exams import papers
from . import options
from .output import with_progress
from .running import Command, Refusal, tell, warn

if TYPE_CHECKING:
    from ...derive.assignment.catalogue import Entry
    from ..language.messages import Language

_MOST_ERRORS = 20


@click.command("list", cls=Command)
@options.language_option
def list_bundled(language: "Language") -> None:
    """List the bundled assignments."""
    from ...derive.assignment.file import bundled_names, load_assignment

    _print_columns([(name, load_assignment(name).title(language.code)) for name in bundled_names()])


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
    if taken := _present(name.parent, files):
        raise InputError("it already exists", file=str(name.parent / taken[0]), remedy="Choose another name.")
    _write_together(name.parent, files)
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
        raise Refusal("\n".join([*map(str, errors[:_MOST_ERRORS]), *more]))
    verdict = f"see the {_counted(len(warnings), 'warning')} above" if warnings else "nothing is amiss"
    click.echo(f"{assignment.file}: {_counted(len(assignment.variants), 'variant')} solved; {verdict}.")


@click.command(cls=Command)
@click.argument("words", metavar="[TEXT]", nargs=-1)
def catalogue(words: tuple[str, ...]) -> None:
    """Search the equipment that `model` can name.

    Each word of TEXT is a part of a model's name, or a type such as transformer, turbo or line.
    """
    from ...derive.assignment.catalogue import entries, search

    text = " ".join(words)
    found = search(text)
    if not found:
        hint = suggestion(text, (entry.name for entry in entries()))
        tell(f'Nothing in the catalogues matches "{text}". {hint if hint.endswith("?") else ""}'.strip())
    for number, element_type in enumerate(dict.fromkeys(entry.type for entry in found)):
        click.echo("\n" * bool(number) + f'type = "{element_type}"')
        _print_columns(_catalogue_rows([entry for entry in found if entry.type == element_type]))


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
    if not force and (taken := _present(folder, names)):
        remedy = "Name another folder, or add --force to replace the exam."
        raise InputError(f"it already has {listed(taken)}", file=str(folder), remedy=remedy)
    assignment, roster = load_assignment(source), None
    if roster_file:
        from ..reading import read_roster

        roster = read_roster(read_file(roster_file), str(roster_file))

    exam = variants.generate(assignment, count, seed, lambda rows: with_progress(rows, count, "Drawing variants"))
    files = {variants.ASSIGNMENT_FILE: exam.text.encode(), variants.VARIANTS_FILE: exam.table_data}
    if not no_papers:
        files |= papers.exam_files(
            exam, language, roster, progress=lambda seats: with_progress(seats, len(seats), "Laying out")
        )
        for warning in papers.giveaways(exam):
            warn(warning)
    elif roster:
        files[papers.FILE_NAMES[-1]] = papers.roster_table(exam, roster)
    _write_together(folder, files, replacing=names)
    if roster and len(roster.entries) > count:
        warn(f"{roster_file} has {len(roster.entries)} students, so some share a variant. A larger --count avoids it.")
    tell(f"Wrote {_counted(count, 'variant')} to {folder}: {', '.join(files)}")


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def _catalogue_rows(entries: "Sequence[Entry]") -> list[list[str]]:
    units = {
        key: entry.units[key] for entry in sorted(entries, key=lambda each: -len(each.units)) for key in entry.units
    }
    header = ["model", *(key if unit in ("", "pu") else f"{key} [{unit}]" for key, unit in units.items())]

    def cell(values: Iterable[float | str]) -> str:
        return "; ".join(value if isinstance(value, str) else f"{value:g}" for value in values) or "-"

    return [header, *([entry.name, *(cell(entry.values.get(key, ())) for key in units)] for entry in entries)]


def _print_columns(rows: Sequence[Sequence[str]]) -> None:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        click.echo("  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip())


def _present(folder: Path, names: Iterable[str]) -> list[str]:
    return [name for name in names if os.path.lexists(folder / name)]


def _write_together(folder: Path, files: Mapping[str, bytes], replacing: Iterable[str] = ()) -> None:
    """Put all of `files` in the place of the files named in `replacing`, or leave the folder as it was."""
    from tempfile import TemporaryDirectory

    moved: list[tuple[Path, Path]] = []
    old = _present(folder, replacing)
    if folders := [name for name in old if (folder / name).is_dir()]:
        raise InputError("this is a folder, not a file", file=str(folder / folders[0]), remedy="Move it away.")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(prefix=".faultbook-", dir=folder) as drafts:
            for name, content in files.items():
                Path(drafts, name).write_bytes(content)
            moves = [(folder / name, Path(drafts, f"{name}.old")) for name in old]
            try:
                for start, end in moves + [(Path(drafts, name), folder / name) for name in files]:
                    moved.append((start, start.replace(end)))
            except BaseException:
                for start, end in reversed(moved):
                    end.replace(start)
                raise
    except OSError as error:
        remedy = "Close its files if another program has them open, or choose another place."
        raise InputError(f"cannot be written: {error.strerror}", file=str(folder), remedy=remedy) from None
