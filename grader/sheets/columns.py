"""A table whose cells each fit on one line. WeasyPrint lays a cell out three times where it must find the widths."""

from collections.abc import Iterator, Sequence

from ..language.runs import Html, Label, Run, as_text
from .formulas.boxes import LINE_CENTRE, Box, Mark, measured
from .formulas.lengths import STEP
from .formulas.svg import marks_svg
from .formulas.terms import Atom
from .medium import MEDIUM

# In ems of a table's type, as in sheet.css: the page's width and a cell's padding on both sides, by the table's class.
_PAGE_AND_PADDING = {"": (48.18, 0.8), "dense": (56.68, 0.3)}
_ROW_HEIGHT = 1.44
# The share of a cell's spare room that is left of its text.
LEFT, CENTRE, RIGHT = 0.0, 0.5, 1.0


class Columns:
    """The table has the class `measured`, and each heading its `width_class`."""

    def __init__(
        self, header: Sequence[Label], rows: Sequence[Sequence[Label]], alignments: Sequence[float], style: str
    ) -> None:
        self._rows = [list(map(cell_box, row)) for row in rows]
        self._alignments = alignments
        self._page, self._padding = _PAGE_AND_PADDING[style]
        room = self._page - self._padding * len(header)
        needs = self._needs([cell_box(heading).width for heading in header])
        if sum(needs) > room:
            needs = self._needs([longest_word([heading]) for heading in header])
        self.fit = sum(needs) <= room
        self._steps = [int(need * room / sum(needs) / STEP) for need in needs]

    def _needs(self, headings: Sequence[float]) -> list[float]:
        columns = zip(headings, *self._rows, strict=True)
        return [max([STEP, heading, *(cell.width for cell in cells)]) for heading, *cells in columns]

    def width_class(self, column: int) -> str:
        return f"_w{self._steps[column]}"

    def rows_svg(self, *rows: int) -> Html:
        """Rows of plain black letters, for one cell of the class `drawn` that spans the table."""
        marks = [mark for line, row in enumerate(rows) for mark in self._marks(row, (line + 0.5) * _ROW_HEIGHT)]
        return marks_svg(marks, self._page, len(rows) * _ROW_HEIGHT)

    def _marks(self, row: int, depth: float) -> Iterator[Mark]:
        left = self._padding / 2
        # The table is as wide as the page, and shares out what the classes leave.
        left_over = (self._page - STEP * sum(self._steps)) / len(self._steps) - self._padding
        for cell, steps, alignment in zip(self._rows[row], self._steps, self._alignments, strict=True):
            width = steps * STEP + left_over
            yield from cell.at(left + alignment * (width - cell.width), -depth - LINE_CENTRE).marks
            left += width + self._padding


def columns_on_paper(
    header: Sequence[Label], rows: Sequence[Sequence[Label]], alignments: Sequence[float], style: str = ""
) -> Columns | None:
    """None for a screen, and where a cell needs a second line."""
    if not (MEDIUM.get() == "paper" and header and style in _PAGE_AND_PADDING):
        return None
    columns = Columns(header, rows, alignments, style)
    return columns if columns.fit else None


def longest_word(cells: Sequence[Label]) -> float:
    return max(cell_box([Run(word)]).width for cell in cells for word in as_text(cell).split(" "))


def cell_box(cell: Label) -> Box:
    runs = [run for run in cell if run.text]
    return measured(Atom(runs)) if runs else Box(0, 0, 0)
