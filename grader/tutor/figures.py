"""A circuit drawn with a blank for each value, so that neither its text nor its spacing can give one away.

The drawing is then the same for all variants and all students, and is laid out once.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from html import escape
from itertools import count
from typing import NamedTuple

from ...derive.kernel.exhibits import Branch
from ...derive.kernel.step import Step
from ..language.notation import Notation
from ..language.numerals import numeral
from ..language.runs import Html, Label, Run
from ..sheets.drawing import draw, model
from ..sheets.drawing.lettering import plain
from ..sheets.drawing.shapes import FONT_SIZE
from ..sheets.schemes import circuit, scheme
from .circuits import View, with_its_parts

_KEPT = 512
# A blank is laid out as a run of digits, which are all of one width, and is found again by its zeros.
_BLANK = re.compile(r'<text x="([-\d.]+)" y="([-\d.]+)"[^>]*>(000\d{3,})</text>')
_SIZE = re.compile(r'viewBox="0 0 (\S+) (\S+)" width="\S+" height="\S+?"')
_DIGITS, _DIGITS_OF_A_SIGN, _DIGITS_OF_A_UNIT = 6, 3, 3
_PADDING = 2  # pt
# A circuit up to this width can still be read when it is shrunk to fit a phone. A wider one is scrolled.
_COMPACT_WIDTH = 400  # pt
# What the student has of a value: all of it, nothing, or its resistance and its reactance, either of which may be None.
Value = complex | tuple[float | None, float | None] | None


class _Blank(NamedTuple):
    """A line of a value: the middle of its baseline, and its width."""

    x: float
    y: float
    width: float


@dataclass(frozen=True, eq=False)
class _Shape:
    """A drawing that equals any other of the same `look`."""

    look: str
    drawing: model.Circuit

    def __hash__(self) -> int:
        return hash(self.look)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Shape) and self.look == other.look


class Figure:
    """`svg` has no values. `blanks` are where those of each branch go, its impedance's and then its EMF's."""

    def __init__(self, notation: Notation, branches: Sequence[Branch], shape: _Shape) -> None:
        self._notation = notation
        self._svg, blanks = _laid_out(shape)
        places = iter(blanks)
        self._blanks = [
            (branch, step, with_its_parts(step), [next(places) for _ in range(_lines(step))])
            for branch in _in_drawing_order(branches)
            for step in filter(None, (branch.z, branch.emf))
        ]
        self._text = lru_cache(_KEPT)(self._value_text)

    def filled(self, value_of: Callable[[Step], Value], marked: Sequence[Step], pick: Sequence[Branch]) -> Html:
        """The `marked` steps stand out. Each branch to `pick` is a label of the box `pick-N`, by its place there."""
        parts, wanted = [], {step.origin for step in marked}
        for number, (branch, step, its_parts, blanks) in enumerate(self._blanks):
            if not wanted.isdisjoint(its_parts):
                parts.append(f'<rect class="marked" {_around(blanks)} rx="3"/>')
            parts.append(self._text(number, value_of(step)))
            if step is branch.z and branch in pick:
                label = f'<label for="pick-{pick.index(branch)}"></label>'
                parts.append(f"<foreignObject {_around(blanks)}>{label}</foreignObject>")
        return Html(f'{self._svg}<g class="values" font-size="{FONT_SIZE:g}">{"".join(parts)}</g></svg>')

    def _value_text(self, number: int, value: Value) -> str:
        _, step, _, blanks = self._blanks[number]
        return "".join(
            f'<text x="{blank.x:.1f}" y="{blank.y:.1f}">{escape(line)}</text>'
            for blank, line in zip(blanks, self._lines_of(step, value), strict=False)
        )

    def _lines_of(self, step: Step, value: Value) -> list[str]:
        def bare(number: complex | None) -> str:
            return "?" if number is None else numeral(step, value=number).text(self._notation.language)

        if isinstance(value, tuple):
            resistance, reactance = value
            return [
                bare(resistance),
                "+ j?" if reactance is None else f"{'−+'[reactance >= 0]} j{bare(abs(reactance))}",
            ]
        if _lines(step) > 1:
            return re.split(" |(?=∠)", bare(value), maxsplit=1)
        return [bare(value) if value is None or step.shown_unit == "pu" else self._notation.value(step, value)]


class Figures:
    """The circuits of one solution in one language."""

    def __init__(self, notation: Notation) -> None:
        self._notation = notation
        self._shape = lru_cache(_KEPT)(self._shape_of)
        self.of = lru_cache(_KEPT)(self._figure)

    def _figure(self, view: View) -> Figure | None:
        """None for a circuit that is too large to draw."""
        shape = self._shape(view)
        return Figure(self._notation, view.figure.branches, shape) if shape else None

    def _shape_of(self, view: View) -> _Shape | None:
        if not (view.figure.branches and (drawing := circuit(self._notation, view.figure))):
            return None
        numbers, branches = count(), _in_drawing_order(view.figure.branches)

        def label(step: Step | None) -> list[Label]:
            return [self._notation.runs(step), *([Run(text)] for text in _blanks(step, numbers))] if step else []

        arms = [
            replace(arm, lines=label(each.z), emf=label(each.emf))
            for arm, each in zip(drawing.arms, branches, strict=False)
        ]
        drawing = replace(drawing, arms=[*arms, *drawing.arms[len(arms) :]], nodes=dict(sorted(drawing.nodes.items())))
        earlier = self._shape(view.follows) if view.follows else None
        look = repr(drawing) + (earlier.look if earlier else "")
        return _Shape(look, replace(drawing, follows=earlier.drawing if earlier else scheme(self._notation)))


@lru_cache(_KEPT)
def _laid_out(shape: _Shape) -> tuple[str, list[_Blank]]:
    """The SVG without its blanks and its closing tag, and the blanks in their order."""
    svg, blanks = draw(shape.drawing), []
    for x, y, digits in sorted(_BLANK.findall(svg), key=lambda found: int(found[2])):
        width = plain(digits).box.width
        blanks.append(_Blank(float(x) + width / 2, float(y), width))
    # Sized by its lettering, and not to fit a sheet of paper.
    svg = _SIZE.sub(_own_size, svg, count=1)
    return _BLANK.sub("", svg).removesuffix("</svg>"), blanks


def _own_size(found: re.Match[str]) -> str:
    width, height = found.groups()
    style = ' class="compact"' if float(width) <= _COMPACT_WIDTH else ""
    return f'viewBox="0 0 {width} {height}" width="{width}" height="{height}"{style}'


def _in_drawing_order(branches: Sequence[Branch]) -> list[Branch]:
    return sorted(branches, key=lambda branch: branch.start is not None)


def _lines(step: Step) -> int:
    return 2 if isinstance(step.value, complex) else 1


def _blanks(step: Step, numbers: Iterator[int]) -> Iterator[str]:
    """A complex value goes without its unit, which the caption has."""
    if _lines(step) > 1:
        widths = [_DIGITS + 1, _DIGITS + _DIGITS_OF_A_SIGN]
    else:
        widths = [_DIGITS + _DIGITS_OF_A_UNIT * (step.shown_unit != "pu")]
    return (f"{next(numbers):0{width}}" for width in widths)


def _around(blanks: Sequence[_Blank]) -> str:
    """The box of a value and of the symbol over it."""
    width = max(blank.width for blank in blanks) + 2 * _PADDING
    top, bottom = blanks[0].y - 2.2 * FONT_SIZE, blanks[-1].y + 1.5 * _PADDING
    return f'x="{blanks[0].x - width / 2:.1f}" y="{top:.1f}" width="{width:.1f}" height="{bottom - top:.1f}"'
