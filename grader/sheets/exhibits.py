"""A derivation's figures, tables and notes as blocks."""

from collections.abc import Sequence

from ...derive.kernel.exhibits import (
    Cell,
    CircuitFigure,
    CurveFigure,
    Difference,
    Exhibit,
    PhasorFigure,
    ProfileFigure,
    Table,
)
from ...derive.kernel.step import Step
from ..language.notation import Notation
from ..language.numerals import numeral
from ..language.runs import Label, Run, text_runs
from ..language.symbols import printed_symbol
from . import diagrams
from .blocks import Block, Grid, Paragraph, Picture
from .wording import sentence, with_unit


def exhibit_block(notation: Notation, exhibit: Exhibit) -> Block | None:
    """None for a circuit that is too large to draw."""
    caption = sentence(notation.language, f"caption.{exhibit.caption}", *map(notation.label, exhibit.subject))
    match exhibit:
        case Table():
            return _grid(notation, exhibit, caption)
        case CircuitFigure():
            circuit = diagrams.circuit(notation, exhibit)
            return Picture(circuit, caption) if circuit else None
        case CurveFigure():
            return Picture(diagrams.plot(notation, exhibit), caption)
        case ProfileFigure():
            return Picture(diagrams.profile(notation, exhibit), caption)
        case PhasorFigure():
            return Picture(diagrams.phasors(notation, exhibit), caption)
    return Paragraph(caption)


def _grid(notation: Notation, table: Table, caption: Label) -> Grid:
    columns = list(zip(*table.rows, strict=True))
    header = [_heading(notation, key, cells) for key, cells in zip(table.columns, columns, strict=True)]
    rows = [[text_runs(_cell(notation, cell)) for cell in row] for row in table.rows]
    is_dense = any(isinstance(cell, Step) and isinstance(cell.value, complex) for cell in table.rows[0])
    return Grid(header, rows, caption, style="dense" * is_dense)


def _heading(notation: Notation, key: str, cells: Sequence[Cell]) -> Label:
    language = notation.language
    has_words = language.has(f"column.{key}")
    label = sentence(language, f"column.{key}") if has_words else printed_symbol(key, language.code).runs()
    if step := next((cell for cell in cells if isinstance(cell, Step)), None):
        return with_unit(label, notation.unit(step))
    return [*label, Run(", %")] if any(isinstance(cell, Difference) for cell in cells) else label


def _cell(notation: Notation, cell: Cell) -> str:
    if isinstance(cell, Step):
        return notation.value(cell) if cell.options else numeral(cell).text(notation.language)
    if isinstance(cell, Difference):
        value, reference = abs(cell.value.value), abs(cell.reference.value)
        if reference or not value:
            return notation.language.number(round(100 * (value / reference - 1), 2) if reference else 0)
        return "—"
    return notation.label(*cell) if cell else "—"
