"""The lines of a PDF as text and tables. A PDF has no tables: there are only lines whose cells stand in columns."""

from collections.abc import Sequence

from ..delimited import SPACES
from .document import Document
from .page_layout import Cell

# A cell that is too long for its column goes on for this many lines, which have no other cells.
_WRAPPED_LINES = 2
_LONGEST_WRAPPED = 40


def add_lines(document: Document, lines: Sequence[Sequence[Cell]]) -> None:
    rows: list[Sequence[Cell]] = []
    for at, line in enumerate(lines):
        is_wrapped = rows and _may_be_wrapped(line) and any(map(_is_row, lines[at + 1 : at + 1 + _WRAPPED_LINES]))
        if _is_row(line) or is_wrapped:
            rows.append(line)
        else:
            _add_rows(document, rows)
            rows = []
            document.add_text("\t".join(cell.text for cell in line))
    _add_rows(document, rows)


def _is_row(line: Sequence[Cell]) -> bool:
    return len(line) > 1 and not any("=" in cell.text for cell in line)


def _may_be_wrapped(line: Sequence[Cell]) -> bool:
    text = line[0].text
    return len(line) == 1 and len(text) < _LONGEST_WRAPPED and "=" not in text and not any(map(str.isdigit, text[-1:]))


def _add_rows(document: Document, rows: Sequence[Sequence[Cell]]) -> None:
    """The row with the most cells gives the columns. A row that doesn't fit them has its cells in turn."""
    columns = max(rows, key=len, default=())
    table = []
    for row in rows:
        places = [min(range(len(columns)), key=lambda at: _distance(cell, columns[at])) for cell in row]
        texts = dict(zip(places if len(set(places)) == len(row) else range(len(row)), row, strict=True))
        table.append([texts[at].text if at in texts else "" for at in range(len(columns))])
    document.add_table(table, {}, SPACES)


def _distance(cell: Cell, column: Cell) -> float:
    """Cells of a column share their left edges, their right edges or their middles."""
    left, right = cell.left - column.left, cell.right - column.right
    return min(abs(left), abs(right), abs(left + right) / 2)
