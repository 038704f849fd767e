"""`[decay]`: the periodic current of a three-phase fault at a generator's terminals, as time passes."""

import math
from typing import Annotated, Literal

from ..assignment import measures as m
from ..assignment.equipment import Generator
from ..assignment.measures import Measured
from ..assignment.names import Name, RefersTo
from ..assignment.tables import Named
from ..kernel.derivation import Working
from ..kernel.exhibits import Conclusion, CurveFigure, Sweep
from ..kernel.formula import Formula
from ..kernel.step import Rule, Step
from ..messages import Message
from ..method import Method, Study
from ..network.emf_diagram import show_emfs
from ..network.machine import Machine
from .peak import peak_at_terminals


class Decay(Named):
    table = "decay"
    per_unit_of = "rating"
    generator: Annotated[Name, RefersTo("generator")]
    t: Annotated[m.Duration, m.WIDELY] = Measured(0.2, "s")
    ceiling: m.Factor | None = None  # in place of the generator's

    @property
    def faulted(self) -> tuple[Literal["element"], str]:
        return "element", self.generator


class DecayingGenerator(Generator):
    Td_sub: m.TimeConstant | None = None  # of the damper circuits, with the stator shorted
    Td_tr: m.TimeConstant | None = None  # of the field winding, likewise
    Te: m.TimeConstant | None = None  # of the exciter
    ceiling: m.Factor = Measured(2.0, "pu")  # the most excitation, over that of full load


# The reactances are on the generator's rating, so the rated current turns a per-unit one into kiloamperes.
RATED_CURRENT = Formula("S_n / (sqrt(3) * U_n)", "rated_current", {"no-sqrt3": "S_n / U_n"})
# I″, I′ and I∞: each is the EMF behind a reactance before the fault, over that reactance.
CURRENT = Formula("(E / x) * I_n", "terminal_current", {"emf-one": "I_n / x", "xd-for-xd-sub": "E / xd * I_n"})
# I∞ at the ceiling. E is the synchronous EMF at the rated load, whatever the load before the fault.
CEILING_CURRENT = Formula("ceiling * (E / xd) * I_n", "ceiling_current")
# The subtransient and transient parts die away, each with its own time constant, and leave the steady current.
UNREGULATED = Formula(
    "(I_sub - I_tr) * exp(-t / Td_sub) + (I_tr - I_inf) * exp(-t / Td_tr) + I_inf", "decaying_current"
)
# The step response of the field winding and the exciter, two lags in series, and its limit where they are equal.
RISE = Formula("1 - (Td_tr * exp(-t / Td_tr) - Te * exp(-t / Te)) / (Td_tr - Te)", "forcing_rise")
RISE_WITH_EQUAL_LAGS = Formula("1 - (1 + t / Td_tr) * exp(-t / Td_tr)", "forcing_rise")
# The regulator adds that share of the whole rise from I∞ to the ceiling's current.
REGULATED = Formula("I_t + (I_lim - I_inf) * F", "regulated_current", {"wrong-regime": "I_t"})
POWER = Formula("sqrt(3) * U_n * I", "decaying_power", {"no-sqrt3": "U_n * I"})

# A fault behind an external reactance x_e, which adds to each of the machine's own.
CURRENT_BEHIND = Formula("E / (x + x_e)", "current_behind")
CEILING_BEHIND = Formula("ceiling * E / (xd + x_e)", "ceiling_current")
# A part dies away more slowly, as the current changes less from its reactance x to the one that follows it.
CONSTANT_BEHIND = Formula("T * (((x + x_e) * x_later) / ((x_later + x_e) * x))", "time_constant_behind")
# The regulator stops when the terminals are back at the rated voltage of 1, and it never lowers the current.
AT_MOST_NORMAL_VOLTAGE = Formula("max(I_t, min(I_t_avr, 1 / x_e))", "held_by_regulator")
AT_THE_TERMINALS = Formula("max(I_t, I_t_avr)", "held_by_regulator")


