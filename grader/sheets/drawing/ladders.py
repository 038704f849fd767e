"""Small circuits of a set shape: one loop, or a few branches in parallel."""

from .lettering import lettered
from .model import Ladder, Member
from .shapes import DOWN, RIGHT, WIRE, Figure, Stroke, arrow
from .symbols import ARMS, EMF, dot

LEAD = 14.0
ROW_GAP = 5.0
RETURN_DROP = 18.0


def ladder_figure(ladder: Ladder) -> Figure:
    rows = [_row(members) for members in ladder.rows]
    width = max(length for _, length in rows)
    parts: list[Figure | Stroke] = []
    levels: list[complex] = []
    for row, length in rows:
        level = (Figure(*parts).box.bottom + ROW_GAP - row.box.top) * DOWN if parts else 0j
        parts += [row.moved(level + width - length), Stroke([level, level + width - length], WIRE)]
        levels.append(level)
    if len(levels) == 1:
        levels.append(RETURN_DROP * DOWN)
        parts.append(Stroke([levels[-1], levels[-1] + width], WIRE))
    sides = [Stroke([levels[0] + x, levels[-1] + x], WIRE) for x in (0, width)]
    return Figure(*parts, *sides, *(Figure(dot(1.5)).moved(level + x) for level in levels[1:-1] for x in (0, width)))


def _row(members: list[Member]) -> tuple[Figure, float]:
    """From the origin to the right, and how far."""
    parts: list[Figure | Stroke] = []
    x = 0.0
    for member in members:
        symbol = EMF if member.kind == "emf" else ARMS[member.kind]
        drawn = symbol.labelled([RIGHT, -RIGHT], member.lines)
        centre = x + LEAD - drawn.box.left
        end = centre + drawn.box.right + (3 * LEAD if member.current else 0)
        parts += [Stroke([x, centre - symbol.reach], WIRE), drawn.moved(centre)]
        parts.append(Stroke([centre + symbol.reach, end], WIRE))
        if member.current:
            tip = end - LEAD
            parts += [arrow([tip - 8, tip], WIRE), lettered(member.current).beside(tip - 3, -DOWN, 4)]
        x = end
    return Figure(*parts), x
