"""A connected network drawn to size: its grid is spread until every symbol and label has room, and then wired."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from ...language.runs import Label
from .grid import Grid, ranked
from .lettering import stacked
from .shapes import BUSBAR, DOWN, LEFT, PAGE_WIDTH, RIGHT, UP, WIRE, Box, Figure, Stroke, arc
from .symbols import LABEL_GAP, Symbol, dot, lightning

CLEARANCE = 5.0
SHORTEST_LEAD = 9.0
LEAST_COLUMN_PITCH = 8.0
LEAST_ROW_PITCH = 18.0
BUSBAR_OVERHANG = 11.0
HOP_RADIUS = 3.6
SKYLINE_STEP = 3.0
MOST_STRETCH = 1.25
ROOM_FOR_ENDS = 70.0
# Kept free under a name, so that it is not taken for that of the bar below.
ROOM_UNDER_NAME = 7.0


@dataclass(frozen=True)
class Bus:
    """A busbar of a scheme, or a node of a circuit."""

    name: Label = ()
    faults: Sequence[Label] = ()
    is_busbar: bool = False
    level: Label = ()
    is_hidden: bool = False


@dataclass(frozen=True)
class Part:
    """A symbol with its label: on a wire if it has two leads, and at a node if it has one or three."""

    symbol: Symbol
    lines: Sequence[Label] = ()
    is_source: bool = False
    is_fork: bool = False


@dataclass(frozen=True)
class Wire:
    start: int
    end: int
    part: Part | None = None
    name: str = ""


Node = Bus | Part


def wired(nodes: Sequence[Node], wires: Sequence[Wire], grid: Grid) -> Figure:
    """The first row's wires are at y = 0."""
    return _Wiring(nodes, wires, grid).figure()


