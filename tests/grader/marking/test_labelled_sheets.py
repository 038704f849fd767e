"""Sheets that a script solved from the printed paper alone, to three figures, making the slip that each label states.

The labels are model-labelled. `most_lost` is the points of the answers in which the slip is made, and `names` has the
first release's ids that fit it, with `?` where that is arguable.
"""

import csv
from functools import cache
from pathlib import Path

import pytest

from faultbook import grade, load_assignment
from faultbook.grader.language.messages import LANGUAGES, Language
from faultbook.grader.results.commentary import Commentary

SHEETS = Path(__file__).parents[2] / "data" / "marking"
LABELS = list(csv.DictReader((SHEETS / "labels.csv").read_text(encoding="utf-8").splitlines()))


@cache
def marked_class(assignment):
    grades = grade(load_assignment(assignment), [SHEETS / f"{assignment}.csv"])
    return {each.submission.student: each for each in grades.submissions}


def sheets(*kinds):
    return [(label, marked_class(label["assignment"])[label["student"]]) for label in LABELS if label["kind"] in kinds]


def lost(marked):
    return marked.max_score - marked.score


def names(marked):
    return {mark.mistake for mark in marked.marks if mark.mistake}


def test_right_work_keeps_every_point():
    assert {lost(marked) for _, marked in sheets("right")} == {0}


def test_a_slip_costs_only_its_own_answers_and_raises_no_flag():
    for label, marked in sheets("slip", "arithmetic"):
        assert lost(marked) <= float(label["most_lost"]), label
        assert not marked.other_variant, label


def test_most_slips_are_named_and_few_arithmetic_ones_are():
    named = [bool(names(marked)) for _, marked in sheets("slip") if lost(marked)]
    assert sum(named) >= 0.8 * len(named)
    falsely = [bool(names(marked)) for _, marked in sheets("arithmetic")]
    assert sum(falsely) <= 0.1 * len(falsely)


@pytest.mark.parametrize(
    ("slip", "mistake"),
    [
        ("3 for √3", "wrong-constant"),
        ("MW for MVA", "power-confused"),
        ("E found but not used", "emf-one"),
        ("E taken as 1", "emf-one"),
        ("x1 for x0", "wrong-sequence"),
        ("a and a² swapped", "phases-swapped"),
        ("loads left out", "loads-left-out"),
        ("resistance neglected", "resistance-ignored"),
        ("R and X added as numbers", "added-as-numbers"),
        ("parallel added as series", "series-for-parallel"),
        ("delta winding left out of the zero sequence", "element-left-out"),
        ("unearthed generator put in the zero sequence", "element-put-in"),
        ("three-phase current given as two-phase", "three-phase-for-two"),
        ("peak factor taken as 1.8", "typical-value"),
        ("50 for ω", "frequency-for-omega"),
        ("metres taken as km", "unit-prefix"),
        ("per cent not divided by 100", "percent"),
    ],
)
def test_a_slip_gets_its_true_name(slip, mistake):
    assert {frozenset(names(marked)) for label, marked in sheets("slip") if label["slip"] == slip} == {
        frozenset([mistake])
    }


def test_copies_are_flagged():
    flagged = [bool(marked.other_variant) for _, marked in sheets("copied")]
    assert sum(flagged) >= 0.9 * len(flagged)


def test_invented_numbers_earn_little_and_are_shown_to_the_instructor():
    for label, marked in sheets("invented"):
        assert marked.score <= marked.max_score / 4, label
        assert (marked.doubts, marked.flags, names(marked)) == (["unexplained"], [], set()), label


@pytest.mark.parametrize("code", LANGUAGES)
def test_every_named_slip_is_told(code):
    for label, marked in sheets("slip"):
        told = [remark for remark in Commentary(marked, Language(code), False).remarks() if remark.subject]
        assert len(told) >= len(names(marked)), label
