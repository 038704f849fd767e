import csv
from pathlib import Path

import pytest
from click.testing import CliRunner

import faultbook
from faultbook.derive.assignment.file import bundled_names, load_assignment
from faultbook.grader.cli import commands

SMALL_EXAM = ("generate", "lv-loop", "--count", 3, "-o", "exam", "--lang", "en")


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(*arguments, status=0):
    result = CliRunner().invoke(commands, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


def contents(folder="exam"):
    return {file.name: file.read_bytes() for file in Path(folder).iterdir()}


def edit(file, old, new):
    text = Path(file).read_text(encoding="utf-8")
    assert old in text
    Path(file).write_text(text.replace(old, new), encoding="utf-8")


def test_list():
    lines = run("list", "--lang", "bg").stdout.splitlines()
    assert [line.split()[0] for line in lines] == bundled_names()
    assert "Понижаваща подстанция" in lines[-1]


def test_catalogue():
    header, row, _ = run("catalogue", "тдн-16000", "110").stdout.splitlines()[1:]
    assert header.split()[:3] == ["model", "S", "[MVA]"]
    assert row.split()[:3] == ["ТДН-16000/110", "16", "110"]
    assert run("catalogue").stdout.count("type = ") == 5
    nothing = run("catalogue", "ТДН-16001/110")
    assert (nothing.stdout, "Did you mean ТДН-16000/110" in nothing.stderr) == ("", True)


@pytest.mark.parametrize("name", ["tasks/Моя 1.2", "tasks/Моя 1.2.toml"])
def test_new_copies_the_file_with_its_comments_and_its_table(name):
    run("new", name, "--from", "lv-loop")
    source, copy = load_assignment("lv-loop"), load_assignment("tasks/Моя 1.2.toml")
    assert copy.text == source.text.replace("lv-loop.csv", "Моя 1.2.csv")
    assert copy.table_data == source.table_data


@pytest.mark.parametrize("taken", ["mine.toml", "mine.csv"])
def test_new_never_overwrites(taken):
    Path(taken).write_text("mine")
    assert f"{taken}: it already exists" in run("new", "mine", status=2).stderr
    assert contents(".") == {taken: b"mine"}


def test_check_warns_of_the_handbooks_misprints():
    result = run("check", "cascade")
    assert "variant 5, variant 12: T1.S: 40 MVA is too little" in result.stderr
    assert "variant 14: T2.uk: 1.5 %" in result.stderr
    assert "16 variants solved; see the 4 warnings" in result.stdout


def test_check_tells_every_faulty_row():
    run("new", "mine", "--from", "lv-loop")
    edit("mine.csv", "\n1,160,", "\n1,-160,")
    edit("mine.csv", "\n2,", "\n2,x")
    errors = run("check", "mine.toml", status=2).stderr.splitlines()
    assert [error.partition("mine.csv: ")[2][:23] for error in errors] == [
        "row 2 (variant 1), T.S:",
        "row 3 (variant 2), T.S:",
    ]


@pytest.mark.parametrize(
    ("old", "new", "status", "message"),
    [
        ('"R.W1" = 1', '"R.W9" = 1', 2, "ask.R.W9: the solution has no such step"),
        ('"W3.length" = {', '"W9.length" = {', 2, "vary.W9.length: unknown key"),
        ("[ask]", '[marking]\naccept = { loading = "half" }\n[ask]', 2, "marking.accept"),
        ('"K.multiple" = [3, 5, 10, 14]', '"K.multiple" = 1', 0, 'the condition "covering" failed most'),
    ],
)
def test_check_tells_a_fault_of_the_file_once(old, new, status, message):
    run("new", "mine", "--from", "lv-loop")
    edit("mine.toml", old, new)
    assert run("check", "mine.toml", status=status).stderr.count(message) == 1


def test_an_exam_is_an_ordinary_assignment_with_nothing_amiss():
    run(*SMALL_EXAM, "--no-papers")
    assert sorted(contents()) == ["assignment.toml", "variants.csv"]
    result = run("check", "exam")
    assert (result.stderr, "3 variants solved; nothing is amiss" in result.stdout) == ("", True)
    assert '"I_loop.K"' in run("solve", "exam/assignment.toml", "--variant", 3, "--format", "json").stdout


def test_papers_are_written_and_force_leaves_none_of_the_old_exam():
    Path("class.csv").write_text("student\nStudent 01\nStudent 02\n")
    run(*SMALL_EXAM, "--roster", "class.csv")
    Path("exam/notes.txt").write_text("mine")
    before = contents()
    assert all(before[name].startswith(b"%PDF") for name in ("papers.pdf", "key.pdf", "handout.pdf"))
    assert {"answers.xlsx", "roster.csv"} <= before.keys()

    assert "--force" in run(*SMALL_EXAM, "--seed", 2, status=2).stderr
    assert contents() == before
    run(*SMALL_EXAM, "--seed", 2, "--no-papers", "--force")
    assert sorted(contents()) == ["assignment.toml", "notes.txt", "variants.csv"]
    assert contents()["variants.csv"] != before["variants.csv"]


def test_a_roster_is_dealt_without_papers_too():
    Path("class.csv").write_text("student\n" + "".join(f"Student 0{number}\n" for number in range(1, 5)))
    assert "some share a variant" in run(*SMALL_EXAM, "--no-papers", "--roster", "class.csv").stderr
    dealt = csv.DictReader(contents()["roster.csv"].decode("utf-8-sig").splitlines())
    assert [row["variant"] for row in dealt] == ["1", "2", "3", "1"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("--count", 10_001), "limit of 10,000"),
        (("--count", -1), "at least one"),
        (("--roster", "missing.csv"), "missing.csv"),
        (("-o", "file"), "this is a file"),
        (("-o", "file/exam"), "cannot be written"),
    ],
)
def test_a_refused_exam_writes_nothing(arguments, message):
    Path("file").write_text("mine")
    assert message in run(*SMALL_EXAM, "--no-papers", *arguments, status=2).stderr
    assert contents(".") == {"file": b"mine"}


def test_the_old_exam_stays_whole_if_a_file_cannot_be_replaced(monkeypatch):
    run(*SMALL_EXAM, "--no-papers")
    before, replace = contents(), Path.replace

    def locked(path, target):
        if path == Path("exam/variants.csv"):
            raise PermissionError(13, "Permission denied")
        return replace(path, target)

    monkeypatch.setattr(Path, "replace", locked)
    assert "Permission denied" in run(*SMALL_EXAM, "--no-papers", "--seed", 2, "--force", status=2).stderr
    assert contents() == before


def test_theory_questions_are_added_to_an_exam_without_changing_its_data(tmp_path):
    def generate(folder, *more):
        arguments = ["generate", "lv-loop", "--count", "2", "--no-papers", "-o", str(tmp_path / folder), *more]
        return CliRunner().invoke(commands, arguments)

    generate("plain")
    generate("theory", "--theory", "3")
    plain, with_theory = (faultbook.load_assignment(tmp_path / folder) for folder in ("plain", "theory"))
    assert plain.table_data == with_theory.table_data
    assert list(faultbook.solve(with_theory).asked) == [
        *faultbook.solve(plain).asked,
        "theory.1",
        "theory.2",
        "theory.3",
    ]
    assert generate("too-many", "--theory", "999").exit_code == 2 and not (tmp_path / "too-many").exists()
