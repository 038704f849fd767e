"""Where results and progress go."""

import sys
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from time import monotonic
from typing import TypeVar

import click

from ...derive.errors import InputError
from .files import write_whole
from .running import tell

Item = TypeVar("Item")
_PATIENCE = 0.7  # s


def deliver(content: str | bytes, output: Path | None) -> None:
    """Write a result to its file, or else to standard output."""
    if output is not None:
        write_whole(output, content)
        tell(f"Wrote {output}")
    elif isinstance(content, bytes) and sys.stdout.isatty():
        raise InputError("this format cannot be shown in a terminal", remedy="Name a file with -o.")
    else:
        click.echo(content, nl=isinstance(content, str) and not content.endswith("\n"))


def with_progress(items: Iterable[Item], total: int, description: str) -> Iterator[Item]:
    """`items`, with a progress bar on a terminal once they have taken a while."""
    remaining, start = iter(items), monotonic()
    for done, item in enumerate(remaining, 1):
        yield item
        if done < total and monotonic() - start > _PATIENCE and sys.stderr.isatty():
            from rich.console import Console
            from rich.progress import track

            yield from track(remaining, description, total=total - done, console=Console(stderr=True), transient=True)


def print_columns(rows: Sequence[Sequence[str]]) -> None:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        click.echo("  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip())


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"
