"""A formula as a person types it, read by a grammar that allows nothing but arithmetic.

What comes out is written anew, from the grammar's own signs and functions, numbers, and the names v0, v1 and so on.
So no letter that was typed reaches Python, SymPy or Pint.

>>> parse_arithmetic("k_над · I_max^2 / √3")
Arithmetic(text='v0 * v1**2.0 / sqrt(3)', names=('k_над', 'I_max'), numbers=(2.0, 3.0), is_comparison=False)
"""

import math
import re
import unicodedata
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from .. import limits
from ..errors import InputError
from ..messages import Message, suggestion
from .patterns import regex

# fmt: off
FUNCTIONS = {
    **{name: name for name in ("sqrt", "exp", "ln", "lg", "sin", "cos", "tan", "abs", "min", "max")},
    "log10": "lg", "tg": "tan", "asin": "arcsin", "acos": "arccos", "atan": "arctan", "arctg": "arctan",
    **{name: name for name in ("arcsin", "arccos", "arctan")},
}
_SIGNS = str.maketrans({
    **dict.fromkeys("·⋅∙×∗", "*"), **dict.fromkeys("−–—", "-"), "÷": "/", "≥": ">=", "≤": "<=", "⩾": ">=", "⩽": "<=",
    "²": "^2 ", "³": "^3 ",
})
# fmt: on
_OF_MANY = ("min", "max")
_RELATIONS = ("<", "<=", ">", ">=")
NAME = regex(r"[^\W\d]\w*")
_TOKEN = regex(r"\s*(?:(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)|([^\W\d]\w*|\*\*|[<>=]=|\S))")
_DEEPEST = 20
_GREATEST_WHOLE = 10_000


class Arithmetic(NamedTuple):
    """`text` has v0, v1, … for the typed `names`, in their order. `numbers` are those that are written in it."""

    text: str
    names: tuple[str, ...]
    numbers: tuple[float, ...]
    is_comparison: bool


@lru_cache(maxsize=1024)
def parse_arithmetic(typed: str) -> Arithmetic:
    """Raises `InputError`, with no place, for anything but a formula."""
    check_formula_length(typed)
    return _Parser(_tokens(typed)).whole()


def check_formula_length(typed: str) -> None:
    if len(typed) > limits.FORMULA_CHARACTERS:
        cause = Message("the formula is longer than {limit} characters", limit=limits.FORMULA_CHARACTERS)
        raise InputError(cause, remedy=Message("Split it into several steps."))


def _tokens(typed: str) -> list[str | float]:
    text = _with_decimal_points(unicodedata.normalize("NFC", typed).translate(_SIGNS))
    tokens = [float(number) if number else other for number, other in _TOKEN.findall(text)]
    if len(tokens) > limits.FORMULA_TOKENS:
        cause = Message("the formula has more than {limit} numbers, names and signs", limit=limits.FORMULA_TOKENS)
        raise InputError(cause, remedy=Message("Split it into several steps."))
    return tokens


def _with_decimal_points(text: str) -> str:
    """A comma between digits is a decimal sign. Among the values of min or max it could also part two of them."""
    is_list = [False]
    for match in re.finditer(r"(\w*)\s*\(|\)|(?<![\w.])[0-9]+(,)(?=[0-9])", text):
        if match[2] and is_list[-1] and ";" not in text:
            cause = Message("in min and max, a comma between digits could be read in two ways")
            raise InputError(cause, remedy=Message("Write decimals with a point, and a space after each comma."))
        if match[2]:
            text = f"{text[: match.start(2)]}.{text[match.end(2) :]}"
        elif match[0] != ")":
            is_list.append(match[1] in _OF_MANY)
        elif len(is_list) > 1:
            is_list.pop()
    return text


