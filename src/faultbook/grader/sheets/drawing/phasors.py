"""Phasor diagrams: the real axis points right, and angles grow anticlockwise."""

import cmath
from collections.abc import Sequence

from faultbook.grader.sheets.drawing.callouts import callout
from faultbook.grader.sheets.drawing.lettering import lettered, plain
from faultbook.grader.sheets.drawing.model import Label, Phasor, PhasorDiagram, PhasorPanel, Run
from faultbook.grader.sheets.drawing.shapes import (
    BOLD,
    DOWN,
    GREY,
    HAIR,
    MM,
    RIGHT,
    UP,
    WIRE,
    Figure,
    arrow,
    shelved,
)

# The longest arrow of a panel; shorter where three panels share a line.
RADIUS, CROWDED_RADIUS = 24 * MM, 16 * MM
AXIS_OVERHANG = 10.0
# Below this share of the longest phasor, a difference is rounding noise.
NOISE = 1e-6
GAP = 6.0


def phasor_figure(diagram: PhasorDiagram) -> Figure:
    radius = RADIUS if len(diagram.panels) in (1, 2, 4) else CROWDED_RADIUS
    bodies = [_body(panel, radius) for panel in diagram.panels]
    top = min((body.box.top for body in bodies), default=0) * DOWN
    titled = [
        Figure(body, lettered(panel.title).beside(top, UP, GAP))
        for panel, body in zip(diagram.panels, bodies, strict=True)
    ]
    return shelved(titled, 2 * GAP * (RIGHT + DOWN))


def _body(panel: PhasorPanel, radius: float) -> Figure:
    phasors = sorted((p for p in panel.phasors if cmath.isfinite(p.value)), key=lambda phasor: phasor.is_component)
    longest = max((abs(phasor.value) for phasor in phasors), default=0)
    zeros = [phasor.label for phasor in phasors if abs(phasor.value) <= NOISE * longest]
    groups = _coinciding([phasor for phasor in phasors if abs(phasor.value) > NOISE * longest], NOISE * longest)
    tips = [group[0].value.conjugate() / longest * radius for group in groups]
    arrows = [
        arrow([0j, tip], WIRE, 5, GREY) if group[0].is_component else arrow([0j, tip], BOLD, 7)
        for group, tip in zip(groups, tips, strict=True)
    ]
    reach = radius + AXIS_OVERHANG
    figure = Figure(*(arrow([-reach * axis, reach * axis], HAIR, 4, GREY) for axis in (RIGHT, UP)), *reversed(arrows))
    figure = Figure(
        figure, plain("+1").beside(reach, RIGHT, 2), lettered([Run("+"), Run("j", True)]).beside(reach * UP, UP, 2)
    )
    for group, tip in zip(groups, tips, strict=True):
        label = lettered(_equated([phasor.label for phasor in group]))
        figure = Figure(figure, callout(label, tip, tip, figure))
    note = lettered(_equated([*zeros, [Run("0")]]) if zeros else [])
    return Figure(figure, note.beside(figure.box.bottom * DOWN, DOWN, GAP))


def _coinciding(phasors: Sequence[Phasor], tolerance: float) -> list[list[Phasor]]:
    """Equal phasors share an arrow, whose label says that they are equal."""
    groups: list[list[Phasor]] = []
    for phasor in phasors:
        if group := next((group for group in groups if abs(group[0].value - phasor.value) <= tolerance), None):
            group.append(phasor)
        else:
            groups.append([phasor])
    return groups


def _equated(labels: Sequence[Label]) -> Label:
    return [run for label in labels if label for run in (Run(" = "), *label)][1:]
