"""A table with a row for each variant, cut into parts that fit across a page."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby

from ...language.notation import NBSP
from ...language.runs import Label, Run, as_text
from ...sheets.blocks import Grid

# What fits across A4 in the type of exam.css, in widths of a digit. A column's padding takes some.
_UPRIGHT, _SIDEWAYS, _PADDING = 112, 170, 1.6
_LETTER_WIDTH = 1.1


@dataclass(frozen=True)
class Column:
    """`head` is the lines of its heading, under that of its `group`. A cell is a list of lines too."""

    group: str
    head: Sequence[Label]
    cells: Sequence[Sequence[Label]]

    @cached_property
    def lines(self) -> list[Label]:
        """The heading, in which a unit may drop under its symbol."""
        return [[replace(run, text=run.text.replace(f",{NBSP}", ", ")) for run in line] for line in self.head]

    @cached_property
    def width(self) -> float:
        lines = [*self.lines, *(line for cell in self.cells for line in cell)]
        return _PADDING + max(map(_width, lines), default=0)


@dataclass(frozen=True)
class WideTable:
    """`corner` heads the column of `labels`, line by line."""

    corner: Sequence[Label]
    labels: Sequence[str]
    columns: Sequence[Column]

    @property
    def is_sideways(self) -> bool:
        return self._width(self.columns) > _UPRIGHT

    @property
    def groups(self) -> list[tuple[str, int]]:
        """Each group's heading, and how many columns it spans."""
        return [(group, len(list(columns))) for group, columns in groupby(each.group for each in self.columns)]

    def parts(self) -> list["WideTable"]:
        """As few as will do, and of about one width."""
        count = len(self._cut(_SIDEWAYS))
        cuts = (self._cut(room) for room in range(int(self._width(self.columns) / count), _SIDEWAYS + 1))
        even = next((cut for cut in cuts if len(cut) == count), [list(self.columns)])
        return [WideTable(self.corner, self.labels, columns) for columns in even]

    def grid(self) -> Grid:
        """The table for plain text."""
        groups = [[(), *([Run(each.group)] for each in self.columns)]] * any(dict(self.groups))
        head = zip(self.corner, *(column.head for column in self.columns), strict=True)
        rows = zip(self.labels, *(column.cells for column in self.columns), strict=True)
        body = [[[Run(label)], *([Run(" ".join(map(as_text, cell)))] for cell in cells)] for label, *cells in rows]
        return Grid((), [*groups, *head, *body])

    def _cut(self, room: float) -> list[list[Column]]:
        parts: list[list[Column]] = [[]]
        for together in self._inseparable():
            if parts[-1] and self._width([*parts[-1], *together]) > room:
                parts.append([])
            parts[-1] += together
        return parts

    def _inseparable(self) -> Iterator[list[Column]]:
        for group, members in groupby(self.columns, lambda column: column.group):
            columns = list(members)
            yield from [columns] if group and self._width(columns) <= _SIDEWAYS else ([each] for each in columns)

    def _width(self, columns: Sequence[Column]) -> float:
        width = Column("", self.corner, [[[Run(max(self.labels, key=len))]]]).width
        for group, members in groupby(columns, lambda column: column.group):
            width += max(sum(column.width for column in members), _PADDING + _width([Run(group)]))
        return width


def _width(label: Label) -> float:
    """That of its longest word: a line may break at a space."""
    words = "".join(run.text for run in label).split(" ")
    return max(sum(_LETTER_WIDTH if sign.isalpha() else 0.5 if sign in ".," else 1 for sign in word) for word in words)
