"""The tables of a file saved by pandapower's `to_json`, as plain data. The modules and classes it names are ignored."""

import json
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ...derive.assignment.topology import refuse_too_many
from ...derive.errors import InputError
from ...derive.inputs.text import decode_text
from ...derive.messages import Message


@dataclass(frozen=True)
class Row:
    """One element. An empty cell is None or NaN, and a column that was never filled may be absent."""

    table: str
    index: int
    cells: Mapping[str, Any]

    @property
    def title(self) -> str:
        """As pandapower's user knows it: `trafo 3 "North"`."""
        name = self.text("name")
        return f"{self.table} {self.index}" + (f' "{name}"' if name else "")

    @property
    def is_in_service(self) -> bool:
        return self.flag("in_service", default=True)

    def optional(self, column: str) -> float | None:
        value = self.cells.get(column)
        if _is_empty(value):
            return None
        if isinstance(value, bool) or not isinstance(value, int | float) or not abs(value) < 1e100:
            raise self.error(Message("{column} is not a number", column=column))
        return float(value)

    def number(self, column: str) -> float:
        value = self.optional(column)
        if value is None:
            cause = Message("{column} is empty, and a short-circuit calculation needs it", column=column)
            raise self.error(cause, Message("Fill it in, and save the network again."))
        return value

    def reference(self, column: str) -> int:
        """The index of a row of another table."""
        return int(self.number(column))

    def flag(self, column: str, default: bool = False) -> bool:
        value = self.cells.get(column)
        return default if _is_empty(value) else bool(value)

    def text(self, column: str) -> str:
        return one_line(self.cells.get(column))

    def error(self, cause: str, remedy: str = "") -> InputError:
        return InputError(cause, place=self.title, remedy=remedy)


@dataclass(frozen=True)
class SavedNetwork:
    name: str
    frequency: object
    tables: Mapping[str, list[Row]]

    def rows(self, table: str) -> list[Row]:
        return self.tables.get(table, [])


def read_saved_network(data: bytes, file: str) -> SavedNetwork:
    text, place = decode_text(data, file), ""
    try:
        saved = json.loads(text)
        network = _contents(saved) if "_object" in saved else saved
        frames = {name: each for name, each in network.items() if isinstance(each, dict) and "_object" in each}
        wanted = {name: each for name, each in frames.items() if each["_class"] == "DataFrame" and name[:4] != "res_"}
        contents = {name: _contents(frame) for name, frame in wanted.items()}
        refuse_too_many(_fewest_buses(contents))
        tables = {name: rows for name, frame in contents.items() if (rows := _rows(one_line(name), frame))}
    except json.JSONDecodeError as error:
        tables, place = {}, Message("line {line}, column {column}", line=error.lineno, column=error.colno)
    except (ValueError, TypeError, LookupError, AttributeError, RecursionError):
        tables = {}
    if "bus" not in tables:
        cause = Message("this is not a pandapower network with buses, or it is damaged")
        raise InputError(
            cause, place=place, remedy=Message('Save it with pandapower.to_json(net, "net.json"), with no encryption.')
        )
    return SavedNetwork(one_line(network.get("name")), network.get("f_hz", 50), tables)


def one_line(value: object) -> str:
    """A name from the file, safe to put in a comment or a message."""
    text = "" if _is_empty(value) or isinstance(value, dict | list) else str(value)
    return " ".join("".join(each if each.isprintable() else " " for each in text[:80]).split())


def _is_empty(value: object) -> bool:
    return value is None or value in ("", "nan", "None") or (isinstance(value, float) and math.isnan(value))


def _contents(saved: Mapping[str, Any]) -> Any:
    """An object is saved in place, or as JSON within the JSON."""
    contents = saved["_object"]
    return json.loads(contents) if isinstance(contents, str) else contents


def _fewest_buses(frames: Mapping[str, Any]) -> int:
    """Those in service, if each switch made two of them one. Reading a huge network to count them takes seconds."""
    in_service = frames["bus"]["columns"].index("in_service")
    switches = len(frames.get("switch", {}).get("data", ()))
    return sum(cells[in_service] is True for cells in frames["bus"]["data"]) - switches


def _rows(table: str, frame: Mapping[str, Any]) -> list[Row]:
    """Nothing for a table that is not one of elements, such as the user's own notes."""
    columns = frame.get("columns")
    if not isinstance(columns, list) or not ("in_service" in columns or table == "switch"):
        return []
    rows = [
        Row(table, int(index), dict(zip(columns, cells, strict=True)))
        for index, cells in zip(frame["index"], frame["data"], strict=True)
    ]
    if len({row.index for row in rows}) < len(rows):
        cause = Message("two rows of this table have the same index")
        raise InputError(cause, place=table, remedy=Message("Renumber them, and save the network again."))
    return rows
