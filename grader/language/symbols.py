"""The symbol of each kind of step, put together from its pattern in `templates/words` and a language's indices."""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from itertools import product
from typing import NamedTuple

from .messages import LANGUAGES
from .runs import DOT, PRIMES, Run, symbol_runs
from .subject_words import entries, has_trait, key_of_kind

_PATTERN = re.compile(rf"(.+?)([{PRIMES}]*)(?:_(.*?))?(?:\^(.*))?")
_FIELD = re.compile(r"{(\w+)}")


class Symbol(NamedTuple):
    """A symbol that `is_word`, such as "Question", has its index beside it."""

    letter: str
    sup: str
    sub: str
    is_word: bool = False

    def indexed(self, labels: Sequence[str]) -> "Symbol":
        """A dot parts two indices wherever they could be read as one."""
        sub = self.sub
        for label in labels:
            is_first = sub == self.sub and "−" not in sub
            runs_on = not sub or sub[-1] in "∞Σ∗" or (is_first and sub[-1].isdigit() != label[0].isdigit())
            sub += label if runs_on else f".{label}"
        return Symbol(self.letter, self.sup, sub, self.is_word)

    def of_kind(self, kind: str) -> "Symbol":
        """With the kind of a fault as its upper index: (3), (1) or (1,1)."""
        return self._replace(sup=f"{self.sup}({kind})")

    def dotted(self) -> "Symbol":
        """As a phasor. An impedance, which does not turn, has no dot."""
        return (
            self._replace(letter=self.letter + DOT) if self.letter.removeprefix("Δ") in ("I", "U", "E", "S") else self
        )

    def runs(self) -> list[Run]:
        if self.is_word:
            return [Run(f"{self.letter} {self.sub}".strip())]
        return symbol_runs(self.letter, self.sub, self.sup)


def patterns(kind: str) -> Sequence[str]:
    """The printed pattern of a kind, then other usual ones. `given.line.x` is a datum of one type of element."""
    found = entries().get(key_of_kind(kind), {}).get("symbol", ())
    return [found] if isinstance(found, str) else list(found)


@cache
def printed_symbol(kind: str, code: str) -> Symbol:
    return pattern_symbol(next(iter(patterns(kind)), kind.rpartition(".")[2]), code)


def pattern_symbol(pattern: str, code: str) -> Symbol:
    return _parsed(pattern, {name: _ways(code, name)[0] for name in _FIELD.findall(pattern)})


def own_symbol(typed: str) -> Symbol:
    """One that an instructor has typed: I_сз, or I_{сз} as in TeX."""
    plain = " ".join(re.sub("[{}$]", "", typed).replace("''", "″").replace("'", "′").split())
    return _parsed(plain or "?", {})._replace(is_word=False)


@cache
def every_symbol(kind: str) -> Sequence[Symbol]:
    """Each way to write a kind, in any language. The first is printed in the first language."""
    return list(dict.fromkeys(symbol for pattern in patterns(kind) or [kind] for symbol in _readings(pattern)))


def _readings(pattern: str) -> Iterator[Symbol]:
    names = _FIELD.findall(pattern)
    for code in LANGUAGES:
        for ways in product(*(_ways(code, name) for name in names)):
            yield _parsed(pattern, dict(zip(names, ways, strict=True)))


def _ways(code: str, index: str) -> Sequence[str]:
    ways = entries()[f"index.{index}"][code]
    return [ways] if isinstance(ways, str) else list(ways)


def _parsed(pattern: str, indices: Mapping[str, str]) -> Symbol:
    match = _PATTERN.fullmatch(_FIELD.sub(lambda field: indices[field[1]], pattern))
    assert match
    letter, primes, sub, sup = match.groups("")
    return Symbol(letter, primes + sup, sub, has_trait(pattern.strip("{}"), "word"))


def datum_kind(owner: str, key: str) -> str:
    return f"given.{owner}.{key}" if patterns(f"given.{owner}.{key}") else f"given.{key}"
