"""An earth fault in a network whose neutral is isolated, or earthed through a coil or a resistor."""

from collections.abc import Sequence
from typing import Literal

from ..assignment.equipment import Generator, Line, Neutral, Rated, is_supply
from ..assignment.schema import Fault
from ..assignment.topology import Stage
from ..errors import InputError, listed
from ..kernel.derivation import Names, Step
from ..kernel.exhibits import Branch, CircuitFigure
from ..kernel.formula import Formula, Rule, applied, formula
from ..network.network import Network
from .loop import PHASE_VOLTAGE

# Kilovolt-kilometres for each ampere of capacitive current.
LENGTH_PER_AMPERE = {"overhead": 350, "cable": 10}

CARRIED_VOLTAGE = Formula("U_b * (U_n / U_b_source)", "network_voltage")
RESONANT_COIL = Formula("1 / (3 * omega * C0)", "resonant_coil", {"neutral-not-tripled": "1 / (omega * C0)"})
RESONANT_COIL_FROM_CURRENT = Formula("U_ph / I_C", "resonant_coil")
CAPACITIVE_REACTANCE = Formula("X_res", "capacitive_reactance")
CAPACITIVE = Formula("3 * omega * C0 * U_ph", "capacitive_current", {"neutral-not-tripled": "omega * C0 * U_ph"})
THROUGH_NEUTRAL = Formula("U_ph / Z", "neutral_current", {"neutral-not-tripled": ("U_ph / (3 * Z)", "3 * U_ph / Z")})
# By whether there is a resistor and whether there is a coil.
SOLID_FAULT = {
    (False, False): "I_C",
    (False, True): "abs(I_C - I_L)",
    (True, False): "sqrt(I_R**2 + I_C**2)",
    (True, True): "sqrt(I_R**2 + (I_C - I_L)**2)",
}
AS_PHASOR = {
    (False, False): "j * I_C",
    (False, True): "j * (I_C - I_L)",
    (True, False): "I_R + j * I_C",
    (True, True): "I_R + j * (I_C - I_L)",
}
# U / |R + U / I|, in a form that holds at resonance, where I is zero.
THROUGH_ARC = Formula("abs(I) / abs(1 + R_arc * I / U_ph)", "earth_through_arc")


def earth_fault(network: Network, fault: Fault) -> None:
    data, derivation, where = network.data, network.derivation, (fault.name,)
    topology = data.problem.topology
    stage = topology.stage_of[fault.bus]
    # A line that a mistyped bus has cut off would silently take its capacitance with it.
    topology.refuse_dead_islands()
    members = topology.members(stage)
    lines = [each for each in members if isinstance(each, Line) and each.length.number]
    neutrals = [each for each in members if isinstance(each, Neutral)]
    _check(network, fault, stage, lines, neutrals)
    voltage = _line_voltage(network, fault, stage)

    def add(kind: str, unit: str, rule: Rule) -> Step:
        return derivation.add(kind, where, unit, rule)

    derivation.section("capacitive_current", fault.name)
    phase = add("U_ph", "kV", PHASE_VOLTAGE(U=voltage))
    estimate = add("I_C_est", "A", _estimate(network, lines, voltage))
    if lines[0].c0:
        capacitance = add(
            "C0", "uF", _over_lines(network, lines, [data(line, "c0") for line in lines], "{} * {}", "capacitance")
        )
        currents = {"I_C": add("I_C", "A", CAPACITIVE(omega=data.omega, C0=capacitance, U_ph=phase))}
        resonant = add("X_res", "ohm", RESONANT_COIL(omega=data.omega, C0=capacitance))
    else:
        derivation.omit(["C0"], fault.name, "It needs c0 of each line.")
        currents = {"I_C": derivation.alias("I_C", where, estimate).origin}
        resonant = add("X_res", "ohm", RESONANT_COIL_FROM_CURRENT(U_ph=phase, I_C=estimate))

    derivation.section("earth_current", fault.name)
    earthing = [data(neutral, "R" if neutral.R else "X") for neutral in neutrals]
    for neutral, impedance in zip(neutrals, earthing, strict=True):
        kind = "I_R" if neutral.R else "I_L"
        currents[kind] = add(kind, "A", THROUGH_NEUTRAL(U_ph=phase, Z=impedance))
    paths = ("I_R" in currents, "I_L" in currents)
    if fault.has_arc:
        solid = add("I_solid", "A", formula(AS_PHASOR[paths], "earth_solid")(**currents))
        current = add("I_earth", "A", THROUGH_ARC(I=solid, R_arc=data(fault, "R_arc"), U_ph=phase))
    else:
        current = add("I_earth", "A", formula(SOLID_FAULT[paths], "earth_current")(**currents))
    derivation.headline += [current, resonant]
    capacitive = add("X_C", "ohm", CAPACITIVE_REACTANCE(X_res=resonant))
    arc = data.optional(fault, "R_arc") or data.assumed(fault, "R_arc", 0, "ohm")
    derivation.show(_circuit(fault, phase, arc, capacitive, earthing))