def terminal_decay(study: Study, decay: Decay) -> None:
    working, generator = study.about(decay), study.problem.element(decay.generator, DecayingGenerator)
    machine = Machine(study.data, generator)
    given, time = machine.given, study.data(decay, "t")

    working.heading("decay", generator.name)
    I_n = working.find("I_n", "kA", RATED_CURRENT(S_n=machine.rated_power, U_n=given("U")))
    E_sub = working.find("E_sub", "pu", machine.emf_behind("xd_sub"), "terminal_emf_sub")
    subtransient = CURRENT(E=E_sub, x=given("xd_sub"), I_n=I_n, xd=given("xd"))
    I_sub = working.find("I_sub", "kA", subtransient, "terminal_current_sub")
    E_tr = working.find("E_tr", "pu", machine.emf_behind("xd_tr"), "terminal_emf_tr")
    I_tr = working.find("I_tr", "kA", CURRENT(E=E_tr, x=given("xd_tr"), I_n=I_n), "terminal_current_tr")
    E_inf = working.find("E_inf", "pu", machine.emf_behind("xd"), "terminal_emf_inf")
    I_inf = working.find("I_inf", "kA", CURRENT(E=E_inf, x=given("xd"), I_n=I_n), "terminal_current_inf")
    show_emfs(working, generator, generator.load.to("pu"), {"xd_sub": E_sub, "xd_tr": E_tr, "xd": E_inf})
    E_full = working.find("E_full", "pu", machine.rated_emf_behind("xd"), "full_load_emf")
    ceiling = study.data.optional(decay, "ceiling") or given("ceiling")
    I_lim = working.find("I_lim", "kA", CEILING_CURRENT(ceiling=ceiling, E=E_full, xd=given("xd"), I_n=I_n))

    study.derivation.featured.append(peak_at_terminals(study, working, generator, I_sub))

    working.heading("decay_in_time")
    Td_tr = given("Td_tr")
    unregulated = UNREGULATED(I_sub=I_sub, I_tr=I_tr, I_inf=I_inf, t=time, Td_tr=Td_tr, Td_sub=given("Td_sub"))
    I_t = working.find("I_t", "kA", unregulated)
    currents = {"S_t": I_t}
    if generator.Te:
        F = working.find("F_t", "pu", _rise(time, Td_tr, given("Te")))
        currents["S_t_avr"] = working.find("I_t_avr", "kA", REGULATED(I_t=I_t, I_lim=I_lim, I_inf=I_inf, F=F))
    else:
        working.omit(
            ["F_t", "I_t_avr", "S_t_avr"],
            Message("It needs the exciter's time constant, {name}.Te.", name=generator.name),
        )
    powers = [working.find(kind, "MVA", POWER(U_n=given("U"), I=current)) for kind, current in currents.items()]
    working.headline(I_sub, I_tr, I_inf, *currents.values())
    if regulated := currents.get("S_t_avr"):
        values = {"initial": I_sub, "without": I_t, "regulated": regulated, "time": time}
        working.show(Conclusion(caption="regulation", needs=[regulated], values=values))

    # The curves run until the transient is over, and past the time t.
    end = max(5 * Td_tr.value, 1.2 * time.value)
    for caption, steps in (("decay_currents", list(currents.values())), ("decay_powers", powers)):
        sweeps = [Sweep(step, time) for step in steps]
        figure = CurveFigure(
            caption=caption,
            subject=(generator.name,),
            needs=steps,
            axis="time",
            end=end,
            sweeps=sweeps,
            marked=steps,
            levels=[I_sub, I_tr, I_inf] * (I_t in steps),
        )
        working.show(figure)


def _rise(time: Step, Td_tr: Step, Te: Step) -> Rule:
    are_lags_equal = math.isclose(Te.value, Td_tr.value, rel_tol=1e-6)
    return (RISE_WITH_EQUAL_LAGS if are_lags_equal else RISE)(t=time, Td_tr=Td_tr, Te=Te)


class DecayBehind:
    """The current of a fault behind the external reactance `x_e`, per unit of the generator's rating."""

    def __init__(self, study: Study, working: Working, name: str, x_e: Step) -> None:
        self._generator = study.problem.element(name, DecayingGenerator)
        self._machine = machine = Machine(study.data, self._generator)
        self._x_e = x_e
        x = {key: machine.given(key) for key in ("xd_sub", "xd_tr", "xd")}

        emfs = {
            "xd_sub": working.find("E_own", "pu", machine.emf_behind("xd_sub"), "terminal_emf_sub"),
            "xd_tr": working.find("E_tr", "pu", machine.emf_behind("xd_tr"), "terminal_emf_tr"),
            "xd": working.find("E_inf", "pu", machine.emf_behind("xd"), "terminal_emf_inf"),
        }

        def current(kind: str, key: str) -> Step:
            return working.find(kind, "pu", CURRENT_BEHIND(E=emfs[key], x=x[key], x_e=x_e))

        sub = CONSTANT_BEHIND(T=machine.given("Td_sub"), x=x["xd_sub"], x_later=x["xd_tr"], x_e=x_e)
        transient = CONSTANT_BEHIND(T=machine.given("Td_tr"), x=x["xd_tr"], x_later=x["xd"], x_e=x_e)
        self._steps = {
            "I_sub": current("I_sub_own", "xd_sub"),
            "I_tr": current("I_tr_own", "xd_tr"),
            "I_inf": current("I_inf_own", "xd"),
            "Td_sub": working.find("T_sub_own", "s", sub) if x_e.value else machine.given("Td_sub"),
            "Td_tr": working.find("T_tr_own", "s", transient) if x_e.value else machine.given("Td_tr"),
        }
        if self._generator.avr:
            E_full = working.find("E_full", "pu", machine.rated_emf_behind("xd"), "full_load_emf")
            ceiling = CEILING_BEHIND(ceiling=machine.given("ceiling"), E=E_full, xd=x["xd"], x_e=x_e)
            self._I_lim = working.find("I_lim_own", "pu", ceiling)

    def at(self, working: Working, time: Step) -> Step:
        I_t = working.find("I_t_own", "pu", UNREGULATED(t=time, **self._steps))
        if not self._generator.avr:
            return I_t
        F = working.find("F_t", "pu", _rise(time, self._steps["Td_tr"], self._machine.given("Te")))
        regulated = REGULATED(I_t=I_t, I_lim=self._I_lim, I_inf=self._steps["I_inf"], F=F)
        I_t_avr = working.find("I_t_avr_own", "pu", regulated)
        held = AT_MOST_NORMAL_VOLTAGE if self._x_e.value > 0 else AT_THE_TERMINALS
        return working.find("I_curve", "pu", held(I_t=I_t, I_t_avr=I_t_avr, x_e=self._x_e))


METHOD = Method(chapter=110, table=Decay, at_table=terminal_decay, adds_keys=[DecayingGenerator])
