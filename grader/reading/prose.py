"""The answers in a report's running text, where a formula has sentences before it and after it."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ...derive.inputs.patterns import regex
from ...derive.inputs.quantities import parse_plain
from ...derive.inputs.unit_names import is_unit
from ...derive.inputs.wording import compared
from .answers import is_blank, read_answer
from .entries import NamedAnswer
from .formula_ends import OPERATORS, TIMES, bare_symbol, cut_at_end, last_clause, leading_value, name_ending, unit_of
from .long_rows import is_value
from .names import NUMBERING, QuantityNames
from .statements import statements
from .submission import Answer

_LONGEST_TEXT = 5000
_EQUALS = regex(
    r"(?<![<>!])(?::?=(?!>)|[≈≅≃])"
    r"|\s(?:дорівню(?:є|ватиме)|становить|складає|(?:получил\w+ )?рав(?:ен|н[аоы]м?|ной)|составляет"
    r"|е рав(?:ен|н[ао]) на|equals|is(?: equal to)?):?(?=\s[-−+]?j?\d)"
)
_LEFT_BLANK = regex(r"= ?(?:_{2,}+|\?++)(?! ?[-−+j]?\d)")
_BLANK_LINE = regex(r"_{2,}|\.{4,}|…{2,}")
_SENTENCE_END = regex(r"(?<=\w\w\.) (?=[A-ZА-ЯІЇЄ]|[^\W\d]\S*\s*$)")
_LIST_MARK = regex(rf"\s*{NUMBERING}\s*")
_SECTION_NUMBER = regex(r"[\d.)]+\s+[^\W\d_]{4}|\d+[.)]\s")
_IN_DOUBT = regex(r"(?i)\?|\b(?:чи|ли|дали|якщо|если|ако|коли|когда|когато|щоб|чтобы|whether|if|when)\b")


class Statement(NamedTuple):
    """An answer with the `working` that led to it. One that `is_aside` counts only where the step has no other."""

    answer: NamedAnswer
    working: str = ""
    is_aside: bool = False


def with_formulas_whole(lines: Iterable[str]) -> list[str]:
    """A long formula goes on in the next line, after a sign that may be written on both."""
    whole: list[str] = []
    for line in lines:
        last = whole[-1] if whole and len(whole[-1]) < _LONGEST_TEXT else ""
        if line[0] in "=≈" and last:
            whole[-1] = f"{last.rstrip('=≈ ')} {line}"
        elif "=" in last and _goes_on(last, line):
            whole[-1] = f"{last} {line.removeprefix(last[-1]) if last[-1] in OPERATORS else line}"
        else:
            whole.append(line)
    return whole


def _goes_on(last: str, line: str) -> bool:
    first = line.split()[0].rstrip(",;")
    if last[-1] in "=≈":  # Unless it is an answer that was left blank.
        is_formula = any(sign in line.partition("=")[0] for sign in OPERATORS) and not _LIST_MARK.match(line)
        return is_formula or (is_value(first) and not _SECTION_NUMBER.match(line))
    is_unit_of_last = last[-1].isdigit() and len(first) > 1 and is_unit(first) and "=" not in line[: len(first) + 2]
    return last[-1] in OPERATORS or line[0] in f"+/{TIMES}" or is_unit_of_last


def statements_in(text: str, names: QuantityNames) -> Iterator[Statement]:
    """Each chain `x = formula = numbers = result`, and each symbol that has a value after a colon or a dash."""
    text = _BLANK_LINE.sub(" ", _LEFT_BLANK.sub("= ;", text[:_LONGEST_TEXT]))
    before, *links = _EQUALS.split(text)
    for sentence in _SENTENCE_END.split(before)[: -1 if links else None]:
        yield from _without_equals_sign(sentence, names)
    chain: list[str] = []
    may_be_factor = False
    for link, following in zip(links, [*links[1:], ""], strict=False):
        name = name_ending(before, names)
        own, rest = cut_at_end(link.strip(), following.strip(), names.asked(name).questions)
        chain.append(own)
        if rest or not following.strip():
            for statement in _of_chain(name, chain, before, names):
                yield statement._replace(is_aside=True) if may_be_factor else statement
            # In `iу = 2,55 I″ = 7,9 кА`, only a space parts the symbol from the number.
            may_be_factor = unit_of(own) == "" and rest.strip() == last_clause(rest) and rest[:1] == " "
            before, chain = rest, []
    yield from _choices_in(text, names)


def _of_chain(name: str, chain: list[str], before: str, names: QuantityNames) -> Iterator[Statement]:
    *working, result = chain
    if is_blank(result) or is_unit(result) or result[-1] in TIMES:
        return
    # `3,12 кА = 0,223 в.о.` gives the answer twice.
    typed = f"{working[-1]} = {result}" if working and unit_of(working[-1]) and unit_of(result) else result
    *left, own_side = compared(before.strip())
    is_quoted = bool(left) and own_side.strip() == name and not parse_plain(left[-1].strip())
    # `Відношення I″ до I∞ = 1,02` is about both.
    is_about_two = any(names.asked(word).step for word in last_clause(before).removesuffix(name).split() if word[1:])
    yield Statement(NamedAnswer(name, typed, is_compared=is_quoted), " = ".join(working), is_about_two)
    for link in working:  # `xЛ1 = xЛ2 = 1,37` answers both.
        if not any(sign in link for sign in f" +/{TIMES}") and names.asked(link).step:
            yield Statement(NamedAnswer(link, typed), is_aside=True)


def _without_equals_sign(text: str, names: QuantityNames) -> Iterator[Statement]:
    """`I″К: 3,12 кА` is an answer, but `xГ — опір генератора` is not, and a heading may end in any number."""
    for answer in statements(text.replace("\t", " "), names) if text.strip() else ():
        questions = names.asked(answer.name).questions
        if any(question.words for question in questions):
            yield Statement(answer, is_aside=read_answer(Answer(answer.typed), questions[0]).status != "read")
        elif questions and (value := leading_value(answer.typed, questions)):
            is_bare = bare_symbol(answer.name, names) == _LIST_MARK.sub("", answer.name, 1)
            is_alone = is_bare and value == answer.typed.rstrip(",;")
            if is_bare or not value.isdigit():
                yield Statement(answer._replace(typed=value), is_aside=not is_alone)


def _choices_in(text: str, names: QuantityNames) -> Iterator[Statement]:
    """`…, отже захист спрацює` makes a choice, but the task's `перевірте, чи захист спрацює` does not."""
    choices = [question for question in names.questionnaire.asked if question.words]
    for sentence in _SENTENCE_END.split(text) if choices else ():
        for clause in re.split(r"[,;:⇒→]", sentence) if not _IN_DOUBT.search(sentence) else ():
            subjects = {names.asked(word).step for word in clause.split()}
            for question in (each for each in choices if each.id in subjects):
                if read_answer(Answer(clause.strip()), question).status == "read":
                    yield Statement(NamedAnswer(question.id, clause.strip()), is_aside=True)
