"""The steady current of a three-phase fault fed by one generator, on the generator's nameplate rating."""

from functools import cache
from typing import NamedTuple

import sympy

from ..assignment.schema import Fault
from ..kernel.derivation import Step
from ..kernel.formula import SAME, ZERO, AnotherStage, Formula, Rule, Slips, formula, total_of
from ..network.circuit import Equivalent
from ..network.network import Network
from ..network.sources import GeneratorModel

KINDS = ("K_sat", "I_f", "E_lim", "x_lim", "x_cr", "x_ext", "regime", "I_inf_pu", "I_inf")
# The slope of the straightened no-load curve, and the ceiling field current.
TYPICAL = {"turbo": {"K": 0.8, "I_f": 4}, "hydro": {"K": 0.7, "I_f": 3.2}}

LIMIT_EMF = Formula("0.2 + K * I_f", "limit_emf")
LIMIT_REACTANCE = Formula("E_lim / (scr * I_f)", "limit_reactance")
NORMAL, LIMIT = "1 / x_ext", "E_lim / (x_lim + x_ext)"
REGIME = Formula("x_ext > x_cr", "regime", {"wrong-regime": "x_ext <= x_cr"})
REGULATED = Formula(
    f"{NORMAL} if regime else {LIMIT}", "steady_current", {"wrong-regime": f"{LIMIT} if regime else {NORMAL}"}
)
UNREGULATED = Formula(LIMIT, "steady_current_unregulated", {"wrong-regime": NORMAL})

ON_RATING = Formula("{} * (S_n / S_b)", "external_reactance", {"not-rebased": "{}"})
ON_RATING_AND_VOLTAGE = Formula("{} * (S_n / S_b) * (U_b / U_n)**2", "external_reactance", {"not-rebased": "{}"})
ALL_BUT_GENERATOR = Formula("x_sum - x_G")
_ACTUAL_SLIPS: Slips = {"not-rebased": "I * I_b", "wrong-stage": AnotherStage("I_b")}
ACTUAL = Formula("I * (S_n / S_b) * I_b", "steady_actual", _ACTUAL_SLIPS, "I")
ACTUAL_OFF_BASE = Formula("I * (S_n / S_b) * (U_b / U_n) * I_b", "steady_actual", _ACTUAL_SLIPS, "I")


class Limits(NamedTuple):
    E_lim: Step
    x_lim: Step
    x_cr: Step | None


@cache
def critical_reactance() -> Formula:
    """The external reactance at which the two regimes give the same current."""
    # In a field of rational functions this takes a few milliseconds; sympy.solve imports for a quarter of a second.
    field, x_ext, *_ = sympy.field([sympy.Symbol(name) for name in ("x_ext", "E_lim", "x_lim")], sympy.ZZ)
    normal, limit = (field.from_expr(formula(text).expression) for text in (NORMAL, LIMIT))
    gap = (normal - limit).numer
    intercept, slope = (gap.coeff_wrt(x_ext.numer, power) for power in (0, 1))
    return Formula(str(field(-intercept) / field(slope)), "critical_reactance")


def steady_current(network: Network, fault: Fault, source: Equivalent) -> None:
    derivation, where = network.derivation, (fault.name,)
    model = _sole_generator(network, fault, source)
    if model is None:
        return
    generator = model.element
    derivation.section("steady", fault.name)
    is_rated = network.base.is_rated(model.given("U"), generator.bus)
    base = {"S_n": model.machine.rated_power, "S_b": network.base.power}
    base |= {"U_b": network.base.voltage(generator.bus), "U_n": model.given("U")}

    rebase = ON_RATING if is_rated else ON_RATING_AND_VOLTAGE
    rule, *routes = _external_reactance(network, fault, source, rebase, x_G=derivation[f"x.{generator.name}"], **base)
    x_ext = derivation.add("x_ext", where, "pu", rule, "external_reactance", routes=routes)

    E_lim, x_lim, x_cr = _limits(model)
    if generator.avr:
        regime = derivation.add("regime", where, "pu", REGIME(x_ext=x_ext, x_cr=x_cr), options=("limit", "normal"))
        rule = REGULATED(regime=regime, x_ext=x_ext, E_lim=E_lim, x_lim=x_lim)
    else:
        derivation.omit(["regime"], fault.name, "Without voltage regulation there is only one regime.")
        rule = UNREGULATED(x_ext=x_ext, E_lim=E_lim, x_lim=x_lim)
    current = derivation.add("I_inf_pu", where, "pu", rule)

    actual = ACTUAL if is_rated else ACTUAL_OFF_BASE
    for place, bus, why in (((), fault.bus, ""), ((generator.name,), generator.bus, "steady_in_generator")):
        rule = actual(I=current, I_b=network.base.current(bus), **base)
        derivation.headline.append(derivation.add("I_inf", (*where, *place), "kA", rule, why))


