"""`faultbook catalogue`."""

from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

import click

from ...derive.messages import suggestion
from .output import print_columns
from .running import Command, tell

if TYPE_CHECKING:
    from ...derive.assignment.catalogue import Entry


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
        of_type = [entry for entry in found if entry.type == element_type]
        print_columns(_catalogue_rows(of_type))
        for note in dict.fromkeys(note for entry in of_type for note in _notes(entry)):
            click.echo(note)


def _notes(entry: "Entry") -> Iterator[str]:
    if entry.is_auto:
        yield f"{entry.name} is an autotransformer: it has one neutral, earthed unless its group says otherwise."
    for key, doubt in entry.doubts.items():
        yield f"{entry.name} has a doubtful {key}: {doubt}."


def _catalogue_rows(entries: "Sequence[Entry]") -> list[list[str]]:
    units = {
        key: entry.units[key] for entry in sorted(entries, key=lambda each: -len(each.units)) for key in entry.units
    }
    header = ["model", *(key if unit in ("", "pu") else f"{key} [{unit}]" for key, unit in units.items())]

    def cell(values: Iterable[float | str]) -> str:
        return "; ".join(value if isinstance(value, str) else f"{value:g}" for value in values) or "-"

    return [header, *([entry.name, *(cell(entry.values.get(key, ())) for key in units)] for entry in entries)]
