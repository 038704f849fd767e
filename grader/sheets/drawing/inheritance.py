"""A grid that keeps what it can of an earlier one, so that a reader finds each node where it was."""

import math
from collections.abc import Collection, Iterable, Iterator, Mapping
from itertools import pairwise

from .grid import Graph, Grid, untidiness

# The cost of a new link that leaves its node otherwise than one that it replaces did.
NEW_WAY = 12.0
GRIDS_KEPT = 6
COLUMNS_TRIED = 9

# The row in which a link leaves a node, and whether it goes to the right.
Exit = tuple[float, bool]


def inherited(graph: Graph, kept: Grid, vacated: Mapping[int, Collection[Exit]]) -> Grid | None:
    """`kept` places the nodes and links that remain. `vacated` are each node's exits that links no longer take."""
    attached = {node for link in kept.rows for node in graph.links[link][:2]} or set(list(kept.columns)[:1])
    beam = [(0.0, Grid({node: kept.columns[node] for node in attached}, kept.rows))]
    pending = [link for link in range(len(graph.links)) if link not in kept.rows]
    while pending and beam:
        link = next((link for link in pending if attached & set(graph.links[link][:2])), None)
        if link is None:
            return None
        pending.remove(link)
        attached.update(graph.links[link][:2])
        trials = [
            (strayed + NEW_WAY * _strays(graph, grown, link, vacated), grown)
            for strayed, grid in beam
            for grown in _placings(graph, grid, link, kept, vacated)
        ]
        costs = [strayed + untidiness(graph, grid) for strayed, grid in trials]
        best = sorted(range(len(trials)), key=costs.__getitem__)[:GRIDS_KEPT]
        beam = [trials[number] for number in best if costs[number] < math.inf]
    return beam[0][1] if beam and beam[0][1].rows and untidiness(graph, beam[0][1]) < math.inf else None


def _placings(
    graph: Graph, grid: Grid, link: int, kept: Grid, vacated: Mapping[int, Collection[Exit]]
) -> Iterator[Grid]:
    known, other = sorted(graph.links[link][:2], key=lambda node: node not in grid.columns)
    column = grid.columns.get(other, kept.columns.get(other))
    between = _with_gaps([*grid.columns.values(), *kept.columns.values()])
    nearest = sorted(between, key=lambda each: abs(each - grid.columns[known]))[:COLUMNS_TRIED]
    for row in _with_gaps([*grid.rows.values(), *(row for exits in vacated.values() for row, _ in exits)] or [0]):
        for each in nearest if column is None else [column]:
            yield Grid({**grid.columns, other: each}, {**grid.rows, link: row})


def _with_gaps(places: Iterable[float]) -> list[float]:
    """The places, and a new one in each gap between and beyond them."""
    taken = sorted(set(places))
    return [*taken, *((low + high) / 2 for low, high in pairwise(taken)), taken[0] - 1, taken[-1] + 1]


def _strays(graph: Graph, grid: Grid, link: int, vacated: Mapping[int, Collection[Exit]]) -> float:
    """For each end: half for another row, and half for another side."""
    ends = graph.links[link][:2]
    row = grid.rows[link]
    return sum(
        min((row != old_row) + ((grid.columns[far] > grid.columns[node]) != side) for old_row, side in exits) / 2
        for node, far in (ends, ends[::-1])
        if (exits := vacated.get(node))
    )
