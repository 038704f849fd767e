import csv
from math import sqrt
from pathlib import Path

import pytest

from faultbook.grader.marking import flag_shared_errors
from tests.grader.marking.cascade_by_hand import ROWS, worked

CASES = Path(__file__).parents[2] / "data" / "cases"
with (CASES / "typed-answers.csv").open(encoding="utf-8", newline="") as table:
    TYPED = list(csv.DictReader(table))


def verdicts(marked, *but):
    return {
        mark.step.id: mark.mistake or mark.verdict for mark in marked.marks if mark.verdict not in ("correct", *but)
    }


@pytest.mark.parametrize("row", TYPED, ids=lambda row: row["typed"])
def test_typed_answers(mark, row):
    marks = {each.step.id: each for each in mark({row["step"]: row["typed"]}).marks}
    assert marks[row["step"]].verdict == row["verdict"]


@pytest.mark.parametrize("variant", ROWS)
@pytest.mark.parametrize("derate", [True, False])
def test_either_loading_rounded_to_three_figures_is_right(mark, variant, derate):
    marked = mark(worked(variant, figures=3, derate=derate), variant)
    assert (marked.score, marked.max_score, marked.flags) == (20, 20, [])


@pytest.mark.parametrize(
    ("factor", "verdict"), [(1.02, "correct"), (0.98, "correct"), (1.0201, "wrong"), (0.9799, "wrong")]
)
def test_the_boundary_of_the_tolerance_is_inside_it(mark, factor, verdict):
    # x.G of variant 7 is 0.13 · 1000 / 400 = 0.325 exactly.
    assert mark({"x.G": round(0.325 * factor, 8)}).marks[2].verdict == verdict


def test_one_slip_costs_its_own_point(mark):
    marked = mark(worked("7", slips={"x.W1": lambda x: 1.5 * x}))
    assert verdicts(marked, "carried") == {"x.W1": "wrong"}
    assert set(verdicts(marked)) == {"x.W1", "x_sum.K", "I_sub.K", "I_sub.K.G", "x_ext.K", "I_inf.K", "I_inf.K.G"}
    assert (marked.score, marked.first_error.step.id) == (19, "x.W1")


@pytest.mark.parametrize(
    ("step", "slip", "mistake"),
    [
        ("I_b.4", lambda i: i * sqrt(3), "no-sqrt3"),
        ("x.T1", lambda x: 100 * x, "percent"),
        ("x.G", lambda x: 0.13, "not-rebased"),
        ("x.T2", lambda x: 0.105 * 1000 / 240, "ratio-ignored"),
        ("x.W1", lambda x: 0.4 * 200 * 1000 / 230**2, "ratio-ignored"),
        ("x.W1", lambda x: 242 * x, "unsquared"),
        ("I_sub.K", lambda i: i * 41.25 / 121, "wrong-stage"),
        ("E_sub.G", lambda e: 1, "emf-one"),
        ("x.G", lambda x: x * 1.7 / 0.13, "xd-for-xd-sub"),
        ("x_cr.G", lambda x: 2.44 / (0.7 * 3.2) / 1.44, "wrong-machine"),
        ("I_inf.K.G", lambda i: 1000 * i, "unit-prefix"),
        ("I_sub.K.G", lambda i: sqrt(2) * i, "peak-for-rms"),
    ],
)
@pytest.mark.parametrize("earlier", [{}, {"I_b.1": lambda i: 1.3 * i}, {"x.T3": lambda x: 1.4 * x}])
def test_mistakes_are_named_also_after_other_errors(mark, step, slip, mistake, earlier):
    marked = mark(worked("7", slips={step: slip, **earlier}))
    assert verdicts(marked, "carried") == {step: mistake, **dict.fromkeys(earlier, "wrong")}


def test_a_slip_in_an_unasked_step_costs_the_first_answer_that_shows_it(mark):
    limit_excitation = 3.4 / (3.4 / (0.7 * 4) + 1.825)
    marked = mark(worked("7", slips={"I_inf_pu.K": lambda i: limit_excitation}))
    assert verdicts(marked) == {"I_inf.K": "wrong-regime", "I_inf.K.G": "carried"}
    assert marked.first_error.slip_at.id == "I_inf_pu.K"


def test_an_average_voltage_taken_as_the_base_is_one_mistake(mark):
    marked = mark(worked("7", slips={"U_b.2": lambda u: 230}))
    assert list(verdicts(marked, "carried").values()) == ["ratio-ignored"]


