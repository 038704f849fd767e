"""Run a derivation again with other numbers or other rules."""

import cmath
from collections.abc import Callable, Mapping
from typing import Any

from .formula import Formula
from .step import Rule, Step, Values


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
        if self._finish and isinstance(rule.formula, Formula):
            value = self._finish(value)
        self._known[step] = value
        return value
