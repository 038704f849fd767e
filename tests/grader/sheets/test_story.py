"""What a sheet must teach, and how long it may be."""

import io
import re
from collections import Counter
from functools import cache

import pytest
from pypdf import PdfReader

from faultbook.derive.errors import InputError
from faultbook.derive.solution import solve
from faultbook.grader.language.messages import Language
from faultbook.grader.language.notation import Notation
from faultbook.grader.language.runs import as_text
from faultbook.grader.sheets import solution_pdf, solution_text
from faultbook.grader.sheets.blocks import Equation, Heading, Paragraph, Picture, blocks_html
from faultbook.grader.sheets.medium import written_for
from faultbook.grader.sheets.solution import solution_blocks
from faultbook.grader.sheets.wording import written_out
from tests.derive.assignments import assignment
from tests.grader.solutions import SHEETS, solution

MOST_PAGES = {"cascade": 6, "substation": 6, "distribution": 6, "fault-ratios": 6}
MOST_PAGES |= {"lab-three-phase": 12, "lab-phasors": 12, "lab-unsymmetrical": 13}
SYSTEM = '[element]\nS = {type = "system", bus = "1", U = "115 kV", S_sc = "1150 MVA", x0_ratio = %s}\n[fault]\n'
KINDS = 'A = {bus = "1"}\nB = {bus = "1", kind = "1"}\nC = {bus = "1", kind = "2"}\n'


@cache
def blocks(name):
    return solution_blocks(Notation(solution(name), "en"))


@cache
def text(name, variant=None):
    return " ".join(solution_text(solution(name, variant), "en").split())


def text_of(file):
    return " ".join(solution_text(solve(assignment(file)), "en").split())


@pytest.mark.parametrize("name", MOST_PAGES)
def test_a_solution_is_no_longer_than_a_textbooks(name):
    assert len(PdfReader(io.BytesIO(solution_pdf(solution(name), "uk"))).pages) <= MOST_PAGES[name]


@pytest.mark.parametrize("name", SHEETS)
def test_every_asked_step_has_its_line(name):
    solved = solution(name)
    notation, working = Notation(solved, "en"), text(name).rpartition("Answers")[0]
    for step in (solved.derivation[asked].origin for asked in solved.asked):
        if not step.options:
            assert f" {notation.symbol(step)} = " in working


@pytest.mark.parametrize("name", SHEETS)
def test_the_text_refers_to_every_figure_and_no_heading_stands_over_nothing(name):
    prose = " ".join(as_text(block.label) for block in blocks(name) if isinstance(block, Paragraph))
    named = {int(number) for numbers in re.findall(r"Figure\s(\d+(?:, \d+)*)", prose) for number in numbers.split(",")}
    assert named == set(range(1, sum(isinstance(block, Picture) for block in blocks(name)) + 1))
    assert "Figure" not in text(name)
    for block, following in zip(blocks(name), blocks(name)[1:], strict=False):
        assert not (isinstance(block, Heading) and isinstance(following, Heading) and following.level <= block.level)


def test_the_negative_sequence_is_reduced_by_reference_to_the_positive():
    negative = text("lab-unsymmetrical").partition("The negative sequence")[2].partition("The zero sequence")[0]
    assert "as we did the first" in negative
    # The ring of lines is the same in both, so its star is found once.
    assert "delta" not in negative
    assert "x2e9" not in negative
    captions = Counter(
        as_text(each.caption).split(". ")[1] for each in blocks("lab-unsymmetrical") if each.kind == "picture"
    )
    assert sum(count for caption, count in captions.items() if caption.startswith("The circuit after")) == 4


def test_the_three_phase_current_is_found_once_for_all_the_ratios():
    assert text("fault-ratios").count("E″Σ / xΣ") == 1


def test_a_single_phase_current_is_not_sought_among_the_healthy_phases():
    assert not re.search(r"max\(|I_B\.K3", text("distribution"))


