"""A network on a grid, and how untidy it is there.

Every node is an upright bar in one column, and every link a level line in one row from bar to bar. That is how a
single-line diagram is drawn by hand, and any network without crossings can be drawn so.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from .shapes import PAGE_WIDTH

# What each blemish costs, where a link that is a column longer than it need be costs 1.
CROSSING = 14.0
BAR_LENGTH = 1.2
ROW = 2.0
COLUMN = 0.3
LOPSIDED_FORK = 5.0
POINT_PAST_PAGE = 0.03
POINT_PAST_LIMIT = 0.4

NARROWEST_GAP = 24.0


class Link(NamedTuple):
    start: int
    end: int
    width: float
    # The cost of running from right to left.
    pull: float


@dataclass(frozen=True)
class Graph:
    """A connected network, fed from node 0. A fork is three links, best drawn with the first in the middle."""

    links: Sequence[Link]
    forks: Sequence[Sequence[int]]
    width_limit: float


class Grid(NamedTuple):
    """The column of each node and the row of each link placed so far. Only their order matters."""

    columns: Mapping[int, float]
    rows: Mapping[int, float]

    def renumbered(self) -> "Grid":
        return Grid(ranked(self.columns), ranked(self.rows))

    def shifted(self, nodes: Iterable[int], links: Iterable[int], across: float, down: float) -> "Grid":
        return Grid(
            {**self.columns, **{node: self.columns[node] + across for node in nodes}},
            {**self.rows, **{link: self.rows[link] + down for link in links}},
        )


def ranked(places: Mapping[int, float]) -> dict[int, int]:
    ranks = {place: rank for rank, place in enumerate(sorted(set(places.values())))}
    return {key: ranks[place] for key, place in places.items()}


def untidiness(graph: Graph, grid: Grid) -> float:
    """Infinite if links or bars lie on one another. The search lives here, so cells are the bits of an integer."""
    columns, rows = ranked(grid.columns), ranked(grid.rows)
    column_count, row_count = max(columns.values()) + 1, max(rows.values()) + 1
    gaps = [NARROWEST_GAP] * (column_count - 1)
    attachments = dict.fromkeys(columns, 0)
    wires = passed = bars = 0
    cost = ROW * row_count + COLUMN * column_count
    for link, row in rows.items():
        start, end, width, pull = graph.links[link]
        left, right = columns[start], columns[end]
        if left > right:
            left, right = right, left
            cost += pull
        row_start = 1 << row * column_count
        wire = (row_start << right) - (row_start << left)
        if not wire or wires & wire:
            return math.inf
        wires |= wire
        passed |= wire & wire << 1
        attachments[start] |= row_start
        attachments[end] |= row_start
        if right - left == 1 and width > gaps[left]:
            gaps[left] = width
    first_column = ((1 << row_count * column_count) - 1) // ((1 << column_count) - 1)
    for node, cells in attachments.items():
        bar = (((1 << cells.bit_length()) - (cells & -cells)) & first_column) << columns[node]
        if bars & bar:
            return math.inf
        bars |= bar
    for stem, *prongs in graph.forks:
        placed = [rows[prong] - rows[stem] for prong in prongs if prong in rows and stem in rows]
        cost += LOPSIDED_FORK * (0 in placed or (len(placed) == 2 and placed[0] * placed[1] > 0))
    width = sum(gaps)
    return (
        cost
        + passed.bit_count()
        + BAR_LENGTH * (bars.bit_count() - len(columns))
        + CROSSING * (bars & passed).bit_count()
        + POINT_PAST_PAGE * max(0, width - PAGE_WIDTH)
        + POINT_PAST_LIMIT * max(0, width - graph.width_limit)
    )
