"""Answers written as in a notebook: `I″ = 0,223·14 = 3,12 кА`, several to a line or one over several lines."""

import re
from collections.abc import Iterator
from itertools import chain

from ...derive.inputs.patterns import regex
from ...derive.inputs.quantities import parse_plain
from ...derive.inputs.tables import Line
from ...derive.inputs.wording import REFERENCE, compared
from .entries import NamedAnswer
from .names import QuantityNames

_LONGEST_STATEMENTS = 2000
_STATEMENT = regex(r"([^=≈]+)[=≈](.*)", re.DOTALL)
_LOOSE_STATEMENT = regex(r"([^:]+?)(?::|\s[–—-]\s)(.*)", re.DOTALL)
_BEFORE_NUMBER = regex(r"\s+(?=[-−+]?\d)")
_NEXT_STATEMENT = regex(r"(?:;|,(?!\d))\s*(?=[^\W\d][^=;]{0,40}=)")
_SPACED_NAME = regex(
    rf"(?<=[\w.%°])(?:\s+{REFERENCE}|[;,]?\s+\d{{1,2}}\))?[;,]?\s+(?=([^\W\d][^\s=·*/+()]{{0,20}})\s*=)"
)
_BARE_NUMBERING = regex(r"(\d{1,3})\s+(?=[^\W\d][^=]*=)")
_ENDS_IN_VALUE = regex(r"=\s*[-−+]?\d[^=]*$")
_UNNAMED_VALUE = regex(r"[-−+]?\d(?!\d*[.)]?\s+[^\W\d].*=)")
# Words and a whole number with no unit, such as `Home task 1`.
_TITLE = regex(r"(?=.*[^\W\d_]{4})\D* \d+(?: [^\W\d]{3,})*")


def without_line_numbers(lines: list[Line]) -> list[Line]:
    """A number with no point after it starts a line's number only where they count up: `3 I0` is a product."""
    numbers = {at: match for at, line in enumerate(lines) if (match := _BARE_NUMBERING.match(line.cells[0]))}
    counted = [-1, *(int(match[1]) for match in numbers.values()), -1]
    lines = list(lines)
    for position, (at, match) in enumerate(numbers.items()):
        before, number, after = counted[position : position + 3]
        if number in (1, before + 1, after - 1):
            lines[at] = Line(lines[at].number, [match.string[match.end() :], *lines[at].cells[1:]])
    return lines


def with_continuations_joined(lines: list[Line], glue: str, names: QuantityNames) -> list[Line]:
    """A line that starts with an equals sign goes on from the last, as does a number after one that ends with it."""
    joined: list[Line] = []
    for line in lines:
        text = glue.join(filter(None, line.cells))
        last = glue.join(filter(None, joined[-1].cells)) if joined else ""
        is_value = last.endswith("=") and _UNNAMED_VALUE.match(text) and not names.asked(text.partition("=")[0]).step
        goes_on = text.startswith(("=", "≈")) or is_value
        if goes_on and "=" in last and len(last) < _LONGEST_STATEMENTS and text.strip("="):
            joined[-1] = Line(joined[-1].number, [f"{last.rstrip('= ')} = {text.lstrip('=≈ ')}"])
        else:
            joined.append(line)
    return joined


def statements(text: str, names: QuantityNames) -> list[NamedAnswer]:
    answers = []
    for sentence in _NEXT_STATEMENT.split(text[:_LONGEST_STATEMENTS]):
        for part in _at_names(sentence, names):
            answers += _sides(part, names)
    return answers


def _sides(text: str, names: QuantityNames) -> list[NamedAnswer]:
    """A comparison answers the quantity that it starts with, and only quotes those that it sets beside it."""
    first, *others = compared(text)
    if others and "=" in others[0] and parse_plain(first):  # `0,506 < xвн = 1,825`
        return _sides(text[text.index(others[0], len(first)) :], names)
    quoted = [NamedAnswer(*_name_and_value(side, names), is_compared=True) for side in others if "=" in side]
    if quoted and not _STATEMENT.match(first) and names.asked(first).questions:  # `xвн > xкр = 0,506`
        return quoted
    name, typed = _name_and_value(text, names)
    return [*(NamedAnswer(each, typed) for each in _equal_names(name, typed, names)), *quoted]


def _at_names(text: str, names: QuantityNames) -> Iterator[str]:
    """The parts of `xГ = 0,325 xТ1 = 0,333`, where only a space ends a statement."""
    start = 0
    for gap in _SPACED_NAME.finditer(text):
        is_compared = not compared(text[start : gap.end()])[-1]  # `… більше за xкр = 0,5`
        if _ENDS_IN_VALUE.search(text, start, gap.start()) and names.asked(gap[1]).questions and not is_compared:
            yield text[start : gap.start()]
            start = gap.end()
    yield text[start:]


def _name_and_value(text: str, names: QuantityNames) -> tuple[str, str]:
    """The two halves of `I = 3,12 кА`, `I: 3,12 кА` or `I 3,12 кА`."""
    if match := _STATEMENT.fullmatch(text) or _LOOSE_STATEMENT.fullmatch(text):
        return match[1].strip(), match[2].strip()
    # The last place first, since `I б 1 28,9` has a number in its name.
    cuts = [(text[: gap.start()], text[gap.end() :]) for gap in _BEFORE_NUMBER.finditer(text[:200])]
    known = (cut for cut in reversed(cuts) if names.asked(cut[0]).questions)
    unknown = () if _TITLE.fullmatch(text[:200]) else cuts[-1:]
    return next(chain(known, unknown), (text, ""))


def _equal_names(name: str, typed: str, names: QuantityNames) -> Iterator[str]:
    """`xЛ1 = xЛ2 = 1,37` answers two steps."""
    yield name
    for link in map(str.strip, typed.split("=")[:-1]):
        if not re.fullmatch(r"[^\W\d][^\s·*/+]*", link) or not names.asked(link).step:
            return
        yield link
