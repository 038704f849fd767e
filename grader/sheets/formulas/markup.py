"""Placed marks as HTML: one flat line of text, in which a class moves the pen before each run.

Nested boxes would take WeasyPrint twice as long, and `style` attributes are barred by a content security policy.
"""

import re
from collections.abc import Iterator, Sequence
from html import escape

from ...language.runs import Html
from .boxes import STEP, STRETCH, Box, Mark

_RULES = {
    "x": "margin-left:{length}em",
    "y": "vertical-align:{length}em",
    "w": "width:{length}em",
    "b": "transform:scale(1.1,{stretch})",
    "r": "transform:scale(.72,{stretch})",
}
_RANGES = {"x": range(-1200, 600), "y": range(-200, 200), "w": range(900), "b": range(100), "r": range(100)}
_LENGTH_CLASS = re.compile(r"\b_([xywbr])(-?\d{1,4})\b")


def formula_html(lines: Sequence[Box], style: str = "") -> Html:
    classes = f"formula {style}".strip()
    return Html(f'<div class="{classes}">{"".join(f"<div>{_line(line)}</div>" for line in lines)}</div>')


def length_rules(html: str | None = None) -> str:
    """The CSS of the classes that place marks: those that `html` uses, or all."""
    every = ((letter, count) for letter, counts in _RANGES.items() for count in counts)
    used = every if html is None else sorted({(letter, int(count)) for letter, count in _LENGTH_CLASS.findall(html)})
    return "".join(_rule(letter, count) for letter, count in used)


def _rule(letter: str, count: int) -> str:
    declaration = _RULES[letter].format(length=round(count * STEP, 2), stretch=round(count * STRETCH, 1))
    return f"._{letter}{count}{{{declaration}}}"


def _line(line: Box) -> str:
    parts = []
    pen = 0.0
    for mark in _merged(line.marks):
        # A class's em is that of the run's own size.
        step = STEP * mark.size
        move, rise = round((mark.x - pen) / step), round(mark.y / step)
        classes = [f"_x{move}"] * bool(move) + [f"_y{rise}"] * bool(rise)
        width = mark.width
        if mark.kind in ("rule", "root", "bracket"):
            width = round(mark.width / STEP) * STEP
            classes += [mark.kind, f"_w{round(mark.width / STEP)}"]
            classes += [f"_{mark.kind[0]}{round(mark.stretch / STRETCH)}"] * (mark.kind != "rule")
        classes += ["index"] * (mark.size < 1)
        pen += move * step + width
        tag, text = "i" if mark.kind == "italic" else "span", escape(mark.text)
        attribute = f' class="{" ".join(classes)}"' if classes else ""
        parts.append(f"<{tag}{attribute}>{text}</{tag}>" if classes or tag == "i" else text)
    return "".join(parts)


def _merged(marks: Sequence[Mark]) -> Iterator[Mark]:
    """Letters that go on from one another in one style, as one run."""
    last = marks[0]
    for mark in marks[1:]:
        goes_on = abs(mark.x - last.x - last.width) + abs(mark.y - last.y) < 1e-6
        if goes_on and mark.kind == last.kind and mark.size == last.size and mark.kind in ("upright", "italic"):
            last = last._replace(width=last.width + mark.width, text=last.text + mark.text)
        else:
            yield last
            last = mark
    yield last
