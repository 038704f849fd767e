"""Verdicts, mistakes, flags and readings in a language, and users' text made fit to show."""

import math
import re
import unicodedata
from functools import lru_cache

from ...derive.kernel import units
from ...derive.kernel.step import Names, OwnMistake, Step, in_language
from ...derive.solution import Solution
from ..language.messages import Language
from ..language.notation import NBSP, Notation
from ..language.runs import Label, marked_up
from ..language.translation import translated
from ..marking import Mark, MarkedSubmission
from ..marking.marks import OTHER_VARIANT
from ..reading.submission import Answer, Reading
from .statistics import Concern, Summary

_READ_DIGITS = 6
_LONGEST = 200
_MOST_NAMED = 5


def printable(text: str) -> str:
    """The text on one line, with nothing that a terminal would obey or XML would refuse."""
    if not text.isprintable():
        seen = (letter for letter in " ".join(text.split()) if unicodedata.category(letter) != "Cf")
        text = "".join(letter if letter.isprintable() else "\N{REPLACEMENT CHARACTER}" for letter in seen)
    return text.strip()


def excerpt(text: str, longest: int = _LONGEST) -> str:
    """`printable` text, cut short where it would swamp a page."""
    return printable(text[: longest - 1]) + "…" if len(text) > longest else printable(text)


def notation_of(solution: Solution, language: Language) -> Notation:
    """Students of one variant share it, as choosing the symbols takes longer than printing their marks."""
    return _notation(solution, language.code)


_notation = lru_cache(maxsize=128)(Notation)


def verdict_name(verdict: str, language: Language) -> str:
    return language(f"marks.verdict.{verdict}")


def flag_name(flag: str, language: Language) -> str:
    return language(f"marks.flag.{flag}")


def mistake_name(mistake: str, language: Language) -> str:
    if own := _instructors_words(mistake, language):
        return excerpt(re.split(r"(?<=[.!?])\s", own)[0].rstrip("."), 80)
    return language(f"mistake.{mistake}.name")


def mistake_advice(mistake: str, language: Language) -> Label:
    """What the student did and what to do instead, for `runs.as_html` or `runs.as_text`."""
    if own := _instructors_words(mistake, language):
        return marked_up(own if own.endswith((".", "!", "?")) else f"{own}.")
    return marked_up(" ".join(language.entry(f"mistake.{mistake}.{part}") for part in ("did", "instead")))


def _instructors_words(mistake: str, language: Language) -> str:
    """What they say of a slip of their own. With nothing said, it goes by its id, unless that is one of ours."""
    says = in_language(mistake.says, language.code) if isinstance(mistake, OwnMistake) else ""
    return printable(says or ("" if language.has(f"mistake.{mistake}.name") else mistake))


def of_element(subject: Names, notation: Notation) -> str:
    """Such as "of transformer T1", with its end where the subject is one leg."""
    element = notation.solution.problem.elements[subject[0]]
    return notation.language(f"of.{element.type}", name=notation.label(*subject))


def reading_text(reading: Reading, step: Step, notation: Notation) -> str:
    """How an answer was read: its value, why it has none, or nothing for a blank. It tells nothing of the solution."""
    if reading.status == "unreadable":
        return unreadable_reason(reading, notation.language)
    if reading.value is None:
        return ""
    if isinstance(reading.value, str):
        return notation.value(step, reading.value)
    return notation.value(step, units.convert(reading.value, step.shown_unit, step.unit), _READ_DIGITS)


def unreadable_reason(reading: Reading, language: Language) -> str:
    details = {key: excerpt(text) for key, text in reading.details.items()}
    if reading.reason == "other_dimension" and language.has(f"units.{details['unit']}"):
        details["unit"] = language.unit(details["unit"])
    return language(f"unreadable.{reading.reason}", **details)


def typed_text(answer: Answer, longest: int = _LONGEST) -> str:
    """The answer with the unit from its own column or header, unless it ends in a unit or a word."""
    typed = excerpt(answer.typed, longest)
    return f"{typed} {excerpt(answer.unit, longest)}".strip() if typed[-1:].isdigit() else typed


def points_text(points: float, language: Language) -> str:
    return language.number(round(points, 2), 9)


def score_text(marked: MarkedSubmission, language: Language) -> str:
    score, most = (points_text(points, language) for points in (marked.score, marked.max_score))
    return language("marks.out_of", score=score, most=most) + share_note(marked)


def share_note(marked: MarkedSubmission) -> str:
    """Points alone don't compare, where variants have different schemes."""
    return f" ({percent_text(marked.share)})" if marked.solution.assignment.schemes_differ else ""


def summary_text(summary: Summary, language: Language) -> str:
    return language("marks.summary", **{key: points_text(each, language) for key, each in summary._asdict().items()})


def percent_text(share: float) -> str:
    return f"{share * 100:.0f}{NBSP}%"


def finite_deviation(mark: Mark) -> float | None:
    deviation = mark.deviation
    return deviation if deviation is not None and math.isfinite(deviation) else None


def deviation_text(mark: Mark, language: Language) -> str:
    """A percentage, fine enough to hold against a tolerance, or a factor where the answer is far out."""
    if (deviation := finite_deviation(mark)) is None:
        return ""
    if abs(deviation) >= 9:
        return f"×{language.number(deviation + 1, 3)}"
    text = f"{deviation * 100:+.{2 if abs(deviation) < 0.1 else 1}f}"
    text = text.replace("-", "−") if float(text) else text[1:]
    return f"{text.replace('.', language('units.decimal_sign'))}{NBSP}%"


def concern_text(concern: Concern, language: Language) -> str:
    """For the instructor only: it may name other students."""
    marked = concern.marked
    if mark := concern.mark:
        symbol = notation_of(marked.solution, language).symbol(mark.step)
        reason = unreadable_reason(mark.reading, language)
        return language("marks.look.unreadable", symbol=symbol, typed=typed_text(mark.answer, 60), reason=reason)
    if concern.doubt:
        scores = {"score": marked.score, "other": marked.other_score or 0}
        return language(f"marks.look.{concern.doubt}", **{key: points_text(it, language) for key, it in scores.items()})
    if concern.flag == OTHER_VARIANT:
        return language("marks.look.other-variant", variant=marked.other_variant)
    if concern.flag:
        others = marked.shares_errors_with
        names = [excerpt(name, 60) for name in others[:_MOST_NAMED]] + ["…"] * (len(others) > _MOST_NAMED)
        return language("marks.look.shared-errors", students=", ".join(names))
    return printable(translated(concern.warning, language))