class _Wiring:
    def __init__(self, nodes: Sequence[Node], wires: Sequence[Wire], grid: Grid) -> None:
        self.nodes, self.wires = nodes, wires
        self.columns, self.rows = ranked(grid.columns), ranked(grid.rows)
        # The row and direction in which each wire leaves each node.
        self.exits: list[list[tuple[int, complex]]] = [[] for _ in nodes]
        for index, wire in enumerate(wires):
            self.exits[wire.start].append((self.rows[index], self._heading(wire)))
            self.exits[wire.end].append((self.rows[index], -self._heading(wire)))
        # What is drawn at a node in a row; and the nodes that reach each row, from left to right.
        self.fittings: dict[tuple[int, int], list[Figure]] = defaultdict(list)
        self.stops: dict[int, list[int]] = defaultdict(list)
        for node in sorted(self.columns, key=self.columns.__getitem__):
            self._fit(node)
        # The nodes that each wire joins or crosses; and its symbol, by the row and the stop that it follows.
        self.routes = [self._route(index) for index in range(len(wires))]
        self.inline: dict[tuple[int, int], Figure] = {}
        for index, wire in enumerate(wires):
            if wire.part:
                leads = [-self._heading(wire), self._heading(wire)]
                left, _ = self._seat(index)
                self.inline[left, self.rows[index]] = wire.part.symbol.labelled(leads, wire.part.lines)
        self.x = self._spread_columns()
        self.y = self._spread_rows()

    def _heading(self, wire: Wire) -> complex:
        return RIGHT if self.columns[wire.start] < self.columns[wire.end] else LEFT

    def _levels(self, node: int) -> list[int]:
        return sorted(row for row, _ in self.exits[node]) or [0]

    def _fit(self, index: int) -> None:
        node, levels = self.nodes[index], self._levels(index)
        top, middle, bottom = levels[0], levels[len(levels) // 2], levels[-1]
        for row in range(top, bottom + 1):
            self.stops[row].append(index)
        if isinstance(node, Part):
            leads = [side if row == middle else UP if row < middle else DOWN for row, side in self.exits[index]]
            self.fittings[index, middle].append(node.symbol.labelled(leads, node.lines))
            return
        overhang = BUSBAR_OVERHANG if node.is_busbar else 1.5
        if node.faults:
            self.fittings[index, top].append(lightning(node.faults).moved(overhang * UP))
        if name := stacked([node.name, node.level]):
            self.fittings[index, bottom].append(name.beside(overhang * DOWN, DOWN, LABEL_GAP))
        if node.is_busbar:
            dotted = set(levels) if top < bottom else set()
        else:
            dotted = {row for row in levels if levels.count(row) + (row > top) + (row < bottom) > 2}
            dotted |= {
                row
                for row, is_marked in ((top, node.faults), (bottom, name or (top == bottom and not node.is_hidden)))
                if is_marked
            }
        for row in sorted(dotted):
            self.fittings[index, row].append(Figure(dot(2.1 if node.is_busbar else 1.5)))

    def _route(self, index: int) -> list[int]:
        wire, stops = self.wires[index], self.stops[self.rows[index]]
        first, last = sorted((stops.index(wire.start), stops.index(wire.end)))
        return stops[first : last + 1]

    def _seat(self, index: int) -> tuple[int, int]:
        """The stops between which a wire's symbol sits: the two farthest apart."""
        return max(pairwise(self.routes[index]), key=lambda pair: self.columns[pair[1]] - self.columns[pair[0]])

    def _boxes(self, index: int, row: int) -> list[Box]:
        """The room that a node takes in a row, about its own place."""
        node = self.nodes[index]
        half_height = BUSBAR_OVERHANG if isinstance(node, Bus) and node.is_busbar else HOP_RADIUS
        bar = Box(-HOP_RADIUS / 2, -half_height, HOP_RADIUS / 2, half_height)
        boxes = [bar, *(fitting.box for fitting in self.fittings.get((index, row), []))]
        if isinstance(node, Bus) and node.name and row == self._levels(index)[-1]:
            boxes.append(replace(bar, bottom=max(box.bottom for box in boxes) + ROOM_UNDER_NAME))
        return boxes

    def _seat_margins(self, left: int, right: int, row: int) -> tuple[float, float]:
        """How near the centre of a wire's symbol may come to the stops on either side."""
        own = self.inline[left, row].box.grown(1)
        before = max(box.right for box in self._boxes(left, row) if box.is_level_with(own))
        after = max(-box.left for box in self._boxes(right, row) if box.is_level_with(own))
        return before + CLEARANCE - own.left, own.right + CLEARANCE + after

    def _spread_columns(self) -> list[float]:
        """The x of each node."""
        distances: dict[int, list[tuple[int, float]]] = defaultdict(list)
        for row, stops in self.stops.items():
            for left, right in pairwise(stops):
                distance = max(box.right for box in self._boxes(left, row)) + SHORTEST_LEAD
                distance -= min(box.left for box in self._boxes(right, row))
                if (left, row) in self.inline:
                    distance = max(distance, sum(self._seat_margins(left, right, row)))
                distances[self.columns[right]].append((self.columns[left], distance))
        xs = [0.0]
        for column in range(1, max(self.columns.values()) + 1):
            xs.append(max([xs[-1] + LEAST_COLUMN_PITCH, *(xs[left] + gap for left, gap in distances[column])]))
        # Where the page has room to spare, the figure takes some of it.
        stretch = min(max((PAGE_WIDTH - ROOM_FOR_ENDS) / max(xs[-1], 1), 1), MOST_STRETCH)
        return [stretch * xs[self.columns[node]] for node in range(len(self.nodes))]

    def _seated(self, index: int) -> tuple[float, Figure]:
        """The x of a wire's symbol, as near halfway between its stops as there is room; and the symbol."""
        (left, right), row = self._seat(index), self.rows[index]
        before, after = self._seat_margins(left, right, row)
        halfway = (self.x[left] + self.x[right]) / 2
        return min(max(halfway, self.x[left] + before), self.x[right] - after), self.inline[left, row]

    def _spread_rows(self) -> list[float]:
        """The y of each row: as high as what is already above it allows."""
        boxes = {
            row: [box.moved(self.x[node]) for node in stops for box in self._boxes(node, row)]
            for row, stops in self.stops.items()
        }
        for index, route in enumerate(self.routes):
            boxes[self.rows[index]].append(Box(self.x[route[0]], -HOP_RADIUS, self.x[route[-1]], 1))
            if self.wires[index].part:
                x, symbol = self._seated(index)
                boxes[self.rows[index]].append(symbol.box.moved(x))
        frame = Box.around([corner for row in boxes.values() for box in row for corner in box.corners])
        skyline = [-math.inf] * (int(frame.width / SKYLINE_STEP) + 2)
        ys: list[float] = []
        for row in range(len(boxes)):
            cells = [
                (
                    slice(
                        int((box.left - frame.left) / SKYLINE_STEP), int((box.right - frame.left) / SKYLINE_STEP) + 2
                    ),
                    box,
                )
                for box in sorted(boxes[row], key=lambda box: box.bottom)
            ]
            clear = max(max(skyline[under]) + 1.5 * CLEARANCE - box.top for under, box in cells)
            ys.append(max(clear, ys[-1] + LEAST_ROW_PITCH) if ys else 0)
            for under, box in cells:
                skyline[under] = [ys[-1] + box.bottom] * len(skyline[under])
        return ys

    def figure(self) -> Figure:
        return Figure(
            *(self._wire(index) for index in range(len(self.wires))),
            *(self._bar(index) for index in range(len(self.nodes))),
            *(
                fitting.moved(complex(self.x[node], self.y[row]))
                for (node, row), fittings in self.fittings.items()
                for fitting in fittings
            ),
        )

    def _bar(self, index: int) -> Figure:
        node = self.nodes[index]
        places = [complex(self.x[index], self.y[row]) for row in self._levels(index)]
        top, middle, bottom = places[0], places[len(places) // 2], places[-1]
        if isinstance(node, Part):
            ends = [(end, side) for end, side in ((top, UP), (bottom, DOWN)) if end != middle]
            return Figure(*(Stroke([middle + side * node.symbol.reach, end], WIRE) for end, side in ends))
        if node.is_busbar:
            return Figure(Stroke([top + BUSBAR_OVERHANG * UP, bottom + BUSBAR_OVERHANG * DOWN], BUSBAR))
        return Figure(Stroke([top, bottom], WIRE)) if top != bottom else Figure()

    def _wire(self, index: int) -> Figure:
        row, part = self.rows[index], self.wires[index].part
        first, *crossed, last = self.routes[index]
        # A hop, so that a crossing cannot be taken for a junction.
        points = [
            self.x[first] + self._reach(first, row),
            *(point for node in crossed for point in arc(self.x[node], HOP_RADIUS, 180, 360)),
            self.x[last] - self._reach(last, row),
        ]
        if not part:
            return Figure(Stroke(points, WIRE)).moved(self.y[row] * DOWN)
        x, symbol = self._seated(index)
        before = Stroke([*(point for point in points if point.real < x), x - part.symbol.reach], WIRE)
        after = Stroke([x + part.symbol.reach, *(point for point in points if point.real > x)], WIRE)
        return Figure(before, symbol.moved(x), after).moved(self.y[row] * DOWN)

    def _reach(self, index: int, row: int) -> float:
        node = self.nodes[index]
        return node.symbol.reach if isinstance(node, Part) and (index, row) in self.fittings else 0
