"""A manuscript's variants table as a grid of texts, and the changes that touch both of its files."""

import csv
import io
import re
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Self

from ....derive.assignment.file import spellings_of
from ....derive.assignment.variants_table import VariantsTable, read_variants
from ....derive.errors import InputError
from ...exams.variants import VARIANTS_FILE, generate
from ...exams.variants.forms import FORM_WORDS
from ..storage.courses import Copy
from . import weight
from .declarations import Key, elements_of, keys_at
from .document import Path, Tables, flattened, named_tables, rewritten, table_at, tables_of, with_value

ASK_KEYS = ("points", "tolerance")
# These parts of `[vary]` are not keys of the file.
VARY_PARTS = ("conditions", "one_of", "mix")


@dataclass
class Grid:
    """`units` are by column, and `rows` by variant and then by column."""

    units: dict[str, str]
    rows: dict[str, dict[str, str]]

    @classmethod
    def of(cls, table: VariantsTable | None) -> Self:
        rows = {label: dict(row.cells) for label, row in table.rows.items()} if table else {}
        return cls(dict(table.columns) if table else {}, rows)

    def add_row(self) -> None:
        """A copy of the last, under the next number."""
        number = 1 + max((int(label) for label in self.rows if label.isdecimal()), default=0)
        self.rows[str(number)] = dict(next(reversed(self.rows.values()), {}))

    def data(self) -> bytes:
        """Every cell is in quotes, so that a decimal comma or a semicolon in one is never taken for the separator."""
        text = io.StringIO()
        table = csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_ALL)
        table.writerow(["variant", *(f"{key} [{unit}]" if unit else key for key, unit in self.units.items())])
        table.writerows([label, *(cells.get(key, "") for key in self.units)] for label, cells in self.rows.items())
        return text.getvalue().encode()


class Columns:
    """The keys of a file that a variants table can set, under each heading that their columns may have."""

    def __init__(self, tables: Tables) -> None:
        places: list[Path] = [(table, name) for table in named_tables() for name in table_at(tables, table)]
        self.keys: dict[Path, Key] = {
            (*place, name): key
            for place in (*places, ("method",), ("base",))
            for name, key in keys_at(tables, place).items()
        }
        self._paths: dict[str, list[Path]] = {}
        for path in self.keys:
            for heading in dict.fromkeys(spellings_of(path)):
                self._paths.setdefault(heading, []).append(path)

    def path(self, heading: str) -> Path | None:
        paths = self._paths.get(heading, [])
        return paths[0] if len(paths) == 1 else None

    def heading(self, path: Path) -> str:
        return next((each for each in spellings_of(path) if self.path(each) == path), ".".join(path))


def vary_lines(table: Tables) -> Tables:
    """The lines of `[vary]` that are about one key each."""
    return flattened({key: value for key, value in table.items() if key not in VARY_PARTS}, list(FORM_WORDS))


def changed(copy: Copy, tables: Tables, grid: Grid | None = None) -> Copy:
    """The copy with these tables, and with this variants table if one is given. A grid with no rows is no table."""
    if grid is not None:
        name = tables.get("variants")
        name = name if isinstance(name, str) and name.lower().endswith(".csv") else VARIANTS_FILE
        tables = with_value(tables, ["variants"], name if grid.rows else None)
        copy = replace(copy, table_data=grid.data() if grid.rows else b"")
    return replace(copy, text=rewritten(copy.text, tables))


def with_table(copy: Copy, file: str) -> Copy:
    """With its `table_data`, in whatever form they were uploaded, as the editor's own table."""
    table = read_variants(copy.table_data, file)
    tables = tables_of(copy.text)
    return copy if tables is None else changed(copy, tables, Grid.of(table))


def drawn(copy: Copy, count: int, seed: int) -> Copy:
    """With new variants in place of its own."""
    weight.weigh(copy, count)
    try:
        exam = generate(copy.assignment(), count, seed, weight.piece_by_piece)
    except InputError as error:
        # Its file is no more than a name here.
        error.file = ""
        raise
    return Copy(copy.file, exam.text, exam.table_data)


def without(copy: Copy, table: str, name: str) -> Copy:
    """Without a named table, its columns, what varies its keys, and the asked steps that are named after it."""
    tables = tables_of(copy.text) or {}
    columns = Columns(tables)
    headings = {each for path in columns.keys if path[:2] == (table, name) for each in spellings_of(path)}
    headings = {each for each in headings if columns.path(each)}
    tables = with_value(tables, (table, name), None)
    # A bus may have the same name, and its steps stay.
    is_shared = any(name in table_at(tables, each) for each in named_tables()) or _is_a_bus(tables, name)
    asked = flattened(table_at(tables, "ask"), ASK_KEYS)
    kept = {step: ask for step, ask in asked.items() if is_shared or name not in (step, *step.split(".")[1:])}
    if kept != asked:
        tables = with_value(tables, ["ask"], kept or None)
    tables = with_value(tables, ["vary"], _varying_none_of(table_at(tables, "vary"), headings) or None)
    grid = None
    with suppress(InputError):
        whole = Grid.of(read_variants(copy.table_data, "") if "variants" in tables else None)
        if headings & whole.units.keys():
            grid = Grid({key: unit for key, unit in whole.units.items() if key not in headings}, whole.rows)
    return changed(copy, tables, grid)


def _is_a_bus(tables: Tables, name: str) -> bool:
    return any(name in ends.values() for _, _, ends in elements_of(tables))


def _varying_none_of(vary: Tables, headings: set[str]) -> Tables:
    def mentions(value: object) -> bool:
        return not headings.isdisjoint(re.findall(r"[\w.]+", str(value)))

    lines = vary_lines(vary)
    kept = {key: form for key, form in lines.items() if key not in headings and not mentions(form)}
    parts = {part: vary[part] for part in VARY_PARTS if part in vary}
    if isinstance(conditions := parts.get("conditions"), list):
        parts["conditions"] = [each for each in conditions if not mentions(each)]
    for group, alternatives in table_at(parts, "one_of").items():
        if isinstance(alternatives, list) and all(isinstance(each, dict) for each in alternatives):
            parts = with_value(parts, ("one_of", group), [_varying_none_of(each, headings) for each in alternatives])
    return vary if kept | parts == lines | {part: vary[part] for part in parts} else kept | parts
