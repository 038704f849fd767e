"""The branches that each element puts into the zero-sequence network.

A correction factor is that of the positive sequence. It does not apply to a reactance in a neutral.
"""

from collections.abc import Sequence

from ...assignment.equipment import Element, RawBranch, Wound
from ...kernel.formula import SAME, Formula, summed
from ...kernel.step import Rule, Step
from ...network.impedances import REACTIVE_IMPEDANCE
from ...network.links import LineModel
from ...network.model import Leg
from ...network.sources import GENERATOR_X0, SYSTEM_X0, WITH_NEUTRAL
from ...network.transformers import AUTO_RATIO, ZERO_AS_POSITIVE, WoundModel
from . import machines
from .impedances import feeder_current, heated, place_of, positive_sequence, transformer_factor
from .keys import Feeder, IecGenerator, IecLine, IecTransformer
from .parts import R_FROM_X, Conditions, Part, Parts

FEEDER_X0 = Formula("(3 * (sqrt(3) * U * I / S_sc1) - 2) * x", "system_x0_from_powers", {"wrong-sequence": "x"})
SAME_RATIO = Formula("R * (X0 / X)", "iec_same_ratio")
AT_HIGH_SIDE = Formula("Z * (U_hv / U)**2", "iec_own_zero", {"ratio-ignored": "Z", "unsquared": "Z * U_hv / U"})
AS_POSITIVE = Formula("Z", "iec_as_positive")


def branches(parts: Parts, element: Element, conditions: Conditions, legs: Sequence[Leg]) -> list[Part]:
    """`legs` are those of the element's zero-sequence branches that the fault reaches."""
    positive = {part.leg.name: part.z for part in positive_sequence(parts, element, conditions)}
    model = parts.model(element)
    if isinstance(model, WoundModel):
        paths = (path for path in model.zero_paths() if path[0] in legs)
        return [
            Part(leg, _earthed(parts, model, _winding(parts, model.element, conditions, positive[leg.name]), stars))
            for leg, stars in paths
        ]
    match element:
        case Feeder():
            z = _feeder(parts, element, conditions)
        case IecGenerator():
            z = _generator(parts, element, conditions)
        case IecLine():
            assert isinstance(model, LineModel)
            x = parts.find(
                "X0_el", (element.name,), "ohm", model.zero_reactance(parts.written("X_el", element.name), parts.ohms)
            )
            resistance = heated(parts, element, conditions, model.zero_resistance(parts.ohms))
            z = parts.impedance(place_of(element, conditions), x, resistance, "0")
        case RawBranch() if element.x0 or element.r0:
            z = parts.given_in_ohms(element, "x0" if element.x0 else "x", "r0" if element.r0 else "r", "0")
        case _:
            return [Part(leg, positive[leg.name]) for leg in legs]
    return [Part(legs[0], z)]


def _feeder(parts: Parts, feeder: Feeder, conditions: Conditions) -> Step:
    data, where = parts.data, place_of(feeder, conditions)
    x = parts.written("X_el", *where)
    if feeder.S_sc1 and feeder.fault_power:
        current = feeder_current(parts, feeder, (feeder.name,), "")
        rule = FEEDER_X0(U=data(feeder, "U"), I=current, S_sc1=data(feeder, "S_sc1"), x=x)
    else:
        rule = SYSTEM_X0(x0_ratio=data(feeder, "x0_ratio"), x=x)
    x0 = parts.find("X0_el", where, "ohm", rule)
    if ratio := data.optional(feeder, "r0_over_x0"):
        return parts.impedance(where, x0, R_FROM_X(r_over_x=ratio, X=x0), "0")
    return parts.impedance(where, x0, SAME_RATIO(R=parts.written("R_el", *where), X0=x0, X=x) if x.value else None, "0")


def _generator(parts: Parts, generator: IecGenerator, conditions: Conditions) -> Step:
    own = machines.generator_impedance(parts, generator, GENERATOR_X0(x0=parts.data(generator, "x0")), "0")
    z = parts.corrected(own, machines.generator_factor(parts, generator, conditions))
    neutral = parts.data.optional(generator, "Xn")
    return _with_neutral(parts, z, WITH_NEUTRAL(x=z, x_n=REACTIVE_IMPEDANCE(x=neutral))) if neutral else z


def _winding(parts: Parts, transformer: Wound, conditions: Conditions, positive: Step) -> Step:
    """That of the positive sequence, unless the file gives its own."""
    if isinstance(transformer, IecTransformer) and (transformer.x0 or transformer.r0):
        return _own_impedance(parts, transformer, conditions)
    return parts.find(positive.kind.replace("Z", "Z0"), positive.where, "ohm", ZERO_AS_POSITIVE(x=positive))


def _own_impedance(parts: Parts, transformer: IecTransformer, conditions: Conditions) -> Step:
    def part(key: str, kind: str) -> Rule | None:
        if getattr(transformer, key):
            given = parts.model(transformer).given_impedance(key, transformer.lv, parts.ohms)
            return _at_high_side(parts, transformer, given, 1)
        return AS_POSITIVE(Z=parts.written(kind, transformer.name)) if key == "x0" or transformer.Pk else None

    reactance = part("x0", "X_el")
    assert reactance
    own = parts.impedance((transformer.name,), reactance, part("r0", "R_el"), "0")
    return parts.corrected(own, transformer_factor(parts, transformer, conditions))


def _earthed(parts: Parts, model: WoundModel[Wound], z: Step, stars: Sequence[int]) -> Step:
    """A branch with the reactances in the neutrals of the stars that it passes."""
    transformer, rule = model.element, None
    if key := model.common_neutral_key():
        high, common = (model.given(transformer.ratings[number]) for number in model.joined)
        ratio = parts.find("k_auto", (transformer.name,), "pu", AUTO_RATIO(U_high=high, U_common=common))
        rule = model.share_of_common_neutral(stars)(x=z, x_n=REACTIVE_IMPEDANCE(x=model.given(key)), k=ratio)
    keys = {number: model.neutral_key(number) for number in stars if number not in model.joined}
    if own := [_at_high_side(parts, transformer, model.given(key), number) for number, key in keys.items() if key]:
        rule = WITH_NEUTRAL(x=rule or z, x_n=REACTIVE_IMPEDANCE(x=summed(own) if own[1:] else own[0]))
    return _with_neutral(parts, z, rule) if rule else z


def _with_neutral(parts: Parts, z: Step, rule: Rule) -> Step:
    return parts.find(f"{z.kind}_N", z.where, "ohm", rule)


def _at_high_side(parts: Parts, transformer: Wound, own: Step | Rule, number: int) -> Rule:
    if not number:
        return SAME(value=own)
    return AT_HIGH_SIDE(
        Z=own, U_hv=parts.data(transformer, "U_hv"), U=parts.data(transformer, transformer.ratings[number])
    )
