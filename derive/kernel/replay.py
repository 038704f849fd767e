"""Run a derivation again with other numbers or other rules: once, or in many ways at once."""

import cmath
import math
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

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


class Replays:
    """`base` replayed once for each of `changes`, in one pass. No change gets through a step that has no formula."""

    def __init__(self, base: Replay, changes: Sequence[Change]) -> None:
        self._base = base
        self._count = len(changes)
        self._rules: defaultdict[Step, list[tuple[int, Rule]]] = defaultdict(list)
        self._pins: defaultdict[Step, list[tuple[int, Any]]] = defaultdict(list)
        for number, change in enumerate(changes):
            for step, rule in change.rules.items():
                self._rules[step].append((number, rule))
            for step, value in change.pinned.items():
                self._pins[step].append((number, value))
        # A value is an array with an entry for each change, or one number where no change reaches it.
        self._calculated: dict[Step, Any] = {}
        self._passed_on: dict[Step, Any] = {}

    def calculated(self, steps: Sequence[Step]) -> list[Any]:
        """What each step's rule gives under each change, with NaN for no value."""
        with np.errstate(all="ignore"):
            return [self._calculate(step) for step in steps]

    def _calculate(self, step: Step) -> Any:
        if step in self._calculated:
            return self._calculated[step]
        rule, value = self._base.rules.get(step, step.rule), None
        if rule and isinstance(rule.formula, Formula):
            inputs = [self._pass_on(source) for source in rule.inputs]
            if np.ndarray in map(type, inputs):
                value = rule.formula.array_function(*inputs)
        if value is None:
            value = _or_nan(self._base.calculated(step))
        if step in self._rules:
            value = self._with_entries(step, value, self._by_other_rules(step))
        self._calculated[step] = value
        return value

    def _pass_on(self, step: Step) -> Any:
        """The value that later steps read."""
        if step in self._passed_on:
            return self._passed_on[step]
        value = self._base.pinned[step] if step in self._base.pinned else self._calculate(step)
        if step in self._pins:
            value = self._with_entries(step, value, self._pins[step])
        self._passed_on[step] = value
        return value

    def _by_other_rules(self, step: Step) -> list[tuple[int, Any]]:
        entries, passed_on, base = [], self._passed_on, self._base
        read: dict[tuple[Step, ...], list[Any]] = {}
        for number, (formula, inputs, _) in self._rules[step]:
            if inputs not in read:
                read[inputs] = [passed_on[each] if each in passed_on else base.value(each) for each in inputs]
            values = [each.item(number) if type(each) is np.ndarray else each for each in read[inputs]]
            try:
                entries.append((number, formula.function(*values)))
            except NO_VALUE:
                entries.append((number, math.nan))
        return entries

    def _with_entries(self, step: Step, value: Any, entries: Sequence[tuple[int, Any]]) -> Any:
        is_complex = isinstance(step.value, complex) or np.iscomplexobj(value)
        array = np.empty(self._count, complex if is_complex else float)
        array[:] = value
        for number, entry in entries:
            array[number] = math.nan if type(entry) is complex and not is_complex else entry
        return array


def _or_nan(value: Any) -> Any:
    # NumPy's own kind, which gives NaN where a float would raise.
    return np.float64("nan") if value is None else value
