"""A circuit as a student has reduced it so far. Each move makes steps like the solution's own, and is marked alike."""

import cmath
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count
from typing import NamedTuple, Self

from ...derive.kernel.derivation import Derivation, NoValueError
from ...derive.kernel.exhibits import Branch
from ...derive.kernel.step import Step
from ...derive.network.circuit import TotalIds
from ...derive.network.reduction import Reduction, joint_emf
from ...derive.solution import Solution
from .moves import MOVES, STAR_POINT, NotAllowedError, Shape, emfs_differ, ends_of, tidied


class Move(NamedTuple):
    """One of `MOVES` on the branches of these `names`. The student has made `number` new branches before it."""

    kind: str
    names: tuple[str, ...]
    number: int


Moves = tuple[Move, ...]


def name_of(branch: Branch) -> str:
    return ".".join(branch.name)


@dataclass(frozen=True, eq=False)
class Workbench:
    """`solution` has the student's steps among its own. The last move `made` some of them, for its `new` branches.

    It was made on the bench `before`. `dropped` are the branches that then left the circuit with no calculation.
    """

    solution: Solution
    reduction: Reduction
    shape: Shape
    dropped: Sequence[Branch]
    made: Sequence[Step] = ()
    new: Sequence[Branch] = ()
    before: "Workbench | None" = None

    @classmethod
    def of(cls, solution: Solution, reduction: Reduction) -> Self:
        return cls(solution, reduction, *_tidied(reduction.circuit.branches, reduction))

    @cached_property
    def is_finished(self) -> bool:
        ends = list(map(ends_of, self.shape.branches))
        return len(set(ends)) == len(ends) and all(each <= {None, *self.shape.kept} for each in ends)

    def after(self, move: Move) -> "Workbench":
        """Raises `NotAllowedError`."""
        picked = [branch for branch in self.shape.branches if name_of(branch) in move.names]
        if len(picked) < 2:
            raise NotAllowedError("too_few")
        derivation, circuit = Derivation(), self.reduction.circuit
        derivation.steps.update(self.solution.derivation.steps)
        derivation.givens = self.solution.derivation.givens
        first, new = self._first_number + move.number, []
        sources = [branch for branch in picked if branch.start is None]
        try:
            for number, (ends, formula, old) in enumerate(MOVES[move.kind](self.shape, picked), first):
                working = derivation.about(f"#{number}")
                rule = formula(**{f"v{at}": branch.z for at, branch in enumerate(old)})
                z = working.find(circuit.kind, circuit.referral.impedance_unit, rule)
                start, end = (self._new_star_point if node == STAR_POINT else node for node in ends)
                start, end = (start, end) if end else (end, start)
                assert end
                emf = sources[0].emf if start is None else None
                if emfs_differ(sources):
                    emf = working.find(*circuit.referral.emf, joint_emf(sources))
                new.append(Branch(working.where, start, end, z, emf))
        except NoValueError:
            raise NotAllowedError("cancelling") from None
        if not any(branch.z.value for branch in new[1:]) and new[1:]:
            raise NotAllowedError("cancelling")
        branches = [branch for branch in self.shape.branches if branch not in picked]
        place = self.shape.branches.index(picked[0])
        branches[place:place] = new
        made = [step for step in derivation.sections[-1].items if isinstance(step, Step)]
        solution = replace(self.solution, derivation=derivation, circuit_slips=())
        return Workbench(solution, self.reduction, *_tidied(branches, self.reduction), made, new, self)

    @cached_property
    def results(self) -> list[tuple[Step, Step]]:
        """Each value on the circuit that the solution's reduction comes to as well, and the solution's step for it."""
        first, *later = self.reduction.history
        original = {step for branch in first for step in (branch.z, branch.emf)}
        theirs = dict.fromkeys(branch for stage in later for branch in stage)
        alike = ((own, other) for own in self.shape.branches for other in theirs if ends_of(own) == ends_of(other))
        return [
            (found, step)
            for own, other in alike
            if _agree(own.z, other.z)
            for found, step in ((own.z, other.z), (own.emf, other.emf))
            if found and step and step not in original and _agree(found, step)
        ]

    @cached_property
    def suggestion(self) -> tuple[str, list[Branch]] | None:
        """The move that the worked solution would make from here."""
        # The student's star points must not have the names of those that the solution would add.
        branches = [
            replace(each, start=each.start and each.start.replace("#", "##"), end=each.end.replace("#", "##"))
            for each in self.shape.branches
        ]
        circuit, kept = replace(self.reduction.circuit, branches=branches), self.reduction.kept
        derivation = Derivation()
        try:
            type(self.reduction)(derivation, circuit, kept[0], TotalIds("total", "emf", "fault"), count(1))
        except NoValueError:
            return None
        first = next(iter(derivation.steps.values()))
        kind = "star_delta" if first.why == "star_mesh" else first.why
        picked = [branch for branch in self.shape.branches if branch.z in first.inputs]
        return (kind, picked) if kind in MOVES else None

    @cached_property
    def _first_number(self) -> int:
        """New branches are numbered on from the solution's own, which later steps may read."""
        if self.before:
            return self.before._first_number
        names = (name for step in self.solution.derivation.steps.values() for name in step.where)
        return 1 + max((int(name[1:]) for name in names if name[0] == "#" and name[1:].isdigit()), default=0)

    @cached_property
    def _new_star_point(self) -> str:
        nodes = {node for branch in self.shape.branches for node in (branch.start, branch.end)}
        return next(name for number in count(1) if (name := f"#{number}{STAR_POINT}") not in nodes)


def _tidied(branches: Sequence[Branch], reduction: Reduction) -> tuple[Shape, list[Branch]]:
    shape = tidied(Shape(branches, reduction.kept))
    left = {branch.name for branch in shape.branches}
    return shape, [branch for branch in branches if branch.name not in left]


def _agree(one: Step, other: Step) -> bool:
    return cmath.isclose(one.value, other.value, rel_tol=1e-6)
