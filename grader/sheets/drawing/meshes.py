"""The meshed part of a network, untangled.

Any order of the nodes from left to right, with any order of the links from top to bottom, is a valid drawing. So
the two orders are annealed for few crossings, and then packed into as few rows and columns as they allow.
"""

import math
from collections.abc import Sequence
from random import Random

from .grid import CROSSING, POINT_PAST_LIMIT, Graph, Grid

HOT, COLD = 5.0, 0.4
LINK_SPAN = 0.35
BAR_SPAN = 0.25
DISTANCE_OF_SUPPLY = 0.8
# What hangs on the mesh needs some of the page too.
SHARE_OF_WIDTH = 0.8


def untangled(graph: Graph, nodes: Sequence[int], links: Sequence[int], steps: int, seed: int) -> Grid:
    """`nodes` begin with the one nearest the supply."""
    # Only `random()` is promised to give the same numbers in every version of Python.
    random = Random(seed).random
    best = orders = [list(nodes), list(links)]
    least = cost = _tangle(graph, nodes[0], *orders)
    for step in range(steps):
        which = int(random() < 0.55)
        order = orders[which].copy()
        moved = order.pop(int(random() * len(order)))
        order.insert(int(random() * (len(order) + 1)), moved)
        trial = [orders[0], order] if which else [order, orders[1]]
        trial_cost = _tangle(graph, nodes[0], *trial)
        temperature = HOT * (COLD / HOT) ** (step / steps)
        if trial_cost - cost <= -temperature * math.log(1 - random()):
            orders, cost = trial, trial_cost
            if cost < least:
                best, least = orders, cost
    return packed(graph, *best)


def _tangle(graph: Graph, supply: int, nodes: Sequence[int], links: Sequence[int]) -> float:
    """A quick stand-in for the untidiness of the packed grid. A set of nodes is the bits of an integer."""
    places = {node: place for place, node in enumerate(nodes)}
    spans = []
    reached = 0
    for link in links:
        start, end, width, _ = graph.links[link]
        left, right = places[start], places[end]
        if left > right:
            left, right = right, left
        spans.append((left, right, width, reached))
        reached |= 1 << left | 1 << right
    below = crossings = link_span = bar_span = 0
    for left, right, _, above in reversed(spans):
        bars = above & below
        crossings += (bars & (1 << right) - (2 << left)).bit_count()
        bar_span += bars.bit_count()
        link_span += right - left
        below |= 1 << left | 1 << right
    x = [0.0] * len(nodes)
    for left, right, width, _ in sorted(spans):
        if x[left] + width > x[right]:
            x[right] = x[left] + width
    return (
        CROSSING * crossings
        + LINK_SPAN * link_span
        + BAR_SPAN * bar_span
        + DISTANCE_OF_SUPPLY * places[supply]
        + POINT_PAST_LIMIT / 4 * max(0, max(x) - SHARE_OF_WIDTH * graph.width_limit)
    )


def packed(graph: Graph, nodes: Sequence[int], links: Sequence[int]) -> Grid:
    """Each link as high, and then each node as far left, as the two orders allow."""
    places = {node: place for place, node in enumerate(nodes)}
    rows = {}
    rows_at: dict[int, list[int]] = {node: [] for node in nodes}
    free_rows = [0] * len(nodes)
    for link in links:
        ends = graph.links[link][:2]
        rows[link] = _drop(free_rows, *sorted(places[node] for node in ends))
        for node in ends:
            rows_at[node].append(rows[link])
    free_columns = [0] * len(links)
    return Grid({node: _drop(free_columns, min(own), max(own) + 1) for node, own in rows_at.items()}, rows)


def _drop(skyline: list[int], start: int, stop: int) -> int:
    level = max(skyline[start:stop])
    skyline[start:stop] = [level + 1] * (stop - start)
    return level
