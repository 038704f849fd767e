import hashlib
import math
import os
import subprocess
import sys

import pytest

from faultbook.derive.assignment.file import Assignment, load_assignment
from faultbook.derive.assignment.plausibility import oddities
from faultbook.derive.errors import InputError, LimitError
from faultbook.derive.solution import solve
from faultbook.grader.exams.variants import generate
from faultbook.grader.exams.variants.chance import UnsoundError
from faultbook.grader.exams.variants.distinctness import Distinctness
from faultbook.grader.marking import Marker
from tests.grader.exams.variants.sitting import (
    case_with,
    exam,
    most_earned_by_copying,
    right_answers,
    rows,
    share_earned,
)

CASCADE = load_assignment("cascade")
TRANSFORMER = """
[vary]
"T.S" = ["400 kVA", "630 kVA", "1000 kVA", "1600 kVA"]
"T.uk" = { from = "4 %", to = "7 %", step = "0.25 %" }
"T.Pk" = { from = "4 kW", to = "12 kW", step = "0.5 kW" }
"""


@pytest.fixture(scope="module")
def hundred():
    return [solve(exam("cascade", 100), variant) for variant in range(1, 101)]


def test_a_hundred_variants_are_plausible(hundred):
    assert not [oddity for solution in hundred for oddity in oddities(solution.problem)]
    for row in rows(exam("cascade", 100)):
        assert row["G.U [kV]"] == row["T1.U_lv [kV]"]
        assert 1 <= float(row["T1.S [MVA]"]) / float(row["G.S [MVA]"]) < 2


def test_a_hundred_variants_are_distinct_under_real_marking():
    assert most_earned_by_copying(Marker(exam("cascade", 100)), pairs=12) <= 0.5


def test_the_handbook_is_not_distinct():
    assert most_earned_by_copying(Marker(CASCADE), pairs=1) >= 0.9


def test_no_variant_is_near_the_boundary_of_the_regimes(hundred):
    for solution in hundred:
        ratio = solution.derivation["x_ext.K"].value / solution.derivation["x_cr.G"].value
        assert not 0.98 / 1.02 <= ratio <= 1.02 / 0.98


def test_named_mistakes_fall_outside_tolerance(hundred):
    for solution, row in zip(hundred, rows(exam("cascade", 100)), strict=True):
        right = {name: step.value for name, step in solution.derivation.steps.items()}
        other_emf, other_field = {"turbo": (2.44, 3.2), "hydro": (3.4, 4)}[row["G.kind"]]
        regimes = 1 / right["x_ext.K"], right["E_lim.G"] / (right["x_lim.G"] + right["x_ext.K"])
        slips = {
            "wrong-regime": regimes,
            "wrong-machine": (right["x_cr.G"], other_emf / (float(row["G.scr"]) * other_field) / (other_emf - 1)),
            "wrong-stage": (right["I_b.1"], right["I_b.4"]),
            "emf-one": (right["E_sub.G"], 1),
            "not-rebased": (right["x.T1"], float(row["T1.uk [%]"]) / 100),
            "ratio-ignored": (right["U_b.3a"], float(row["T2.U_lv [kV]"])),
        }
        assert not [name for name, pair in slips.items() if math.isclose(*pair, rel_tol=0.02)]


def test_each_regime_has_a_fifth_of_the_variants_wherever_the_table_is_cut(hundred):
    regimes = [solution.derivation["regime.K"].word for solution in hundred]
    for count in range(2, 101):
        assert min(regimes[:count].count("normal"), regimes[:count].count("limit")) >= count / 5


def test_a_larger_count_keeps_the_earlier_variants():
    few = generate(CASCADE, 4, 1)
    assert exam("cascade", 100).table_data.startswith(few.table_data)
    assert exam("cascade", 100).text == few.text


def test_another_seed_gives_other_variants():
    one, other = (generate(load_assignment("lv-loop"), 5, seed) for seed in (1, 2))
    assert not [row for row in rows(one) if row in rows(other)]


def test_another_process_gives_the_same_bytes():
    script = (
        "import hashlib; from faultbook import generate;"
        "from faultbook.derive.assignment.file import load_assignment;"
        "print(hashlib.sha256(generate(load_assignment('lv-loop'), 30, 1).table_data).hexdigest())"
    )
    environment = os.environ | {"PYTHONHASHSEED": "4321", "LC_ALL": "C"}
    printed = subprocess.check_output([sys.executable, "-c", script], env=environment, text=True)
    assert printed.strip() == hashlib.sha256(exam("lv-loop", 30).table_data).hexdigest()


def test_the_exam_is_the_source_with_a_new_table():
    made = exam("cascade", 100)
    assert made.table_data.splitlines()[0] == CASCADE.table_data.splitlines()[0]
    assert all(all(row.values()) for row in rows(made))
    assert made.text.partition("\n")[2] == CASCADE.text.replace("cascade.csv", "variants.csv")


def test_an_exam_can_be_the_source_of_another():
    again = generate(exam("lv-loop", 30), 3, 1)
    assert again.text == exam("lv-loop", 30).text


