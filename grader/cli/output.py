"""Where results and progress go."""

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import count
from pathlib import Path
from time import monotonic
from typing import Any, TypeVar

import click

from ...derive.errors import InputError, MissingLibraryError
from ...derive.messages import Message
from .files import present, write_whole
from .pipes import for_parsing, for_reading
from .speaking import said, tell, warn

Item = TypeVar("Item")
_PATIENCE = 0.7  # s
_BINARY = ("pdf", "xlsx", "docx")


def deliver_as(form: str, content_in: Callable[[Any], str | bytes], output: Path | None) -> None:
    """Write a result in a format, to its file or else to standard output. A PDF that can't be made becomes HTML."""
    try:
        content = content_in(form)
    except MissingLibraryError as error:
        if output is None:
            raise
        form, output = "html", _free_name(output, ".html")
        content = content_in(form)
        warn_of_html(error)
    if output is not None:
        write_whole(output, content)
        tell(Message("Wrote {file}", file=output))
    elif form not in _BINARY:
        _print(content.decode("utf-8-sig") if isinstance(content, bytes) else content, form)
    elif sys.stdout.isatty():
        raise InputError(Message("this format cannot be shown in a terminal"), remedy=Message("Name a file with -o."))
    else:
        click.echo(content, nl=False)


def warn_of_html(error: MissingLibraryError) -> None:
    warn(Message("HTML is written in place of PDF: open it in a browser to print it. {cause}", cause=error.message))


def _free_name(path: Path, suffix: str) -> Path:
    """A file that the user did not name is never overwritten."""
    names = (f"{path.stem}{f'-{number}' if number > 1 else ''}{suffix}" for number in count(1))
    return path.with_name(next(name for name in names if not present(path.parent, [name])))


def _print(text: str, form: str) -> None:
    if form == "json":
        text = for_parsing(text)
    elif form in ("text", "html"):
        text = for_reading(text)
    # Windows would turn a table's CR LF into CR CR LF, and a spreadsheet would show a blank row after each.
    if sys.platform == "win32":
        text = text.replace("\r\n", "\n")
    click.echo(text, nl=not text.endswith("\n"))


def print_lines(lines: Iterable[str]) -> None:
    _print("\n".join(map(said, lines)), "text")


def with_progress(items: Iterable[Item], total: int, description: str) -> Iterator[Item]:
    """`items`, with a progress bar on a terminal once they have taken a while."""
    remaining, start = iter(items), monotonic()
    for done, item in enumerate(remaining, 1):
        yield item
        if done < total and monotonic() - start > _PATIENCE and sys.stderr.isatty():
            from rich.console import Console
            from rich.progress import track

            yield from track(
                remaining, said(description), total=total - done, console=Console(stderr=True), transient=True
            )


def in_columns(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip() for row in rows]


def variant_count(number: int) -> Message:
    return Message("1 variant") if number == 1 else Message("{count} variants", count=number)


def prepare_for_pdfs() -> None:
    """Call it before the slow imports. What it starts is stopped when the command ends."""
    from ..sheets.many_pdfs import printers_ready

    click.get_current_context().with_resource(printers_ready())
