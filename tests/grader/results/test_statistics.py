"""The expected figures are counted from the slips that examples/class.csv was written with."""

import pytest

from faultbook.grader import results
from tests.grader.results.graded import example_class, student


@pytest.fixture
def own_work():
    """Without Student 10, who handed in another variant."""
    return [each for each in example_class() if not each.other_variant]


def test_summary(own_work):
    assert results.summary(own_work) == (11, 19, 19, 18, 20, 20)


def test_histogram_has_a_bar_for_every_point(own_work):
    assert [bar.students for bar in results.histogram(own_work)] == [0] * 18 + [2, 7, 2]


def test_histogram_of_many_points_has_wider_bars(monkeypatch):
    marked = student()
    monkeypatch.setitem(vars(marked.solution), "full_points", 100)
    for mark in marked.marks:
        mark.max_points, mark.points = mark.max_points * 5, mark.points * 3.7
    bars = results.histogram([marked])
    assert (len(bars), [bar for bar in bars if bar.students]) == (21, [(70, 75, 1)])


def test_a_carried_answer_is_a_success(own_work):
    rates = {rate.step.id: rate for rate in results.step_rates(own_work)}
    assert rates["x.W1"].verdicts == {"correct": 9, "wrong": 2}
    assert (rates["x.W1"].success, rates["x_sum.K"].success) == (9 / 11, 1)


def test_a_repeated_mistake_counts_once(own_work):
    first, *others = results.commonest_mistakes(own_work)
    assert first[:3] == ("emf-one", 2, ["E_sub.G"])
    assert ("no-sqrt3", 1, ["I_b.1", "I_b.4"]) in [each[:3] for each in others]


def test_concerns():
    found = [
        (each.marked.submission.student, each.flag or each.mark.step.id) for each in results.concerns(example_class())
    ]
    assert found == [
        ("Student 05", "shared-errors"),
        ("Student 06", "shared-errors"),
        ("Student 09", "x.W2"),
        ("Student 10", "other-variant"),
    ]


def test_an_empty_class():
    assert (results.summary([]).students, results.histogram([]), results.step_rates([])) == (0, [], [])
