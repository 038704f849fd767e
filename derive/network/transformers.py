"""Transformers of two and three windings, and those with a split winding."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import TypeVar

from ..assignment.equipment import Split, Transformer, Transformer3, Wound
from ..kernel.formula import Formula, summed
from ..kernel.step import Rule, Step
from ..messages import Message
from .model import Impedance, Leg, Model, Terminal
from .referral import Rating, Referral
from .sources import NEUTRAL_REACTANCE, WITH_NEUTRAL

Windings = TypeVar("Windings", bound=Wound)

X_FROM_UK = Formula("uk / whole", "transformer_x", {"percent": "100 * uk"})
X_WITHOUT_LOSS = Formula(
    "sqrt((uk / whole)**2 - (Pk / S_n)**2)",
    "transformer_x_with_loss",
    {"percent": "sqrt((100 * uk)**2 - (Pk / S_n)**2)"},
)
R_FROM_LOSS = Formula("Pk / S_n", "transformer_r")
ON_FULL_RATING = Formula("uk * (S_n / S_pair)")
LEG_UK = Formula("(first + second - opposite) / 2", "leg_uk")
LEG_X = Formula("uk / whole", "leg_x", {"percent": "100 * uk"})
# Many textbooks take a negative leg, which is always small, as none.
NEGATIVE_LEG = Formula("0", "negative_leg")
LEG_R = Formula("x * (Pk / S_n) * (whole / uk)", "leg_r")
SPLIT_HIGH_X = Formula("0.125 * (uk / whole)", "split_x", {"percent": "12.5 * uk"})
SPLIT_LOW_X = Formula("1.75 * (uk / whole)", "split_x", {"percent": "175 * uk"})
ZERO_AS_POSITIVE = Formula("x", "zero_as_positive")

AUTO_RATIO = Formula("U_high / U_common", "auto_ratio")


def _with_share_of_neutral(share: str) -> Formula:
    return Formula(f"x + 3 * x_n * {share}", "zero_with_common_neutral", {"neutral-not-tripled": f"x + x_n * {share}"})


# An autotransformer's neutral carries the difference of its two sides' currents, so each leg of its star gains a
# share. They are listed by the joined windings that the leg passes: the third winding's leg passes neither.
WITH_COMMON_NEUTRAL: dict[tuple[str, ...], Formula] = {
    ("high",): _with_share_of_neutral("(1 - k)"),
    ("common",): _with_share_of_neutral("k * (k - 1)"),
    (): _with_share_of_neutral("k"),
    ("high", "common"): _with_share_of_neutral("(k - 1)**2"),
}


class WoundModel(Model[Windings]):
    resistance_key = "Pk"

    @property
    def terminals(self) -> Sequence[Terminal]:
        return self.every_terminal()

    @cached_property
    def rating(self) -> Rating:
        """Any winding would do. The textbook takes the one that faces the base bus."""
        entries = (self.base.entries.get(self.data.problem.topology.stage_of[bus]) for bus in self.element.buses)
        number = next((entry[0].number for entry in entries if entry and entry[0].transformer is self.element), 0)
        return Rating(self.given("S"), self.given(self.element.ratings[number]), self.element.buses[number])

    def zero_legs(self) -> Sequence[Leg]:
        return [leg for leg, _ in self.zero_paths()]

    def zero_paths(self) -> Iterator[tuple[Leg, Sequence[int]]]:
        """Each branch of the zero sequence, with the numbers of the stars that it passes."""
        for number, (leg, winding) in enumerate(zip(self.legs, self.element.windings, strict=True)):
            if winding.connection == "YN" or number in self.joined:
                yield leg, [number]
            elif winding.connection == "D":
                yield Leg(leg.name, None, self.star_point), []
            elif winding.connection == "ZN":
                yield Leg(leg.name, None, self.element.buses[number]), [number]

    def zero_impedances(self, positive: Sequence[Impedance]) -> Iterator[Impedance]:
        by_name = {impedance.leg.name: impedance for impedance in positive}
        for leg, stars in self.zero_paths():
            x = by_name[leg.name].x
            own, r = self._own_zero_sequence(by_name[leg.name])
            if own and not self._has_neutral_reactance:
                yield Impedance(leg, self.find("x0", "pu", own), r)
                continue
            if own:
                x = self.find("x0_winding", "pu", own)
            with_common_neutral = self._with_common_neutral(x, stars)
            neutrals = [each for number in stars if number not in self.joined and (each := self._own_neutral(number))]
            if len(neutrals) > 1:
                neutrals = [self.find("x_n", "pu", summed(neutrals, "neutral_reactances"))]
            if neutrals:
                rule = WITH_NEUTRAL(x=with_common_neutral or x, x_n=neutrals[0])
            else:
                rule = with_common_neutral or ZERO_AS_POSITIVE(x=x)
            yield Impedance(leg, self.find("x0", "pu", rule, *leg.name[1:]), r)

    def _own_zero_sequence(self, positive: Impedance) -> tuple[Rule | None, Step | None]:
        """The reactance that the file gives for the zero sequence, if any, and the resistance in it."""
        return None, positive.r

    @property
    def _has_neutral_reactance(self) -> bool:
        return any((each := getattr(self.element, f"Xn_{label}", None)) and each.number for label in self.labels)

    def neutral_key(self, number: int) -> str | None:
        """The key of the reactance in a star's own neutral, if it has one."""
        label = self.labels[number]
        if self.element.windings[number].connection == "ZN" and not getattr(self.element, "x0", None):
            cause = Message("the zero-sequence impedance of a zigzag winding does not follow from uk")
            raise self.error("group", cause, Message('Use kind = "loop" for this fault, or a branch with x0.'))
        return f"Xn_{label}" if getattr(self.element, f"Xn_{label}", None) else None

    def _own_neutral(self, number: int) -> Step | None:
        key = self.neutral_key(number)
        if key is None:
            return None
        rule = self.per_unit.from_ohms(NEUTRAL_REACTANCE(Xn=self.given(key)), self.element.buses[number])
        return self.find("x_n", "pu", rule, self.labels[number])

    @cached_property
    def joined(self) -> list[int]:
        """The numbers of the windings that an autotransformer joins into one: the high-voltage one, and its part."""
        parts = [number for number, winding in enumerate(self.element.windings) if winding.is_auto]
        return [0, *parts] if parts else []

    def _with_common_neutral(self, x: Step, stars: Sequence[int]) -> Rule | None:
        """A leg's reactance with its share of an autotransformer's neutral, if that has a reactance."""
        if self._common_neutral is None:
            return None
        x_n, ratio = self._common_neutral
        return self.share_of_common_neutral(stars)(x=x, x_n=x_n, k=ratio)

    def share_of_common_neutral(self, stars: Sequence[int]) -> Formula:
        return WITH_COMMON_NEUTRAL[tuple("high" if each == 0 else "common" for each in stars if each in self.joined)]

    def common_neutral_key(self) -> str | None:
        """The key of an autotransformer's neutral reactance, if it has one."""
        if not self.joined:
            return None
        if not self.element.windings[0].is_earthed:
            cause = Message("the zero sequence of an autotransformer with an unearthed neutral is not modelled")
            raise self.error("group", cause, Message('Remove group, or write "YNa0d11".'))
        written = {f"Xn_{self.labels[number]}": number for number in self.joined}
        given = {key: each.to("ohm") for key in written if (each := getattr(self.element, key, None)) and each.number}
        if not given:
            return None
        key, *others = given
        if len(self.joined) > 2 or any(not math.isclose(given[other], given[key]) for other in others):
            cause = Message("an autotransformer has one neutral, shared by two windings, and so one reactance in it")
            raise self.error(key, cause, Message("Give only Xn_hv, and check group."))
        return key

    @cached_property
    def _common_neutral(self) -> tuple[Step, Step] | None:
        """An autotransformer's neutral reactance, as seen from its high-voltage side, and its ratio."""
        key = self.common_neutral_key()
        if key is None:
            return None
        high, common = (self._ratio_voltage(number) for number in self.joined)
        ratio = self.find("k_auto", "pu", AUTO_RATIO(U_high=high, U_common=common))
        rule = self.per_unit.from_ohms(NEUTRAL_REACTANCE(Xn=self.given(key)), self.element.hv)
        return self.find("x_n", "pu", rule), ratio

    def _ratio_voltage(self, number: int) -> Step:
        """Average referral puts the stage's voltage in place of every rating."""
        if self.base.is_exact:
            return self.given(self.element.ratings[number])
        return self.base.voltage(self.element.buses[number])


