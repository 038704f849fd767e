"""Networks on which short-circuit programs are known to go wrong: each has its value, or a message."""

import math

import pytest

from faultbook.derive.errors import InputError
from faultbook.derive.network import network
from tests.derive.assignments import case, derived, solved

PHASE = 110 / math.sqrt(3)
STIFF = 'S = { type = "system", bus = "A", U = "110 kV" }'
# 10 Ω in each sequence.
SYSTEM = 'S = { type = "system", bus = "A", U = "110 kV", S_sc = "1210 MVA" }'


@pytest.fixture(autouse=True, params=["reduction", "nodal"])
def method(request, monkeypatch):
    if request.param == "nodal":
        monkeypatch.setattr(network, "MOST_NODES_ON_PAPER", 0)
    return request.param


def link(name, start, end, ohms):
    return f'{name} = {{ type = "branch", from = "{start}", to = "{end}", x = "{ohms} ohm" }}'


def transformer(name="T", low=11, keys='group = "YNd11"'):
    """121 Ω at 110 kV."""
    plate = f'S = "10 MVA", U_hv = "110 kV", U_lv = "{low} kV", uk = "10 %", {keys}'
    return f'{name} = {{ type = "transformer", hv = "A", lv = "B", {plate} }}'


def three_windings(uk_hl, group="YNyn0d11", name="T"):
    """12.1 Ω at 110 kV for each per cent."""
    plate = f'S = "10 MVA", U_hv = "110 kV", U_mv = "55 kV", U_lv = "11 kV", group = "{group}"'
    voltages = f'uk_hm = "10.5 %", uk_hl = "{uk_hl} %", uk_ml = "6.5 %"'
    return f'{name} = {{ type = "transformer3", hv = "A", mv = "M", lv = "B", {plate}, {voltages} }}'


def text(*elements, bus="B", kind="3", arc=0, head=""):
    return "\n".join(
        [head, f'fault.K = {{ bus = "{bus}", kind = "{kind}", R_arc = "{arc} ohm" }}', "[element]", *elements]
    )


def current(*elements, **fault):
    return solved(text(*elements, **fault))["I_sub.K"]


def refusal(*elements, **fault):
    with pytest.raises(InputError) as caught:
        solved(text(*elements, **fault))
    return str(caught.value)


def test_a_branch_of_zero_impedance_takes_all_the_current():
    steps = solved(text(SYSTEM, link("Q", "A", "B", 0), link("W", "A", "B", 5)))
    assert [steps[f"I_sub.K{place}"] for place in ("", ".Q", ".W")] == pytest.approx([PHASE / 10, PHASE / 10, 0])


def test_two_branches_of_zero_impedance_in_parallel_are_named():
    assert "Q1, Q2 close a loop" in refusal(SYSTEM, link("Q1", "A", "B", 0), link("Q2", "B", "A", 0))


@pytest.mark.parametrize("uk_hl", [17, 18], ids=["zero", "negative"])
@pytest.mark.parametrize("count", [1, 2])
def test_a_star_leg_that_is_zero_or_negative(uk_hl, count):
    units = [three_windings(uk_hl, name=f"T{number}") for number in range(count)]
    assert current(STIFF, *units, bus="M") == pytest.approx(2 * count * PHASE / (10.5 * 12.1))
    assert current(STIFF, *units) == pytest.approx(10 * count * PHASE / (uk_hl * 12.1))


def test_rays_whose_admittances_cancel():
    # Seen from B: 2 Ω, then −1 Ω and 2 Ω in parallel, which make −2 Ω, beside a line of 4 Ω.
    source = 'G = { type = "branch", to = "O", x = "2 ohm" }'
    steps = solved(text(STIFF, source, link("W1", "A", "O", -1), link("W2", "O", "C", 2), link("W3", "C", "B", 3),
                        link("W4", "A", "C", 4)))  # fmt: skip
    assert [steps["I_sub.K"], steps["I_sub.K.W4"]] == pytest.approx([PHASE / 3, 0])


def test_a_capacitor_that_cancels_the_whole_path_is_refused():
    assert "fault.K: there is no impedance" in refusal(SYSTEM, link("W", "A", "C", 0.7), link("C", "C", "B", -10.7))


def test_a_capacitor_in_resonance_with_a_line_is_named():
    message = refusal(SYSTEM, link("W1", "A", "C", 0.1), link("W2", "C", "B", 0.2), link("CB", "A", "B", -0.3))
    assert "negative impedances of CB" in message


def test_a_stiff_bus_keeps_its_voltage_and_screens_what_is_behind_it():
    load = 'H = { type = "load", bus = "A", S = "10 MVA", U = "110 kV" }'
    steps = solved(text(STIFF, load, link("W", "A", "B", 20)))
    assert [steps["I_sub.K"], steps["U_res.K.A"]] == pytest.approx([PHASE / 20, PHASE])


@pytest.mark.parametrize("kind", ["3", "2", "1", "1,1"])
def test_a_fault_on_the_stiff_bus_names_the_system(kind):
    message = refusal(STIFF, link("W", "A", "B", 20), link("V", "A", "B", 7), bus="A", kind=kind)
    assert "between the fault and S" in message


@pytest.mark.parametrize(("kind", "multiple"), [("3", 1), ("2", math.sqrt(3) / 2), ("1", 1), ("1,1", 1)])
def test_a_fault_through_an_arc(kind, multiple):
    assert current(STIFF, bus="A", kind=kind, arc=5) == pytest.approx(multiple * PHASE / 5)
    assert current(SYSTEM, bus="A", kind=kind, arc=5) == pytest.approx(multiple * PHASE / abs(5 + 10j))


