"""The widths of a table's columns. WeasyPrint lays out every cell three times where it must find them itself."""

import math
from collections.abc import Sequence

from ..language.runs import Label, Run, as_text
from .formulas.boxes import measured
from .formulas.lengths import STEP
from .formulas.terms import Atom

# In ems of a table's type: the page, and a cell's padding. Bold letters are wider than those measured.
_PAGE, _PADDING, _BOLD = 48, 0.8, 1.08


def width_classes(header: Sequence[Label], rows: Sequence[Sequence[Label]]) -> list[str]:
    """A class for each column in which its cells fit on one line. None, if the table would then be too wide."""
    widths = []
    for heading, *cells in zip(header, *rows, strict=True):
        words = [[Run(word)] for word in as_text(heading).split(" ")]
        widths.append(_BOLD * max(_width(cell) for cell in (*words, *cells)))
    if sum(widths) + _PADDING * len(widths) > _PAGE:
        return []
    return [f"_w{math.ceil(width / STEP)}" for width in widths]


def _width(cell: Label) -> float:
    runs = [run for run in cell if run.text]
    return measured(Atom(runs)).width if runs else 0
