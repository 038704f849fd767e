"""The impedances and EMFs of the elements, as steps. Each is added once, when a circuit first needs it."""

from collections.abc import Callable
from typing import Any

from ..kernel.derivation import Derivation
from ..kernel.formula import Formula
from ..kernel.step import Names, Rule, Step
from .model import Impedance, Model
from .referral import Referral

IMPEDANCE = Formula("r + j * x", "impedance")
REACTIVE_IMPEDANCE = Formula("j * x", "impedance")


class ElementSteps:
    def __init__(self, derivation: Derivation) -> None:
        self._derivation = derivation
        self._steps: dict[tuple[str, Names], Step | None] = {}
        self._positive: dict[tuple[Model[Any], Referral], list[Impedance]] = {}
        self._zero: dict[Model[Any], list[Impedance]] = {}

    def positive(self, model: Model[Any], referral: Referral) -> list[Impedance]:
        if (model, referral) not in self._positive:
            impedances = self._positive[model, referral] = []
            for leg in model.legs:
                rule = model.reactance(leg, referral)
                x = self._derivation.about(*leg.name).find(f"x{referral.suffix}", referral.impedance_unit, rule)
                impedances.append(
                    Impedance(leg, x, self.resistance(model, x, referral) if model.is_resistive else None)
                )
        return self._positive[model, referral]

    def negative(self, model: Model[Any]) -> list[Impedance]:
        return [
            Impedance(leg, self._once("x2", leg.name, "pu", model.negative_reactance) or x, r)
            for leg, x, r in self.positive(model, model.per_unit)
        ]

    def zero(self, model: Model[Any]) -> list[Impedance]:
        if model not in self._zero:
            self._zero[model] = list(model.zero_impedances(self.positive(model, model.per_unit)))
        return self._zero[model]

    def resistance(self, model: Model[Any], x: Step, referral: Referral) -> Step | None:
        """The resistance of the leg whose reactance is `x`, if it has one."""
        if model.lacks_resistance:
            return None
        return self._once(f"r{referral.suffix}", x.where, x.shown_unit, lambda: model.resistance(x, referral))

    def as_complex(self, impedance: Impedance) -> Step:
        _, x, r = impedance
        rule = IMPEDANCE(r=r, x=x) if r else REACTIVE_IMPEDANCE(x=x)
        z = self._once(x.kind.replace("x", "z"), x.where, x.shown_unit, lambda: rule)
        assert z
        return z

    def emf(self, model: Model[Any], referral: Referral) -> Step | None:
        key = (referral.emf[0], (model.element.name,))
        if key not in self._steps:
            self._steps[key] = model.emf(referral)
        return self._steps[key]

    def _once(self, kind: str, where: Names, unit: str, make_rule: Callable[[], Rule | None]) -> Step | None:
        if (kind, where) not in self._steps:
            rule = make_rule()
            self._steps[kind, where] = self._derivation.about(*where).find(kind, unit, rule) if rule else None
        return self._steps[kind, where]
