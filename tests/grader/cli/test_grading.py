import json
import os
import shutil
import subprocess
import sys

import openpyxl
import pytest
from click.testing import CliRunner

from faultbook.grader.cli import commands
from tests.grader.results.graded import DATA, EXAMPLES, csv_rows, pdf_pages

CORRECT = DATA / "cases" / "submission-correct.csv"
CLASS = EXAMPLES / "class.csv"


def grade(*arguments):
    return CliRunner().invoke(commands, ["grade", "--lang", "en", *map(str, arguments)], catch_exceptions=False)


def graded(*arguments):
    result = grade(*arguments, "--format", "json")
    assert result.exit_code == 0, result.stderr
    return json.loads(result.stdout, parse_constant=pytest.fail)["submissions"]


def refusal(*arguments):
    result = grade(*arguments)
    assert (result.exit_code, result.stdout, result.stderr.count("Error:")) == (2, "", 1)
    return result.stderr


@pytest.mark.parametrize(("name", "score"), [("correct", 20), ("symbols", 20), ("one-slip", 19)])
def test_the_reference_submissions(name, score):
    (submission,) = graded(DATA / "cases" / f"submission-{name}.csv", "--variant", 7)
    assert [submission[key] for key in ("variant", "score", "max_score", "flags")] == ["7", score, 20, []]


@pytest.mark.parametrize(
    "name", ["moodle-responses-en", "moodle-responses-uk", "moodle-responses-ru", "google-forms-uk"]
)
def test_the_exports(name):
    assert [each["score"] for each in graded(DATA / "formats" / f"{name}.csv")] == [20, 19, 20]


def test_another_attempt_may_count():
    assert graded(DATA / "formats" / "moodle-responses-en.csv", "--attempt", "first")[2]["score"] == 19


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such a name")
def test_json_of_a_file_whose_name_is_in_another_encoding(tmp_path):
    path = tmp_path / os.fsdecode("робота.csv".encode("cp1251"))
    path.write_bytes(CORRECT.read_bytes())
    result = grade(path, "--variant", 7, "--format", "json")
    assert json.loads(result.stdout)["submissions"][0]["score"] == 20


def test_json_of_an_answer():
    (submission,) = graded(EXAMPLES / "submission.csv", "--variant", 7)
    answers = {answer["step"]: answer for answer in submission["answers"]}
    slip, carried = answers["E_sub.G"], answers["I_sub.K"]
    assert [slip[key] for key in ("typed", "verdict", "mistake", "points")] == ["1", "mistake", "emf-one", 0]
    assert [carried[key] for key in ("verdict", "mistake", "points", "value", "unit")] == [
        "carried",
        None,
        2,
        2.86,
        "kA",
    ]
    assert (carried["expected"], carried["follows"]) == pytest.approx((3.12246, 14 / 4.89), rel=1e-5)
    (hidden,) = graded(EXAMPLES / "submission.csv", "--variant", 7, "--hide-solution")
    assert not {"expected", "follows", "deviation"} & {key for answer in hidden["answers"] for key in answer}


def test_the_example_class():
    submissions = graded(CLASS)
    assert [each["score"] for each in submissions] == [20, 18, 19, 19, 19, 19, 19, 18, 19, 1, 20, 19]
    assert (submissions[4]["shares_errors_with"], submissions[9]["other_variant"]) == (["Student 06"], "3")


@pytest.mark.parametrize("form", ["text", "json", "csv"])
def test_control_characters_reach_neither_stream(tmp_path, form):
    file = tmp_path / "class.csv"
    rows = ["student,variant,x.G,x.T1,x.T2", "A\x9b,7,\x1b]0;x\x9c,1e300,1e-300", "B\x1b[2J,99,1,1,1"]
    file.write_text("\n".join([*rows, *["C,7,0.325,0.333,0.395"] * 30]), encoding="utf-8")
    result = grade(file, "--format", form)
    assert result.exit_code == 1
    assert "Look at it" in result.stderr
    assert result.output.replace("\n", "").isprintable()


@pytest.mark.parametrize(
    "content", [None, b"", b"\x89PNG\r\n\x1a\n" + bytes(range(256))], ids=["missing", "empty", "binary"]
)
def test_a_bad_file_alone_and_in_a_batch(tmp_path, content):
    bad = tmp_path / "bad.csv"
    if content is not None:
        bad.write_bytes(content)
    message = refusal(bad, "--variant", 7)
    assert ("bad.csv" in message, message.count("\n")) == (True, 1)
    result = grade(bad, CORRECT, "--variant", 7, "--format", "json")
    record = json.loads(result.stdout)
    assert (result.exit_code, record["submissions"][0]["score"], len(record["refused"])) == (1, 20, 1)
    assert "bad.csv" in result.stderr


