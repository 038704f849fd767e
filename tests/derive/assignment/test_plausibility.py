import math

import pytest

from faultbook.derive.assignment.file import load_assignment
from faultbook.derive.assignment.plausibility import doubtful_models, oddities
from faultbook.derive.solution import solve
from tests.derive.assignments import CASES, assignment

CASCADE = load_assignment("cascade")


def test_the_handbooks_misprints_are_found_and_nothing_else():
    found = {(variant, oddity.key) for variant in CASCADE.variants for oddity in oddities(CASCADE.problem(variant))}
    assert found == {("5", "T1.S"), ("5", "W2.length"), ("12", "T1.S"), ("12", "W2.length"), ("14", "T2.uk")}


@pytest.mark.parametrize(
    "case", ["lv-loop", "substation", "stiff-bus", "generator-terminals", "earth-fault", "plant", "catalogue"]
)
def test_real_networks_pass(case):
    assert not list(oddities(load_assignment(CASES / f"{case}.toml").problem(1)))


@pytest.mark.parametrize(
    ("case", "changes", "warning"),
    [
        ("stiff-bus", {"T.U_hv": "10 kV"}, "T.U_hv: 10 kV does not match S.U = 20 kV"),
        ("stiff-bus", {"T.U_lv": "4 kV"}, "T.U_lv: 4 kV is not a standard voltage"),
        ("stiff-bus", {"T.uk": "55 %"}, "T.uk: 55 % is outside the usual 3.5 to 18 %"),
        ("handbook-example", {"G.U": "20 kV", "T1.U_lv": "18 kV"}, "T1.U_lv: 18 kV does not match G.U = 20 kV"),
        ("catalogue", {"T1.S": "40 MVA"}, "T1.S: 40 MVA is too little for the 78.75 MVA of G"),
        ("catalogue", {"T1.S": "400 MVA"}, "T1.S: 400 MVA is too much for the 78.75 MVA of G"),
        ("catalogue", {"W.length": "450 km"}, "W.length: 450 km is too long for 121 kV"),
        ("catalogue", {"W.x": "4 ohm/km"}, "W.x: 4 ohm/km is outside the usual"),
        ("lv-loop", {"W1.length": "75 km"}, "W1.length: 75 km is too long for 0.4 kV"),
        ("stiff-bus", {"T.S": "630 MVA"}, "T.S: 630 MVA is far too much for 0.4 kV"),
        ("stiff-bus", {"T.Pk": "7.6 W"}, "T.Pk: 0.0076 kW is 0.0012 % of the rating"),
        ("stiff-bus", {"S.S_sc": "500 kVA"}, "S.S_sc: 0.5 MVA at 20 kV is a fault current of 0.0144 kA"),
        ("stiff-bus", {"S.S_sc": "500 GVA"}, "S.S_sc: 500000 MVA at 20 kV is a fault current of 14400 kA"),
        (
            "stiff-bus",
            {"S.S_sc": "500 MVA", "S.x_over_r": 1},
            "S.x_over_r: S_sc sets the reactance alone",
        ),
        ("plant", {"T.S": "40 kVA"}, "T.S: 0.04 MVA is far too little for 115 kV"),
        ("plant", {"M.P": "4 kW"}, "M.P: 0.00454545 MVA is far too little for 10 kV"),
        ("plant", {"H.S": "12 GVA"}, "H.S: 12000 MVA is far too much for 10.5 kV"),
        ("generator-terminals", {"G.S": "75 kVA"}, "G.S: 0.075 MVA is far too little for 10.5 kV"),
        ("generator-terminals", {"G.xd_sub": 0.3}, "G.xd_sub: 0.3 is above xd_tr = 0.22"),
    ],
)
def test_each_rule(case, changes, warning):
    problem = load_assignment(CASES / f"{case}.toml").problem_with(changes, "1")
    assert [text for text in map(str, oddities(problem)) if text.startswith(warning)]


def feeder(power="2000 MVA", rating="1600 kVA", high="10.5 kV", length="30 m", table=""):
    return assignment(
        f"""
        fault.K.bus = "A"
        [element]
        S = {{ type = "system", bus = "A", U = "10.5 kV", S_sc = "{power}" }}
        T = {{ type = "transformer", hv = "A", lv = "B", S = "{rating}", U_hv = "{high}", U_lv = "400 V", uk = 0.05 }}
        W = {{ type = "line", from = "B", to = "C", length = "{length}", x = "0.1 ohm/km" }}
        L = {{ type = "load", bus = "C", S = "100 kVA", U = "400 V" }}
        """,
        table,
    )


@pytest.mark.parametrize(
    ("written", "key", "value", "said"),
    [
        ({"power": "2,000 MVA"}, "S.S_sc", 2000, "in thousands"),
        ({"rating": "1,600 kVA"}, "T.S", 1.6, "in thousands"),
        ({"high": "10,500 V"}, "T.U_hv", 10.5, "in thousands"),
        ({"table": "variant;T.S [kVA]\n1;1,600\n"}, "T.S", 1.6, "in thousands"),
        ({"rating": "1,600 MVA"}, "T.S", 1.6, ""),
        ({"high": "10,500 kV"}, "T.U_hv", 10.5, ""),
        ({"length": "1,200 m"}, "W.length", 0.0012, "with a decimal comma"),
        ({"length": "1,200 m", "high": "10,5 kV"}, "W.length", 0.0012, ""),
    ],
)
def test_a_comma_before_three_digits_is_read_as_the_equipment_shows_or_is_pointed_out(written, key, value, said):
    solution = solve(feeder(**written))
    assert math.isclose(solution.derivation.givens[key].value, value)
    assert [warning.startswith(key) and said in warning for warning in solution.warnings] == [True] * bool(said)


@pytest.mark.parametrize(
    ("changes", "doubtful"),
    [({}, ["G.x2", "T2.U_hv"]), ({"G.x2": 0.17}, ["T2.U_hv"]), ({"T2.U_hv": "115 kV"}, ["G.x2"])],
)
def test_a_doubtful_figure_of_the_catalogue_is_named_until_the_file_gives_its_own(changes, doubtful):
    problem = load_assignment(CASES / "catalogue.toml").problem_with(changes, "1")
    assert [oddity.key for oddity in doubtful_models(problem)] == doubtful
