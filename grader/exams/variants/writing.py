"""An exam's two files: the source assignment, comments and all, and the new table."""

import csv
import io
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import tomlkit

from ....derive.assignment.bare_names import with_names_quoted
from ....derive.assignment.file import Assignment
from ....derive.assignment.variants_table import Column
from ....derive.methods import schema

ASSIGNMENT_FILE, VARIANTS_FILE = "assignment.toml", "variants.csv"
_NOTE = "# An exam made by faultbook generate with --seed "


def exam_of(source: Assignment, rows: Sequence[Mapping[Column, str]], seed: int, theory: int | None) -> Assignment:
    document = tomlkit.parse(with_table_named(source, VARIANTS_FILE))
    document.setdefault("title", Path(source.file).stem)
    for name, kind in schema().plain.items():
        if theory is not None and (keys := kind.keys_for_questions(theory)):
            document.setdefault(name, tomlkit.table()).update(keys)
    for name, keys in keys_for_exam(document.unwrap(), seed).items():
        table = document[name]
        assert isinstance(table, dict)
        table.update(keys)
    text = re.sub(f"^{_NOTE}.*\n", "", tomlkit.dumps(document))
    data = _table(rows)
    return Assignment(f"{_NOTE}{seed}\n{text}", ASSIGNMENT_FILE, lambda _: data)


def keys_for_exam(source: Mapping[str, Any], seed: int) -> dict[str, dict[str, Any]]:
    """What the exam's file sets in the source's tables, by table."""
    tables = {name: table for name, table in schema().plain.items() if isinstance(source.get(name), dict)}
    return {name: keys for name, table in tables.items() if (keys := table.keys_for_exam(source[name], seed))}


def with_table_named(assignment: Assignment, name: str) -> str:
    """The assignment's text, with `name` as its variants table."""
    text = with_names_quoted(assignment.text).rstrip()
    document = tomlkit.parse("".join(f"{line}\n" for line in re.split(r"\r?\n", text)))
    document["variants"] = name
    return tomlkit.dumps(document)


def _table(rows: Sequence[Mapping[Column, str]]) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["variant", *(f"{key} [{unit}]" if unit else key for key, unit in rows[0])])
    writer.writerows([number, *row.values()] for number, row in enumerate(rows, 1))
    return text.getvalue().encode()
