"""Where a formula starts and ends in running text: between two equals signs there may be a whole sentence."""

import re
from collections.abc import Sequence

from ...derive.errors import UnreadableError
from ...derive.inputs.patterns import regex
from ...derive.inputs.quantities import parse_quantity
from ...derive.inputs.unit_names import is_unit
from .answers import fits
from .long_rows import is_value
from .names import QuantityNames
from .submission import Question

NUMBER = regex(r"(?<![\w.,])\d+(?:[.,]\d+)?")
TIMES = "·∙⋅×"
OPERATORS = f"-−–+*∗/^√{TIMES}"

_MOST_VALUE_WORDS = 10
_MOST_NAME_WORDS = 4
_LONGEST_UNKNOWN_UNIT = 6
_BREAK = "[;\t⇒→<>≤≥≠]"
_STOP = r"(?:[,.]|(?<! ):)"  # A colon between spaces divides.
_OR = r"(?:або|чи|или|либо|or|тобто|то есть|тоест|т\. ?е\.|i\. ?e\.)"
_RESTATEMENT = regex(rf",? ?(?:\((?:{_OR} )?=? ?([^()]*)\)|{_OR} ([-−+]?\d[\d.,]*(?: ?[^\s\d,;]+)?))")
_WORD_END = regex(r"(?<=\S)(?=\s|$|[;(<>≤≥⇒→]|,(?!\d))")
_FULL_STOP = regex(r"(?<!\.\w)(?<!\. \w)(?<!\.\w\w)\.$")  # but for that of в.о.
# `parse_quantity` passes over these at the end of an answer, but here they belong to what follows.
_LOOSE_END = regex(rf"[,;({TIMES}]$|[^\W\d]{{4}}.*\)$| [-–—] \D")
# What no formula holds: a break, a stop that is not a unit's, or a word between two operands.
_END_OF_FORMULA = regex(
    rf"{_BREAK}|{_STOP}(?=\s+[^\d\s])(?<!\s[вое]\.)(?<![.\s][оеu]\.)(?<!\sод\.)|,(?=[^\W\d]{{2}})"
    r"|(?<=[\w)]) (?:[а-яіїєґ]{3,}|і|и|та|де|and|where|with|for|at) (?=[^\W\d])"
)
# A stop, a remark after a dash or in brackets, a source's number, or that of the equation or of the next item.
_AFTER_RESULT = regex(
    rf" ?(?:{_BREAK}|[,.)]|[-–—] [^\W\d]{{3}}|\((?:[\d.]+\)[.,;]?$|[^()]*[^\W\d]{{4}})|\[\d+[\],]|\d{{1,2}}\) )"
)
_GOES_ON = regex(rf" ?(?:[{OPERATORS}:\[\d]|[xх] [\d(√])")
_CLAUSE_START = regex(rf"{_BREAK}|{_STOP}\s(?=\S*[^\W\d])|^[,.]")
_PROSE_WORD = regex(r"[A-ZА-ЯІЇЄ]?[a-zа-яіїєґ’']+|\(?[\d.]+\)")


def unit_of(text: str) -> str | None:
    """The unit of a value, "" if it has none, and None if the text is no value."""
    try:
        return parse_quantity(text).unit
    except UnreadableError:
        return None


def cut_at_end(link: str, following: str, questions: Sequence[Question]) -> tuple[str, str]:
    """What follows an equals sign, as the formula's part and the text after it. `following` is after the next sign."""
    value = leading_value(link, questions)
    rest = link[len(value) :]
    if value and (again := _RESTATEMENT.match(rest)) and _is_restatement(again):
        value, rest = value + again[0], rest[again.end() :]
    if value and _is_result(value, rest, following, questions):
        return _FULL_STOP.sub("", value), rest
    depth = 0
    for at, sign in enumerate(link):
        depth += (sign in "([") - (sign in ")]")
        if depth < 0 or (depth == 0 and _END_OF_FORMULA.match(link, at)):
            return link[:at].strip(), link[at:]
    return link, ""


