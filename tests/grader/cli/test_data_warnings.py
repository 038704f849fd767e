"""Every command that reads an assignment tells of what is odd in its data, once."""

import pytest
from click.testing import CliRunner

from faultbook.grader.cli import commands

SWAPPED = """
format = 1
[element]
S = { type = "system", bus = "A", U = "115 kV", S_sc = "2000 MVA" }
T = { type = "transformer", lv = "A", hv = "B", S = "16 MVA", U_hv = "115 kV", U_lv = "11 kV", uk = "10.5 %" }
[fault.K]
bus = "B"
"""


def warnings(*arguments):
    result = CliRunner().invoke(commands, list(map(str, arguments)))
    assert result.exit_code == 0, result.output
    return [line for line in result.stderr.splitlines() if line.startswith("Warning")]


@pytest.mark.parametrize("command", ["solve", "check", "paper", "key", "export moodle"])
def test_a_rating_that_does_not_fit_its_bus(command, tmp_path):
    (file := tmp_path / "task.toml").write_text(SWAPPED)
    assert warnings(*command.split(), file) == [f"Warning: {file}: T.U_lv: 11 kV does not match S.U = 115 kV"]


def test_the_handbooks_misprint_solves_with_one_warning_and_its_neighbour_with_none():
    (warning,) = warnings("solve", "cascade", "--variant", "14")
    assert "variant 14: T2.uk: 1.5 %" in warning
    assert warnings("solve", "cascade", "--variant", "15") == []


def test_grading_warns_once_of_a_variant_in_use_and_of_no_other(tmp_path):
    (file := tmp_path / "class.csv").write_text("student,variant,x.G\nAnn Madeup,14,1\nBob Fictive,14,2\nCy Unreal,7,3")
    (warning,) = warnings("grade", file)
    assert "variant 14: T2.uk: 1.5 %" in warning
    file.write_text("student,variant,x.G\nCy Unreal,7,3")
    assert warnings("grade", file) == []


def test_an_exam_is_warned_of_an_absurd_power_in_every_variant(tmp_path):
    text = SWAPPED.replace('lv = "A", hv = "B"', 'hv = "A", lv = "B"').replace("2000 MVA", "2000 GVA")
    (file := tmp_path / "task.toml").write_text(text + '[vary]\n"T.uk" = { from = "7 %", to = "14 %", step = "1 %" }')
    (warning,) = warnings("generate", file, "--count", "3", "--no-papers", "-o", tmp_path / "exam")
    assert "every variant: S.S_sc: " in warning


def test_the_catalogue_and_check_name_a_doubtful_row():
    assert "ТВФ-63-2 has a doubtful x2" in CliRunner().invoke(commands, ["catalogue", "ТВФ-63"]).stdout
    assert any("variant 1, " in each and "ТВФ-63-2" in each for each in warnings("check", "lab-unsymmetrical"))
