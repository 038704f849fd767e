from pathlib import Path

import pytest

from faultbook.derive.assignment.file import load_assignment
from faultbook.grader.marking import Marker

CASES = Path(__file__).parents[2] / "data" / "cases"


@pytest.mark.parametrize(
    ("typed", "verdict"),
    [("366", "correct"), ("0.366", "correct"), ("0,366 кА", "correct"), ("0.366 A", "mistake"), ("36.6", "wrong")],
)
def test_a_current_asked_in_amperes(mark, typed, verdict):
    marks = mark({"I_loop.K": typed}, "1", Marker(load_assignment(CASES / "lv-loop.toml"))).marks
    assert next(each for each in marks if each.step.id == "I_loop.K").verdict == verdict


@pytest.mark.parametrize(
    ("step", "typed", "verdict"),
    [
        # The published two-phase fault at K4 has I1 = 4.539 kA, behind a reactance, and none in phase A.
        ("I1.K4", "4.539", "correct"),
        ("I1.K4", "-j4.539", "correct"),
        ("I1.K4", "4.539∠−90°", "correct"),
        ("I1.K4", "4.539∠0°", "correct"),
        ("I1.K4", "4.539∠90°", "mistake"),
        ("I1.K4", "4.539∠-60°", "wrong"),
        ("I2.K4", "-4.539", "correct"),
        ("IA.K4", "0", "correct"),
        ("IA.K4", "0.004", "correct"),
        ("IA.K4", "0.01", "wrong"),
    ],
)
def test_phasors_and_zeros(mark, edited, step, typed, verdict):
    marker = edited(CASES / "substation.toml", more=f'[ask]\n"{step}" = 1')
    assert mark({step: typed}, "1", marker).marks[0].verdict == verdict


@pytest.mark.parametrize(
    ("step", "typed", "other", "verdict"),
    [
        # In variant 3 the base currents are 41.84 kA and 1255 kA, and x.G is 2.956.
        ("I_b.4", "1,255", "0.889", "correct"),
        ("I_b.4", "1.255", "0,889", "correct"),
        ("I_b.1", "41,840 A", "0.889", "correct"),
        ("I_b.4", "1.255", "0.11·1000/125 = 0,889", "correct"),
        ("x.G", "2,956", "0.889", "correct"),
        ("I_b.4", "1,255", "0,889", "mistake"),
        ("I_b.1", "41,840 A", "0,889", "mistake"),
    ],
)
def test_the_other_answers_tell_thousands_from_decimals(mark, step, typed, other, verdict):
    marks = {each.step.id: each for each in mark({step: typed, "x.T1": other}, "3").marks}
    assert (marks[step].verdict, marks[step].answer.typed) == (verdict, typed)


def test_a_current_may_follow_from_the_reactance_in_ohms(mark, edited):
    marker = edited(CASES / "handbook-example.toml", more='[ask]\n"I_sub.K" = 2\n"x_sum_ohm.K" = 1')
    # The handbook has 2.337 kA behind 6.56 · 13.8² / 1000 = 1.249 ohm.
    marks = mark({"x_sum_ohm.K": 1.5, "I_sub.K": 2.337 * 1.249 / 1.5}, "1", marker).marks
    assert [each.verdict for each in marks] == ["carried", "wrong"]


def test_a_verdict_follows_from_the_students_own_current(mark, edited):
    marker = edited(CASES / "lv-loop.toml", more='I_rated = "100 A"\n[ask]\n"I_loop.K" = 1\n"trips.K" = 1')
    marks = mark({"I_loop.K": "250 A", "trips.K": "holds"}, "1", marker).marks
    assert [each.verdict for each in marks] == ["wrong", "carried"]
    assert mark({"I_loop.K": "366 A", "trips.K": "holds"}, "1", marker).score == 1