def leading_value(text: str, questions: Sequence[Question]) -> str:
    """The longest start of the text that is a number or a phasor, with its unit."""
    ends = [end.start() for end in _WORD_END.finditer(text[:200])] if is_value(text) else []
    for end in reversed(ends[:_MOST_VALUE_WORDS]):
        value, is_last = text[:end], not text[end:].strip()
        if value.endswith(")") and value.count(")") > value.count("("):
            value = value[:-1]
        is_across_tab = "\t" in value and not is_unit(value.partition("\t")[2])
        if is_across_tab or _LOOSE_END.search(value) or (unit := unit_of(value)) is None:
            continue
        # In `0,325 в колі` the letter is a word, and in `0,4*(…)` the star is no index.
        is_no_unit = not is_last and re.search(r" [a-zа-я]$", value) and not any(fits(unit, q) for q in questions)
        if not is_no_unit and (is_last or value[-1] not in "*∗"):
            return value
    return ""


def _is_restatement(again: re.Match[str]) -> bool:
    """In brackets, a bare number is that of the equation."""
    return bool(unit_of(again[1])) if again[1] is not None else unit_of(again[2]) is not None


def _is_result(value: str, rest: str, following: str, questions: Sequence[Question]) -> bool:
    """Whether the number ends the formula, and is not the first factor of `0,4·90` or of `2,55 I″`."""
    words = rest.split()
    if not words or _AFTER_RESULT.match(rest):
        return True
    if _GOES_ON.match(rest):
        return False
    if not following:  # A short word may be a unit that we don't know.
        is_prose = len(words) > 1 or len(words[0]) > _LONGEST_UNKNOWN_UNIT
        return bool(unit_of(value)) or (is_prose and words[0][0] != "(")
    if _END_OF_FORMULA.search(value[-1] + rest):
        return True
    if any(sign in words[0] for sign in f"+/{TIMES}"):
        return False
    next_unit = unit_of(leading_value(following, questions)) or "pu"
    is_worked_on = NUMBER.findall(following)[:1] == NUMBER.findall(value) and unit_of(following) is None
    return bool(unit_of(value)) or not (
        is_worked_on or (next_unit != "pu" and any(fits(next_unit, q) for q in questions))
    )


def last_clause(text: str) -> str:
    clause = _CLAUSE_START.split(text.strip())[-1].strip()
    return clause.rpartition("(")[2] if clause.count("(") > clause.count(")") else clause


def name_ending(text: str, names: QuantityNames) -> str:
    """The symbol that the text ends with, unless it is the end of a formula, as in `xГ + xТ` or `√3 U I″`."""
    clause = last_clause(text)
    if is_unit(clause) and names.asked(with_unit := re.split(_BREAK, text.strip())[-1].strip()).questions:
        clause = with_unit
    if names.asked(clause).questions or names.asked(clause).part:
        return bare_symbol(clause, names)
    words = clause.split()
    for start in range(max(len(words) - _MOST_NAME_WORDS, 1), len(words)):
        before, name = words[max(start - 2, 0) : start], " ".join(words[start:])
        # The word before may name the element: `для ТР1 xТР1`.
        is_after_word = _PROSE_WORD.fullmatch(before[-1]) or (before[-1].isalnum() and _is_long_word(before[0]))
        if is_after_word and names.asked(name).questions:
            return name
    return clause


def _is_long_word(word: str) -> bool:
    return len(word) > 2 and word.isalpha() and word[1:].islower()


def bare_symbol(name: str, names: QuantityNames) -> str:
    """Without the words before the symbol."""
    words = name.split()
    endings = (" ".join(words[start:]) for start in reversed(range(len(words))))
    return next((ending for ending in endings if names.asked(ending) == names.asked(name)), name)
