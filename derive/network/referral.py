"""Two ways to bring every element to one stage, and the results back: per unit, and ohms through the ratios."""

from abc import ABC, abstractmethod
from functools import cache
from typing import NamedTuple

from ..errors import InputError
from ..kernel.formula import AnotherStage, Formula
from ..kernel.step import Rule, Step
from ..messages import Message
from .base import Base
from .data import Data

# z is an impedance on the element's own rating, and Z one in ohms. Each is given as a formula of its own.
EXACT_FROM_RATING = Formula(
    "z * (U_n**2 / S_n) * (S_b / U_b**2)",
    slips={"ratio-ignored": "z * S_b / S_n", "unsquared": "z * (U_n / S_n) * (S_b / U_b)", "not-rebased": "z"},
)
AVERAGE_FROM_RATING = Formula("z * (S_b / S_n)", slips={"not-rebased": "z"})
FROM_OHMS = Formula("Z * (S_b / U_b**2)", slips={"unsquared": "Z * S_b / U_b", "not-rebased": "Z"})
EMF_ON_BASE = Formula("E * (U_n / U_b)", "emf_on_base", {"ratio-ignored": "E", "emf-one": "1"})
EMF_FROM_VOLTS = Formula("sqrt(3) * E / U_b", "emf_on_base", {"no-sqrt3": "E / U_b"})
ACTUAL_CURRENT = Formula(
    "I * I_b", "actual_current", {"wrong-stage": AnotherStage("I_b"), "peak-for-rms": "sqrt(2) * I * I_b"}, scales="I"
)
ACTUAL_VOLTAGE = Formula("U * (U_b / sqrt(3))", "actual_voltage", {"no-sqrt3": "U * U_b"}, scales="U")

# In named units, k is the overall ratio from the base stage to the element's own.
OHMS_FROM_RATING = Formula("z * (U_n**2 / S_n)", slips={"unsquared": "z * U_n / S_n"})
PHASE_EMF = Formula("E * (U_n / sqrt(3))", "phase_emf", {"no-sqrt3": "E * U_n"})
GIVEN_PHASE_EMF = Formula("E", "phase_emf")
FIRST_RATIO = Formula("U_near / U_far", "referral_ratio")
NEXT_RATIO = Formula("k * (U_near / U_far)", "referral_ratio")
REFERRED_IMPEDANCE = Formula("own * k**2", slips={"unsquared": "own * k", "ratio-ignored": "own"})
TIMES_RATIO = Formula("own * k", slips={"ratio-ignored": "own"})
OVER_RATIO = Formula("own / k", slips={"ratio-ignored": "own"})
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
        self.base = base

    @abstractmethod
    def from_rating(self, own: Rule, rating: Rating) -> Rule:
        """An impedance that `own` gives per unit of the element's rating."""

    @abstractmethod
    def from_ohms(self, own: Rule, bus: str) -> Rule: ...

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

    def from_rating(self, own: Rule, rating: Rating) -> Rule:
        rebase = EXACT_FROM_RATING if self.base.is_exact else AVERAGE_FROM_RATING
        return rebase(z=own, S_n=rating.S, U_n=rating.U, S_b=self.base.power, U_b=self.base.voltage(rating.bus))

    def from_ohms(self, own: Rule, bus: str) -> Rule:
        return FROM_OHMS(Z=own, S_b=self.base.power, U_b=self.base.voltage(bus))

    def from_base(self, impedance: Step, bus: str) -> Rule:
        return GIVEN_ON_BASE(value=impedance)

    def emf_from_rating(self, emf: Step, rated_voltage: Step, bus: str) -> Rule:
        if self.base.is_rated(rated_voltage, bus):
            return GIVEN_ON_BASE(value=emf)
        return EMF_ON_BASE(E=emf, U_n=rated_voltage, U_b=self.base.voltage(bus))

    def emf_from_volts(self, emf: Step, bus: str) -> Rule:
        return EMF_FROM_VOLTS(E=emf, U_b=self.base.voltage(bus))

    def actual_current(self, current: Step, bus: str) -> Rule:
        return ACTUAL_CURRENT(I=size_of("I", current), I_b=self.base.current(bus))

    def actual_voltage(self, voltage: Step, bus: str) -> Rule:
        return ACTUAL_VOLTAGE(U=size_of("U", voltage), U_b=self.base.voltage(bus))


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
            self._ratios[stage] = data.derivation.about(*base.voltage(far.bus).where).find("k_ref", "pu", rule)

    def from_rating(self, own: Rule, rating: Rating) -> Rule:
        voltage = self._voltage(rating.U, rating.bus)
        return self.from_ohms(OHMS_FROM_RATING(z=own, S_n=rating.S, U_n=voltage), rating.bus)

    def from_ohms(self, own: Rule, bus: str) -> Rule:
        return self._through_ratio(REFERRED_IMPEDANCE, own, bus)

    def from_base(self, impedance: Step, bus: str) -> Rule:
        return self.from_rating(GIVEN_ON_BASE(value=impedance), Rating(self.base.power, self.base.voltage(bus), bus))

    def emf_from_rating(self, emf: Step, rated_voltage: Step, bus: str) -> Rule:
        return self._through_ratio(TIMES_RATIO, PHASE_EMF(E=emf, U_n=self._voltage(rated_voltage, bus)), bus)

    def emf_from_volts(self, emf: Step, bus: str) -> Rule:
        return self._through_ratio(TIMES_RATIO, GIVEN_PHASE_EMF(E=emf), bus)

    def actual_current(self, current: Step, bus: str) -> Rule:
        return self._through_ratio(TIMES_RATIO, size_of("I", current, "referred_back"), bus)

    def actual_voltage(self, voltage: Step, bus: str) -> Rule:
        return self._through_ratio(OVER_RATIO, size_of("U", voltage, "referred_back"), bus)

    def _voltage(self, rated: Step, bus: str) -> Step:
        return rated if self.base.is_exact else self.base.voltage(bus)

    def _through_ratio(self, referred: Formula, own: Rule, bus: str) -> Rule:
        ratio = self._ratios.get(self._stage_of[bus])
        return referred(own=own, k=ratio) if ratio else own


class OwnOhms(NamedUnits):
    """Each element in ohms at its own rated voltage, for a method that has no base and does its own referral."""

    def __init__(self, data: Data) -> None:
        self._data = data
        self._stage_of = data.problem.topology.stage_of
        self._ratios = {}

    def from_base(self, impedance: Step, bus: str) -> Rule:
        cause = Message("this is per unit of the base, and the chosen standard has no base")
        raise InputError(cause, place=f"element.{impedance.id}", remedy=Message("Give it in ohms."))

    def _voltage(self, rated: Step, bus: str) -> Step:
        return rated


def size_of(name: str, step: Step, why: str = "") -> Rule:
    """The step as the variable `name`, in modulus bars only where it needs them."""
    return _size(name, isinstance(step.value, complex) or step.value < 0, why)(**{name: step})


@cache
def _size(name: str, needs_bars: bool, why: str) -> Formula:
    return Formula(f"abs({name})" if needs_bars else name, why, scales=name)
