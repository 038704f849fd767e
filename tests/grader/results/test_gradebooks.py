import io

import openpyxl
import pytest

from faultbook.grader import results
from faultbook.grader.language.messages import Language
from tests.grader.results.graded import EN, ONE_SLIP, csv_rows, student

FORMULAS = ["=1+1", "+1+1", "-1+1", "@SUM(A1)", "\t=1+1", "\r=1+1", "\u200b=1+1"]


def workbook(marked, language=EN, **options):
    return openpyxl.load_workbook(io.BytesIO(results.gradebook_xlsx(marked, language, **options)))


def records(sheet):
    header, *rows = sheet.values
    return [dict(zip(header, row, strict=True)) for row in rows]


def test_csv_has_the_points_of_each_step():
    marked = student("Студент, перший", ONE_SLIP)
    marked.override("x.G", 0.5, "late")
    (row,) = csv_rows(results.gradebook_csv([marked]))
    assert (row["student"], row["score"], row["max_score"]) == ("Студент, перший", "18.5", "20")
    assert [row[f"{step} points"] for step in ("x.G", "x.W1", "I_sub.K")] == ["0.5", "0", "2"]


def test_no_cell_of_a_csv_is_a_formula():
    marked = [student(text, email=text) for text in FORMULAS]
    rows = csv_rows(results.gradebook_csv(marked)) + csv_rows(results.gradebook_moodle(marked, EN))
    cells = [row[key] for row in rows for key in ("student", "email", "Email address") if key in row]
    assert len(cells) == 3 * len(FORMULAS)
    assert all(cell.startswith("'") for cell in cells)


def test_workbook_has_every_answer_as_a_number():
    students, answers = workbook([student(changes=ONE_SLIP | {"I_b.1": "28900 A"})])
    (row,) = records(students)
    assert (row["Score"], row["x_W1\nx.W1"], students.freeze_panes) == (19, 0, "B2")
    by_step = {row["Step"]: row for row in records(answers)}
    assert len(by_step) == 16
    assert [by_step["I_b.1"][key] for key in ("Typed", "Read as", "Unit")] == ["28900 A", 28.9, "kA"]
    assert [by_step["x.W1"][key] for key in ("Expected", "Verdict")] == [1.36603, "wrong"]
    assert by_step["x.W1"]["Deviation"] == pytest.approx(0.5, abs=1e-3)


def test_workbook_can_hide_the_solution():
    _, answers = workbook([student(changes=ONE_SLIP)], hide_solution=True)
    assert not {"Expected", "Deviation", 1.36603} & {cell for row in answers.values for cell in row}


def test_text_stays_text_in_a_workbook():
    texts = [*FORMULAS, "#N/A", "a\x00\x0b\ufffe\ud800b"]
    book = workbook([student(text, {"x.G": text}) for text in texts], Language("uk"))
    assert {cell.data_type for sheet in book for row in sheet for cell in row if cell.value is not None} == {"s", "n"}
    assert [cell.value for cell in book["Відомість"]["A"][1:5]] == FORMULAS[:4]
    assert book["Відповіді"]["E4"].value == "=1+1"


def test_moodle_gets_only_those_whom_it_can_match():
    marked = [
        student("A", ONE_SLIP, student_id="17"),
        student("B", student_id="18"),
        student("C", email="c@example.org"),
    ]
    rows = [list(row.items()) for row in csv_rows(results.gradebook_moodle(marked, Language("uk")))]
    assert [(row[0], row[1][1]) for row in rows] == [(("ID number", "17"), "19.00"), (("ID number", "18"), "20.00")]
    assert "неправильно: xЛ1" in rows[0][2][1]
    assert results.unknown_to_moodle(marked) == marked[2:]


def test_moodle_file_of_a_class_without_addresses_has_the_names():
    (row,) = csv_rows(results.gradebook_moodle([student("A")], EN))
    assert (row["Email address"], row["Student"]) == ("", "A")
