"""A method is one module and one file of words. Put in a copy of the product, they get a sheet, marks and an exam."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
EXAMPLE = ROOT / "tests" / "data" / "new-method"
ASSIGNMENT = """
format = 1
variants = "relay.csv"
[element]
S = { type = "system", bus = "A", U = "10.5 kV" }
[fault.K]
bus = "A"
[relay.R]
fault = "K"
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    top = tmp_path_factory.mktemp("new-method")
    package = shutil.copytree(ROOT / "faultbook", top / "site" / "faultbook")
    for name in ("derive", "grader", "templates", "variants"):
        shutil.copytree(ROOT / name, package / name)
    shutil.copy(EXAMPLE / "sensitivity.py", package / "derive" / "methods")
    shutil.copy(EXAMPLE / "sensitivity.toml", package / "templates" / "words" / "methods")
    (top / "relay.toml").write_text(ASSIGNMENT)
    (top / "relay.csv").write_text("variant,S.S_sc [MVA],R.I_pickup [A]\n1,210,2000\n")
    return top


def faultbook(folder, *arguments):
    command = [sys.executable, "-m", "faultbook", *arguments]
    environment = os.environ | {"PYTHONPATH": str(folder / "site")}
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_it_has_a_sheet(folder):
    """210 MVA at 10.5 kV is 20 / √3 kA, so the two-phase current is 10 kA."""
    sheet = faultbook(folder, "solve", "relay.toml", "--lang", "uk")
    assert "Чутливість реле R" in sheet
    assert "струм спрацювання Iсп = 2000 А" in sheet
    assert "= 10 кА / 2 кА = 5" in sheet


def test_it_has_marks_with_follow_through(folder):
    (folder / "answers.txt").write_text("I″К = 11,5 кА\nI_least.R = 8,1 кА\nk_s.R = 4,05", encoding="utf-8")
    marked = json.loads(faultbook(folder, "grade", "answers.txt", "--assignment", "relay.toml", "--format", "json"))
    verdicts = {answer["step"]: answer["verdict"] for answer in marked["submissions"][0]["answers"]}
    assert verdicts == {"I_sub.K": "correct", "i_peak.K": "missing", "I_least.R": "wrong", "k_sens.R": "carried"}


def test_it_has_an_exam(folder):
    faultbook(folder, "generate", "relay.toml", "--count", "3", "--no-papers", "-o", "exam")
    _, *rows = (folder / "exam" / "variants.csv").read_text().splitlines()
    assert len({row.split(",")[2] for row in rows}) == 3
    paper = faultbook(folder, "paper", "exam", "--variant", "2", "--lang", "en")
    assert f"I_op, A  {rows[1].split(',')[2]}" in paper
    assert "Sensitivity for relay R" in paper
