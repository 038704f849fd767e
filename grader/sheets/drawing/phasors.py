"""Phasor diagrams: the real axis points right, and angles grow anticlockwise."""

import cmath
from collections.abc import Sequence

from ...language.runs import Run
from .callouts import callout
from .lettering import joined, lettered, plain
from .model import Phasor, PhasorDiagram, PhasorPanel
from .scales import round_step, tick_text
from .shapes import DOWN, GREY, HAIR, MM, RIGHT, UP, WHITE, WIRE, Figure, Stroke, arrow, shelved

# The longest arrow of a panel; shorter where three panels share a line.
RADIUS, CROWDED_RADIUS = 24 * MM, 18 * MM
AXIS_OVERHANG = 10.0
PHASE_WIDTH = 1.5
# Below this share of the longest phasor, a difference is rounding noise.
NOISE = 1e-6
GAP = 6.0


def phasor_figure(diagram: PhasorDiagram) -> Figure:
    radius = RADIUS if len(diagram.panels) in (1, 2, 4) else CROWDED_RADIUS
    bodies = [_body(panel, radius, diagram.decimal_sign) for panel in diagram.panels]
    top = min((body.box.top for body in bodies), default=0) * DOWN
    titled = [
        Figure(body, lettered(panel.title).beside(top, UP, GAP))
        for panel, body in zip(diagram.panels, bodies, strict=True)
    ]
    return shelved(titled, 2 * GAP * (RIGHT + DOWN))


def _body(panel: PhasorPanel, radius: float, decimal_sign: str) -> Figure:
    phasors = sorted((p for p in panel.phasors if cmath.isfinite(p.value)), key=lambda phasor: phasor.is_component)
    longest = max((abs(phasor.value) for phasor in phasors), default=0)
    zeros = [phasor.label for phasor in phasors if abs(phasor.value) <= NOISE * longest]
    groups = _coinciding([phasor for phasor in phasors if abs(phasor.value) > NOISE * longest], NOISE * longest)
    tips = [group[0].value.conjugate() / longest * radius for group in groups]
    # Components come last, so that their hollow heads show on a phase's shaft.
    arrows = [
        arrow([0j, tip], WIRE, 7, WHITE) if group[0].is_component else arrow([0j, tip], PHASE_WIDTH, 7)
        for group, tip in zip(groups, tips, strict=True)
    ]
    figure = Figure(_axes(radius + AXIS_OVERHANG), *arrows)
    for group, tip in zip(groups, tips, strict=True):
        label = lettered(joined([phasor.label for phasor in group], " = "))
        figure = Figure(figure, callout(label, tip, tip, figure))
    notes = [_scale_bar(longest, radius, decimal_sign)] if longest else []
    if zeros:
        notes.append(lettered(joined([*zeros, [Run("0")]], " = ")))
    for note in notes:
        figure = Figure(figure, note.beside(figure.box.bottom * DOWN, DOWN, GAP))
    return figure


def _axes(reach: float) -> Figure:
    """Without heads, which could be taken for phasors."""
    return Figure(
        *(Stroke([-reach * axis, reach * axis], HAIR, GREY, dashes=(3, 2)) for axis in (RIGHT, UP)),
        plain("+1").beside(reach, RIGHT, 2),
        plain("+j").beside(reach * UP, UP, 2),
    )


def _scale_bar(longest: float, radius: float, decimal_sign: str) -> Figure:
    value = round_step(longest / 3)
    length = value / longest * radius
    bar = Stroke([2 * UP, 0j, length, length + 2 * UP], WIRE)
    return Figure(bar, plain(tick_text(value, value, decimal_sign)).beside(length + UP, RIGHT, 3))


def _coinciding(phasors: Sequence[Phasor], tolerance: float) -> list[list[Phasor]]:
    """Equal phasors share an arrow, whose label says that they are equal."""
    groups: list[list[Phasor]] = []
    for phasor in phasors:
        if group := next((group for group in groups if abs(group[0].value - phasor.value) <= tolerance), None):
            group.append(phasor)
        else:
            groups.append([phasor])
    return groups
