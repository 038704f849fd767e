"""The words and symbols of the subject, from `templates/words`: the common files, and one for each method.

An entry such as `[step.x_sum]` has its text in each language side by side. That of a step or a key may also have a
`symbol` and `traits`, which docs/architecture.md lists.
"""

from collections.abc import Iterator, Mapping
from functools import cache
from importlib.resources import files
from typing import Any

Entry = Mapping[str, Any]


@cache
def entries() -> Mapping[str, Entry]:
    """Every entry, by its dotted key, in the order of the files."""
    return {key: entry for name in file_names() for key, entry in entries_of(name)}


def file_names() -> list[str]:
    from ...derive.methods import every_method

    common = sorted(each.name for each in files("faultbook.templates").joinpath("words").iterdir() if each.is_file())
    return [*common, *(f"methods/{name}.toml" for name in every_method())]


def entries_of(file_name: str) -> Iterator[tuple[str, Entry]]:
    # The same parser as tomllib, but compiled: every run of `grade` reads these files.
    import tomli

    file = files("faultbook.templates").joinpath("words", *file_name.split("/"))
    return _flattened(tomli.loads(file.read_text(encoding="utf-8")), "")


def _flattened(table: Mapping[str, Any], prefix: str) -> Iterator[tuple[str, Entry]]:
    for name, inner in table.items():
        if any(isinstance(value, dict) for value in inner.values()):
            yield from _flattened(inner, f"{prefix}{name}.")
        else:
            yield prefix + name, inner


def key_of_kind(kind: str) -> str:
    """The key of the entry for a kind of step. The kind of a datum is `given.` and its key in the file."""
    return f"key.{kind.removeprefix('given.')}" if kind.startswith("given.") else f"step.{kind}"


def has_trait(kind: str, trait: str) -> bool:
    return trait in entries().get(key_of_kind(kind), {}).get("traits", ())


@cache
def data_order() -> list[str]:
    """The keys of a file that have symbols, in the order of a data table's rows."""
    order: list[str] = []
    for key, entry in entries().items():
        if key.startswith("key.") and "symbol" in entry:
            order.insert(order.index(entry["after"]) + 1 if "after" in entry else len(order), key.removeprefix("key."))
    return order