@pytest.mark.parametrize(
    ("heading", "conditions"),
    [
        ("Single-phase fault at K(1)", "I_B = I_C = 0, U_A = 0"),
        ("Two-phase fault at K(2)", "I_A = 0, I_B = −I_C, U_B = U_C"),
        ("Two-phase-to-earth fault at K(1,1)", "I_A = 0, U_B = U_C = 0"),
    ],
)
def test_a_faults_chapter_names_its_kind_and_states_its_conditions(heading, conditions):
    chapters = re.split(r" \d\. (?=[A-Z][^.]*---)", text("lab-unsymmetrical"))
    (chapter,) = (each for each in chapters if each.startswith(heading))
    assert conditions in chapter


@pytest.mark.parametrize(
    ("x0_ratio", "heaviest", "why"), [(0.5, "single-phase", "heavier"), (2, "three-phase", "lighter")]
)
def test_the_analysis_names_the_heaviest_fault(x0_ratio, heaviest, why):
    # I⁽¹⁾ / I⁽³⁾ = 3 / (2 + x0 / x1).
    analysis = text_of(SYSTEM % x0_ratio + KINDS).partition("Analysis")[2]
    assert f"is the {heaviest} one" in analysis
    assert f"earth is {why}" in analysis


@pytest.mark.parametrize(("r", "error", "verdict"), [(0.75, "25", "must be counted"), (0.1, "0.5", "may be neglected")])
def test_the_analysis_gives_the_error_of_neglecting_resistance(r, error, verdict):
    # With x = 1 it is √(1 + r²) − 1.
    file = f"""[method]\nresistance = "complex"\n[element]\nS = {{type = "system", bus = "1", U = "10 kV"}}
W = {{type = "line", from = "1", to = "2", length = "1 km", x = "1 ohm/km", r = "{r} ohm/km"}}
[fault.K]\nbus = "2"\n[ask]\n"I_sub_x.K" = 1"""
    assert re.search(f"error of {error} % .* {verdict}", text_of(file))


@pytest.mark.parametrize(
    ("ratings", "verdict", "unchecked"),
    [
        ('I_break = "20 kA"', "not fully checked", 2),
        ('I_break = "2 kA"', "fails", 2),
        ('I_break = "20 kA", i_dyn = "51 kA", I_th = "20 kA", t_th = "3 s"', "passes", 0),
    ],
)
def test_a_breaker_passes_only_when_every_check_is_made(ratings, verdict, unchecked):
    # The current is 1150 MVA / (√3 · 115 kV) = 5.77 kA.
    sheet = text_of(SYSTEM % 1 + f'K = {{bus = "1"}}\n[breaker]\nQ = {{fault = "K", t_open = "0.05 s", {ratings}}}')
    assert sheet.count("was not checked") == unchecked
    assert sheet.endswith(f"breaker Q {verdict}")


@pytest.mark.parametrize(("beta", "rating", "verdict"), [(20, "10.18", "fails"), (40, "11.88", "passes")])
def test_a_breaker_with_a_rated_aperiodic_share_must_break_the_whole_current(beta, rating, verdict):
    # √2 · 5.774 kA · (1 + e⁻¹) = 11.17 kA, against √2 · 6 kA · (1 + β).
    ratings = f'I_break = "6 kA", beta = "{beta} %", i_dyn = "51 kA", I_th = "20 kA", t_th = "3 s"'
    tables = f'K = {{bus = "1", Ta = "0.06 s"}}\n[breaker]\nQ = {{fault = "K", t_open = "0.05 s", {ratings}}}'
    sheet = text_of(SYSTEM % 1 + tables)
    assert re.search(f"= 11.17 kA [>≤] i_\\S+ = {rating} kA", sheet)
    assert sheet.endswith(f"breaker Q {verdict}")


def test_faults_that_the_file_puts_at_one_point_go_by_its_name():
    assert "Two-phase fault at K1(2) (bus HV)" in text("substation")
    assert not re.search("K[456]", text("substation"))


