"""Variants added to a course that is running, under the numbers after its last."""

import csv
import io

from ...derive.assignment.file import Assignment
from ...derive.assignment.thousands import KeyPath
from ...derive.assignment.variants_table import Column


def joined_tables(old: Assignment, new: Assignment) -> bytes:
    """The old rows with their own cells and headings, and then the new ones. An empty cell leaves the file's value."""
    columns = _columns(new) | _columns(old)
    first = 1 + max((int(label) for label in old.variants if label.isdecimal()), default=0)
    text = io.StringIO()
    table = csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_ALL)
    table.writerow(["variant", *(f"{key} [{unit}]" if unit else key for key, unit in columns.values())])
    table.writerows([label, *_cells(old, label, columns)] for label in old.variants)
    table.writerows([number, *_cells(new, label, columns)] for number, label in enumerate(new.variants, first))
    return text.getvalue().encode()


def _columns(assignment: Assignment) -> dict[KeyPath, Column]:
    return {assignment.path_of(column.key): column for column in assignment.table.columns} if assignment.table else {}


def _cells(assignment: Assignment, label: str, columns: dict[KeyPath, Column]) -> list[str]:
    """A number under a heading with another unit than its own takes its unit along."""
    cells = dict.fromkeys(columns, "")
    for path, own in _columns(assignment).items():
        assert assignment.table
        text = assignment.table.rows[label].cells.get(own.key, "")
        cells[path] = f"{text} {own.unit}".strip() if text[-1:].isdigit() and own.unit != columns[path].unit else text
    return list(cells.values())
