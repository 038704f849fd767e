"""Moodle's Responses report and Google Forms, and the attempts in them."""

import csv
import io
from datetime import datetime

import pytest

from faultbook.grader.reading import choose_attempts
from faultbook.grader.reading.times import parse_times
from tests.derive.inputs.saved_files import text
from tests.grader.reading.cascade_class import DATA, SOLUTION, read, values


def right_answers(submission):
    return sum(value == pytest.approx(SOLUTION[step], rel=0.02) for step, value in values(submission).items())


def scores(batch, policy="last"):
    return [right_answers(each) for each in choose_attempts(batch.submissions, policy, right_answers)]


@pytest.fixture
def report():
    return list(csv.DictReader(io.StringIO((DATA / "formats/moodle-responses-en.csv").read_text(encoding="utf-8-sig"))))


def read_report(report, **options):
    return read(text([list(report[0]), *(row.values() for row in report)]), **options)


@pytest.mark.parametrize(
    "name", ["moodle-responses-en", "moodle-responses-uk", "moodle-responses-ru", "google-forms-uk"]
)
def test_the_samples(name):
    batch = read((DATA / f"formats/{name}.csv").read_bytes())
    assert not batch.refusals and not batch.warnings
    assert [(each.student, each.email, each.variant) for each in batch.submissions] == [
        (f"Student 0{number}", f"student0{number}@example.org", "7") for number in (1, 2, 3, 3)
    ]
    assert scores(batch) == scores(batch, "best") == [16, 15, 16]
    assert scores(batch, "first") == [16, 15, 9]


def test_the_time_decides_which_attempt_is_last_and_the_other_is_mentioned(report):
    chosen = choose_attempts(read_report(report[::-1]).submissions, "last", right_answers)[0]
    assert chosen.submitted_at == datetime(2026, 10, 7, 16, 32)
    assert "passed over: work.csv, row 3" in chosen.warnings[0]


def test_an_unfinished_attempt_does_not_count(report):
    report[3] |= {"Status": "In progress", "Completed": "-"}
    batch = read_report(report)
    assert scores(batch) == [16, 15, 9]
    assert "not finished" in batch.warnings[0]


def test_without_the_question_text_the_parts_go_in_the_order_asked(report):
    for row in report:
        del row["Question 1"]
    report[0]["Response 1"] = "part 1: 28.9; part 2: 14"
    batch = read_report(report, variant="7")
    assert scores(batch) == [15, 16]
    assert "has 2 parts, and the assignment asks for 16" in str(batch.refusals[0])


def test_an_answer_may_hold_a_semicolon(report):
    report[0]["Response 1"] = report[0]["Response 1"].replace("28.9", "28.9; 30")
    submission = read_report(report).submissions[0]
    assert values(submission)["I_b.1"] == "several_values" and right_answers(submission) == 15


def test_namesakes_with_different_variants_are_two_students():
    batch = read("student,variant,x.G\nStudent 01,7,1\nStudent 01,8,1\n01 student,7,2")
    chosen = choose_attempts(batch.submissions, "last", right_answers)
    assert [(each.variant, values(each)["x.G"]) for each in chosen] == [("7", 2), ("8", 1)]


@pytest.mark.parametrize(
    "written",
    ["16.02.2026 15:07:00", "2/16/2026 15:07", "16/2/2026 15:07", "2026/02/16 3:07:00 PM GMT+3", "2026-02-16 15:07:00",
     "16 лютого 2026  15:07 PM", "16 февруари 2026  15:07", "Monday, 16 February 2026, 3:07 PM"],
)  # fmt: skip
def test_times(written):
    assert parse_times([written, "-"]) == [datetime(2026, 2, 16, 15, 7), None]


def test_with_all_tries_only_the_last_row_of_an_attempt_counts(report):
    report[2]["Status"], report[3]["Email address"] = "", ""
    last = read_report(report).submissions[2:]
    assert [(each.email, right_answers(each)) for each in last] == [("student03@example.org", 16)]


def test_a_quiz_with_a_question_for_each_answer():
    header = ["Surname", "First name", "Question 1", "Response 1", "Question 2", "Response 2", "Response 3"]
    row = ["01", "Student", "Your variant?", "7", "Find the current I″К, A", "3120", "-"]
    (submission,) = read(text([header, row])).submissions
    assert (submission.variant, values(submission)) == ("7", {"I_sub.K": 3.12})
