import pytest

from faultbook.derive.assignment.file import load_assignment
from faultbook.derive.assignment.plausibility import oddities
from tests.derive.assignments import CASES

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
        ("generator-terminals", {"G.xd_sub": 0.3}, "G.xd_sub: 0.3 is above xd_tr = 0.22"),
    ],
)
def test_each_rule(case, changes, warning):
    problem = load_assignment(CASES / f"{case}.toml").problem_with(changes, "1")
    assert [text for text in map(str, oddities(problem)) if text.startswith(warning)]
