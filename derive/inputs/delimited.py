"""Text with separators, whichever they are, as rows of cells."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from .patterns import regex

# Runs of spaces set out the columns of a table that was typed or printed.
SPACES = "  "

_DECLARATION = regex(r'"?sep=(.)"?[,;\t]*\n', re.IGNORECASE)
_SEPARATORS = "\t;|,"
_SAMPLE_ROWS = 60
_STATEMENT = regex(r"[^\t;|,=\n]*[^\t;|,=\n ] *[=≈] *[^\t;|, \n]")
_TIGHT_SEPARATOR = regex(r"\t|[;|](?! )")
_COMMA_OUTSIDE_NUMBER = regex(r"(?<!\d),|,(?!\d)")
_QUOTED_CELL = regex(r'"(?:[^"]|"")++"')
_OPENING_QUOTE = regex(r'[\t;|,]"')
_CLOSING_QUOTE = regex(r'"[\t;|,]')


def split_text(text: str) -> tuple[str, Iterator[list[str]]]:
    """The separator, which is "" for plain lines, and the cells of every row, empty rows included."""
    if declared := _DECLARATION.match(text):
        separator = declared[1]
        lines = text[declared.end() - 1 :].split("\n")
    else:
        lines = text.split("\n")
        separator = _separator(list(islice(filter(str.strip, lines), 20 * _SAMPLE_ROWS)))
    if separator == SPACES:
        return separator, (re.split(r" {2,}", line.strip()) for line in lines)
    return separator, _records(lines, separator) if separator else ([_unquoted(line)] for line in lines)


def _unquoted(line: str) -> str:
    return line[1:-1].replace('""', '"') if _QUOTED_CELL.fullmatch(line) else line


def _records(lines: list[str], separator: str) -> Iterator[list[str]]:
    start = 0
    while start < len(lines):
        remaining = (lines[index] + "\n" for index in range(start, len(lines)))
        reader = csv.reader(remaining, delimiter=separator, skipinitialspace=separator != " ", strict=True)
        done = 0
        try:
            for cells in reader:
                done = reader.line_num
                # A spreadsheet that took the row for one cell has quoted it.
                is_wrapped = len(cells) == 1 and separator in cells[0] and "\n" not in cells[0]
                yield _loose_record(cells[0], separator) if is_wrapped else cells
        except csv.Error:
            # A stray quote must not swallow the rows below it.
            yield _loose_record(lines[start + done], separator)
            start += done + 1
        else:
            return


def _loose_record(line: str, separator: str) -> list[str]:
    if line.count('"') % 2 or len(line) > csv.field_size_limit():
        return line.split(separator)
    return next(csv.reader([line], delimiter=separator, skipinitialspace=separator != " "))


def _separator(lines: list[str]) -> str:
    lines = [line[:20_000] for line in lines]
    # A spreadsheet that took each row for one cell has added its own separators after it.
    if all(line.endswith(";") and ";" not in line.rstrip(";") for line in lines):
        return ";"
    scores = {separator: _score(lines, separator) for separator in _SEPARATORS}
    best = max(scores, key=scores.__getitem__)
    head = lines[:_SAMPLE_ROWS]
    spaced = sum(SPACES in line.strip() for line in head)
    statements = sum(bool(_STATEMENT.match(line)) for line in head)
    if '"' not in "".join(head) or not scores[best]:
        if statements > len(head) / 2:
            return ""
        if 2 * spaced > scores[best] and spaced > len(head) / 2:
            return SPACES
    return best if scores[best] > 0 else ""


def _score(lines: list[str], separator: str) -> int:
    """How many rows the separator splits, counting twice those that it splits into the usual number of cells."""
    if not any(separator in line for line in lines):
        return 0
    widths: Counter[int] = Counter()
    for cells in islice(_records(lines, separator), _SAMPLE_ROWS):
        if len(cells) < 2 or _has_quoted_cells_inside(cells):
            continue
        if separator == ",":
            row = ",".join(cells)
            if len(_COMMA_OUTSIDE_NUMBER.findall(row)) <= len(_TIGHT_SEPARATOR.findall(row)) and not _is_csv(cells):
                continue
        widths[len(cells)] += 1
    return widths.total() + max(widths.values(), default=0)


def _has_quoted_cells_inside(cells: list[str]) -> bool:
    """Quotes beside another separator show that this one is wrong. A double prime, as in `I", kA`, only ever closes."""
    opening = sum(len(_OPENING_QUOTE.findall(cell)) for cell in cells)
    return opening > 0 and opening + sum(len(_CLOSING_QUOTE.findall(cell)) for cell in cells) > 1


def _is_csv(cells: list[str]) -> bool:
    """Whether commas between digits separate cells, as in `x.T1,0.333`, and are no decimal signs, as in `xГ 0,3`."""
    return not any(re.search(r"[\t;|]|[ =:]\d+$", cell) for cell in cells[:-1])
