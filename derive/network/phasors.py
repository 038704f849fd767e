"""Phase values from symmetrical components and back, and what a transformer does to each sequence."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from ..assignment.tables import Fault
from ..kernel.derivation import Working
from ..kernel.exhibits import PhasorSet
from ..kernel.formula import ZERO, AnotherStage, Formula, formula
from ..kernel.step import Rule, Step
from .circuit import Flow
from .network import Network

SEQUENCES, PHASES = "120", "ABC"
# What each of the three sequences is multiplied by in phases A, B and C.
_OPERATORS = (("", "", ""), ("a**2 * ", "a * ", ""), ("a * ", "a**2 * ", ""))
_FROM_PHASES = (
    Formula("(A + a * B + a**2 * C) / 3", "components"),
    Formula("(A + a**2 * B + a * C) / 3", "components"),
    Formula("(A + B + C) / 3", "components"),
)
LARGEST = Formula("max(abs(A), abs(B), abs(C))", "largest_phase")


class Phasors(NamedTuple):
    """A three-phase current or voltage: phase A's components in the order of `SEQUENCES`, and the three phases."""

    components: list[Step]
    phases: list[Step]

    @property
    def steps(self) -> list[Step]:
        return self.components + self.phases

    def panel(self, title: str) -> PhasorSet:
        return PhasorSet(title, self.phases, self.components)

    def largest_phase(self) -> Rule:
        return LARGEST(**dict(zip(PHASES, self.phases, strict=True)))


def from_components(working: Working, letter: str, components: list[Step]) -> Phasors:
    """Find IA, IB and IC, or UA, UB and UC. A component that is zero by its nature is left out of the sums."""
    present = tuple(bool(step.value or step.inputs) for step in components)
    inputs = dict(zip(("v1", "v2", "v0"), components, strict=True))
    unit = components[0].shown_unit
    phases = [
        working.find(letter + phase, unit, _phase(number, present, letter)(**inputs))
        for number, phase in enumerate(PHASES)
    ]
    return Phasors(components, phases)


def from_phases(working: Working, letter: str, phases: list[Step]) -> Phasors:
    """Find I1, I2 and I0, or U1, U2 and U0."""
    inputs = dict(zip(PHASES, phases, strict=True))
    components = [
        working.find(letter + sequence, phases[0].shown_unit, component(**inputs))
        for sequence, component in zip(SEQUENCES, _FROM_PHASES, strict=True)
    ]
    return Phasors(components, phases)


def turned(component: Step, sequence: str, shift: int) -> Rule:
    """A component beyond a transformer that turns the positive sequence by `shift` degrees."""
    return formula(f"value{_turn(sequence, shift)}")(value=component)


def actual_currents(
    network: Network, fault: Fault, working: Working, bus: str, flows: Sequence[Flow | None]
) -> Phasors:
    """The current at a bus in kA, from its per-unit components. Angles count from the EMF at the fault's stage."""
    # In a circuit of reactances the per-unit currents are kept real, and lag the EMF by a quarter of a period.
    factors = {1: "", -1: "-"} if network.is_complex(fault) else {1: "-j * ", -1: "j * "}
    base, shift = network.base.current(bus), network.base.shift(fault.bus, bus)
    rules = [
        _current(factors[flow.sign], _turn(sequence, shift))(I=flow.step, I_b=base) if flow else None
        for sequence, flow in zip(SEQUENCES, flows, strict=True)
    ]
    return _actual(working, "I", "kA", rules)


def actual_voltages(
    network: Network, fault: Fault, working: Working, bus: str, voltages: Sequence[Step | None]
) -> Phasors:
    """The voltage of a bus to earth in kV, from its per-unit components."""
    base, shift = network.base.voltage(bus), network.base.shift(fault.bus, bus)
    rules = [
        _voltage(_turn(sequence, shift))(U=voltage, U_b=base) if voltage else None
        for sequence, voltage in zip(SEQUENCES, voltages, strict=True)
    ]
    return _actual(working, "U", "kV", rules)


def absent_component(working: Working, kind: str, unit: str) -> Step:
    return working.find(kind, unit, ZERO(), "no_component")


def _actual(working: Working, letter: str, unit: str, rules: Sequence[Rule | None]) -> Phasors:
    components = []
    for sequence, rule in zip(SEQUENCES, rules, strict=True):
        kind = letter + sequence
        component = working.find(kind, unit, rule) if rule else absent_component(working, kind, unit)
        # A voltage that comes out real is a phasor all the same, with a size and an angle.
        component.value = complex(component.value)
        components.append(component)
    return from_components(working, letter, components)


@cache
def _phase(number: int, present: tuple[bool, ...], letter: str) -> Formula:
    terms = [
        f"{operator}v{index}"
        for operator, index, is_in in zip(_OPERATORS[number], SEQUENCES, present, strict=True)
        if is_in
    ]
    return formula(" + ".join(terms) or "0", "phase_currents" if letter == "I" else "phase_voltages")


@cache
def _current(factor: str, turn: str) -> Formula:
    why = "turned_current" if turn else "sequence_current"
    return Formula(f"{factor}I * I_b{turn}", why, {"wrong-stage": AnotherStage("I_b")}, scales="I")


@cache
def _voltage(turn: str) -> Formula:
    why = "turned_voltage" if turn else "sequence_voltage"
    return Formula(f"U * (U_b / sqrt(3)){turn}", why, {"no-sqrt3": f"U * U_b{turn}"}, scales="U")


def _turn(sequence: str, shift: int) -> str:
    """The factor, as a formula's text, for a sequence where the positive one turns by `shift` degrees.

    The zero sequence passes between earthed stars only, and is reversed where a winding is.
    """
    angle = ({"1": 1, "2": -1, "0": 3}[sequence] * shift + 179) % 360 - 179
    return f" * turn({angle})" if angle else ""
