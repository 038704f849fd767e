"""Run a derivation again with other numbers, another route, or a slip."""

import cmath
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from .derivation import Derivation, Step, Values
from .formula import AnotherStage, Computation, Rule, formula, slip_texts

# Marking withholds follow-through once this many answers follow from nothing and are right for another variant.
COPIED_ANSWERS = 3


class Replay:
    """The values of steps when `pinned` ones are fixed and `rules` replace their own.

    A step whose inputs are unchanged keeps its value without being evaluated. `finish`, such as rounding, is applied
    to every calculated value.
    """

    def __init__(
        self, pinned: Values, rules: Mapping[Step, Rule] | None = None, finish: Callable[[Any], Any] | None = None
    ) -> None:
        self._pinned = pinned
        self._rules = rules or {}
        self._finish = finish
        self._known: dict[Step, Any] = {}
        self.pins_read: set[Step] = set()

    def value(self, step: Step) -> Any:
        """The step's value, or None where these numbers give it none."""
        try:
            value = self._value(step)
        except (ArithmeticError, ValueError, TypeError, RecursionError):
            return None
        return value if cmath.isfinite(value) else None

    def _value(self, step: Step) -> Any:
        if step in self._pinned:
            self.pins_read.add(step)
            return self._pinned[step]
        if step in self._known:
            return self._known[step]
        rule = self._rules.get(step, step.rule)
        if rule is None:
            return step.value
        values = []
        is_changed = rule is not step.rule
        for source in rule.inputs:
            values.append(value := self._value(source))
            is_changed = is_changed or value is not source.value
        value = rule.formula.function(*values) if is_changed else step.value
        if self._finish and not isinstance(rule.formula, Computation):
            value = self._finish(value)
        self._known[step] = value
        return value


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
        if step.rule and not isinstance(step.rule.formula, Computation):
            fresh = [source for source in dict.fromkeys(step.inputs) if source not in seen and source not in settled]
            seen.update(fresh)
            steps += fresh
    return steps


def slips_of(derivation: Derivation, step: Step) -> Iterator[tuple[str, Rule]]:
    """The step's formula as each known mistake corrupts it."""
    yield from step.slips
    if step.rule is None or not step.rule.formula.slips:
        return
    right, inputs, spare = step.rule
    named = dict(zip(right.names, inputs, strict=True)) | {name: source for name, source in spare.items() if source}
    for mistake, slip in right.slips.items():
        if isinstance(slip, AnotherStage):
            own = named[slip.name]
            for other in derivation.steps.values():
                if other.kind == own.kind and other is not own and not other.is_alias:
                    yield mistake, right(**named | {slip.name: other})
        for wrong in map(formula, slip_texts(slip)):
            if set(wrong.names) <= named.keys():
                yield mistake, wrong(**named)
