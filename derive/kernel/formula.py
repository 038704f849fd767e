"""A formula, written once, with the slips that students make in it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import pint

from ..errors import DimensionError
from . import expressions, units

if TYPE_CHECKING:
    from .derivation import Step


@dataclass(frozen=True)
class AnotherStage:
    """A slip that keeps the formula and takes the input `name` from another voltage stage."""

    name: str


Slips = Mapping[str, str | tuple[str, ...] | AnotherStage]


class Rule(NamedTuple):
    """A formula applied to steps. `spare` holds the steps that only its slips read."""

    formula: "Formula"
    inputs: "tuple[Step, ...]"
    spare: "Mapping[str, Step | None]"


class Formula:
    """`why` is the key of the sentence that introduces it on a sheet.

    `slips` maps a mistake's id to the formula as the student corrupts it. `scales` names the input that the result
    is proportional to, so that a student's unwritten value of that input can be told from their answer.
    """

    def __init__(self, text: str, why: str = "", slips: Slips | None = None, scales: str = "") -> None:
        self.text = text
        self.why = why
        self.slips = slips or {}
        self.scales = scales
        self._checked_units: set[tuple[object, ...]] = set()

    def __repr__(self) -> str:
        return f"Formula({self.text!r})"

    def __call__(self, **steps: "Step | None") -> Rule:
        inputs: Any = tuple([steps.pop(name) for name in self.names])
        return Rule(self, inputs, steps or _NO_SPARE)

    @cached_property
    def expression(self) -> expressions.Expression:
        return expressions.parse(self.text)

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(expressions.variables(self.expression)))

    @cached_property
    def function(self) -> Callable[..., Any]:
        """The formula on plain numbers in coherent units."""
        return expressions.to_function(self.expression, self.names, expressions.FLOATS)

    def check_units(self, inputs: "Sequence[Step]", unit: str) -> None:
        """Evaluate with Pint. The outcome depends on the units and the choices alone, so each mix is tried once."""
        signature = (unit, *[step.value if step.options else step.unit for step in inputs])
        if signature in self._checked_units:
            return
        function = expressions.to_function(self.expression, self.names, expressions.QUANTITIES)
        try:
            result = function(*(step.quantity for step in inputs))
            if self.text != "0":
                units.magnitude(result, unit)
        except (pint.DimensionalityError, DimensionError) as error:
            raise DimensionError(f"{self.text} does not give {unit}: {error}") from None
        self._checked_units.add(signature)

    def around(self, inner: "Formula") -> "Formula":
        """This formula with `inner` in place of its `{}`, and the slips of both."""
        return _composed(self, inner)


class Computation(Formula):
    """A result that comes from linear algebra and has no printed formula. A replay runs it like any other."""

    def __init__(self, function: Callable[..., Any], why: str = "") -> None:
        super().__init__("", why)
        self.function = function

    def of(self, inputs: "Sequence[Step]") -> Rule:
        return Rule(self, tuple(inputs), _NO_SPARE)

    def check_units(self, inputs: "Sequence[Step]", unit: str) -> None:
        """Its results are checked in the formulas that read them."""


_NO_SPARE: "Mapping[str, Step | None]" = {}
SAME = Formula("value", scales="value")
ZERO = Formula("0")


@cache
def formula(text: str, why: str = "") -> Formula:
    """A formula whose text is built at run time, compiled once for all its uses."""
    return Formula(text, why)


def applied(text: str, inputs: "Sequence[Step]", why: str = "") -> Rule:
    """A formula whose variables are v0, v1, … applied to `inputs`."""
    return formula(text, why)(**{f"v{index}": step for index, step in enumerate(inputs)})


def total_of(count: int, term: str = "v{}") -> str:
    return f"total({', '.join(term.format(index) for index in range(count))})"


def summed(terms: "Sequence[Step]", why: str = "") -> Rule:
    return applied(total_of(len(terms)), terms, why)


def slip_texts(slip: str | tuple[str, ...] | AnotherStage) -> tuple[str, ...]:
    return () if isinstance(slip, AnotherStage) else (slip,) if isinstance(slip, str) else slip


@cache
def _composed(outer: Formula, inner: Formula) -> Formula:
    slips: dict[str, tuple[str, ...] | AnotherStage] = {}
    for mistake in {**inner.slips, **outer.slips}:
        within, without = inner.slips.get(mistake, ()), outer.slips.get(mistake, ())
        texts = [outer.text.format(f"({text})") for text in slip_texts(within)]
        texts += [text.format(f"({inner.text})") for text in slip_texts(without)]
        slips[mistake] = without if isinstance(without, AnotherStage) else tuple(texts)
    return Formula(outer.text.format(f"({inner.text})"), outer.why or inner.why, slips, outer.scales)
