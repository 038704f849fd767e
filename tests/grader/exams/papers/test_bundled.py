"""A new exam of each bundled assignment, from its documents to its marks."""

from functools import cache

import pytest

from faultbook.derive.assignment.file import Assignment, bundled_names, load_assignment
from faultbook.grader.exams import papers
from faultbook.grader.exams.variants import generate
from faultbook.grader.language.messages import LANGUAGES, Language
from tests.grader.exams.papers.moodle_site import imported, responses_report
from tests.grader.exams.papers.sittings import THEORY, filled_from_the_key, graded, verdicts

COUNT = 3
# Their kinds of answer are those of the other assignments, and drawing them takes seconds.
SLOW = ("lab-three-phase", "lab-phasors")
EXAMS = [(name, LANGUAGES[at % len(LANGUAGES)]) for at, name in enumerate(bundled_names()) if name not in SLOW]


@cache
def exam_of(name):
    return generate(load_assignment(name), COUNT, seed=1)


def assert_full_marks(exam, marked):
    assert [each.submission.variant for each in marked] == ["1", "2", "3"]
    assert verdicts(marked) == {"correct"}
    for each in marked:
        # A variant that lacks an element is not asked about it.
        asked = [ask for step, ask in exam.ask.items() if not each.solution.problem.lacks(step)]
        assert each.score == each.max_score >= sum(ask.points for ask in asked)


@pytest.mark.parametrize(("name", "code"), EXAMS)
def test_the_workbook_filled_from_the_key_earns_full_marks(name, code, tmp_path):
    exam = exam_of(name)
    assert_full_marks(exam, graded(exam, filled_from_the_key(exam, Language(code)), tmp_path / "answers.xlsx"))
    assert not papers.giveaways(exam)


@pytest.mark.parametrize(("name", "code"), EXAMS)
def test_what_moodle_counts_right_earns_full_marks(name, code, tmp_path):
    exam = exam_of(name)
    questions = imported(papers.moodle_xml(exam, Language(code)))
    report = responses_report([(each, each.right_response()) for each in questions], code)
    assert_full_marks(exam, graded(exam, report, tmp_path / "responses.csv"))


def test_an_exam_with_theory_earns_its_points_too(tmp_path):
    source = load_assignment("cascade")
    exam = generate(Assignment(source.text + THEORY, "own.toml", lambda _: source.table_data), COUNT, seed=2)
    marked = graded(exam, filled_from_the_key(exam, Language("uk")), tmp_path / "answers.xlsx")
    assert [each.score for each in marked] == [23] * COUNT
