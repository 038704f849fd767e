"""Imported networks give pandapower's currents; and what cannot be imported is refused by name."""

import copy
import csv
import json
import math
import subprocess
import sys
from functools import cache
from pathlib import Path

import pytest

from faultbook.derive.assignment.file import Assignment
from faultbook.derive.errors import InputError
from faultbook.derive.solution import solve
from faultbook.grader.importing.pandapower import import_pandapower

SAVED = Path(__file__).parents[2] / "data/iec-60909/net-1.json"
SEEDS = range(3)
pytestmark = pytest.mark.filterwarnings("ignore:::pandapower", "ignore:::pandas")


def currents(text):
    steps = solve(Assignment(text.replace("[method]", "[method]\ncompare = false"), "net.toml", None)).derivation.steps
    return {name: step.value for name, step in steps.items() if step.kind in ("I_sub", "i_peak", "I_thermal")}


@cache
def network(seed):
    import pandapower

    from tests.grader.importing.random_networks import random_network

    net = random_network(seed)
    return net, import_pandapower(pandapower.to_json(net).encode(), "net.json").text


@pytest.mark.parametrize("seed", SEEDS[:2])
@pytest.mark.parametrize(("case", "tolerance"), [("max", 10), ("min", 6)])
@pytest.mark.parametrize("phases", "321")
def test_a_random_network_has_pandapowers_currents(seed, case, tolerance, phases):
    from pandapower.shortcircuit import calc_sc

    net, text = network(seed)
    net = copy.deepcopy(net)
    calc_sc(net, fault=f"{phases}ph", case=case, lv_tol_percent=tolerance, ip=True, ith=True, tk_s=0.2)
    text = text.replace(", U_n", f', kind = "{phases}", case = "{case}", t_k = "0.2 s", U_n')
    own = currents(text.replace('lv_tolerance = "10 %"', f'lv_tolerance = "{tolerance} %"'))
    theirs = {
        f"{kind}.K{bus}": value
        for kind, column in (("I_sub", "ikss_ka"), ("i_peak", "ip_ka"), ("I_thermal", "ith_ka"))
        for bus, value in net.res_bus_sc.get(column, {}).items()
        # Near a generator we find no thermal current.
        if not math.isnan(value) and (kind != "I_thermal" or f"{kind}.K{bus}" in own)
    }
    # pandapower earths each generator through a great impedance, and has only the initial current of one phase.
    own = {name: value for name, value in own.items() if phases != "1" or name.startswith("I_sub")}
    assert len(own) > 8
    assert own == pytest.approx(theirs, rel=1e-5, abs=2e-3 * (phases == "1"))


def test_the_command_needs_no_pandapower_and_writes_what_matches_its_results(tmp_path):
    program = "import sys; sys.modules.update(pandapower=None, pandas=None)\n"
    program += "from faultbook.grader.cli import faultbook; faultbook()"
    command = [
        sys.executable,
        "-c",
        program,
        "import",
        "pandapower",
        SAVED,
        "-o",
        tmp_path / "net.toml",
        "--lang",
        "uk",
    ]
    run = subprocess.run(command, capture_output=True, encoding="utf-8", check=True)
    assert "пропущено: load 0" in run.stderr
    with SAVED.with_suffix(".expected.csv").open(encoding="utf-8") as file:
        expected = {row["step"]: float(row["value"]) for row in csv.DictReader(file)}
    assert currents((tmp_path / "net.toml").read_text(encoding="utf-8")) == pytest.approx(expected, rel=1e-5)


def edited(table, index, **cells):
    """The saved network with other cells in one row, which is added if it is not there."""
    saved = json.loads(SAVED.read_text(encoding="utf-8"))
    holder = saved["_object"][table]
    frame = json.loads(holder["_object"])
    rows = {
        at: dict(zip(frame["columns"], row, strict=True)) for at, row in zip(frame["index"], frame["data"], strict=True)
    }
    rows[index] = rows.get(index, {}) | cells
    columns = list(dict.fromkeys([*frame["columns"], *cells]))
    data = [[row.get(column) for column in columns] for row in rows.values()]
    holder["_object"] = json.dumps({"columns": columns, "index": list(rows), "data": data})
    return json.dumps(saved).encode()


@pytest.mark.parametrize(
    ("data", "said"),
    [
        (edited("sgen", 4, bus=3, name="Solar"), 'no short-circuit model of sgen 4 "Solar"'),
        (edited("ward", 0, bus=3), "no short-circuit model of ward 0"),
        (edited("dcline", 0, from_bus=0, to_bus=1), "no short-circuit model of dcline 0"),
        (edited("ext_grid", 0, s_sc_max_mva=None), "ext_grid 0: s_sc_max_mva is empty"),
        (edited("gen", 0, xdss_pu="big"), "gen 0: xdss_pu is not a number"),
        (edited("gen", 0, power_station_trafo=1), "gen 0: its power_station_trafo"),
        (edited("line", 0, to_bus=99), "line 0: its to_bus is 99"),
        (edited("line", 0, to_bus=3), "line 0: it joins buses of 110 kV and 10 kV"),
        (edited("line", 0, length_km=-1), "line 0, length: -1 km must not be negative"),
        (edited("trafo", 1, vkr_percent=9), "trafo 1, Pk: Pk / S is not below uk"),
        (edited("switch", 0, bus=0, element=1, et="x"), 'switch 0: "x" is not a kind of switch'),
        (SAVED.read_bytes()[:5000], "column"),
        (b"[1, 2]", "not a pandapower network"),
        (b"[" * 100_000, "not a pandapower network"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_taken_is_refused_by_name(data, said):
    with pytest.raises(InputError) as refusal:
        import_pandapower(data, "net.json")
    assert str(refusal.value).startswith("net.json: ")
    assert said in str(refusal.value)


def test_an_element_out_of_service_needs_no_model_and_a_dead_bus_is_told_of():
    plain = import_pandapower(SAVED.read_bytes(), "net.json")
    assert import_pandapower(edited("sgen", 0, bus=3, in_service=False), "net.json") == plain
    text, warnings = import_pandapower(edited("sgen", 0, bus=3, current_source=False), "net.json")
    assert text == plain.text
    assert warnings[0].endswith("left out: sgen 0")
    text, warnings = import_pandapower(edited("switch", 0, bus=5, element=4, et="l", closed=False), "net.json")
    assert "left out with all that is on them: bus 6, bus 7" in warnings[-1]
    assert {name for name in currents(text) if name.startswith("I_sub")} == {f"I_sub.K{bus}" for bus in range(6)}


def test_nothing_that_the_file_names_is_imported():
    saved = json.loads(SAVED.read_text(encoding="utf-8"))
    saved["_object"]["extra"] = {"_module": "this", "_class": "function", "_object": "s"}
    saved["_object"]["bus"]["_module"] = "this"
    assert "K7" in import_pandapower(json.dumps(saved).encode("utf-16"), "net.json").text
    assert "this" not in sys.modules


def test_a_network_past_the_limit_of_buses_is_refused_before_its_elements_are_read():
    buses = {"columns": ["in_service"], "index": list(range(2001)), "data": [[True]] * 2001}
    with pytest.raises(InputError, match="more buses than the limit of 2,000"):
        import_pandapower(json.dumps({"bus": {"_class": "DataFrame", "_object": buses}}).encode(), "net.json")
