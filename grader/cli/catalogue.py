"""`faultbook catalogue`."""

from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

import click

from ...derive.messages import Message, joined, suggestion
from .output import in_columns, print_lines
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
        nothing = Message('Nothing in the catalogues matches "{text}".', text=text)
        tell(joined(" ", [nothing, hint if hint.endswith("?") else ""]))
    else:
        print_lines(_listing(found))


def _listing(found: "Sequence[Entry]") -> Iterator[str]:
    for number, element_type in enumerate(dict.fromkeys(entry.type for entry in found)):
        yield "\n" * bool(number) + f'type = "{element_type}"'
        of_type = [entry for entry in found if entry.type == element_type]
        yield from in_columns(_catalogue_rows(of_type))
        yield from dict.fromkeys(note for entry in of_type for note in _notes(entry))


def _notes(entry: "Entry") -> Iterator[str]:
    if entry.is_auto:
        yield Message(
            "{model} is an autotransformer: it has one neutral, earthed unless its group says otherwise.",
            model=entry.name,
        )
    for key, doubt in entry.doubts.items():
        yield Message("{model} has a doubtful {key}: {doubt}.", model=entry.name, key=key, doubt=doubt)


def _catalogue_rows(entries: "Sequence[Entry]") -> list[list[str]]:
    units = {
        key: entry.units[key] for entry in sorted(entries, key=lambda each: -len(each.units)) for key in entry.units
    }
    header = ["model", *(key if unit in ("", "pu") else f"{key} [{unit}]" for key, unit in units.items())]

    def cell(values: Iterable[float | str]) -> str:
        return "; ".join(value if isinstance(value, str) else f"{value:g}" for value in values) or "-"

    return [header, *([entry.name, *(cell(entry.values.get(key, ())) for key in units)] for entry in entries)]
