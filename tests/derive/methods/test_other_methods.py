"""The peak, decay, loop, earth-fault, breaker and component methods, against calculations made another way."""

import cmath
import math

import numpy as np
import pytest

from faultbook.derive.errors import InputError
from tests.derive.assignments import CASES, derived, solved

OMEGA = 100 * math.pi


def edited(name, *changes):
    text = (CASES / f"{name}.toml").read_text(encoding="utf-8").replace("format = 1", "")
    for old, new in changes:
        assert old in text
        text = text.replace(old, new)
    return text


@pytest.mark.parametrize("resistance", ["neglect", "complex"])
@pytest.mark.parametrize("arc", [0, 0.5])
def test_the_time_constant_of_a_mesh_comes_from_separate_networks_of_x_and_r(resistance, arc):
    steps = solved(f"""
        method.resistance = "{resistance}"
        element.S = {{ type = "system", bus = "A", U = "10 kV" }}
        element.W = {{ type = "reactor", from = "A", to = "B", X = "2 ohm", R = "1 ohm" }}
        element.L = {{ type = "reactor", from = "A", to = "B", X = "6 ohm", R = "0.25 ohm" }}
        fault.K = {{ bus = "B", R_arc = "{arc} ohm" }}
    """)
    assert steps["Ta.K"] == pytest.approx(1.5 / (OMEGA * (0.2 + arc)))
    assert steps["i_full.K"] == pytest.approx(steps["i_peak.K"])


def test_asking_for_a_peak_names_the_fault_that_lacks_its_time_constant():
    with pytest.raises(InputError, match=r"ask\.i_peak\.K6: .* give fault\.K6\.Ta"):
        solved(edited("substation") + '[ask]\n"i_peak.K6" = 1')


@pytest.mark.parametrize("exciter", [0.3, 0.9, 2])
def test_field_forcing_rises_as_two_lags_in_series_do(exciter):
    voltage = field = 0
    for _ in range(20_000):
        voltage, field = voltage + 1e-5 * (1 - voltage) / exciter, field + 1e-5 * (voltage - field) / 0.9
    steps = solved(edited("generator-terminals", ('Te = "0.3 s"', f'Te = "{exciter} s"')))
    assert steps["F_t.D"] == pytest.approx(field, rel=1e-3)


@pytest.mark.parametrize(("time", "plain", "regulated"), [(0, "I_sub", "I_sub"), (100, "I_inf", "I_lim")])
def test_the_decaying_current_begins_and_ends_at_the_characteristic_ones(time, plain, regulated):
    steps = solved(edited("generator-terminals", ('t = "0.2 s"', f't = "{time} s"')))
    assert [steps["I_t.D"], steps["I_t_avr.D"]] == pytest.approx([steps[f"{plain}.D"], steps[f"{regulated}.D"]])


def test_a_thinner_neutral_of_another_metal_adds_its_own_resistance():
    steps = solved(edited("lv-loop", ('"35 mm2"', '"35 mm2", neutral_section = "16 mm2", neutral_material = "CU"')))
    assert steps["Z.W1"] == pytest.approx(math.hypot(75 * (0.028 / 35 + 0.0175 / 16), 0.6 * 0.15))


def test_at_127_volts_the_transformer_has_a_third_of_its_listed_impedance():
    usual, lower = solved(edited("lv-loop")), solved(edited("lv-loop", ("0.4 kV", "230 V")))
    assert lower["I_loop.K"] == pytest.approx(0.127 / (usual["Z_tr.K"] / 3 + usual["Z_line.K"]))


@pytest.mark.parametrize(("rated", "word"), [(100, "trips"), (125, "holds")])
def test_a_fuse_needs_three_times_its_rating(rated, word):
    assert derived(edited("lv-loop") + f'I_rated = "{rated} A"')["trips.K"].word == word


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (("160 kVA", "170 kVA"), r"element\.T: .* no Yyn transformer of 170 kVA .* it has"),
        ((', group = "Yyn0"', ""), r"element\.T\.group: "),
        (('from = "2", to = "3"', 'from = "7", to = "3"'), r"fault\.K: .* this bus has none"),
        (('kind = "loop"', 'kind = "loop"\nR_arc = "15 mohm"'), r"fault\.K\.R_arc: "),
    ],
)
def test_a_loop_that_the_method_does_not_cover_is_refused(change, message):
    with pytest.raises(InputError, match=message):
        solved(edited("lv-loop", change))


