"""Variants that differ in scheme, and an instructor's own steps, from the file to the gradebook."""

import csv
import io
import json

import pytest

import faultbook
from faultbook.derive.errors import InputError
from faultbook.grader.language.messages import Language
from faultbook.grader.marking import Marker
from faultbook.grader.reading.submission import Answer, Submission
from faultbook.grader.results.commentary import Commentary
from faultbook.grader.results.gradebook import gradebook_csv, gradebook_moodle
from faultbook.grader.results.records import grades_json
from faultbook.grader.sheets import solution_text
from tests.derive.assignments import assignment

ENGLISH = Language("en")
# On 100 MVA and 10 kV an ohm is 1 pu, and the base current is 5.774 kA.
FEEDER = """
[element]
S = { type = "system", bus = "A", U = "10 kV", S_sc = "500 MVA" }
W1 = { type = "branch", from = "A", to = "B", x = "2 ohm" }
W2 = { type = "branch", from = "A", to = "B" }
R = { type = "reactor", from = "B", to = "C", X = "1 ohm" }
[fault.K]
bus = "B"
k_peak = 1.8
[breaker.Q]
fault = "K"
at = "W2.from"
t_open = "0.1 s"
[step.I_set]
formula = "1.2 * I"
with = { I = "I_sub.K.W2" }
unit = "kA"
[step.twice]
formula = "2 * I_set"
unit = "kA"
[ask]
"x.W2" = 1
"x_sum.K" = 1
"I_sub.K" = 2
"t_off.Q" = 1
twice = 3
"""
TABLE = (
    "variant,W2.present,W2.x [ohm],W1.present,R.present,K.bus\n1,ні,,,,\n2,так,3,,,\n3,false,,false,,\n4,,2,,FALSE,C\n"
)
ANSWERS = """student,email,variant,x_W2,xΣ,I_sub.K,t_off.Q,twice
Student 01,s01@example.org,1,,7,2.62,,
Student 02,s02@example.org,2,3,1.4,4.12,0.2,
"""


@pytest.fixture(scope="module")
def grades(tmp_path_factory):
    file = tmp_path_factory.mktemp("class") / "answers.csv"
    file.write_text(ANSWERS, encoding="utf-8")
    return faultbook.grade(assignment(FEEDER, TABLE), [file])


def test_what_is_about_an_absent_element_is_neither_asked_nor_printed():
    without, whole = (faultbook.solve(assignment(FEEDER, TABLE), variant) for variant in "12")
    assert list(without.asked) == ["x_sum.K", "I_sub.K"]
    assert list(whole.asked) == ["x.W2", "x_sum.K", "I_sub.K", "t_off.Q", "twice"]
    assert ["W2" in solution_text(each, "en") for each in (without, whole)] == [False, True]


@pytest.mark.parametrize(
    ("variant", "message"),
    [("3", r"variant 3 .*the buses B, C, with the elements R, have no source"), ("4", r'variant 4.*bus "C" is absent')],
)
def test_a_scheme_that_falls_apart_names_its_variant(variant, message):
    with pytest.raises(InputError, match=message):
        faultbook.solve(assignment(FEEDER, TABLE), variant)


def test_a_class_is_read_by_the_steps_of_every_scheme_and_marked_as_shares(grades):
    records = json.loads(grades_json(grades, ENGLISH))["submissions"]
    assert [(each["score"], each["max_score"], each["share"]) for each in records] == [(2, 3, 0.666667), (5, 8, 0.625)]
    assert [each["warnings"] for each in records] == [[], []]
    assert Commentary(grades.submissions[0], ENGLISH, False).total.endswith("(67\N{NO-BREAK SPACE}%)")


def test_gradebooks_put_every_variant_on_one_scale(grades):
    rows = list(csv.DictReader(io.StringIO(gradebook_csv(grades.submissions).decode("utf-8-sig"))))
    assert [(row["share"], row["x.W2 points"]) for row in rows] == [("0.666667", ""), ("0.625", "1")]
    _, *rows = csv.reader(io.StringIO(gradebook_moodle(grades.submissions, ENGLISH).decode()))
    assert [row[1] for row in rows] == ["5.33", "5.00"]


def test_an_exam_draws_every_scheme():
    exam = faultbook.generate(faultbook.load_assignment("power-plant"), 12, 3)
    for name in ("W2", "G2", "LR"):
        assert {name in exam.problem(variant).elements for variant in exam.variants} == {True, False}


RELAY = """
[data]
I_load = "310 A"
k_rel = 1.3
k_ret = 0.85
n = 80
I_min = "1.7 kA"
[step]
I_set = { formula = "k_rel * I_load / k_ret", unit = "A" %s }
I_relay = { formula = "I_set / n", unit = "A" }
K = "I_min / I_set"
fit = "K >= 4"
"""


def marked_with(setting, slips=""):
    answers = {"I_set": setting, "I_relay": setting / 80, "K": 1700 / setting}
    typed = {step: Answer(f"{value:.3g}") for step, value in answers.items()}
    typed["fit"] = Answer("так" if answers["K"] >= 4 else "ні")
    return Marker(assignment(RELAY % slips)).mark(Submission("Student 01", "1", typed))


@pytest.mark.parametrize(
    ("setting", "mistake"),
    [(1.3 * 310, "factor-dropped"), (1.3 * 310 * 0.85, "ratio-inverted"), (310 / 0.85, "factor-dropped")],
)
def test_a_slip_in_an_own_step_is_named_and_carried_with_none_in_the_file(setting, mistake):
    marks = marked_with(setting).marks
    assert [(mark.verdict, mark.mistake) for mark in marks] == [("mistake", mistake), *[("carried", None)] * 3]


def test_a_slip_that_the_instructor_describes_is_told_in_their_words():
    slips = ', slips.no-reset = { formula = "k_rel * I_load", says = { uk = "Забули <повернення>", en = "No reset" } }'
    marked = marked_with(1.3 * 310, slips)
    assert marked.first_error.mistake == "no-reset"
    remark = Commentary(marked, Language("uk"), False).remarks()[0]
    assert ("".join(run.text for run in remark.text), len(remark.formulas)) == ("Забули <повернення>.", 2)
