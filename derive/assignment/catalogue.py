"""The equipment catalogues: the nameplate behind `model = "ТДН-16000/110"`."""

import csv
import math
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

from ..errors import InputError
from ..messages import Borrowed, FileKey, Message, either, suggestion

_ELEMENT_TYPE_OF_FILE = {
    "transformers": "transformer",
    "three-winding-transformers": "transformer3",
    "split-transformers": "split",
    "turbogenerators": "generator",
    "hydrogenerators": "generator",
    "condensers": "generator",
    "conductors": "line",
}
VOLTAGE_KEYS = ("U", "U_hv", "U_mv", "U_lv")
# The manual prints no groups, but an autotransformer is only ever built earthed, with a delta for its third winding.
AUTOTRANSFORMER_GROUP = "YNa0d11"
_MACHINE_REACTANCES = ("xd_sub", "xd_tr", "xd", "x2")

# Exact referral carries a base voltage well off its class (12.1 kV on a 10 kV stage). These bounds allow for that,
# and still keep out 13.8 and 154 kV, which are classes of their own.
_LOWEST_STAGE_RATIO = 0.8
_HIGHEST_STAGE_RATIO = 1.3

_LATIN_TO_CYRILLIC = str.maketrans("ABCEHKMOPTXY", "АВСЕНКМОРТХУ")
# The climate code У3 is often typed with the letter З, and a section such as 35/6.2 with a comma.
_SAME_SIGNS = str.maketrans("З,", "3.", "−")


@dataclass(frozen=True)
class Entry:
    """A row of a catalogue. A key has several values where a winding is made for several voltages.

    A figure that is not printed has no key. `units` has "pu" for a ratio and "" for text. A conductor has an entry
    for each voltage class, which is its `stage`. `doubts` says, by key, why a printed figure may be a misprint.
    """

    name: str
    type: str
    values: Mapping[str, tuple[float | str, ...]]
    units: Mapping[str, str]
    doubts: Mapping[str, str]
    is_auto: bool

    def numbers(self, key: str) -> tuple[float, ...]:
        """The values of a numeric key; none if the row lacks it."""
        return tuple(float(value) for value in self.values.get(key, ()))


@cache
def entries() -> Sequence[Entry]:
    """Every row of every catalogue, in the printed order."""
    return tuple(
        _entry(row, element_type)
        for file, element_type in _ELEMENT_TYPE_OF_FILE.items()
        for row in read_catalogue(file)
    )


def search(text: str = "") -> list[Entry]:
    """The entries in which each word of `text` is a part of the name, or begins the type or the kind."""
    return [entry for entry in entries() if all(_mentions(entry, word) for word in text.split())]


def nameplate(
    model: str, element_type: str, given: Mapping[str, float], stage_voltage: float | None = None
) -> dict[str, str | float]:
    """The keys that `model` fills, as they would be typed in an assignment file.

    `given` has the voltages that the file states for the element, in kV. `stage_voltage` is the base voltage of a
    line's stage, in kV; a line gets no `x` without it, or where the catalogue has none for that voltage class.
    """
    rows = rows_of(model, element_type)
    if element_type == "line":
        return _line_nameplate(rows, stage_voltage)
    voltages: dict[str, float] = {}
    for key in VOLTAGE_KEYS:
        if key in rows[0].values:
            # The file may correct a voltage that looks like a misprint.
            is_corrected = key in given and key in rows[0].doubts
            voltages[key] = given[key] if is_corrected else _chosen_voltage(rows, key, given.get(key))
            rows = [row for row in rows if voltages[key] in row.numbers(key)] or rows
    row = rows[0]
    plate = {key: _as_typed(voltages.get(key, values[0]), row.units[key]) for key, values in row.values.items()}
    return plate | {"group": AUTOTRANSFORMER_GROUP} if row.is_auto else plate


def is_autotransformer(model: str) -> bool:
    return any(row.is_auto for row in _rows_by_folded_name().get(_folded(model), ()))


def read_catalogue(file: str) -> list[dict[str, str]]:
    """The rows of a file in variants/catalogues, as printed."""
    text = files("faultbook.variants").joinpath("catalogues", f"{file}.csv").read_text(encoding="utf-8")
    return list(csv.DictReader(text.splitlines()))


