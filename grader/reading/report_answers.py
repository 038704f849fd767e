"""Which of a report's statements are its answers. A report names a quantity many times on the way to its value."""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from .answers import read_answer
from .entries import Entry, is_angle
from .formula_ends import NUMBER, unit_of
from .names import Match, QuantityNames
from .prose import Statement
from .submission import Answer, Question

# With no unit, a value that is this many times off the one in kiloamperes is per unit, and no rival to it.
_OTHER_TERMS = 2
_MOST_COMPARED = 50


class _Result(NamedTuple):
    """A statement that can be read, and its position among them all."""

    at: int
    statement: Statement
    value: complex | str
    has_unit: bool


def record(statements: Sequence[Statement], entry: Entry, names: QuantityNames) -> None:
    """Give the entry the answers that count. Two that differ are a conflict, as in any other file."""
    matches = names.find_all([statement.answer.name for statement in statements])
    by_step: dict[str, list[int]] = defaultdict(list)
    kept: set[int] = set()
    for at, (statement, match) in enumerate(zip(statements, matches, strict=True)):
        asked = names.asked(statement.answer.name).questions
        if match.part or not match.questions or any(question not in asked for question in match.questions):
            continue
        if match.step and not (match.questions[0].is_phasor and is_angle(*statement.answer[1:3])):
            by_step[match.step].append(at)
        else:
            kept.add(at)
    for positions in by_step.values():
        own = _under_its_own_symbol([statements[at] for at in positions], names)
        kept.update(_counting({at: (each, matches[at]) for at, each in zip(positions, own, strict=True)}))
    # An angle with no symbol is that of the answer just before it.
    kept |= {at for at, match in enumerate(matches) if match.part == "angle" and (match.questions or at - 1 in kept)}
    entry.add_named([statements[at].answer for at in sorted(kept)], names)
    if not any(answer.problem == "ambiguous_name" for answer in entry.answers.values()):
        entry.warnings.clear()  # Each step that an ambiguous symbol may stand for has an answer of its own.


def _under_its_own_symbol(stated: list[Statement], names: QuantityNames) -> list[Statement]:
    """Where a step goes by two symbols, the one that also fits a step that is not asked may mean that step."""
    symbols = {each.answer.name for each in stated if not each.is_aside}
    shared = set(filter(names.fits_other_step, symbols)) if len(symbols) > 1 else set()
    if shared == symbols:
        return stated
    return [each._replace(is_aside=True) if each.answer.name in shared else each for each in stated]


def _counting(stated: dict[int, tuple[Statement, Match]]) -> list[int]:
    """The positions of one step's statements, without those that only lead to its answer or repeat it roughly."""
    results = []
    for at, (statement, match) in stated.items():
        question, answer = match.questions[0], Answer(statement.answer.typed, statement.answer.unit or match.unit)
        if (value := read_answer(answer, question).value) is not None and not statement.answer.is_compared:
            results.append(_Result(at, statement, value, bool(answer.unit or unit_of(answer.typed))))
    if not results:  # The last try is what the instructor is shown.
        return [at for at, (statement, _) in stated.items() if not statement.is_aside][-1:]
    results = [each for each in results if not each.statement.is_aside] or results[:1]
    others = results[-_MOST_COMPARED:]
    final = [each for each in results if not any(_gives_way(each, other, question) for other in others)]
    return [each.at for each in final or results]


def _gives_way(result: _Result, other: _Result, question: Question) -> bool:
    if isinstance(result.value, str) or isinstance(other.value, str) or result.value == other.value:
        return False
    low, high = sorted((abs(result.value), abs(other.value)))
    is_per_unit = question.unit != "pu" and other.has_unit and not result.has_unit and high > _OTHER_TERMS * low
    if result.at < other.at and (is_per_unit or _is_factor(result.statement, other.statement)):
        return True
    return isinstance(result.value, float) and _is_rounding(result, abs(other.value))


def _is_factor(earlier: Statement, later: Statement) -> bool:
    """`xГ = 0,13` and then `xГ = 0,13·1000/400 = 0,325` are a datum and the same on the base."""
    numbers = NUMBER.findall(earlier.answer.typed.replace(",", "."))
    factors = re.split(r"\s*[·∙⋅×*/=]\s*", re.sub(r"[()]", "", later.working.replace(",", ".")))
    return len(factors) > 1 and len(numbers) == 1 and numbers[0] in factors


def _is_rounding(result: _Result, finer: float) -> bool:
    """A conclusion may say 3,1 кА of 3,122 кА."""
    typed = next(iter(NUMBER.findall(result.statement.answer.typed)), "")
    digits = len(re.sub(r"\D", "", typed).lstrip("0"))
    return digits > 1 and float(f"{finer:.{digits}g}") == float(f"{result.value:.{digits}g}") != finer
