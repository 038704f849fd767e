"""Numbers cut to so many significant figures."""

from typing import Any


def rounded(number: float, figures: int = 9) -> float:
    """By default without its last bits, in which two machines' sines and exponentials may differ."""
    return float(f"{number:.{figures}g}")


def to_three_figures(value: Any) -> Any:
    """As a hand calculation writes it down."""
    if isinstance(value, complex):
        return complex(rounded(value.real, 3), rounded(value.imag, 3))
    return rounded(value, 3)
