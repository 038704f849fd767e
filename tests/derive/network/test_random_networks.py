"""Laws that every solution must obey, on seeded random networks."""

import re
from collections import defaultdict
from functools import cache
from itertools import islice

import numpy as np
import pytest

from faultbook.derive.assignment.equipment import ELEMENT_TYPES
from faultbook.derive.network import network as network_module
from tests.derive.assignments import derived, solved, values
from tests.derive.network.oracle import Oracle
from tests.derive.network.random_networks import RandomNetwork

SEEDS = range(16)
every_network = pytest.mark.parametrize("seed", SEEDS)
some_networks = pytest.mark.parametrize("seed", SEEDS[:8])
ACTUAL = re.compile(r"(I_sub|I_sub_named|U_res|U_res_named|[IU][ABC120]|Ta|i_peak|K_ratio)\.")
ENDS = ("bus", "from", "to", "to1", "to2", "hv", "mv", "lv", "lv1", "lv2")


def close(expected):
    return pytest.approx(expected, rel=1e-6, abs=1e-6)


@cache
def solution(seed):
    network = RandomNetwork(seed)
    derivation = derived(network.text())
    return network, values(derivation), derivation


def actual(steps):
    return {name: value for name, value in steps.items() if ACTUAL.match(name)}


def phases(steps, letter, *where):
    return np.array([steps[".".join((letter + phase, *where))] for phase in "ABC"], complex)


def terminals(network, steps):
    """For each end of each element: its place in a step's id, its bus, and 1 if the current counts into that bus."""
    for name, element in network.elements.items():
        ends = [key for key in ENDS if key in element]
        if len(ends) > 2 or "hv" in ends:
            yield from (((name, key), element[key], -1 if key == ends[0] else 1) for key in ends)
        elif f"x.{name}" in steps:
            yield from (((name,), element[key], -1 if key == "from" else 1) for key in ends)


def unsymmetrical(network):
    return {name: fault for name, fault in network.faults.items() if fault["kind"] != "3"}


def assert_matches_the_oracle(network, steps):
    oracle = Oracle(network)
    for name, fault in network.faults.items():
        expected = oracle.solve(fault)
        assert steps[f"I_sub.{name}"] == close(max(abs(expected.fault)))
        for where, bus, inwards in terminals(network, steps):
            drawn = expected.drawn[where[0], bus]
            assert steps[".".join(("I_sub", name, *where))] == close(max(abs(drawn))), (name, where)
            if fault["kind"] != "3":
                assert phases(steps, "I", name, *where) == close(-inwards * drawn), (name, where)
        for bus, voltages in expected.voltages.items():
            if fault["kind"] == "3":
                assert steps[f"U_res.{name}.{bus}"] == close(abs(voltages[0])), (name, bus)
            else:
                assert phases(steps, "U", name, bus) == close(voltages), (name, bus)


@every_network
def test_every_current_and_voltage_matches_an_independent_solver(seed):
    network, steps, _ = solution(seed)
    assert_matches_the_oracle(network, steps)


# The last two have an arc on a stiff bus, where the nodal method leaves rounding noise for a reactance of zero.
@pytest.mark.parametrize("seed", [*SEEDS, 48, 69])
def test_reduction_equals_the_nodal_solution(seed, monkeypatch):
    network, on_paper, _ = solution(seed)
    monkeypatch.setattr(network_module, "MOST_NODES_ON_PAPER", 0)
    nodal = solved(network.text())
    assert not any("#" in name for name in nodal)
    assert actual(nodal) == close(actual(on_paper))


@every_network
def test_named_units_agree_with_per_unit(seed):
    _, steps, _ = solution(seed)
    named = {name.replace("_named", ""): value for name, value in steps.items() if "_named." in name}
    assert named
    assert named == close({name: steps[name] for name in named})


@every_network
def test_kirchhoffs_law_holds_at_each_bus_in_phase_values(seed):
    network, steps, _ = solution(seed)
    for name, fault in unsymmetrical(network).items():
        inflow = defaultdict(complex, {fault["bus"]: -phases(steps, "I", name)})
        for where, bus, inwards in terminals(network, steps):
            inflow[bus] += inwards * phases(steps, "I", name, *where)
        for bus, total in inflow.items():
            assert total == close([0, 0, 0]), (name, bus)


@every_network
def test_each_fault_meets_its_boundary_conditions(seed):
    network, steps, _ = solution(seed)
    for name, fault in network.faults.items():
        arc = fault.get("R_arc", 0)
        if fault["kind"] == "3":
            assert steps[f"U_res.{name}.{fault['bus']}"] == close(arc * steps[f"I_sub.{name}"])
            continue
        ia, ib, ic = currents = phases(steps, "I", name)
        ua, ub, uc = phases(steps, "U", name) - arc * currents
        assert {"2": [ia, ib + ic, ub - uc], "1": [ua, ib, ic], "1,1": [ia, ub, uc]}[fault["kind"]] == close([0, 0, 0])


@some_networks
def test_actual_values_do_not_depend_on_the_base(seed):
    network, steps, _ = solution(seed)
    base = {"S": "37 MVA", "bus": list(network.buses)[-1]}
    if network.method["referral"] == "exact":
        base["U"] = "7 kV"
    assert actual(solved(network.text(base))) == close(actual(steps))


@some_networks
def test_the_order_of_elements_and_faults_changes_nothing(seed):
    network, steps, _ = solution(seed)
    elements = network.chance.sample(list(network.elements), len(network.elements))
    assert actual(solved(network.text(elements=elements, faults=reversed(network.faults)))) == close(actual(steps))


def test_the_networks_reach_every_transformation_and_type_of_element():
    reasons = {step.why for seed in SEEDS for step in solution(seed)[2].steps.values()}
    assert {"series", "parallel", "merge", "merge_emf", "delta_star", "star_delta", "star_mesh"} <= reasons
    assert {"share", "ohms_law", "kirchhoffs_law", "drop", "star_point_voltage"} <= reasons
    assert {"stiff_bus", "with_arc", "zero_with_neutral", "floating_neutral", "equal_voltages"} <= reasons
    types = {element["type"] for seed in SEEDS for element in solution(seed)[0].elements.values()}
    assert types == ELEMENT_TYPES.keys() - {"conductor", "neutral"}
    legs = [value for seed in SEEDS for name, value in solution(seed)[1].items() if re.fullmatch(r"x\.E\d+\.mv", name)]
    assert min(legs) < 0 and 0 in legs


def networks_with_autotransformers(count):
    networks = (RandomNetwork(seed).with_autotransformers() for seed in range(100, 1000))
    has_one = (each for each in networks if any("a0" in it.get("group", "") for it in each.elements.values()))
    return list(islice(has_one, count))


@pytest.mark.parametrize("network", networks_with_autotransformers(5))
def test_an_autotransformers_one_neutral_matches_the_independent_solver(network):
    assert_matches_the_oracle(network, solved(network.text()))


@some_networks
def test_the_fault_power_depends_on_neither_the_base_nor_the_order_of_the_elements(seed):
    network = RandomNetwork(2 * seed)
    plain = solved(network.text())
    base = {"S": "37 MVA", "bus": list(network.buses)[-1], "U": "7 kV"}
    other = solved(network.text(base=base, elements=list(network.elements)[::-1]))
    assert [other[f"S_sc.{name}"] for name in network.faults] == close(
        [plain[f"S_sc.{name}"] for name in network.faults]
    )
