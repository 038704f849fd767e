"""Two ways to bring every element to one stage, and the results back: per unit, and ohms through the ratios."""

from abc import ABC, abstractmethod
from functools import cache
from typing import NamedTuple

from ..kernel.derivation import Step
from ..kernel.formula import AnotherStage, Formula, Rule
from .base import Base
from .data import Data

EXACT_FROM_RATING = Formula(
    "{} * (U_n**2 / S_n) * (S_b / U_b**2)",
    slips={"ratio-ignored": "{} * S_b / S_n", "unsquared": "{} * (U_n / S_n) * (S_b / U_b)", "not-rebased": "{}"},
)
AVERAGE_FROM_RATING = Formula("{} * (S_b / S_n)", slips={"not-rebased": "{}"})
FROM_OHMS = Formula("{} * (S_b / U_b**2)", slips={"unsquared": "{} * S_b / U_b", "not-rebased": "{}"})
EMF_ON_BASE = Formula("E * (U_n / U_b)", "emf_on_base", {"ratio-ignored": "E", "emf-one": "1"})
EMF_FROM_VOLTS = Formula("sqrt(3) * E / U_b", "emf_on_base", {"no-sqrt3": "E / U_b"})
ACTUAL_CURRENT = Formula(
    "{} * I_b", "actual_current", {"wrong-stage": AnotherStage("I_b"), "peak-for-rms": "sqrt(2) * {} * I_b"}, "I"
)
ACTUAL_VOLTAGE = Formula("{} * (U_b / sqrt(3))", "actual_voltage", {"no-sqrt3": "{} * U_b"}, "U")

OHMS_FROM_RATING = Formula("{} * (U_n**2 / S_n)", slips={"unsquared": "{} * U_n / S_n"})
PHASE_EMF = Formula("E * (U_n / sqrt(3))", "phase_emf", {"no-sqrt3": "E * U_n"})
GIVEN_PHASE_EMF = Formula("E", "phase_emf")
FIRST_RATIO = Formula("U_near / U_far", "referral_ratio")
NEXT_RATIO = Formula("k * (U_near / U_far)", "referral_ratio")
REFERRED_IMPEDANCE = Formula("{} * k**2", slips={"unsquared": "{} * k", "ratio-ignored": "{}"})
TIMES_RATIO = Formula("{} * k", slips={"ratio-ignored": "{}"})
OVER_RATIO = Formula("{} / k", slips={"ratio-ignored": "{}"})
GIVEN_ON_BASE = Formula("value", "given_on_base")


class Rating(NamedTuple):
    """The power and voltage to which an element's own per-unit values refer, and the bus at that voltage."""

    S: Step
    U: Step
    bus: str


class Referral(ABC):
    """`suffix` ends the kind of each impedance, as in x_ohm. The other names are the kinds and units of its steps."""

    suffix: str
    impedance_unit: str
    emf: tuple[str, str]
    current: tuple[str, str]
    voltage: tuple[str, str]

    def __init__(self, data: Data, base: Base) -> None:
        self._data = data
        self._base = base

    @abstractmethod
    def from_rating(self, own: Formula, rating: Rating, **inputs: Step | None) -> Rule:
        """An impedance that `own` gives per unit of the element's rating."""

    @abstractmethod
    def from_ohms(self, own: Formula, bus: str, **inputs: Step | None) -> Rule: ...

    @abstractmethod
    def from_base(self, impedance: Step, bus: str) -> Rule: ...

    @abstractmethod
    def emf_from_rating(self, emf: Step, rated_voltage: Step, bus: str) -> Rule: ...

    @abstractmethod
    def emf_from_volts(self, emf: Step, bus: str) -> Rule: ...

    @abstractmethod
    def actual_current(self, current: Step, bus: str) -> Rule:
        """The size of a referred current, in kA at the bus's own voltage."""

    @abstractmethod
    def actual_voltage(self, voltage: Step, bus: str) -> Rule: ...