def test_the_generator_current_may_follow_from_the_fault_current(mark):
    marked = mark(worked("7", slips={"I_pu.K": lambda i: 1.25 * i}))
    assert verdicts(marked) == {"I_sub.K": "wrong", "I_sub.K.G": "carried"}


def test_the_external_reactance_may_be_the_total_less_the_generator(mark):
    answers = worked("7", slips={"x_sum.K": lambda x: 6, "x_ext.K": lambda x: (6 - 0.325) * 0.4})
    assert verdicts(mark(answers), "carried") == {"x_sum.K": "wrong"}


def test_follow_through_passes_over_blank_steps(mark):
    answers = worked("7", slips={"x.W1": lambda x: 1.5 * x}) | {"x_sum.K": "", "x_ext.K": "—"}
    assert verdicts(mark(answers), "carried") == {"x.W1": "wrong", "x_sum.K": "missing", "x_ext.K": "missing"}


def test_an_answer_copied_out_wrong_does_not_spoil_what_follows_from_another_slip(mark):
    answers = worked("7", slips={"x.W1": lambda x: 1.5 * x}) | {"x.T3": 2.1}
    assert verdicts(mark(answers), "carried") == {"x.W1": "wrong", "x.T3": "wrong"}


@pytest.mark.parametrize("factor", [0.0013, 9.7, 12.3, 1370])
def test_an_answer_of_any_size_is_carried(mark, factor):
    marked = mark(worked("7", slips={"x.W2": lambda x: factor * x}))
    assert (verdicts(marked, "carried"), marked.score) == ({"x.W2": "wrong"}, 19)


def test_unasked_steps_buy_no_points(mark):
    answers = worked("7", slips={"I_pu.K": lambda i: 0.3}) | {"I_pu.K": 0.3}
    assert verdicts(mark(answers))["I_sub.K"] == "wrong"


def test_the_carried_share(mark, edited):
    marker = edited("cascade", "[marking]", '[marking]\ncarried = "50 %"')
    assert mark(worked("7", slips={"x.W1": lambda x: 1.5 * x}), marker=marker).score == 20 - 1 - 10 / 2


def test_a_step_with_its_own_tolerance(mark, edited):
    marker = edited("cascade", '"x.G" = 1', '"x.G" = { points = 3, tolerance = "10 %" }')
    assert [mark({"x.G": x}, marker=marker).score for x in (0.35, 0.36)] == [3, 0]


def test_an_answer_for_another_bus_of_the_stage_counts(mark, edited):
    assert mark({"I_b.2b": 2.386}, marker=edited("cascade", '"I_b.1"', '"I_b.2a"')).score == 1


@pytest.mark.parametrize("base", [100, 400, 250, 1, 10000])
def test_another_base_power_shown_in_the_base_currents(mark, base):
    marked = mark(worked("7", base=base, figures=3))
    assert (marked.score, marked.own_base_power) == (20, base)


def test_another_base_power_stated_and_one_slip(mark):
    answers = worked("7", base=137, slips={"x.T1": lambda x: 100 * x}) | {"I_b.1": "", "I_b.4": ""}
    marked = mark(answers, base_power=137.0)
    assert verdicts(marked, "carried", "missing") == {"x.T1": "percent"}


def test_wrong_base_currents_are_not_another_base(mark):
    marked = mark(worked("7", slips={"I_b.1": lambda i: i / 10, "I_b.4": lambda i: i / 10}))
    assert (marked.score, marked.own_base_power) == (18, None)


@pytest.mark.parametrize(("copied", "own"), [("6", "7"), ("3", "4"), ("3", "8")])
def test_another_variant_is_flagged_and_earns_no_follow_through(mark, copied, own):
    marked = mark(worked(copied), own)
    assert (marked.flags, marked.other_variant) == (["other-variant"], copied)
    assert set(verdicts(marked).values()) == {"wrong"}


def test_variants_that_differ_in_one_answer_are_no_evidence(mark):
    marked = mark(worked("9"), "1")
    assert (marked.flags, marked.score) == ([], 19)


def test_shared_errors_are_flagged_and_cost_nothing(mark):
    slips = [{"x.W1": lambda x: 2.05}] * 2 + [{"x.W1": lambda x: 2.5}] + [{"x.T1": lambda x: 100 * x}] * 2 + [{}] * 2
    marked = [mark(worked("7", slips=each), student=f"Student 0{number}") for number, each in enumerate(slips, 1)]
    flag_shared_errors(marked)
    assert [each.shares_errors_with for each in marked] == [["Student 02"], ["Student 01"], [], [], [], [], []]
    assert (marked[0].flags, marked[0].score) == (["shared-errors"], 19)
