"""The sequence networks, referred to one stage by the rated ratios, and each of them as a fault sees it."""

import math
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from typing import NamedTuple

from ...assignment.equipment import Element, RawBranch, Wound, is_supply
from ...assignment.topology import Stage, reachable
from ...errors import InputError
from ...kernel.exhibits import Branch
from ...kernel.formula import Formula
from ...kernel.step import Step
from ...messages import Message
from ...method import Study
from ...network.circuit import Circuit, Equivalent
from ...network.network import MODELS, conductor_in_the_way, connected
from ...network.referral import FIRST_RATIO, NEXT_RATIO, REFERRED_IMPEDANCE
from . import impedances, zero_sequence
from .keys import IecFault, IecGenerator
from .parts import Conditions, Part, Parts

REFERRED_BACK = Formula("Z / k**2", "iec_referred_back", {"unsquared": "Z / k", "ratio-ignored": "Z"}, scales="Z")
# Where the ratios disagree around a loop, referral leaves an ideal transformer n : 1 in it. With the impedance in
# series it is a Π: a branch between its buses, and one from each of them to the neutral.
RATIO_LEFT = Formula("k_near * (U_near / U_far) / k_far", "iec_ratio_left")
PI_SERIES = Formula("Z / n", "iec_pi")
PI_START, PI_END = Formula("Z / (1 - n)", "iec_pi"), Formula("Z / (n * (n - 1))", "iec_pi")
BEHIND_RATIO = Formula("Z / n**2", "iec_pi")


class Referred(NamedTuple):
    """A part, and its impedance at the common stage."""

    part: Part
    z: Step


class Seen(NamedTuple):
    """A network as a fault sees it. `z` is at the fault's own voltage, and None with no path to the neutral."""

    equivalent: Equivalent
    z: Step | None


