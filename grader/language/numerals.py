"""A step's value as it is printed, and the number that a reader takes from the print."""

import cmath
import math
from typing import NamedTuple

from ...derive.kernel import units
from ...derive.kernel.rounding import half_up
from ...derive.kernel.step import Step
from .messages import Language

DIGITS = 4
# A datum is printed as it was written, unless it runs on like ω does.
_DATUM_DIGITS = 7
_ALL_DIGITS = 15
_RECTANGULAR_LETTERS = tuple("zZyYS")


class Numeral(NamedTuple):
    """A rounded value. `last_digit` is what one in the last place is worth, in each of its two parts.

    `places` are the decimals that each part keeps even as zeros: 1.0904 is 1.090, but an exact 7.5 needs none.
    """

    value: complex
    unit: str
    is_polar: bool
    last_digit: complex
    digits: int
    places: tuple[int, int] = (0, 0)

    def text(self, language: Language) -> str:
        """The number without its unit."""

        def number(value: float, part: int) -> str:
            cleaned = float(f"{value:.{_ALL_DIGITS - 1}g}")
            return language.number(cleaned, _ALL_DIGITS - 1, least_places=self.places[part])

        if self.is_polar:
            return f"{number(abs(self.value), 0)}∠{number(_degrees(self.value, self.digits), 1)}°"
        real, imag = self.value.real, self.value.imag
        if not imag:
            return number(real, 0)
        sign = (" + " if imag > 0 else " − ") if real else "−" * (imag < 0)
        return f"{number(real, 0) if real else ''}{sign}j{number(abs(imag), 1)}"

    def agrees_with(self, keyed: complex) -> bool:
        """Whether `keyed` is this number to one in the last digit."""
        if self.is_polar:
            turn = abs(math.degrees(cmath.phase(keyed / self.value)))
            return abs(abs(keyed) - abs(self.value)) < self.last_digit.real and turn < self.last_digit.imag
        error = keyed - self.value
        if not self.value.imag and not keyed.imag:
            # A reader who gets a round number, as from 2 · 1.187, would take another last digit for a slip.
            places = -round(math.log10(self.last_digit.real))
            if math.isclose(keyed.real, round(keyed.real, places + 1), rel_tol=1e-12):
                return math.isclose(half_up(keyed.real, places), self.value.real)
        return abs(error.real) < self.last_digit.real and abs(error.imag) < self.last_digit.imag


def numeral(step: Step, digits: int = DIGITS, unit: str = "", value: complex | None = None) -> Numeral:
    """Impedances and powers are in rectangular form; currents and voltages are a magnitude and an angle."""
    unit = unit or step.shown_unit
    is_datum = step.rule is None and value is None
    value = units.convert(step.value if value is None else value, step.unit, unit)
    if not value:
        return Numeral(0.0, unit, False, 10.0 ** (1 - digits) * (1 + 1j), digits)
    if is_datum and math.isclose(float(f"{abs(value):.{_DATUM_DIGITS}g}"), abs(value), rel_tol=1e-12):
        digits = max(digits, _DATUM_DIGITS)
    is_complex = isinstance(value, complex)
    is_polar = is_complex and step.unit != "ohm" and not step.kind.startswith(_RECTANGULAR_LETTERS)
    places = _places(abs(value), digits)
    if is_polar:
        kept = _kept(abs(value), places, digits), _kept(math.degrees(cmath.phase(value)), digits - 2, _ALL_DIGITS)
        value = cmath.rect(half_up(abs(value), places), math.radians(_degrees(value, digits)))
        return Numeral(value, unit, True, complex(10.0**-places, 10.0 ** (2 - digits)), digits, kept)
    # The smaller part gets its digits too, short of those that are lost against the greater.
    real, imag = (min(_places(abs(part), digits), places + 2) if part else places for part in (value.real, value.imag))
    kept = _kept(value.real, real, digits), _kept(value.imag, imag, digits)
    value = complex(half_up(value.real, real), half_up(value.imag, imag)) if is_complex else half_up(value.real, real)
    return Numeral(value, unit, False, complex(10.0**-real, 10.0**-imag), digits, kept)


def _kept(number: float, places: int, digits: int) -> int:
    """The decimals that rounding makes significant: one fewer where 9.99996 becomes 10.00."""
    rounded = half_up(number, places)
    if not rounded or math.isclose(rounded, number, rel_tol=1e-11):
        return 0
    return max(min(places, _places(abs(rounded), digits)), 0)


def _places(size: float, digits: int) -> int:
    """Whole digits are not rounded away until the number takes a power of ten."""
    exponent = math.floor(math.log10(size))
    return max(digits - 1 - exponent, 0) if exponent < 7 else digits - 1 - exponent


def _degrees(value: complex, digits: int) -> float:
    degrees = half_up(math.degrees(cmath.phase(value)), min(digits - 2, 10))
    return 180.0 if degrees == -180 else degrees