class TwoWindingModel(WoundModel[Transformer]):
    @property
    def resistance_key(self) -> str:  # type: ignore[override]
        return "r" if self.element.x and not self.element.Pk else "Pk"

    def reactance(self, leg: Leg, referral: Referral) -> Rule:
        if self.element.x:
            return self.given_impedance("x", self.element.lv, referral)
        loss = self.data.optional(self.element, "Pk") if self.is_resistive else None
        own = X_WITHOUT_LOSS if loss else X_FROM_UK
        return referral.from_rating(own(uk=self.given("uk"), Pk=loss, S_n=self.rating.S), self.rating)

    def resistance(self, x: Step, referral: Referral) -> Rule:
        if self.element.r:
            return self.given_impedance("r", self.element.lv, referral)
        return referral.from_rating(R_FROM_LOSS(Pk=self.given("Pk"), S_n=self.rating.S), self.rating)

    def zero_paths(self) -> Iterator[tuple[Leg, Sequence[int]]]:
        connections = [winding.connection for winding in self.element.windings]
        if connections == ["YN", "YN"]:
            yield self.legs[0], [0, 1]
        for number, own in enumerate(connections):
            # Against an unearthed star only the magnetising branch is left, which the file must give.
            closing = ("D", "Y") if self.element.x0 else ("D",)
            if own == "ZN" or (own == "YN" and connections[1 - number] in closing):
                yield Leg((self.element.name,), None, self.element.buses[number]), [number]

    def _own_zero_sequence(self, positive: Impedance) -> tuple[Rule | None, Step | None]:
        x0 = self.given_impedance("x0", self.element.lv, self.per_unit) if self.element.x0 else None
        if self.element.r0 and self.is_resistive:
            return x0, self.find("r0", "pu", self.given_impedance("r0", self.element.lv, self.per_unit))
        return x0, positive.r