def test_bad_usage(tmp_path):
    assert "there is no variant 99" in refusal(CORRECT, "--variant", 99)
    assert "--variant" in refusal(CORRECT)
    assert "nothing could be graded" in refusal(tmp_path / "a.csv", tmp_path / "b.csv")
    assert ".html or .pdf" in refusal(CLASS, "--report", tmp_path / "report.docx")
    assert "two results" in refusal(CLASS, "-o", tmp_path / "a.html", "--report", tmp_path / "a.html")


def test_an_input_is_never_overwritten(tmp_path):
    (folder := tmp_path / "handed-in").mkdir()
    file = shutil.copy(CLASS, folder / "class.csv")
    os.link(file, link := tmp_path / "link.csv")
    (sheet := folder / "Student 01.pdf").write_bytes(b"%PDF-1.7 a student's own")
    for arguments in (
        [file, "-o", file],
        [file, "-o", link],
        [folder, "-o", file],
        [CLASS, "--roster", file, "-o", file],
        [folder, "--feedback", folder],
    ):
        assert "not overwritten" in refusal(*arguments)
    assert (file.read_bytes(), sheet.read_bytes()) == (CLASS.read_bytes(), b"%PDF-1.7 a student's own")


def test_a_gradebook_left_among_the_submissions_changes_no_mark(tmp_path):
    shutil.copy(CLASS, tmp_path)
    assert "in a folder that is graded" in grade(tmp_path, "-o", tmp_path / "marks.csv").stderr
    again = grade(tmp_path, "--format", "csv")
    assert (again.exit_code, again.stdout) == (1, (tmp_path / "marks.csv").read_text(encoding="utf-8-sig"))


def test_overrides_and_a_roster_reach_moodle(tmp_path):
    (answers := tmp_path / "class.csv").write_text("student,x.G,x.T1\nAnn Lee,0.325,9\nBob Ray,0.325,0.333\n")
    (roster := tmp_path / "roster.csv").write_text("student,email,variant\nAnn Lee,ann@example.org,7\nBob Ray,,7\n")
    (own := tmp_path / "own.csv").write_text("student,quantity,points,reason\nAnn Lee,x.T1,0.5,Right method\n")
    result = grade(answers, "--roster", roster, "--overrides", own, "--format", "moodle")
    assert [list(row.values())[:2] for row in csv_rows(result.stdout_bytes)] == [["ann@example.org", "1.50"]]
    assert "e-mail address or id: Bob Ray" in result.stderr


def test_a_whole_class_is_handed_back(tmp_path):
    (file := tmp_path / "class.csv").write_text("\n".join(CLASS.read_text().splitlines()[:9]))
    book, report, folder = tmp_path / "marks.xlsx", tmp_path / "report.pdf", tmp_path / "feedback"
    assert grade(file, "-o", book, "--report", report, "--feedback", folder).exit_code == 0
    assert [cell.value for cell in openpyxl.load_workbook(book).worksheets[0]["D"]][:3] == ["Score", 20, 18]
    assert "Students: 8. Mean score 18.88 of 20" in pdf_pages(report.read_bytes())[0]
    for number in range(1, 9):
        assert f"student0{number}@example.org" in pdf_pages((folder / f"Student 0{number}.pdf").read_bytes())[0]


@pytest.mark.parametrize(
    ("form", "total", "unused"), [("text", "Разом: 20 з 20", ()), ("json", '"score":20,', ["sympy"])]
)
def test_marking_loads_no_heavy_library_that_it_does_not_use(form, total, unused):
    script = "import atexit, sys; atexit.register(lambda: print(*sys.modules, file=sys.stderr))\n"
    script += "from faultbook.grader.cli import grade; grade()"
    command = [sys.executable, "-c", script, CORRECT, "--variant", "7", "--lang", "uk", "--format", form]
    result = subprocess.run(command, capture_output=True, encoding="utf-8", check=True)
    assert total in result.stdout
    heavy = {"jinja2", "openpyxl", "weasyprint", "rich", "matplotlib", "pypdf", "faultbook.grader.sheets.pages"}
    assert not {*heavy, *unused} & set(result.stderr.split())
