"""The units that Faultbook knows, as a small Pint registry.

A unit is named by one of the strings in `NAMES`. Only those strings reach Pint: typed text is matched against
them in `inputs.quantities`, because Pint's own parser misreads decimal commas and lower-case prefixes.
"""

from functools import cache
from importlib.resources import files
from typing import Any, TypeVar

import pint

from ..errors import DimensionError

Number = TypeVar("Number", float, complex)

# The first name of each row is the coherent unit, in which values are stored and formulas are evaluated.
_FAMILIES = (
    ("pu", "%"),
    ("kA", "A", "mA", "MA"),
    ("kV", "V", "MV"),
    ("MVA", "GVA", "kVA", "VA", "MW", "kW", "W", "Mvar", "kvar", "var"),
    ("ohm", "kohm", "mohm"),
    ("s", "ms"),
    ("1/s",),
    ("kA2s", "A2s"),
    ("km", "m"),
    ("mm2",),
    ("ohm/km", "ohm/m", "mohm/m"),
    ("ohm*mm2/km", "ohm*mm2/m"),
    ("F", "uF", "nF"),
    ("F/km", "uF/km", "nF/km"),
    ("ohm*km", "kohm*km"),
)
COHERENT = {name: family[0] for family in _FAMILIES for name in family}
NAMES = frozenset(COHERENT)
RESULT_UNITS = frozenset({"kA", "kV", "MVA", "ohm", "s", "kA2s", "pu"})

# Made on import and not on first use, where two threads could each make one, whose quantities would not mix.
_DEFINITIONS = files(__package__).joinpath("units.txt").read_text(encoding="utf-8")
REGISTRY: Any = pint.UnitRegistry(_DEFINITIONS.splitlines(), cache_folder=None)


@cache
def _unit(name: str) -> Any:
    if name not in NAMES:
        raise DimensionError(f"{name!r} is not a unit of Faultbook")
    return REGISTRY.Unit("percent" if name == "%" else name)


def quantity(value: complex, unit: str) -> Any:
    """A Pint quantity."""
    return REGISTRY.Quantity(value, _unit(unit))


def magnitude(value: Any, unit: str) -> Any:
    """The number that a Pint quantity, or a plain ratio, has in `unit`."""
    try:
        return REGISTRY.Quantity(value).m_as(_unit(unit))
    except pint.DimensionalityError as error:
        raise DimensionError(f"{error.units1} is not a kind of {unit}") from None


@cache
def _factor(source: str, target: str) -> float:
    # Prefixes are powers of ten; rounding keeps 1000 from becoming 999.9999999999999.
    return float(f"{magnitude(quantity(1.0, source), target):.12g}")


def convert(value: Number, source: str, target: str) -> Number:
    """`value` in another unit. Raises `DimensionError` if the two measure different things."""
    if source == target:
        return value
    factor = _factor(source, target)
    return value * factor if factor >= 1 else value / _factor(target, source)
