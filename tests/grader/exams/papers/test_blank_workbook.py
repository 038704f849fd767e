import io

import pytest
from openpyxl import load_workbook

from faultbook.grader.exams.papers import roster_table, workbook
from faultbook.grader.language.messages import LANGUAGES, Language
from tests.grader.exams.papers.sittings import (
    CASES,
    EN,
    THEORY,
    cascade,
    filled_from_the_key,
    graded,
    roster,
    verdicts,
    with_table,
)


@pytest.mark.parametrize("code", LANGUAGES)
def test_filled_from_the_key_it_earns_full_marks(code, tmp_path):
    assignment = cascade('"regime.K" = 1\n' + THEORY)
    students = roster("student,email,id\nStudent 01,s1@example.org,007\nStudent 02,,008\n")
    (tmp_path / "roster.csv").write_bytes(roster_table(assignment, students, variants=["7", "15"]))
    filled = filled_from_the_key(assignment, Language(code), students, ["7", "15"])
    marked = graded(assignment, filled, tmp_path / "answers.xlsx", roster=tmp_path / "roster.csv")
    assert [(each.submission.student_id, each.submission.variant, each.score) for each in marked] == [
        ("007", "7", 24),
        ("008", "15", 24),
    ]


@pytest.mark.parametrize("tolerance", ['"0.001 %"', '"0 %"'])
def test_the_key_has_the_digits_that_a_tight_tolerance_needs(tolerance, tmp_path):
    assignment = cascade(tolerance=tolerance)
    filled = filled_from_the_key(assignment, EN, variants=["7"])
    assert verdicts(graded(assignment, filled, tmp_path / "answers.xlsx")) == {"correct"}


def test_every_cell_is_text_and_no_answer_is_filled_in():
    students = roster("student,variant\n=1+1 Student,\n#N/A Student,\n")
    sheet = load_workbook(io.BytesIO(workbook(cascade(), Language("uk"), students, variants=["7", "8"]))).active
    header, *rows = sheet.iter_rows()
    assert [cell.value for cell in header[:5]] == ["Студент", "Варіант", "Iб1, кА", "Iб4, кА", "xГ, в.о."]
    assert [(row[0].value, row[0].data_type) for row in rows] == [("=1+1 Student", "s"), ("#N/A Student", "s")]
    assert {(cell.value, cell.number_format) for row in rows for cell in row[2:]} == {(None, "@")}
    assert sheet.column_dimensions["R"].number_format == "@"


def test_variants_that_ask_different_steps_share_one_table(tmp_path):
    text = (CASES / "cascade.toml").read_text(encoding="utf-8")
    header, first, second = (CASES / "cascade.csv").read_text(encoding="utf-8").splitlines()[:3]
    assignment = with_table(text[: text.index("[ask]")], f"{header},K.kind\n{first},3\n{second},2\n")
    marked = graded(assignment, filled_from_the_key(assignment, EN), tmp_path / "answers.xlsx")
    assert len({tuple(mark.step.id for mark in each.marks) for each in marked}) == 2
    assert verdicts(marked) == {"correct"}
