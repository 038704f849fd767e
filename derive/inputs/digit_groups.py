"""`2,500` is 2.5, unless the numbers around it show that their writer's decimal sign is the point. Likewise `2.500`."""

from collections.abc import Iterable

from .. import limits
from .patterns import regex

_DOUBTFUL_NUMBER = regex(r"(?<![\d.,])(?<!\d\s)[1-9]\d{0,2}([.,])\d{3}(?![\d.,])")
_DECIMAL_SIGN = regex(r"\d([.,])\d+(?![\d.,])")


def likely_group_signs(texts: Iterable[str]) -> set[str]:
    """The comma if a point is a decimal sign somewhere here, and the point if a comma is."""
    readable = "|".join(text for text in texts if len(text) <= limits.ANSWER_CHARACTERS)
    decimal_signs = _DECIMAL_SIGN.findall(_DOUBTFUL_NUMBER.sub("", readable))
    return {"," if sign == "." else "." for sign in decimal_signs}


def group_sign(texts: Iterable[str]) -> str:
    """The comma or the point, if it never serves as a decimal sign here and the other one does. Otherwise ""."""
    signs = likely_group_signs(texts)
    return signs.pop() if len(signs) == 1 else ""


def ungrouped(text: str, sign: str) -> str:
    """The text with a space where `sign` sets off thousands."""
    return _DOUBTFUL_NUMBER.sub(lambda number: number[0].replace(sign, " "), text) if sign else text
