"""Open conductors, and elements that a fault switches off, against the second solver."""

import numpy as np
import pytest

from faultbook.derive.errors import InputError
from faultbook.derive.network import network as network_module
from tests.derive.assignments import derived, solved
from tests.derive.network.oracle import Oracle
from tests.derive.network.random_networks import RandomNetwork
from tests.derive.network.test_random_networks import ENDS, close, phases, terminals

LINE = """
[element]
S = { type = "system", bus = "A", U = "115 kV", S_sc = "2000 MVA" }
W = { type = "line", from = "A", to = "B", length = "50 km", x = "0.4 ohm/km" }
"""
LOAD = 'H = { type = "load", bus = "B", U = "115 kV", S = "30 MVA", x = 1.2, E = 0 }\n'


def with_breaks(seed):
    """A random network with a load, and one and two phases open at random terminals."""
    network = RandomNetwork(seed)
    network.elements["H"] = {"type": "load", "bus": network._any(), "S": 20, "kind": "general"}
    network.elements["H"]["U"] = network.buses[network.elements["H"]["bus"]].average
    # A tie may go around another element, and lamps are no part of a circuit of reactances.
    for element in network.elements.values():
        element |= {"length": 1} if element.get("length") == 0 else {}
        element |= {"kind": "general"} if element.get("kind") == "lamps" else {}
    ends = [(name, key) for name, element in network.elements.items() for key in ENDS if key in element]
    network.faults, cuts = {}, {}
    for number, (name, key) in enumerate(network.chance.choices(ends, k=4)):
        kind = f"open {number % 2 + 1}"
        network.faults[f"L{number}"] = {"at": f"{name}.{key}", "kind": kind}
        cuts[f"L{number}"] = {"bus": network.elements[name][key], "cut": name, "kind": kind}
    return network, cuts


@pytest.mark.parametrize("by_nodal_method", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_open_conductors_agree_with_a_solution_in_phase_values(seed, by_nodal_method, monkeypatch):
    if by_nodal_method:
        monkeypatch.setattr(network_module, "MOST_NODES_ON_PAPER", 0)
    network, cuts = with_breaks(seed)
    steps, oracle = solved(network.text()), Oracle(network)
    for name, cut in cuts.items():
        expected = oracle.solve(cut)
        assert abs(phases(steps, "I", name)) == close(abs(expected.fault)), cut
        if f"x1_sum.{name}" not in steps:
            continue
        for where, bus, inwards in terminals(network, steps):
            assert phases(steps, "I", name, *where) == close(-inwards * expected.drawn[where[0], bus]), (cut, where)
        for bus, voltages in expected.voltages.items():
            between_phases = [steps[f"U{pair}.{name}.{bus}"] for pair in ("AB", "BC", "CA")]
            assert np.array(between_phases) == close(voltages - np.roll(voltages, -1)), (cut, bus)
        # The system is earthed, so the zero sequence of its bus has one value, unless the cut takes it away.
        if cut["cut"] != "E0":
            assert phases(steps, "U", name, "B0") == close(expected.voltages["B0"]), cut


@pytest.mark.parametrize("seed", range(8))
def test_a_fault_with_elements_out_is_that_of_the_network_without_them(seed):
    network = RandomNetwork(seed)
    # Nothing is cut off by a machine, or by one of two elements that join the same buses.
    pairs = [[element.get(key) for key in ENDS] for element in network.elements.values()]
    spare = [
        name
        for number, (name, element) in enumerate(network.elements.items())
        if number and (("bus" in element) or pairs[number] in pairs[:number])
    ]
    for name in ("K0", "K2"):
        network.faults[name]["out"] = spare
    steps, oracle = solved(network.text()), Oracle(network)
    for name, fault in network.faults.items():
        expected = oracle.solve(fault)
        assert steps[f"I_sub.{name}"] == close(max(abs(expected.fault)))
        for where, bus, _ in terminals(network, steps):
            assert steps[".".join(("I_sub", name, *where))] == close(max(abs(expected.drawn[where[0], bus])))


def test_what_is_switched_off_leaves_dead_buses_behind_it():
    steps = solved(LINE + LOAD.replace("E = 0", "E = 0.85") + '[fault.K]\nbus = "A"\nout = "W"')
    assert (steps["I_sub.K"], steps["U_res.K.B"], steps["I_sub.K.H"]) == close((2000 / 115 / 3**0.5, 0, 0))


def test_with_no_load_nothing_flows():
    derivation = derived(LINE + '[fault.L]\nat = "W.from"\nkind = "open 1"')
    assert [derivation[f"I{phase}.L"].value for phase in "ABC"] == [0, 0, 0]
    assert any("nothing flows" in warning for warning in derivation.warnings)


@pytest.mark.parametrize("terminal", ["W.from", "W.to", "W", "H", "S"])
def test_the_current_is_positive_whichever_way_the_terminal_faces(terminal):
    # With no path to earth, one open phase leaves the positive and negative sequences in series.
    x1, x2 = (100 / 2000 + 20 * 100 / 115**2 + x * 100 / 30 for x in (1.2, 0.45))
    steps = solved(LINE + LOAD + f'[fault.L]\nat = "{terminal}"\nkind = "Open1"')
    assert steps["I1_pu.L"] == close(1 / (x1 + x2))


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ('bus = "B"\nkind = "open 1"', "fault.K.at: this key is missing"),
        ('kind = "3"', "fault.K.bus: this key is missing"),
        ('at = "W.hv"\nkind = "open 2"', 'fault.K.at: there is no terminal "W.hv". Use one of: .*W.to'),
        ('at = "W"\nkind = "open 2"\nout = ["W"]', "fault.K.at: W is not in the circuit"),
        ('at = "W"\nkind = "open 2"\nR_arc = "1 ohm"', "fault.K.R_arc: an open conductor has no arc"),
        ('bus = "B"\nout = ["W"]', 'fault.K.out: without W, no source reaches the bus "B"'),
        ('bus = "B"\nout = "H, W1"', 'fault.K.out: there is no element "W1". Did you mean W'),
        ('bus = "B"\nkind = "earth"\nout = ["H"]', "fault.K.out: this kind of fault is found for the whole network"),
    ],
)
def test_a_fault_that_cannot_be_is_refused_by_its_key(fault, message):
    with pytest.raises(InputError, match=message):
        solved(f"{LINE}{LOAD}[fault.K]\n{fault}")
