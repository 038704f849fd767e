"""The answers in a report's running text, where a formula has sentences before it and after it."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ...derive.errors import UnreadableError
from ...derive.inputs.patterns import regex
from ...derive.inputs.quantities import parse_plain, parse_quantity
from ...derive.inputs.unit_names import is_unit
from ...derive.inputs.wording import compared
from .answers import fits, is_blank, read_answer
from .entries import NamedAnswer
from .long_rows import is_value
from .names import NUMBERING, QuantityNames
from .statements import statements
from .submission import Answer, Question

NUMBER = regex(r"(?<![\w.,])\d+(?:[.,]\d+)?")

_LONGEST_CHAIN = 5000
_MOST_VALUE_WORDS = 10
_MOST_NAME_WORDS = 4
_EQUALS = regex(
    r"(?<![<>!])(?::?=(?!>)|[≈≅≃])"
    r"|\s(?:дорівню(?:є|ватиме)|становить|складає|рав(?:ен|н[аоы])|составляет|е рав(?:ен|н[ао]) на|equals|is equal to)"
    r":?(?=\s[-−+]?j?\d)"
)
_OPERATORS = "-−–+·∙⋅*∗×/^√"
_ALTERNATIVE = r"(?:або|чи|или|либо|or|тобто|то есть|тоест|т\. ?е\.|i\. ?e\.)"
_RESTATEMENT = regex(rf",? ?(?:\((?:{_ALTERNATIVE} )?=? ?([^()]*)\)|{_ALTERNATIVE} ([-−+]?\d[\d.,]*(?: ?[^\s\d,;]+)?))")
_WORD_END = regex(r"(?<=\S)(?=\s|$|[;(]|,(?!\d)|[<>≤≥⇒→])")
# What no formula holds: a stop, a word between two operands, or a comparison.
_END_OF_FORMULA = regex(
    r"[;\t⇒→<>≤≥≠]|[,.:](?=\s+[^\d\s])(?<!\s[вое]\.)(?<![.\s][оеu]\.)(?<!\sод\.)|,(?=[^\W\d]{2})"
    r"|(?<=[\w)]) (?:[а-яіїєґ]{3,}|і|и|та|де|and|where|with|for|at) (?=[^\W\d])"
)
_FULL_STOP = regex(r"(?<!\.\w)(?<!\. \w)(?<!\.\w\w)\.$")  # but for that of в.о.
_BLANK_LINE = regex(r"_{2,}|\.{4,}|…{2,}")
_LIST_MARK = regex(rf"\s*{NUMBERING}\s*")


class Statement(NamedTuple):
    """An answer with the `working` that led to it. One that `is_aside` counts only where the step has no other."""

    answer: NamedAnswer
    working: str = ""
    is_aside: bool = False


def with_formulas_whole(lines: Iterable[str]) -> list[str]:
    """A long formula goes on in the next line, after a sign that may be written on both."""
    whole: list[str] = []
    for line in lines:
        last = whole[-1] if whole and len(whole[-1]) < _LONGEST_CHAIN else ""
        if line[:1] in "=≈" and last:
            whole[-1] = f"{last.rstrip('=≈ ')} {line}"
        elif "=" in last and _goes_on(last, line):
            whole[-1] = f"{last} {line.removeprefix(last[-1]) if last[-1] in _OPERATORS else line}"
        else:
            whole.append(line)
    return whole


def _goes_on(last: str, line: str) -> bool:
    first = line.split()[0].rstrip(",;")
    if last[-1] in "=≈":  # Unless it is an answer that was left blank.
        is_formula = any(sign in line.partition("=")[0] for sign in _OPERATORS) and not _LIST_MARK.match(line)
        return is_formula or (is_value(first) and not re.match(r"[\d.)]+\s+[^\W\d_]{4}|\d+[.)]\s", line))
    isunit_of_last = last[-1].isdigit() and len(first) > 1 and is_unit(first) and "=" not in line[: len(first) + 2]
    return last[-1] in _OPERATORS or line[0] in "+·∙⋅×/" or isunit_of_last


def statements_in(text: str, names: QuantityNames) -> Iterator[Statement]:
    """Each chain `x = formula = numbers = result`, and each symbol that has a value after a colon or a dash."""
    first, *links = _EQUALS.split(_BLANK_LINE.sub(" ", text[:_LONGEST_CHAIN]))
    if not links:
        yield from _without_equals_sign(first, names)
    before, chain = first, []
    for link, following in zip(links, [*links[1:], ""], strict=False):
        name = _name_ending(before, names)
        own, rest = _cut(link.strip(), following.strip(), names.asked(name).questions)
        chain.append(own)
        if rest or not following.strip():
            yield from _of_chain(name, chain, before, names)
            before, chain = rest, []


def _of_chain(name: str, chain: list[str], before: str, names: QuantityNames) -> Iterator[Statement]:
    *working, result = chain
    # `3,12 кА = 0,223 в.о.` gives the answer twice.
    typed = f"{working[-1]} = {result}" if working and unit_of(working[-1]) and unit_of(result) else result
    *left, own_side = compared(before.strip())
    is_quoted = bool(left) and own_side.strip() == name and not parse_plain(left[-1].strip())
    if not (is_blank(result) or is_unit(result) or result[-1] in "·∙⋅×"):
        yield Statement(NamedAnswer(name, typed, is_compared=is_quoted), " = ".join(working))
    for link in working:  # `xЛ1 = xЛ2 = 1,37` answers both.
        if " " not in link and not any(sign in link for sign in "+·∙⋅×/") and names.asked(link).step:
            yield Statement(NamedAnswer(link, typed), is_aside=True)


def _cut(link: str, following: str, questions: Iterable[Question]) -> tuple[str, str]:
    """What belongs to the chain, and the text after it. `following` is what the next equals sign has after it."""
    value = _leading_value(link, list(questions))
    rest = link[len(value) :]
    if value and (again := _RESTATEMENT.match(rest)) and _is_restatement(again):
        value, rest = value + again[0], rest[again.end() :]
    if value and _ends_value(value, rest, following):
        return _FULL_STOP.sub("", value), rest
    depth = 0
    for at, sign in enumerate(link):
        depth += (sign in "([") - (sign in ")]")
        if depth < 0 or (depth == 0 and _END_OF_FORMULA.match(link, at)):
            return link[:at].strip(), link[at:]
    return link, ""


def _leading_value(text: str, questions: list[Question]) -> str:
    """The longest start of the text that is a number or a phasor, with its unit."""
    if not is_value(text):
        return ""
    ends = [end.start() for end in _WORD_END.finditer(text[:200])][:_MOST_VALUE_WORDS]
    for end in reversed(ends):
        start = text[:end]
        if "\t" in start and not is_unit(start.partition("\t")[2]):
            continue
        value = start[:-1] if start.count(")") > start.count("(") and start.endswith(")") else start
        if value[-1] in "*∗" and text[end:].strip():
            continue
        unit = unit_of(value.rstrip(".") if value[-2:] == ")." else value)
        # In `0,325 в колі` and `0,325 с учётом` the letter is a word.
        is_word = (
            re.search(r" [a-zа-я]$", value) and text[end:].strip() and not any(fits(unit or "", q) for q in questions)
        )
        if unit is not None and not is_word and not re.search(r"[,;(·∙⋅×]$|[^\W\d]{4}.*\)$| [-–—] \D", value):
            return value
    return ""


def unit_of(text: str) -> str | None:
    """None if the text is no value."""
    try:
        return parse_quantity(text).unit
    except UnreadableError:
        return None


def _is_restatement(again: re.Match[str]) -> bool:
    """In brackets, a bare number is that of the equation."""
    return bool(unit_of(again[1])) if again[1] is not None else unit_of(again[2]) is not None


def _ends_value(value: str, rest: str, following: str) -> bool:
    """Whether the number is a result, and not the first factor of `2,55 I″` or of `0,4·90`."""
    words = rest.strip()
    if (
        not words
        or rest[0] in ",;\t)"
        or re.match(r"[.<>≤≥≠⇒→]|[-–—] [^\W\d]{3}|\((?:[\d.]+\)[.,;]?$|[^\W\d]{3})", words)
    ):
        return True
    if words[0] in _OPERATORS or words[0] in ":[" or words[0].isdigit():
        return bool(re.match(r"\[\d+[\],]|\d{1,2}\) ", words))
    if following and NUMBER.findall(following)[:1] == NUMBER.findall(value) and not unit_of(value):
        return False
    if following:
        return not any(sign in words.split()[0] for sign in "+·∙⋅×/") or bool(_END_OF_FORMULA.search(rest))
    # A short word may be a unit that we don't know.
    return words[0] != "(" and (bool(unit_of(value)) or " " in words or len(words) > 6)


def _name_ending(text: str, names: QuantityNames) -> str:
    """The symbol that the text ends with, unless it is the end of a formula, as in `xГ + xТ`."""
    clause = re.split(r"[;\t⇒→<>≤≥≠]|[,.:]\s(?=\S*[^\W\d])(?![^\s,]{1,5}\s*$(?<=\.))|^[,.]", text.strip())[-1].strip()
    if clause.count("(") > clause.count(")"):
        clause = clause.rpartition("(")[2]
    with_unit = re.split(r"[;\t]", text.strip())[-1].strip() if is_unit(clause) else ""
    for name in filter(None, (with_unit, clause)):
        if names.asked(name).questions or names.asked(name).part:
            return _shortest(name, names)
    words = clause.split()
    for start in range(max(len(words) - _MOST_NAME_WORDS, 1), len(words)):
        name = " ".join(words[start:])
        if re.fullmatch(r"[^\W\d_]+|\(?[\d.]+\)", words[start - 1]) and names.asked(name).questions:
            is_factor = not (words[start - 1].islower() or words[start - 1].istitle() or words[start - 1][-1] == ")")
            return clause if is_factor else name
    return words[-1] if words and len(words) > _MOST_NAME_WORDS else clause


def _shortest(name: str, names: QuantityNames) -> str:
    """Without the words before the symbol."""
    words = name.split()
    endings = (" ".join(words[start:]) for start in reversed(range(len(words))))
    return next(ending for ending in endings if names.asked(ending) == names.asked(name) or ending == " ".join(words))


def _without_equals_sign(text: str, names: QuantityNames) -> Iterator[Statement]:
    """`I″К: 3,12 кА` is an answer, but `xГ — опір генератора` is not, and a heading may end in any number."""
    for answer in statements(text.replace("\t", " "), names) if text.strip() else ():
        questions = names.asked(answer.name).questions
        if any(question.words for question in questions):
            is_read = read_answer(Answer(answer.typed), questions[0]).status == "read"
            yield Statement(answer, is_aside=not is_read)
        elif questions and (value := _leading_value(answer.typed, list(questions))):
            is_bare = _shortest(answer.name, names) == _LIST_MARK.sub("", answer.name, 1)
            if is_bare or not value.isdigit():
                yield Statement(
                    answer._replace(typed=value), is_aside=not is_bare or value != answer.typed.rstrip(",;")
                )