def _sole_generator(network: Network, fault: Fault, source: Equivalent) -> GeneratorModel | None:
    """The generator that feeds the fault, where the method applies."""
    model, *others = [network.models[branch.name[0]] for branch in source.circuit.branches if branch.start is None]
    if others or not isinstance(model, GeneratorModel) or fault.has_arc:
        reason = "The steady current needs one generator as the only source, and a fault with no arc."
    elif (machine := model.element).scr and (machine.kind or machine.xd or (machine.K and machine.I_f)):
        return model
    else:
        reason = f"The steady current needs {machine.name}.scr and {machine.name}.kind."
    network.derivation.omit(KINDS, fault.name, reason)
    return None


def _external_reactance(
    network: Network, fault: Fault, source: Equivalent, rebase: Formula, **inputs: Step
) -> list[Rule]:
    """The usual ways to it, the textbook's first."""
    steps = network.derivation
    by_difference = rebase.around(ALL_BUT_GENERATOR)(x_sum=steps[f"x_sum.{fault.name}"], **inputs)
    if not source.chain:
        return [by_difference]
    outside = {f"v{index}": steps[".".join(("x", *each.name))] for index, each in enumerate(source.chain[1:])}
    return [rebase.around(formula(total_of(len(outside))))(**outside, **inputs), by_difference] if outside else [ZERO()]


def _limits(model: GeneratorModel) -> Limits:
    generator, steps = model.element, model.data.derivation.steps
    if f"E_lim.{generator.name}" not in steps:
        slope = _constant(model, "K", "K_sat")
        if generator.avr:
            field = _constant(model, "I_f", "I_f")
        else:
            rule = model.machine.emf_behind("xd")
            field = model.data.derivation.add("I_f", (generator.name,), "pu", rule, "field_current_unregulated")
        emf = model.add("E_lim", "pu", LIMIT_EMF(K=slope, I_f=field))
        reactance = model.add("x_lim", "pu", LIMIT_REACTANCE(E_lim=emf, scr=model.given("scr"), I_f=field))
        if emf.value > 1:
            model.add("x_cr", "pu", critical_reactance()(x_lim=reactance, E_lim=emf))
        elif generator.avr:
            raise model.error("I_f", "at its ceiling the machine does not reach its rated voltage", "Check K and I_f.")
    emf, reactance = (steps[f"{kind}.{generator.name}"] for kind in ("E_lim", "x_lim"))
    return Limits(emf, reactance, steps.get(f"x_cr.{generator.name}"))


def _constant(model: GeneratorModel, key: str, kind: str) -> Step:
    generator, derivation = model.element, model.data.derivation
    if written := getattr(generator, key):
        return derivation.state(kind, (generator.name,), written.number, written.unit, "machine_constant_given")
    own, other = ("hydro", "turbo") if generator.machine == "hydro" else ("turbo", "hydro")
    step = derivation.state(kind, (generator.name,), TYPICAL[own][key], "pu", f"machine_constant_{own}")
    step.slips = [("wrong-machine", SAME(value=model.data.constant(f"{key}_{other}", TYPICAL[other][key])))]
    return step
