"""Units as people spell them, matched to the names in `units.NAMES`."""

import re
import unicodedata
from functools import cache, lru_cache

from ..errors import UnreadableError
from ..kernel.units import NAMES, compound_name
from .patterns import regex

# Cyrillic letters become the Latin ones that their capitals resemble, so that `кB` and `kВ` meet `кВ`.
LOOK_ALIKES = str.maketrans("авекмнорстухіјѕ", "abekmhopctyxijs")

_PREFIXES = {
    "": "",
    "k": "k к kilo кіло кило",
    "M": "M М mega мега",
    "G": "G Г giga гіга гига",
    "m": "m м milli мілі милли мили",
    "u": "u μ мк mc micro мікро микро",
    "n": "n н nano нано",
}
_SYMBOLS = {
    "pu": "pu per-unit в.о. в.од. відн.од. відн.один. о.е. о.ед. отн.ед. отн.е. отн.един. о.о. v.o. r.u.",
    "%": "% per-cent pct відс. проц.",
    "A": "A amp amps",
    "V": "V В",
    "VA": "VA ВА VА",
    "W": "W Вт",
    "var": "var вар",
    "ohm": "Ω",
    "s": "s с sec secs сек",
    "m": "m м",
    "mm2": "mm2 мм2 кв.мм мм.кв sq.mm",
    "F": "F Ф",
    "Hz": "Hz Гц",
    "degC": "°C",
}
_WORDS = {
    "%": "percent процент відсоток відсотк",
    "A": "ampere amper ампер",
    "V": "volt вольт волт",
    "VA": "volt-ampere вольт-ампер волт-ампер",
    "W": "watt ват ватт",
    "ohm": "ohm ом",
    "s": "second секунд",
    "m": "metre meter метр метър",
    "F": "farad фарад",
}
_ENDINGS = [ending.translate(LOOK_ALIKES) for ending in ("", "s", "а", "и", "ы", "ів", "ов", "ах", "ове")]
_RELATIVE_UNITS = regex(r"(відносн|относителн|относительн|relative)\w*\s*(одиниц|единиц|unit)\w*", re.IGNORECASE)
_NO_UNIT = {"б/р", "безрозм", "безразм", "безрозмірна", "безразмерная", "dimensionless", "none"}
_IGNORED = regex(r"[\s.,*·⋅∙•×^()\[\]{}]|-(?!1)")
_PER = regex(r"\s+(?:per|на)\s+", re.IGNORECASE)
# cp1251 has no Ω, μ or ², and a spreadsheet saves each as a question mark. A lone one may be a student's own.
_LOST_SIGNS = {"m?": "mohm", "k?": "kohm", "?F": "uF", "?/km": "ohm/km", "?/m": "ohm/m", "m?/m": "mohm/m"}
_ROOT = regex(r"(?:√|sqrt)\(?([^\W\d]+)\)?")
_HALF = regex(r"(?:\^|\*\*)?\(?1[/⁄]2\)?")
_TIMES = regex(r"(?<!\*)[*·⋅∙•×](?!\*)")
_RAISED = regex(r"(mm2|мм2|°?[^\W\d]+)(?:(?:\^|\*\*)\(?(-?\d(?:[.,]\d)?)\)?)?")
_SQUARE_MILLIMETRES = regex(r"(?:mm|мм)(?:\^|\*\*)2(?!\d)")
_DEGREES = regex(r"°|град(?:ус\w*|\.)?|degrees?", re.IGNORECASE)
_AS_PRINTED = {"kV*km/A": "kohm*km"}
_MEGAOHM = regex("[MМ](Ω|[Oo]hm|Ом)")


def parse_unit(text: str) -> str:
    """The name in `units.NAMES` of a typed unit, or "" for no text. Raises `UnreadableError` for any other."""
    if _DEGREES.fullmatch(text.strip()):  # Not for `is_unit`: in a heading, it marks a phasor's angle.
        return "deg"
    name = unit_name(text) if len(text) < 50 else None
    if name is None:
        raise UnreadableError("unknown_unit", unit=text.strip())
    return name


