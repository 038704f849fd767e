"""The shapes that every drawing is made of. Lengths are in points; a place is x + jy, with y downwards."""

import cmath
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

MM = 72 / 25.4
PAGE_WIDTH = 170 * MM
PAGE_HEIGHT = 200 * MM
MARGIN = 2.0
FONT_SIZE = 9.5
# A figure may shrink to fit the page until its labels are of 7 pt.
LEAST_SCALE = 7 / FONT_SIZE

LEFT, RIGHT, UP, DOWN = -1 + 0j, 1 + 0j, -1j, 1j

# Line widths.
HAIR, WIRE, OUTLINE, BOLD, BUSBAR = 0.4, 0.7, 0.9, 1.2, 2.8

# Grey levels.
BLACK, GREY, PALE, WHITE = 0, 90, 190, 255


@dataclass(frozen=True)
class Box:
    left: float
    top: float
    right: float
    bottom: float

    @staticmethod
    def around(points: Sequence[complex]) -> "Box":
        xs, ys = [point.real for point in points], [point.imag for point in points]
        return Box(min(xs), min(ys), max(xs), max(ys))

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top

    @property
    def corners(self) -> tuple[complex, complex]:
        return complex(self.left, self.top), complex(self.right, self.bottom)

    @property
    def centre(self) -> complex:
        return sum(self.corners) / 2

    def edge(self, side: complex) -> complex:
        """The middle of a side, or a corner for a sum of two directions."""
        return self.centre + complex(side.real * self.width, side.imag * self.height) / 2

    def moved(self, by: complex) -> "Box":
        return Box(self.left + by.real, self.top + by.imag, self.right + by.real, self.bottom + by.imag)

    def grown(self, by: float) -> "Box":
        return Box(self.left - by, self.top - by, self.right + by, self.bottom + by)

    def is_level_with(self, other: "Box") -> bool:
        return self.top < other.bottom and other.top < self.bottom

    def overlaps(self, other: "Box") -> bool:
        return self.left < other.right and other.left < self.right and self.is_level_with(other)

    def is_cut_by(self, start: complex, end: complex) -> bool:
        enters, leaves = 0.0, 1.0
        for origin, step, low, high in (
            (start.real, end.real - start.real, self.left, self.right),
            (start.imag, end.imag - start.imag, self.top, self.bottom),
        ):
            if step:
                first, last = sorted(((low - origin) / step, (high - origin) / step))
                enters, leaves = max(enters, first), min(leaves, last)
            elif not low < origin < high:
                return False
        return enters < leaves


@dataclass(frozen=True)
class Stroke:
    """A line through points. It is closed if it ends where it starts."""

    points: Sequence[complex]
    width: float = OUTLINE
    shade: int = BLACK
    fill: int | None = None
    dashes: Sequence[float] = ()

    @cached_property
    def box(self) -> Box:
        return Box.around(self.points).grown(self.width / 2)

    def moved(self, by: complex) -> "Stroke":
        return replace(self, points=[point + by for point in self.points])


@dataclass(frozen=True)
class Circle:
    centre: complex
    radius: float
    width: float = OUTLINE
    fill: int | None = None

    @property
    def box(self) -> Box:
        return Box.around([self.centre]).grown(self.radius + self.width / 2)

    def moved(self, by: complex) -> "Circle":
        return replace(self, centre=self.centre + by)


@dataclass(frozen=True)
class Text:
    """Letters in one style; `origin` is the start of their baseline."""

    origin: complex
    text: str
    size: float
    italic: bool
    box: Box

    def moved(self, by: complex) -> "Text":
        return Text(self.origin + by, self.text, self.size, self.italic, self.box.moved(by))


Shape = Stroke | Circle | Text


class Figure:
    """Shapes that move together."""

    def __init__(self, *parts: "Shape | Figure") -> None:
        self.shapes: tuple[Shape, ...] = tuple(
            shape for part in parts for shape in (part.shapes if isinstance(part, Figure) else [part])
        )

    def __bool__(self) -> bool:
        return bool(self.shapes)

    @cached_property
    def box(self) -> Box:
        return Box.around([corner for shape in self.shapes for corner in shape.box.corners] or [0j])

    def moved(self, by: complex) -> "Figure":
        return Figure(*(shape.moved(by) for shape in self.shapes))

    def beside(self, place: complex, side: complex, gap: float = 0) -> "Figure":
        """Moved to one side of a place, or centred on it if the side is 0."""
        return self.moved(place + gap * side - self.box.edge(-side))


def arc(centre: complex, radius: float, start: float, end: float) -> list[complex]:
    """Points of an arc between two angles in degrees, clockwise on the page."""
    steps = math.ceil(abs(end - start) / 15)
    return [centre + cmath.rect(radius, math.radians(start + (end - start) * n / steps)) for n in range(steps + 1)]


def polygon(corners: Sequence[complex], width: float = OUTLINE, fill: int | None = None) -> Stroke:
    return Stroke([*corners, corners[0]], width, fill=fill)


def rectangle(box: Box, width: float = OUTLINE) -> Stroke:
    return polygon([box.edge(corner) for corner in (LEFT + UP, RIGHT + UP, RIGHT + DOWN, LEFT + DOWN)], width)


def arrow(
    points: Sequence[complex], width: float = OUTLINE, head: float = 6, fill: int = BLACK, dashes: Sequence[float] = ()
) -> Figure:
    *shaft, tip = points
    last_leg = tip - shaft[-1]
    back = -last_leg * min(1, head / abs(last_leg))
    barbs = [tip + back * complex(1, spread) for spread in (0.27, -0.27)]
    return Figure(Stroke([*shaft, tip + back], width, dashes=dashes), polygon([tip, *barbs], min(width, WIRE), fill))


def shelved(figures: Iterable[Figure], gap: complex) -> Figure:
    """Figures side by side with their origins level, wrapped at the page's width into centred lines."""
    shelves: list[list[Figure]] = []
    x = math.inf
    for figure in figures:
        if x + figure.box.width > PAGE_WIDTH - 2 * MARGIN:
            shelves.append([])
            x = 0
        shelves[-1].append(figure.moved(x - figure.box.left))
        x += figure.box.width + gap.real
    placed: list[Figure] = []
    for shelf in shelves:
        placed.append(Figure(*shelf).beside(placed[-1].box.edge(DOWN) if placed else 0, DOWN, gap.imag))
    return Figure(*placed)
