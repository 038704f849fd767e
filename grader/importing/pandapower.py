"""A pandapower network as an assignment by IEC 60909, with a three-phase fault at each bus."""

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from ...derive.assignment.file import FORMAT, Assignment
from ...derive.assignment.topology import reachable, refuse_too_many
from ...derive.errors import InputError
from ...derive.messages import Message, joined, listed
from ...derive.network.data import FREQUENCY
from .equipment import KINDS, Converter, Keys, in_parallel, measured, unit_keys
from .saved_network import Row, SavedNetwork, one_line, read_saved_network
from .switching import Switching

# IEC 60909 leaves out loads that do not rotate, and shunt admittances.
LEFT_OUT = ("load", "asymmetric_load", "shunt", "svc")
# Past this, the hand method takes far longer than the standard does.
MOST_BUSES_COMPARED = 30


class Imported(NamedTuple):
    text: str
    warnings: list[str]


@dataclass
class Connected:
    """An element in service. `ends` has its buses by their keys."""

    row: Row
    ends: dict[str, str]
    keys: Keys = field(default_factory=dict)

    @property
    def name(self) -> str:
        return f"{KINDS[self.row.table].letter}{self.row.index}"


def import_pandapower(data: bytes, file: str) -> Imported:
    try:
        return _imported(read_saved_network(data, file), file)
    except InputError as error:
        error.file = file
        raise


def _imported(network: SavedNetwork, file: str) -> Imported:
    switching = Switching(network)
    converter, connected = Converter(switching), list(_connected(network, switching))
    fed = _fed_buses(connected)
    refuse_too_many(len(fed))
    warnings = list(_left_out(network, switching, fed))
    elements = [each for each in connected if fed.issuperset(each.ends.values())]
    for element in elements:
        element.keys = KINDS[element.row.table].keys(converter, element.row)
    warnings += _join_units(elements)
    for element in elements:
        _put_high_side_first(element)
    warnings += dict.fromkeys(joined(": ", [row.title, warning]) for row, warning in converter.warnings)
    faulted = [switching.buses[index] for index, name in sorted(switching.names.items()) if name in fed]
    text = "\n".join(_lines(network.name or one_line(Path(file).stem), elements, faulted, switching)) + "\n"
    _check(text, elements)
    return Imported(text, warnings)


def _connected(network: SavedNetwork, switching: Switching) -> Iterator[Connected]:
    """A transformer with an open end stays, on a bus of its own: its other windings may still carry a current."""
    for table, kind in KINDS.items():
        for row in switching.couplers if table == "switch" else network.rows(table):
            if not row.is_in_service:
                continue
            ends = {key: switching.end(row, column) for key, column in kind.ends.items()}
            closed = {key: bus for key, bus in ends.items() if bus is not None}
            if "hv" in ends:
                if len(set(closed.values())) < len(closed):
                    raise row.error(Message("two of its windings are on the same bus"))
                if closed and all(
                    switching.bus(row, column).is_in_service or len(closed) > 1 for column in kind.ends.values()
                ):
                    yield Connected(row, {key: closed.get(key, f"{kind.letter}{row.index}-{key}") for key in ends})
            elif len(set(closed.values())) == len(ends):
                yield Connected(row, closed)


def _fed_buses(elements: Sequence[Connected]) -> set[str]:
    neighbours: defaultdict[str, list[str]] = defaultdict(list)
    for element in elements:
        # The sources all hang on one node with no name.
        ends = [*element.ends.values(), *[""] * (element.row.table in ("ext_grid", "gen"))]
        for bus in ends:
            neighbours[bus] += ends
    if not neighbours[""]:
        raise InputError(Message("the network has no source"), remedy=Message("Put an ext_grid or a gen in service."))
    return set(reachable("", neighbours.__getitem__)) - {""}


def _left_out(network: SavedNetwork, switching: Switching, fed: set[str]) -> Iterator[str]:
    """Warnings of what the assignment lacks. Raises if that would change a current."""

    def is_live(row: Row) -> bool:
        columns = [column for column in ("bus", "from_bus", "to_bus") if column in row.cells]
        return row.is_in_service and any(switching.end(row, column) in fed for column in columns)

    others = [row for table, rows in network.tables.items() if table not in KINDS for row in rows if is_live(row)]
    if idle := [row for row in others if _gives_no_current(row)]:
        names = listed((row.title for row in idle), most=12)
        yield Message("these are marked as no source of a fault current, so they are left out: {names}", names=names)
    others = [row for row in others if not _gives_no_current(row)]
    if unknown := [row.title for row in others if row.table not in LEFT_OUT]:
        cause = Message("Faultbook has no short-circuit model of {names}", names=listed(unknown, most=12))
        raise InputError(
            cause, remedy=Message("To do without them, set in_service to False and save the network again.")
        )
    if others:
        names = listed((row.title for row in others), most=12)
        yield Message("IEC 60909 takes no account of loads and shunts, so these are left out: {names}", names=names)
    if dead := [switching.buses[index].title for index, name in sorted(switching.names.items()) if name not in fed]:
        yield Message(
            "no source feeds these buses, so they are left out with all that is on them: {names}", names=listed(dead)
        )
    if network.frequency != FREQUENCY:
        yield Message(
            "the network is not at 50 Hz. Its initial and peak currents hold, but a thermal current would not"
        )


