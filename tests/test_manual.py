"""The manual's commands, example and links work as they are printed."""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

import pytest
from click.testing import CliRunner

import faultbook
from faultbook.grader.cli import commands
from tests.grader.web.running import serving, setup_link

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
QUICK_STARTS = ["README.md", *(f"docs/quick-start.{code}.md" for code in ("uk", "ru", "bg"))]
OUTPUT_OPTIONS = ("-o", "--feedback", "--report")


def blocks(page, kind):
    return re.findall(rf"^```{kind}\n(.*?)^```", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)


@pytest.fixture
def clone(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.parametrize("code", ["ru", "bg"])
def test_the_quick_starts_have_the_same_commands(code):
    ukrainian, other = ("".join(blocks(ROOT / f"docs/quick-start.{each}.md", "sh")) for each in ("uk", code))
    assert other == ukrainian.replace("--lang uk", f"--lang {code}")


@pytest.mark.parametrize("page", QUICK_STARTS[:2])
def test_the_commands_run(page, clone):
    lines = [shlex.split(line) for block in blocks(ROOT / page, "sh") for line in block.splitlines()]
    assert len(lines) >= 5
    for program, *arguments in lines:
        if arguments[0] == "serve":
            with serving(clone / "data", *arguments[1:]) as running:
                assert build_opener(ProxyHandler({})).open(setup_link(running)).status == 200
            continue
        script = shutil.which(program, path=Path(sys.executable).parent) or program
        done = subprocess.run([script, *arguments], capture_output=True, encoding="utf-8")
        assert done.returncode == 0, done.stderr
        outputs = [clone / arguments[at + 1] for at, word in enumerate(arguments) if word in OUTPUT_OPTIONS]
        assert all(path.exists() for path in outputs) if outputs else done.stdout


@pytest.mark.parametrize("page", QUICK_STARTS)
def test_the_commands_mean_the_same_in_powershell(page):
    """It has other quotes and variables than sh, and by default runs no script such as `activate`."""
    for line in "".join(blocks(ROOT / page, "sh")).splitlines():
        assert re.fullmatch(r"[\w ./-]+", line), line
    assert "activate" not in (ROOT / page).read_text(encoding="utf-8")


def test_the_api_example_prints_what_its_comments_say(clone, capsys):
    (example,) = blocks(ROOT / "docs" / "api.md", "python")
    exec(example, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"  # (.*)", example)


def test_every_public_name_is_there_and_documented():
    manual = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    for name in faultbook.__all__:
        assert getattr(faultbook, name).__name__ == name
        assert re.search(rf"`{name}[`(]", manual), name


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / file if file else page
        assert target.is_file(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings]


def test_the_page_on_own_steps_goes_from_an_empty_folder_to_a_marked_class(tmp_path, monkeypatch):
    page = ROOT / "docs" / "own-steps.md"
    monkeypatch.chdir(tmp_path)
    names = ("cable.toml", "cable.csv", "answers.csv")
    for name, text in zip(names, [*blocks(page, "toml"), *blocks(page, "csv")], strict=True):
        (tmp_path / name).write_text(text, encoding="utf-8")
    for program, *arguments in map(shlex.split, "".join(blocks(page, "sh")).splitlines()):
        done = CliRunner().invoke(commands, [*["grade"] * (program == "grade"), *arguments])
        assert (done.exit_code, "Warning" in done.output) == (0, False), done.output
    assert (tmp_path / "papers.pdf").exists() and len(list((tmp_path / "feedback").iterdir())) == 2
    first, second = faultbook.grade(faultbook.load_assignment("cable.toml"), ["answers.csv"]).submissions
    assert (first.score, second.score, second.first_error.mistake) == (6, 5, "term-dropped")
    assert [mark.verdict for mark in second.marks] == ["correct", "mistake", "carried", "carried", "correct"]