@pytest.mark.parametrize("second", ['point = "A"', 'kind = "2", point = "B"'])
def test_faults_at_one_point_must_differ_in_kind(second):
    with pytest.raises(InputError, match=r"fault\.B\.point.*different kinds"):
        text_of(SYSTEM % 1 + f'A = {{bus = "1"}}\nB = {{bus = "1", {second}}}')


def test_the_working_drops_an_index_that_tells_nothing_apart_but_an_answer_keeps_it():
    assert " E′_G1 = " in text("power-plant")
    assert " C_K1.G1 = " in text("power-plant")


def test_the_table_of_currents_has_the_peak_by_both_derivations():
    peak = Notation(solution("lab-three-phase"), "en").value(solution("lab-three-phase").derivation["i_peak.K"])
    assert " — {0} — {0} 0 ".format(peak.split()[0]) in text("lab-three-phase")


def test_an_open_conductor_has_its_boundary_conditions():
    assert "I_A = 0, ΔU_B = ΔU_C = 0" in text("open-conductor")
    assert "I_B = I_C = 0, ΔU_A = 0" in text("open-conductor")


def test_every_bundled_breaker_has_all_its_ratings():
    assert "was not checked" not in solution_text(solution("substation"), "en", True)


def test_a_changed_rating_and_a_current_that_rises_are_explained():
    assert "S_load.G = 54 MVA" in text("cascade", 10).partition("The steady current")[2]
    assert "exceeds the initial" in text("cascade", 10)
    # At first the terminals have E″ · x_ext / xΣ = 1.090 · 4.563 / 4.888 = 1.018.
    assert re.search("is less than the initial .* at first above its rating", text("cascade", 7))


def test_an_oversized_coil_is_called_overcompensation():
    assert "K3 is overcompensated" in text("earth-fault")


def test_a_calculation_in_named_units_comes_to_its_current():
    named = text("stiff-bus").partition("In named units")[2].partition("The aperiodic")[0]
    current = Notation(solution("stiff-bus"), "en").value(solution("stiff-bus").derivation["I_sub.K"])
    assert f"= {' '.join(current.split())}" in named


def test_the_nodal_matrix_has_the_admittances_and_gives_the_current():
    # Two sources of 1 behind 0.5 and 0.25, a link of 0.25 between them, and one of 0.5 from each to the fault:
    # that triangle is a star of 0.1, 0.1 and 0.2, so x = 0.6 ∥ 0.35 + 0.2 = 8/19.
    links = [("", 1, 0.5), ("", 2, 0.25), (1, 2, 0.25), (1, 3, 0.5), (2, 3, 0.5)]
    ends = [f'from = "{start}"' if start else "E = 1" for start, _, _ in links]
    branches = (
        f'B{at} = {{type = "branch", {ends[at]}, to = "{end}", x = {x}}}' for at, (_, end, x) in enumerate(links)
    )
    sheet = text_of(
        "\n".join(['[base]\nU = "10 kV"\n[element]', *branches, '[fault.K]\nbus = "3"\n[ask]\n"U_res.K.1" = 1'])
    )
    assert "1 2 3 J 1 8 −4 −2 2 2 −4 10 −2 4 3 −2 −2 4 0" in sheet
    assert "U/Z = 2.375 pu" in sheet


def test_a_phone_gets_a_second_setting_of_a_wide_formula():
    equations = [block for block in blocks("cascade") if isinstance(block, Equation)]
    with written_for("phone"):
        html = blocks_html(equations)
    assert 0 < html.count("formula narrow") == html.count("formula wide") < len(equations)
    assert "narrow" not in blocks_html(equations)


def test_no_line_can_begin_with_a_dash():
    text = as_text(written_out(Language("ru"), "Ступень — шины 1–2, токът – {value}", value="5 - 1"))
    assert text == "Ступень\N{NO-BREAK SPACE}— шины 1–2, токът\N{NO-BREAK SPACE}– 5 - 1"
