"""The message catalogues, and numbers as each language writes them."""

import locale
import math
import os
import tomllib
from collections.abc import Iterator, Mapping
from functools import cache
from importlib.resources import files
from typing import Any

from ...derive.kernel.rounding import half_up
from . import subject_words

LANGUAGES = ("uk", "ru", "bg", "en")
_WINDOWS_NAMES = {"ukrainian": "uk", "russian": "ru", "bulgarian": "bg"}
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def default_language() -> str:
    """FAULTBOOK_LANG, then the system's language, then English."""
    system = [os.environ.get(name, "") for name in ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG")]
    for setting in (os.environ.get("FAULTBOOK_LANG", ""), next(filter(None, system), locale.getlocale()[0] or "")):
        name = setting.lower().replace("-", "_").replace(".", "_").replace(":", "_").split("_")[0]
        if (code := _WINDOWS_NAMES.get(name, name)) in LANGUAGES:
            return code
    return "en"


@cache
def catalogue(code: str, area: str) -> Mapping[str, Any]:
    """The file `messages/<code>/<area>.toml`, with nested tables flattened to dotted keys."""
    path = files("faultbook.templates").joinpath("messages", code, f"{area}.toml")
    return dict(_flattened(tomllib.loads(path.read_text(encoding="utf-8"))))


@cache
def areas() -> frozenset[str]:
    """The names of the catalogues."""
    folder = files("faultbook.templates").joinpath("messages", "en")
    return frozenset(file.name.removesuffix(".toml") for file in folder.iterdir())


def _flattened(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in table.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


class Language:
    """One language's messages, and its words for the subject.

    The first part of a message's key names its file: `marks.total` is in marks.toml. Any other key is an entry of
    `subject_words`.
    """

    def __init__(self, code: str) -> None:
        self.code = code

    def __call__(self, key: str, /, **fields: object) -> str:
        """The message with its `{fields}` filled in, as plain text."""
        return str(self.entry(key)).format(**fields)

    def entry(self, key: str) -> Any:
        area, _, name = key.partition(".")
        return catalogue(self.code, area)[name] if area in areas() else subject_words.entries()[key][self.code]

    def has(self, key: str) -> bool:
        area, _, name = key.partition(".")
        return name in catalogue(self.code, area) if area in areas() else key in subject_words.entries()

    def unit(self, name: str) -> str:
        if self.has(f"units.{name}"):
            return self(f"units.{name}")
        from ...derive.kernel.units import factors_of

        def raised(factor: str, power: float) -> str:
            unit = self(f"units.{factor}")
            if power.is_integer():
                return unit + f"{power:.0f}".translate(_SUPERSCRIPTS) * (power != 1)
            return f"√{unit}" if power == 0.5 else f"{unit}^{self.number(power)}"

        factors = factors_of(name)
        above = "·".join(raised(factor, power) for factor, power in factors if power > 0) or "1"
        below = "·".join(raised(factor, -power) for factor, power in factors if power < 0)
        return f"{above}/({below})" if "·" in below else f"{above}/{below}".rstrip("/")

    def number(self, value: float, digits: int = 4, *, least_places: int = 0) -> str:
        """`value` to `digits` significant figures, with trailing zeros only up to `least_places` decimals.

        Halves round up, and whole digits are never rounded away.
        """
        if value == 0:
            return "0"
        exponent = math.floor(math.log10(abs(value)))
        if -5 < exponent < 7:
            places = max(digits - 1 - exponent, 0)
            whole, _, decimals = f"{half_up(value, places):.{places}f}".partition(".")
            text = f"{whole}.{decimals.rstrip('0').ljust(least_places, '0')}".rstrip(".")
        else:
            mantissa, _, power = f"{value:.{digits - 1}e}".partition("e")
            text = f"{float(mantissa):.{digits}g}·10{str(int(power)).translate(_SUPERSCRIPTS)}"
        return text.replace(".", self("units.decimal_sign")).replace("-", "−")
