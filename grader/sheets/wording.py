"""Messages and values as labels."""

import re
from collections.abc import Iterable

from ...derive.kernel.step import Step
from ..language.messages import Language
from ..language.notation import NBSP, Notation
from ..language.runs import Label, Run, text_runs
from ..language.symbols import pattern_symbol, patterns, printed_symbol

_SYMBOL = re.compile(r"\[([^\[\]]+)\]")


def sentence(language: Language, key: str, /, *subject: str, **fields: object) -> list[Run]:
    """A message in which `[x_cr]` is the symbol of that kind of step, and `[T_d]` one that is spelled out."""
    runs: list[Run] = []
    for at, part in enumerate(_SYMBOL.split(language.entry(key))):
        if at % 2:
            runs += (printed_symbol if patterns(part) else pattern_symbol)(part, language.code).runs()
        elif part:
            runs += text_runs(part.format(*subject, **fields))
    return runs


def capitalised(text: str) -> list[Run]:
    return [Run(text[:1].upper() + text[1:])]


def with_unit(label: Label, unit: str) -> list[Run]:
    """A heading, such as "I, kA"."""
    return [*label, *text_runs(f",{NBSP}{unit}")] if unit else list(label)


def equality(notation: Notation, step: Step) -> list[Run]:
    return [*notation.runs(step), *text_runs(f"{NBSP}={NBSP}{notation.value(step)}")]


def listed(labels: Iterable[Label], separator: str = ", ") -> list[Run]:
    return [run for label in labels if label for run in (Run(separator), *label)][1:]
