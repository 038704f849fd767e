"""Systems, generators, motors and loads: an EMF behind an impedance."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import TypeVar

from ..assignment.equipment import Generator, Load, Motor, Rated, System
from ..kernel.formula import Formula
from ..kernel.step import Rule, Step
from ..messages import Message
from .machine import RATED_DROP, SINE, UNDER_EXCITED_EMF, Machine
from .model import Impedance, Leg, Model
from .referral import Rating, Referral

Source = TypeVar("Source", bound=Rated)

GIVEN_EMF = Formula("E", "emf_given", {"emf-one": "1"})
NEUTRAL_REACTANCE = Formula("Xn", "neutral_reactance")
WITH_NEUTRAL = Formula("x + 3 * x_n", "zero_with_neutral", {"neutral-not-tripled": "x + x_n"})

STIFF = Formula("0", "stiff_bus")
SYSTEM_POWER = Formula("sqrt(3) * U * I", "system_power", {"no-sqrt3": "U * I"})
SYSTEM_X = Formula("1", "system_x")
SYSTEM_R = Formula("x / x_over_r", "system_r")
SYSTEM_X0 = Formula("x0_ratio * x", "system_x0", {"wrong-sequence": "x"})
SYSTEM_X0_FROM_POWERS = Formula("(3 * (S_sc / S_sc1) - 2) * x", "system_x0_from_powers", {"wrong-sequence": "x"})

DERATED_POWER = Formula("S * (load / whole)", "derated_power", {"percent": "100 * S * load"})
GENERATOR_X = Formula("xd_sub", "generator_x", {"xd-for-xd-sub": "xd"})
GENERATOR_X2 = Formula("x2", "generator_x2")
GENERATOR_X2_ESTIMATES = {
    "turbo": Formula("1.22 * xd_sub", "generator_x2_estimate", {"wrong-machine": "1.45 * xd_sub"}),
    "hydro": Formula("1.45 * xd_sub", "generator_x2_estimate", {"wrong-machine": "1.22 * xd_sub"}),
}
GENERATOR_R = Formula("x2 / (omega * Ta)", "generator_r")
GENERATOR_X0 = Formula("x0", "generator_x0")

MOTOR_POWER = Formula("P / (efficiency * cos_phi)", "motor_power", {"power-confused": "P"})
MOTOR_OWN_R = Formula("m_start * efficiency * cos_phi / k_start**2", "motor_r_rated")
MOTOR_OWN_X = Formula("sqrt(1 / k_start**2 - r**2)", "motor_x_rated")
MOTOR_X_ALONE = Formula("1 / k_start", "motor_x_rated")
MOTOR_X, MOTOR_R = Formula("x", "motor_x"), Formula("r", "motor_r")
LOAD_X, LOAD_R, LOAD_X2 = Formula("x", "load_x"), Formula("r", "load_r"), Formula("x2", "load_x2")

# r, x and E″ of each kind of load: below the voltage in kV that parts its two rows, and from it up.
LOADS = {
    "general": (30, (0.18, 0.24, 0.85), (0.19, 0.36, 0.85)),
    "synchronous": (1.001, (0.03, 0.16, 1.079), (0.04, 0.15, 1.074)),
    "induction": (1.001, (0.07, 0.18, 0.9), (0.01, 0.17, 0.93)),
    "lamps": (0, None, (1, 0, 0)),
    "discharge": (0, None, (0.85, 0.53, 0)),
    "converter": (0, None, (0.9, 0.45, 0)),
    "furnace": (0, None, (1, 0.49, 0)),
}
GENERAL_LOAD_X_ALONE = 0.35
GENERAL_LOAD_X2 = (0.35, 0.45)


class SourceModel(Model[Source]):
    @abstractmethod
    def own_emf(self) -> Rule | None:
        """Per unit of the rated voltage."""

    @cached_property
    def _rated_emf(self) -> Step | None:
        is_on_base = self.base.is_rated(self.given("U"), self.element.bus)
        rule = self.own_emf()
        return rule and self.find("E_sub" if is_on_base else "E_rated", "pu", rule)

    def emf(self, referral: Referral) -> Step | None:
        own = self._rated_emf
        if own is None or own.kind == referral.emf[0]:
            return own
        return self.find(*referral.emf, referral.emf_from_rating(own, self.given("U"), self.element.bus))

    def rating(self, power: Step) -> Rating:
        return Rating(power, self.given("U"), self.element.bus)

    def zero_legs(self) -> Sequence[Leg]:
        return ()


class SystemModel(SourceModel[System]):
    @cached_property
    def _fault_power(self) -> Step:
        """Average referral puts the stage's voltage for the rating, so that the bus keeps its stated current."""
        if not self.element.I_sc:
            return self.given("S_sc")
        voltage = self.given("U") if self.base.is_exact else self.base.voltage(self.element.bus)
        return self.find("S_system", "MVA", SYSTEM_POWER(U=voltage, I=self.given("I_sc")))

    def reactance(self, leg: Leg, referral: Referral) -> Rule:
        return referral.from_rating(SYSTEM_X(), self.rating(self._fault_power)) if self.element.fault_power else STIFF()

    def resistance(self, x: Step, referral: Referral) -> Rule | None:
        return SYSTEM_R(x=x, x_over_r=self.given("x_over_r")) if self.element.fault_power else None

    def own_emf(self) -> Rule:
        return GIVEN_EMF(E=self.given("E"))

    def zero_legs(self) -> Sequence[Leg]:
        return self.legs

    def zero_impedances(self, positive: Sequence[Impedance]) -> Iterator[Impedance]:
        leg, x, r = positive[0]
        if self.element.S_sc1:
            rule = SYSTEM_X0_FROM_POWERS(S_sc=self._fault_power, S_sc1=self.given("S_sc1"), x=x)
        else:
            rule = SYSTEM_X0(x0_ratio=self.given("x0_ratio"), x=x)
        x0 = self.find("x0", "pu", rule)
        yield Impedance(leg, x0, r and self.find("r0", "pu", SYSTEM_R(x=x0, x_over_r=self.given("x_over_r"))))


