"""Numbers cut to so many significant figures."""

import math
from typing import Any


def rounded(number: float, figures: int = 9) -> float:
    """By default without its last bits, in which two machines' sines and exponentials may differ."""
    return float(f"{number:.{figures}g}")


def half_up(number: float, places: int) -> float:
    """To so many decimal places as at school: 11.125 is 11.13, and so is what only its last bits keep below that."""
    return round(number + math.copysign(min(abs(number) * 1e-13, 0.01 * 10.0**-places), number), places)


def to_three_figures(value: Any) -> Any:
    """As a hand calculation writes it down."""
    if isinstance(value, complex):
        return complex(rounded(value.real, 3), rounded(value.imag, 3))
    return rounded(value, 3)
