"""Diagrams and plots, laid out automatically.

A description (`model`) becomes a figure of plain shapes (`shapes`), which is then written as SVG or PNG.
"""

from .ladders import ladder_figure
from .model import Circuit, Drawing, Ladder, Plot, Scheme
from .networks import circuit_figure, scheme_figure
from .output import to_png, to_svg
from .phasors import phasor_figure
from .plot import plot_figure
from .shapes import Figure

__all__ = ["draw", "draw_png"]


def draw(drawing: Drawing) -> str:
    """An `<svg>` element to inline in a page that declares the font `fonts.FAMILY`."""
    return to_svg(figure_of(drawing))


def draw_png(drawing: Scheme | Circuit) -> bytes:
    """The same picture as `draw` gives, for places that take no SVG."""
    return to_png(figure_of(drawing))


def figure_of(drawing: Drawing) -> Figure:
    if isinstance(drawing, Scheme):
        return scheme_figure(drawing)
    if isinstance(drawing, Circuit):
        return circuit_figure(drawing)
    if isinstance(drawing, Ladder):
        return ladder_figure(drawing)
    if isinstance(drawing, Plot):
        return plot_figure(drawing)
    return phasor_figure(drawing)
