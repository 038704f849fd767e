"""Single-line diagrams and equivalent circuits, both as nodes joined by wires."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from ...language.runs import Label
from . import symbols
from .grid import Graph, Link
from .layout import laid_out
from .lettering import stacked
from .model import Circuit, Device, Scheme
from .shapes import LEAST_SCALE, MARGIN, PAGE_HEIGHT, PAGE_WIDTH, Figure, shelved
from .wiring import CLEARANCE, SHORTEST_LEAD, Bus, Node, Part, Wire, wired

SOURCES = {"system": symbols.SYSTEM, "generator": symbols.GENERATOR}
DEVICES = {
    **SOURCES,
    "motor": symbols.MOTOR,
    "load": symbols.LOAD,
    "line": symbols.LINE,
    "conductor": symbols.LINE,
    "reactor": symbols.REACTOR,
    "twin_reactor": symbols.TWIN_REACTOR,
    "branch": symbols.RESISTOR,
}
TRANSFORMERS = {"transformer", "transformer3", "split"}
FORKS = {"split", "twin_reactor"}
ARMS = {
    "reactance": symbols.COIL,
    "impedance": symbols.RESISTOR,
    "resistance": symbols.RESISTOR,
    "capacitance": symbols.CAPACITOR,
}

# The cost of drawing a wire against the flow from left to right.
PULL_OF_SUPPLY, PULL_OF_WINDING, PULL_ONWARDS = 8.0, 3.0, 0.8
ATTEMPTS_TO_FIT = 4
MOST_WIRES_REFITTED = 40
GAP_BETWEEN_ISLANDS = 24 + 14j


def scheme_figure(scheme: Scheme) -> Figure:
    network = _Network(scheme.buses, scheme.faults, has_busbars=True)
    for name in scheme.buses:
        network.bus(name)
    for device in scheme.devices:
        _add_device(network, device)
    return network.figure()


def circuit_figure(circuit: Circuit) -> Figure:
    network = _Network(circuit.nodes, circuit.faults, has_busbars=False)
    for arm in circuit.arms:
        part = Part(ARMS[arm.kind], arm.lines)
        if arm.start is not None:
            network.join(network.bus(arm.start), network.bus(arm.end), part)
        else:
            neutral = Part(symbols.EMF, arm.emf, is_source=True) if arm.emf else Part(symbols.EARTH)
            network.join(network.bus(arm.end), network.add(neutral), part)
    return network.figure()


def _add_device(network: "_Network", device: Device) -> None:
    buses = [network.bus(name) for name in device.buses]
    if device.kind in TRANSFORMERS:
        symbol = symbols.transformer(len(buses), device.windings)
    elif device.kind == "neutral":
        symbol = symbols.COIL if "X" in device.windings else symbols.RESISTOR
    else:
        symbol = DEVICES[device.kind]
    part = Part(symbol, device.lines, is_source=device.kind in SOURCES, is_fork=device.kind in FORKS)
    if len(buses) == 2:
        network.join(buses[0], buses[1], part)
    elif device.kind == "neutral":
        network.join(buses[0], network.add(Part(symbols.EARTH)), part)
    elif device.kind == "branch":
        network.join(buses[0], network.add(Part(symbols.EMF, is_source=True)), part)
    else:
        node = network.add(part)
        for bus in buses:
            network.join(bus, node)


class _Network:
    def __init__(self, names: Mapping[str, Label], faults: Sequence[tuple[str, Label]], has_busbars: bool) -> None:
        self.names, self.faults, self.has_busbars = names, faults, has_busbars
        self.nodes: list[Node] = []
        self.wires: list[Wire] = []
        self.buses: dict[str, int] = {}

    def add(self, node: Node) -> int:
        self.nodes.append(node)
        return len(self.nodes) - 1

    def bus(self, name: str) -> int:
        if name not in self.buses:
            faults = [label for bus, label in self.faults if bus == name]
            self.buses[name] = self.add(Bus(self.names.get(name, ()), faults, self.has_busbars))
        return self.buses[name]

    def join(self, start: int, end: int, part: Part | None = None) -> None:
        if start == end:
            # A wire cannot return to its own bar without a corner.
            end = self.add(Bus())
            self.wires.append(Wire(start, end))
        self.wires.append(Wire(start, end, part))

    def figure(self) -> Figure:
        # A fault is shown even where nothing reaches it, as in a zero-sequence network with no earth.
        for name, _ in self.faults:
            self.bus(name)
        return shelved((_fitted(*island) for island in self._islands()), GAP_BETWEEN_ISLANDS)

    def _islands(self) -> Iterable[tuple[list[Node], list[Wire]]]:
        """The connected parts, each with its nodes numbered by their distance from its supply."""
        wires_at: dict[int, list[int]] = defaultdict(list)
        for index, wire in enumerate(self.wires):
            wires_at[wire.start].append(index)
            wires_at[wire.end].append(index)
        done: set[int] = set()
        for supply in sorted(range(len(self.nodes)), key=lambda node: self._claim_to_supply(node, wires_at[node])):
            if supply in done:
                continue
            order, numbers = [supply], {supply: 0}
            for node in order:
                for index in wires_at[node]:
                    for near in (self.wires[index].start, self.wires[index].end):
                        if near not in numbers:
                            numbers[near] = len(order)
                            order.append(near)
            done.update(order)
            wires = [self.wires[index] for index in sorted({index for node in order for index in wires_at[node]})]
            renumbered = [replace(wire, start=numbers[wire.start], end=numbers[wire.end]) for wire in wires]
            yield [self.nodes[node] for node in order], renumbered

    def _claim_to_supply(self, index: int, wires: Sequence[int]) -> tuple[bool, int, bool]:
        """Least for the source on the earliest bus; with no source, for the earliest bus or what ends on it."""
        node = self.nodes[index]
        if isinstance(node, Part) and len(wires) == 1:
            return not node.is_source, self.wires[wires[0]].start, self.has_busbars
        return True, index, not self.has_busbars


def _fitted(nodes: Sequence[Node], wires: Sequence[Wire]) -> Figure:
    """The search only estimates the width, so it is run again if the labels would come out too small."""
    links = [_link(nodes, wire) for wire in wires]
    forks = [
        [index for index, wire in enumerate(wires) if wire.end == number]
        for number, node in enumerate(nodes)
        if isinstance(node, Part) and node.is_fork
    ]
    figures = []
    for attempt in range(ATTEMPTS_TO_FIT if len(wires) <= MOST_WIRES_REFITTED else 1):
        width_limit = PAGE_WIDTH * (1.2 - 0.1 * attempt)
        figures.append(wired(nodes, wires, laid_out(Graph(links, forks, width_limit), attempt)))
        if _scale_to_fit(figures[-1]) >= LEAST_SCALE:
            break
    return max(figures, key=_scale_to_fit)


def _scale_to_fit(figure: Figure) -> float:
    frame = figure.box.grown(MARGIN)
    return min(PAGE_WIDTH / frame.width, PAGE_HEIGHT / frame.height)


def _link(nodes: Sequence[Node], wire: Wire) -> Link:
    start, end = sorted((wire.start, wire.end))
    width = _width(wire.part) + 3 * CLEARANCE if wire.part else SHORTEST_LEAD
    width += sum(_width(node) / 2 for node in (nodes[start], nodes[end]) if isinstance(node, Part))
    far = nodes[end]
    if isinstance(far, Part) and far.is_source:
        return Link(end, start, width, PULL_ONWARDS)
    if start == 0:
        return Link(start, end, width, PULL_OF_SUPPLY)
    return Link(start, end, width, PULL_OF_WINDING if isinstance(nodes[start], Part) else PULL_ONWARDS)


def _width(part: Part) -> float:
    return max(2 * part.symbol.reach, stacked(part.lines).box.width)
