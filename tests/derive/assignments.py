"""Assignments for tests: from text, from a reference case, or from plain numbers."""

import json
from functools import cache
from pathlib import Path

from faultbook.derive.assignment.file import Assignment, load_assignment
from faultbook.derive.solution import solve

CASES = Path(__file__).parents[1] / "data/cases"


def assignment(text, table=""):
    head = 'format = 1\nvariants = "table.csv"\n' if table else "format = 1\n"
    return Assignment(head + text, "task.toml", lambda name: table.encode())


def derived(text, table="", variant=None):
    return solve(assignment(text, table), variant).derivation


def values(derivation):
    return {name: step.value for name, step in derivation.steps.items()}


def solved(text, table="", variant=None):
    """The value of each step, in kA, kV, MVA, ohms, seconds or per unit."""
    return values(derived(text, table, variant))


@cache
def case(name, variant=None):
    return solve(load_assignment(CASES / f"{name}.toml"), variant).derivation


def as_toml(tables):
    """`tables` as the text of a file, after its `format` line."""
    return "".join(f"{json.dumps(key)} = {_inline(value)}\n" for key, value in tables.items())


def _inline(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{json.dumps(key)} = {_inline(each)}" for key, each in value.items()) + "}"
    return repr(value) if isinstance(value, float) else json.dumps(value, ensure_ascii=False)