def _entry(row: Mapping[str, str], element_type: str) -> Entry:
    values: dict[str, tuple[float | str, ...]] = {}
    units: dict[str, str] = {}
    for header, cell in row.items():
        key, _, unit = header.removesuffix("]").partition(" [")
        if key in ("model", "windings") or not cell:
            continue
        if key == "kind":
            values[key], units[key] = (cell,), ""
        elif key in _MACHINE_REACTANCES and unit == "%":
            # The file keeps the printed per cent; here all machines are alike.
            values[key], units[key] = (round(float(cell) / 100, 9),), "pu"
        else:
            values[key], units[key] = tuple(map(float, cell.split(";"))), unit or "pu"
    doubts = _doubts().get(row["model"], {})
    return Entry(row["model"], element_type, values, units, doubts, is_auto=row.get("windings") == "auto")


@cache
def _doubts() -> Mapping[str, Mapping[str, str]]:
    doubts: dict[str, dict[str, str]] = {}
    for row in read_catalogue("doubts"):
        doubts.setdefault(row["model"], {})[row["key"]] = Borrowed(row["doubt"])
    return doubts


def _in_cyrillic(name: str) -> str:
    return unicodedata.normalize("NFKC", name).upper().translate(_LATIN_TO_CYRILLIC)


def _folded(name: str) -> str:
    """What all the ways to type a name have in common."""
    signs = _in_cyrillic(name).translate(_SAME_SIGNS)
    return "".join(sign for sign in signs if not sign.isspace() and unicodedata.category(sign) not in ("Pd", "Cf"))


def _mentions(entry: Entry, word: str) -> bool:
    labels = (entry.type, *entry.values.get("kind", ()), "autotransformer" if entry.is_auto else "")
    return _folded(word) in _folded(entry.name) or any(str(label).startswith(word.lower()) for label in labels)


@cache
def _rows_by_folded_name() -> Mapping[str, Sequence[Entry]]:
    rows: dict[str, list[Entry]] = {}
    for entry in entries():
        rows.setdefault(_folded(entry.name), []).append(entry)
    return rows


def rows_of(model: str, element_type: str) -> Sequence[Entry]:
    """A model's rows, however its name is typed."""
    rows = _rows_by_folded_name().get(_folded(model), ())
    if rows and rows[0].type == element_type:
        return rows
    names = [entry.name for entry in entries() if entry.type == element_type]
    if not names:
        raise InputError(
            Message('there is no catalogue for type "{element_type}"', element_type=element_type),
            remedy=Message("Remove `model` and give the element's data."),
        )
    nearest = suggestion(_in_cyrillic(model), names)
    if rows:
        raise InputError(
            Message(
                '{model} is of type "{own}", not "{wanted}"', model=rows[0].name, own=rows[0].type, wanted=element_type
            ),
            remedy=Message('Write type = "{own}", or name another model. {nearest}', own=rows[0].type, nearest=nearest),
        )
    raise InputError(
        Message('the catalogue has no {element_type} "{model}"', element_type=element_type, model=model), remedy=nearest
    )


def _chosen_voltage(rows: Sequence[Entry], key: str, given: float | None) -> float:
    options = sorted({voltage for row in rows for voltage in row.numbers(key)})
    *first, last = (f'{key} = "{voltage:g} kV"' for voltage in options)
    choices = either([", ".join(first), last]) if first else last
    if given is None:
        if len(options) > 1:
            raise InputError(
                Message("{model} is made for more than one {key}", model=rows[0].name, key=FileKey(key)),
                remedy=Message("Write {choices}.", choices=choices),
            )
        return options[0]
    for voltage in options:
        if math.isclose(voltage, given):
            return voltage
    raise InputError(
        Message("{model} is not made for {key} = {given:g} kV", model=rows[0].name, key=key, given=given),
        remedy=Message(
            "Write {choices}; for another voltage, remove `model` and give the element's data.", choices=choices
        ),
    )


def _line_nameplate(rows: Sequence[Entry], stage_voltage: float | None) -> dict[str, str | float]:
    row, keys = rows[0], ["r"]
    if stage_voltage is not None:
        for candidate in rows:
            ratios = (stage_voltage / voltage_class for voltage_class in candidate.numbers("stage"))
            if any(_LOWEST_STAGE_RATIO <= ratio <= _HIGHEST_STAGE_RATIO for ratio in ratios):
                row, keys = candidate, ["r", "x"]
    return {key: _as_typed(row.values[key][0], row.units[key]) for key in keys}


def _as_typed(value: float | str, unit: str) -> str | float:
    return value if unit in ("", "pu") else f"{value:g} {unit}"