class _Parser:
    """One method for each level of the grammar, from the loosest sign to the tightest."""

    def __init__(self, tokens: list[str | float]) -> None:
        self._tokens = tokens[::-1]
        self._names: dict[str, str] = {}
        self._numbers: list[float] = []
        self._depth = 0
        self._powers = 0

    def whole(self) -> Arithmetic:
        sides, relations = [self._sum()], []
        while relation := self._take(*_RELATIONS):
            relations.append(relation)
            sides.append(self._sum())
        if self._tokens:
            raise self._unexpected()
        checks = [f"{left} {sign} {right}" for (left, right), sign in zip(pairwise(sides), relations, strict=True)]
        text = f"min({', '.join(checks)})" if len(checks) > 1 else (checks or sides)[0]
        return Arithmetic(text, tuple(self._names), tuple(self._numbers), bool(relations))

    def _sum(self) -> str:
        text = self._product()
        while sign := self._take("+", "-"):
            text += f" {sign} {self._product()}"
        return text

    def _product(self) -> str:
        text = self._signed()
        while sign := self._take("*", "/"):
            text += f" {sign} {self._signed()}"
        return text

    def _signed(self) -> str:
        self._depth += 1
        if self._depth > _DEEPEST:
            raise InputError(
                Message("the formula is nested too deeply"), remedy=Message("Split it into several steps.")
            )
        sign = self._take("+", "-")
        text = f"{sign.strip('+')}{self._signed()}" if sign else self._power()
        self._depth -= 1
        return text

    def _power(self) -> str:
        base = self._value()
        if not self._take("**", "^"):
            return base
        self._powers += 1
        exponent = self._signed()
        self._powers -= 1
        return f"{base}**{exponent}"

    def _value(self) -> str:
        token = self._tokens[-1] if self._tokens else ""
        if isinstance(token, float):
            return self._number(token)
        if self._take("√"):
            if self._tokens[-1:] == ["√"]:
                raise self._unexpected()
            return f"sqrt({self._value()})"
        if self._take("("):
            return f"({self._closed(self._sum())})"
        if not NAME.fullmatch(token):
            raise self._unexpected()
        self._tokens.pop()
        return self._call(token) if self._take("(") else self._names.setdefault(token, f"v{len(self._names)}")

    def _number(self, number: float) -> str:
        """Python raises a whole number to a whole power however long that takes, so an exponent has none."""
        self._tokens.pop()
        if not math.isfinite(number):
            raise InputError(Message("a number in the formula is too large"))
        self._numbers.append(number)
        is_whole = number.is_integer() and number <= _GREATEST_WHOLE and not self._powers
        return str(int(number)) if is_whole else repr(number)

    def _call(self, name: str) -> str:
        if name not in FUNCTIONS:
            cause = Message('there is no function "{name}"', name=name[:40])
            remedy = Message("Write ln or lg.") if name == "log" else suggestion(name, FUNCTIONS)
            raise InputError(cause, remedy=Message("{hint} To multiply, write *.", hint=remedy))
        arguments = [self._sum()]
        while name in _OF_MANY and self._take(",", ";"):
            arguments.append(self._sum())
        return f"{FUNCTIONS[name]}({self._closed(', '.join(arguments))})"

    def _closed(self, inner: str) -> str:
        if not self._take(")"):
            raise self._unexpected() if self._tokens else InputError(Message("a bracket is not closed"))
        return inner

    def _take(self, *signs: str) -> str:
        """The next token, if it is one of these."""
        return str(self._tokens.pop()) if self._tokens and self._tokens[-1] in signs else ""

    def _unexpected(self) -> InputError:
        if not self._tokens:
            return InputError(Message("the formula breaks off"), remedy=Message("End it with a number or a name."))
        token = self._tokens[-1]
        shown = f"{token:g}" if isinstance(token, float) else token[:40]
        if token == ".":
            remedy = Message('A name has no dots. Give a step\'s id a name, as in with = {{ I = "I_sub.K" }}.')
        elif token in _RELATIONS or token in ("=", "=="):
            remedy = Message("Write only what follows the equals sign. A comparison is a step of its own, by < or >.")
        elif isinstance(token, float) or NAME.fullmatch(token) or token in ("(", "√"):
            remedy = Message("To multiply, write *. A value with a unit goes under [data].")
        else:
            remedy = Message("A formula has numbers, names, + - * / ^, round brackets and functions.")
        return InputError(Message("{token!r} is out of place in the formula", token=shown), remedy=remedy)