def is_unit(text: str) -> bool:
    return len(text) < 50 and bool(unit_name(text))


@lru_cache(maxsize=4096)
def unit_name(text: str) -> str | None:
    """As `parse_unit`, with None for an unknown unit."""
    typed, text = text, unicodedata.normalize("NFKC", text).replace("−", "-").strip(" \t\n()[]")
    if text == "*":  # The index of a per-unit value.
        return "pu"
    if not text.strip("-–—") or text.lower().rstrip(".") in _NO_UNIT:
        return ""
    if text in NAMES:
        return text
    if "?" in text.strip("?") or text in _LOST_SIGNS:
        return _LOST_SIGNS.get(text) or unit_name(text.replace("?", "2"))
    if _RELATIVE_UNITS.fullmatch(text):
        return "pu"
    if _MEGAOHM.match(text):  # Not one of our units, and case alone tells it from a milliohm.
        return None
    above, slash, below = _skeleton(_PER.sub("/", text)).partition("/")
    simple = _simple_units()
    if slash:
        numerator = "1" if above == "1" else _product(above)
        name: str | None = "pu" if simple.get(above + below) == "pu" else f"{numerator}/{simple.get(below)}"
    elif above.endswith("-1"):
        name = f"1/{simple.get(above[:-2])}"
    else:
        name = _product(above)
    if name == "mA" and len(above) == 2 and text[0].isupper():
        return "MA"
    return name if name in NAMES else _compound(typed)


def _compound(text: str) -> str | None:
    """A product of simple units, as an instructor's own step may have: `А/мм²`, `A·√s/mm2`."""
    text = unicodedata.normalize("NFKC", text.replace("²", "^2").replace("³", "^3")).strip(" \t\n[]")
    text = _SQUARE_MILLIMETRES.sub("mm2", _HALF.sub("^0.5", _ROOT.sub(r"\1^0.5", text)))
    above, *below = text.split("/")
    factors = []
    for side, sign in ((above, 1), *((each, -1) for each in below)):
        for typed in _TIMES.split(side.strip(" ()")) if side.strip() != "1" else ():
            match = _RAISED.fullmatch(typed.strip())
            if not (match and (name := _simple_units().get(_skeleton(match[1])))) or name in ("pu", "%"):
                return None
            factors.append((name, sign * float((match[2] or "1").replace(",", "."))))
    # `A/B` is more likely a name.
    if not factors or re.fullmatch(r"\w[\s/]*\w?", text) or not all(power for _, power in factors):
        return None
    name = compound_name(factors)
    return _AS_PRINTED.get(name, name)


def _product(skeleton: str) -> str | None:
    """A simple unit, or two of them side by side, as in `Ом·км` and `кА²·с`."""
    simple = _simple_units()
    if skeleton in simple:
        return simple[skeleton]
    for cut in range(1, len(skeleton)):
        first, second = skeleton[:cut], simple.get(skeleton[cut:])
        if second == "s" and first.endswith("2") and first[:-1] in simple:
            return f"{simple[first[:-1]]}2s"
        if second and simple.get(first, "").endswith("ohm"):
            return f"{simple[first]}*{second}"
    return None


def _skeleton(text: str) -> str:
    return _IGNORED.sub("", text.lower()).translate(LOOK_ALIKES)


@cache
def _simple_units() -> dict[str, str]:
    units = {}
    # Milli comes after mega, so `ma` is a milliampere.
    for prefix, prefix_spellings in _PREFIXES.items():
        starts = _skeletons(prefix_spellings) or [""]
        for base, symbols in _SYMBOLS.items():
            if prefix + base in NAMES:
                words = [word + end for word in _skeletons(_WORDS.get(base, "")) for end in _ENDINGS]
                units.update({start + end: prefix + base for start in starts for end in _skeletons(symbols) + words})
    return units


def _skeletons(spellings: str) -> list[str]:
    return [_skeleton(spelling) for spelling in spellings.split()]
