"""The base power, and each voltage stage's base voltage, base current and phase shift."""

import math
from collections.abc import Iterator, Sequence

from ..assignment import catalogue
from ..assignment.equipment import Rated, is_supply
from ..assignment.tables import BREAKS, UNSYMMETRICAL
from ..assignment.topology import Side, Stage
from ..errors import InputError
from ..kernel.formula import SAME, Formula
from ..kernel.step import Rule, Step
from ..messages import Message, listed
from .data import Data

# fmt: off
AVERAGE_VOLTAGES = (0.23, 0.4, 0.525, 0.69, 3.15, 6.3, 10.5, 13.8, 15.75, 18, 20, 24, 37, 115, 154, 230, 340, 515, 770)
# fmt: on

# The standard ratings of a voltage class are all nearer than this to its average voltage.
USUAL_DEVIATION = 0.12

BASE_VOLTAGE = Formula("U_b * (U_far / U_near)", "base_voltage")
PHASE_VOLTAGE = Formula("U / sqrt(3)", "phase_voltage", {"no-sqrt3": "U"})
BASE_CURRENT = Formula("S_b / (sqrt(3) * U_b)", "base_current", {"no-sqrt3": "S_b / U_b"})


def average_voltage(rated: float) -> float:
    return min(AVERAGE_VOLTAGES, key=lambda average: abs(average - rated))


