"""`[breaker]`: what a circuit breaker must stand at its fault, against what it is rated for."""

from functools import partial

from ..assignment.schema import Breaker
from ..errors import InputError
from ..kernel.derivation import Names, Step
from ..kernel.exhibits import Cell, Table
from ..kernel.formula import Formula, Rule, applied
from ..network.data import Data
from .peak import APERIODIC, HALF_PERIOD

VERDICTS = ("fails", "passes")
CLEARING_TIME = Formula("t_relay + t_open + steps * t_step", "clearing_time")
THERMAL_IMPULSE = Formula(
    "I**2 * (t_off + Ta)",
    "thermal_impulse",
    {"peak-for-rms": "i_peak**2 * (t_off + Ta)", "unsquared": "I * (t_off + Ta)"},
)
PARTING_TIME = Formula("t_least + t_open", "parting_time")
RATED_IMPULSE = Formula("I_th**2 * t_th", "rated_impulse", {"unsquared": "I_th * t_th"})
CHECK = Formula("duty <= rating")
MARGIN = Formula("rating / duty", "margin")


def check_breaker(data: Data, breaker: Breaker) -> None:
    derivation = data.derivation
    current, time_constant, peak = (
        derivation.steps.get(f"{kind}.{breaker.fault}") for kind in ("I_sub", "Ta", "i_peak")
    )
    if not (current and time_constant and peak):
        remedy = derivation.why_missing(f"Ta.{breaker.fault}") if current else "Name a fault of kind 3, 2, 1 or 1,1."
        cause = f"the fault {breaker.fault} has no {'peak' if current else 'initial'} current"
        raise InputError(cause, place=f"breaker.{breaker.name}.fault", remedy=remedy)

    add = partial(_add, data, breaker)
    derivation.section("breaker", breaker.name, breaker.fault)
    clearing = add("t_off", "s", CLEARING_TIME(**{key: data(breaker, key) for key in CLEARING_TIME.names}))
    impulse = add("B", "kA2s", THERMAL_IMPULSE(I=current, t_off=clearing, Ta=time_constant, i_peak=peak))
    least = data.constant("t_least", HALF_PERIOD, "s")
    parting = add("tau", "s", PARTING_TIME(t_least=least, t_open=data(breaker, "t_open")))
    add("i_a", "kA", APERIODIC(I=current, t=parting, Ta=time_constant), "aperiodic_at_parting")
    derivation.headline.append(impulse)
    _verdicts(data, breaker, current, peak, impulse)


def _verdicts(data: Data, breaker: Breaker, current: Step, peak: Step, impulse: Step) -> None:
    """Each duty against the rating for it, where the file gives one."""
    add = partial(_add, data, breaker)
    duties = {"break": (current, data.optional(breaker, "I_break")), "dyn": (peak, data.optional(breaker, "i_dyn"))}
    if breaker.I_th or breaker.t_th:
        rated_impulse = RATED_IMPULSE(I_th=data(breaker, "I_th"), t_th=data(breaker, "t_th"))
        duties["th"] = impulse, add("B_rated", "kA2s", rated_impulse)
    verdicts = []
    for name, (duty, rating) in duties.items():
        if rating:
            verdicts.append(add(f"passes_{name}", "pu", CHECK(duty=duty, rating=rating), f"check_{name}", VERDICTS))
            if duty.value:
                add(f"margin_{name}", "pu", MARGIN(rating=rating, duty=duty))
    if verdicts:
        every = f"min({', '.join(f'v{index}' for index in range(len(verdicts)))})"
        data.derivation.headline.append(add("passes", "pu", applied(every, verdicts, "every_check"), options=VERDICTS))
    else:
        reason = f"It needs a rating of breaker {breaker.name}: I_break, i_dyn, or I_th with t_th."
        data.derivation.omit(["passes"], breaker.name, reason)


def _add(data: Data, breaker: Breaker, kind: str, unit: str, rule: Rule, why: str = "", options: Names = ()) -> Step:
    return data.derivation.add(kind, (breaker.name,), unit, rule, why, options=options)


def summary(data: Data) -> None:
    """One row for each breaker: its fault's currents, its duty and its margins."""
    derivation = data.derivation
    derivation.section("summary")
    for caption, of_fault, own in (
        ("breaker_duties", ("I_sub", "i_peak", "S_sc"), ("t_off", "B", "i_a")),
        ("breaker_margins", (), ("margin_break", "margin_dyn", "margin_th", "passes")),
    ):
        rows: list[list[Cell]] = [
            [
                (breaker.name,),
                (breaker.fault,),
                *(derivation[f"{kind}.{breaker.fault}"] for kind in of_fault),
                *(derivation.steps.get(f"{kind}.{breaker.name}") for kind in own),
            ]
            for breaker in data.problem.breakers.values()
        ]
        if any(row[-1] for row in rows):
            derivation.show(Table(caption=caption, columns=["breaker", "fault", *of_fault, *own], rows=rows))
