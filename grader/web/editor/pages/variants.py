"""What varies, and the table of variants: drawn, typed in, or uploaded."""

import re
from dataclasses import replace
from typing import NamedTuple

from flask import g, request

from .....derive.assignment.measures import Cell, Measure
from .....derive.errors import FaultbookError
from ....exams.variants.keys import cell_text
from ...pages import forms as typed
from ...pages.common import Page, go, language
from ...pages.courses import MOST_GENERATED, secret_seed
from ...pages.forms import FormError
from ...service import service
from .. import weight
from ..declarations import Forms, Key, complaint_about
from ..document import Path, Tables, table_at, value_at, with_value
from ..shapes import Choice, Control, Number, Several, Text, typed_in
from ..variants import VARY_PARTS, Columns, Grid, drawn, vary_lines, with_table
from ..varying import Line, can_vary, column_label, column_options
from . import frame
from .frame import pages, say
from .tables import written_at

_ROWS_ON_A_PAGE = 20
_USUAL_COUNT = 30
_CONDITIONS = Several(Text(), "paragraph")


class Heading(NamedTuple):
    heading: str
    label: str
    unit: str
    owner: str = ""
    symbol: str = ""


def _paths(forms: Forms, columns: Columns) -> list[Path]:
    """The keys that may differ between variants. Quantities that have a value come first."""
    cells = frame.cells_of_variant()
    paths = [path for path, key in columns.keys.items() if can_vary(forms, key)]

    def rank(path: Path) -> tuple[bool, bool]:
        return path not in cells and path[-1] not in written_at(path[:-1]), not columns.keys[path].note(Measure)

    return sorted(paths, key=rank)


def _line(forms: Forms, columns: Columns, path: Path) -> Line:
    key, cells = columns.keys[path], frame.cells_of_variant()
    alike = [
        other
        for other, each in columns.keys.items()
        if other != path and (other in cells or value_at(forms.tables, other) is not None) and _are_alike(key, each)
    ]
    return Line(forms, key, column_options(forms, columns, alike))


def _are_alike(key: Key, other: Key) -> bool:
    return key.unit == other.unit if key.note(Measure) else key.name == other.name


@pages.route("/vary", methods=["GET", "POST"])
def vary(manuscript_id: int) -> Page:
    frame.manuscript_with(manuscript_id)
    forms, error = Forms(frame.tables(), language()), None
    columns, written = Columns(forms.tables), table_at(forms.tables, "vary")
    values = vary_lines(written)
    paths = {
        heading: path for heading in values if (path := columns.path(heading)) and can_vary(forms, columns.keys[path])
    }
    lines = {heading: _line(forms, columns, path) for heading, path in paths.items()}
    lines = {heading: line for heading, line in lines.items() if line.way_of(values[heading])}
    if request.method == "POST":
        try:
            frame.save(with_value(forms.tables, ["vary"], _vary_as_sent(forms, columns, lines) or None))
            return _draw() if request.form.get("action") == "draw" else go(".vary")
        except FaultbookError as refusal:
            error = refusal
    rows = {}
    for heading, value in values.items():
        name = f"vary.{heading}"
        control = lines[heading].control(name, value) if heading in lines else Control(name, "kept")
        control.label = column_label(forms, columns, paths[heading]) if heading in paths else heading
        control.error = frame.error_at(name)
        rows[heading] = control
    conditions = _CONDITIONS.control("vary.conditions", written.get("conditions"))
    conditions.label, conditions.hint = say("vary.conditions"), say("vary.about_conditions")
    conditions.error = frame.error_at(conditions.name)
    free = [path for path in _paths(forms, columns) if path not in paths.values()]
    context = {"rows": rows, "conditions": conditions, "free": column_options(forms, columns, free)}
    context |= {"has_more": "one_of" in written or "mix" in written, "most": MOST_GENERATED, "usual": _USUAL_COUNT}
    return frame.page("vary", "vary", [*rows.values(), conditions], error, **context)


def _vary_as_sent(forms: Forms, columns: Columns, lines: dict[str, Line]) -> Tables:
    written = table_at(forms.tables, "vary")
    old, action = vary_lines(written), request.form.get("action", "")
    new = {heading: value for heading, value in old.items() if action != f"remove:{heading}"}
    for heading in lines.keys() & new.keys():
        if frame.is_changed(name := f"vary.{heading}"):
            new[heading] = lines[heading].read(name, request.form, old[heading])
    if action == "add" and (path := columns.path(heading := request.form.get("key", ""))):
        has_value = path in frame.cells_of_variant() or path[-1] in written_at(path[:-1])
        measure = columns.keys[path].note(Measure)
        new.setdefault(heading, {"spread": "20 %"} if has_value and measure and not measure.is_phasor else [])
    table = written if new == old else new | {part: written[part] for part in VARY_PARTS if part in written}
    if frame.is_changed("vary.conditions"):
        table = with_value(table, ["conditions"], _CONDITIONS.read("vary.conditions", request.form, None))
    return table


def _draw() -> Page:
    manuscript = frame.manuscript_with(g.manuscript.id)
    count = typed.whole(request.form, "count", 1, MOST_GENERATED) or _USUAL_COUNT
    frame.save_copy(weight.limited(service.workers, drawn, manuscript.copy, count, secret_seed()))
    return go(".variants", say("variants.drawn", count=count), variant=None)


