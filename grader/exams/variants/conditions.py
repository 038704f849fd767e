"""`conditions` in `[vary]`: comparisons such as "T2.S <= 1.5 * G.S". The text is matched, never evaluated."""

import operator
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from ....derive.assignment.measures import Measured
from ....derive.errors import InputError
from ....derive.inputs.quantities import parse_plain
from ....derive.kernel import units
from ....derive.kernel.rounding import rounded
from ....derive.messages import Message, all_of
from .chance import UnsoundError
from .keys import Key, Keys

_SIGNS = {
    "<=": operator.le,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
    "≤": operator.le,
    "≥": operator.ge,
    "<": operator.lt,
    ">": operator.gt,
    "=": operator.eq,
}
_EXAMPLE = Message('Compare keys, steps and values, as in "T2.S <= 1.5 * G.S" or "1 kA < I_sub.K < 40 kA".')
# The value of a key or of a step's id, or None if it is not known yet.
Lookup = Callable[[Key | str], Measured | None]


class Term(NamedTuple):
    factor: float
    subject: Key | str | Measured


@dataclass(frozen=True)
class Condition:
    text: str
    terms: list[Term]
    signs: list[str]
    place: str

    def require(self, lookup: Lookup) -> None:
        """Raise `UnsoundError` if it is false. It passes while one of its values is not known."""
        numbers, kinds = [], set()
        for factor, subject in self.terms:
            value = subject if isinstance(subject, Measured) else lookup(subject)
            if value is None:
                return
            number = units.convert(value.number, value.unit, units.COHERENT[value.unit])
            numbers.append(rounded(factor * (abs(number) if isinstance(number, complex) else number)))
            if number or value is not subject:
                kinds.add(units.COHERENT[value.unit])
        if len(kinds) > 1:
            cause = Message(
                '"{text}" compares {first} with {others}',
                text=self.text,
                first=min(kinds),
                others=all_of(sorted(kinds)[1:]),
            )
            raise InputError(cause, place=self.place, remedy=Message("Give each value its unit."))
        if not all(_SIGNS[sign](*numbers[index : index + 2]) for index, sign in enumerate(self.signs)):
            raise UnsoundError("conditions", Message('"{text}" is false', text=self.text))


def read_conditions(written: object, keys: Keys, place: str) -> list[Condition]:
    conditions = []
    for text in map(str, written if isinstance(written, list) else [written]):
        parts = re.split(f"({'|'.join(_SIGNS)})", text)
        terms = [_term(part.strip(), keys) for part in parts[::2]]
        if len(terms) < 2 or None in terms:
            raise InputError(Message('"{text}" is not a comparison', text=text), place=place, remedy=_EXAMPLE)
        conditions.append(Condition(text, [term for term in terms if term], parts[1::2], place))
    return conditions


def _term(text: str, keys: Keys) -> Term | None:
    parts = [part.strip() for part in re.split("[*×·]", text)]
    if len(parts) == 1:
        subject = keys.find(text) or _value(text) or text
        return Term(1, subject) if subject else None
    for factor, name in (parts, parts[::-1]) if len(parts) == 2 else ():
        if name and (value := _value(factor)) and units.COHERENT[value.unit] == "pu":
            return Term(value.to("pu"), keys.find(name) or name)
    return None


def _value(text: str) -> Measured | None:
    typed = parse_plain(text)
    return Measured(typed.value, typed.unit or "pu") if typed else None
