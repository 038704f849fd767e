"""The catalogue's search in an element's form."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import product
from typing import NamedTuple

from ....derive.assignment import catalogue
from ....derive.assignment.catalogue import VOLTAGE_KEYS, Entry
from ....derive.assignment.measures import Measure
from ....derive.errors import InputError
from .declarations import Forms
from .document import Tables

_SHOWN_KEYS = ("S", "P", *VOLTAGE_KEYS, "uk", "xd_sub", "r")


class Model(NamedTuple):
    """One that is made for several voltages is a model for each. `figures` are pairs of a symbol and a value."""

    name: str
    choice: str
    figures: list[tuple[str, str]]


def has_catalogue(element_type: str) -> bool:
    return any(entry.type == element_type for entry in catalogue.entries())


def found(forms: Forms, element_type: str, text: str) -> list[Model]:
    models: dict[str, Model] = {}
    for entry in catalogue.search(text):
        for choice, voltages in _choices(entry) if entry.type == element_type else ():
            values = {key: voltages.get(key) or entry.numbers(key)[0] for key in _SHOWN_KEYS if key in entry.values}
            figures = [
                (
                    forms.symbol(entry.type, key),
                    f"{forms.language.number(value)} {forms.language.unit(entry.units[key])}",
                )
                for key, value in values.items()
            ]
            models.setdefault(choice, Model(entry.name, choice, figures))
    return list(models.values())


def _choices(entry: Entry) -> Iterator[tuple[str, dict[str, float]]]:
    keys = [key for key in VOLTAGE_KEYS if key in entry.values]
    for voltages in product(*map(entry.numbers, keys)):
        yield " ".join([entry.name, *map(str, voltages)]), dict(zip(keys, voltages, strict=True))


def taken(keys: Tables, choice: str) -> Tables:
    """An element's keys with this model, and without the figures that would override it."""
    for entry in catalogue.entries():
        for own, voltages in _choices(entry) if entry.type == keys.get("type") else ():
            if own == choice:
                rows = catalogue.rows_of(entry.name, entry.type)
                several = [key for key in voltages if len({each for row in rows for each in row.numbers(key)}) > 1]
                kept = {key: value for key, value in keys.items() if key not in entry.values}
                return kept | {"model": entry.name} | {key: f"{voltages[key]:g} kV" for key in several}
    return keys


def nameplate(keys: Tables) -> Tables:
    """What an element's model fills in, if it has one that the catalogue knows."""
    with suppress(InputError, ValueError):
        if "model" in keys:
            given = {key: Measure(("kV",)).read(keys[key]).to("kV") for key in VOLTAGE_KEYS if key in keys}
            return dict(catalogue.nameplate(str(keys["model"]), str(keys.get("type")), given))
    return {}
