"""Which step a heading, or the name before an answer, stands for."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from difflib import get_close_matches
from functools import cached_property
from typing import NamedTuple

from ...derive.errors import listed
from ...derive.inputs.patterns import regex
from ...derive.inputs.quantities import split_heading
from ...derive.inputs.unit_names import is_unit
from .answers import fits
from .submission import Question, Questionnaire
from .symbols import Claim, SymbolIndex, exact_form, loose_form

BASE_POWER = Question(
    "S_b",
    "MVA",
    ("Sб", "Sb", "Sбаз", "Sbase", "Base power", "Базисна потужність", "Базисная мощность", "Базисна мощност"),
)
_BASE_POWER_INDEX = SymbolIndex([BASE_POWER])
_CASE_EXACT_RANKS = (0, 2, 3)

_LONGEST_NAME = 200
_MOST_SYMBOL_WORDS = 5
_FAULT_KIND = regex(r"\(\s*(?:[123]|1[.,]1)\s*\)")
_NUMBERING = regex(r"^\s*(?:\d{1,3}[.)]|[•*-]\s|#+\s)\s*")
_IN_UNIT = regex(r",? (?:in|в|у) (\S+)$")
# Textbooks write x*Г(б) for a value on the base.
_ON_THE_BASE = regex(r"\((?:б|b|баз)\)")
# A star after a space marks a required question, and two stars are emphasis.
_PER_UNIT_SYMBOL = regex(r"[^*∗]*[^*∗ ][*∗][^*∗]*")
_DESCRIPTION = regex(r"[^\W\d_]{4}")


class Match(NamedTuple):
    """The steps that a name may stand for: none if it is unknown, several if it is ambiguous."""

    questions: Sequence[Question] = ()
    unit: str = ""
    rank: int = 0

    @property
    def step(self) -> str:
        return self.questions[0].id if len(self.questions) == 1 else ""


class QuantityNames:
    """The names of one questionnaire. Its `other` steps may be costly to list, so they are the last resort."""

    def __init__(self, questionnaire: Questionnaire) -> None:
        self.questionnaire = questionnaire
        self._asked = SymbolIndex(questionnaire.asked)
        self._asked_matches: dict[str, Match] = {}
        self._matches: dict[str, Match] = {}
        self._complaints: dict[str, str] = {}

    @cached_property
    def _other(self) -> SymbolIndex:
        return SymbolIndex(self.questionnaire.other)

    def asked(self, name: str) -> Match:
        """The match among the asked steps and the base power."""
        if name not in self._asked_matches:
            base, asked = _match(name, _BASE_POWER_INDEX), _match(name, self._asked)
            # Sb is the base power, and SB the power of phase B where that is asked.
            is_base = base.questions and (not asked.questions or base.rank in _CASE_EXACT_RANKS) and asked.step != "S_b"
            self._asked_matches[name] = base if is_base else asked
        return self._asked_matches[name]

    def find(self, name: str) -> Match:
        if name not in self._matches:
            asked = self.asked(name)
            self._matches[name] = asked if asked.questions else _match(name, self._other)
        return self._matches[name]

    def find_all(self, names: Sequence[str]) -> list[Match]:
        """The matches of names that stand together. Of `iу` and `Iу`, one may be asked and the other not."""
        matches = {name: self.find(name) for name in names}
        claims = Counter(match.step for match in matches.values())
        for name, match in matches.items():
            if match.step and claims[match.step] > 1 and match.rank:
                other = _match(name, self._other)
                if other.step and other.rank < match.rank:
                    matches[name] = other
        return [matches[name] for name in names]

    def remedy(self, name: str) -> str:
        """What to do about a name that matches no single step."""
        if candidates := self.find(name).questions:
            return f"Write {' or '.join(question.id for question in candidates)}."
        steps = {
            loose_form(spelling): question.id
            for question in self.questionnaire.asked
            for spelling in (*question.spellings, question.id)
        }
        close = get_close_matches(loose_form(split_heading(name[:_LONGEST_NAME])[0]), steps, n=8)
        if nearest := list(dict.fromkeys(steps[form] for form in close))[:3]:
            return f"Did you mean {' or '.join(nearest)}?"
        return f"Use one of: {listed(self._asked.questions)}."

    def complaint(self, name: str) -> str:
        """The warning for a name that matches no single step."""
        if name not in self._complaints:
            cause = "is ambiguous" if self.find(name).questions else "is not a quantity of this assignment"
            self._complaints[name] = f"“{name[:60]}” {cause}, so its answer was not read. {self.remedy(name)}"
        return self._complaints[name]


def _match(name: str, index: SymbolIndex) -> Match:
    if not any(map(str.isalpha, name[-_LONGEST_NAME:])):
        return Match()
    name = _NUMBERING.sub("", " ".join(name[-_LONGEST_NAME:].split())).rstrip(" =:?")
    if name.startswith("`"):
        name = name.strip("`")
    name = _IN_UNIT.sub(lambda phrase: f", {phrase[1]}" if is_unit(phrase[1]) else phrase[0], name)
    if match := _with_unit(name, index):
        return match
    for symbol in _after_description(name):
        if match := _with_unit(symbol, index):
            return match
    return _match(_ON_THE_BASE.sub("", name), index) if _ON_THE_BASE.search(name) else Match()


def _with_unit(name: str, index: SymbolIndex) -> Match | None:
    """The match of a symbol that may have a unit after it."""
    if claim := index.claim(name):
        return Match(claim.questions, "pu" if _PER_UNIT_SYMBOL.fullmatch(name) else "", claim.rank)
    symbol, unit = split_heading(name)
    is_set_apart = symbol != name
    if not is_set_apart and is_unit(name.rpartition(" ")[2]):
        symbol, _, unit = name.rpartition(" ")
    claim = _claim(symbol, index) if symbol != name else None
    if claim and any(fits(unit, question) for question in claim.questions):
        return Match(claim.questions, unit, claim.rank)
    # In `xТ (В)` the letter is a winding and not a volt.
    if whole := _claim(name, index):
        return Match(whole.questions, "", whole.rank)
    return Match(claim.questions, unit, claim.rank) if claim and is_set_apart else None


def _claim(symbol: str, index: SymbolIndex) -> Claim | None:
    """Brackets hold either the kind of fault, as in I″(3), or an index, as in x(T1)."""
    if (claim := index.claim(symbol)) or "(" not in (symbol := unicodedata.normalize("NFKC", symbol)):
        return claim
    as_kind = index.claim(_FAULT_KIND.sub("", symbol))
    as_index = index.claim(re.sub("[()]", "", symbol))
    if not (as_kind and as_index):
        return as_kind or as_index
    if all(question in as_kind.questions for question in as_index.questions):
        return as_index
    both = {question.id: question for question in as_kind.questions + as_index.questions}
    return Claim(list(both.values()), as_kind.rank)


def _after_description(name: str) -> Iterator[str]:
    """The endings of `Базисний струм Iб1, кА` that may be its symbol, the longest first."""
    words = name.split()
    for start in range(max(1, len(words) - _MOST_SYMBOL_WORDS), len(words)):
        description, symbol = " ".join(words[:start]), " ".join(words[start:])
        is_formula = re.search(r"[+*/·=]", description.rpartition(". ")[2])
        if _DESCRIPTION.search(description) and not is_formula and len(exact_form(symbol)) > is_unit(symbol):
            yield symbol