class Circuits:
    """Impedances are referred to the stage of the first fault, or of the first in each part that stands apart."""

    def __init__(self, study: Study) -> None:
        self.parts = Parts(study)
        self._network = study.network
        self._problem = study.problem
        self._topology = study.problem.topology
        self._topology.refuse_dead_islands()
        self._ratios: dict[Stage, Step | None] = {}
        self._fed: dict[tuple[str, frozenset[str]], tuple[Element, ...]] = {}
        self._circuits: dict[tuple[object, ...], Circuit] = {}
        self._alike: defaultdict[Conditions, list[IecFault]] = defaultdict(list)
        for fault in self._problem.tables(IecFault):
            if fault.is_short_circuit:
                self._alike[self.conditions(fault)].append(fault)

    def conditions(self, fault: IecFault) -> Conditions:
        on_bus = (each for each in self._topology.at_bus[fault.bus] if each.name not in fault.out)
        units = (each.name for each in on_bus if isinstance(each, IecGenerator) and each.unit_transformer)
        return Conditions(fault.case, frozenset(fault.out), next(units, ""))

    def elements(self, fault: IecFault) -> Sequence[Element]:
        """Those that are joined to the fault's bus, in the order of the file."""
        out = frozenset(fault.out)

        def neighbours(bus: str) -> Iterator[str]:
            return (end for each in self._topology.at_bus[bus] if _conducts(each, out) for end in each.buses)

        if (fault.bus, out) not in self._fed:
            buses = reachable(fault.bus, neighbours)
            joined = tuple(
                each for each in self._problem.elements.values() if _conducts(each, out) and each.buses[0] in buses
            )
            self._check(fault, joined, buses)
            self._fed.update(((bus, out), joined) for bus in buses)
        return self._fed[fault.bus, out]

    def ratio(self, bus: str) -> Step | None:
        """The overall ratio from the common stage to this bus's. The common stage has none."""
        return self._ratios[self._topology.stage_of[bus]]

    def positive(self, fault: IecFault) -> Circuit:
        return self.circuit(fault, "positive", "Z_el_t", lambda: self.referred(fault))

    def negative(self, fault: IecFault) -> Circuit:
        """The positive-sequence circuit itself, if no element differs in it."""
        if not any(isinstance(each, IecGenerator | RawBranch) and each.x2 for each in self.elements(fault)):
            return self.positive(fault)
        return self.circuit(fault, "negative", "Z2_el_t", lambda: self.referred(fault, impedances.negative_sequence))

    def zero(self, fault: IecFault) -> Circuit:
        """The part of the zero sequence that the fault reaches."""
        legs = {each.name: self.parts.model(each).zero_legs() for each in self.elements(fault)}
        reached = connected(fault.bus, [leg for own in legs.values() for leg in own])
        self._network.warn_of_missing_groups(reached)

        def within_reach(parts: Parts, element: Element, conditions: Conditions) -> list[Part]:
            wanted = [leg for leg in legs[element.name] if leg.end in reached]
            return zero_sequence.branches(parts, element, conditions, wanted) if wanted else []

        return self.circuit(fault, "zero", "Z0_el_t", lambda: self.referred(fault, within_reach), min(reached))

    def referred(
        self,
        fault: IecFault,
        parts_of: Callable[[Parts, Element, Conditions], list[Part]] = impedances.positive_sequence,
    ) -> list[Referred]:
        conditions = self.conditions(fault)
        own = [(each, part) for each in self.elements(fault) for part in parts_of(self.parts, each, conditions)]
        self._find_ratios(fault.bus)
        return [Referred(part, self._at_common_stage(part.z, element.buses[0])) for element, part in own]

    def circuit(
        self, fault: IecFault, title: str, kind: str, referred: Callable[[], list[Referred]], within: str = ""
    ) -> Circuit:
        """It is built once for all the faults that have the same one. `within` tells its separate parts apart."""
        key = (title, self.conditions(fault), self.elements(fault)[0].name, within)
        if key not in self._circuits:
            branches = [branch for each in referred() for branch in self._branches(each, kind)]
            alike = self._alike[self.conditions(fault)]
            self._circuits[key] = self._network.circuit(f"iec_{title}", kind, self.parts.ohms, branches, alike)
        return self._circuits[key]

    def seen(self, circuit: Circuit, fault: IecFault, kind: str) -> Seen:
        ratio = self.ratio(fault.bus)
        total = self._network.reduced(circuit, fault, f"{kind}_t" if ratio else kind)
        z = total.equivalent.z
        if z and ratio:
            z = self.parts.find(kind, (fault.name,), "ohm", REFERRED_BACK(Z=z, k=ratio))
        return Seen(total.equivalent, z)

    def _check(self, fault: IecFault, joined: Sequence[Element], buses: Collection[str]) -> None:
        place = f"fault.{fault.name}"
        for element in self._problem.elements.values():
            if (
                element.type not in MODELS
                and element.name not in fault.out
                and all(map(buses.__contains__, element.buses))
            ):
                raise conductor_in_the_way(fault, element.name)
        if not any(map(is_supply, joined)):
            remedy = Message(
                "Check out, and that the fault is not behind a conductor, which has a loop impedance only."
            )
            raise InputError(Message("no source feeds this fault"), place=place, remedy=remedy)

    def _find_ratios(self, bus: str) -> None:
        first = self._topology.stage_of[bus]
        stages = [] if first in self._ratios else [first]
        self._ratios.setdefault(first, None)
        for stage in stages:
            for near, far in self._topology.crossings(stage):
                beyond = self._topology.stage_of[far.bus]
                if beyond not in self._ratios:
                    U_near, U_far = (self.parts.data(side.transformer, side.rating_key) for side in (near, far))
                    earlier = self._ratios[stage]
                    rule = (NEXT_RATIO if earlier else FIRST_RATIO)(k=earlier, U_near=U_near, U_far=U_far)
                    where = (self._topology.stage_name(beyond),)
                    self._ratios[beyond] = self.parts.find("t_r", where, "pu", rule, "iec_ratio")
                    stages.append(beyond)

    def _at_common_stage(self, z: Step, bus: str) -> Step:
        ratio = self.ratio(bus)
        if ratio is None:
            return z
        return self.parts.find(f"{z.kind}_t", z.where, "ohm", REFERRED_IMPEDANCE(own=z, k=ratio), "iec_referred")

    def _branches(self, referred: Referred, kind: str) -> list[Branch]:
        leg, z = referred.part.leg, referred.z
        left = self._ratio_left(self._problem.elements[leg.name[0]], leg.end)
        if left is None:
            return [Branch(*leg, z)]
        shape: list[tuple[str | None, str, Formula]]
        if leg.start is None:
            shape = [(None, leg.end, BEHIND_RATIO)]
        else:
            shape = [(leg.start, leg.end, PI_SERIES), (None, leg.start, PI_START), (None, leg.end, PI_END)]
        names = [(self._network.new_branch_name(kind),) for _ in shape]
        return [
            Branch(name, start, end, self.parts.find(kind, name, "ohm", formula(Z=z, n=left)))
            for name, (start, end, formula) in zip(names, shape, strict=True)
        ]

    def _ratio_left(self, element: Element, bus: str) -> Step | None:
        """What referral leaves of the ratio from a transformer's high-voltage winding to that on `bus`."""
        if not isinstance(element, Wound) or bus not in element.buses[1:]:
            return None
        number, data = element.buses.index(bus), self.parts.data
        near, far = (self.ratio(end) or data.constant("t_common", 1) for end in (element.hv, bus))
        if math.isclose(near.value * element.voltages[0] / element.voltages[number], far.value, rel_tol=1e-6):
            return None
        U_near, U_far = data(element, "U_hv"), data(element, element.ratings[number])
        rule = RATIO_LEFT(k_near=near, k_far=far, U_near=U_near, U_far=U_far)
        return self.parts.find("t_left", (element.name, element.terminals[number]), "pu", rule)


def _conducts(element: Element, out: frozenset[str]) -> bool:
    return element.type in MODELS and element.name not in out
