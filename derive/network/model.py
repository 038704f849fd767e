"""What an element puts into the equivalent circuits."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from typing import Generic, NamedTuple, TypeVar

from ..assignment.equipment import Element
from ..errors import InputError
from ..kernel.formula import Formula
from ..kernel.step import Names, Rule, Step
from .base import Base
from .data import Data
from .referral import PerUnit, Referral

Equipment = TypeVar("Equipment", bound=Element)

GIVEN_IN_OHMS = Formula("value", "given_in_ohms")


class Leg(NamedTuple):
    """A branch of an element. With no `start` it comes from the neutral."""

    name: Names
    start: str | None
    end: str


class Impedance(NamedTuple):
    leg: Leg
    x: Step
    r: Step | None


class Terminal(NamedTuple):
    """Where an element's current is stated. `direction` is 1 if it counts into the bus, and −1 if out of it."""

    where: Names
    bus: str
    direction: int


class Model(ABC, Generic[Equipment]):
    """`resistance_key` is the key without which the element's resistance is unknown.

    Without `per_unit` there is no base, and a model gives only its branches and what it has in ohms.
    """

    resistance_key = ""

    def __init__(self, element: Equipment, data: Data, per_unit: PerUnit | None = None) -> None:
        self.element = element
        self.data = data
        self._per_unit = per_unit
        self.is_resistive = data.problem.conventions.resistance == "complex"

    @property
    def per_unit(self) -> PerUnit:
        assert self._per_unit
        return self._per_unit

    @property
    def base(self) -> Base:
        return self.per_unit.base

    def given(self, key: str) -> Step:
        return self.data(self.element, key)

    def find(self, kind: str, unit: str, rule: Rule, *winding: str) -> Step:
        return self.data.derivation.about(self.element.name, *winding).find(kind, unit, rule)

    @property
    def star_point(self) -> str:
        # No bus can have an asterisk in its name.
        return f"{self.element.name}*"

    @property
    def labels(self) -> list[str]:
        return list(self.element.ends)

    @property
    def legs(self) -> Sequence[Leg]:
        """One branch, or for three terminals a star."""
        name, (*starts, end) = self.element.name, self.element.buses
        if len(starts) < 2:
            return [Leg((name,), starts[0] if starts else None, end)]
        first, *others = zip(self.labels, self.element.buses, strict=True)
        inward = Leg((name, first[0]), first[1], self.star_point)
        return [inward, *(Leg((name, label), self.star_point, bus) for label, bus in others)]

    @property
    def terminals(self) -> Sequence[Terminal]:
        buses = self.element.buses
        return self.every_terminal() if len(buses) > 2 else [Terminal((self.element.name,), buses[-1], 1)]

    def every_terminal(self) -> Sequence[Terminal]:
        """Currents count from the first terminal towards the others."""
        ends = enumerate(zip(self.labels, self.element.buses, strict=True))
        return [Terminal((self.element.name, label), bus, 1 if index else -1) for index, (label, bus) in ends]

    @property
    def lacks_resistance(self) -> bool:
        return bool(self.resistance_key) and getattr(self.element, self.resistance_key) is None

    def given_impedance(self, key: str, bus: str, referral: Referral) -> Rule:
        """One that the file has per unit on the base, or in ohms at the voltage of `bus`."""
        value = self.given(key)
        if value.unit == "pu":
            return referral.from_base(value, bus)
        return referral.from_ohms(GIVEN_IN_OHMS(value=value), bus)

    @abstractmethod
    def reactance(self, leg: Leg, referral: Referral) -> Rule: ...

    def resistance(self, x: Step, referral: Referral) -> Rule | None:
        """The resistance that goes with the reactance `x`. It is not asked of an element that lacks it."""
        return None

    def emf(self, referral: Referral) -> Step | None:
        return None

    def negative_reactance(self) -> Rule | None:
        """None where it is the positive-sequence one."""
        return None

    def zero_legs(self) -> Sequence[Leg]:
        """The branches that zero-sequence current can take."""
        return self.legs

    def zero_impedances(self, positive: Sequence[Impedance]) -> Iterator[Impedance]:
        """The impedances of `zero_legs`. It is asked only of an element that the current reaches."""
        return iter(positive)

    def error(self, key: str, cause: str, remedy: str) -> InputError:
        return InputError(cause, place=f"element.{self.element.name}.{key}".rstrip("."), remedy=remedy)
