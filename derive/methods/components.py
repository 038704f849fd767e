"""`[components]`: phase currents, voltages and powers from their symmetrical components, and back."""

from collections.abc import Mapping
from typing import Self

from pydantic import model_validator

from ..assignment import measures as m
from ..assignment.measures import Measured
from ..assignment.tables import BadKeyError, Named
from ..assignment.windings import parse_group
from ..kernel.derivation import Working
from ..kernel.exhibits import Note, PhasorFigure, Vector, VectorFigure
from ..kernel.formula import ZERO, Formula, summed
from ..kernel.step import Rule, Step
from ..messages import Message
from ..method import Method, Study
from ..network.phasors import PHASES, SEQUENCES, Phasors, from_components, from_phases, turned


class Components(Named):
    table = "components"
    per_unit_of = "nothing"
    I1: m.CurrentPhasor | None = None
    I2: m.CurrentPhasor | None = None
    I0: m.CurrentPhasor | None = None
    IA: m.CurrentPhasor | None = None
    IB: m.CurrentPhasor | None = None
    IC: m.CurrentPhasor | None = None
    U1: m.VoltagePhasor | None = None
    U2: m.VoltagePhasor | None = None
    U0: m.VoltagePhasor | None = None
    UA: m.VoltagePhasor | None = None
    UB: m.VoltagePhasor | None = None
    UC: m.VoltagePhasor | None = None
    through: str = ""  # the vector group of a transformer to take them through

    def written(self, letter: str, indices: str = SEQUENCES + PHASES) -> dict[str, Measured]:
        """The currents ("I") or voltages ("U") that the file gives, by index."""
        return {index: value for index in indices if (value := getattr(self, letter + index))}

    @property
    def is_per_unit(self) -> bool:
        return all(value.unit in ("pu", "%") for letter in "IU" for value in self.written(letter).values())

    @model_validator(mode="after")
    def _gives_whole_sets(self) -> Self:
        if not self.written("I") and not self.written("U"):
            raise ValueError(Message("it is empty. Give I1, I2 and I0, or IA, IB and IC, or the same for U."))
        for letter in "IU":
            phases = self.written(letter, PHASES)
            if phases and (len(phases) < 3 or self.written(letter, SEQUENCES)):
                raise ValueError(
                    Message(
                        "give all of {letter}A, {letter}B and {letter}C, or the components, not a mix.", letter=letter
                    )
                )
        values = [*self.written("I").values(), *self.written("U").values()]
        if not self.is_per_unit and any(value.number and value.unit in ("pu", "%") for value in values):
            raise ValueError(Message("some values have units and some are per unit. Give them all one way."))
        try:
            parse_group(self.through or "Yy0", 2)
        except ValueError as error:
            raise BadKeyError("through", str(error)) from None
        return self


PHASE_POWER = Formula("U * conj(I)", "phase_power")
# A sequence carries the same power in each of the three phases.
SEQUENCE_POWER = Formula("3 * U * conj(I)", "sequence_power")
ACTIVE, REACTIVE = Formula("re(S)", "power_parts"), Formula("im(S)", "power_parts")

TITLES = {"I": "currents", "U": "voltages"}
UNITS = {"I": "kA", "U": "kV"}


def symmetrical_components(study: Study, table: Components) -> None:
    working = study.about(table)
    working.heading("components")
    given = {letter: _both_ways(working, table, letter) for letter in "IU" if table.written(letter)}
    _show(working, "phasors_given", given)
    if len(given) == 2:
        working.heading("powers")
        _powers(working, table, given["I"], given["U"])
    if table.through:
        working.heading("through_transformer", table.through)
        working.show(Note(caption="unit_ratio", subject=(table.through,)))
        working.show(Note(caption="clock_rule", is_general=True))
        beyond = {letter: _through(working.at("lv"), table.through, letter, each) for letter, each in given.items()}
        _show(working, "phasors_turned", beyond)


def _both_ways(working: Working, table: Components, letter: str) -> Phasors:
    """State what the file gives, the phases or the components, and find the other."""
    written = table.written(letter)
    # A bare 0 may stand among values with units.
    not_zero = {index: value for index, value in written.items() if value.number}
    unit = next((value.unit for value in not_zero.values()), "pu" if table.is_per_unit else UNITS[letter])

    def stated(indices: str) -> list[Step]:
        values = {index: not_zero.get(index, Measured(0j, unit)) for index in indices}
        return [working.state(letter + index, *value, "given_phasor") for index, value in values.items()]

    if "A" in written:
        phasors = from_phases(working, letter, stated(PHASES))
        working.headline(*phasors.components)
    else:
        phasors = from_components(working, letter, stated(SEQUENCES))
        working.headline(*phasors.phases)
    return phasors


def _powers(working: Working, table: Components, currents: Phasors, voltages: Phasors) -> None:
    apparent_unit, active_unit, reactive_unit = ("pu",) * 3 if table.is_per_unit else ("MVA", "MW", "Mvar")

    def power(index: str, rule: Rule, *routes: Rule) -> Step:
        apparent = working.find(f"S{index}", apparent_unit, rule, routes=routes)
        working.find(f"P{index}", active_unit, ACTIVE(S=apparent))
        working.find(f"Q{index}", reactive_unit, REACTIVE(S=apparent))
        return apparent

    phases = zip(PHASES, voltages.phases, currents.phases, strict=True)
    sequences = zip(SEQUENCES, voltages.components, currents.components, strict=True)
    by_phases = [power(phase, PHASE_POWER(U=voltage, I=current)) for phase, voltage, current in phases]
    by_sequences = [power(name, SEQUENCE_POWER(U=voltage, I=current)) for name, voltage, current in sequences]
    power("_sum", summed(by_phases, "total_power"), summed(by_sequences, "total_power"))
    panels = [[Vector(step, step.value) for step in steps if step.value] for steps in (by_phases, by_sequences)]
    working.show(
        VectorFigure(caption="power_phasors", subject=working.where, needs=by_phases + by_sequences, panels=panels)
    )


def _through(working: Working, group: str, letter: str, high_side: Phasors) -> Phasors:
    """The phasors on a transformer's low-voltage side, at a ratio of one. Each hour of its clock is 30°."""
    high, low = parse_group(group, 2)
    passes_zero_sequence = high.connection == low.connection == "YN"
    components = []
    for sequence, component in zip(SEQUENCES, high_side.components, strict=True):
        if sequence == "0" and not passes_zero_sequence:
            rule, why = ZERO(), "zero_blocked"
        else:
            rule, why = turned(component, sequence, -30 * low.clock), "turned_component"
        components.append(working.find(letter + sequence, component.shown_unit, rule, why))
    low_side = from_components(working, letter, components)
    working.headline(*low_side.phases)
    return low_side


def _show(working: Working, caption: str, sets: Mapping[str, Phasors]) -> None:
    panels = [phasors.panel(TITLES[letter]) for letter, phasors in sets.items()]
    needs = [step for phasors in sets.values() for step in phasors.steps]
    working.show(PhasorFigure(caption=caption, subject=working.where, needs=needs, panels=panels))


METHOD = Method(chapter=120, table=Components, at_table=symmetrical_components)
