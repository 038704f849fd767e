"""`2,000 MVA` is 2 MVA to some authors and 2000 MVA to others. The equipment around it tells which they meant."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any

from ..errors import InputError, UnreadableError
from ..inputs.digit_groups import likely_group_signs, ungrouped
from ..inputs.quantities import parse_quantity
from ..messages import Message
from .measures import Cell
from .plausibility import oddities
from .problem import Problem

KeyPath = tuple[str, ...]
Written = dict[KeyPath, str | Cell]


def with_commas_read(tables: Mapping[str, Any], build: Callable[[Mapping[KeyPath, Any]], Problem]) -> Problem:
    """The problem with such commas as decimal signs, unless it makes more sense with them setting off thousands.

    `build` makes the problem with some values in place of those in `tables`.
    """
    with_commas = dict(_with_commas(tables))
    doubtful = {path: written for path, written in with_commas.items() if _could_be_thousands(written)}
    if not doubtful:
        return build({})
    in_thousands = {path: _in_thousands(written) for path, written in doubtful.items()}
    odd_as_decimals, odd_as_thousands = _oddness(build, {}), _oddness(build, in_thousands)
    if odd_as_thousands < odd_as_decimals:
        how = Message("is read in thousands, since with a decimal comma it makes no sense. Write it without the comma")
        return replace(build(in_thousands), ambiguities=_said_of(doubtful, how))
    uses_decimal_commas = "." in likely_group_signs(map(_text, with_commas.values()))
    if odd_as_decimals < odd_as_thousands or uses_decimal_commas:
        return build({})
    how = Message("is read with a decimal comma. If the comma sets off thousands, remove it; if not, write a point")
    return replace(build({}), ambiguities=_said_of(doubtful, how))


def _with_commas(tables: Mapping[str, Any], within: KeyPath = ()) -> Iterator[tuple[KeyPath, str | Cell]]:
    for key, written in tables.items():
        if isinstance(written, dict):
            yield from _with_commas(written, (*within, key))
        elif isinstance(written, str | Cell) and "," in _text(written) and key != "kind":
            yield (*within, key), written


def _could_be_thousands(written: str | Cell) -> bool:
    """A ratio or a name never is."""
    if _in_thousands(written) == written:
        return False
    try:
        unit = parse_quantity(_text(written)).unit or (written.unit if isinstance(written, Cell) else "")
    except UnreadableError:
        return False
    return unit not in ("", "pu", "%")


def _oddness(build: Callable[[Mapping[KeyPath, Any]], Problem], values: Written) -> float:
    try:
        return len(list(oddities(build(values))))
    except InputError:
        return math.inf


def _said_of(doubtful: Written, how: str) -> list[tuple[str, str]]:
    return [
        (".".join(path[-2:]), Message('"{text}" {how}', text=_text(written), how=how))
        for path, written in doubtful.items()
    ]


def _in_thousands(written: str | Cell) -> str | Cell:
    text = ungrouped(_text(written), ",")
    return written._replace(text=text) if isinstance(written, Cell) else text


def _text(written: str | Cell) -> str:
    return written.text if isinstance(written, Cell) else written
