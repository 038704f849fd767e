"""Which buses there are, which share a voltage stage, and which transformers join the stages."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cached_property
from typing import NamedTuple, TypeVar

from .. import limits
from ..errors import InputError, LimitError
from ..messages import Message, listed
from .equipment import Element, Generator, Line, Rated, Reactor, System, Wound, is_supply
from .windings import Winding

Node = TypeVar("Node", bound=Hashable)
_LATIN_TWINS = str.maketrans("АВЕКМНОРСТХІ", "ABEKMHOPCTXI")


def reachable(start: Node, neighbours: Callable[[Node], Iterable[Node]]) -> dict[Node, Node | None]:
    """Every node that `start` leads to, nearest first, each with the node that it is reached from."""
    came_from: dict[Node, Node | None] = {start: None}
    queue = [start]
    for node in queue:
        for neighbour in neighbours(node):
            if neighbour not in came_from:
                came_from[neighbour] = node
                queue.append(neighbour)
    return came_from


def refuse_too_many(buses: int) -> None:
    if buses > limits.BUSES:
        cause = Message("there are more buses than the limit of {buses:,}", buses=limits.BUSES)
        raise LimitError(
            cause, place="element", remedy=Message("Replace the remote part of the network with a system.")
        )


def _number_of(bus: str) -> str:
    return re.sub(r"(?<=\d)[^\W\d]$", "", bus)


class Side(NamedTuple):
    """One winding of a transformer."""

    transformer: Wound
    number: int

    @property
    def bus(self) -> str:
        return self.transformer.buses[self.number]

    @property
    def voltage(self) -> float:
        return self.transformer.voltages[self.number]

    @property
    def rating_key(self) -> str:
        return self.transformer.ratings[self.number]

    @property
    def winding(self) -> Winding:
        return self.transformer.windings[self.number]


class End(NamedTuple):
    """Where an element joins a bus. `key` is that of the bus in its table, such as hv or from."""

    element: Element
    key: str

    @property
    def bus(self) -> str:
        return self.element.ends[self.key]

    @property
    def where(self) -> tuple[str, ...]:
        """The place of its current in a step's id. A line has the same current at both ends."""
        has_one_current = len(self.element.buses) < 3 and not isinstance(self.element, Wound)
        return (self.element.name,) if has_one_current else (self.element.name, self.key)


@dataclass(eq=False)
class Stage:
    """Buses joined without a transformer, and the windings and machines on them."""

    buses: list[str]
    sides: list[Side] = field(default_factory=list)
    machines: list[Rated] = field(default_factory=list)

    @property
    def rated_voltage(self) -> float | None:
        voltages = [machine.U.to("kV") for machine in self.machines if is_supply(machine)]
        return next(iter(voltages + [side.voltage for side in self.sides]), None)


