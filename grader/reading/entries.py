"""An attempt as one file gives it, before the roster and the command line have their say."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime

from ...derive.assignment.variants_table import VARIANT_HEADING, VARIANT_WORD, variant_label
from ...derive.errors import InputError
from ...derive.inputs.patterns import regex
from .answers import is_blank, read_answer
from .names import BASE_POWER, Match, QuantityNames
from .submission import Answer, Question

_STATED_VARIANT = regex(rf"(?<![^\W_]){VARIANT_HEADING.pattern}[\s_=№#–—-]*([^\W_]+(?:[-.][^\W_]+)*)", re.I)
_VARIANT_AFTER_NUMBER = regex(rf"(?<![\w.,/-])(\d+)(?:-?[^\W\d]{{1,2}})?\s+{VARIANT_WORD}(?!\w)", re.I)
# Two answers this close are one number, rounded twice.
_ROUNDING = 0.005
# A formula, or the value in other terms, is a step towards the answer and no rival to it.
_WORKING = ("expression", "not_a_number", "other_dimension")


@dataclass(slots=True)
class Entry:
    """`variants` holds each label that the file gives, with where it stands."""

    file: str
    place: str = ""
    name: str = ""
    email: str = ""
    student_id: str = ""
    is_own_file: bool = False  # as against a row in the table of a class
    is_name_a_guess: bool = False
    submitted_at: datetime | None = None
    variants: dict[str, str] = field(default_factory=dict)
    answers: dict[str, Answer] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    def state_variant(self, text: str, where: str) -> None:
        if not is_blank(text):
            self.variants.setdefault(variant_label(text), where)

    def add(self, match: Match, typed: str, unit: str = "") -> None:
        """Record an answer. Where it contradicts another, or its name is ambiguous, someone has to look."""
        if not typed:
            return
        answer = Answer(typed, unit or match.unit, "" if match.step else "ambiguous_name")
        for question in match.questions:
            earlier = self.answers.get(question.id)
            self.answers[question.id] = _reconciled(earlier, answer, question) if earlier else answer

    def add_named(self, answers: Sequence[tuple[str, str, str]], names: QuantityNames) -> None:
        """Record answers given as name, typed text and unit, with a warning for each name that is not understood."""
        for (name, typed, unit), match in zip(answers, names.find_all([name for name, _, _ in answers]), strict=True):
            self.add(match, typed, unit)
            if not match.step and not is_blank(typed):
                self.warnings.append(names.complaint(name))

    def inherit(self, above: "Entry") -> None:
        """Take what the lines above a table say of all its rows."""
        self.variants = above.variants | self.variants
        if BASE_POWER.id in above.answers:
            self.answers.setdefault(BASE_POWER.id, above.answers[BASE_POWER.id])


@dataclass
class Findings:
    """What came of reading a table."""

    entries: list[Entry] = field(default_factory=list)
    refusals: list[InputError] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def warn(self, file: str, place: str, message: str) -> None:
        self.warnings.append(": ".join(filter(None, (file, place, message))))


def stated_variants(text: str, known: Sequence[str]) -> list[str]:
    """The labels in phrases such as `Варіант № 7` and `7 вариант`. A word counts only if it is a known label."""
    labels = [label for label in _STATED_VARIANT.findall(text) if re.search(r"\d", label) or label in known]
    return labels or _VARIANT_AFTER_NUMBER.findall(text)


def _reconciled(earlier: Answer, later: Answer, question: Question) -> Answer:
    if is_blank(later.typed) or later.problem == "ambiguous_name":
        return earlier
    if is_blank(earlier.typed) or earlier.problem == "ambiguous_name" or earlier == later:
        return later
    readings = read_answer(earlier, question), read_answer(later, question)
    first, second = (reading.value for reading in readings)
    if first is not None and readings[1].reason in _WORKING:
        return earlier
    if second is not None and readings[0].reason in _WORKING:
        return later
    if isinstance(first, float | complex) and isinstance(second, float | complex):
        if abs(first - second) <= _ROUNDING * abs(first):
            return earlier
    elif first is not None and first == second:
        return earlier
    return Answer(f"{earlier.typed} | {later.typed}"[:400], earlier.unit, "conflict")
