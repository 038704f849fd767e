"""`[components]`: phase currents, voltages and powers from their symmetrical components, and back."""

from ..assignment.measures import Measured
from ..assignment.schema import Components
from ..assignment.windings import parse_group
from ..kernel.derivation import Derivation, Step
from ..kernel.exhibits import Note, PhasorFigure, PhasorSet
from ..kernel.formula import ZERO, Formula, Rule, formula, summed
from .phases import PHASES, SEQUENCES, components_of, phase_values, turn_of

TITLES = {"I": "currents", "U": "voltages"}
UNITS = {"I": "kA", "U": "kV"}
PHASE_POWER = Formula("U * conj(I)", "phase_power")
SEQUENCE_POWER = Formula("3 * U * conj(I)", "sequence_power")
ACTIVE, REACTIVE = Formula("re(S)", "power_parts"), Formula("im(S)", "power_parts")


def symmetrical_components(derivation: Derivation, table: Components) -> None:
    derivation.section("components", table.name)
    sets = {letter: _both_ways(derivation, table, letter) for letter in TITLES if table.written(letter)}
    _show(derivation, table, "phasors_given", sets)
    if len(sets) == 2:
        derivation.section("powers", table.name)
        _powers(derivation, table, sets["I"], sets["U"])
    if table.through:
        derivation.section("through_transformer", table.name, table.through)
        derivation.show(Note(caption="unit_ratio", subject=(table.through,)))
        turned = {letter: _through(derivation, table, letter, steps[:3]) for letter, steps in sets.items()}
        _show(derivation, table, "phasors_turned", turned)


def _both_ways(derivation: Derivation, table: Components, letter: str) -> list[Step]:
    """The three components, then the three phases."""
    where, written = (table.name,), table.written(letter)
    # A bare 0 may stand among values with units.
    unit = next(
        (value.unit for value in written.values() if value.number), "pu" if table.is_per_unit else UNITS[letter]
    )

    def state(index: str) -> Step:
        value = written.get(index)
        phasor = value if value and value.number else Measured(0j, unit)
        return derivation.state(letter + index, where, *phasor, "given_phasor")

    if "A" in written:
        phases = list(map(state, PHASES))
        found = components = components_of(derivation, letter, where, phases)
    else:
        components = list(map(state, SEQUENCES))
        found = phases = phase_values(derivation, letter, where, components)
    derivation.headline += found
    return components + phases


def _powers(derivation: Derivation, table: Components, currents: list[Step], voltages: list[Step]) -> None:
    def add(kind: str, unit: str, rule: Rule, *routes: Rule) -> Step:
        return derivation.add(kind, (table.name,), "pu" if table.is_per_unit else unit, rule, routes=routes)

    def power(index: str, rule: Rule, *routes: Rule) -> Step:
        apparent = add(f"S{index}", "MVA", rule, *routes)
        add(f"P{index}", "MW", ACTIVE(S=apparent))
        add(f"Q{index}", "Mvar", REACTIVE(S=apparent))
        return apparent

    phasors = {index: {"U": voltages[at], "I": currents[at]} for at, index in enumerate(SEQUENCES + PHASES)}
    by_phases = [power(phase, PHASE_POWER(**phasors[phase])) for phase in PHASES]
    by_sequences = [power(sequence, SEQUENCE_POWER(**phasors[sequence])) for sequence in SEQUENCES]
    power("_sum", summed(by_phases, "total_power"), summed(by_sequences, "total_power"))


def _through(derivation: Derivation, table: Components, letter: str, components: list[Step]) -> list[Step]:
    high, low = parse_group(table.through, 2)
    where, turned = (table.name, "lv"), []
    for index, component in zip(SEQUENCES, components, strict=True):
        if index == "0" and not high.connection == low.connection == "YN":
            rule, why = ZERO(), "zero_blocked"
        else:
            rule, why = formula(f"value{turn_of(index, -30 * low.clock)}")(value=component), "turned_component"
        turned.append(derivation.add(letter + index, where, component.shown_unit, rule, why))
    phases = phase_values(derivation, letter, where, turned)
    derivation.headline += phases
    return turned + phases


def _show(derivation: Derivation, table: Components, caption: str, sets: dict[str, list[Step]]) -> None:
    panels = [PhasorSet(TITLES[letter], steps[3:], steps[:3]) for letter, steps in sets.items()]
    needs = [step for steps in sets.values() for step in steps]
    derivation.show(PhasorFigure(caption=caption, subject=(table.name,), needs=needs, panels=panels))
