"""`[decay]`: the periodic current of a three-phase fault at a generator's terminals, as time passes."""

import math

from ..assignment.equipment import Generator
from ..assignment.schema import Decay
from ..kernel.derivation import Step
from ..kernel.exhibits import CurveFigure, Sweep
from ..kernel.formula import Formula, Rule
from ..network.data import Data
from ..network.machine import Machine

RATED_CURRENT = Formula("S_n / (sqrt(3) * U_n)", "rated_current", {"no-sqrt3": "S_n / U_n"})
CURRENT = Formula("(E / x) * I_n", "terminal_current", {"emf-one": "I_n / x", "xd-for-xd-sub": "E / xd * I_n"})
CEILING_CURRENT = Formula("ceiling * (E / xd) * I_n", "ceiling_current")
UNREGULATED = Formula(
    "(I_sub - I_tr) * exp(-t / Td_sub) + (I_tr - I_inf) * exp(-t / Td_tr) + I_inf", "decaying_current"
)
# The step response of the field winding and the exciter, two lags in series, and its limit where they are equal.
RISE = Formula("1 - (Td_tr * exp(-t / Td_tr) - Te * exp(-t / Te)) / (Td_tr - Te)", "forcing_rise")
RISE_WITH_EQUAL_LAGS = Formula("1 - (1 + t / Td_tr) * exp(-t / Td_tr)", "forcing_rise")
REGULATED = Formula("I_t + (I_lim - I_inf) * F", "regulated_current", {"wrong-regime": "I_t"})
POWER = Formula("sqrt(3) * U_n * I", "decaying_power", {"no-sqrt3": "U_n * I"})


def terminal_decay(data: Data, table: Decay) -> None:
    derivation = data.derivation
    derivation.section("decay", table.name, table.generator)
    generator = data.problem.elements[table.generator]
    assert isinstance(generator, Generator)
    machine = Machine(data, generator)
    given, time = machine.given, data(table, "t")

    def add(kind: str, unit: str, rule: Rule, why: str = "") -> Step:
        return derivation.add(kind, (table.name,), unit, rule, why)

    rated = add("I_n", "kA", RATED_CURRENT(S_n=machine.rated_power, U_n=given("U")))
    currents = {}
    for state, key in (("sub", "xd_sub"), ("tr", "xd_tr"), ("inf", "xd")):
        emf = add(f"E_{state}", "pu", machine.emf_behind(key), f"terminal_emf_{state}")
        rule = CURRENT(E=emf, x=given(key), I_n=rated, xd=given("xd") if state == "sub" else None)
        currents[f"I_{state}"] = add(f"I_{state}", "kA", rule, f"terminal_current_{state}")
    full_load = add("E_full", "pu", machine.emf_behind("xd", at_full_load=True), "full_load_emf")
    ceiling = data.optional(table, "ceiling") or given("ceiling")
    limit = add("I_lim", "kA", CEILING_CURRENT(ceiling=ceiling, E=full_load, xd=given("xd"), I_n=rated))

    derivation.section("decay_in_time", table.name)
    lags = {"t": time, "Td_tr": given("Td_tr")}
    at_time = [add("I_t", "kA", UNREGULATED(**currents, **lags, Td_sub=given("Td_sub")))]
    if generator.Te:
        is_double = math.isclose(given("Te").value, given("Td_tr").value, rel_tol=1e-6)
        rise = add("F_t", "pu", (RISE_WITH_EQUAL_LAGS if is_double else RISE)(**lags, Te=given("Te")))
        at_time.append(add("I_t_avr", "kA", REGULATED(I_t=at_time[0], I_lim=limit, I_inf=currents["I_inf"], F=rise)))
    else:
        reason = f"It needs the exciter's time constant, {generator.name}.Te."
        derivation.omit(["F_t", "I_t_avr", "S_t_avr"], table.name, reason)
    powers = [add(f"S{current.kind[1:]}", "MVA", POWER(U_n=given("U"), I=current)) for current in at_time]
    derivation.headline += [*currents.values(), *at_time]

    end = max(5 * given("Td_tr").value, 1.2 * time.value)
    for caption, steps in (("decay_currents", at_time), ("decay_powers", powers)):
        sweeps = [Sweep(step, time) for step in steps]
        figure = CurveFigure(
            caption=caption, subject=(table.generator,), needs=steps, axis="time", end=end, sweeps=sweeps, marked=steps
        )
        derivation.show(figure)
