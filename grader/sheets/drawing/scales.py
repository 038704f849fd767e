"""Round numbers for an axis."""

import math
from collections.abc import Iterable


def round_step(least: float) -> float:
    """The smallest of 1, 2 and 5 times a power of ten that is not less."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(factor * power for factor in (1, 2, 5, 10) if factor * power >= least * (1 - 1e-9))


def round_ticks(values: Iterable[float], most_steps: int) -> list[float]:
    """Evenly spaced round numbers that cover the values, and start from zero unless it is far off."""
    found = list(values) or [0.0]
    low, high = min(found), max(found)
    if 0 < low < 0.6 * high or math.isclose(low, high):
        low, high = min(low, 0), max(high, 0)
    if low == high:
        high = 1
    step = round_step((high - low) / most_steps)
    return [n * step for n in range(math.floor(low / step + 1e-6), math.ceil(high / step - 1e-6) + 1)]


def tick_text(value: float, step: float, decimal_sign: str) -> str:
    decimals = max(0, -math.floor(math.log10(step) + 1e-6))
    text = f"{value:.{decimals}f}" if value else "0"
    return text.replace(".", decimal_sign).replace("-", "−")
