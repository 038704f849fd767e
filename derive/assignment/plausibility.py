"""The one check of a problem's data: what can be solved, but is not what its author can have meant."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from ..kernel.rounding import rounded
from ..messages import Borrowed, FileKey, Message, all_of, joined
from . import catalogue
from .equipment import Conductor, Element, Generator, Line, Load, Motor, Reactor, System, Transformer, Wound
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
# Up to each voltage in kV: the least transformer or load, the least machine, and the greatest of any, in MVA. The
# bounds are wide, and are there to catch a wrong prefix or a misread comma.
POWERS = (
    (1.2, 0.001, 0.0001, 20),
    (12, 0.01, 0.1, 1000),
    (42, 0.02, 0.1, 10_000),
    (170, 1, 1, 20_000),
    (2000, 10, 10, 50_000),
)
FAULT_CURRENTS = (0.2, 200)  # kA
LOSS_SHARES = (0.0005, 0.05)  # of the rating
# A reactor's rated voltage over its stage's: it may serve a class below its own.
REACTOR_RANGE = (0.83, 2)
# Below this, a fault on the system's own bus draws over 2 % less than its stated power.
LEAST_X_OVER_R = 5


class Oddity(NamedTuple):
    key: str
    cause: str

    def __str__(self) -> str:
        return joined(": ", [FileKey(self.key), self.cause])


def oddities(problem: Problem) -> Iterator[Oddity]:
    """What everyone who uses the file is told of."""
    yield from (Oddity(*each) for each in problem.ambiguities)
    yield from misfits(problem)
    for element in problem.elements.values():
        yield from _absurd_powers(element)
        if isinstance(element, Reactor):
            yield from _reactor_off_its_stage(element, problem.topology.stage_of[element.to])
        if isinstance(element, Transformer) and element.S and element.x and element.x.unit != "ohm":
            yield Oddity(f"{element.name}.x", Message("it is taken on the base, and not on the transformer's own S"))
        if isinstance(element, System) and problem.conventions.resistance == "complex":
            yield from _resistive_system(element)


def doubtful_models(problem: Problem) -> Iterator[Oddity]:
    """Figures taken from a catalogue's row that may be misprints."""
    for element in problem.elements.values():
        for row in catalogue.rows_of(element.model, element.type) if element.model else ():
            voltages = [key for key in catalogue.VOLTAGE_KEYS if key in row.values]
            for key, doubt in row.doubts.items():
                if all(_is_as_printed(element, row, each) for each in (key, *voltages)):
                    cause = Message(
                        "{name} has a doubtful {key} in the catalogue: {doubt}. The file may give its own",
                        name=row.name,
                        key=key,
                        doubt=doubt,
                    )
                    yield Oddity(f"{element.name}.{key}", cause)


def _is_as_printed(element: Element, row: catalogue.Entry, key: str) -> bool:
    return any(math.isclose(getattr(element, key).to(row.units[key]), printed) for printed in row.numbers(key))


def misfits(problem: Problem) -> Iterator[Oddity]:
    """Equipment that does not fit together. Exams are drawn around these, so a new rule here would change them."""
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
            unit = "" if usual.unit == "pu" else Message(" {unit}", unit=Borrowed(usual.unit))
            cause = Message(
                "{number:g}{unit} is outside the usual {low:g} to {high:g}{unit}",
                number=number,
                unit=unit,
                low=usual.low,
                high=usual.high,
            )
            yield Oddity(f"{element.name}.{key}", cause)


def _reactances_out_of_order(generator: Generator) -> Iterator[Oddity]:
    given = [(key, value.to("pu")) for key in ("xd_sub", "xd_tr", "xd") if (value := getattr(generator, key))]
    for (key, reactance), (later, limit) in pairwise(given):
        if rounded(reactance) > rounded(limit):
            yield Oddity(
                f"{generator.name}.{key}",
                Message("{reactance:g} is above {later} = {limit:g}", reactance=reactance, later=later, limit=limit),
            )


def _odd_voltages(stage: Stage) -> Iterator[Oddity]:
    windings = {f"{side.transformer.name}.{side.rating_key}": side.voltage for side in stage.sides}
    voltages = {f"{machine.name}.U": machine.U.to("kV") for machine in stage.machines} | windings
    low, high = RATED_RANGE
    for key, voltage in voltages.items():
        if not any(low <= rounded(voltage / nominal) <= high for nominal in NOMINAL_VOLTAGES):
            yield Oddity(key, Message("{voltage:g} kV is not a standard voltage", voltage=voltage))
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
            yield Oddity(
                key,
                Message(
                    "{own:g} kV does not match {other} = {voltage:g} kV",
                    own=voltages[key],
                    other=FileKey(other),
                    voltage=voltages[other],
                ),
            )
            return


