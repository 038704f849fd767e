"""The solver against power-grid-model, on meshed networks of systems, lines and two-winding transformers."""

import math
import random

import power_grid_model as pgm
import pytest

from tests.derive.assignments import as_toml, solved

FAULTS = {
    "3": (pgm.FaultType.three_phase, pgm.FaultPhase.abc),
    "2": (pgm.FaultType.two_phase, pgm.FaultPhase.bc),
    "1": (pgm.FaultType.single_phase_to_ground, pgm.FaultPhase.a),
    "1,1": (pgm.FaultType.two_phase_to_ground, pgm.FaultPhase.bc),
}
GROUPS = {
    "Dyn11": (pgm.WindingType.delta, pgm.WindingType.wye_n, 11),
    "Dyn5": (pgm.WindingType.delta, pgm.WindingType.wye_n, 5),
    "YNyn0": (pgm.WindingType.wye_n, pgm.WindingType.wye_n, 0),
    "YNyn6": (pgm.WindingType.wye_n, pgm.WindingType.wye_n, 6),
}
VOLTAGES = [110] * 4 + [20] * 3
LINES = [(0, 1), (1, 2), (2, 0), (2, 3), (3, 1), (4, 5), (5, 6), (6, 4)]
TRANSFORMERS = [(1, 4), (3, 5)]
SYSTEMS = [0, 3]


class Twins:
    """One network, written for both programs."""

    def __init__(self, group):
        chance = random.Random(group)
        self.elements, self.rows = {}, {"node": [], "source": [], "line": [], "transformer": []}
        self.rows["node"] = [{"id": bus, "u_rated": 1e3 * voltage} for bus, voltage in enumerate(VOLTAGES)]
        for bus in SYSTEMS:
            self._system(bus, chance.randint(1000, 4000), chance.choice([0.8, 2]))
        for ends in LINES:
            self._line(ends, chance.randint(3, 30))
        for ends in TRANSFORMERS:
            self._transformer(ends, chance.choice([16, 25, 40]), group, chance.choice([0, 2]))

    def _add(self, table, ours, theirs):
        number = 100 + len(self.elements)
        self.elements[f"E{number}"] = ours
        self.rows[table].append({"id": number, **theirs})

    def _system(self, bus, power, zero):
        ours = {"type": "system", "bus": bus, "U": "110 kV", "S_sc": f"{power} MVA", "x0_ratio": zero}
        # There the fault power gives |z|, and here x.
        theirs = {"sk": 1e6 * power / math.hypot(1, 1 / 15), "rx_ratio": 1 / 15, "z01_ratio": zero}
        self._add("source", ours, {"node": bus, "status": 1, "u_ref": 1, **theirs})

    def _line(self, ends, length):
        ours = {"type": "line", "from": ends[0], "to": ends[1], "length": f"{length} km"}
        theirs = {key: value * length for key, value in {"r1": 0.2, "x1": 0.4, "r0": 0.35, "x0": 1.4}.items()}
        theirs |= dict.fromkeys(["c1", "tan1", "c0", "tan0"], 0)
        self._add("line", ours | {"x": "0.4 ohm/km", "r": "0.2 ohm/km"}, _between(ends) | theirs)

    def _transformer(self, ends, power, group, neutral):
        ours = {"type": "transformer", "hv": ends[0], "lv": ends[1], "S": f"{power} MVA", "group": group}
        ours |= {"U_hv": "115 kV", "U_lv": "22 kV", "uk": "10.5 %", "Pk": "120 kW", "Xn_lv": f"{neutral} ohm"}
        theirs = {"u1": 115e3, "u2": 22e3, "sn": 1e6 * power, "uk": 0.105, "pk": 120e3, "x_grounding_to": neutral}
        theirs |= dict(zip(["winding_from", "winding_to", "clock"], GROUPS[group], strict=True))
        theirs |= dict.fromkeys(["i0", "p0", "tap_side", "tap_pos", "tap_min", "tap_max", "tap_size"], 0)
        self._add("transformer", ours, _between(ends) | theirs)

    def ours(self, bus):
        faults = {f"K{number}": {"bus": bus, "kind": kind} for number, kind in enumerate(FAULTS)}
        return solved(as_toml({"method": {"resistance": "complex"}, "element": self.elements, "fault": faults}))

    def theirs(self, bus, kind):
        fault = {"id": 999, "status": 1, "fault_object": bus, "r_f": 0, "x_f": 0}
        fault["fault_type"], fault["fault_phase"] = FAULTS[kind]
        arrays = {}
        for table, rows in (self.rows | {"fault": [fault]}).items():
            arrays[table] = pgm.initialize_array("input", table, len(rows))
            for key in rows[0]:
                arrays[table][key] = [row[key] for row in rows]
        # This voltage factor is 1. Its releases differ on whether any other also scales a source's impedance.
        return pgm.PowerGridModel(arrays).calculate_short_circuit(short_circuit_voltage_scaling="minimum")


def _between(ends):
    return {"from_node": ends[0], "to_node": ends[1], "from_status": 1, "to_status": 1}


@pytest.mark.parametrize("group", GROUPS)
@pytest.mark.parametrize("bus", [2, 6])
def test_all_four_kinds_of_fault_agree_in_every_phase(group, bus):
    twins = Twins(group)
    steps = twins.ours(bus)
    for number, kind in enumerate(FAULTS):
        result, fault = twins.theirs(bus, kind), f"K{number}"
        sizes = {("I", fault): result["fault"]["i_f"][0]}
        sizes |= {("U", f"{fault}.{row['id']}"): row["u"] for row in result["node"]}
        sizes |= {("I", f"{fault}.E{row['id']}"): row["i"] for row in result["source"]}
        sizes |= {("I", f"{fault}.E{row['id']}"): row["i_to"] for row in result["line"]}
        for row in result["transformer"]:
            sizes |= {("I", f"{fault}.E{row['id']}.hv"): row["i_from"], ("I", f"{fault}.E{row['id']}.lv"): row["i_to"]}
        for (letter, where), expected in sizes.items():
            kinds = [{"I": "I_sub", "U": "U_res"}[letter]] * 3 if kind == "3" else [letter + phase for phase in "ABC"]
            found = [1e3 * abs(steps[f"{each}.{where}"]) for each in kinds]
            assert found == pytest.approx(expected, rel=1e-4, abs=0.1), (kind, letter, where)