class Base:
    """`entries` has, for each stage but the base bus's, the two windings through which it is first reached."""

    def __init__(self, data: Data) -> None:
        self._data = data
        self._derivation = data.derivation
        self._topology = data.problem.topology
        self.is_exact = data.problem.conventions.referral == "exact"
        self.bus = data.problem.base.bus or self._topology.supply().buses[0]
        self.entries: dict[Stage, tuple[Side, Side]] = {}
        self._voltages: dict[Stage, Step] = {}
        self._currents: dict[Stage, Step] = {}
        self._clocks: dict[Stage, int] = {}

        self._derivation.section("base")
        self.power = self._derivation.about().state("S_b", *data.problem.base.S, "base_power")
        self._walk_stages()
        if not self.is_exact:
            self._warn_of_distant_ratings()
        for stage, voltage in self._voltages.items():
            current = BASE_CURRENT(S_b=self.power, U_b=voltage)
            self._currents[stage] = self._for_each_bus(
                stage, self._derivation.about(*voltage.where).find("I_b", "kA", current)
            )

    def voltage(self, bus: str) -> Step:
        return self._voltages[self._topology.stage_of[bus]]

    def current(self, bus: str) -> Step:
        return self._currents[self._topology.stage_of[bus]]

    def shift(self, start: str, end: str) -> int:
        """The angle in degrees by which the positive sequence turns from one bus to another."""
        stage_of = self._topology.stage_of
        return -30 * (self._clocks[stage_of[end]] - self._clocks[stage_of[start]])

    def is_rated(self, voltage: Step, bus: str) -> bool:
        """Whether a rated voltage counts as the base voltage of its bus."""
        return not self.is_exact or math.isclose(voltage.value, self.voltage(bus).value)

    def _walk_stages(self) -> None:
        first = self._topology.stage_of[self.bus]
        self._voltages[first] = self._for_each_bus(first, self._chosen_voltage(first))
        self._clocks[first] = 0
        stages = [first]
        for stage in stages:
            for near, far in self._topology.crossings(stage):
                beyond = self._topology.stage_of[far.bus]
                clock = (self._clocks[stage] + far.winding.clock - near.winding.clock) % 12
                if beyond not in self._voltages:
                    self.entries[beyond] = near, far
                    self._voltages[beyond] = self._for_each_bus(beyond, self._next_voltage(beyond, near, far))
                    self._clocks[beyond] = clock
                    stages.append(beyond)
                self._check_loop(near, far, clock)

    def _chosen_voltage(self, stage: Stage) -> Step:
        where = (self._topology.stage_name(stage),)
        if chosen := self._data.problem.base.U:
            return self._derivation.about(*where).state("U_b", *chosen, "base_voltage_chosen")
        on_bus = self._topology.at_bus[self.bus]
        ratings = (source.U.to("kV") for source in on_bus if isinstance(source, Rated) and is_supply(source))
        rated = next(ratings, stage.rated_voltage)
        if rated is None:
            cause = Message('nothing at the bus "{bus}" has a rated voltage', bus=self.bus)
            raise InputError(cause, place="base.U", remedy=Message('Give it, as in U = "115 kV".'))
        if self.is_exact:
            return self._derivation.about(*where).state("U_b", rated, "kV", "base_voltage_chosen")
        return self._average(where, rated)

    def _next_voltage(self, stage: Stage, near: Side, far: Side) -> Step:
        where = (self._topology.stage_name(stage),)
        if not self.is_exact:
            return self._average(where, far.voltage)
        rule = BASE_VOLTAGE(U_b=self.voltage(near.bus), U_far=self.rating(far), U_near=self.rating(near))
        voltage = self._derivation.about(*where).find("U_b", "kV", rule)
        voltage.slips = list(self._unreferred(stage, where))
        return voltage

    def _average(self, where: tuple[str], rated: float) -> Step:
        return self._derivation.about(*where).state(
            "U_b", average_voltage(rated), "kV", "base_voltage_average", source="memory"
        )

    def _warn_of_distant_ratings(self) -> None:
        """Average referral puts the base voltage in place of each rating, however far apart they are."""
        for stage, base in self._voltages.items():
            ratings = {side.transformer.name: side.voltage for side in stage.sides}
            ratings |= {machine.name: machine.U.to("kV") for machine in stage.machines}
            if distant := [name for name, rated in ratings.items() if abs(rated / base.value - 1) > USUAL_DEVIATION]:
                self._derivation.warnings.append(
                    Message(
                        "element.{name}: average referral takes its {rated:g} kV as {average:g} kV. "
                        'Check its voltage and bus, or set referral = "exact".',
                        name=distant[0],
                        rated=ratings[distant[0]],
                        average=base.value,
                    )
                )

    def _unreferred(self, stage: Stage, where: tuple[str]) -> Iterator[tuple[str, Rule]]:
        ratings = {side.voltage: self.rating(side) for side in stage.sides}
        average = self._derivation.given("U_average", where, average_voltage(stage.sides[0].voltage), "kV")
        return (("ratio-ignored", SAME(value=voltage)) for voltage in (*ratings.values(), average))

    def rating(self, side: Side) -> Step:
        return self._data(side.transformer, side.rating_key)

    def _for_each_bus(self, stage: Stage, step: Step) -> Step:
        for bus in stage.buses:
            if (bus,) != step.where:
                self._derivation.about(bus).alias(step.kind, step)
        return step

    def _check_loop(self, near: Side, far: Side, clock: int) -> None:
        stage = self._topology.stage_of[far.bus]
        expected = self.voltage(near.bus).value * far.voltage / near.voltage
        place = f"element.{far.transformer.name}"
        if self.is_exact and not math.isclose(expected, self._voltages[stage].value, rel_tol=1e-6):
            cause = Message(
                "the ratios of {names} disagree around a loop, so there is no exact referral",
                names=listed(self._loop(near, far)),
            )
            remedy = Message('Correct them, or set referral = "average" under [method].')
            raise InputError(cause, place=place, remedy=remedy)
        other = stage.sides[0]
        if not self.is_exact and average_voltage(far.voltage) != average_voltage(other.voltage):
            cause = Message(
                "its {own:g} kV winding is joined to the {other:g} kV winding of {name}, "
                "and the two have no average voltage in common",
                own=far.voltage,
                other=other.voltage,
                name=other.transformer.name,
            )
            raise InputError(cause, place=place, remedy=Message("Check their voltages and buses."))
        if clock != self._clocks[stage] and self._do_clocks_matter(self._loop(near, far)):
            cause = Message("the clock groups of {names} disagree around a loop", names=listed(self._loop(near, far)))
            remedy = Message("They cannot run in parallel. Check group; it defaults to Yy0.")
            raise InputError(cause, place=place, remedy=remedy)

    def _do_clocks_matter(self, loop: Sequence[str]) -> bool:
        """A three-phase fault does not read the group that an autotransformer from the catalogue is assumed to have."""
        problem = self._data.problem
        is_assumed = any(catalogue.is_autotransformer(problem.elements[name].model) for name in loop)
        return not is_assumed or any(fault.kind in (*UNSYMMETRICAL, *BREAKS) for fault in problem.faults.values())

    def _loop(self, near: Side, far: Side) -> list[str]:
        """The transformers of the loop that this one closes."""
        ways: list[set[str]] = []
        for side in (near, far):
            ways.append(set())
            while entry := self.entries.get(self._topology.stage_of[side.bus]):
                side = entry[0]
                ways[-1].add(side.transformer.name)
        return sorted(ways[0] ^ ways[1] | {far.transformer.name})
