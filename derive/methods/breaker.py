"""`[breaker]`: what a circuit breaker must stand at its fault, against what it is rated for."""

from typing import Annotated, NamedTuple

from pydantic import Field

from ..assignment import measures as m
from ..assignment.measures import Measured
from ..assignment.names import Name, RefersTo
from ..assignment.tables import Count, Named
from ..errors import InputError
from ..kernel.exhibits import Cell, Table
from ..kernel.formula import Formula, least
from ..kernel.step import Step
from ..method import Method, Study
from ..network.fault_point import InitialCurrent
from .peak import APERIODIC, HALF_PERIOD, NoPeak, Peak


class Breaker(Named):
    table = "breaker"
    stands_alone = False
    fault: Annotated[Name, RefersTo("fault")]
    t_open: m.Duration  # its own opening time
    t_relay: m.Duration = Measured(0.1, "s")
    t_step: m.Duration = Measured(0.3, "s")  # by which each relay waits longer than the next one down
    steps: Annotated[Count, Field(ge=0, le=100)] = 0
    I_break: m.Current | None = None  # the ratings: the current that it breaks,
    i_dyn: m.Current | None = None  # the peak that it withstands,
    I_th: m.Current | None = None  # and the current that it carries for the time t_th
    t_th: m.TimeConstant | None = None


# The fault lasts until the relay has timed out and the breaker has opened.
CLEARING_TIME = Formula("t_relay + t_open + steps * t_step", "clearing_time")
# The heat of the periodic current over that time, and of the aperiodic one, which is worth Ta more.
THERMAL_IMPULSE = Formula(
    "I**2 * (t_off + Ta)",
    "thermal_impulse",
    {"peak-for-rms": "i_peak**2 * (t_off + Ta)", "unsquared": "I * (t_off + Ta)"},
)
# The contacts part soonest, and so with most aperiodic current, after a relay that takes half a period.
PARTING_TIME = Formula("t_least + t_open", "parting_time")
RATED_IMPULSE = Formula("I_th**2 * t_th", "rated_impulse", {"unsquared": "I_th * t_th"})
CHECK = Formula("duty <= rating")
MARGIN = Formula("rating / duty", "margin")
VERDICTS = ("fails", "passes")


class BreakerCheck(NamedTuple):
    """A breaker's rows of the summary, each by the kinds of its steps. A rating that is not given has no margin."""

    duties: dict[str, Step | None]
    margins: dict[str, Step | None]


def check_breaker(study: Study, breaker: Breaker) -> None:
    working, data = study.about(breaker), study.data
    initial, peak = _currents_at(study, breaker)
    current, Ta = initial.current, peak.time_constant

    working.heading("breaker", breaker.fault)
    t_off = working.find("t_off", "s", CLEARING_TIME(**data.every(breaker, "t_relay", "t_open", "steps", "t_step")))
    impulse = working.find("B", "kA2s", THERMAL_IMPULSE(I=current, t_off=t_off, Ta=Ta, i_peak=peak.current))
    t_least = data.constant("t_least", HALF_PERIOD, "s")
    parting = working.find("tau", "s", PARTING_TIME(t_least=t_least, t_open=data(breaker, "t_open")))
    aperiodic = working.find("i_a", "kA", APERIODIC(I=current, t=parting, Ta=Ta), "aperiodic_at_parting")
    working.headline(impulse)

    duties = (current, peak.current, initial.power, t_off, impulse, aperiodic)
    margins = _verdicts(study, breaker, current, peak.current, impulse)
    study.offer(breaker, BreakerCheck({step.kind: step for step in duties}, margins))


def _currents_at(study: Study, breaker: Breaker) -> tuple[InitialCurrent, Peak]:
    fault = study.problem.faults[breaker.fault]
    initial, peak = study.result(InitialCurrent, fault), study.result(Peak, fault)
    if initial and peak:
        return initial, peak
    no_peak = study.result(NoPeak, fault)
    cause = f"the fault {fault.name} has no {'peak' if no_peak else 'initial'} current"
    remedy = no_peak.reason if no_peak else "Name a fault of kind 3, 2, 1 or 1,1."
    raise InputError(cause, place=f"breaker.{breaker.name}.fault", remedy=remedy)


def _verdicts(study: Study, breaker: Breaker, current: Step, peak: Step, impulse: Step) -> dict[str, Step | None]:
    """Hold each duty against the rating for it, where the file gives one. Gives the margins and the verdict on all."""
    working, data = study.about(breaker), study.data
    ratings = {"break": data.optional(breaker, "I_break"), "dyn": data.optional(breaker, "i_dyn"), "th": None}
    if breaker.I_th or breaker.t_th:
        ratings["th"] = working.find("B_rated", "kA2s", RATED_IMPULSE(**data.every(breaker, "I_th", "t_th")))

    verdicts = []
    margins: dict[str, Step | None] = {}
    for (name, rating), duty in zip(ratings.items(), (current, peak, impulse), strict=True):
        margins[f"margin_{name}"] = None
        if rating:
            check = CHECK(duty=duty, rating=rating)
            verdicts.append(working.find(f"passes_{name}", "pu", check, f"check_{name}", options=VERDICTS))
        if rating and duty.value:
            margins[f"margin_{name}"] = working.find(f"margin_{name}", "pu", MARGIN(rating=rating, duty=duty))
    if not verdicts:
        working.omit(["passes"], f"It needs a rating of breaker {breaker.name}: I_break, i_dyn, or I_th with t_th.")
        return margins | {"passes": None}
    passes = working.find("passes", "pu", least(verdicts, "every_check"), options=VERDICTS)
    working.headline(passes)
    return margins | {"passes": passes}


def summary(study: Study) -> None:
    """One row for each breaker: its fault's currents and its duty, and then its margins."""
    breakers = study.problem.tables(Breaker)
    checks = [check for breaker in breakers if (check := study.result(BreakerCheck, breaker))]
    study.derivation.section("summary")
    for caption, results in (
        ("breaker_duties", [check.duties for check in checks]),
        ("breaker_margins", [check.margins for check in checks]),
    ):
        rows: list[list[Cell]] = [
            [(breaker.name,), (breaker.fault,), *steps.values()]
            for breaker, steps in zip(breakers, results, strict=True)
        ]
        if any(row[-1] for row in rows):
            study.derivation.show(Table(caption=caption, columns=["breaker", "fault", *results[0]], rows=rows))


METHOD = Method(chapter=100, table=Breaker, at_table=check_breaker, conclude=summary)