def test_an_island_with_no_source_names_its_elements():
    assert "element.V: the buses C, D, with the elements V, have no source" in refusal(
        SYSTEM, link("W", "A", "B", 1), link("V", "C", "D", 1)
    )


def test_a_mistyped_bus_is_refused_with_the_nearest_name():
    elements = SYSTEM, link("W", "A", "North", 1)
    assert 'fault.K.bus: there is no bus "Nort". Did you mean North?' in refusal(*elements, bus="Nort")
    assert '"Nort" for "North"' in refusal(*elements, link("V", "Nort", "B", 1))
    assert "element.V: " in refusal(*elements, link("V", "А", "B", 1))  # a Cyrillic А


def test_a_mistyped_bus_that_opens_a_ring_gets_a_warning():
    line = 'V = { type = "line", from = "A", to = "BB", length = "1 km", x = "0.4 ohm/km" }'
    (warning,) = derived(text(SYSTEM, link("W", "A", "B", 1), line)).warnings
    assert warning.startswith("element.V: ") and '"BB"' in warning


def test_with_no_earth_a_single_phase_fault_only_shifts_the_neutral():
    steps = solved(text(SYSTEM, transformer(), kind="1"))
    assert [steps["I_sub.K"], abs(steps["UA.K"]), abs(steps["UB.K"])] == pytest.approx([0, 0, 11])
    assert current(SYSTEM, transformer(), kind="1,1") == pytest.approx(current(SYSTEM, transformer(), kind="2"))


def test_a_three_winding_group_that_starts_with_a_delta():
    # The delta closes the zero sequence behind the same two legs, but keeps the system out of it.
    expected = 2 * 3 * PHASE / (2 * 10 + 3 * 10.5 * 12.1)
    assert current(SYSTEM, three_windings(17, "Dyn11y11"), bus="M", kind="1") == pytest.approx(expected)


def test_an_impedance_in_a_neutral_counts_three_times():
    earthed = transformer(keys='group = "Dyn11", Xn_lv = "2 ohm"')
    assert current(STIFF, earthed, kind="1") == pytest.approx(PHASE / 10 / (1.21 + 2))


@pytest.mark.parametrize(
    ("group", "place"),
    [
        ('"Yzn11"', "element.T.group"),
        ('"YNa0", Xn_hv = "5 ohm", Xn_lv = "9 ohm"', "element.T.Xn_hv"),
        ('"Ya0"', "T.group"),
    ],
)
def test_a_zero_sequence_that_is_not_modelled_is_refused(group, place):
    assert f"{place}: " in refusal(SYSTEM, transformer(keys=f"group = {group}"), kind="1")


def test_parallel_transformers_whose_ratios_differ_need_average_referral():
    pair = STIFF, transformer("T1"), transformer("T2", low=10.5)
    message = refusal(*pair)
    assert "the ratios of T1, T2 disagree" in message and '"average"' in message
    assert current(*pair, head='method.referral = "average"') == pytest.approx(2 * 10 / (math.sqrt(3) * 10.5) / 0.1)


@pytest.mark.parametrize("referral", ["exact", "average"])
def test_parallel_transformers_whose_clock_groups_differ_are_named(referral):
    pair = transformer("T1"), transformer("T2", keys='group = "YNd1"')
    assert "clock groups of T1, T2 disagree" in refusal(STIFF, *pair, head=f'method.referral = "{referral}"')


def test_average_referral_warns_of_a_voltage_class_that_it_lacks():
    average = 'method.referral = "average"'
    assert not derived(text(SYSTEM, transformer(), head=average)).warnings
    (warning,) = derived(text(SYSTEM, transformer(low=66), head=average)).warnings
    assert warning.startswith("element.T: average referral takes its 66 kV as 37 kV")


def test_a_conductor_beside_a_line_is_not_silently_left_out():
    conductor = 'C = { type = "conductor", from = "A", to = "B", length = "9 m", material = "Al", section = "35 mm2" }'
    assert "element.C: " in refusal(SYSTEM, link("W", "A", "B", 1), conductor)


def test_a_path_with_no_resistance_has_no_time_constant():
    reactor = 'L = { type = "reactor", from = "A", to = "B", X = "1 ohm" }'
    lines = [
        f'W{end}{start} = {{ type = "line", from = "{start}", to = "{end}", length = "7 km", x = "0.4 ohm/km", '
        'r = "0.13 ohm/km" }'
        for start, end in ("AC", "CB", "CD", "DB")
    ]
    assert "Ta.K" not in solved(text(STIFF, *lines, reactor))


def test_a_hundred_feeders_on_one_bus_go_to_the_nodal_method():
    steps = solved(text(STIFF, *(link(f"W{number}", "A", "B", 100) for number in range(100))))
    assert steps["I_sub.K"] == pytest.approx(PHASE) and "x_sum_nodal.K" in steps


@pytest.mark.parametrize("method", ["reduction"])
def test_a_ring_takes_one_delta_and_no_sum_that_a_later_one_would_include(method):
    for section in case("ring").sections:
        if section.title == "reduction":
            reasons = [getattr(item, "why", "") for item in section.items]
            assert [reasons.count(why) for why in ("delta_star", "series", "merge", "star_delta")] == [3, 4, 1, 0]
