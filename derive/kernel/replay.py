"""Run a derivation again with other numbers or other rules."""

import cmath
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from .formula import Formula
from .step import Rule, Step, Values

NO_VALUE = (ArithmeticError, ValueError, TypeError, RecursionError)


class Replay:
    """The values of steps when `pinned` ones are fixed and `rules` replace their own.

    A step whose inputs are unchanged keeps its value without being evaluated. `finish`, such as rounding, is applied
    to every calculated value.
    """

    def __init__(
        self, pinned: Values, rules: Mapping[Step, Rule] | None = None, finish: Callable[[Any], Any] | None = None
    ) -> None:
        self.pinned = pinned
        self.rules = rules or {}
        self._finish = finish
        self._known: dict[Step, Any] = {}

    def value(self, step: Step) -> Any:
        """The step's value, or None where these numbers give it none."""
        return self.pinned[step] if step in self.pinned else self.calculated(step)

    def calculated(self, step: Step) -> Any:
        """What the step's rule gives, even if the step itself is pinned."""
        try:
            value = self._known[step] if step in self._known else self._calculate(step)
            return value if cmath.isfinite(value) else None
        except NO_VALUE:
            return None

    def _calculate(self, step: Step) -> Any:
        rule = self.rules.get(step, step.rule)
        if rule is None:
            return step.value
        pinned, known, values = self.pinned, self._known, []
        is_changed = rule is not step.rule
        for source in rule.inputs:
            value = (
                pinned[source] if source in pinned else known[source] if source in known else self._calculate(source)
            )
            values.append(value)
            is_changed = is_changed or value is not source.value
        value = rule.formula.function(*values) if is_changed else step.value
        if self._finish and isinstance(rule.formula, Formula):
            value = self._finish(value)
        known[step] = value
        return value


@dataclass(slots=True, eq=False)
class Change:
    """What sets one replay apart from another: other rules, and other pinned values."""

    rules: Mapping[Step, Rule] = field(default_factory=dict)
    pinned: Values = field(default_factory=dict)
