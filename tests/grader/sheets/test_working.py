"""The calculator rule, checked on the printed text by a reader that knows nothing of the printer."""

import cmath
import math
import re

import pytest

from faultbook.derive.solution import solve
from faultbook.grader.language.messages import catalogue
from faultbook.grader.language.notation import Notation
from faultbook.grader.sheets.blocks import blocks_html, blocks_text
from faultbook.grader.sheets.working import equation, working
from tests.derive.assignments import assignment
from tests.derive.network.random_networks import RandomNetwork
from tests.grader.solutions import EVERY, solution

UNITS = "|".join(map(re.escape, sorted(catalogue("uk", "units").values(), key=len, reverse=True)))
KEYS = {"sqrt": cmath.sqrt, "e": math.e, "j": 1j, "deg": math.pi / 180, "a": cmath.rect(1, math.tau / 3)}
KEYS |= {
    "Re": lambda z: z.real,
    "Im": lambda z: z.imag,
    "cos": math.cos,
    "max": max,
    "min": min,
    "ln": math.log,
    "abs": abs,
}
NUMBER = r"\d+(?:\.\d+)?(?:e-?\d+)?"


def keyed(printed):
    """What a calculator shows for the printed numbers, with the units passed over."""
    text = re.sub(rf"\xa0(?:{UNITS}|с⁻¹)", "", printed).replace(",", ".").replace(";", ",").replace("−", "-")
    text = re.sub(
        "[⁻⁰¹²³⁴-⁹]+", lambda power: "^" + power[0].translate(str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")), text
    )
    text = text.replace("·10^", "e").replace("*", ".conjugate()").replace("·", "*").replace("^", "**")
    text = re.sub(r"(\d)\.conjugate", r"\1 .conjugate", text)
    text = re.sub(rf"∠(-?{NUMBER})°", r"*e**(j\1°)", text).replace("°", "*deg")
    text = re.sub(r"j(?=[-\d(√])", "j*", text)
    text = re.sub(rf"√({NUMBER})", r"√(\1)", text).replace("√", "sqrt")
    return complex(eval(re.sub(r"\|(.*?)\|", r"abs(\1)", text), {"__builtins__": {}}, KEYS))


def last_digit_of(size):
    return min(10 ** (math.floor(math.log10(size)) - 3), 1) if size else 0.001


def assert_keys_in(line):
    *_, numbers, result = parts = line.split(" = ")
    if len(parts) == 5:
        numbers, result = parts[2:4]
    found, printed = keyed(numbers), keyed(result)
    last_digit = last_digit_of(abs(printed))
    if "∠" in result:
        assert abs(abs(found) - abs(printed)) <= last_digit * 1.001, line
        assert abs(math.degrees(cmath.phase(found / printed))) <= 0.01001, line
    else:
        for error, part in (((found - printed).real, printed.real), ((found - printed).imag, printed.imag)):
            assert abs(error) <= 1.001 * (max(last_digit_of(abs(part)), last_digit / 100) if part else last_digit), line


def calculations(solved):
    notation = Notation(solved, "uk")
    steps = (step for step in solved.derivation.steps.values() if not step.options and not step.is_alias)
    lines = (equation(notation, step).text().strip() for step in steps)
    return [line for line in lines if line.count(" = ") >= 3]


@pytest.mark.parametrize("name", EVERY)
def test_the_printed_numbers_give_the_printed_result(name):
    lines = calculations(solution(name))
    assert lines
    for line in lines:
        assert_keys_in(line)


def test_the_rule_holds_in_every_variant_of_the_cascade():
    for variant in solution("cascade").assignment.variants:
        for line in calculations(solution("cascade", variant)):
            assert_keys_in(line)


@pytest.mark.parametrize("seed", [2, 5])
def test_the_rule_holds_in_a_random_network(seed):
    for line in calculations(solve(assignment(RandomNetwork(seed).text()))):
        assert_keys_in(line)


def test_the_reader_notices_a_wrong_last_digit():
    assert_keys_in("x = a / b = 1 / 3 = 0,3333")
    with pytest.raises(AssertionError):
        assert_keys_in("x = a / b = 1 / 3 = 0,3335")


def line(name, step, variant=None, code="en"):
    solved = solution(name, variant)
    return blocks_text(working(Notation(solved, code), solved.derivation[step])).splitlines()[-1].strip()


def test_a_step_reads_symbol_formula_numbers_result():
    assert line("cascade", "I_b.1", 7) == "I_b1 = S_b / (√3 · U_b1) = 1000 MVA / (√3 · 20 kV) = 28.87 kA"


def test_prefixes_that_would_mislead_are_made_coherent():
    assert "0.022 MW / 2.5 MVA" in line("arcs", "r.T1")
    assert "0.8 km" in line("arcs", "x.W1")
    assert re.fullmatch(r"I_C = .* = [\d.]+ kA = [\d.]+ A", line("case earth-fault", "I_C.K"))


def test_a_check_prints_the_relation_that_holds_and_only_the_branch_taken():
    assert re.fullmatch(r"x_ext = 1.825 > x_cr = 0.5060 ⇒ normal voltage", line("cascade", "regime.K", 7))
    assert re.fullmatch(r"x_ext = [\d.]+ ≤ x_cr = [\d.]+ ⇒ limit excitation", line("case cascade-near", "regime.K"))
    assert "E_lim" in line("case cascade-near", "I_inf_pu.K")
    assert "E_lim" not in line("cascade", "I_inf_pu.K", 7)


def test_an_alias_has_the_working_of_its_origin():
    assert line("cascade", "I_b.2a", 7) == line("cascade", "I_b.2", 7)
    assert "E″ / xΣ" in line("cascade", "I_pu.K", 7)


def test_html_needs_no_style_attribute():
    solved = solution("cascade", 7)
    html = blocks_html(working(Notation(solved, "uk"), solved.derivation["E_sub.G"]))
    assert 'class="formula"' in html
    assert "style=" not in html


def test_a_line_that_can_be_done_in_the_head_does_not_look_like_a_slip():
    # 2 · 1.187 would be 2.374.
    assert line("lab-unsymmetrical", "x0.W4", 11).endswith("= 2 · 1.1867 = 2.373 pu")


def test_a_full_load_is_no_factor():
    assert "100 %" not in line("fault-ratios", "E_sub.G").replace("\xa0", " ")
