import io
import subprocess
import sys
from xml.etree import ElementTree

import pytest
from PIL import Image

from faultbook.grader.language.runs import Run
from faultbook.grader.sheets.drawing import draw, draw_png, figure_of
from faultbook.grader.sheets.drawing.lettering import lettered
from faultbook.grader.sheets.drawing.model import (
    Arm,
    Circuit,
    Curve,
    Device,
    Phasor,
    PhasorDiagram,
    PhasorPanel,
    Plot,
    Scheme,
)

SVG = "{http://www.w3.org/2000/svg}"
MARKUP = '</text><b class="x">R&D</b>'


def drawings(text):
    label = [Run(text)]
    return [
        Scheme({"1": label}, [Device("generator", ["1"], [label])], [("1", label)]),
        Circuit([Arm(None, "1", [label], [label])], {"1": label}),
        Plot(label, label, [Curve(label, [0, 1], [-1, 1])]),
        PhasorDiagram([PhasorPanel(label, [Phasor(label, 1j - 1)])] * 5),
    ]


@pytest.mark.parametrize("drawing", drawings(MARKUP + "\x00"), ids=type)
def test_markup_in_a_label_stays_text_and_nothing_needs_a_style_or_an_id(drawing):
    elements = list(ElementTree.fromstring(draw(drawing)).iter())
    assert {element.tag.removeprefix(SVG) for element in elements} <= {"svg", "g", "polyline", "circle", "text"}
    assert MARKUP in [element.text for element in elements]
    assert not {"style", "id", "class", "href"} & {name for element in elements for name in element.attrib}


@pytest.mark.parametrize("drawing", drawings("Шини 110 кВ") + drawings("Довга назва " * 15), ids=type)
def test_everything_lies_inside_the_view_box_and_that_fits_the_page(drawing):
    root = ElementTree.fromstring(draw(drawing))
    _, _, width, height = map(float, root.get("viewBox").split())
    points = [
        map(float, pair.split(",")) for line in root.iter(SVG + "polyline") for pair in line.get("points").split()
    ]
    for text in root.iter(SVG + "text"):
        box = lettered([Run(text.text)]).box.moved(complex(float(text.get("x")), float(text.get("y"))))
        points += [(box.left, box.top), (box.right, box.bottom)]
    for circle in root.iter(SVG + "circle"):
        x, y, radius = (float(circle.get(name)) for name in ("cx", "cy", "r"))
        points += [(x - radius, y - radius), (x + radius, y + radius)]
    assert all(0 < x < width and 0 < y < height for x, y in points)
    assert float(root.get("width").removesuffix("mm")) <= 170
    assert float(root.get("height").removesuffix("mm")) <= 240


def test_indices_are_stacked_and_the_text_goes_on_after_the_longer():
    runs = [Run("I", italic=True), Run("(1,1)", level="sup"), Run("K", level="sub"), Run("=")]
    base, upper, lower, after = lettered(runs).shapes
    assert upper.origin.real == lower.origin.real
    assert upper.origin.imag < base.origin.imag < lower.origin.imag
    assert after.origin.real == pytest.approx(upper.box.right, abs=0.1)


def test_a_sign_that_the_italic_font_lacks_is_set_upright():
    assert [(text.text, text.italic) for text in lettered([Run("I∞", italic=True)]).shapes] == [
        ("I", True),
        ("∞", False),
    ]


def test_the_png_is_black_on_white_in_the_shape_of_the_figure():
    scheme = drawings("Шини 110 кВ")[0]
    image, box = Image.open(io.BytesIO(draw_png(scheme))), figure_of(scheme).box
    left, top, right, bottom = image.point(lambda shade: 255 - shade).getbbox()
    assert image.getextrema() == (0, 255)
    assert (right - left) / (bottom - top) == pytest.approx(box.width / box.height, rel=0.05)


def test_importing_loads_no_heavy_library():
    code = "import sys, faultbook.grader.sheets.drawing; print(*{'PIL', 'matplotlib', 'numpy'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout.strip() == b""
