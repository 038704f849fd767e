"""A circuit as one fault has it: without the elements that are switched off, and cut where a conductor is open."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import replace

from ..assignment.topology import End, reachable
from ..kernel.exhibits import Branch
from .circuit import Circuit, Cut


def joined_to(bus: str, links: Iterable[tuple[str | None, str]]) -> Collection[str]:
    """The nodes that `links` join to a bus, but for those that only the neutral does."""
    neighbours = defaultdict(list)
    for start, end in links:
        if start is not None:
            neighbours[start].append(end)
            neighbours[end].append(start)
    return reachable(bus, neighbours.__getitem__)


def switched_off(circuit: Circuit, out: Collection[str], live: Iterable[str]) -> Circuit:
    """Without the elements that are `out`, and without what that cuts off from every one of the `live` buses."""
    branches = [branch for branch in circuit.branches if branch.name[0] not in out]
    nodes: set[str] = set()
    for bus in live:
        if bus not in nodes:
            nodes.update(joined_to(bus, ((branch.start, branch.end) for branch in branches)))
    return replace(circuit, branches=[branch for branch in branches if branch.end in nodes])


def cut_open(circuit: Circuit, end: End, taken: Collection[str]) -> Circuit:
    """With an element's end taken off its bus. The new node is named after the bus, and is none of `taken`."""
    node = f"{end.bus}′"
    while node in taken:
        node += "′"

    def moved(branch: Branch) -> Branch:
        if branch.name[0] != end.element.name:
            return branch
        start = node if branch.start == end.bus else branch.start
        return replace(branch, start=start, end=node if branch.end == end.bus else branch.end)

    return replace(circuit, branches=list(map(moved, circuit.branches)), cut=Cut(end.element.name, end.bus, node))
