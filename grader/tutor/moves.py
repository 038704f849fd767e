"""The moves of a reduction: whether some branches allow one, and the new branches that it gives."""

import cmath
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

from ...derive.kernel.exhibits import Branch
from ...derive.kernel.formula import Formula
from ...derive.network.reduction import DELTA_TO_STAR, in_parallel, in_series, side_of_mesh
from ...derive.network.switching import joined_to
from ...derive.network.unfolding import far_end

# A node by its name. None is the neutral.
Node = str | None
STAR_POINT = "*"


class NewBranch(NamedTuple):
    """Its impedance is `formula` of those of `old`, in their order."""

    ends: tuple[Node, Node]
    formula: Formula
    old: Sequence[Branch]


class NotAllowedError(Exception):
    """`reason` is the key of the explanation, which may name a `node` and some `branches`."""

    def __init__(self, reason: str, node: Node = None, branches: Sequence[Branch] = ()) -> None:
        self.reason, self.node, self.branches = reason, node, branches


class Shape(NamedTuple):
    """A circuit, and the nodes that it is to be reduced to: the fault's, or both sides of an open conductor."""

    branches: Sequence[Branch]
    kept: Collection[str]

    def at(self, node: Node) -> list[Branch]:
        return [branch for branch in self.branches if node in (branch.start, branch.end)]

    def require_free(self, node: str, picked: Sequence[Branch], reason: str) -> None:
        """A node can go only if nothing else is joined to it."""
        if others := [branch for branch in self.at(node) if branch not in picked]:
            raise NotAllowedError(reason, node, others)
        if node in self.kept:
            raise NotAllowedError("fault_node", node)


def series(shape: Shape, picked: Sequence[Branch]) -> list[NewBranch]:
    meetings = _meetings(picked)
    if len(set(map(ends_of, picked))) == 1:
        raise NotAllowedError("side_by_side")
    if crowded := next((node for node, count in meetings.items() if count > 2), None):
        raise NotAllowedError("fork", crowded)
    first = picked[0].end
    if not meetings.keys() <= set(joined_to(first, ((branch.start, branch.end) for branch in picked))):
        raise NotAllowedError("apart")
    for node in (node for node, count in meetings.items() if count == 2):
        shape.require_free(node, picked, "third_branch")
    ends: list[Node] = [node for node, count in meetings.items() if count == 1]
    if not ends:
        raise NotAllowedError("ring")
    return [NewBranch((ends[0], ends[1] if ends[1:] else None), in_series(len(picked)), picked)]


def parallel(shape: Shape, picked: Sequence[Branch]) -> list[NewBranch]:
    if len(set(map(ends_of, picked))) > 1:
        raise NotAllowedError("other_ends")
    if emfs_differ(picked):
        raise NotAllowedError("emfs_differ")
    return [NewBranch((picked[0].start, picked[0].end), in_parallel(len(picked), is_merger=False), picked)]


def merge(shape: Shape, picked: Sequence[Branch]) -> list[NewBranch]:
    if passive := [branch for branch in picked if branch.start is not None]:
        raise NotAllowedError("no_source", branches=passive)
    if len({branch.end for branch in picked}) > 1:
        raise NotAllowedError("other_nodes")
    return [NewBranch((None, picked[0].end), in_parallel(len(picked), emfs_differ(picked)), picked)]


def delta_star(shape: Shape, picked: Sequence[Branch]) -> list[NewBranch]:
    corners = dict.fromkeys(node for branch in picked for node in (branch.start, branch.end))
    if not len(picked) == len(corners) == len(set(map(ends_of, picked))) == 3:
        raise NotAllowedError("no_delta")
    if emfs_differ([branch for branch in picked if branch.start is None]):
        raise NotAllowedError("open_delta")
    return [
        NewBranch((node, STAR_POINT), DELTA_TO_STAR, sorted(picked, key=lambda side: node not in ends_of(side)))
        for node in corners
    ]


def star_delta(shape: Shape, picked: Sequence[Branch]) -> list[NewBranch]:
    """A star of more than three rays becomes a mesh."""
    point = next((node for node, count in _meetings(picked).items() if count == len(picked)), None)
    if point is None or len(picked) < 3:
        raise NotAllowedError("no_star")
    for first, second in combinations(picked, 2):
        if ends_of(first) == ends_of(second):
            raise NotAllowedError("twin_rays", branches=(first, second))
    shape.require_free(point, picked, "another_ray")
    return [
        NewBranch(
            (far_end(first, point), far_end(second, point)),
            side_of_mesh(len(picked)),
            [first, second, *(ray for ray in picked if ray not in (first, second))],
        )
        for first, second in combinations(picked, 2)
    ]


# By the `why` of the steps that they make.
MOVES: dict[str, Callable[[Shape, Sequence[Branch]], list[NewBranch]]] = {
    move.__name__: move for move in (series, parallel, merge, delta_star, star_delta)
}


def emfs_differ(sources: Sequence[Branch]) -> bool:
    emfs = [branch.emf.value if branch.emf else 0 for branch in sources]
    return not all(cmath.isclose(emf, emfs[0]) for emf in emfs)


def tidied(shape: Shape) -> Shape:
    """Without what takes no calculation: branches that carry none of the fault's current, or have no impedance."""
    while True:
        links = [(branch.start, branch.end) for branch in shape.branches]
        reached = {node for kept in shape.kept for node in joined_to(kept, links)}
        loose = {node for node, count in _meetings(shape.branches).items() if count == 1 and node not in shape.kept}
        idle = [each for each in shape.branches if each.end not in reached or loose & ends_of(each)]
        short = (each for each in shape.branches if not each.z.value and ends_of(each) - {None, *shape.kept})
        if idle:
            shape = shape._replace(branches=[branch for branch in shape.branches if branch not in idle])
        elif link := next(short, None):
            shape = _closed_up(shape, link)
        else:
            return shape


def _closed_up(shape: Shape, link: Branch) -> Shape:
    """The two ends of a link are one node, a bus sooner than a star point. A source holds its node at its EMF."""
    ends = [end for end in (link.end, link.start) if end is not None and end not in shape.kept]
    node = max(ends, key=lambda end: end.endswith(STAR_POINT))
    other, branches = far_end(link, node), []
    for branch in shape.branches:
        far = far_end(branch, node)
        if node not in ends_of(branch):
            branches.append(branch)
        elif other is None and far is not None:
            branches.append(replace(branch, start=None, end=far, emf=link.emf))
        elif other is not None and far != other:
            branches.append(replace(branch, start=far, end=other))
    return shape._replace(branches=branches)


def ends_of(branch: Branch) -> frozenset[Node]:
    return frozenset((branch.start, branch.end))


def _meetings(branches: Sequence[Branch]) -> Counter[str]:
    """How many of the branches meet at each node."""
    return Counter(node for branch in branches for node in (branch.start, branch.end) if node is not None)