def _ill_sized_step_up(stage: Stage) -> Iterator[Oddity]:
    """The transformers must carry what the generators make and the loads beside them do not take."""
    generators = [each for each in stage.machines if isinstance(each, Generator) and each.kind != "condenser"]
    if not (generators and stage.sides) or any(isinstance(each, System) for each in stage.machines):
        return
    if any(side.transformer.S is None for side in stage.sides):
        return
    transformers = {side.transformer.name: side.transformer.S.to("MVA") for side in stage.sides if side.transformer.S}
    made, carried = sum(map(_power, generators)), sum(transformers.values())
    taken = sum(_power(each) for each in stage.machines if isinstance(each, Load | Motor))
    least, most = STEP_UP_RANGE
    is_small = rounded(carried) < rounded(least * (made - taken))
    is_large = not taken and all(side.number for side in stage.sides) and rounded(carried) > rounded(most * made)
    if is_small or is_large:
        names, size = all_of(each.name for each in generators), Message("little") if is_small else Message("much")
        cause = Message(
            "{carried:g} MVA is too {size} for the {made:.4g} MVA of {names}",
            carried=carried,
            size=size,
            made=made,
            names=names,
        )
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
            cause = Message(
                "{length:g} km is too long for {voltage:g} kV, where lines reach about {longest:g} km",
                length=length,
                voltage=voltage,
                longest=longest,
            )
            yield Oddity(f"{line.name}.length", cause)


def _absurd_powers(element: Element) -> Iterator[Oddity]:
    if isinstance(element, System):
        yield from _absurd_fault_powers(element)
    elif isinstance(element, Wound) and element.S:
        power = element.S.to("MVA")
        yield from _absurd_rating(f"{element.name}.S", power, element.voltages, is_machine=False)
        if element.Pk and (share := element.Pk.to("MW") / power) and not LOSS_SHARES[0] <= share <= LOSS_SHARES[1]:
            cause = Message(
                "{loss:g} kW is {share:.2g} % of the rating, where losses are 0.1 to 3 %. Check both, and their units",
                loss=element.Pk.to("kW"),
                share=100 * share,
            )
            yield Oddity(f"{element.name}.Pk", cause)
    elif isinstance(element, Generator | Load | Motor):
        key = "S" if getattr(element, "S", None) else "P"
        is_machine = not isinstance(element, Load)
        yield from _absurd_rating(f"{element.name}.{key}", _power(element), [element.U.to("kV")], is_machine)


def _absurd_rating(key: str, power: float, voltages: Sequence[float], is_machine: bool) -> Iterator[Oddity]:
    """A winding at the highest voltage sets the least power, and one at the lowest sets the greatest."""
    highest, lowest = max(voltages), min(voltages)
    least = next(machine if is_machine else other for up_to, other, machine, _ in POWERS if highest <= up_to)
    most = next(greatest for up_to, _, _, greatest in POWERS if lowest <= up_to)
    if not least <= rounded(power) <= most:
        size, voltage = (Message("little"), highest) if power < least else (Message("much"), lowest)
        yield Oddity(
            key,
            Message(
                "{power:.6g} MVA is far too {size} for {voltage:g} kV. Check it and its unit",
                power=power,
                size=size,
                voltage=voltage,
            ),
        )


def _absurd_fault_powers(system: System) -> Iterator[Oddity]:
    voltage, (least, most) = system.U.to("kV"), FAULT_CURRENTS
    single_phase = system.S_sc1.to("MVA") if system.S_sc1 else None
    for key, power in (("I_sc" if system.I_sc else "S_sc", system.fault_power), ("S_sc1", single_phase)):
        if power and not least <= (current := power / (math.sqrt(3) * voltage)) <= most:
            cause = Message(
                "{power:g} MVA at {voltage:g} kV is a fault current of {current:g} kA, which no real system has. "
                "Check it and its unit",
                power=power,
                voltage=voltage,
                current=rounded(current, 3),
            )
            yield Oddity(f"{system.name}.{key}", cause)


def _reactor_off_its_stage(reactor: Reactor, stage: Stage) -> Iterator[Oddity]:
    voltage, (low, high) = stage.rated_voltage, REACTOR_RANGE
    if reactor.U and voltage and not low <= reactor.U.to("kV") / voltage <= high:
        yield Oddity(
            f"{reactor.name}.U",
            Message(
                "{own:g} kV does not match the {voltage:g} kV of its buses", own=reactor.U.to("kV"), voltage=voltage
            ),
        )


def _resistive_system(system: System) -> Iterator[Oddity]:
    ratio = system.x_over_r.to("pu")
    if system.fault_power and ratio < LEAST_X_OVER_R:
        shortfall = 100 * (1 - ratio / math.hypot(1, ratio))
        cause = Message(
            "S_sc sets the reactance alone, so at X/R = {ratio:g} the fault power on its bus is "
            "{shortfall:.0f} % less than the stated one",
            ratio=ratio,
            shortfall=shortfall,
        )
        yield Oddity(f"{system.name}.x_over_r", cause)
