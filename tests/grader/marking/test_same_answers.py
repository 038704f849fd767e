"""Answers that were marked before are not marked again, and nothing else of the earlier sheet comes with them."""

from faultbook.grader.marking import flag_shared_errors
from faultbook.grader.reading.submission import Answer, Submission
from tests.grader.marking.cascade_by_hand import worked

ONE_SLIP = worked("7", slips={"x.W1": lambda x: 1.5 * x})


def test_an_override_or_a_flag_stays_on_its_own_sheet(mark):
    first, second = (mark(ONE_SLIP, student=name) for name in "AB")
    flag_shared_errors([first, second])
    first.override("x.W1", 1, "a misprint")
    third = mark(ONE_SLIP, student="C")
    assert [(each.submission.student, each.score, each.shares_errors_with) for each in (first, second, third)] == [
        ("A", 20, ["B"]),
        ("B", 19, ["A"]),
        ("C", 19, []),
    ]
    assert [each.first_error.override for each in (first, second, third)] == ["a misprint", None, None]


def test_the_same_answers_count_otherwise_in_another_variant_or_on_another_base(mark):
    # x.G of variant 7 is 0.13 · 1000 / 400 on the assignment's base, and a tenth of that on 100 MVA.
    assert [mark({"x.G": 0.325}, variant).score for variant in ("7", "1", "7")] == [1, 0, 1]
    assert [mark({"x.G": 0.0325}, base_power=power).score for power in (None, 100, None)] == [0, 1, 0]


def test_a_submission_that_was_edited_is_marked_anew(cascade):
    submission = Submission("A", "7", {"x.G": Answer("0.325")})
    assert cascade.mark(submission).score == 1
    submission.answers["x.G"] = Answer("0.325", unit="kV")
    assert cascade.mark(submission).score == 0