@pages.route("/variants", methods=["GET", "POST"])
def variants(manuscript_id: int) -> Page:
    frame.manuscript_with(manuscript_id)
    forms, error = Forms(frame.tables(), language()), None
    columns, grid = Columns(forms.tables), Grid.of(frame.inspection().table)
    if request.method == "POST":
        try:
            return _save_grid(forms, columns, Grid.of(frame.inspection().table))
        except FaultbookError as refusal:
            error = refusal
    labels, shown = list(grid.rows), frame.inspection().variant or request.args.get("variant", "")
    parts = [labels[start : start + _ROWS_ON_A_PAGE] for start in range(0, len(labels), _ROWS_ON_A_PAGE)]
    paths = {heading: columns.path(heading) for heading in grid.units}
    keys = {heading: path and columns.keys[path] for heading, path in paths.items()}
    shapes = {heading: _cell_shape(forms, key or None) for heading, key in keys.items()}
    rows = {
        label: [_cell(grid, label, heading, shapes[heading], keys[heading] or None) for heading in grid.units]
        for label in next((part for part in parts if shown in part), parts[0] if parts else [])
    }
    headings = [_heading(forms, columns, heading, unit) for heading, unit in grid.units.items()]
    free = [path for path in _paths(forms, columns) if path not in paths.values()]
    context = {"rows": rows, "headings": headings, "pages": parts, "free": column_options(forms, columns, free)}
    return frame.page("variants", "variants", [cell for row in rows.values() for cell in row], error, **context)


def _heading(forms: Forms, columns: Columns, heading: str, unit: str) -> Heading:
    unit = forms.language.unit(unit) if unit else ""
    if not (path := columns.path(heading)):
        return Heading(heading, heading, unit)
    key, owner = columns.keys[path], path[1] if path[2:] else forms.table(path[0])
    return Heading(heading, column_label(forms, columns, path), unit, owner, forms.symbol(key.noun, key.name))


def _cell_shape(forms: Forms, key: Key | None) -> Text:
    shape = forms.shape(key) if key else None
    return shape if isinstance(shape, Choice) else Number(language()) if isinstance(shape, Number) else Text()


def _cell(grid: Grid, label: str, heading: str, shape: Text, key: Key | None) -> Control:
    text, flaw = grid.rows[label].get(heading), frame.inspection().flaw
    control = replace(shape.control(f"cell.{label}:{heading}", text), label=f"{heading}, {label}")
    complaint = complaint_about(key, Cell(text, grid.units[heading])) if key and text else ""
    if flaw and flaw.is_in_table and (flaw.place, frame.inspection().variant) == (heading, label):
        complaint = flaw.said
    return replace(control, error=frame.in_forms_words(complaint))


def _save_grid(forms: Forms, columns: Columns, grid: Grid) -> Page:
    action, shown = request.form.get("action", ""), request.args.get("variant")
    if action == "upload":
        if not (files := typed.uploads("variants_file")):
            raise FormError(say("variants.no_file"))
        copy = replace(g.manuscript.copy, table_data=files[0].data)
        weight.refuse_too_long(copy)
        frame.save_copy(weight.limited(service.workers, with_table, copy, files[0].name))
        return go(".variants", variant=None)
    if "variants" in forms.tables and not grid.rows and action != "clear":
        raise FormError(say("variants.unread"))
    before = grid.data()
    for label in grid.rows:
        for heading in grid.units if frame.is_changed(f"cell.{label}") else ():
            if frame.is_changed(name := f"cell.{label}:{heading}"):
                grid.rows[label][heading], shown = _as_cell(grid, typed_in(request.form, name)), label
    verb, _, which = action.partition(":")
    if verb == "add_row":
        grid.add_row()
        shown = next(reversed(grid.rows))
    elif verb == "add_column" and (path := columns.path(heading := request.form.get("key", ""))):
        _add_column(grid, heading, columns.keys[path], written_at(path[:-1]).get(path[-1]))
    elif verb == "remove_row":
        grid.rows.pop(which, None)
    elif verb == "remove_column":
        grid.units.pop(which, None)
    elif verb == "clear":
        grid.rows.clear()
    if verb == "clear" or grid.data() != before:
        frame.save(forms.tables, grid)
    return go(".variants", variant=shown)


def _as_cell(grid: Grid, text: str) -> str:
    """A number takes the table's own decimal sign. Beside the other one, 1,200 would be read in thousands."""
    if not re.fullmatch(r"[-+]?[0-9]*[.,][0-9]+", text):
        return text
    signs = set(re.findall(r"(?<=\d)[.,](?=\d)", " ".join(cell for row in grid.rows.values() for cell in row.values())))
    return re.sub("[.,]", "," if signs == {","} else ".", text)


def _add_column(grid: Grid, heading: str, key: Key, value: object) -> None:
    """Each variant begins with the file's value."""
    if heading in grid.units:
        return
    if not grid.rows:
        grid.add_row()
    text, unit = "" if value is None else str(value).lower() if isinstance(value, bool) else str(value), key.unit
    if (measure := key.note(Measure)) and text and not complaint_about(key, value):
        measured = measure.read(value)
        text, unit = cell_text(measured, measured.unit), measured.unit
    grid.units[heading] = "" if unit == "pu" else unit
    for row in grid.rows.values():
        row[heading] = _as_cell(grid, text)
