"""Lines, reactors, and branches given by their impedance."""

from collections.abc import Iterator, Sequence

from ..assignment.equipment import Line, Neutral, RawBranch, Reactor, TwinReactor
from ..kernel.formula import Formula
from ..kernel.step import Rule, Step
from ..messages import Message
from .model import Impedance, Leg, Model, Terminal
from .referral import Referral

EARTH_RETURN = 0.15  # ohm/km

ALONG_LINE = Formula("z * length")
ALONG_CIRCUITS = Formula("z * length / circuits")
LINE_X, LINE_R = Formula("x", "line_x"), Formula("r", "line_r")
LINE_X0 = Formula("x0_ratio * x", "line_x0", {"wrong-sequence": "x"})
GIVEN_X0, GIVEN_R0 = Formula("x0", "line_x0_given", {"wrong-sequence": "x"}), Formula("r0", "line_r0_given")
OVERHEAD_R0, CABLE_R0 = Formula("r + r_earth", "line_r0"), Formula("10 * r", "cable_r0")

REACTOR_X, REACTOR_R = Formula("X", "reactor_x"), Formula("R", "reactor_r")
REACTOR_X_FROM_RATING = Formula(
    "(x / whole) * (U / (sqrt(3) * I))",
    "reactor_x",
    {"percent": "100 * x * U / (sqrt(3) * I)", "no-sqrt3": "x * U / I"},
)
TWIN_COMMON_X = Formula("-coupling * X", "twin_common_x")
TWIN_HALF_X = Formula("(1 + coupling) * X", "twin_half_x")


class LineModel(Model[Line]):
    resistance_key = "r"

    def _along(self, per_length: Rule, referral: Referral) -> Rule:
        along = ALONG_CIRCUITS if self.element.circuits > 1 else ALONG_LINE
        ohms = along(z=per_length, length=self.given("length"), circuits=self.given("circuits"))
        return referral.from_ohms(ohms, self.element.to)

    def reactance(self, leg: Leg, referral: Referral) -> Rule:
        return self._along(LINE_X(x=self.given("x")), referral)

    def resistance(self, x: Step, referral: Referral) -> Rule:
        return self._along(LINE_R(r=self.given("r")), referral)

    def zero_reactance(self, x: Step, referral: Referral) -> Rule:
        if self.element.x0:
            return self._along(GIVEN_X0(x0=self.given("x0"), x=self.given("x")), referral)
        return LINE_X0(x0_ratio=self.given("x0_ratio"), x=x)

    def zero_resistance(self, referral: Referral) -> Rule | None:
        if self.element.r0:
            return self._along(GIVEN_R0(r0=self.given("r0")), referral)
        if self.lacks_resistance:
            return None
        earth = self.data.constant("r_earth", EARTH_RETURN, "ohm/km")
        own = CABLE_R0 if self.element.kind == "cable" else OVERHEAD_R0
        return self._along(own(r=self.given("r"), r_earth=earth), referral)

    def zero_impedances(self, positive: Sequence[Impedance]) -> Iterator[Impedance]:
        leg, x, _ = positive[0]
        x0 = self.find("x0", "pu", self.zero_reactance(x, self.per_unit))
        resistance = self.zero_resistance(self.per_unit) if self.is_resistive else None
        yield Impedance(leg, x0, resistance and self.find("r0", "pu", resistance))


class ReactorModel(Model[Reactor]):
    def reactance(self, leg: Leg, referral: Referral) -> Rule:
        own = REACTOR_X if self.element.X else REACTOR_X_FROM_RATING
        return referral.from_ohms(own(**{key: self.given(key) for key in own.names}), self.element.to)

    def resistance(self, x: Step, referral: Referral) -> Rule | None:
        return referral.from_ohms(REACTOR_R(R=self.given("R")), self.element.to) if self.element.R else None


class TwinReactorModel(Model[TwinReactor]):
    def reactance(self, leg: Leg, referral: Referral) -> Rule:
        own = TWIN_COMMON_X if leg.start == self.element.start else TWIN_HALF_X
        return referral.from_ohms(own(X=self.given("X"), coupling=self.given("coupling")), self.element.start)


class BranchModel(Model[RawBranch]):
    resistance_key = "r"

    def _referred(self, key: str, referral: Referral) -> Rule:
        return self.given_impedance(key, self.element.to, referral)

    def reactance(self, leg: Leg, referral: Referral) -> Rule:
        return self._referred("x", referral)

    def resistance(self, x: Step, referral: Referral) -> Rule:
        return self._referred("r", referral)

    def emf(self, referral: Referral) -> Step | None:
        if self.element.start is not None:
            return None
        bus = self.element.to
        emf = self.data.optional(self.element, "E") or self.data.assumed(self.element, "E", 1)
        if emf.unit == "pu":
            return self.find(*referral.emf, referral.emf_from_rating(emf, self.base.voltage(bus), bus))
        return self.find(*referral.emf, referral.emf_from_volts(emf, bus))

    def negative_reactance(self) -> Rule | None:
        return self._referred("x2", self.per_unit) if self.element.x2 else None

    def zero_legs(self) -> Sequence[Leg]:
        return self.legs if self.element.x0 or self.element.start is not None else ()

    def zero_impedances(self, positive: Sequence[Impedance]) -> Iterator[Impedance]:
        leg, x, r = positive[0]
        if self.element.x0:
            x = self.find("x0", "pu", self._referred("x0", self.per_unit))
        if self.element.r0 and self.is_resistive:
            r = self.find("r0", "pu", self._referred("r0", self.per_unit))
        yield Impedance(leg, x, r)


class NeutralModel(Model[Neutral]):
    """Only an earth fault reads a neutral. Any other fault whose current would return through it is refused."""

    @property
    def legs(self) -> Sequence[Leg]:
        return ()

    @property
    def terminals(self) -> Sequence[Terminal]:
        return ()

    def reactance(self, leg: Leg, referral: Referral) -> Rule:
        raise AssertionError("a neutral has no legs")

    def zero_legs(self) -> Sequence[Leg]:
        return super().legs

    def zero_impedances(self, positive: Sequence[Impedance]) -> Iterator[Impedance]:
        cause = Message("a neutral element has no model in the sequence networks")
        raise self.error(
            "", cause, Message('Give the fault kind = "earth", or put the reactance in a transformer\'s Xn key.')
        )
