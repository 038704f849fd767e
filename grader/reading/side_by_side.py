"""Tables that stand side by side on one sheet, cut apart."""

from dataclasses import replace
from itertools import pairwise

from ...derive.inputs.tables import Line, Table, only_columns
from .entries import stated_variants
from .headers import HEADER_ROWS, is_header, is_step
from .headings import NAME_ROLES, PERSON_ROLES, Columns, role
from .long_rows import is_long_header, is_value
from .moodle import is_moodle_header
from .names import QuantityNames
from .people import looks_like_name
from .wide_header import is_wide_header

_MOST_BLOCKS = 50
_AUTHOR_LABELS = (*PERSON_ROLES, "variant", "group")


def side_by_side(table: Table, names: QuantityNames) -> list[Table]:
    """Each table with the titles over it. They are told apart by an empty column, or by a header that repeats."""
    lines = table.lines
    top = next((at for at, line in enumerate(lines[:HEADER_ROWS]) if _starts_table(line, names)), None)
    if top is None or is_moodle_header(lines[top]):
        return [table]
    titles = lines[:top]
    if cuts := _cuts_at_gutters(lines[: top + HEADER_ROWS], top, names):
        return _cut(table, titles, lines[top:], cuts, names)
    for start, line in enumerate(lines[top:HEADER_ROWS], top):
        if not line.has_number and (cuts := _cuts_in_header(line, names)):
            # The tables above and below have columns of their own.
            below = enumerate(lines[start:], start)
            end = next((at for at, each in below if each.cells != line.cells and is_long_header(each)), len(lines))
            others = lines[top:start] + lines[end:]
            return _cut(table, titles, lines[start:end], cuts, names) + [replace(table, lines=titles + others)] * bool(
                others
            )
    return [table]


def _starts_table(line: Line, names: QuantityNames) -> bool:
    return is_header(line, names) or any(is_step(cell, names) for cell in line.cells)


def _cuts_at_gutters(lines: list[Line], top: int, names: QuantityNames) -> list[int]:
    """The empty columns that have on each side a table, or a block of labels, that needs nothing from the other."""
    rows = [line for line in lines[top:] if len(line.cells) - line.cells.count("") > 1]
    if not rows or len(rows[0].filled) >= max(len(line.cells) for line in rows):
        return []
    filled = sorted({index for line in rows for index, cell in enumerate(line.cells) if cell})
    cuts = [0]
    for start in [right for left, right in pairwise(filled) if right > left + 1][:_MOST_BLOCKS]:
        sides = (only_columns(lines, range(*ends)) for ends in ((cuts[-1], start), (start, filled[-1] + 1)))
        if all(_stands_alone(side, names) or _is_title_block(side) for side in sides):
            cuts.append(start)
    return cuts[1:]


def _stands_alone(lines: list[Line], names: QuantityNames) -> bool:
    for line in lines:
        if is_wide_header(line, names):
            return Columns(line).has(*PERSON_ROLES)
        if is_long_header(line) and "quantity" in map(role, line.cells):
            return True
        cells = line.filled
        if any(is_step(cell, names) and any(map(is_value, cells[at + 1 :])) for at, cell in enumerate(cells)):
            return True
    return False


def _is_title_block(lines: list[Line]) -> bool:
    """Labels one under another, each with its value beside it."""
    rows = [line.filled for line in lines]
    labelled = [cells for cells in rows if role(cells[0]) in _AUTHOR_LABELS and len(cells) == 2 and not role(cells[1])]
    return len(labelled) > 1 and 2 * len(labelled) >= len(rows)


def _cuts_in_header(line: Line, names: QuantityNames) -> list[int]:
    """Where the header starts again, with no empty column before it."""
    is_long = is_long_header(line) and not is_wide_header(line, names)
    if not is_long and not (Columns(line).has(*PERSON_ROLES) and is_wide_header(line, names)):
        return []

    def is_whole(cells: list[str]) -> bool:
        if is_long:
            return {"value", "quantity"} <= set(map(role, cells))
        return Columns(Line(0, cells)).has(*NAME_ROLES) and is_wide_header(Line(0, cells), names)

    cuts = [0]
    for index, cell in enumerate(line.cells[: 20 * _MOST_BLOCKS]):
        if role(cell) in ("quantity", "other", *NAME_ROLES):
            before = line.cells[cuts[-1] : index]
            is_repeat = cell in before or (is_long and role(cell) == "quantity")
            if is_repeat and is_whole(before) and is_whole(line.cells[index:]):
                cuts.append(index)
    return cuts[1:]


def _cut(table: Table, titles: list[Line], body: list[Line], cuts: list[int], names: QuantityNames) -> list[Table]:
    """A block of labels, and a title that is over only one of the tables, hold for all of them."""
    lines = titles + body
    sides = [range(*ends) for ends in pairwise([0, *cuts, max(len(line.cells) for line in lines)])]
    tables = [side for side in sides if _stands_alone(only_columns(body, side), names)] or sides
    labels = [line for side in sides if side not in tables for line in only_columns(lines, side)]
    titles = only_columns(titles, {index for side in tables for index in side})
    # A long table may name its student once, in a column to the left of all its blocks.
    people = [index for index, cell in enumerate(body[0].cells) if role(cell) in _AUTHOR_LABELS]
    shared = people if is_long_header(body[0]) and all(index in tables[0] for index in people) else []
    blocks = []
    for side in tables:
        own = list(labels)
        for line in titles:
            own += only_columns([line], side) if _is_title_of_each(line, tables, names) else [line]
        blocks.append(replace(table, lines=own + only_columns(body, {*side, *shared})))
    return [block for block in blocks if block.lines]


def _is_title_of_each(line: Line, sides: list[range], names: QuantityNames) -> bool:
    """Whether the line says the same kind of thing over several tables, as their students or their variants."""
    kinds = []
    for side in sides:
        if cells := [cell for cell in line.cells[side.start : side.stop] if cell]:
            is_variant = stated_variants(" ".join(cells), names.questionnaire.variants)
            label = role(cells[0].partition(":")[0]) or ("student" if looks_like_name(cells[0]) else "")
            kinds.append(label or ("variant" if is_variant else "caption"))
    return len(set(kinds)) < len(kinds)