class GeneratorModel(SourceModel[Generator]):
    resistance_key = "Ta"

    @cached_property
    def machine(self) -> Machine:
        return Machine(self.data, self.element)

    @property
    def _is_derated(self) -> bool:
        return self.data.problem.conventions.loading == "derate"

    @cached_property
    def _rating(self) -> Rating:
        if not self._is_derated:
            return self.rating(self.machine.rated_power)
        if not self.element.load.number:
            cause = Message("a machine with no load cannot be derated")
            raise self.error("load", cause, Message('Set loading = "current" in [method].'))
        rated = self.machine.rated_power
        derated = self.find("S_load", "MVA", DERATED_POWER(S=rated, load=self.given("load")))
        return self.rating(rated if derated.value == rated.value else derated)

    def reactance(self, leg: Leg, referral: Referral) -> Rule:
        synchronous = self.data.optional(self.element, "xd")
        return referral.from_rating(GENERATOR_X(xd_sub=self.given("xd_sub"), xd=synchronous), self._rating)

    def _own_x2(self) -> Rule:
        if self.element.x2:
            return GENERATOR_X2(x2=self.given("x2"))
        machine = "hydro" if self.element.machine == "hydro" else "turbo"
        return GENERATOR_X2_ESTIMATES[machine](xd_sub=self.given("xd_sub"))

    def negative_reactance(self) -> Rule:
        return self.per_unit.from_rating(self._own_x2(), self._rating)

    def resistance(self, x: Step, referral: Referral) -> Rule:
        own = GENERATOR_R(x2=self._own_x2(), omega=self.data.omega, Ta=self.given("Ta"))
        return referral.from_rating(own, self._rating)

    def own_emf(self) -> Rule:
        if self.element.E:
            return GIVEN_EMF(E=self.given("E"))
        return self.machine.emf_behind("xd_sub", at_full_load=self._is_derated)

    def zero_legs(self) -> Sequence[Leg]:
        return self.legs if self.element.earthed else ()

    def zero_impedances(self, positive: Sequence[Impedance]) -> Iterator[Impedance]:
        leg, _, r = positive[0]
        rule = self.per_unit.from_rating(GENERATOR_X0(x0=self.given("x0")), self._rating)
        if self.element.Xn:
            winding = self.find("x0_winding", "pu", rule)
            neutral = self.per_unit.from_ohms(NEUTRAL_REACTANCE(Xn=self.given("Xn")), self.element.bus)
            rule = WITH_NEUTRAL(x=winding, x_n=self.find("x_n", "pu", neutral))
        yield Impedance(leg, self.find("x0", "pu", rule), r)


