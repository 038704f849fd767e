import json
import re
from pathlib import Path

import pytest
from click.testing import CliRunner

from faultbook.grader.cli import commands, solving
from faultbook.grader.language import translation

EXAMPLE = (Path(__file__).parents[2] / "data" / "cases" / "handbook-example.toml").read_text(encoding="utf-8")
ENGLISH = re.compile(
    r"\b(?:the|is|are|not|has|have|of|for|with|or|and|this|be|an|should|must|row|line \d|column|Error|Warning|Usage|"
    r"Options|Commands|Try|Invalid|Missing|Expected|No such|Wrote|default|required|FILE|DIR|PATH|ASSIGNMENT)\b"
)
CODES = ["uk", "ru", "bg"]


def run(*arguments, language="en"):
    return CliRunner().invoke(commands, list(map(str, arguments)), env={"FAULTBOOK_LANG": language})


def every_command(group=commands, path=()):
    yield path
    for name, command in getattr(group, "commands", {}).items():
        yield from every_command(command, (*path, name))


def assert_no_english(text):
    assert re.search("[а-я]{3}", text) and not ENGLISH.findall(text), text


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("code", CODES)
def test_help_has_no_english(code):
    for path in every_command():
        assert_no_english(run(*path, "--help", language=code).stdout)


@pytest.mark.parametrize("line", ["--lang uk check --help", "check --help --lang UK", "check --lang=uk --help"])
def test_the_option_counts_wherever_it_stands_and_outranks_the_variable(line):
    assert run(*line.split(), language="bg").stdout.startswith("Використання: faultbook check [ПАРАМЕТРИ] ЗАВДАННЯ")


def test_the_option_before_the_command_sets_the_language_of_results():
    assert run("--lang", "uk", "list").stdout == run("list", "--lang", "uk").stdout != run("list").stdout


def test_a_file_named_like_the_option_is_not_taken_for_it():
    assert run("check", "--", "--lang=uk").stderr.startswith("Error: --lang=uk: no bundled assignment")


@pytest.mark.parametrize("code", CODES)
@pytest.mark.parametrize(
    "line",
    [
        "sovle",
        "xyzzy",
        "solve",
        "solve cascade --ful",
        "solve cascade --f",
        "solve cascade --fol",
        "solve cascade --full=1",
        "solve cascade --variant",
        "solve cascade one",
        "solve cascade one two",
        "solve cascade --format rtf",
        "solve cascade -o s.rtf",
        "solve cascade --variant 99",
        "solve cascad",
        "generate cascade -o exam",
        "generate cascade -o exam --count many",
        "generate cascade -o exam --count 0",
        "generate cascade -o exam --count 1 --theory -1",
        "paper cascade --handout -o all.csv",
        "new empty.csv/task",
        "grade empty.csv",
        "grade absent.csv",
        "check empty.csv",
    ],
)
def test_a_refusal_has_no_english(line, code):
    Path("empty.csv").touch()
    result = run(*line.split(), language=code)
    assert result.exit_code == 2
    assert_no_english(result.stderr)


@pytest.mark.parametrize(
    "text",
    [
        EXAMPLE.replace('"1000 MVA"', "1000 MVA"),
        EXAMPLE.replace('"1000 MVA"', '"1000 MVA'),
        EXAMPLE.replace('"1000 MVA"', "“1000 MVA”"),
        EXAMPLE.replace('"1000 MVA"', '"1000 kV"'),
        EXAMPLE.replace('"1000 MVA"', "true"),
        EXAMPLE + "\n[base]\n",
        EXAMPLE + "\n[element.Л3]\n",
        EXAMPLE + "\n[fault.",
        EXAMPLE + '\n[fault.L]\nbus = "1"\nkind = "4"',
        EXAMPLE + '\n[fault.L]\nbus = "nowhere"',
        EXAMPLE + "\n[theory]\ncount = -1",
        EXAMPLE + "\n[theory]\ncount = 1.5",
        EXAMPLE + "\n[theory]\nquestions = 1",
        EXAMPLE + '\n[theory]\npoints = "two"',
    ],
    ids=lambda text: str(len(text)),
)
def test_a_bad_assignment_is_explained_without_english(text):
    Path("task.toml").write_text(text, encoding="utf-8")
    result = run("check", "task.toml", "--lang", "uk")
    assert result.exit_code == 2
    assert_no_english(result.stderr)


def test_an_error_gives_the_sheets_symbol_beside_the_key():
    Path("task.toml").write_text(re.sub(r"xd_sub = [\d.]+", "xd_sub = -1", EXAMPLE), encoding="utf-8")
    assert "xd_sub (x″_d): значення -1 має бути більшим за нуль" in run("check", "task.toml", "--lang", "uk").stderr


def test_a_suggested_step_has_its_symbol():
    Path("task.toml").write_text(EXAMPLE.partition("[ask]")[0] + '\n[ask]\n"x_summ.K" = 1', encoding="utf-8")
    assert "на увазі x_sum.K (xΣ)" in run("check", "task.toml", "--lang", "uk").stderr


def test_an_interrupted_command_says_so(monkeypatch):
    def interrupt(*arguments):
        raise KeyboardInterrupt

    monkeypatch.setattr(solving, "keep", interrupt)
    result = run("solve", "cascade", "--lang", "ru")
    assert (result.exit_code, result.stderr) == (1, "\nПрервано.\n")


def test_json_keeps_its_english_while_the_warnings_beside_it_are_translated():
    Path("class.csv").write_text("student,variant,x_sum.K\nAnn,7,4.9\nBob,99,4.9\n", encoding="utf-8")
    english, ukrainian = (run("grade", "class.csv", "--format", "json", language=code) for code in ("en", "uk"))
    assert json.loads(ukrainian.stdout)["refused"] == json.loads(english.stdout)["refused"] != []
    assert_no_english(ukrainian.stderr)


def test_an_english_run_reads_no_translations(monkeypatch):
    for name in ("wordings_of", "_borrowed_patterns"):
        monkeypatch.delattr(translation, name)
    assert run("solve", "--help").exit_code == 0
    assert run("solve", "--ful").exit_code == run("solve", "cascade", "--variant", "99").exit_code == 2
