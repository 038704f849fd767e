"""A formula, written once, with the slips that students are known to make in it."""

import ast
import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import pint

from ..errors import DimensionError
from . import evaluation, units
from .step import Computation, Rule, Step

_NAME = re.compile(r"\b[A-Za-z_]\w*")


@dataclass(frozen=True)
class AnotherStage:
    """A slip that keeps the formula and takes the input `name` from another voltage stage."""

    name: str


KnownSlip = str | tuple[str, ...] | AnotherStage
Slips = Mapping[str, KnownSlip]
Input = Step | Rule | None


class Formula(Computation):
    """A formula as a textbook prints it. Called with a step for each of its names, it gives a `Rule`.

    `slips` maps a mistake's id to the formula as the student corrupts it. `scales` names the input that the result
    is proportional to. An input may be another rule, which is then written out in its place:

    >>> from faultbook.derive.kernel.derivation import Derivation
    >>> line = Derivation().about("W")
    >>> x, length, factor = line.state("x", 0.5, "ohm/km"), line.state("l", 50, "km"), line.state("k", 2, "pu")
    >>> referred = Formula("X * k**2", slips={"unsquared": "X * k"})
    >>> rule = referred(X=Formula("x * length")(x=x, length=length), k=factor)
    >>> rule.formula, rule.formula.slips
    (Formula('(x * length) * k**2'), {'unsquared': ('(x * length) * k',)})
    >>> line.find("X_ref", "ohm", rule)
    Step(X_ref.W = 100.0 ohm)
    """

    def __init__(self, text: str, why: str = "", slips: Slips | None = None, scales: str = "") -> None:
        self.text = text
        self.why = why
        self.slips = slips or {}
        self.scales = scales
        self._checked_units: set[tuple[object, ...]] = set()

    def __repr__(self) -> str:
        return f"Formula({self.text!r})"

    def __call__(self, **inputs: Input) -> Rule:
        whole = self
        steps = {name: each for name, each in inputs.items() if isinstance(each, Step)}
        for place, inner in inputs.items():
            if isinstance(inner, Rule):
                whole = _with_inner(whole, place, inner, steps)
        own = tuple([steps.pop(name) for name in whole.names])
        return Rule(whole, own, steps) if steps else Rule(whole, own)

    @cached_property
    def expression(self) -> Any:
        """The formula in SymPy."""
        from .expressions import parse

        return parse(self.text)

    @cached_property
    def syntax(self) -> ast.expr:
        return evaluation.syntax_of(self.text)

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(evaluation.variables(self.syntax)))

    @cached_property
    def function(self) -> Callable[..., Any]:  # type: ignore[override]
        """The formula on plain numbers in coherent units."""
        return evaluation.to_function(self.syntax, self.names, evaluation.FLOATS)

    @cached_property
    def array_function(self) -> Callable[..., Any]:
        """The same on NumPy arrays, for many replays at once."""
        return evaluation.to_function(self.syntax, self.names, evaluation.ARRAYS)

    @cached_property
    def quantity_function(self) -> Callable[..., Any]:
        """The same on Pint's quantities."""
        return evaluation.to_function(self.syntax, self.names, evaluation.QUANTITIES)

    def check_units(self, inputs: Sequence[Step], unit: str) -> None:
        """Evaluate with Pint. The outcome depends on the units and the choices alone, so each mix is tried once."""
        signature = (unit, *[step.value if step.options else step.unit for step in inputs])
        if signature in self._checked_units:
            return
        try:
            result = self.quantity_function(*(step.quantity for step in inputs))
            if self.text != "0":
                units.magnitude(result, unit)
        except (pint.DimensionalityError, DimensionError) as error:
            raise DimensionError(f"{self.text} does not give {unit}: {error}") from None
        self._checked_units.add(signature)

    def proportional_to(self, inputs: Sequence[Step]) -> Step | None:
        return inputs[self.names.index(self.scales)] if self.scales else None