class MotorModel(SourceModel[Motor]):
    resistance_key = "m_start"

    @property
    def rated_power(self) -> Step:
        rule = MOTOR_POWER(**self.data.every(self.element, "P", "efficiency", "cos_phi"))
        return self.data.derivation.about(self.element.name).written("S_n") or self.find("S_n", "MVA", rule)

    @cached_property
    def _starting(self) -> tuple[Rating, Step | None, Step]:
        """The rating, and r and x on it."""
        rating = self.rating(self.rated_power)
        if self.lacks_resistance:
            return rating, None, self.find("x_rated", "pu", MOTOR_X_ALONE(k_start=self.given("k_start")))
        plate = self.data.every(self.element, "efficiency", "cos_phi", "k_start", "m_start")
        r = self.find("r_rated", "pu", MOTOR_OWN_R(**plate))
        return rating, r, self.find("x_rated", "pu", MOTOR_OWN_X(k_start=plate["k_start"], r=r))

    def reactance(self, leg: Leg, referral: Referral) -> Rule:
        rating, _, x = self._starting
        return referral.from_rating(MOTOR_X(x=x), rating)

    def resistance(self, x: Step, referral: Referral) -> Rule:
        rating, r, _ = self._starting
        return referral.from_rating(MOTOR_R(r=r), rating)

    def own_emf(self) -> Rule:
        cosine = self.given("cos_phi")
        sine = self.find("sin_phi", "pu", SINE(cos_phi=cosine))
        return UNDER_EXCITED_EMF(cos_phi=cosine, sin_phi=sine, drop=RATED_DROP(x=self._starting[2]))


class LoadModel(SourceModel[Load]):
    @property
    def _is_upper_row(self) -> bool:
        return self.element.U.to("kV") >= LOADS[self.element.kind][0]

    def _typical(self, key: str) -> Step:
        """The file's value, or the table's."""
        _, lower, upper = LOADS[self.element.kind]
        values: dict[str, float] = dict(zip("rxE", upper if self._is_upper_row or not lower else lower, strict=True))
        if self.element.kind == "general":
            values["x2"] = GENERAL_LOAD_X2[self._is_upper_row]
            values["x"] = values["x"] if self.is_resistive else GENERAL_LOAD_X_ALONE
        if getattr(self.element, key, None):
            return self.given(key)
        typical = self.data.assumed(self.element, key, values[key])
        typical.source = "table"
        return typical

    @property
    def legs(self) -> Sequence[Leg]:
        # With its resistance neglected, a load of lamps would short its bus.
        return super().legs if self.is_resistive or self._typical("x").value else ()

    def reactance(self, leg: Leg, referral: Referral) -> Rule:
        return referral.from_rating(LOAD_X(x=self._typical("x")), self.rating(self.given("S")))

    def resistance(self, x: Step, referral: Referral) -> Rule:
        return referral.from_rating(LOAD_R(r=self._typical("r")), self.rating(self.given("S")))

    def own_emf(self) -> Rule | None:
        emf = self._typical("E")
        return GIVEN_EMF(E=emf) if emf.value else None

    def negative_reactance(self) -> Rule | None:
        if not (self.element.x2 or self.element.kind == "general"):
            return None
        return self.per_unit.from_rating(LOAD_X2(x2=self._typical("x2")), self.rating(self.given("S")))
