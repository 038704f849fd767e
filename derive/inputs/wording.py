"""What people write around a value: its name, the working, remarks and markup."""

import re
import unicodedata

from ..errors import UnreadableError
from .patterns import regex
from .unit_names import is_unit

_SIGNS = str.maketrans(
    {
        **dict.fromkeys("−–—‒‐‑﹣", "-"),
        **dict.fromkeys("·⋅∙•×∗✕", "*"),
        **dict.fromkeys("≈≅≃~→⇒", "="),
        **dict.fromkeys("º˚", "°"),
        **dict.fromkeys("∟∡⦟", "∠"),
        **dict.fromkeys("’ʼ‘", "'"),
        **dict.fromkeys("\u200b\u200c\u200d\u200e\u200f\u202a\u202c\u2060\ufeff\xad$", None),
        "‚": ",",
    }
)
_SUPERSCRIPTS = regex("[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_ARROW = regex("[-=]+>")
_TEX_COMMAND = regex(r"\\(?:text|mathrm)\{([^{}]*)\}|\^\{?\\circ\}?|\\[A-Za-z]+|\\[,;: !%]|\{,\}")
_TEX = {
    **dict.fromkeys((r"\,", r"\;", r"\:", r"\!", "\\ "), " "),
    **dict.fromkeys((r"\cdot", r"\times"), "*"),
    **dict.fromkeys((r"^\circ", r"^{\circ}"), "°"),
    r"\approx": "=",
    r"\angle": "∠",
    r"\Omega": "Ω",
    r"\%": "%",
    "{,}": ",",
}
_QUOTES = "'\"«»“”` "

_ALTERNATIVE = "or|and|або|чи|или|либо|та|и|і"
_CONNECTIVE = regex(rf";|, [^\W\d]| (?:{_ALTERNATIVE}|at|for|if|where|при|для|де|где) ", re.I)
_NEXT_NAME = regex(r" ?[+-]?\d[\d., ]*(?:[^\W\d][\w.]*|%)? [^\W\d][^ */+^()∠-]* ?")
_LABEL = regex(
    r"^[^\W\d][^:=]*:|^(?:about|approx\w*\.?|приблизно|близько|примерно|приблизительно|около|"
    r"answer|відповідь|ответ|отговор|[^\d]*(?:equals|дорівнює|становить|равен|равн[оа]|составляет))(?: - | )",
    re.I,
)
_REMARK = regex(r"(?<=\S) ?\(([^()]*)\)$| (?://|#|- )([^\d=]*)$")
_ENCLOSED = regex(r"\(([^()]*)\)|\[([^\[\]]*)\]|\*\*([^*]*)\*\*")


def result_of(text: str) -> str:
    """What is left without the name, the working, a closing remark and the punctuation around it."""
    text = _tidied(text).strip(_QUOTES).rstrip(".,;! ")
    if (remark := _REMARK.search(text)) and _is_remark(remark[remark.lastindex or 0], text[: remark.start()]):
        text = text[: remark.start()]
    *earlier, result = text.split("=")
    # `I = 3,12 або I = 3,5`, `I1 = 3,12 I2 = 6,44` and `3,12 при S = 100` end in a number that is not the answer.
    for position, part in enumerate(earlier):
        is_value = position or re.match(r" ?[+-]?\d", part)
        if is_value and (_CONNECTIVE.search(part) or _names_another(part) or part.count("(") > part.count(")")):
            raise UnreadableError("several_values")
    result = _LABEL.sub("", result.strip()).strip(_QUOTES)
    enclosed = _ENCLOSED.fullmatch(result)
    return enclosed[enclosed.lastindex or 0].strip() if enclosed else result


def _tidied(text: str) -> str:
    text = _TEX_COMMAND.sub(lambda command: command[1] or _TEX.get(command[0], command[0]), text)
    text = _SUPERSCRIPTS.sub(r"^\g<0>", text).translate(_SIGNS)
    text = unicodedata.normalize("NFKC", text).translate(_SIGNS)
    return " ".join(_ARROW.sub("=", text).split())


def _names_another(part: str) -> bool:
    """A value and then a name, which the next equals sign belongs to."""
    return bool(_NEXT_NAME.fullmatch(part)) and not is_unit(re.sub(r"^[-+\d., ]*", "", part))


def _is_remark(words: str, before: str) -> bool:
    """Words after a value, unlike a unit, a second value, a part of a phasor or working that ends in brackets."""
    if not re.search(r"\d", before.rpartition("=")[2]) or is_unit(words):
        return False
    if "=" in words:
        return bool(re.match(rf"(?!(?:{_ALTERNATIVE}) )[^\W\d]", words, re.I))
    return bool(re.fullmatch(r"[^\d]*[^\W\d]{4}[^\d]*", words)) and not any(map(is_unit, words.split()[-1:]))