def _gives_no_current(row: Row) -> bool:
    is_machine = row.text("generator_type").startswith("async")
    return row.table == "sgen" and not (row.flag("current_source", default=True) or is_machine)


def _join_units(elements: Sequence[Connected]) -> Iterator[str]:
    transformers = {each.row.index: each for each in elements if each.row.table == "trafo"}
    for generator in (each for each in elements if each.row.table == "gen"):
        if generator.row.optional("power_station_trafo") is None:
            continue
        transformer = transformers.pop(generator.row.reference("power_station_trafo"), None)
        if transformer is None or transformer.ends["lv"] != generator.ends["bus"]:
            cause = Message("its power_station_trafo is switched off, is on another bus, or serves another generator")
            raise generator.row.error(cause, Message("Empty that cell, or take the generator out of service."))
        generator.keys["unit_transformer"] = transformer.name
        transformer.keys |= unit_keys(transformer.row)
        if not transformer.row.flag("power_station_unit"):
            yield Message(
                "{name} is part of a unit but has no power_station_unit, so pandapower would correct it twice",
                name=transformer.row.title,
            )
    for transformer in transformers.values():
        if transformer.row.flag("power_station_unit"):
            yield Message(
                "{name} has no generator in its unit, so it is corrected as a network transformer",
                name=transformer.row.title,
            )


def _put_high_side_first(element: Connected) -> None:
    """pandapower lets a transformer's `hv` winding be the lower one."""
    row = element.row
    if row.table == "trafo" and row.number("vn_hv_kv") < row.number("vn_lv_kv"):
        if element.keys["group"] or "unit_transformer" in element.keys:
            raise row.error(Message("its vn_hv_kv is below its vn_lv_kv"), Message("Swap its windings."))
        element.ends = {"hv": element.ends["lv"], "lv": element.ends["hv"]}
        element.keys |= {"U_hv": element.keys["U_lv"], "U_lv": element.keys["U_hv"]}


def _lines(title: str, elements: Sequence[Connected], faulted: Sequence[Row], switching: Switching) -> Iterator[str]:
    yield "# A network from pandapower. A bus goes by its index, and buses that switches join by the least of theirs."
    yield from (f"format = {FORMAT}", f"title = {_value(title)}", "", "[method]", 'standard = "iec60909"')
    yield 'lv_tolerance = "10 %"  # or "6 %", for the voltage factor below 1 kV'
    yield 'resistance = "complex"  # for the hand method, with which the results are compared'
    if len(faulted) > MOST_BUSES_COMPARED:
        yield "compare = false  # it takes long for so many buses"
    for element in elements:
        row = element.row
        together = f": {in_parallel(row)} in parallel, as one" if row.table == "trafo" and in_parallel(row) > 1 else ""
        yield from ("", f"[element.{element.name}]  # {row.title}{together}")
        keys = {"type": KINDS[row.table].type, **element.ends, **element.keys}
        yield from (f"{key} = {_value(value)}" for key, value in keys.items() if value is not None)
    yield ""
    yield '# A fault may also have kind = "2", "1" or "1,1"; case = "min" for the least current;'
    yield '# t_min = "0.1 s" for the breaking current; and t_k = "1 s" for the thermal one.'
    yield "[fault]"
    for bus in faulted:
        keys_in_line = f'bus = "{switching.names[bus.index]}", U_n = "{measured(bus.number("vn_kv"), "kV")}"'
        yield f"K{bus.index} = {{ {keys_in_line} }}" + (f"  # {bus.text('name')}" if bus.text("name") else "")


def _value(value: str | float | bool) -> str:
    return f"{value:.10g}" if isinstance(value, float) else json.dumps(value, ensure_ascii=False)


def _check(text: str, elements: Sequence[Connected]) -> None:
    """Refuse what the assignment's reader would, naming the element as pandapower does."""
    try:
        Assignment(text, "", lambda name: b"").problem(1)
    except InputError as error:
        _, name, key = [*error.place.split("."), "", ""][:3]
        if row := next((each.row for each in elements if each.name == name), None):
            error.place = joined(", ", [row.title, key])
        raise
