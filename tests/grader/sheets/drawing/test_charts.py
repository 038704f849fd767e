import cmath
import math
from itertools import combinations, pairwise

import pytest

from faultbook.grader.language.runs import Run
from faultbook.grader.sheets.drawing import draw, figure_of
from faultbook.grader.sheets.drawing.model import Curve, Phasor, PhasorDiagram, PhasorPanel, Plot, Point
from faultbook.grader.sheets.drawing.phasors import PHASE_WIDTH
from faultbook.grader.sheets.drawing.scales import round_ticks
from faultbook.grader.sheets.drawing.shapes import BOLD, Circle, Stroke, Text


def plot(*curves, **options):
    return Plot([Run("t")], [Run("i")], [Curve([Run(f"c{n}")], *xy) for n, xy in enumerate(curves)], **options)


def panel(**values):
    return PhasorDiagram([PhasorPanel([Run("title")], [Phasor([Run(name)], value) for name, value in values.items()])])


def texts(drawing):
    return [shape for shape in figure_of(drawing).shapes if isinstance(shape, Text)]


def strokes(drawing, width):
    return [shape for shape in figure_of(drawing).shapes if isinstance(shape, Stroke) and shape.width == width]


def overlapping(drawing):
    return [(a.text, b.text) for a, b in combinations(texts(drawing), 2) if a.box.overlaps(b.box)]


@pytest.mark.parametrize(
    ("values", "ticks"),
    [([0.3, 9.2], [0, 2, 4, 6, 8, 10]), ([-0.1, 0.3], [-0.1, 0, 0.1, 0.2, 0.3]), ([4, 4], [0, 1, 2, 3, 4])],
)
def test_ticks_are_round_and_cover_the_values(values, ticks):
    assert round_ticks(values, 5) == pytest.approx(ticks)


def test_ticks_have_the_decimal_sign_and_a_true_minus():
    assert {"−0,2", "0", "0,6"} <= {text.text for text in texts(plot(([0, 10], [-0.4, 0.8]), decimal_sign=","))}


def test_a_point_stands_at_its_ticks():
    drawing = plot(([0, 10], [100, 800]), points=[Point([Run("peak")], 3, 600)])
    ticks = {text.text: text.box.centre for text in texts(drawing)}
    (mark,) = [shape for shape in figure_of(drawing).shapes if isinstance(shape, Circle)]
    assert mark.centre == pytest.approx(complex(ticks["3"].real, ticks["600"].imag))


def test_curves_differ_in_their_dashes():
    assert len({stroke.dashes for stroke in strokes(plot(*(([0, 1], [0, n]) for n in range(5))), BOLD)}) == 5


def test_labels_of_points_avoid_the_curve_and_each_other():
    drawing = plot(([0, 1], [0, 1]), points=[Point([Run(f"point {n}")], 0.5, 0.5) for n in range(5)])
    curve = strokes(drawing, BOLD)[0]
    assert overlapping(drawing) == []
    assert not any(text.box.is_cut_by(*leg) for text in texts(drawing) for leg in pairwise(curve.points))


def test_long_names_of_places_do_not_collide():
    assert overlapping(plot((range(12), range(12)), ticks=[[Run(f"Шини 110 кВ №{n}")] for n in range(12)])) == []


@pytest.mark.parametrize("y", [[1, math.nan, 2], [1, math.inf, 2], [0, 0, 0], [math.nan] * 3])
def test_missing_or_flat_values_leave_a_valid_plot(y):
    svg = draw(plot(([0, 1, 2], y)))
    assert "nan" not in svg
    assert "inf" not in svg


def test_a_leading_phasor_is_turned_anticlockwise():
    (shaft,) = strokes(panel(U=cmath.rect(5, 0.5)), PHASE_WIDTH)
    assert cmath.phase((shaft.points[-1] - shaft.points[0]).conjugate()) == pytest.approx(0.5)


def test_equal_phasors_share_an_arrow_and_zeros_are_noted():
    drawing = panel(A=1e-17, B=-0.5, C=-0.5 + 1e-16j)
    assert len(strokes(drawing, PHASE_WIDTH)) == 1
    written = " ".join(text.text for text in texts(drawing))
    assert "B = C" in written
    assert "A = 0" in written


def test_a_panel_of_zeros_has_no_arrow():
    assert strokes(panel(A=0, B=0), PHASE_WIDTH) == []


def test_labels_of_nearly_equal_phasors_do_not_collide():
    assert overlapping(panel(**{f"U{n}": 1 + 0.004j * n for n in range(9)})) == []
