"""Labels of points among lines, each put in the nearest free place."""

import cmath
import math
from itertools import pairwise, product

from .shapes import GREY, HAIR, PALE, Box, Figure, Stroke, Text

DISTANCES = (3.5, 7, 12, 19, 28, 40, 55, 75)
TURNS = (0, 30, -30, 60, -60, 90, -90, 120, -120, 150, -150, 180)
SAME_SIDE = 60
# A label farther off than this gets a leader.
NEAR = 12
CLEARANCE = 2.0
WORD_GAP = 5.0


def callout(label: Figure, point: complex, towards: complex, among: Figure, within: Box | None = None) -> Figure:
    """The label by its point, clear of all but pale lines, and as near the direction `towards` as that allows."""
    if not label:
        return label
    places = list(product(DISTANCES, TURNS))
    if within:
        # On a plot, a label on the wrong side of a curve misleads more than a far one does.
        places.sort(key=lambda place: abs(place[1]) > SAME_SIDE)
    for distance, turn in places:
        direction = cmath.rect(1, cmath.phase(towards) + math.radians(turn))
        # The part of the label's edge that faces the point.
        side = complex(*(max(-1, min(1, 2 * part)) for part in (direction.real, direction.imag)))
        anchor = point + distance * direction
        box = label.box.moved(anchor - label.box.edge(-side))
        is_inside = within is None or Box.around([*within.corners, *box.corners]) == within
        if is_inside and _is_free(box.grown(CLEARANCE), among):
            leader = [Stroke([point + 2 * direction, anchor - direction], HAIR, GREY)] if distance > NEAR else []
            return Figure(label.beside(anchor, side), *leader)
    if within:
        return callout(label, point, towards, among)
    above = complex(point.real, among.box.top - CLEARANCE)
    return Figure(label.beside(above, -1j, CLEARANCE), Stroke([point, above], HAIR, GREY))


def _is_free(box: Box, among: Figure) -> bool:
    for shape in among.shapes:
        if isinstance(shape, Text):
            # Labels side by side must not read as one.
            if any(box.moved(shift).overlaps(shape.box) for shift in (-WORD_GAP, 0, WORD_GAP)):
                return False
        elif box.overlaps(shape.box):
            if not isinstance(shape, Stroke):
                return False
            if shape.shade != PALE and any(box.is_cut_by(*leg) for leg in pairwise(shape.points)):
                return False
    return True
