import math

import pytest

from faultbook.derive.errors import InputError
from tests.derive.assignments import derived, solved

# The rated current is 1 kA, and the rated impedance 10 / √3 Ω.
RATED_OHMS = 10 / math.sqrt(3)
# E_lim = 0.2 + K·I_f, and x_lim = E_lim / (scr·I_f).
LIMITS = {"turbo": (3.4, 3.4 / (0.8 * 4)), "hydro": (2.44, 2.44 / (0.8 * 3.2))}


def plant(x_ext, kind="turbo", keys="", tables=""):
    return f"""{tables}
        fault.K.bus = "2"
        element.W = {{ type = "reactor", from = "1", to = "2", X = "{x_ext * RATED_OHMS} ohm" }}
        [element.G]
        type = "generator"
        kind = "{kind}"
        bus = "1"
        S = "{10 * math.sqrt(3)} MVA"
        U = "10 kV"
        cos_phi = 0.8
        xd_sub = 0.15
        xd = 1.6
        scr = 0.8
        {keys}
    """


@pytest.mark.parametrize("kind", LIMITS)
def test_the_two_regimes_meet_at_the_critical_reactance(kind):
    critical = solved(plant(1, kind))["x_cr.G"]
    near, far = (derived(plant(critical * share, kind)) for share in (1 - 1e-7, 1 + 1e-7))
    assert (near["regime.K"].word, far["regime.K"].word) == ("limit", "normal")
    assert near["I_inf.K"].value == pytest.approx(far["I_inf.K"].value)


@pytest.mark.parametrize("kind", LIMITS)
@pytest.mark.parametrize("x_ext", [0, 0.2, 0.6, 3])
def test_a_regulator_holds_the_rated_voltage_until_it_reaches_its_ceiling(kind, x_ext):
    emf, reactance = LIMITS[kind]
    at_ceiling = emf / (reactance + x_ext)
    expected = at_ceiling if at_ceiling * x_ext < 1 else 1 / x_ext
    assert solved(plant(x_ext, kind))["I_inf.K"] == pytest.approx(expected)


@pytest.mark.parametrize("load", [0, 0.5, 1])
@pytest.mark.parametrize("x_ext", [0, 3])
def test_without_regulation_the_field_stays_as_it_was(load, x_ext):
    field = abs(1 + 1.6j * load * complex(0.8, -0.6))
    emf = 0.2 + 0.8 * field
    steps = solved(plant(x_ext, keys=f"avr = false\nload = {load}"))
    assert steps["I_inf.K"] == pytest.approx(emf / (emf / (0.8 * field) + x_ext))
    assert "regime.K" not in steps


def test_an_idle_unregulated_machine_gives_its_short_circuit_ratio_at_its_terminals():
    assert solved(plant(0, keys="avr = false\nload = 0"))["I_inf.K"] == pytest.approx(0.8)


@pytest.mark.parametrize("tables", ['base = { S = "7 MVA", bus = "2", U = "6 kV" }', 'method.loading = "derate"'])
@pytest.mark.parametrize("x_ext", [0.2, 3])
def test_neither_the_base_nor_derating_changes_the_steady_current(tables, x_ext):
    plain, other = (solved(plant(x_ext, keys='load = "60 %"', tables=each)) for each in ("", tables))
    for name in ("x_ext.K", "I_inf.K", "I_inf.K.G"):
        assert other[name] == pytest.approx(plain[name])


def test_parallel_paths_count_as_their_joint_reactance():
    second = f'element.V = {{ type = "reactor", from = "1", to = "2", X = "{2 * RATED_OHMS} ohm" }}'
    assert solved(plant(2, tables=second))["x_ext.K"] == pytest.approx(1)


def test_asking_for_it_with_two_sources_says_why_there_is_none():
    tables = 'ask."I_inf.K" = 1\nelement.S = { type = "system", bus = "1", U = "10 kV", S_sc = "100 MVA" }'
    with pytest.raises(InputError, match=r"ask\.I_inf\.K: .* one generator as the only source"):
        solved(plant(1, tables=tables))