def _check(network: Network, fault: Fault, stage: Stage, lines: Sequence[Line], neutrals: Sequence[Neutral]) -> None:
    place = f"fault.{fault.name}"
    if not lines:
        raise InputError("its voltage stage has no lines, and so no capacitance", place=place, remedy="Add its lines.")
    if len({line.c0 is None for line in lines}) > 1:
        lacking = [line.name for line in lines if line.c0 is None]
        cause = f"some lines of this stage have c0, and {listed(lacking)} have none"
        raise InputError(cause, place=f"element.{lacking[0]}.c0", remedy="Give c0 for all of them, or for none.")
    if len({neutral.R is None for neutral in neutrals}) < len(neutrals):
        cause = f"the neutrals {listed(neutral.name for neutral in neutrals)} are in parallel"
        raise InputError(cause, place=place, remedy="Give one resistor and one coil at most, with their joint values.")
    earthed = [side.transformer.name for side in stage.sides if side.winding.is_earthed]
    earthed += [machine.name for machine in stage.machines if isinstance(machine, Generator) and machine.earthed]
    if earthed and not neutrals:
        network.derivation.warnings.append(
            f"{place}: the neutral is taken as isolated, although that of {listed(earthed)} is earthed. "
            'Add a neutral element, or use kind = "1" for a solidly earthed network.'
        )


def _line_voltage(network: Network, fault: Fault, stage: Stage) -> Step:
    """The source's voltage, carried through any transformers."""
    data = network.data
    source = next((machine for machine in stage.machines if is_supply(machine)), None)
    if source and data.problem.method.referral == "exact":
        return data(source, "U")
    base, supply = network.base, data.problem.topology.supply()
    if not isinstance(supply, Rated) or base.is_rated(data(supply, "U"), supply.bus):
        return base.voltage(fault.bus)
    rule = CARRIED_VOLTAGE(U_b=base.voltage(fault.bus), U_n=data(supply, "U"), U_b_source=base.voltage(supply.bus))
    return data.derivation.add("U_line", (fault.name,), "kV", rule)


def _over_lines(
    network: Network, lines: Sequence[Line], factors: Sequence[Step], term: str, why: str, *before: Step
) -> Rule:
    """The sum of `term`, a text with places for the length of all a line's circuits and for its factor."""
    inputs, terms = list(before), []
    for line, factor in zip(lines, factors, strict=True):
        lengths = [network.data(line, key) for key in (("circuits", "length") if line.circuits > 1 else ("length",))]
        names = [f"v{len(inputs) + offset}" for offset in range(len(lengths) + 1)]
        terms.append(term.format(" * ".join(names[:-1]), names[-1]))
        inputs += [*lengths, factor]
    total = f"total({', '.join(terms)})"
    return applied(f"v0 * {total}" if before else total, inputs, why)


def _estimate(network: Network, lines: Sequence[Line], voltage: Step) -> Rule:
    divisors = [network.data.constant(f"N_{line.kind}", LENGTH_PER_AMPERE[line.kind], "kohm*km") for line in lines]
    return _over_lines(network, lines, divisors, "{} / {}", "capacitive_estimate", voltage)


def _circuit(fault: Fault, phase: Step, arc: Step, capacitive: Step, earthing: Sequence[Step]) -> CircuitFigure:
    """The phase voltage drives the current through the arc, and back through the capacitance and the neutral."""
    node = f"{fault.name}*"
    symbols: dict[Names, Literal["resistance", "capacitance"]] = {("#C",): "capacitance", ("#arc",): "resistance"}
    symbols |= {step.where: "resistance" for step in earthing if step.kind == "given.R"}
    branches = [Branch(("#arc",), None, node, arc, phase), Branch(("#C",), None, node, capacitive)]
    branches += [Branch(step.where, None, node, step) for step in earthing]
    return CircuitFigure(caption="earth_circuit", subject=(fault.name,), branches=branches, faults={}, symbols=symbols)
