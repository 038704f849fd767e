"""The ways in which a derivation can go wrong."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass

from .derivation import Derivation
from .formula import AnotherStage, formula, formula_of, named_inputs, slip_texts
from .step import Rule, Step

# Marking withholds follow-through once this many answers follow from nothing and are right for another variant.
COPIED_ANSWERS = 3


@dataclass(frozen=True)
class Detour:
    """Other rules for some steps: a valid route, or the slip that `mistake` names."""

    mistake: str
    rules: Mapping[Step, Rule]


def detours(derivation: Derivation, target: Step, settled: Collection[Step]) -> list[Detour]:
    """Each way to stray on the way to `target` from the `settled` steps, nearest the target first."""
    found: list[Detour] = []
    repeated: defaultdict[tuple[str, int], dict[Step, Rule]] = defaultdict(dict)
    for step in _unsettled(target, settled):
        found += [Detour("", {step: route}) for route in step.routes]
        seen: defaultdict[str, int] = defaultdict(int)
        for mistake, rule in slips_of(derivation, step):
            found.append(Detour(mistake, {step: rule}))
            repeated[mistake, seen[mistake]][step] = rule
            seen[mistake] += 1
    # A student who makes a slip once tends to make it wherever it can be made.
    return found + [Detour(mistake, rules) for (mistake, _), rules in repeated.items() if len(rules) > 1]


def _unsettled(target: Step, settled: Collection[Step]) -> list[Step]:
    steps, seen = [target], {target}
    for step in steps:
        # Solving a large network again for each slip in each of its elements would take minutes.
        if formula_of(step.rule):
            fresh = [source for source in dict.fromkeys(step.inputs) if source not in seen and source not in settled]
            seen.update(fresh)
            steps += fresh
    return steps


def slips_of(derivation: Derivation, step: Step) -> Iterator[tuple[str, Rule]]:
    """The step's formula as each known mistake corrupts it."""
    yield from step.slips
    right = formula_of(step.rule)
    if not (step.rule and right and right.slips):
        return
    named = named_inputs(step.rule)
    for mistake, slip in right.slips.items():
        if isinstance(slip, AnotherStage):
            own = named[slip.name]
            for other in derivation.steps.values():
                if other.kind == own.kind and other is not own and not other.is_alias:
                    yield mistake, right(**named | {slip.name: other})
        for wrong in map(formula, slip_texts(slip)):
            if set(wrong.names) <= named.keys():
                yield mistake, wrong(**named)