def test_theory_and_title_are_pinned():
    source = load_assignment("lv-loop")
    text = source.text[: source.text.index("[title]")] + source.text[source.text.index("[task]") :]
    own = Assignment(f"{text}\n[theory]\ncount = 3\n".replace("\n", "\r\n"), "loops.toml", lambda _: source.table_data)
    made = generate(own, 8, 77)
    assert (made.tables["theory"], made.title("en")) == ({"count": 3, "seed": 77, "edition": 1}, "loops")
    assert most_earned_by_copying(Marker(made)) <= 0.5


@pytest.mark.parametrize(
    "ask",
    [
        '"I_sub.K" = 1\n"Ta.K" = 1\n"i_peak.K" = 1\n"x.T" = 1\n"r.T" = 1\n"x_ohm.T" = 1',
        '"I_sub.K" = 1\n"Ta.K" = 1',
    ],
)
def test_few_answers_are_distinct_in_spite_of_follow_through(ask):
    made = generate(case_with("stiff-bus", f"{TRANSFORMER}[ask]\n{ask}"), 6, 1)
    assert most_earned_by_copying(Marker(made)) <= 0.5


def test_answers_that_all_follow_from_one_cannot_be_distinct():
    ask = '[ask]\n"I_sub.K" = 1\n"S_sc.K" = 1\n"I_sub.K.T.hv" = 1'
    assignment = case_with("stiff-bus", TRANSFORMER + ask)
    with pytest.raises(InputError, match=r'more than 1 variant: the condition "distinct".*follow-through'):
        generate(assignment, 2, 1)
    made = generate(assignment, 1, 1)
    marker = Marker(made)
    assert share_earned(marker, "1", right_answers(solve(assignment))) > 0.5


def test_answers_that_are_right_on_another_base_power_are_not_distinct():
    # Both transformers pass 8.5 kA, and the first one's base current is the second's on a base of 690 kVA.
    header = load_assignment("stiff-bus").table_data.splitlines()[0]
    table = header + b"\n1,400,10,0.4,6.75,5.5,10,400,0.02\n2,630,6,0.69,6.25,7.6,6,630,0.025\n"
    pair = Assignment(load_assignment("stiff-bus").text, "pair.toml", lambda _: table)
    earlier = Distinctness(2, lambda work: None)
    earlier.admit([solve(pair, 1)])
    with pytest.raises(UnsoundError, match="over half the points"):
        earlier.admit([solve(pair, 2)])


def test_without_vary_the_table_is_spread():
    made = generate(case_with("cascade", ""), 12, 1)
    ratings = {(row["G.S [MVA]"], row["G.U [kV]"]) for row in rows(CASCADE)}
    assert {(row["G.S [MVA]"], row["G.U [kV]"]) for row in rows(made)} <= ratings
    assert not [oddity for variant in made.variants for oddity in oddities(made.problem(variant))]
    assert most_earned_by_copying(Marker(made), pairs=6) <= 0.5


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", r"own.toml: vary: nothing says what may change.*\[vary\] \"W1.length\""),
        ('[vary]\nW1.length = ["3 km", "4 km"]', '"plausible" failed most.*W1.length: [34] km is too long'),
        ('[vary]\nT.S = "150 kVA"', '"solvable" failed most.*no Yyn transformer of 150 kVA'),
        ('[vary]\nT.S = "160 kVA"\nconditions = ["I_loop.K > 1 kA"]', 'conditions failed most.*"I_loop.K > 1 kA"'),
        ('[vary]\nK.I_rated = "121 A"', '"fair" failed most.*trips.K is within tolerance'),
        ('[vary]\nK.I_rated = "16 A"\nmix."trips.K".holds = "10 %"', '"covering" failed most.*trips.K is not "holds"'),
        ('[vary]\nW3.length = ["20 m", "30 m"]', 'more than 2 variants: the condition "distinct" failed most'),
    ],
)
def test_the_condition_that_failed_most_is_named(text, message):
    with pytest.raises(InputError, match=message):
        generate(case_with("lv-loop", text), 5, 1)


def test_the_count_has_limits():
    with pytest.raises(LimitError, match="10,001 variants are past the limit of 10,000"):
        generate(CASCADE, 10_001, 1)
    with pytest.raises(InputError, match="at least one"):
        generate(CASCADE, 0, 1)


@pytest.mark.parametrize(
    ("name", "count", "seed", "digest"),
    [
        ("cascade", 20, 1, "43a4c1ff225c0e57"),
        ("lv-loop", 30, 1, "4d96884f3711302d"),
        ("substation", 8, 2024, "58eabf4e6866d329"),
        ("lab-unsymmetrical", 4, 7, "9fc8f5d4e290a957"),
    ],
)
def test_a_file_and_a_seed_give_the_variants_of_the_first_release(name, count, seed, digest):
    assert hashlib.sha256(generate(load_assignment(name), count, seed).table_data).hexdigest().startswith(digest)