class Topology:
    def __init__(self, elements: Iterable[Element]) -> None:
        self.elements = list(elements)
        self.at_bus: defaultdict[str, list[Element]] = defaultdict(list)
        for element in self.elements:
            for bus in element.buses:
                self.at_bus[bus].append(element)
        refuse_too_many(len(self.at_bus))
        self._refuse_twin_names()
        self._numbered = Counter(map(_number_of, self.at_bus))
        self.stage_of: dict[str, Stage] = {}
        for bus in self.at_bus:
            if bus not in self.stage_of:
                stage = Stage(list(reachable(bus, self.neighbours_on_stage)))
                self.stage_of.update(dict.fromkeys(stage.buses, stage))
        for element in self.elements:
            if isinstance(element, Wound):
                for number, bus in enumerate(element.buses):
                    self.stage_of[bus].sides.append(Side(element, number))
            elif isinstance(element, Rated):
                self.stage_of[element.bus].machines.append(element)

    @cached_property
    def terminals(self) -> dict[str, End]:
        """By the names that a file gives them: T.hv, W.from, and W or G for an element's last end."""
        ends = [End(element, key) for element in self.elements for key in element.ends]
        return {name: end for end in ends for name in (f"{end.element.name}.{end.key}", ".".join(end.where))}

    def members(self, stage: Stage) -> list[Element]:
        """The elements with an end on the stage."""
        return list({element.name: element for bus in stage.buses for element in self.at_bus[bus]}.values())

    def neighbours(self, bus: str) -> Iterator[str]:
        return (other for element in self.at_bus[bus] for other in element.buses)

    def neighbours_on_stage(self, bus: str) -> Iterator[str]:
        return (other for element in self.at_bus[bus] if not isinstance(element, Wound) for other in element.buses)

    def crossings(self, stage: Stage) -> Iterator[tuple[Side, Side]]:
        """Each way out of a stage: the winding on it, and another winding of the same transformer."""
        for near in stage.sides:
            for number in range(len(near.transformer.buses)):
                if number != near.number:
                    yield near, Side(near.transformer, number)

    def rating_at(self, bus: str) -> tuple[Element, str] | None:
        """The element and the key that give a bus its rated voltage, whatever the order of the file.

        It is that of the stage's system, else of its generator, else of the winding that feeds it. Of several, one on
        the bus itself counts first, and then the highest.
        """
        stage = self.stage_of[bus]
        for kind in (System, Generator):
            if machines := [each for each in stage.machines if isinstance(each, kind)]:
                return max(machines, key=lambda each: (each.bus == bus, each.U.to("kV"))), "U"
        if feeders := [near for near, far in self.crossings(stage) if self._has_supply(far.bus, without=stage)]:
            feeder = max(feeders, key=lambda side: (side.bus == bus, side.voltage))
            return feeder.transformer, feeder.rating_key
        return None

    def _has_supply(self, bus: str, without: Stage) -> bool:
        def neighbours(each: str) -> Iterator[str]:
            return (other for other in self.neighbours(each) if self.stage_of[other] is not without)

        return any(is_supply(element) for each in reachable(bus, neighbours) for element in self.at_bus[each])

    def stage_name(self, stage: Stage) -> str:
        """Buses 2a and 2b are stage 2; any other stage goes by its first bus."""
        number = _number_of(stage.buses[0])
        is_whole_stage = self._numbered[number] == len(stage.buses) == sum(_number_of(b) == number for b in stage.buses)
        return number if number.isdigit() and is_whole_stage else stage.buses[0]

    def supply(self) -> Element:
        """The first source. Raises unless it reaches every bus."""
        source = self._sources()[0]
        self._refuse_islands(reachable(source.buses[0], self.neighbours), source)
        return source

    def refuse_dead_islands(self) -> None:
        """Raises unless some source reaches each bus."""
        sources = self._sources()
        fed: set[str] = set()
        for source in sources:
            if source.buses[0] not in fed:
                fed.update(reachable(source.buses[0], self.neighbours))
        self._refuse_islands(fed, sources[0])

    def _sources(self) -> list[Element]:
        if sources := list(filter(is_supply, self.elements)):
            return sources
        raise InputError(
            Message("the network has no source"), place="element", remedy=Message("Add a system or a generator.")
        )

    def _refuse_islands(self, fed: Collection[str], source: Element) -> None:
        bus = next((bus for bus in self.at_bus if bus not in fed), None)
        if bus is None:
            return
        island = list(reachable(bus, self.neighbours))
        members = {element.name: element for name in island for element in self.at_bus[name]}
        state = (
            Message("are not connected to {source}", source=source.name)
            if any(map(is_supply, members.values()))
            else Message("have no source")
        )
        twins = [
            Message('"{name}" for "{twin}"', name=name, twin=twin)
            for name in island[:20]
            for twin in get_close_matches(name, sorted(fed), 1)
        ]
        raise InputError(
            Message(
                "the buses {buses}, with the elements {elements}, {state}",
                buses=listed(island),
                elements=listed(members),
                state=state,
            ),
            place=f"element.{next(iter(members))}",
            remedy=Message(
                "Check the names of their buses{end}", end=Message(": {twins}?", twins=listed(twins)) if twins else "."
            ),
        )

    def loose_ends(self, used: Collection[str]) -> dict[str, str]:
        """Each line or reactor that ends nowhere, as it does when the name of a bus is mistyped, with that bus."""
        return {
            element.name: bus
            for bus, (element, *others) in self.at_bus.items()
            if not others and isinstance(element, Line | Reactor) and bus not in used
        }

    def _refuse_twin_names(self) -> None:
        for noun, names in (
            (Message("buses"), list(self.at_bus)),
            (Message("elements"), [element.name for element in self.elements]),
        ):
            looks = [name.upper().translate(_LATIN_TWINS) for name in names]
            look, count = next(iter(Counter(looks).most_common(1)), ("", 0))
            if count > 1:
                first, second = [name for name, other in zip(names, looks, strict=True) if other == look][:2]
                raise InputError(
                    Message(
                        'the {noun} "{first}" and "{second}" differ only in letter case or alphabet',
                        noun=noun,
                        first=first,
                        second=second,
                    ),
                    place=f"element.{self.at_bus[second][0].name if noun == 'buses' else second}",
                    remedy=Message("Spell one name the same way everywhere, and different ones differently."),
                )
