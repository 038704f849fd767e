"""The units that Faultbook knows, as a small Pint registry.

A unit is named by one of the strings in `NAMES`, or by a product of them. Only those reach Pint: typed text is matched
against them in `inputs.unit_names`, because Pint's own parser misreads decimal commas and lower-case prefixes.
"""

import math
import re
from collections.abc import Sequence
from functools import lru_cache
from importlib.resources import files
from typing import Any, TypeVar

import pint

from ..errors import DimensionError

Number = TypeVar("Number", float, complex)

# The first name of each row is the coherent unit, in which values are stored and formulas are evaluated.
_FAMILIES = (
    ("pu", "%", "deg"),
    ("kA", "A", "mA", "MA"),
    ("kV", "V", "MV"),
    ("MVA", "GVA", "kVA", "VA", "MW", "kW", "W", "Mvar", "kvar", "var"),
    ("ohm", "kohm", "mohm"),
    ("s", "ms"),
    ("1/s", "Hz"),
    ("kA2s", "A2s"),
    ("km", "m"),
    ("mm2",),
    ("ohm/km", "ohm/m", "mohm/m"),
    ("ohm*mm2/km", "ohm*mm2/m"),
    ("F", "uF", "nF"),
    ("F/km", "uF/km", "nF/km"),
    ("ohm*km", "kohm*km"),
    ("degC",),
)
_BASE_UNITS = ("kV", "kA", "s", "km", "mm2", "degC")
_FACTOR = re.compile(r"([*/]?)(\w+)(?:\^([\d.]+))?")


class _Coherent(dict[str, str]):
    def __missing__(self, compound: str) -> str:
        return coherent_unit_of(_unit(compound))


COHERENT = _Coherent({name: family[0] for family in _FAMILIES for name in family})
NAMES = frozenset(COHERENT)
RESULT_UNITS = frozenset({"kA", "kV", "MVA", "ohm", "s", "kA2s", "pu"})

# Made on import and not on first use, where two threads could each make one, whose quantities would not mix.
_DEFINITIONS = files(__package__).joinpath("units.txt").read_text(encoding="utf-8")
REGISTRY: Any = pint.UnitRegistry(_DEFINITIONS.splitlines(), cache_folder=None)


@lru_cache(maxsize=1024)
def _unit(name: str) -> Any:
    if name in NAMES:
        return REGISTRY.Unit("percent" if name == "%" else name)
    factors = factors_of(name)
    if compound_name(factors) != name or not all(factor in NAMES for factor, _ in factors):
        raise DimensionError(f"{name!r} is not a unit of Faultbook")
    return math.prod((_unit(factor) ** power for factor, power in factors), start=_unit("pu"))


def factors_of(compound: str) -> list[tuple[str, float]]:
    """The units that a name such as A*s^0.5/mm2 is made of, each with its power."""
    parts = (part for part in _FACTOR.findall(compound) if part[1] != "1")
    return [(name, float(power or 1) * (-1 if sign == "/" else 1)) for sign, name, power in parts]


def compound_name(factors: Sequence[tuple[str, float]]) -> str:
    def raised(name: str, power: float) -> str:
        return name if power == 1 else f"{name}^{power:g}"

    above = "*".join(raised(name, power) for name, power in factors if power > 0)
    return "/".join([above or "1", *(raised(name, -power) for name, power in factors if power < 0)])


def coherent_unit_of(unit: Any) -> str:
    """The name of the coherent unit that measures the same as one of Pint's."""
    dimension = unit.dimensionality
    if named := next((family[0] for family in _FAMILIES if _unit(family[0]).dimensionality == dimension), None):
        return named
    return compound_name([(name, dimension[next(iter(_unit(name).dimensionality))]) for name in _BASE_UNITS])


def quantity(value: complex, unit: str) -> Any:
    """A Pint quantity."""
    return REGISTRY.Quantity(value, _unit(unit))


def magnitude(value: Any, unit: str) -> Any:
    """The number that a Pint quantity, or a plain ratio, has in `unit`."""
    try:
        return REGISTRY.Quantity(value).m_as(_unit(unit))
    except pint.DimensionalityError as error:
        raise DimensionError(f"{error.units1} is not a kind of {unit}") from None


@lru_cache(maxsize=4096)
def _factor(source: str, target: str) -> float:
    # Prefixes are powers of ten; rounding keeps 1000 from becoming 999.9999999999999.
    return float(f"{magnitude(quantity(1.0, source), target):.12g}")


def convert(value: Number, source: str, target: str) -> Number:
    """`value` in another unit. Raises `DimensionError` if the two measure different things."""
    if source == target:
        return value
    factor = _factor(source, target)
    return value * factor if factor >= 1 else value / _factor(target, source)
