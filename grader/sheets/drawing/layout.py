"""The search for a tidy grid: untangle the meshes, grow the radial branches on them, and polish."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from .grid import Graph, Grid, untidiness
from .meshes import packed, untangled

# Effort is counted in steps, never in seconds, so that a network always gets the same picture.
MOST_LINKS_SEARCHED = 70
MOST_ANNEALING_STEPS = 2600
ANNEALING_RUNS = 4
GRIDS_KEPT = 4
GRIDS_POLISHED = 2

Neighbours = dict[int, dict[int, list[int]]]
# Nodes and links that move together.
Group = tuple[list[int], list[int]]


def laid_out(graph: Graph, seed: int = 0) -> Grid:
    if not graph.links:
        return Grid({0: 0}, {})
    neighbours = _neighbours(graph)
    if len(graph.links) > MOST_LINKS_SEARCHED:
        return packed(graph, *_walk(neighbours, [0]))
    mesh = _mesh(neighbours)
    grids = _mesh_grids(graph, neighbours, mesh, seed) if mesh else [Grid({0: 0}, {})]
    roots = mesh or [0]
    nodes, _ = _walk(neighbours, roots)
    branches = {node: _branch(neighbours, nodes[:place], node) for place, node in enumerate(nodes) if node not in mesh}
    # Large branches go first, so that they get the straight way and the small ones fit around them.
    ranking = [*mesh, *sorted(branches, key=lambda node: -len(branches[node][0]))]
    ranked_neighbours = {node: {n: near[n] for n in ranking if n in near} for node, near in neighbours.items()}
    for link in _walk(ranked_neighbours, roots)[1]:
        if link not in grids[0].rows:
            grids = _tidiest(graph, (grown for grid in grids for grown in _with_link(graph, grid, link)))
    polished = [_polished(graph, grid, list(branches.values())) for grid in grids[:GRIDS_POLISHED]]
    return _supply_uppermost(graph, _tidiest(graph, polished)[0])


def _supply_uppermost(graph: Graph, grid: Grid) -> Grid:
    """A grid is as tidy upside down, and a page is read from the top."""
    supply_row = min(row for link, row in grid.rows.items() if 0 in graph.links[link][:2])
    if 2 * supply_row <= max(grid.rows.values()):
        return grid
    return Grid(grid.columns, {link: -row for link, row in grid.rows.items()}).renumbered()


def _neighbours(graph: Graph) -> Neighbours:
    """The links from each node to each of its neighbours."""
    neighbours: Neighbours = defaultdict(dict)
    for link, (start, end, *_) in enumerate(graph.links):
        neighbours[start].setdefault(end, []).append(link)
        neighbours[end].setdefault(start, []).append(link)
    return neighbours


def _walk(neighbours: Neighbours, roots: Sequence[int]) -> Group:
    """The nodes depth first, after the roots; and the links, each as soon as both its ends are reached."""
    reached: dict[int, None] = {}
    links = []
    stack = [near for root in roots for near in reversed(neighbours[root])] + list(reversed(roots))
    while stack:
        node = stack.pop()
        if node not in reached:
            links += [link for near, bundle in neighbours[node].items() if near in reached for link in bundle]
            reached[node] = None
            if node not in roots:
                stack += reversed(neighbours[node])
    return list(reached), links


def _mesh(neighbours: Neighbours) -> list[int]:
    """The nodes left when every radial branch is cut off, from the supply onwards."""
    mesh = set(neighbours)
    while tips := {node for node in mesh if len(neighbours[node].keys() & mesh) < 2}:
        mesh -= tips
    return [node for node in _walk(neighbours, [0])[0] if node in mesh]


def _mesh_grids(graph: Graph, neighbours: Neighbours, mesh: Sequence[int], seed: int) -> list[Grid]:
    # Parallel links are added later, beside the first.
    single = {node: {near: links[:1] for near, links in neighbours[node].items() if near in mesh} for node in mesh}
    nodes, links = _walk(single, mesh[:1])
    steps = min(MOST_ANNEALING_STEPS, 12 * len(links) ** 2)
    runs = range(seed * ANNEALING_RUNS, (seed + 1) * ANNEALING_RUNS)
    return _tidiest(graph, (_polished(graph, untangled(graph, nodes, links, steps, run), []) for run in runs))


def _branch(neighbours: Neighbours, inner: Sequence[int], first: int) -> Group:
    """All that lies beyond the inner nodes from `first` on, with the links that it hangs by."""
    nodes = [first]
    for node in nodes:
        nodes += [near for near in neighbours[node] if near not in inner and near not in nodes]
    return nodes, sorted({link for node in nodes for bundle in neighbours[node].values() for link in bundle})


def _with_link(graph: Graph, grid: Grid, link: int) -> Iterator[Grid]:
    """The ways to add a link. Half steps open a new row or column, so at least one way is free."""
    ends = graph.links[link][:2]
    known = next(node for node in ends if node in grid.columns)
    new = next((node for node in ends if node not in grid.columns), None)
    taken = [int(row) for other, row in grid.rows.items() if known in graph.links[other][:2]] or [0]
    for half_row in range(2 * max(taken) + 2, 2 * min(taken) - 3, -1):
        rows = {**grid.rows, link: half_row / 2}
        if new is None:
            yield Grid(grid.columns, rows)
        else:
            for step in (1, -1, 0.5, -0.5):
                yield Grid({**grid.columns, new: grid.columns[known] + step}, rows)


def _tidiest(graph: Graph, grids: Iterable[Grid]) -> list[Grid]:
    kept: list[Grid] = []
    last_cost = None
    for cost, grid in sorted(((untidiness(graph, grid), grid) for grid in grids), key=lambda pair: pair[0]):
        if cost == math.inf or len(kept) == GRIDS_KEPT:
            break
        # Grids of equal cost are mostly mirror images, and would crowd out the real alternatives.
        if cost != last_cost:
            kept.append(grid.renumbered())
        last_cost = cost
    return kept


def _polished(graph: Graph, grid: Grid, branches: Sequence[Group]) -> Grid:
    """Nudge nodes, links, straight runs and whole branches for as long as that helps."""
    cost, before = untidiness(graph, grid), math.inf
    while cost < before:
        before = cost
        groups: list[Group] = [*branches, *(([], run) for run in _straight_runs(graph, grid))]
        groups += [([node], []) for node in grid.columns] + [([], [link]) for link in grid.rows]
        for nodes, links in groups:
            nudges = [(step, 0) for step in (1, -1) if nodes] + [(0, step) for step in (1, -1, 2, -2) if links]
            for across, down in nudges:
                trial = grid.shifted(nodes, links, across, down)
                if (trial_cost := untidiness(graph, trial)) < cost - 1e-9:
                    grid, cost = trial.renumbered(), trial_cost
    return grid


def _straight_runs(graph: Graph, grid: Grid) -> list[list[int]]:
    runs: list[list[int]] = []
    by_end: dict[tuple[float, int], list[int]] = {}
    ends = {link: sorted(graph.links[link][:2], key=grid.columns.__getitem__) for link in grid.rows}
    for link, (left, right) in sorted(ends.items(), key=lambda item: grid.columns[item[1][0]]):
        run = by_end[grid.rows[link], right] = by_end.get((grid.rows[link], left), [])
        run.append(link)
        if len(run) == 2:
            runs.append(run)
    return runs
