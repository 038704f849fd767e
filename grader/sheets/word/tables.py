"""Tables. A `Grid` is set as on the printed sheet, and a `Ruled` table has what forms and keys need besides."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate

from ...language.runs import Label
from ..blocks import Grid
from .text import paragraph, runs

# A table of this many rows and letters is kept on one page.
_SHORT, _SHORT_TEXT = 20, 1200
# In letters: a cell's padding, and the length past which a text may as well wrap.
_PADDING, _LONG_TEXT = 2.5, 120
_TWIPS_IN_LETTER = {"TableText": 105, "SmallTableText": 88}


@dataclass(frozen=True)
class Cell:
    """`lines` are its paragraphs, under a `remark` in small type. `fill` is a colour, as RRGGBB."""

    lines: Sequence[Label]
    alignment: str = "center"
    span: int = 1
    bold: bool = False
    fill: str = ""
    remark: Label = ()


@dataclass(frozen=True)
class Ruled:
    """The first `header_rows` repeat on each page. Without `shares` of the width, the texts decide it."""

    rows: Sequence[Sequence[Cell]]
    header_rows: int = 0
    style: str = "TableGrid"
    is_dense: bool = False
    shares: Sequence[float] = ()


def as_ruled(grid: Grid, is_dense: bool) -> Ruled:
    rows = [
        [Cell([label], "left" if at < grid.words else "center") for at, label in enumerate(row)]
        for row in (grid.header, *grid.rows)
        if row
    ]
    shares = [1] * len(rows[0]) if grid.style == "even" and rows else []
    return Ruled(rows, int(bool(grid.header)), "BookTable", is_dense or grid.style == "dense", shares)


def table_xml(table: Ruled, width: int) -> str:
    if not table.rows:
        return ""
    style = "SmallTableText" if table.is_dense else "TableText"
    shares = table.shares or _shares(table, width / _TWIPS_IN_LETTER[style])
    widths = [round(width * share / sum(shares)) for share in shares]
    has_header = int(table.header_rows > 0)
    properties = (
        f'<w:tblStyle w:val="{table.style}"/><w:tblW w:w="{width}" w:type="dxa"/><w:tblLayout w:type="fixed"/>'
        f'<w:tblLook w:val="06{2 * has_header}0" w:firstRow="{has_header}" w:noHBand="1" w:noVBand="1"/>'
    )
    columns = "".join(f'<w:gridCol w:w="{each}"/>' for each in widths)
    letters = sum(len(run.text) for row in table.rows for cell in row for line in cell.lines for run in line)
    is_short = len(table.rows) <= _SHORT and letters <= _SHORT_TEXT
    rows = []
    for number, row in enumerate(table.rows):
        is_header = number < table.header_rows
        is_kept = is_header or (is_short and number < len(table.rows) - 1)
        cells = (_cell(cell, sum(widths[at : at + cell.span]), style, is_kept) for at, cell in _placed(row))
        rows.append(f"<w:tr><w:trPr><w:cantSplit/>{'<w:tblHeader/>' * is_header}</w:trPr>{''.join(cells)}</w:tr>")
    # Word joins two tables that have no paragraph between them.
    after = paragraph("", "AfterTable")
    return f"<w:tbl><w:tblPr>{properties}</w:tblPr><w:tblGrid>{columns}</w:tblGrid>{''.join(rows)}</w:tbl>{after}"


def _cell(cell: Cell, width: int, style: str, keeps_with_next: bool) -> str:
    properties = f'<w:tcW w:w="{width}" w:type="dxa"/>' + f'<w:gridSpan w:val="{cell.span}"/>' * (cell.span > 1)
    properties += f'<w:shd w:val="clear" w:color="auto" w:fill="{cell.fill}"/>' * bool(cell.fill)
    properties += f'<w:vAlign w:val="{"top" if cell.remark or cell.alignment == "left" else "center"}"/>'
    contents = [(runs(cell.remark), "Remark")] * bool(cell.remark)
    contents += [(runs(line, bold=cell.bold), "Answer" if cell.remark else style) for line in cell.lines or [()]]
    paragraphs = (paragraph(*each, keeps_with_next=keeps_with_next, alignment=cell.alignment) for each in contents)
    return f"<w:tc><w:tcPr>{properties}</w:tcPr>{''.join(paragraphs)}</w:tc>"


def _placed(row: Sequence[Cell]) -> list[tuple[int, Cell]]:
    """Each cell with its first column."""
    return list(zip(accumulate((cell.span for cell in row), initial=0), row, strict=False))


def _shares(table: Ruled, room: float) -> list[float]:
    """Each column gets its longest word, and then what is left goes to those that would wrap."""
    texts: list[list[str]] = [[""] for _ in range(sum(cell.span for cell in table.rows[0]))]
    for at, cell in (each for row in table.rows for each in _placed(row) if each[1].span == 1):
        texts[at] += ("".join(run.text for run in line) for line in cell.lines)
    least = [_PADDING + max(len(word) for text in column for word in text.split(" ")) for column in texts]
    most = [
        max(each, _PADDING + min(max(map(len, column)), _LONG_TEXT)) for each, column in zip(least, texts, strict=True)
    ]
    wanted = sum(most) - sum(least)
    granted = min(max((room - sum(least)) / wanted, 0), 1) if wanted else 0
    return [low + granted * (high - low) for low, high in zip(least, most, strict=True)]
