"""Run a derivation again in many ways at once. A step's value is then an array, with an entry for each way."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from typing import Any, Self

import numpy as np
from numpy import ndarray

from .formula import Formula
from .replay import NO_VALUE, Change, Replay
from .step import Rule, Step

# A step's inputs are mostly the same from one replay to the next.
_INPUTS_KEPT = 8


class Alternatives:
    """Other rules for one step, each of which is a change by itself. So they all read the same values."""

    def __init__(self, step: Step, rules: Sequence[Rule]) -> None:
        self.step = step
        self.count = len(rules)
        self.inputs = list(dict.fromkeys(source for rule in rules for source in rule.inputs))
        self._calls = [(rule.formula.function, list(map(self.inputs.index, rule.inputs))) for rule in rules]
        self.results = lru_cache(_INPUTS_KEPT, typed=True)(self._results)

    def _results(self, kind: type, *values: Any) -> Any:
        """What each rule gives for these values of `inputs`."""
        results = [_result(function, [values[place] for place in places], kind) for function, places in self._calls]
        return np.array(results, kind)


class Changes:
    """Changes, numbered as they are added, and filed under the steps that they are made in."""

    def __init__(self, changes: Iterable[Change] = ()) -> None:
        self.count = 0
        self.alternatives: defaultdict[Step, list[tuple[int, Alternatives]]] = defaultdict(list)
        self.rules: defaultdict[Step, list[tuple[int, Rule]]] = defaultdict(list)
        self.pins: defaultdict[Step, list[tuple[int, Any]]] = defaultdict(list)
        self.add(changes)

    @classmethod
    def pinning_each(cls, steps: Sequence[Step], values: Sequence[Any]) -> Self:
        """A change for each step, which pins it to its value."""
        changes = cls()
        changes.count = len(steps)
        changes.pins.update({step: [pin] for step, pin in zip(steps, enumerate(values), strict=True)})
        return changes

    def add(self, changes: Iterable[Change]) -> None:
        for change in changes:
            number = self.count
            for step, rule in change.rules.items():
                self.rules[step].append((number, rule))
            for step, value in change.pinned.items():
                self.pins[step].append((number, value))
            self.count += 1

    def add_alternatives(self, alternatives: Alternatives) -> None:
        if alternatives.count:
            self.alternatives[alternatives.step].append((self.count, alternatives))
            self.count += alternatives.count

    def followed_by(self, changes: Iterable[Change]) -> "Changes":
        whole = Changes()
        whole.count = self.count
        whole.alternatives.update({step: each.copy() for step, each in self.alternatives.items()})
        whole.rules.update({step: each.copy() for step, each in self.rules.items()})
        whole.pins.update({step: each.copy() for step, each in self.pins.items()})
        whole.add(changes)
        return whole

    def with_a_rule_for(self, steps: Iterable[Step]) -> list[int]:
        """The numbers of those that give any of these steps another rule."""
        numbers: list[int] = []
        for step in steps:
            numbers += (number for number, _ in self.rules.get(step, ()))
            for first, alternatives in self.alternatives.get(step, ()):
                numbers += range(first, first + alternatives.count)
        return numbers


class Replays:
    """`base` replayed once for each of `changes`, in one pass. No change gets through a step that has no formula."""

    def __init__(self, base: Replay, changes: Changes) -> None:
        self._base = base
        self._changes = changes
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
        rule, value, passed_on = self._base.rules.get(step, step.rule), None, self._passed_on
        if rule and isinstance(rule.formula, Formula):
            inputs = [passed_on[each] if each in passed_on else self._pass_on(each) for each in rule.inputs]
            if ndarray in map(type, inputs):
                value = rule.formula.array_function(*inputs)
        if value is None:
            value = _or_nan(self._base.calculated(step))
        if step in self._changes.alternatives or step in self._changes.rules:
            value = self._with_other_rules(step, value)
        self._calculated[step] = value
        return value

    def _pass_on(self, step: Step) -> Any:
        """The value that later steps read."""
        value = self._base.pinned[step] if step in self._base.pinned else self._calculate(step)
        if step in self._changes.pins:
            value, kind = self._for_each_change(step, value)
            for number, pin in self._changes.pins[step]:
                value[number] = math.nan if kind is float and type(pin) is complex else pin
        self._passed_on[step] = value
        return value

    def _with_other_rules(self, step: Step, value: Any) -> Any:
        array, kind = self._for_each_change(step, value)
        for first, alternatives in self._changes.alternatives.get(step, ()):
            values = self._read(alternatives.inputs, first)
            array[first : first + alternatives.count] = alternatives.results(kind, *values)
        for number, (formula, inputs, _) in self._changes.rules.get(step, ()):
            array[number] = _result(formula.function, self._read(inputs, number), kind)
        return array

    def _read(self, steps: Sequence[Step], number: int) -> list[Any]:
        """The steps' values under one of the changes."""
        passed_on, values = self._passed_on, []
        for step in steps:
            value = passed_on[step] if step in passed_on else self._base.value(step)
            values.append(value.item(number) if type(value) is ndarray else value)
        return values

    def _for_each_change(self, step: Step, value: Any) -> tuple[Any, type]:
        """A new array that is filled with the value, and the kind of number in it."""
        is_complex = value.dtype.kind == "c" if type(value) is ndarray else isinstance(value, complex)
        kind = complex if is_complex or isinstance(step.value, complex) else float
        array: Any = np.empty(self._changes.count, kind)
        array[:] = value
        return array, kind


def _result(function: Callable[..., Any], values: Sequence[Any], kind: type) -> Any:
    try:
        result = function(*values)
    except NO_VALUE:
        return math.nan
    return math.nan if kind is float and type(result) is complex else result


def _or_nan(value: Any) -> Any:
    # NumPy's own kind, which gives NaN where a float would raise.
    return np.float64("nan") if value is None else value
