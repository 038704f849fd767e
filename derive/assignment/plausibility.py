"""Data that can be solved, but that no real network has."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from ..kernel.rounding import rounded
from .equipment import Conductor, Element, Generator, Line, Load, Motor, System
from .measures import Usual
from .problem import Problem
from .topology import Stage

# fmt: off
NOMINAL_VOLTAGES = (  # kV
    0.127, 0.22, 0.38, 0.5, 0.66, 1, 3, 6, 10, 13.8, 15, 18, 20, 24, 27, 30, 35, 60, 66, 110, 132, 150, 220, 275, 330,
    400, 500, 750, 1150,
)
# The longest line in km, up to each voltage in kV.
LONGEST_LINES = ((1.2, 1.5), (7, 15), (12, 25), (25, 40), (42, 60), (125, 160), (170, 200), (250, 300), (370, 450),
                 (2000, 1200))
# fmt: on
# A winding that feeds a network is rated up to a tenth above it. A generator and its transformer are rated alike.
RATED_RANGE = (0.95, 1.12)
GENERATOR_MISMATCH = 1.06
STEP_UP_RANGE = (0.7, 3)


class Oddity(NamedTuple):
    key: str
    cause: str

    def __str__(self) -> str:
        return f"{self.key}: {self.cause}"


def oddities(problem: Problem) -> Iterator[Oddity]:
    for element in problem.elements.values():
        yield from _unusual_figures(element)
        if isinstance(element, Generator):
            yield from _reactances_out_of_order(element)
    for stage in dict.fromkeys(problem.topology.stage_of.values()):
        yield from _odd_voltages(stage)
        yield from _ill_sized_step_up(stage)
    for element in problem.elements.values():
        if isinstance(element, Line | Conductor):
            yield from _too_long(element, problem.topology.stage_of[element.to])


def _unusual_figures(element: Element) -> Iterator[Oddity]:
    for key, value, usual in element.noted(Usual):
        if not usual.low <= (number := rounded(value.to(usual.unit))) <= usual.high:
            unit = "" if usual.unit == "pu" else f" {usual.unit}"
            cause = f"{number:g}{unit} is outside the usual {usual.low:g} to {usual.high:g}{unit}"
            yield Oddity(f"{element.name}.{key}", cause)


def _reactances_out_of_order(generator: Generator) -> Iterator[Oddity]:
    given = [(key, value.to("pu")) for key in ("xd_sub", "xd_tr", "xd") if (value := getattr(generator, key))]
    for (key, reactance), (later, limit) in pairwise(given):
        if rounded(reactance) > rounded(limit):
            yield Oddity(f"{generator.name}.{key}", f"{reactance:g} is above {later} = {limit:g}")


def _odd_voltages(stage: Stage) -> Iterator[Oddity]:
    windings = {f"{side.transformer.name}.{side.rating_key}": side.voltage for side in stage.sides}
    voltages = {f"{machine.name}.U": machine.U.to("kV") for machine in stage.machines} | windings
    low, high = RATED_RANGE
    for key, voltage in voltages.items():
        if not any(low <= rounded(voltage / nominal) <= high for nominal in NOMINAL_VOLTAGES):
            yield Oddity(key, f"{voltage:g} kV is not a standard voltage")
    pairs = (
        [(min(voltages, key=voltages.__getitem__), max(voltages, key=voltages.__getitem__), high)] if voltages else []
    )
    pairs += [
        (f"{side.transformer.name}.{side.rating_key}", f"{machine.name}.U", GENERATOR_MISMATCH)
        for machine in stage.machines
        for side in stage.sides
        if isinstance(machine, Generator) and side.bus == machine.bus
    ]
    for key, other, most in pairs:
        if rounded(max(voltages[key] / voltages[other], voltages[other] / voltages[key])) > most:
            yield Oddity(key, f"{voltages[key]:g} kV does not match {other} = {voltages[other]:g} kV")
            return


def _ill_sized_step_up(stage: Stage) -> Iterator[Oddity]:
    """The transformers must carry what the generators make and the loads beside them do not take."""
    generators = [each for each in stage.machines if isinstance(each, Generator) and each.kind != "condenser"]
    if not (generators and stage.sides) or any(isinstance(each, System) for each in stage.machines):
        return
    transformers = {side.transformer.name: side.transformer.S.to("MVA") for side in stage.sides}
    made, carried = sum(map(_power, generators)), sum(transformers.values())
    taken = sum(_power(each) for each in stage.machines if isinstance(each, Load | Motor))
    least, most = STEP_UP_RANGE
    is_small = rounded(carried) < rounded(least * (made - taken))
    is_large = not taken and all(side.number for side in stage.sides) and rounded(carried) > rounded(most * made)
    if is_small or is_large:
        names = " and ".join(each.name for each in generators)
        cause = f"{carried:g} MVA is too {'little' if is_small else 'much'} for the {made:.4g} MVA of {names}"
        yield Oddity(" + ".join(f"{name}.S" for name in transformers), cause)


def _power(machine: Generator | Load | Motor) -> float:
    if not isinstance(machine, Motor) and machine.S:
        return machine.S.to("MVA")
    assert not isinstance(machine, Load) and machine.P
    return machine.P.to("MW") / ((machine.cos_phi and machine.cos_phi.to("pu")) or 1)


def _too_long(line: Line | Conductor, stage: Stage) -> Iterator[Oddity]:
    if voltage := stage.rated_voltage:
        longest = next(length for highest, length in LONGEST_LINES if voltage <= highest)
        if (length := rounded(line.length.to("km"))) > longest:
            cause = f"{length:g} km is too long for {voltage:g} kV, where lines reach about {longest:g} km"
            yield Oddity(f"{line.name}.length", cause)
