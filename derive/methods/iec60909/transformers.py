"""The impedances of transformers, at their high-voltage side, and the correction factor of a network transformer."""

from typing import NamedTuple

from ...assignment.equipment import Split, Transformer, Wound
from ...errors import InputError
from ...kernel.formula import Formula
from ...kernel.step import Names, Rule, Step
from ...messages import Message
from ...network.referral import Rating
from ...network.transformers import R_FROM_LOSS, X_FROM_UK, X_WITHOUT_LOSS, ThreeWindingModel
from .keys import IecTransformer3
from .parts import Conditions, Part, Parts

NETWORK_FACTOR = Formula("0.95 * (c / (1 + 0.6 * x_T))", "iec_network_transformer")
IN_OHMS = Formula("x_T", "iec_transformer_x")
# With one loss for three pairs of windings, they all get its R/X.
LOSS_OF_PAIR = Formula("Pk * (uk / uk_hm) * (S_n / S_hm)", "iec_pair_loss")
STAR_LEG = Formula("(first + second - opposite) / 2", "iec_star")
SPLIT_LEGS = {"hv": Formula("0.125 * Z", "split_x"), "lv": Formula("1.75 * Z", "split_x")}


class Pair(NamedTuple):
    """Two windings: their impedance, their reactance on their own rating, and the bus of the lower one."""

    z: Step
    x_T: Step
    low_bus: str


def two_windings(parts: Parts, transformer: Wound) -> Pair:
    if isinstance(transformer, Transformer) and transformer.x:
        cause = Message("IEC 60909 corrects a transformer by its nameplate")
        raise InputError(cause, place=f"element.{transformer.name}.x", remedy=Message("Give S and uk in its place."))
    uk, power = parts.data(transformer, "uk"), parts.data(transformer, "S")
    loss = parts.needed_resistance(transformer, "Pk")
    return _pair(parts, transformer, (transformer.name,), uk, power, loss, transformer.buses[1])


def network_factor(parts: Parts, pair: Pair, conditions: Conditions, *second_name: str) -> Step | None:
    """K_T. The least current is found without it."""
    if conditions.is_least:
        return None
    rule = NETWORK_FACTOR(c=parts.voltages.factor(pair.low_bus), x_T=pair.x_T)
    return parts.correction("K_T", (*pair.z.where, *second_name), rule)


def star(parts: Parts, transformer: IecTransformer3 | Split, conditions: Conditions) -> list[Part]:
    """Each pair of windings is corrected before the star is made of them."""

    def corrected(pair: Pair) -> Step:
        return parts.corrected(pair.z, network_factor(parts, pair, conditions))

    if isinstance(transformer, Split):
        whole = corrected(two_windings(parts, transformer))
        rules = [SPLIT_LEGS[side](Z=whole) for side in ("hv", "lv", "lv")]
    else:
        hm, hl, ml = (corrected(_pair_of_three(parts, transformer, name)) for name in ("hm", "hl", "ml"))
        corners = ((hm, hl, ml), (hm, ml, hl), (hl, ml, hm))
        rules = [STAR_LEG(first=first, second=second, opposite=opposite) for first, second, opposite in corners]
    legs = zip(parts.model(transformer).legs, rules, strict=True)
    return [Part(leg, parts.find(rule.inputs[0].kind, leg.name, "ohm", rule)) for leg, rule in legs]


def _pair_of_three(parts: Parts, transformer: IecTransformer3, name: str) -> Pair:
    data, where = parts.data, (transformer.name, name)

    power_of = ThreeWindingModel(transformer, data).pair_power
    uk, power = data(transformer, f"uk_{name}"), power_of(name)
    loss = None if name == "hm" else data.optional(transformer, f"Pk_{name}")
    if loss is None and (loss := parts.needed_resistance(transformer, "Pk")) and name != "hm":
        rule = LOSS_OF_PAIR(Pk=loss, uk=uk, uk_hm=data(transformer, "uk_hm"), S_n=power, S_hm=power_of("hm"))
        loss = parts.find("P_pair", where, "kW", rule)
    return _pair(parts, transformer, where, uk, power, loss, transformer.mv if name == "hm" else transformer.lv)


def _pair(parts: Parts, transformer: Wound, where: Names, uk: Step, S: Step, loss: Step | None, low_bus: str) -> Pair:
    def in_ohms(own: Rule) -> Rule:
        return parts.ohms.from_rating(own, Rating(S, parts.data(transformer, "U_hv"), transformer.hv))

    x_T = parts.find("x_T", where, "pu", (X_WITHOUT_LOSS if loss else X_FROM_UK)(uk=uk, Pk=loss, S_n=S))
    z = parts.impedance(where, in_ohms(IN_OHMS(x_T=x_T)), in_ohms(R_FROM_LOSS(Pk=loss, S_n=S)) if loss else None)
    return Pair(z, x_T, low_bus)
