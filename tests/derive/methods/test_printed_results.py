"""Numbers that the course texts print."""

import math

import pytest

from tests.derive.assignments import case, solved, values


def test_the_handbooks_worked_example_by_both_of_its_methods():
    steps = values(case("handbook-example"))
    printed = {"x_sum.K": 6.56, "E_sub.G": 1.08, "I_sub.K": 2.337, "I_sub.K.G": 6.86}
    printed |= {"I_sub_named.K": 2.337, "I_sub_named.K.G": 6.86}
    assert {name: steps[name] for name in printed} == pytest.approx(printed, rel=0.005)


def test_366_amperes_in_the_phase_to_neutral_loop():
    assert round(case("lv-loop")["I_loop.K"].value * 1000) == 366


@pytest.mark.parametrize(
    ("kind", "places", "printed"),
    [
        ("I_sub", ["K1", "K2", "K3"], [9.08, 0.884, 1.966]),
        ("i_peak", ["K1", "K2", "K3"], [22.048, 2.01, 4.471]),
        ("S_sc", ["K1", "K2", "K3"], [1808.607, 56.652, 35.755]),
        # The paper calls these two I⁽²⁾ and i⁽²⁾.
        ("I1", ["K4", "K5", "K6"], [4.539, 0.442, 0.983]),
        ("I_sub", ["K4", "K5", "K6"], [7.862, 0.766, 1.703]),
        ("B", ["Q1", "Q2", "Q3"], [14.84, 0.375, 0.61]),
    ],
)
def test_the_substation_papers_results(kind, places, printed):
    steps = case("substation")
    assert [abs(steps[f"{kind}.{place}"].value) for place in places] == pytest.approx(printed, rel=0.005)


def test_the_substation_papers_misprints_are_corrected_by_its_own_formulas():
    steps = values(case("substation"))
    assert [steps["B.Q4"], steps["B.Q5"]] == pytest.approx([1.966**2 * 0.485, 1.966**2 * 0.785], rel=0.005)
    assert steps["i_a.Q1"] == pytest.approx(math.sqrt(2) * 9.08 * math.exp(-0.06 / 0.03), rel=0.005)


@pytest.mark.parametrize(
    ("uk", "factor", "current", "peak"),
    [(12, 1.9, 8.3, 22), (10, 1.75, 10, 25), (6, 1.27, 16.7, 30), (4, 1.3, 25, 46)],
)
def test_lecture_52_the_ends_of_the_ranges_behind_a_transformer_on_a_stiff_bus(uk, factor, current, peak):
    steps = solved(f"""
        base.S = "10 MVA"
        element.S = {{ type = "system", bus = "H", U = "110 kV" }}
        fault.K = {{ bus = "L", Ta = "{-0.01 / math.log(factor - 1)} s" }}
        [element.T]
        type = "transformer"
        hv = "H"
        lv = "L"
        S = "10 MVA"
        U_hv = "110 kV"
        U_lv = "10 kV"
        uk = "{uk} %"
    """)
    assert round(steps["I_pu.K"], 1) == current
    assert round(steps["i_peak.K"] / steps["I_b.L"]) == peak


@pytest.mark.parametrize(
    ("xd_sub", "xd", "idle", "loaded"),
    [
        (0.125, 1.65, [8, 0.6], [1.08, 2.4, 8.6, 1.5, 3]),
        (0.25, 2.45, [4, 0.41], [1.17, 3.2, 4.7, 1.3, 2.6]),
        (0.14, 0.9, [7.1, 1.1], [1.09, 1.7, 7.8, 1.9, 3.8]),
        (0.25, 1.4, [4, 0.71], [1.17, 2.2, 4.7, 1.6, 3.2]),
    ],
    ids=["least turbo", "most turbo", "least hydro", "most hydro"],
)
def test_lecture_53_the_ends_of_the_ranges_at_a_generators_terminals(xd_sub, xd, idle, loaded):
    for load, kinds, printed in (
        (0, ["I_sub", "I_inf"], idle),
        (1, ["E_sub", "E_inf", "I_sub", "I_inf", "I_lim"], loaded),
    ):
        steps = solved(f"""
            decay.D.generator = "G"
            [element.G]
            type = "generator"
            bus = "1"
            S = "{10 * math.sqrt(3)} MVA"  # for a rated current of 1 kA
            U = "10 kV"
            cos_phi = 0.8
            load = {load}
            xd_sub = {xd_sub}
            xd_tr = 0.3
            xd = {xd}
            Td_sub = "0.1 s"
            Td_tr = "1 s"
        """)
        # The lecture rounds to two figures at each step.
        assert [steps[f"{kind}.D"] for kind in kinds] == pytest.approx(printed, rel=0.04)


def ratios(zero_over_positive):
    """Those of the two-phase, single-phase and two-phase-to-earth faults. With None there is no earth."""
    zero = "" if zero_over_positive is None else f", x0 = {zero_over_positive}"
    steps = solved(f"""
        base.U = "110 kV"
        element.S = {{ type = "branch", to = "A", x = 1{zero} }}
        fault.K2 = {{ bus = "A", kind = 2 }}
        fault.K1 = {{ bus = "A", kind = 1 }}
        fault.K11 = {{ bus = "A", kind = "1,1" }}
    """)
    return [steps[f"K_ratio.{name}"] for name in ("K2", "K1", "K11")]


@pytest.mark.parametrize(
    ("zero_over_positive", "printed"), [(0, [0.87, 1.5, 1.73]), (1, [0.87, 1, 1]), (None, [0.87, 0, 0.87])]
)
def test_lecture_57_the_ends_of_the_ratios_to_the_three_phase_current(zero_over_positive, printed):
    assert ratios(zero_over_positive) == pytest.approx(printed, abs=0.005)


@pytest.mark.parametrize("zero_over_positive", [0.05, 0.15, 0.25, 0.6, 0.95, 1.05, 4])
def test_lecture_57_the_single_phase_current_is_the_greater_only_from_a_fifth_to_one(zero_over_positive):
    _, single, double = ratios(zero_over_positive)
    assert (double < single) == (0.2 < zero_over_positive < 1)
