"""Data as problems give them, each against the same network in the usual keys, or against a hand calculation."""

import pytest

from faultbook.derive.assignment.bare_names import with_names_quoted
from faultbook.derive.errors import InputError
from faultbook.derive.solution import solve
from tests.derive.assignments import assignment, solved
from tests.derive.network.test_random_networks import close

SYSTEM = '[element]\nS = { type = "system", bus = "A", U = "10 kV"%s }\n'
TRANSFORMER = 'T = { type = "transformer", hv = "A", lv = "B", U_hv = "10 kV", U_lv = "0.4 kV", %s }\n'
PLATE = 'S = "1 MVA", uk = "5 %", '
FAULT = '[fault.K]\nbus = "B"\nkind = "%s"\n'


@pytest.mark.parametrize("referral", ["exact", "average"])
def test_a_system_given_by_its_current_gives_that_current_on_its_bus(referral):
    steps = solved(f'[method]\nreferral = "{referral}"\n' + SYSTEM % ', I_sc = "12 kA"' + '[fault.K]\nbus = "A"')
    assert steps["I_sub.K"] == close(12)


@pytest.mark.parametrize("keys", ["x = 5", 'x = "8 mohm"'])
def test_a_transformer_may_be_given_by_its_reactance(keys):
    assert solved(SYSTEM % "" + TRANSFORMER % keys + FAULT % 3)["I_sub.K"] == close(0.4 / 3**0.5 / 0.008)


@pytest.mark.parametrize("group", ["Yyn0", "Dyn11", "Yzn11"])
def test_with_its_own_zero_sequence_any_earthed_winding_passes_it(group):
    keys = PLATE + f'group = "{group}", Pk = "10 kW", x0 = "60 mohm", r0 = "20 mohm", Xn_lv = "2 mohm"'
    steps = solved('[method]\nresistance = "complex"\n' + SYSTEM % "" + TRANSFORMER % keys + FAULT % 1)
    positive = complex(0.01, (0.05**2 - 0.01**2) ** 0.5) * 0.16
    assert (steps["I_sub.K"], steps["I_earth.K"]) == close([3**0.5 * 0.4 / abs(2 * positive + 0.02 + 0.066j)] * 2)


def test_a_branch_has_its_own_sequences():
    steps = solved(
        '[method]\nresistance = "complex"\n[base]\nU = "10 kV"\n[element]\n'
        'G = { type = "branch", to = "B", x = 0.2, r = 0.01, x2 = 0.3, x0 = 0.1, r0 = 0.05 }\n' + FAULT % 1
    )
    assert steps["I_pu.K"] == steps["I_pu.K.G"] == close(3 / abs(0.07 + 0.6j))


def test_per_unit_currents_and_line_voltages_behind_a_delta():
    steps = solved(SYSTEM % "" + TRANSFORMER % (PLATE + 'group = "Dyn11"') + FAULT % 2)
    two_phase = 3**0.5 / 2 / 5
    assert [steps[f"I_pu.K{place}"] for place in ("", ".T.lv", ".T.hv", ".T")] == close(
        [two_phase, two_phase, 0.2, 0.2]
    )
    assert [abs(steps[f"U{pair}.K"]) for pair in ("AB", "BC", "CA")] == close([0.2 * 3**0.5, 0, 0.2 * 3**0.5])
    assert abs(steps["UBC.K.A"]) == close(10)


def test_two_phases_to_earth_send_their_sum_into_it():
    steps = solved(SYSTEM % "" + TRANSFORMER % (PLATE + 'group = "Dyn11"') + FAULT % "1,1")
    assert steps["I_earth.K"] == close(abs(steps["IB.K"] + steps["IC.K"]))


@pytest.mark.parametrize(("legs", "reactance"), [("keep", 0.105), ("zero", 0.11)])
def test_a_negative_leg_may_be_taken_as_zero(legs, reactance):
    windings = 'hv = "A", mv = "B", lv = "C", U_hv = "10 kV", U_mv = "6 kV", U_lv = "3 kV", S = "100 MVA"'
    three = f'T = {{ type = "transformer3", {windings}, uk_hm = 0.105, uk_hl = 0.18, uk_ml = 0.065 }}\n'
    steps = solved(f'[method]\nnegative_legs = "{legs}"\n' + SYSTEM % "" + three + FAULT % 3)
    assert steps["x_sum.K"] == close(reactance)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (SYSTEM % ', I_sc = "9 kA", S_sc = "200 MVA"', "element.S.I_sc: give I_sc or S_sc, not both"),
        (SYSTEM % "" + TRANSFORMER % (PLATE + "x = 5"), "element.T.x: give x or uk, not both"),
        (SYSTEM % "" + TRANSFORMER % 'uk = "5 %"', "element.T.S: this key is missing"),
    ],
)
def test_two_ways_at_once_are_refused(text, message):
    with pytest.raises(InputError, match=message):
        solved(text)


def test_names_in_cyrillic_need_no_quotes():
    text = """
title = 'Лінія "Л1" = Т1'  # з'єднання
task = \'\'\'Перша "задача"
друга.рядок\'\'\'
[element.Система]
type = "system"
bus = "Ш1"
U = "10 кВ"
[element]
Л-1 = { type = "line", from = "Ш1", to = "Ш2", x = "0,4 Ом/км" }
[fault]
К1.bus = "Ш2"
[data]
к_над = 1.2
[step.Iсз]
formula = "к_над * Iк"
with = { Iк = "I_sub.К1" }
unit = "А"
[ask]
x.Л-1 = 1
Iсз = 2
"""
    solution = solve(assignment(text, "варіант,Л-1.length [км]\n1,5\n"))
    assert (list(solution.asked), solution.derivation["Iсз"].value) == (["x.Л-1", "Iсз"], close(1.2 * 10 / 3**0.5 / 2))
    assert (
        solution.assignment.title("uk") + solution.assignment.task("uk") == 'Лінія "Л1" = Т1Перша "задача"\nдруга.рядок'
    )


def test_text_that_is_valid_toml_stays_as_it_is():
    text = 'a = """я \\""" "" є"""""\nb = \'ї"\'  # ґ "\n"ключ" = ["\\\\", "ю"]\n'
    assert with_names_quoted(text) == text