class ThreeWindingModel(WoundModel[Transformer3]):
    def pair_power(self, pair: str) -> Step:
        """That on which a pair's uk and loss are stated."""
        return self.data.optional(self.element, f"S_{pair}") or self.given("S")

    def _pair_uk(self, pair: str) -> Step | Rule:
        uk, own, whole = self.given(f"uk_{pair}"), self.pair_power(pair), self.given("S")
        return uk if own is whole else ON_FULL_RATING(uk=uk, S_n=whole, S_pair=own)

    @cached_property
    def _leg_uk(self) -> dict[str, Step]:
        hm, hl, ml = map(self._pair_uk, ("hm", "hl", "ml"))
        pairs = {"hv": (hm, hl, ml), "mv": (hm, ml, hl), "lv": (hl, ml, hm)}
        return {
            label: self.find("uk", "%", LEG_UK(first=first, second=second, opposite=opposite), label)
            for label, (first, second, opposite) in pairs.items()
        }

    def reactance(self, leg: Leg, referral: Referral) -> Rule:
        uk = self._leg_uk[leg.name[1]]
        if uk.value < 0 and self.data.problem.conventions.negative_legs == "zero":
            return NEGATIVE_LEG()
        return referral.from_rating(LEG_X(uk=uk), self.rating)

    def resistance(self, x: Step, referral: Referral) -> Rule:
        return LEG_R(x=x, Pk=self.given("Pk"), S_n=self.pair_power("hm"), uk=self.given("uk_hm"))


class SplitModel(WoundModel[Split]):
    def reactance(self, leg: Leg, referral: Referral) -> Rule:
        share = SPLIT_HIGH_X if leg.name[1] == "hv" else SPLIT_LOW_X
        return referral.from_rating(share(uk=self.given("uk")), self.rating)

    def resistance(self, x: Step, referral: Referral) -> Rule:
        return LEG_R(x=x, Pk=self.given("Pk"), S_n=self.given("S"), uk=self.given("uk"))
