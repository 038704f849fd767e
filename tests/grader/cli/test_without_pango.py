"""The commands where WeasyPrint can't load."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner
from pypdf import PdfReader

from faultbook.grader.cli import commands
from faultbook.grader.sheets import browser, pdf

EXAMPLE = Path(__file__).parents[3] / "examples" / "submission.csv"


@pytest.fixture
def run(tmp_path, monkeypatch):
    """With no browser either."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(pdf, "_weasyprint", lambda: None)
    monkeypatch.setattr(browser, "installed_browsers", list)

    def running(*arguments):
        return CliRunner().invoke(commands, [*map(str, arguments), "--lang", "en"])

    return running


def names_in(folder):
    return sorted(path.name for path in Path(folder).iterdir())


@pytest.mark.skipif(not browser.installed_browsers(), reason="needs Edge, Chrome or Chromium")
def test_a_browser_prints_the_solution(tmp_path):
    (tmp_path / "weasyprint.py").write_text("print('advice'); raise OSError('cannot load library')")
    command = [sys.executable, "-m", "faultbook", "solve", "lv-loop", "--variant", "2", "--lang", "uk", "-o", "s.pdf"]
    environment = os.environ | {"PYTHONPATH": str(tmp_path)}
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, encoding="utf-8")
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "Записано s.pdf\n")
    first = PdfReader(tmp_path / "s.pdf").pages[0]
    assert [round(float(side) * 25.4 / 72) for side in first.mediabox[2:]] == [210, 297]
    assert "Розв’язання" in first.extract_text()
    assert all("STIXGeneral" in font["/BaseFont"] for font in first["/Resources"]["/Font"].values())


def test_html_takes_the_place_of_a_pdf_and_of_no_other_file(run):
    Path("key.html").write_text("mine")
    result = run("key", "lv-loop", "--variant", "2", "-o", "key.pdf")
    assert result.exit_code == 0 and names_in(".") == ["key-2.html", "key.html"]
    assert Path("key.html").read_text() == "mine" and "<table" in Path("key-2.html").read_text(encoding="utf-8")
    for advice in (
        "HTML is written in place of PDF",
        "Edge",
        "apt install",
        "brew install",
        "ucrt",
        "Wrote key-2.html",
    ):
        assert advice in result.stderr


def test_html_is_not_passed_off_as_a_pdf_to_a_pipe(run):
    result = run("key", "lv-loop", "--variant", "2", "--format", "pdf")
    assert (result.exit_code, result.stdout) == (2, "")


def test_an_exam_is_whole_and_its_pages_go_when_it_is_replaced(run):
    assert run("generate", "lv-loop", "--count", "1", "-o", "exam").exit_code == 0
    data = ["assignment.toml", "variants.csv"]
    assert names_in("exam") == sorted([*data, "answers.xlsx", "papers.html", "key.html", "handout.html"])
    run("generate", "lv-loop", "--count", "1", "--seed", "2", "-o", "exam", "--force", "--no-papers")
    assert names_in("exam") == data


def test_grading_keeps_its_gradebook_report_and_feedback(run):
    result = run("grade", EXAMPLE, "--variant", "7", "-o", "marks.csv", "--report", "report.pdf", "--feedback", "back")
    assert result.exit_code == 0 and names_in(".") == ["back", "marks.csv", "report.html"]
    (sheet,) = Path("back").iterdir()
    assert sheet.suffix == ".html" and "Total" in sheet.read_text(encoding="utf-8")
