"""Each stage's nominal voltage, and the voltage factor c that goes with it."""

import math
from collections import defaultdict

from ...assignment.equipment import System
from ...assignment.tables import Named
from ...assignment.topology import Stage
from ...errors import InputError
from ...kernel.step import Step
from ...messages import Message
from ...method import Study
from ...network.base import AVERAGE_VOLTAGES
from .keys import Feeder, IecConventions, IecFault, IecGenerator

NOMINAL_VOLTAGES = (0.23, 0.4, 0.69, 3, 6, 10, 15, 20, 30, 35, 66, 110, 132, 150, 220, 330, 380, 400, 500, 750)  # kV
# A winding that feeds a network is rated up to a tenth above it.
HIGHEST_RATING = 1.101
LOW_VOLTAGE = 1  # kV


def nominal_voltage(rated: float) -> float:
    """That of the network to which equipment of this rated voltage belongs."""
    return max((each for each in NOMINAL_VOLTAGES if each <= rated <= HIGHEST_RATING * each), default=rated)


def feeders_nominal_voltage(stated: float) -> float:
    """A file for the hand method gives a system its stage's average voltage, such as 115 kV for 110 kV."""
    return nominal_voltage(stated) if stated in AVERAGE_VOLTAGES else stated


class Voltages:
    def __init__(self, study: Study) -> None:
        problem = study.problem
        self._derivation = study.derivation
        self._topology = problem.topology
        self._is_tolerance_narrow = problem.tables(IecConventions)[0].lv_tolerance.to("%") < 8
        self._stated: defaultdict[Stage, list[tuple[Named, float]]] = defaultdict(list)
        for owner in (*problem.faults.values(), *problem.elements.values()):
            if isinstance(owner, IecFault | Feeder | IecGenerator) and owner.U_n:
                self._stated[self._topology.stage_of[owner.bus]].append((owner, owner.U_n.to("kV")))

    def nominal(self, bus: str) -> Step:
        stage = self._topology.stage_of[bus]
        working = self._derivation.about(self._topology.stage_name(stage))
        if step := working.written("U_nom"):
            return step
        if stage in self._stated:
            return working.state("U_nom", self._stated_voltage(stage), "kV", "iec_nominal_given")
        return working.state("U_nom", self._usual_voltage(stage), "kV", "iec_nominal", source="table")

    def factor(self, bus: str, case: str = "max") -> Step:
        """c_max or c_min of the bus's stage."""
        working = self._derivation.about(*self.nominal(bus).where)
        value = self._tabulated_factor(bus, case)
        return working.written(f"c_{case}") or working.state(f"c_{case}", value, "pu", "iec_factor", source="table")

    def _tabulated_factor(self, bus: str, case: str) -> float:
        is_low = self.nominal(bus).value < LOW_VOLTAGE
        if case == "min":
            return 0.95 if is_low else 1.0
        return 1.05 if is_low and self._is_tolerance_narrow else 1.1

    def _stated_voltage(self, stage: Stage) -> float:
        (first, voltage), *others = self._stated[stage]
        for owner, other in others:
            if not math.isclose(other, voltage):
                cause = Message(
                    "{name} gives the same stage a nominal voltage of {voltage:g} kV", name=first.name, voltage=voltage
                )
                remedy = Message("Buses with no transformer between them have one nominal voltage.")
                raise InputError(cause, place=f"{owner.table}.{owner.name}.U_n", remedy=remedy)
        return voltage

    def _usual_voltage(self, stage: Stage) -> float:
        if feeder := next((each for each in stage.machines if isinstance(each, System)), None):
            return feeders_nominal_voltage(feeder.U.to("kV"))
        ratings = [*(side.voltage for side in stage.sides), *(machine.U.to("kV") for machine in stage.machines)]
        if not ratings:
            cause = Message('nothing at the bus "{bus}" has a rated voltage', bus=stage.buses[0])
            raise InputError(cause, place="fault", remedy=Message('Give the fault its U_n, as in U_n = "110 kV".'))
        return nominal_voltage(min(ratings))
