"""Which of a saved network's buses are one, and where its switches leave each element connected."""

import math
from collections import defaultdict

from ...derive.assignment.topology import reachable
from ...derive.messages import Message
from .saved_network import Row, SavedNetwork

# The tables of a switch's element, by its `et`.
SWITCHED = {"l": "line", "t": "trafo", "t3": "trafo3w"}


class Switching:
    """`names` has the bus of the assignment for each bus in service: the least index of those joined to it.

    `couplers` are the closed switches between buses that have an impedance, and so do not make them one.
    """

    def __init__(self, network: SavedNetwork) -> None:
        self.buses = {row.index: row for row in network.rows("bus")}
        self.couplers: list[Row] = []
        self._open: set[tuple[str, int, int]] = set()
        self._joined: defaultdict[int, list[int]] = defaultdict(list)
        for switch in network.rows("switch"):
            self._apply(switch)
        self.names: dict[int, str] = {}
        for index in sorted(self.buses):
            if index not in self.names and self.buses[index].is_in_service:
                self.names.update(dict.fromkeys(reachable(index, self._joined.__getitem__), str(index)))

    def bus(self, row: Row, column: str) -> Row:
        index = row.reference(column)
        if index not in self.buses:
            raise row.error(Message("its {column} is {index}, and there is no such bus", column=column, index=index))
        return self.buses[index]

    def end(self, row: Row, column: str) -> str | None:
        """The bus at one end of an element, or None where that end is switched off."""
        index = self.bus(row, column).index
        return None if (row.table, row.index, index) in self._open else self.names.get(index)

    def common_voltage(self, row: Row, *columns: str) -> float:
        first, second = (self.bus(row, column).number("vn_kv") for column in columns)
        if not math.isclose(first, second):
            cause = Message("it joins buses of {first:g} kV and {second:g} kV", first=first, second=second)
            raise row.error(cause, Message("Buses with no transformer between them have one nominal voltage."))
        return first

    def _apply(self, switch: Row) -> None:
        kind, is_closed = switch.text("et"), switch.flag("closed", default=True)
        if kind in SWITCHED:
            if not is_closed:
                self._open.add((SWITCHED[kind], switch.reference("element"), switch.reference("bus")))
        elif kind != "b":
            raise switch.error(Message('"{kind}" is not a kind of switch that Faultbook knows', kind=kind))
        elif is_closed:
            first, second = self.bus(switch, "bus"), self.bus(switch, "element")
            if not (first.is_in_service and second.is_in_service):
                return
            self.common_voltage(switch, "bus", "element")
            if switch.optional("z_ohm"):
                self.couplers.append(switch)
            else:
                self._joined[first.index].append(second.index)
                self._joined[second.index].append(first.index)
