"""Reduce a circuit to one EMF behind one impedance, as it is done on paper."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import combinations, count, pairwise

from ..kernel.derivation import Derivation, NoValueError
from ..kernel.exhibits import Branch
from ..kernel.formula import SAME, Formula, applied, formula, total_of
from ..kernel.step import Rule, Step
from .circuit import Circuit, Distribution, Drain, Equivalent, TotalIds
from .stages import Stages
from .unfolding import Unfolding, WayBack, far_end, weighted_mean

# v0 and v1 are the branches that meet at a corner of the delta, or lead to the two ends of its side.
_RAY, _SIDE = "v0 * v1 / (v0 + v1 + v2)", "v0 + v1 + v0 * v1 / v2"
DELTA_TO_STAR = Formula(_RAY, "delta_star", {"star-delta-inverted": _SIDE})
STAR_TO_DELTA = Formula(_SIDE, "star_delta", {"star-delta-inverted": _RAY})


def in_series(count: int) -> Formula:
    return formula(total_of(count), "series")


def in_parallel(count: int, is_merger: bool) -> Formula:
    text = "v0 * v1 / (v0 + v1)" if count == 2 else f"1 / {total_of(count, '1 / v{}')}"
    return formula(text, "merge" if is_merger else "parallel")


def side_of_mesh(rays: int) -> Formula:
    """The side between the far ends of the rays v0 and v1."""
    return STAR_TO_DELTA if rays == 3 else formula(f"v0 * v1 * {total_of(rays, '1 / v{}')}", "star_mesh")


def joint_emf(sources: Sequence[Branch]) -> Rule:
    return applied(*weighted_mean([each.emf for each in sources], [each.z for each in sources]), "merge_emf")


class Reduction(Equivalent):
    """Each transformation replaces some branches, and records in `_back` how to undo that.

    `numbers` gives each new branch its number. Their names begin with #, which no element's can.
    """

    def __init__(self, derivation: Derivation, circuit: Circuit, bus: str, totals: TotalIds, numbers: Iterator[int]):
        self.circuit = circuit
        self._derivation = derivation
        self.kept = (bus, circuit.cut.node) if circuit.cut else (bus,)
        self._numbers = numbers
        self._star_numbers = count(1)
        self._branches = list(circuit.branches)
        self._at: defaultdict[str | None, list[Branch]] = defaultdict(list)
        self._back = WayBack(voltages={bus: lambda unfolding: unfolding.drain.voltage})
        self._made: list[Step] = []
        self._members: dict[Branch, list[Branch]] = {}
        self._stages = Stages(derivation, circuit, totals.fault, bus)
        self.fault = totals.fault
        # The circuit after each transformation.
        self.history: list[Sequence[Branch]] = []
        self._replace([], [])
        self._reduce()
        self._name(totals)
        self._stages.show()

    def unfold(self, drain: Drain) -> Distribution:
        return Unfolding(self._derivation, self.circuit, drain, self._back)

    def _reduce(self) -> None:
        """Take the first transformation that applies, and the simple ones as often as they do.

        What a later step would take in anyway waits for it: a chain that ends at the fault, and the sources at its bus.
        """
        simple = (
            self._prune,
            partial(self._join_parallel, self._extends_a_chain),
            partial(self._join_series, to_the_fault=False),
            self._close_up,
            partial(self._join_parallel, lambda group: not self._is_final(group[0])),
        )
        others = (
            self._delta_to_star,
            partial(self._join_series, to_the_fault=True),
            self._star_to_mesh,
            partial(self._join_parallel, lambda group: True),
        )
        while True:
            earlier = len(self._made)
            done = next((transform for transform in (*simple, *others) if transform()), None)
            if done is None:
                return
            while done in simple and done():
                pass
            if len(self._made) > earlier:
                self._stages.add(self._made[earlier:], self._branches)

    def _name(self, totals: TotalIds) -> None:
        self.z = self.emf = None
        if not self._branches:
            return
        (last,) = self._branches
        self._back.currents[last] = Unfolding.fault_current
        self.z, self.emf = last.z, last.emf
        where = (totals.fault,)
        if last.z in self._made:
            self._derivation.rename(last.z, totals.z, where)
        else:
            self.z = self._derivation.about(*where).find(
                totals.z, last.z.shown_unit, SAME(value=last.z), "single_branch"
            )
        if last.emf in self._made:
            self._derivation.rename(last.emf, totals.emf, where)
        elif last.emf:
            self._derivation.about(*where).alias(totals.emf, last.emf)
        members = self._members.get(last, [last])
        self.chain = members if set(members) <= set(self.circuit.branches) else ()

    def _inner_nodes(self) -> list[str]:
        return [node for node in self._at if node is not None and node not in self.kept]

    def _is_final(self, branch: Branch) -> bool:
        """Whether it has no end at a node that is still to go."""
        return {branch.start, branch.end} <= {None, *self.kept}

    def _replace(self, old: Sequence[Branch], new: Sequence[Branch]) -> None:
        """The new branches take the place of the first old one, so that figures keep their order."""
        place = min(map(self._branches.index, old), default=0)
        self._branches = [branch for branch in self._branches if branch not in old]
        self._branches[place:place] = new
        self._at.clear()
        for branch in self._branches:
            self._at[branch.start].append(branch)
            self._at[branch.end].append(branch)
        self.history.append(self._branches)

    def _branch(self, ends: tuple[str | None, str | None], joined: Formula, old: Sequence[Branch]) -> Branch:
        """A new branch whose impedance is `joined` from those of `old`. From the neutral, it keeps their EMF."""
        name = (f"#{next(self._numbers)}",)
        rule = joined(**{f"v{number}": branch.z for number, branch in enumerate(old)})
        self._made.append(
            self._derivation.about(*name).find(self.circuit.kind, self.circuit.referral.impedance_unit, rule)
        )
        start, end = ends if ends[1] is not None else ends[::-1]
        assert end is not None
        emf = next((branch.emf for branch in old if branch.start is None), None) if start is None else None
        return Branch(name, start, end, self._made[-1], emf)

    def _prune(self) -> bool:
        """A branch that leads nowhere carries no current."""
        for node in self._inner_nodes():
            if len(self._at[node]) == 1:
                self._back.voltages[node] = partial(Unfolding.across, node=node, branch=self._at[node][0])
                self._replace(self._at[node], [])
                return True
        return False

    def _join_series(self, *, to_the_fault: bool) -> bool:
        for node in self._inner_nodes():
            nodes, members = self._run_through(node)
            will_grow = nodes[0] is not None and nodes[-1] in self.kept and len(self._at[nodes[-1]]) == 1
            if len(members) > 1 and (to_the_fault or not will_grow):
                whole = self._branch((nodes[0], nodes[-1]), in_series(len(members)), members)
                self._members[whole] = [part for member in members for part in self._members.get(member, [member])]
                for (start, _), member in zip(pairwise(nodes), members, strict=True):
                    sign = 1 if member.start == start else -1
                    self._back.currents[member] = partial(Unfolding.same_as, branch=whole, sign=sign)
                    if start is not None and member is not members[0]:
                        self._back.voltages[start] = partial(Unfolding.across, node=start, branch=member)
                self._replace(members, [whole])
                return True
        return False

    def _run_through(self, node: str) -> tuple[list[str | None], list[Branch]]:
        """The nodes and branches in series through `node`, from the neutral and towards the fault."""
        members = [self._at[node][0]]
        nodes = [far_end(members[0], node), node]
        for _ in range(2):
            while nodes[-1] not in (None, *self.kept) and len(self._at[nodes[-1]]) == 2:
                following = next(branch for branch in self._at[nodes[-1]] if branch is not members[-1])
                if far_end(following, nodes[-1]) == nodes[0]:
                    break
                members.append(following)
                nodes.append(far_end(following, nodes[-1]))
            nodes.reverse()
            members.reverse()
        is_backwards = nodes[-1] is None or nodes[0] in self.kept
        return (nodes[::-1], members[::-1]) if is_backwards else (nodes, members)

    def _close_up(self) -> bool:
        """The two ends of a branch with no impedance are one node. A source with none holds its node at its EMF."""
        for link in self._branches:
            if link.z.value or self._is_final(link):
                continue
            # A star point gives way to a bus, and any node to the fault's.
            ends = [end for end in (link.end, link.start) if end is not None and end not in self.kept]
            node = max(ends, key=lambda end: end.endswith("*"))
            kept = far_end(link, node)
            others = [branch for branch in self._at[node] if branch is not link]
            self._back.voltages[node] = partial(Unfolding.potential, branch=link, node=kept)
            self._back.currents[link] = partial(Unfolding.by_kirchhoffs_law, branch=link, node=node, others=others)
            self._replace([link, *others], [moved for branch in others for moved in self._moved(branch, node, link)])
            return True
        return False

    def _moved(self, branch: Branch, node: str, link: Branch) -> Iterator[Branch]:
        """`branch` with its end at `node` moved along `link`, unless that leaves both its ends in one place."""
        kept, far = far_end(link, node), far_end(branch, node)
        if far == kept:
            self._back.currents[branch] = partial(Unfolding.by_ohms_law, branch=branch)
            return
        if kept is None:
            assert far is not None
            moved, sign = replace(branch, start=None, end=far, emf=link.emf), 1 if branch.end == far else -1
        else:
            moved, sign = replace(branch, start=far, end=kept), 1 if branch.end == node else -1
        self._back.currents[branch] = partial(Unfolding.same_as, branch=moved, sign=sign)
        yield moved

    def _extends_a_chain(self, group: Sequence[Branch]) -> bool:
        """Whether joining these parallel branches puts them in series with another."""
        ends = {group[0].start, group[0].end} - {None, *self.kept}
        return any(len(self._at[end]) == len(group) + 1 for end in ends)

    def _join_parallel(self, is_due: Callable[[Sequence[Branch]], bool]) -> bool:
        groups = defaultdict(list)
        for branch in self._branches:
            groups[frozenset((branch.start, branch.end))].append(branch)
        group = next((group for group in groups.values() if len(group) > 1 and is_due(group)), None)
        if group is None:
            return False
        if stiff := next((branch for branch in group if not branch.z.value), None):
            self._leave_stiff_source(stiff, [branch for branch in group if branch is not stiff])
            return True
        is_merger = len({branch.emf for branch in group}) > 1
        whole = self._branch((group[0].start, group[0].end), in_parallel(len(group), is_merger), group)
        if is_merger:
            kind, unit = self.circuit.referral.emf
            self._made.append(self._derivation.about(*whole.name).find(kind, unit, joint_emf(group)))
            whole = replace(whole, emf=self._made[-1])
        for branch in group:
            self._back.currents[branch] = partial(Unfolding.by_share, branch=branch, whole=whole)
        self._replace(group, [whole])
        return True

    def _leave_stiff_source(self, stiff: Branch, others: Sequence[Branch]) -> None:
        """Beside a source with no impedance, other sources change nothing at the fault."""
        whole = replace(stiff, name=(f"#{next(self._numbers)}",))
        for branch in others:
            self._back.currents[branch] = partial(Unfolding.by_ohms_law, branch=branch)
        self._back.currents[stiff] = lambda unfolding: unfolding.by_kirchhoffs_law(stiff, stiff.end, others, whole)
        self._replace([stiff, *others], [whole])

    def _delta_to_star(self) -> bool:
        """Worth doing where a corner has just one other branch, which the new ray then joins in series."""
        for corner in self._inner_nodes():
            links = [branch for branch in self._at[corner] if branch.start is not None]
            for first, second in combinations(links if len(self._at[corner]) == 3 else (), 2):
                left, right = far_end(first, corner), far_end(second, corner)
                third = next((branch for branch in self._at[left] if far_end(branch, left) == right), None)
                if third is None:
                    continue
                point = f"#{next(self._star_numbers)}*"
                corners = {corner: (first, second, third), left: (first, third, second), right: (second, third, first)}
                rays = [self._branch((node, point), DELTA_TO_STAR, sides) for node, sides in corners.items()]
                for side in (first, second, third):
                    self._back.currents[side] = partial(Unfolding.by_ohms_law, branch=side)
                self._replace([first, second, third], rays)
                return True
        return False

    def _star_to_mesh(self) -> bool:
        node = min(self._inner_nodes(), key=lambda node: len(self._at[node]), default=None)
        if node is None:
            return False
        rays = list(self._at[node])
        mesh = []
        for first, second in combinations(rays, 2):
            ordered = [first, second, *(ray for ray in rays if ray not in (first, second))]
            mesh.append(self._branch((far_end(first, node), far_end(second, node)), side_of_mesh(len(rays)), ordered))
        if not mesh[0].z.value:
            # The rays' admittances cancel, which leaves no way back to the voltage of their common point.
            raise NoValueError(mesh[0].z.id, mesh[0].z.inputs)
        self._back.voltages[node] = partial(Unfolding.at_star_point, node=node, arms=rays)
        for ray in rays:
            self._back.currents[ray] = partial(Unfolding.by_ohms_law, branch=ray)
        self._replace(rays, mesh)
        return True