class PerUnit(Referral):
    suffix, impedance_unit = "", "pu"
    emf, current, voltage = ("E_sub", "pu"), ("I_pu", "pu"), ("U_pu", "pu")

    def from_rating(self, own: Formula, rating: Rating, **inputs: Step | None) -> Rule:
        rebase = EXACT_FROM_RATING if self._base.is_exact else AVERAGE_FROM_RATING
        base = {"S_b": self._base.power, "U_b": self._base.voltage(rating.bus)}
        return rebase.around(own)(S_n=rating.S, U_n=rating.U, **base, **inputs)

    def from_ohms(self, own: Formula, bus: str, **inputs: Step | None) -> Rule:
        return FROM_OHMS.around(own)(S_b=self._base.power, U_b=self._base.voltage(bus), **inputs)

    def from_base(self, impedance: Step, bus: str) -> Rule:
        return GIVEN_ON_BASE(value=impedance)

    def emf_from_rating(self, emf: Step, rated_voltage: Step, bus: str) -> Rule:
        if self._base.is_rated(rated_voltage, bus):
            return GIVEN_ON_BASE(value=emf)
        return EMF_ON_BASE(E=emf, U_n=rated_voltage, U_b=self._base.voltage(bus))

    def emf_from_volts(self, emf: Step, bus: str) -> Rule:
        return EMF_FROM_VOLTS(E=emf, U_b=self._base.voltage(bus))

    def actual_current(self, current: Step, bus: str) -> Rule:
        return ACTUAL_CURRENT.around(size_of("I", current))(I=current, I_b=self._base.current(bus))

    def actual_voltage(self, voltage: Step, bus: str) -> Rule:
        return ACTUAL_VOLTAGE.around(size_of("U", voltage))(U=voltage, U_b=self._base.voltage(bus))


class NamedUnits(Referral):
    """Nothing here reads the base power or, under exact referral, a base voltage."""

    suffix, impedance_unit = "_ohm", "ohm"
    emf, current, voltage = ("E_ph", "kV"), ("I_ref", "kA"), ("U_ref", "kV")

    def __init__(self, data: Data, base: Base) -> None:
        super().__init__(data, base)
        self._stage_of = data.problem.topology.stage_of
        self._ratios: dict[object, Step] = {}
        for stage, (near, far) in base.entries.items():
            if not base.is_exact:
                rule = FIRST_RATIO(U_near=base.voltage(base.bus), U_far=base.voltage(far.bus))
            else:
                earlier = self._ratios.get(self._stage_of[near.bus])
                rule = (NEXT_RATIO if earlier else FIRST_RATIO)(
                    k=earlier, U_near=base.rating(near), U_far=base.rating(far)
                )
            self._ratios[stage] = data.derivation.add("k_ref", base.voltage(far.bus).where, "pu", rule)

    def from_rating(self, own: Formula, rating: Rating, **inputs: Step | None) -> Rule:
        voltage = self._voltage(rating.U, rating.bus)
        return self.from_ohms(OHMS_FROM_RATING.around(own), rating.bus, S_n=rating.S, U_n=voltage, **inputs)

    def from_ohms(self, own: Formula, bus: str, **inputs: Step | None) -> Rule:
        return self._through_ratio(REFERRED_IMPEDANCE, own, bus, inputs)

    def from_base(self, impedance: Step, bus: str) -> Rule:
        return self.from_rating(GIVEN_ON_BASE, Rating(self._base.power, self._base.voltage(bus), bus), value=impedance)

    def emf_from_rating(self, emf: Step, rated_voltage: Step, bus: str) -> Rule:
        return self._through_ratio(TIMES_RATIO, PHASE_EMF, bus, {"E": emf, "U_n": self._voltage(rated_voltage, bus)})

    def emf_from_volts(self, emf: Step, bus: str) -> Rule:
        return self._through_ratio(TIMES_RATIO, GIVEN_PHASE_EMF, bus, {"E": emf})

    def actual_current(self, current: Step, bus: str) -> Rule:
        return self._through_ratio(TIMES_RATIO, size_of("I", current, "referred_back"), bus, {"I": current})

    def actual_voltage(self, voltage: Step, bus: str) -> Rule:
        return self._through_ratio(OVER_RATIO, size_of("U", voltage, "referred_back"), bus, {"U": voltage})

    def _voltage(self, rated: Step, bus: str) -> Step:
        return rated if self._base.is_exact else self._base.voltage(bus)

    def _through_ratio(self, outer: Formula, inner: Formula, bus: str, inputs: dict[str, Step | None]) -> Rule:
        ratio = self._ratios.get(self._stage_of[bus])
        return outer.around(inner)(k=ratio, **inputs) if ratio else inner(**inputs)


def size_of(name: str, step: Step, why: str = "") -> Formula:
    """The variable `name`, in modulus bars only where `step` needs them."""
    return _size(name, isinstance(step.value, complex) or step.value < 0, why)


@cache
def _size(name: str, needs_bars: bool, why: str) -> Formula:
    return Formula(f"abs({name})" if needs_bars else name, why, scales=name)