@pytest.mark.parametrize(("neutral", "admittance"), [("", 0), ('R = "40 ohm"', 1 / 40), ('X = "150 ohm"', 1 / 150j)])
@pytest.mark.parametrize("arc", [0, 10])
def test_an_earth_fault_matches_the_circuit_of_three_phases(neutral, admittance, arc):
    element = f'N = {{ type = "neutral", bus = "0", {neutral} }}' if neutral else ""
    original = 'N = { type = "neutral", bus = "0", R = "40 ohm" }'
    steps = solved(edited("earth-fault", (original, element), ('"10 ohm"', f'"{arc} ohm"')))
    emfs = [cmath.rect(21 / math.sqrt(3), -2 * math.pi * phase / 3) for phase in range(3)]
    shunts = [1j * OMEGA * (12 * 0.3 + 8 * 0.35) * 1e-6] * 3
    fault = 1 / (arc or 1e-6)
    shunts[0] += fault
    shift = -np.dot(emfs, shunts) / (sum(shunts) + admittance)
    assert steps["I_earth.K"] == pytest.approx(abs((emfs[0] + shift) * fault), rel=1e-5)


def test_the_resonant_coil_leaves_no_current():
    coil = solved(edited("earth-fault"))["X_res.K"]
    assert solved(edited("earth-fault", ('R = "40 ohm"', f'X = "{coil} ohm"')))["I_earth.K"] == pytest.approx(0)


def test_without_c0_the_capacitive_current_is_estimated_from_the_length():
    steps = solved(edited("earth-fault", ('c0 = "0.3 uF/km"', 'kind = "cable"'), ('c0 = "0.35 uF/km"', "circuits = 2")))
    assert steps["I_C.K"] * 1000 == pytest.approx(21 * (12 / 10 + 2 * 8 / 350))


def test_a_mistyped_bus_does_not_drop_a_lines_capacitance():
    with pytest.raises(InputError, match=r"element\.W2: .* have no source"):
        solved(edited("earth-fault", ('from = "0", to = "2"', 'from = "O", to = "2"')))


@pytest.mark.parametrize(
    ("rating", "too_low", "check"),
    [('"25 kA", i_dyn', '"9 kA", i_dyn', "break"), ("102 kA", "22 kA", "dyn"), ('"3 s"', '"0.02 s"', "th")],
)
def test_a_breaker_fails_on_any_one_rating(rating, too_low, check):
    steps = derived(edited("substation", (rating, too_low)))
    failed = [name for name in ("break", "dyn", "th") if steps[f"passes_{name}.Q1"].word == "fails"]
    assert (failed, steps["passes.Q1"].word) == ([check], "fails")
    assert 0.8 < steps[f"margin_{check}.Q1"].value < 1


def test_the_powers_of_the_phases_and_of_the_sequences_have_one_sum():
    steps = solved(edited("components"))
    assert steps["S_sum.P"] == pytest.approx(sum(steps[f"S{index}.P"] for index in "120"))


@pytest.mark.parametrize(("group", "other"), [("Yd11", "BCA"), ("Yd1", "CAB")])
def test_each_line_of_a_delta_carries_the_difference_of_two_windings(group, other):
    star = {"A": 3 + 1j, "B": -1 + 2j, "C": 0.5}
    steps = solved(f'components.P = {{ IA = "3+1j", IB = "-1+2j", IC = 0.5, through = "{group}" }}')
    for phase, neighbour in zip("ABC", other, strict=True):
        assert steps[f"I{phase}.P.lv"] == pytest.approx((star[phase] - star[neighbour]) / math.sqrt(3))


@pytest.mark.parametrize("phasors", ['I1 = "1 kA", U1 = 0', 'I1 = 0, U1 = "1 kV"', 'I1 = "0 kA", U1 = "0 kV"'])
def test_a_set_of_zeros_takes_the_units_of_the_other_set(phasors):
    power = derived(f"components.P = {{ {phasors} }}")["S_sum.P"]
    assert (power.value, power.unit) == (0, "MVA")


def test_a_ratio_can_come_from_a_three_phase_fault_that_stands_later_in_the_file():
    steps = derived(edited("two-machines", ('K1 = { bus = "2", kind = "3" }\n', "")) + 'K9 = { bus = "2" }')
    (route,) = steps["K_ratio.K2"].routes
    assert route.inputs == (steps["I_sub.K2"], steps["I_sub.K9"])
