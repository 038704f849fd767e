"""Data as an instructor writes them, each against a calculation by hand."""

import cmath
import math

import pytest

from faultbook.derive.errors import InputError
from faultbook.derive.solution import solve
from faultbook.grader.exams import papers
from faultbook.grader.language.messages import Language
from tests.derive.assignments import assignment, solved

ROOT_3 = math.sqrt(3)
# In ohms at 230 kV: the system, and the legs of АТДЦТН-125000/220/110 with uk = 11, 45 and 28 %.
SYSTEM, HIGH, MIDDLE, LOW = 230**2 / 5000, *(uk * 230**2 / 125 for uk in (0.14, -0.03, 0.31))
K = 230 / 121


def autotransformer(keys="", kind="1", more=""):
    return f"""
        fault.K = {{ bus = "B", kind = "{kind}" }}
        element.S = {{ type = "system", bus = "A", U = "230 kV", S_sc = "5000 MVA" }}
        {more}
        [element.AT]
        type = "transformer3"
        hv = "A"
        mv = "B"
        lv = "C"
        model = "АТДЦТН-125000/220/110"
        U_lv = "11 kV"
        {keys}
    """


@pytest.mark.parametrize(
    ("keys", "neutral", "printed"),
    [
        ("", 0, 5.1464),
        ('group = "YNy0d11"', 0, 5.1464),
        ('group = "YNyn0d11"\nXn_hv = "30 ohm"', 30, 3.1035),
        ('group = "Yн авто/Δ-0-11"\nXn_mv = "30 ohm"', 30, 3.1035),
        ('Xn_hv = "30 ohm"\nXn_mv = "30 ohm"', 30, 3.1035),
    ],
)
def test_an_autotransformer_from_the_catalogue_is_earthed_through_one_neutral(keys, neutral, printed):
    high, middle, low = HIGH + 3 * neutral * (1 - K), MIDDLE + 3 * neutral * K * (K - 1), LOW + 3 * neutral * K
    zero = middle + 1 / (1 / (SYSTEM + high) + 1 / low)
    by_hand = 3 * 230 / ROOT_3 / (2 * (SYSTEM + HIGH + MIDDLE) + zero) * K
    assert solved(autotransformer(keys))["I_sub.K"] == pytest.approx(by_hand) == pytest.approx(printed, rel=1e-4)


def test_an_unearthed_autotransformer_is_refused_only_where_the_zero_sequence_reaches_it():
    three_phase = solved(autotransformer('group = "Yy0d11"', "3"))["I_sub.K"]
    assert three_phase == pytest.approx(230 / ROOT_3 / (SYSTEM + HIGH + MIDDLE) * K)
    with pytest.raises(InputError, match=r"element\.AT\.group: .* unearthed neutral"):
        solved(autotransformer('group = "Yy0d11"'))


def test_an_assumed_group_stops_no_three_phase_fault():
    plate = 'S = "63 MVA", U_hv = "230 kV", U_lv = "11 kV", uk = "11 %"'
    beside = f'element.T = {{ type = "transformer", hv = "A", lv = "C", {plate} }}'
    total = SYSTEM + MIDDLE + 1 / (1 / HIGH + 1 / (LOW + 0.11 * 230**2 / 63))
    assert solved(autotransformer(kind="3", more=beside))["I_sub.K"] == pytest.approx(230 / ROOT_3 / total * K)


SUBSTATION = 'S = { type = "system", bus = "A", U = "115 kV", S_sc = "2000 MVA" }'
STEP_UP = 'T = { type = "transformer", hv = "A", lv = "B", S = "80MVA", U_hv = "121 kV", U_lv = "10.5 kV", uk = 0.105 }'
GENERATOR = 'G = { type = "generator", bus = "B", U = "10.5 kV", S = "78.75 MVA", cos_phi = 0.8, xd_sub = 0.15 }'


def network(*elements, bus="B", kind="3", head=""):
    return "\n".join([head, f'fault.K = {{ bus = "{bus}", kind = "{kind}" }}', "[element]", *elements])


@pytest.mark.parametrize(("kind", "warnings"), [("1", 1), ("1,1", 1), ("2", 0)])
def test_a_fault_to_earth_warns_of_a_transformer_with_no_group(kind, warnings):
    solution = solve(assignment(network(SUBSTATION, STEP_UP, bus="A", kind=kind)))
    assert [text.partition(":")[0] for text in solution.warnings] == ["element.T.group"] * warnings


