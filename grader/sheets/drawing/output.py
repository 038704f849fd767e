"""A figure, fitted to the page and written as SVG or PNG."""

import io
import math
from collections.abc import Iterator
from html import escape
from itertools import cycle, pairwise

from ..fonts import FAMILY
from .lettering import font
from .shapes import (
    BLACK,
    BUSBAR,
    LEAST_SCALE,
    MARGIN,
    MM,
    PAGE_HEIGHT,
    PAGE_WIDTH,
    WHITE,
    Box,
    Circle,
    Figure,
    Shape,
    Stroke,
    Text,
)

# A tall figure may take a whole page before its labels get too small.
FULL_PAGE_HEIGHT = 240 * MM

PIXELS_PER_POINT = 2
LONGEST_SIDE_IN_PIXELS = 2400
# Pillow draws jagged lines, so the picture is drawn larger and reduced.
OVERSAMPLING = 3


def to_svg(figure: Figure) -> str:
    frame = figure.box.grown(MARGIN)
    millimetres = page_scale(frame) / MM
    shapes = figure.moved(-frame.corners[0]).shapes
    lines = "".join(_svg_element(shape) for shape in shapes if not isinstance(shape, Text))
    texts = "".join(_svg_element(shape) for shape in shapes if isinstance(shape, Text))
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_number(frame.width)} {_number(frame.height)}" '
        f'width="{_number(frame.width * millimetres)}mm" height="{_number(frame.height * millimetres)}mm">'
        f'<g fill="none" stroke="#000" stroke-linecap="round" stroke-linejoin="round">{lines}</g>'
        # WeasyPrint keeps a space after the comma as part of the next name.
        f'<g fill="#000" font-family="{FAMILY},serif" font-style="normal" font-weight="normal" '
        f'text-rendering="geometricPrecision">{texts}</g></svg>'
    )


def page_scale(frame: Box) -> float:
    for_height = max(PAGE_HEIGHT / frame.height, min(LEAST_SCALE, FULL_PAGE_HEIGHT / frame.height))
    return min(1, PAGE_WIDTH / frame.width, for_height)


def _svg_element(shape: Shape) -> str:
    if isinstance(shape, Text):
        slant = ' font-style="italic"' if shape.italic else ""
        place = f'x="{_number(shape.origin.real)}" y="{_number(shape.origin.imag)}"'
        return f'<text {place} font-size="{_number(shape.size)}"{slant}>{escape(shape.text)}</text>'
    paint = f'stroke-width="{_number(shape.width)}"'
    if shape.fill is not None:
        paint += f' fill="{_colour(shape.fill)}"'
    if isinstance(shape, Circle):
        place = f'cx="{_number(shape.centre.real)}" cy="{_number(shape.centre.imag)}"'
        return f'<circle {place} r="{_number(shape.radius)}" {paint}/>'
    if shape.shade != BLACK:
        paint += f' stroke="{_colour(shape.shade)}"'
    if shape.dashes:
        paint += f' stroke-dasharray="{" ".join(map(_number, shape.dashes))}"'
    if shape.width == BUSBAR:
        paint += ' stroke-linecap="butt"'
    points = " ".join(f"{_number(point.real)},{_number(point.imag)}" for point in shape.points)
    return f'<polyline points="{points}" {paint}/>'


def _number(value: float) -> str:
    return f"{value:.2f}".rstrip("0").rstrip(".")


def _colour(shade: int) -> str:
    return "#" + f"{shade:02x}" * 3


def to_png(figure: Figure, pixels_per_point: float = PIXELS_PER_POINT) -> bytes:
    from PIL import Image, ImageDraw

    frame = figure.box.grown(3 * MARGIN)
    scale = OVERSAMPLING * min(pixels_per_point, LONGEST_SIDE_IN_PIXELS / max(frame.width, frame.height))
    image = Image.new("L", (math.ceil(frame.width * scale), math.ceil(frame.height * scale)), WHITE)
    canvas = ImageDraw.Draw(image)

    def pixel(place: complex) -> tuple[int, int]:
        return round((place.real - frame.left) * scale), round((place.imag - frame.top) * scale)

    for shape in figure.shapes:
        if isinstance(shape, Text):
            canvas.text(pixel(shape.origin), shape.text, BLACK, font(max(1, shape.size * scale), shape.italic), "ls")
            continue
        width = max(1, round(shape.width * scale))
        if isinstance(shape, Stroke):
            points = [pixel(point) for point in shape.points]
            if shape.fill is not None:
                canvas.polygon(points, shape.fill)
            for dash in _dashes(shape) if shape.dashes else [shape.points]:
                canvas.line([pixel(point) for point in dash], shape.shade, width, joint="curve")
        else:
            canvas.ellipse([pixel(corner) for corner in shape.box.corners], shape.fill, BLACK, width)
    file = io.BytesIO()
    image.reduce(OVERSAMPLING).save(file, "PNG")
    return file.getvalue()


def _dashes(stroke: Stroke) -> Iterator[list[complex]]:
    """The stretches of a dashed line that are drawn."""
    lengths = cycle(stroke.dashes)
    to_go, is_drawn = next(lengths), True
    for start, end in pairwise(stroke.points):
        while abs(end - start) > to_go:
            stop = start + (end - start) * to_go / abs(end - start)
            if is_drawn:
                yield [start, stop]
            start, to_go, is_drawn = stop, next(lengths), not is_drawn
        if is_drawn:
            yield [start, end]
        to_go -= abs(end - start)
