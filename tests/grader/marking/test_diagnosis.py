"""Stories beyond one named slip: an unknown one in an unasked step, a habit, the circuit, and doubts."""

import random
from math import sqrt

import pytest

from faultbook.derive.assignment.file import Assignment
from faultbook.grader.marking import Marker
from tests.grader.marking.cascade_by_hand import worked
from tests.grader.marking.test_cascade import verdicts

# Two systems feed a fault at c through a triangle of lines, each of 0.4 · 1000 / 100² = 0.04 per kilometre.
TRIANGLE = """
format = 1
base = { S = "1000 MVA", U = "100 kV", bus = "a" }
[element]
A = { type = "system", bus = "a", U = "100 kV", S_sc = "2000 MVA" }
B = { type = "system", bus = "b", U = "100 kV", S_sc = "1250 MVA" }
W1 = { type = "line", from = "a", to = "b", length = "30 km", x = "0.4 ohm/km" }
W2 = { type = "line", from = "a", to = "c", length = "50 km", x = "0.4 ohm/km" }
W3 = { type = "line", from = "b", to = "c", length = "70 km", x = "0.4 ohm/km" }
[fault]
K = { bus = "c" }
[ask]
"x.W1" = 1
"x_sum.K" = 2
"I_sub.K" = 2
"S_sc.K" = 1
"""


def parallel(one, other):
    return one * other / (one + other)


def triangle(total):
    current = 1000 / (sqrt(3) * 100) / total
    values = {"x.W1": 1.2, "x_sum.K": total, "I_sub.K": current, "S_sc.K": 1000 / total}
    return {step: f"{value:.4g}" for step, value in values.items()}


@pytest.fixture(scope="module")
def own_problem():
    return Marker(Assignment(TRIANGLE, "triangle.toml", None))


A, B, W1, W2, W3 = 0.5, 0.8, 1.2, 2.0, 2.8
AROUND = W1 + W2 + W3


@pytest.mark.parametrize(
    ("total", "mistake"),
    [
        (parallel(A + W1 * W2 / AROUND, B + W1 * W3 / AROUND) + W2 * W3 / AROUND, None),
        (A + W1 * W2 / AROUND + B + W1 * W3 / AROUND + W2 * W3 / AROUND, "series-for-parallel"),
        (A + parallel(W2, W1 + W3), "element-left-out"),
    ],
)
def test_an_instructors_own_problem_has_slips_with_no_wiring(mark, own_problem, total, mistake):
    marked = mark(triangle(total), own_problem.assignment.variants[0], own_problem)
    assert verdicts(marked, "carried") == ({"x_sum.K": mistake} if mistake else {})


def test_an_unknown_slip_in_an_unasked_step_is_borne_out_by_later_answers(mark):
    # U_b2 enters both lines and two transformers, and through U_b4 the base current.
    marked = mark(worked("7", slips={"U_b.2": lambda u: 1.137 * u}))
    assert list(verdicts(marked, "carried").values()) == ["wrong"]
    assert sum(each.verdict == "carried" for each in marked.marks) >= 5


def test_two_unrelated_wrong_answers_are_not_one_unknown_slip(mark):
    marked = mark(worked("7", slips={"x.W1": lambda x: 1.31 * x, "x.W2": lambda x: 0.77 * x}))
    assert verdicts(marked, "carried") == {"x.W1": "wrong", "x.W2": "wrong"}


def test_a_habit_costs_each_answer_that_it_is_made_in(mark):
    marked = mark(worked("7", slips=dict.fromkeys(["x.T1", "x.T2", "x.T3"], lambda x: 100 * x)))
    assert verdicts(marked, "carried") == dict.fromkeys(["x.T1", "x.T2", "x.T3"], "percent")


def test_a_habit_in_steps_left_blank_does_not_cost_their_sum_too(mark):
    answers = worked("7", slips=dict.fromkeys(["x.T1", "x.T2", "x.T3"], lambda x: 100 * x))
    del answers["x.T3"]
    assert verdicts(mark(answers), "carried", "missing") == dict.fromkeys(["x.T1", "x.T2"], "percent")


def test_a_habit_shown_only_in_unasked_steps_is_still_paid_for(mark):
    habit = dict.fromkeys(["U_b.2", "U_b.3"], lambda u: 1000 * u)
    answers = worked("7", slips=habit) | {"U_b.2": 242000, "U_b.3": 121000000}
    assert mark(answers).score < 20


@pytest.mark.parametrize(("off", "verdict"), [(1, "no-sqrt3"), (1.015, "wrong")])
def test_a_name_takes_a_closer_match_than_a_point_does(mark, off, verdict):
    marked = mark(worked("7", slips={"I_b.4": lambda i: i * sqrt(3) * off}))
    assert verdicts(marked, "carried") == {"I_b.4": verdict}


def test_a_carried_answer_says_what_it_follows_from(mark):
    marked = mark(worked("7", slips={"x.W1": lambda x: 1.5 * x, "I_b.1": lambda i: 1.31 * i}))
    causes = {each.step.id: list(each.carried_from) for each in marked.marks}
    assert (causes["x_sum.K"], sorted(causes["I_sub.K.G"]), causes["x.G"]) == (["x.W1"], ["I_b.1", "x.W1"], [])


def test_invented_starting_values_are_shown_to_the_instructor(mark):
    starting = ["I_b.1", "I_b.4", "x.G", "x.T1", "x.T2", "x.T3", "x.W1", "x.W2", "E_sub.G", "x_cr.G"]
    invented = {step: lambda _, at=at: 1.37 + 0.93 * at for at, step in enumerate(starting)}
    marked = mark(worked("7", slips=invented))
    assert (marked.doubts, marked.flags) == (["unexplained"], [])
    marked.override("x_sum.K", 0, "The reactances are invented")
    assert marked.open_doubts == []


def test_random_numbers_are_no_copy(mark):
    chance = random.Random(1)
    for _ in range(60):
        answers = {step: f"{10 ** chance.uniform(-1, 2):.3g}" for step in worked("7")}
        assert mark(answers).flags == []


@pytest.mark.parametrize("trivial", [0, 1])
def test_nothing_is_carried_from_a_value_that_makes_the_work_trivial(mark, trivial):
    answers = worked("7", slips={"x_ext.K": lambda _: trivial})
    assert verdicts(mark(answers))["I_inf.K"] != "carried"