def test_clock_numbers_written_last_turn_the_currents():
    """A two-phase fault behind Yd puts 2 / √3 of its current in one phase of the star, and half that in the others."""
    plate = 'S = "40 MVA", U_hv = "115 kV", U_lv = "10.5 kV", uk = "10.5 %", group = "YN/D/D-1-1"'
    steps = solved(network(SUBSTATION, f'T = {{ type = "split", hv = "A", lv1 = "B", lv2 = "C", {plate} }}', kind="2"))
    largest = 115 / ROOT_3 / (115**2 / 2000 + 1.875 * 0.105 * 115**2 / 40)
    assert [abs(steps[f"I{phase}.K.T.hv"]) for phase in "ABC"] == pytest.approx([largest / 2, largest, largest / 2])


@pytest.mark.parametrize("head", ["", 'base.U = "100 kV"'])
@pytest.mark.parametrize("elements", [(SUBSTATION, STEP_UP, GENERATOR), (GENERATOR, STEP_UP, SUBSTATION)])
def test_the_fault_power_is_at_the_stages_rated_voltage(elements, head):
    ratio = 10.5 / 121
    from_system = 115 * ratio / (115**2 / 2000 * ratio**2 + 0.105 * 10.5**2 / 80)
    from_generator = abs(1 + 0.15j * complex(0.8, -0.6)) * 78.75 / 0.15 / 10.5
    assert solved(network(*elements, head=head))["S_sc.K"] == pytest.approx(10.5 * (from_system + from_generator))


def test_a_fault_on_a_systems_bus_has_its_stated_power_on_any_base():
    assert solved(network(SUBSTATION, bus="A", head='base.U = "100 kV"'))["S_sc.K"] == pytest.approx(2000)


def test_a_stage_with_no_source_has_the_voltage_of_the_winding_that_feeds_it():
    onward = (
        'T2 = { type = "transformer", hv = "B", lv = "C", S = "1 MVA", U_hv = "11 kV", U_lv = "0.4 kV", uk = 0.05 }'
    )
    steps = solved(network(onward, STEP_UP, SUBSTATION, head='base.bus = "C"'))
    assert steps["S_sc.K"] == pytest.approx(ROOT_3 * 10.5 * steps["I_sub.K"])


@pytest.mark.parametrize(("asked", "is_stated"), [("S_sc.K", True), ("I_sub.K", False)])
def test_a_paper_says_which_voltage_the_power_is_at(asked, is_stated):
    task = assignment(network(SUBSTATION, STEP_UP, head=f'ask = {{ "{asked}" = 1 }}'))
    paper = " ".join(papers.papers(task, Language("en"), form="text").decode().split())
    assert ("The fault power is at the rated voltage" in paper) == is_stated


MACHINE = 'type = "generator", bus = "A", kind = "turbo", S = "75 MVA", U = "10.5 kV", cos_phi = 0.8, xd_sub = 0.12'


@pytest.mark.parametrize("circuits", [1, 2])
@pytest.mark.parametrize("regulation", ["true", "false"])
@pytest.mark.parametrize("length", [0.3, 8])
def test_the_steady_current_meets_the_resistance(length, regulation, circuits):
    cable = f'type = "line", from = "A", to = "B", length = "{length} km", r = "0.62 ohm/km", x = "0.09 ohm/km"'
    generator = f'G = {{ {MACHINE}, xd = 1.6, scr = 0.7, Ta = "0.1 s", avr = {regulation} }}'
    cables = [f"W{number} = {{ {cable} }}" for number in range(circuits)]
    steps = solved(network(generator, *cables, head='method.resistance = "complex"'))
    outside = complex(0.62, 0.09) * length / circuits / (10.5**2 / 75)
    field = 4 if regulation == "true" else abs(1 + 1.6j * cmath.rect(1, -math.acos(0.8)))
    emf = 0.2 + 0.8 * field
    at_ceiling = emf / abs(outside + 1j * emf / (0.7 * field))
    is_held = regulation == "true" and length == 8
    assert steps["I_inf.K"] == pytest.approx((1 / abs(outside) if is_held else at_ceiling) * 75 / ROOT_3 / 10.5)


@pytest.mark.parametrize("state", ["", ', excited = "under"', ', excited = "under", load = "40 %"', ", load = 0"])
def test_the_exciters_ceiling_does_not_depend_on_the_state_before_the_fault(state):
    constants = 'xd_tr = 0.22, xd = 1.65, Td_sub = "0.12 s", Td_tr = "0.9 s"'
    steps = solved(f'decay.D.generator = "G"\nelement.G = {{ {MACHINE}, {constants}{state} }}')
    assert steps["I_lim.D"] == pytest.approx(2 * abs(1 + 1.65j * complex(0.8, -0.6)) / 1.65 * 75 / ROOT_3 / 10.5)
