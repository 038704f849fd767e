"""Symbols folded so that the ways of typing one of them meet, and the steps that answer to each."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

from ...derive.inputs.patterns import regex
from ...derive.inputs.unit_names import LOOK_ALIKES
from .submission import Question

_SIGNS = str.maketrans({**dict.fromkeys('″"“”„ʺ‶', "''"), **dict.fromkeys("′’‘ʼʹ`´", "'"), "∑": "Σ", "Ʃ": "Σ"})
_TEX = {"\\infty": "∞", "\\Sigma": "Σ", "\\sum": "Σ", "\\prime": "'", "\\mathrm": "", "\\dot": "", "\\text": ""}
_DECORATION = regex(r"[\s_.,·{}*∗^$\\'\-‐‑–−]")
_FAULT_KIND = regex(r"(.*?)(\((?:1|2|3|11)\))(.*)")
# Only letters that look the same in this very case: н is not h, though Н is H.
_SAME_SHAPE = str.maketrans("АВЕКМНОРСТУХІаеорсухік", "ABEKMHOPCTYXIaeopcyxik")

_NEAREST_IN_CP1251 = str.maketrans("″′−∗", "\"'-*")


def exact_form(symbol: str) -> str:
    """The symbol without decoration, in its own case. Primes and the fault's kind go last: I″К and IК″ are one."""
    for command, sign in _TEX.items():
        symbol = symbol.replace(command, sign)
    undotted = unicodedata.normalize("NFKD", symbol.translate(_SIGNS)).replace("\N{COMBINING DOT ABOVE}", "")
    symbol = unicodedata.normalize("NFKC", undotted).translate(_SIGNS)
    # The star of a per-unit value tells I″*К from I″К where both are written.
    star = "*" * (symbol.count("*") + symbol.count("∗") == 1)
    letters = _DECORATION.sub("", symbol).translate(_SAME_SHAPE)
    if "(" in letters:
        letters = _FAULT_KIND.sub(r"\1\3\2", letters)
    return letters + "'" * symbol.count("'") + star


def loose_form(symbol: str) -> str:
    return exact_form(symbol).removesuffix("*").casefold().translate(LOOK_ALIKES).replace("oo", "∞")


class Claim(NamedTuple):
    """The steps that answer to a name equally well. A lower `rank` is a better fit."""

    questions: list[Question]
    rank: int


class SymbolIndex:
    """Looks steps up by id, then by id in any case, then by spelling."""

    def __init__(self, questions: Iterable[Question]) -> None:
        self.questions = {question.id: question for question in questions}
        self._by_lower_id = {step.lower(): question for step, question in self.questions.items()}
        self._by_form: dict[str, list[tuple[Question, str, bool]]] = defaultdict(list)
        for question in self.questions.values():
            for position, spelling in enumerate([*question.spellings, question.id]):
                self._by_form[loose_form(spelling)].append((question, exact_form(spelling), position == 0))

    @cached_property
    def _by_lossy_form(self) -> dict[str, list[tuple[Question, str, bool]]]:
        """As a spreadsheet saves them in cp1251, which has no ∞, Σ or ″: `I?К`. LibreOffice makes a prime a quote."""
        forms = defaultdict(list)
        for question in self.questions.values():
            for spelling in question.spellings:
                for text in {spelling, spelling.translate(_NEAREST_IN_CP1251)}:
                    if "?" in (lossy := text.encode("cp1251", errors="replace").decode("cp1251")):
                        forms[loose_form(lossy)].append((question, exact_form(lossy), False))
        return forms

    def claim(self, name: str) -> Claim | None:
        if question := self.questions.get(name):
            return Claim([question], 0)
        exact, in_any_case = exact_form(name), self._by_lower_id.get(name.lower())
        # I_peak.K is the symbol of one step, though in lower case it is the id of another.
        spelt = {each.id for each, form, _ in self._by_form.get(loose_form(name), ()) if form == exact}
        if in_any_case and (not spelt or in_any_case.id in spelt):
            return Claim([in_any_case], 1)
        ranks: dict[int, dict[str, Question]] = defaultdict(dict)
        by_form = self._by_lossy_form if "?" in name else self._by_form
        for question, form, is_fullest in by_form.get(loose_form(name), ()) if exact else ():
            ranks[2 + 2 * (form != exact) + (not is_fullest)][question.id] = question
        return Claim(list(ranks[min(ranks)].values()), min(ranks)) if ranks else None
