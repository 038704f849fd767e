"""A table that was saved or pasted as text with one cell on each line, as Word does it, put back into rows."""

from dataclasses import replace
from itertools import pairwise

from ...derive.inputs.tables import Line, Table
from ...derive.inputs.unit_names import is_unit
from .answers import is_blank
from .headings import PERSON_ROLES, role
from .long_rows import glue, is_long_header, is_value
from .names import QuantityNames
from .people import looks_like_name
from .wide_header import is_wide_header

_MOST_LINES = 20_000
_MOST_COLUMNS = 60
_MOST_TRIES = 100
# A symbol may have its description and its formula between it and its value.
_MOST_BETWEEN = 2
_MOST_IN_ROW = 8


def with_cells_in_rows(table: Table, names: QuantityNames) -> Table:
    """Any other table comes back as it is. A row is numbered as its first line."""
    if len(table.lines) > _MOST_LINES:
        return table
    cells = [Line(line.number, [glue(table).join(filter(None, line.cells))]) for line in table.lines]
    reader = _Cells(cells, names)
    lone = [at for at, line in enumerate(table.lines) if sum(map(bool, line.cells)) == 1 or table.separator == ","]
    if not any(reader.is_name(at) for at in lone) or not any(reader.is_number(at) for at in lone):
        return table
    lines, at = [], 0
    while at < len(cells):
        rows, end = reader.headed_rows(at) or reader.bare_row(at) or ([], at + 1)
        lines += rows or [cells[at] if table.separator == "," else table.lines[at]]
        at = end
    return replace(table, lines=lines, separator="") if len(lines) < len(cells) else table


class _Cells:
    def __init__(self, lines: list[Line], names: QuantityNames) -> None:
        self.numbers = [line.number for line in lines]
        self.texts = [line.cells[0] for line in lines]
        self.names = names
        self.tries = 0
        self.stated = {names.asked(text.partition("=")[0]).step for text in self.texts if "=" in text.rstrip("= ")}

    def is_name(self, at: int) -> bool:
        return self._is_name(self.texts[at])

    def is_number(self, at: int) -> bool:
        return _is_number(self.texts[at])

    def headed_rows(self, start: int) -> tuple[list[Line], int] | None:
        """The table whose header starts here, and where it ends. Its width is the one that lines most cells up."""
        headings = self.texts[start : start + 3]
        if len(headings) < 3 or not self._is_heading(headings[0]) or any(map(_is_number, headings[:2])):
            return None
        if not any(map(self._is_heading, headings[1:])) or self._follows_heading(start) or self.tries > _MOST_TRIES:
            return None
        self.tries += 1
        best: tuple[list[Line], int] | None = None
        for positions in self._sequences(start):
            for width in range(2, min(_MOST_COLUMNS, len(positions) // 2) + 1):
                found = self._rows(positions, width)
                if found and (not best or found[1] > best[1]):
                    best = found
        return best

    def bare_row(self, start: int) -> tuple[list[Line], int] | None:
        """A symbol with the value and the unit below it, where no header lines them up."""
        name = self.texts[start]
        if not self._is_name(name) or self.names.asked(name).step in self.stated - {""}:
            return None
        cells, end = list[str](), start + 1
        for at, text in enumerate(self.texts[start + 1 : start + _MOST_IN_ROW], start + 1):
            if _is_number(text) or is_unit(text) or (not cells and self._is_option(name, text)):
                cells, end = [*cells, text], at + 1
            elif cells or at - start > _MOST_BETWEEN or self._is_heading(text) or ":" in text or "=" in text:
                break
        if sum(map(_is_number, cells)) > 1:
            if self._follows_heading(start):  # The end of a header whose rows don't line up
                return None
            if len(cells[-1]) < 4 and cells[-1].rstrip(".)").isdigit():  # It numbers the next row.
                cells, end = cells[:-1], end - 1
        return None if all(map(is_unit, cells)) else ([Line(self.numbers[start], [name, *cells])], end)

    def _follows_heading(self, at: int) -> bool:
        return at > 0 and (self.is_name(at - 1) or role(self.texts[at - 1]) in (*PERSON_ROLES, "variant"))

    def _sequences(self, start: int) -> list[list[int | None]]:
        """The cells from here on: with empty lines left out, and with each taken for an empty cell."""
        dense: list[int | None] = list(range(start, len(self.texts)))
        pitch = self.numbers[start + 1] - self.numbers[start]
        spaced: list[int | None] = [start]
        for at, (above, number) in enumerate(pairwise(self.numbers[start:]), start + 1):
            spaced += [*[None] * min((number - above) // pitch - 1, _MOST_COLUMNS), at]
        return [spaced, dense] if len(spaced) > len(dense) else [dense]

    def _rows(self, positions: list[int | None], width: int) -> tuple[list[Line], int] | None:
        def row(first: int) -> list[str]:
            texts = ["" if at is None else self.texts[at] for at in positions[first : first + width]]
            return texts + [""] * (width - len(texts))

        header = Line(self.numbers[positions[0] or 0], row(0))
        is_wide = is_wide_header(header, self.names)
        if any(_is_number(cell) or (looks_like_name(cell) and not self._is_heading(cell)) for cell in header.cells):
            return None
        if not (is_wide or is_long_header(header)):
            return None
        rows, end = [header], width
        while end < len(positions) and (self._fits_wide if is_wide else self._fits_long)(header.cells, row(end)):
            first = next(at for at in positions[end : end + width] if at is not None)
            rows.append(Line(self.numbers[first], row(end)))
            end += width
        # Numbers that are left over show that a cell is missing, and that the rows after it are out of step.
        if len(rows) < 2 or (is_wide and any(map(_is_number, row(end)))):
            return None
        if not is_wide and any(map(self._is_name, row(end))) and not role(next(filter(None, row(end)))):
            return None
        return rows, max(at for at in positions[:end] if at is not None) + 1

    def _fits_long(self, header: list[str], row: list[str]) -> bool:
        symbols = [cell for heading, cell in zip(header, row, strict=True) if role(heading) not in ("value", "unit")]
        name = next(filter(self._is_name, symbols), None) or next(
            (cell for cell in symbols if not _is_number(cell)), ""
        )
        values = [cell for heading, cell in zip(header, row, strict=True) if role(heading) == "value"]
        units = [cell for heading, cell in zip(header, row, strict=True) if role(heading) == "unit"]
        if not name or any(self._is_name(cell) or (_is_number(cell) and not is_unit(cell)) for cell in units):
            return False
        if not self._is_name(name):
            return any(map(_is_number, values))
        return not any(self._is_name(cell) or (is_unit(cell) and not self._is_option(name, cell)) for cell in values)

    def _fits_wide(self, header: list[str], row: list[str]) -> bool:
        if any(map(is_unit, row)):
            return not any(map(_is_number, row))
        for heading, cell in zip(header, row, strict=True):
            if self._is_name(heading) or role(heading) == "variant":
                if not (is_blank(cell) or _is_number(cell) or self._is_option(heading, cell)):
                    return False
            elif role(heading) == "student" and (not cell or _is_number(cell)):
                return False
        return any(row)

    def _is_heading(self, text: str) -> bool:
        return bool(role(text)) or self._is_name(text)

    def _is_name(self, text: str) -> bool:
        return bool(self.names.asked(text).questions) and not role(text)

    def _is_option(self, name: str, text: str) -> bool:
        return any(question.words for question in self.names.asked(name).questions) and not self._is_heading(text)


def _is_number(text: str) -> bool:
    """A value, or working that starts with one, but no statement."""
    return is_value(text) and not ("=" in text and any(map(str.isalpha, text.partition("=")[0])))
