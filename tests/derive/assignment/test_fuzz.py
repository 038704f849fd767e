"""Whatever is done to an assignment file, it is solved or refused with one message that says where."""

import cmath
import random
import tomllib

import pytest

from faultbook.derive.assignment.tables import Base, Conventions, Marking
from faultbook.derive.assignment.validation import keys_of
from faultbook.derive.errors import InputError
from faultbook.derive.methods import schema
from tests.derive.assignments import CASES, as_toml, derived
from tests.derive.network.random_networks import RandomNetwork

NAMES = ["components", "earth-fault", "generator-terminals", "handbook-example", "lv-loop", "plant", "ring"]
NAMES += ["stiff-bus", "substation", "two-machines", "catalogue"]
UNITS = ["", "%", "kV", "V", "MVA", "MW", "kW", "kA", "ohm", "s", "km", "ohm/km", "uF/km", "mm2"]
SIZES = ["0", "-1", "1e-11", "1e-5", "0,8", "1", "2", "1e6", "1e200", "3+4j"]
WORDS = ["", " ", "true", "K", "A", "1,1", "1", "2", "loop", "earth", "YNd11", "Dyn11", "Yzn11", "YNa0d11", "YNyn0"]
WORDS += ["hydro", "condenser", "lamps", "under", "cable", "average", "complex", "derate", "load", "line", "a.b"]
ODDITIES = [True, False, 0, 1, 2, -1, 0.5, 1e-300, 10**400, float("nan"), float("inf"), [], [1], {}, {"a": 1}]
SCHEMAS = {"method": Conventions, "base": Base, "marking": Marking}


def original(chance):
    if chance.random() < 0.15:
        return tomllib.loads(RandomNetwork(chance.randrange(1000)).text())
    tables = tomllib.loads((CASES / f"{chance.choice(NAMES)}.toml").read_text(encoding="utf-8"))
    del tables["format"]
    return tables


def places(tables):
    """Each table of the file, with its place and every key that it may have."""
    for name, plain in SCHEMAS.items():
        yield name, tables.setdefault(name, {}), keys_of(plain)
    for kind in ("element", *schema().named):
        for name, table in tables.get(kind, {}).items():
            yield f"{kind}.{name}", table, keys_of(schema().of(kind, name, table))


def new_value(chance, old, tables):
    draw = chance.random()
    if draw < 0.4:
        unit = chance.choice(UNITS) if old is None else str(old).partition(" ")[2]
        return f"{chance.choice(SIZES)} {unit}".strip()
    if draw < 0.55:
        written = [value for each in tables.get("element", {}).values() for value in each.values()]
        return chance.choice(written or WORDS)
    return chance.choice(WORDS if draw < 0.85 else ODDITIES)


def renamed(chance, tables):
    """One table takes the name of another, of a bus, or one with a dot in it."""
    groups = [tables[kind] for kind in ("element", *schema().named) if tables.get(kind)]
    names = [name for group in groups for name in group] + ["1", "A", "hv", " G", "x y", "#1", "Г1", ""]
    group, name = chance.choice(groups), chance.choice(names)
    group[chance.choice([name, name.lower(), f"{name}.{chance.choice(names)}"])] = group.pop(chance.choice(list(group)))


def mutant(seed):
    """The text of a file, and of its variants table if it has one."""
    chance = random.Random(seed)
    tables, cells = original(chance), {}
    every = list(places(tables))
    for _ in range(chance.choice([1, 1, 2, 3])):
        (place, table, keys), draw = chance.choice(every), chance.random()
        key = chance.choice(list(table) if table and chance.random() < 0.5 else keys)
        if draw < 0.1:
            table.pop(key, None)
        elif draw < 0.2:
            renamed(chance, tables)
        elif draw < 0.35 and tables.get("fault"):
            bus = chance.choice(list(tables["fault"].values())).get("bus", "A")
            kind, arc = chance.choice(["3", "2", "1", "1,1", "loop", "earth"]), chance.choice(["0 ohm", "1 ohm"])
            tables["fault"][f"F{len(tables['fault'])}"] = {"bus": bus, "kind": kind, "R_arc": arc}
        elif draw < 0.5:
            cells[f"{place}.{key}"] = f'"{new_value(chance, table.get(key), tables)}"'
        else:
            table[key] = new_value(chance, table.get(key), tables)
    if chance.random() < 0.02:
        tables[chance.choice(["element", "fault", "ask", "title", "theory", "method"])] = chance.choice(ODDITIES)
    return as_toml(tables), f"variant,{','.join(cells)}\n7,{','.join(cells.values())}\n" if cells else ""


def check(seed):
    """Whether it was solved."""
    try:
        steps = derived(*mutant(seed)).steps.values()
    except InputError as error:
        assert error.file and error.place and "\n" not in str(error) and len(str(error)) < 700, (seed, str(error))
        return False
    assert all(cmath.isfinite(step.value) for step in steps if not step.kind.endswith("_nodal")), seed
    return True


@pytest.mark.parametrize("first", range(0, 400, 100))
def test_a_damaged_file_is_solved_or_refused(first):
    outcomes = [check(seed) for seed in range(first, first + 100)]
    assert 10 < sum(outcomes) < 90
