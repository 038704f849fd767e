"""A step's value as it is printed, and the number that a reader takes from the print."""

import cmath
import math
from typing import NamedTuple

from faultbook.derive import units
from faultbook.derive.derivation import Step
from faultbook.grader.language import Language

DIGITS = 4
# A datum is printed as it was written, unless it runs on like ω does.
_DATUM_DIGITS = 7
_ALL_DIGITS = 15
_RECTANGULAR_LETTERS = tuple("zZyYS")


class Numeral(NamedTuple):
    """A rounded value. `last_digit` is what one in its last place is worth; a phasor's angle has its own."""

    value: complex
    unit: str
    is_polar: bool
    last_digit: float
    digits: int

    def text(self, language: Language) -> str:
        """The number without its unit."""

        def number(value: float) -> str:
            return language.number(float(f"{value:.{_ALL_DIGITS - 1}g}"), _ALL_DIGITS - 1)

        if self.is_polar:
            degrees = _degrees(self.value, self.digits)
            return number(abs(self.value)) + (f"∠{number(degrees)}°" if degrees else "")
        real, imag = self.value.real, self.value.imag
        if not imag:
            return number(real)
        sign = ("+" if imag > 0 else "−").join("  ") if real else "−" * (imag < 0)
        return f"{number(real) if real else ''}{sign}j{number(abs(imag))}"

    def agrees_with(self, keyed: complex) -> bool:
        """Whether `keyed` is this number to one in the last digit."""
        if self.is_polar:
            turn = abs(math.degrees(cmath.phase(keyed / self.value)))
            return abs(abs(keyed) - abs(self.value)) < self.last_digit and turn < 10 ** (2 - self.digits)
        error = keyed - self.value
        return max(abs(error.real), abs(error.imag)) < self.last_digit


def numeral(step: Step, digits: int = DIGITS, unit: str = "", value: complex | None = None) -> Numeral:
    """Impedances and powers are in rectangular form; currents and voltages are a magnitude and an angle."""
    unit = unit or step.shown_unit
    is_datum = step.rule is None and value is None
    value = units.convert(step.value if value is None else value, step.unit, unit)
    if not value:
        return Numeral(0.0, unit, False, 10.0 ** (1 - digits), digits)
    if is_datum and math.isclose(float(f"{abs(value):.{_DATUM_DIGITS}g}"), abs(value), rel_tol=1e-12):
        digits = max(digits, _DATUM_DIGITS)
    is_complex = isinstance(value, complex)
    is_polar = is_complex and step.unit != "ohm" and not step.kind.startswith(_RECTANGULAR_LETTERS)
    exponent = math.floor(math.log10(abs(value)))
    places = digits - 1 - exponent
    if exponent < 7:
        places = max(places, 0)
    if is_polar:
        value = cmath.rect(round(abs(value), places), math.radians(_degrees(value, digits)))
    else:
        value = complex(round(value.real, places), round(value.imag, places)) if is_complex else round(value, places)
    return Numeral(value, unit, is_polar, 10.0**-places, digits)


def _degrees(value: complex, digits: int) -> float:
    degrees = round(math.degrees(cmath.phase(value)), min(digits - 2, 10))
    return 180.0 if degrees == -180 else degrees
