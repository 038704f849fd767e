"""The cascade as a student works it with a calculator. It shares no formula with the product."""

import csv
from importlib.resources import files
from math import sqrt


def rows_of(table):
    rows = csv.DictReader(table.read_text(encoding="utf-8").splitlines())
    return {row["variant"]: {key.split(" [")[0]: cell for key, cell in row.items()} for row in rows}


ROWS = rows_of(files("faultbook.variants").joinpath("cascade.csv"))


def worked(variant, *, base=1000, figures=4, derate=True, slips=None, rows=ROWS):
    """The sixteen answers. `slips` changes a quantity as it is found, by a function of its right value."""
    kind = rows[variant]["G.kind"]
    given = {key: float(cell) for key, cell in rows[variant].items() if key != "G.kind"}
    found = {}

    def note(name, value):
        found[name] = float(f"{(slips or {}).get(name, lambda right: right)(value):.{figures}g}")
        return found[name]

    u1 = given["G.U"]
    u2 = note("U_b.2", u1 * given["T1.U_hv"] / given["T1.U_lv"])
    u3 = note("U_b.3", u2 * given["T2.U_lv"] / given["T2.U_hv"])
    u4 = note("U_b.4", u3 * given["T3.U_lv"] / given["T3.U_hv"])
    i1, i4 = note("I_b.1", base / sqrt(3) / u1), note("I_b.4", base / sqrt(3) / u4)
    power, load, cosine = given["G.S"], given["G.load"] / 100, given["G.cos_phi"]
    generator = note("x.G", given["G.xd_sub"] * base / (power * load if derate else power))
    outside = [
        note(f"x.{name}", given[f"{name}.uk"] / 100 * base / given[f"{name}.S"] * (given[f"{name}.{side}"] / u) ** 2)
        for name, side, u in (("T1", "U_lv", u1), ("T2", "U_hv", u2), ("T3", "U_hv", u3))
    ]
    outside += [note(f"x.{name}", 0.4 * given[f"{name}.length"] * base / u**2) for name, u in (("W1", u2), ("W2", u3))]
    total = note("x_sum.K", generator + sum(outside))
    drop = given["G.xd_sub"] * (1 if derate else load)
    current = note("I_pu.K", note("E_sub.G", sqrt(cosine**2 + (sqrt(1 - cosine**2) + drop) ** 2)) / total)
    note("I_sub.K", current * i4)
    note("I_sub.K.G", current * i1)
    external = note("x_ext.K", sum(outside) * power / base)
    slope, field = (0.8, 4) if kind == "turbo" else (0.7, 3.2)
    emf = 0.2 + slope * field
    limit = emf / (given["G.scr"] * field)
    critical = note("x_cr.G", limit / (emf - 1))
    steady = note("I_inf_pu.K", 1 / external if external > critical else emf / (limit + external))
    note("I_inf.K", steady * power / base * i4)
    note("I_inf.K.G", steady * power / base * i1)
    return {name: value for name, value in found.items() if not name.startswith(("U_b", "I_pu", "I_inf_pu"))}
