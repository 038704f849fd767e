"""Files that a Moodle 5.0 site gave for made-up students, whose marks are known from what they were made to type."""

import csv
import io
import json
import zipfile
from pathlib import Path

import openpyxl
import pytest
from click.testing import CliRunner

from faultbook.derive.assignment.file import Assignment, load_assignment
from faultbook.derive.inputs.tables import read_tables
from faultbook.grader.cli import commands
from faultbook.grader.exams import papers
from faultbook.grader.language.messages import Language
from faultbook.grader.reading.stamps import stamp
from tests.grader.exams.papers.moodle_site import imported, responses_report

SITE = Path(__file__).parents[2] / "data" / "moodle"
ENGLISH = Language("en")


def grade(*arguments):
    return CliRunner().invoke(commands, ["grade", "--lang", "en", *map(str, arguments)], catch_exceptions=False)


def scores(*arguments):
    result = grade(*arguments, "--format", "json")
    return [(each["variant"], each["score"]) for each in json.loads(result.stdout)["submissions"]], result.stderr


def changed_report(tmp_path, change):
    """The Russian interface's report of a class of 13, with each row's cells changed."""
    (table,) = read_tables((SITE / "cascade-ru.ui-ru.text.xlsx").read_bytes(), "")
    with (tmp_path / "report.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(change(line.cells) for line in table.lines)
    return tmp_path / "report.csv"


CLASS = [
    ("12", 20),
    ("2", 20),
    ("13", 20),
    ("2", 20),
    ("8", 19),
    ("5", 16),
    ("9", 16),
    ("16", 20),
    ("16", 19),
    ("3", 0),
]


def test_only_the_first_line_gives_the_variant_though_line_breaks_are_spaces(tmp_path):
    report = changed_report(tmp_path, lambda cells: [each.replace("Повреждение", "См. вариант 7.") for each in cells])
    found, said = scores(report)
    assert found == CLASS and "another assignment" not in said


def test_namesakes_with_no_address_are_told_from_attempts_by_their_times(tmp_path):
    found, said = scores(changed_report(tmp_path, lambda cells: cells[:2] + cells[3:]))
    assert found == CLASS and "Show user identity" in said


def test_the_html_report_keeps_an_answer_that_other_downloads_cut_off():
    found, said = scores(SITE / "lab-phasors-en.ui-en.text.xlsx", "--assignment", "lab-phasors")
    assert len(found) == 3 and "Carl Comma at a “<” in part 5. Download the report as an HTML" in said
    found, _ = scores(SITE / "lab-phasors-en.ui-en.text.html", "--assignment", "lab-phasors")
    assert found == [("1", 22), ("10", 22), ("14", 22), ("7", 19)]


@pytest.mark.parametrize(
    ("name", "remedy"),
    [
        ("cascade-ru.ui-en.grades-report.csv", "Results > Responses"),
        ("cascade-ru.ui-en.notext.csv", "tick “question text”"),
        ("cascade-adaptive.ui-en.text-firsttry.csv", "choose “Last try”"),
        ("plain-exam-ru.ui-en.text.csv", "probably of another assignment"),
        ("distribution-en.ui-en.text.csv", "--assignment distribution"),
    ],
)
def test_the_wrong_report_gets_its_remedy(name, remedy):
    assert remedy in grade(SITE / name).stderr


# By participant: two namesakes, two with online text alone, and two with a note or the variant beside a file.
ARCHIVE = {"3": 20, "2": 20, "7": 20, "4": 20, "14": 19, "10": 20, "6": 20, "12": 19}


def grades_in(worksheet):
    header, *rows = csv.reader(io.StringIO(worksheet.read_text(encoding="utf-8-sig")))
    at = header.index("Grade" if "Grade" in header else "Оценка")
    return {"".join(filter(str.isdigit, row[0])): row[at] for row in rows if row[at]}


@pytest.mark.parametrize(("code", "sign"), [("en", "."), ("ru", ",")])
def test_an_assignments_worksheet_comes_back_filled_in(tmp_path, code, sign):
    worksheet = SITE / f"assign.ui-{code}.worksheet.csv"
    result = grade(
        SITE / "assign.folders.zip", "--roster", worksheet, "--format", "worksheet", "-o", tmp_path / "w.csv"
    )
    assert result.exit_code == 0, result.output
    assert grades_in(tmp_path / "w.csv") == {number: f"{score}{sign}00" for number, score in ARCHIVE.items()}


def test_anonymous_work_is_matched_by_number_and_scaled_to_the_maximum(tmp_path):
    with zipfile.ZipFile(SITE / "assign.folders.zip") as named, zipfile.ZipFile(tmp_path / "a.zip", "w") as anonymous:
        for name in named.namelist():
            anonymous.writestr(f"Participant_{name.partition('_')[2]}", named.read(name))
    rows = "".join(f"Participant {number},Submitted,,100.00,Yes\n" for number in range(1, 15))
    (tmp_path / "blank.csv").write_text("Identifier,Status,Grade,Maximum Grade,Grade can be changed\n" + rows)
    grade(tmp_path / "a.zip", "--roster", tmp_path / "blank.csv", "--format", "worksheet", "-o", tmp_path / "w.csv")
    assert grades_in(tmp_path / "w.csv") == {number: f"{5 * score}.00" for number, score in ARCHIVE.items()}


def test_a_worksheet_that_a_spreadsheet_has_saved_again_is_filled_in(tmp_path):
    """It has lost the decimals of its maximum, and gained a title and a column."""
    rows = "".join(f"Participant {number};{number}@example.com;Submitted;;20;;x\n" for number in range(1, 15))
    header = "Lab 1\n\nIdentifier;Email address;Status;Grade;Maximum Grade;Feedback comments;Mine\n"
    (tmp_path / "blank.csv").write_text(header + rows)
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("Participant_3_assignsubmission_file/a.txt", "Variant 7\nx.G = 0.325")
    grade(tmp_path / "a.zip", "--roster", tmp_path / "blank.csv", "--format", "worksheet", "-o", tmp_path / "w.csv")
    (row,) = [row for row in csv.reader(io.StringIO((tmp_path / "w.csv").read_text("utf-8"))) if row[3] == "1.00"]
    assert (row[0], row[4], row[6]) == ("Participant 3", "20", "x") and "missing" in row[5]


def test_a_worksheet_is_not_made_from_another_roster(tmp_path):
    (tmp_path / "roster.csv").write_text("Anna Right\n")
    result = grade(SITE / "assign.folders.zip", "--roster", tmp_path / "roster.csv", "--format", "worksheet")
    assert result.exit_code == 2 and "Download grading worksheet" in result.stderr


def test_feedback_is_packed_in_the_folders_that_moodle_knows(tmp_path):
    grade(SITE / "assign.folders.zip", "-o", tmp_path / "all.docx", "--feedback", tmp_path / "feedback.zip")
    names = zipfile.ZipFile(tmp_path / "feedback.zip").namelist()
    assert "Anna Right_3_assignsubmission_file/feedback.docx" in names
    assert sorted(name.split("_")[1] for name in names) == sorted(ARCHIVE)


def with_table(name, change):
    bundled = load_assignment(name)
    return Assignment(bundled.text, "exam.toml", lambda _: change(bundled.table_data))


def report_of(tmp_path, assignment):
    (question,) = imported(papers.moodle_xml(assignment, ENGLISH, variants=["1"]))
    (tmp_path / "report.csv").write_bytes(responses_report([(question, question.right_response())], "en"))
    return tmp_path / "report.csv"


def test_a_stamp_finds_its_bundled_assignment_unless_another_is_named(tmp_path):
    report = report_of(tmp_path, load_assignment("stiff-bus"))
    found, said = scores(report)
    assert found == [("1", 16)] and "bundled assignment stiff-bus" in said
    refused = grade(report, "--assignment", "cascade")
    assert refused.exit_code == 2 and "bundled assignment stiff-bus" in refused.stderr


@pytest.mark.parametrize("kind", ["question", "paper", "workbook"])
def test_work_on_other_data_is_refused_by_its_stamp(tmp_path, kind):
    exam = with_table("cascade", lambda table: table.replace(b",120,", b",125,"))
    file = report_of(tmp_path, exam) if kind == "question" else tmp_path / "work"
    if kind == "paper":
        file.write_bytes(papers.papers(exam, ENGLISH, variants=["1"], form="docx"))
    elif kind == "workbook":
        book = openpyxl.load_workbook(io.BytesIO(papers.workbook(exam, ENGLISH, variants=["1"])))
        book.active["A2"], book.active["C2"] = "Ann Madeup", "55"
        book.save(file)
    result = grade(file)
    assert result.exit_code == 2 and f"{stamp(exam, '1')} is that of another assignment" in result.stderr


def test_a_stamp_outlasts_a_spreadsheet_and_a_release():
    text = 'format = 1\nvariants = "v.csv"\n[element.G]\ntype = "generator"\n'
    tables = (b"variant,G.S [MVA],G.U [kV]\n1,120,10.5\n", b"variant;G.U [kV];G.S [MVA]\r\n01;10,50;120\r\n")
    # printf 'G 1 10.5 120' | sha256sum
    assert {stamp(Assignment(text, "a.toml", lambda _, table=table: table), "1") for table in tables} == {
        "Faultbook-CE0D76"
    }
