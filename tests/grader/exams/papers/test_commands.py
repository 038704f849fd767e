import pytest
from click.testing import CliRunner

from faultbook.grader.cli import commands
from tests.grader.exams.papers.moodle_site import imported
from tests.grader.exams.papers.sittings import pages


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("FAULTBOOK_LANG", "en")
    (tmp_path / "class.txt").write_text("".join(f"Student {number:02}\n" for number in (1, 2)))
    return lambda line: CliRunner().invoke(commands, line.split())


def test_text_goes_to_standard_output(run):
    assert "Вариант 7" in run("paper cascade --variant 7 --lang ru").stdout
    assert "Data of the variants" in run("paper cascade --variant 1-2 --handout").stdout
    assert "3.122" in run("key cascade --variant 7").stdout
    assert [each.name[:10] for each in imported(run("export moodle cascade --variant 9-10").stdout)] == [
        "Variant 09",
        "Variant 10",
    ]


def test_a_class_gets_its_papers_in_the_order_of_the_record(run, tmp_path):
    printed = run("paper stiff-bus --variant 1 --roster class.txt -o papers.pdf")
    assert "To record who got which" in printed.stderr
    for number, page in zip((1, 2), pages((tmp_path / "papers.pdf").read_bytes()), strict=True):
        assert f"Variant 1 · Student {number:02}" in page
    assert run("paper cascade --roster class.txt -o dealt.csv").exit_code == 0
    assert (tmp_path / "dealt.csv").read_text(encoding="utf-8-sig").endswith("Student 02,2\n")


def test_the_extension_chooses_the_workbook(run, tmp_path):
    assert run("paper cascade --variant 7 -o answers.xlsx").exit_code == 0
    assert (tmp_path / "answers.xlsx").read_bytes().startswith(b"PK")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("paper cascade --variant 99", "there is no variant 99"),
        ("paper cascade --format csv", "needs --roster"),
        ("paper cascade --handout -o a.xlsx", "--handout is one sheet"),
        ("paper cascade --roster absent.csv", "absent.csv"),
        ("paper cascade --roster class.txt -o class.txt", "would be overwritten"),
        ("key cascade -o key.odt", "no format goes by"),
        ("export moodle cascad", "Did you mean cascade?"),
    ],
)
def test_bad_input_is_refused(run, line, cause):
    result = run(line)
    assert (result.exit_code, result.stdout) == (2, "")
    assert cause in result.stderr


def test_an_assignments_own_table_is_not_overwritten(run, tmp_path):
    (tmp_path / "own.toml").write_text('format = 1\nvariants = "own.csv"\n[components.P]\nI2 = "1 kA"\n')
    (tmp_path / "own.csv").write_text("variant,P.I1 [kA]\n1,2\n")
    assert run("key own.toml -o key.csv").exit_code == 0
    assert "would be overwritten" in run("key own.toml -o own.csv").stderr
    assert (tmp_path / "own.csv").read_text() == "variant,P.I1 [kA]\n1,2\n"