SAME = Formula("value", scales="value")
ZERO = Formula("0")


@cache
def formula(text: str, why: str = "") -> Formula:
    """A formula whose text is built at run time, compiled once for all its uses."""
    return Formula(text, why)


def applied(text: str, inputs: Sequence[Step | Rule], why: str = "") -> Rule:
    """A formula whose variables are v0, v1, … applied to `inputs`."""
    return formula(text, why)(**{f"v{index}": each for index, each in enumerate(inputs)})


def total_of(count: int, term: str = "v{}") -> str:
    """The text of a sum of `count` terms, for `applied`."""
    return f"total({', '.join(term.format(index) for index in range(count))})"


def summed(terms: Sequence[Step | Rule], why: str = "") -> Rule:
    return applied(total_of(len(terms)), terms, why)


def least(terms: Sequence[Step], why: str = "") -> Rule:
    return applied(f"min({', '.join(f'v{index}' for index in range(len(terms)))})", terms, why)


def formula_of(rule: Rule | None) -> Formula | None:
    """The rule's formula, if it has one to print."""
    return rule.formula if rule and isinstance(rule.formula, Formula) else None


def steps_behind(target: Step, settled: Collection[Step], rules: Mapping[Step, Rule] | None = None) -> list[Step]:
    """`target` and the steps that lead to it from the `settled` ones, the nearest first. `rules` replace their own."""
    steps, seen = [target], {target}
    for step in steps:
        # Solving a large network again for each slip in each of its elements would take minutes.
        rule = rules.get(step, step.rule) if rules else step.rule
        if rule and isinstance(rule.formula, Formula):
            for source in rule.inputs:
                if source not in seen and source not in settled:
                    seen.add(source)
                    steps.append(source)
    return steps


def named_inputs(rule: Rule) -> dict[str, Step]:
    """Every step that the rule or its slips read, by its name in the formula."""
    assert isinstance(rule.formula, Formula)
    return {**dict(zip(rule.formula.names, rule.inputs, strict=True)), **rule.slip_inputs}


def slip_texts(slip: KnownSlip) -> tuple[str, ...]:
    return () if isinstance(slip, AnotherStage) else (slip,) if isinstance(slip, str) else slip


def _with_inner(outer: Formula, place: str, inner: Rule, steps: dict[str, Step]) -> Formula:
    """`outer` with a rule written out at `place`. That rule's inputs join `steps`, under new names where they clash."""
    new_names = []
    for name, step in named_inputs(inner).items():
        is_taken = steps.get(name, step) is not step or (name != place and name not in steps and name in outer.names)
        if is_taken:
            new_names.append((name, f"{name}_{place}"))
        steps[f"{name}_{place}" if is_taken else name] = step
    return _composed(outer, place, inner.formula, tuple(new_names))


@cache
def _composed(outer: Formula, place: str, inner: Formula, new_names: tuple[tuple[str, str], ...]) -> Formula:
    renamed = dict(new_names)

    def nested(outer_text: str, inner_text: str) -> str:
        return _replaced(outer_text, {place: f"({_replaced(inner_text, renamed)})"})

    slips: dict[str, KnownSlip] = {}
    for mistake in {**inner.slips, **outer.slips}:
        within, without = inner.slips.get(mistake, ()), outer.slips.get(mistake, ())
        texts = [nested(outer.text, text) for text in slip_texts(within)]
        texts += [nested(text, inner.text) for text in slip_texts(without)]
        slips[mistake] = without if isinstance(without, AnotherStage) else tuple(texts)
    scales = renamed.get(inner.scales, inner.scales) if outer.scales == place else outer.scales
    return Formula(nested(outer.text, inner.text), outer.why or inner.why, slips, scales)


def _replaced(text: str, replacements: Mapping[str, str]) -> str:
    return _NAME.sub(lambda name: replacements.get(name[0], name[0]), text)
