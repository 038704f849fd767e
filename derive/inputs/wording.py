"""What people write around a value: its name, the working, remarks and markup."""

import re
import unicodedata

from ..errors import UnreadableError
from .angles import with_plain_angles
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
    r"\pi": "π",
    r"\varphi": "φ",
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
# The number of an equation, as in `(2.1)`, or of a source, as in `[3, с. 41]`. `0,(3)` is a recurring decimal.
REFERENCE = r"(?:\(\s*[1-9]\d?(?:\.\d{1,2}){0,2}\.?[a-dа-г]?\s*\)|\[[1-9]\d?(?:,\s*[^\W\d]{1,4}\.[^\[\]]*)?\])"
_CLOSING_REFERENCE = regex(rf"(?:(?<![-−+*·⋅×/\s])[,;.]*[\s#]+|(?<=[^\W\d]|°)[,;.]*|;){REFERENCE}[.,;\s]*$")
_COMPARISON = regex(
    r"\s*(?:(?<![-=])>[>=]?|<[<=]?|[≥≤≠⩾⩽≫≪]|\\(?:[gl]eq?|[gl]t)\b|,? (?:(?:що|что|което|which) )?(?:is )?(?:не |not )?"
    r"(?:більш\w*|менш\w*|больше|меньше|перевищує|превышает|по-голям\w*|по-мал\w*|greater|more|less"
    r"|larger|smaller|exceeds)"
    r",?(?: (?:за|ніж|від|чем|от|than))?(?= ))\s*",
    re.I,
)
_RESTATING = regex(
    r"(?<![-+* ])(?:[,;]? ?[(\[]|[,;] | ?; ?| ?[/|] ?| (?=[^\W\d]+\.?(?:е\.|e\.)?,? [-+=]?\d))"
    rf" ?(?:(?:{_ALTERNATIVE}|тобто|то есть|тоест|т\. ?е\.|i\. ?e\.|that is),? )?=? ?(?=[-+]?j?\d)"
    r"|(?<=[^\W\d]|[.%°]) (?=[-+]?\d)",
    re.I,
)


def result_of(text: str) -> str:
    """What is left without the name, the working, a closing remark and the punctuation around it."""
    text = with_plain_angles(_tidied(text)).strip(_QUOTES).rstrip(".,;! ")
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


def without_reference(text: str) -> str:
    """The text without the number that a report puts at the end of an equation's line."""
    return _CLOSING_REFERENCE.sub("", text)


def compared(text: str) -> list[str]:
    """The sides of `1,825 > xкр = 0,506`. Text that compares nothing is one side."""
    return _COMPARISON.split(text)


def restated(text: str) -> list[str]:
    """The parts of `I = 3,12 кА (3120 А)` and of `3120 А, тобто 3,12 кА`, each of which may be the whole answer."""
    text = with_plain_angles(_tidied(text)).rstrip(".,; ")
    # Before the last equals sign stands working, where a bracket or a slash is arithmetic.
    signs = [sign.end() for sign in re.finditer(r"(?<![(\[])(?<![(\[] )=", text)]
    start = signs[-1] if signs else 0
    first, *others = _RESTATING.split(text[start:].strip())
    return [text[:start] + first, *(part if "(" in part else part.rstrip(")]") for part in others)]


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
