"""Answers as IEC 60909 itself writes them, where an index may be the kind of fault and not its place."""

from collections.abc import Sequence
from dataclasses import replace

from .submission import Question

# The digit after the symbol, by the fault's kind: I″k3 is the three-phase current wherever it flows.
_KIND_INDICES = {"3": "3", "2": "2", "1": "1", "1,1": "2E"}


def at_fault(question: Question, symbols: Sequence[str], kind: str, labels: Sequence[str]) -> Question:
    """`symbols` are the quantity's, with no place, and `labels` are the fault's."""
    of_kind = [symbol + _KIND_INDICES[kind] for symbol in symbols if kind in _KIND_INDICES]
    whole = [f"{symbol}.{label}" for symbol in of_kind for label in labels]
    return replace(question, spellings=[*question.spellings, *whole], placeless_spellings=[*symbols, *of_kind])


def of_element(question: Question, symbols: Sequence[str], labels: Sequence[str]) -> Question:
    """The K of a corrected impedance follows its element: Z_GK."""
    corrected = [f"{symbol[:-1]}{label}K" for symbol in symbols if symbol.endswith("_K") for label in labels]
    return replace(question, spellings=[*question.spellings, *corrected])
