"""Letters at their places on a page, put back into lines with their fractions and indices.

Lengths are in points, with y upwards, or in ems of the letter that they are measured from.
"""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, field
from operator import attrgetter
from typing import NamedTuple

from .document import Level, Span, line_text

_SPACE, _GUTTER = 0.17, 1.0
_SAME_BASELINE = 0.3
# An index is smaller than its letter, starts close to it, and is raised or lowered within these bounds.
_INDEX_SIZE, _INDEX_GAP, _LEAST_SHIFT, _LOWEST_INDEX, _HIGHEST_INDEX = 0.88, 0.5, 0.04, -0.5, 0.75
# How far a fraction's bar is above the baseline, how far its two rows may be from it, and how much longer it may be.
_AXIS, _ROW_REACH, _OVERHANG = 0.28, 1.4, 0.7
_MOST_BARS = 500
_BASELINE = attrgetter("baseline")


class Glyph(NamedTuple):
    left: float
    right: float
    baseline: float
    size: float
    text: str


class Rule(NamedTuple):
    left: float
    bottom: float
    right: float
    top: float


class Cell(NamedTuple):
    """A stretch of a line between gutters or upright rules."""

    left: float
    right: float
    text: str


def lines_of(glyphs: Sequence[Glyph], rules: Sequence[Rule]) -> list[list[Cell]]:
    """From the top down, without the page's number."""
    # Bold type is sometimes made by printing a letter twice.
    inked = sorted({(round(g.left), round(g.baseline), g.text): g for g in glyphs if g.text.strip()}.values())
    bars = [rule for rule in rules if rule.right - rule.left > rule.top - rule.bottom]
    for bar in sorted(bars, key=lambda bar: bar.right - bar.left)[:_MOST_BARS]:
        _fold_fraction(inked, bar)
    borders = [rule for rule in rules if rule.right - rule.left < rule.top - rule.bottom][:_MOST_BARS]
    lines = [line.cells(borders) for line in reversed(_lines(inked))]
    ends = (0, len(lines) - 1)
    return [line for at, line in enumerate(lines) if not (at in ends and len(line) == 1 and line[0].text.isdigit())]


@dataclass
class _Line:
    baseline: float
    size: float
    right: float
    glyphs: list[tuple[Glyph, Level]] = field(default_factory=list)

    def level_as_index(self, glyph: Glyph) -> Level | None:
        shift = (glyph.baseline - self.baseline) / self.size
        is_close = glyph.left - self.right < _INDEX_GAP * self.size and _LOWEST_INDEX < shift < _HIGHEST_INDEX
        if not is_close or glyph.size > _INDEX_SIZE * self.size or abs(shift) < _LEAST_SHIFT:
            return None
        return "sup" if shift > 0 else "sub"

    def add(self, glyph: Glyph, level: Level) -> None:
        self.glyphs.append((glyph, level))
        self.right = max(self.right, glyph.right)
        if level == "base" and glyph.text[-1].isalnum():  # A bracket or a root may be of any size.
            self.baseline, self.size = glyph.baseline, glyph.size

    def cells(self, borders: Sequence[Rule] = ()) -> list[Cell]:
        cuts = [rule.left for rule in borders if rule.bottom <= self.baseline <= rule.top]
        cells: list[Cell] = []
        spans: list[Span] = []
        indices: list[Span] = []  # Those of one letter stand one over the other, and come mixed.
        left = right = self.glyphs[0][0].left
        for glyph, level in self.glyphs:
            if level != "base":
                indices.append(Span(glyph.text, level))
            else:
                spans, indices = spans + sorted(indices, key=lambda span: span.level == "sub"), []
                gap = (glyph.left - right) / glyph.size
                if spans and (gap > _GUTTER or any(right - 1 < cut < glyph.left for cut in cuts)):
                    cells.append(Cell(left, right, line_text(spans)))
                    spans, left = [], glyph.left
                spans.append(Span(" " * bool(spans and gap > _SPACE) + glyph.text))
            right = max(right, glyph.right)
        return [*cells, Cell(left, right, line_text(spans + sorted(indices, key=lambda span: span.level == "sub")))]


def _lines(glyphs: Sequence[Glyph]) -> list[_Line]:
    """From the foot of the page up. Each glyph, from left to right, joins a line or begins one."""
    lines: list[_Line] = []
    reach = max((glyph.size for glyph in glyphs), default=0)
    for glyph in glyphs:
        # One long page may have thousands of lines.
        start, end = (bisect_left(lines, glyph.baseline + shift, key=_BASELINE) for shift in (-reach, reach))
        lines[start:end] = sorted(_with_glyph(lines[start:end], glyph), key=_BASELINE)
    return lines


def _with_glyph(lines: list[_Line], glyph: Glyph) -> list[_Line]:
    """It joins the line whose index it is, or else the one on whose baseline it is."""
    near = [line for line in lines if abs(line.baseline - glyph.baseline) < line.size]
    near.sort(key=lambda line: abs(line.baseline - glyph.baseline))
    for line in near:
        if level := line.level_as_index(glyph):
            line.add(glyph, level)
            return lines
    if not near or abs(near[0].baseline - glyph.baseline) > _SAME_BASELINE * glyph.size:
        near = [_Line(glyph.baseline, glyph.size, glyph.right)]
        lines = lines + near
    near[0].add(glyph, "base")
    return lines


def _fold_fraction(glyphs: list[Glyph], bar: Rule) -> None:
    """If the rule is a fraction's bar, put one glyph `(a)/(b)` in the place of what stands over and under it."""
    height = (bar.top + bar.bottom) / 2
    start, end = (bisect_left(glyphs, x, key=lambda glyph: glyph.left) for x in (bar.left - 2, bar.right))
    inside = [glyph for glyph in glyphs[start:end] if abs(glyph.baseline - height) < 3 * glyph.size]
    if not inside:
        return
    size = max(glyph.size for glyph in inside if glyph.text[-1].isalnum() or glyph is inside[0])
    over = _nearest_row([glyph for glyph in inside if 0 < glyph.baseline - height < _ROW_REACH * size], height)
    under = _nearest_row([glyph for glyph in inside if 0 < height - glyph.baseline < _ROW_REACH * size], height)
    if not (over and under):
        return
    margins = [(row.glyphs[0][0].left - bar.left, bar.right - row.right) for row in (over, under)]
    is_under_bar = all(right > -2 and left < right + _OVERHANG * size for left, right in margins)
    if is_under_bar and min(map(sum, margins)) < _OVERHANG * size:
        used = {glyph for row in (over, under) for glyph, _ in row.glyphs}
        numerator, denominator = (" ".join(cell.text for cell in row.cells()) for row in (over, under))
        fraction = Glyph(bar.left, bar.right, height - _AXIS * size, size, f"({numerator})/({denominator})")
        glyphs[start:end] = [glyph for glyph in glyphs[start:end] if glyph not in used]
        glyphs.insert(bisect_left(glyphs, fraction), fraction)


def _nearest_row(glyphs: Sequence[Glyph], height: float) -> _Line | None:
    """A root's sign, which has a baseline of its own, is no row."""
    rows = [line for line in _lines(glyphs) if any(sign.isalnum() for glyph, _ in line.glyphs for sign in glyph.text)]
    return min(rows, key=lambda line: abs(line.baseline - height), default=None)
