"""Curves over one axis, told apart by their dashes and markers."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

from .callouts import callout
from .lettering import lettered, plain
from .model import Plot
from .scales import round_ticks, tick_text
from .shapes import (
    BLACK,
    BOLD,
    DOWN,
    GREY,
    HAIR,
    LEFT,
    MM,
    PALE,
    RIGHT,
    UP,
    WHITE,
    WIRE,
    Box,
    Circle,
    Figure,
    Stroke,
    polygon,
    rectangle,
    shelved,
)

FRAME = Box(0, 0, 130 * MM, 44 * MM)
GAP = 4.0
DASHES = ((), (6, 3.5), (0.3, 2.8), (8, 3, 0.3, 3), (3, 3), (8, 3, 0.3, 3, 0.3, 3), (13, 4))
# Circle, square, triangle and diamond, as a number of corners and the angle of the first.
MARKERS = ((16, 0), (4, 45), (3, -90), (4, 0))


@dataclass(frozen=True)
class _Axis:
    low: float
    high: float
    ticks: Sequence[tuple[float, Figure]]

    def share(self, value: float) -> float:
        return (value - self.low) / (self.high - self.low)


def plot_figure(plot: Plot) -> Figure:
    curves = [[complex(x, y) for x, y in zip(curve.x, curve.y, strict=True)] for curve in plot.curves]
    marked = [(point.label, complex(point.x, point.y)) for point in plot.points]
    marked = [(label, value) for label, value in marked if cmath.isfinite(value)]
    values = [value for curve in curves for value in curve if cmath.isfinite(value)] + [value for _, value in marked]
    y_axis = _numbered_axis([value.imag for value in values] + [y for _, y in plot.levels], 7, plot.decimal_sign)
    if plot.ticks:
        x_axis = _Axis(-0.4, len(plot.ticks) - 0.6, list(enumerate(map(lettered, plot.ticks))))
    else:
        x_axis = _numbered_axis([value.real for value in values], 10, plot.decimal_sign)

    def place(value: complex) -> complex:
        return complex(x_axis.share(value.real) * FRAME.width, (1 - y_axis.share(value.imag)) * FRAME.height)

    parts = [_axes(plot, x_axis, y_axis)]
    for label, height in plot.levels:
        end = complex(FRAME.right, place(height * 1j).imag)
        parts.append(
            Figure(Stroke([end.imag * DOWN, end], HAIR, GREY, dashes=(2, 2)), lettered(label).beside(end, RIGHT, GAP))
        )
    for number, curve in enumerate(curves):
        # A curve breaks where it has no value.
        for is_finite, stretch in groupby(curve, cmath.isfinite):
            if is_finite:
                places = [place(value) for value in stretch]
                parts.append(_curve(number, places, places if plot.ticks or len(places) == 1 else []))
    figure = Figure(*parts, *(Circle(place(value), 2.2, WIRE, fill=BLACK) for _, value in marked))
    # The highest point is labelled first and from above, so that the labels of near points keep their order.
    for rank, (label, value) in enumerate(sorted(marked, key=lambda point: -point[1].imag)):
        side = DOWN if rank and rank == len(marked) - 1 else UP
        figure = Figure(figure, callout(lettered(label), place(value), RIGHT + side, figure, FRAME))
    return Figure(figure, _legend(plot).beside(complex(FRAME.centre.real, figure.box.bottom), DOWN, GAP))


def _numbered_axis(values: Sequence[float], most_steps: int, decimal_sign: str) -> _Axis:
    ticks = round_ticks(values, most_steps)
    step = ticks[1] - ticks[0]
    return _Axis(ticks[0], ticks[-1], [(tick, plain(tick_text(tick, step, decimal_sign))) for tick in ticks])


def _axes(plot: Plot, x_axis: _Axis, y_axis: _Axis) -> Figure:
    grid, labels = [], []
    for value, label in y_axis.ticks:
        start = (1 - y_axis.share(value)) * FRAME.height * DOWN
        grid.append(Stroke([start, start + FRAME.width], HAIR, PALE if value else BLACK))
        labels.append(label.beside(start, LEFT, GAP))
    for value, label in x_axis.ticks:
        foot = complex(x_axis.share(value) * FRAME.width, FRAME.bottom)
        grid.insert(0, Stroke([foot, foot.real], HAIR, PALE))
        label = label.beside(foot, DOWN, GAP)
        # Names too long to stand side by side step down.
        while label and any(label.box.grown(1).overlaps(other.box) for other in labels):
            label = label.moved(2 * DOWN)
        labels.append(label)
    axes = Figure(*grid, rectangle(FRAME, WIRE), *labels)
    return Figure(
        axes,
        lettered(plot.y_label).beside(complex(axes.box.left, axes.box.top - GAP), RIGHT + UP),
        lettered(plot.x_label).beside(complex(FRAME.right, axes.box.bottom + GAP / 2), LEFT + DOWN),
    )


def _curve(number: int, places: Sequence[complex], marked: Sequence[complex]) -> Figure:
    count, start = MARKERS[number % len(MARKERS)]
    corners = [cmath.rect(2.2 + 2 / count, math.radians(start + 360 * n / count)) for n in range(count)]
    return Figure(
        Stroke(places, BOLD, dashes=DASHES[number % len(DASHES)]),
        *(polygon([place + corner for corner in corners], WIRE, fill=WHITE) for place in marked),
    )


def _legend(plot: Plot) -> Figure:
    sample = [0 - 3j, 30 - 3j]
    entries = [
        Figure(_curve(number, sample, [sum(sample) / 2] if plot.ticks else []), label.moved(sample[-1].real + GAP))
        for number, curve in enumerate(plot.curves)
        if (label := lettered(curve.label))
    ]
    return shelved(entries, complex(4 * GAP, GAP))
