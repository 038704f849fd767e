"""A second solver, which shares no code and no method with Faultbook's.

It works in real kilovolts and ohms, with ideal transformers of complex ratio, so nothing is referred or reduced. The
three sequences and the fault's conditions, written in phase values, make one linear system.
"""

import cmath
import math
import re
from collections import defaultdict
from typing import NamedTuple

import numpy as np

A = cmath.rect(1, 2 * math.pi / 3)
TO_PHASES = np.array([[1, 1, 1], [A * A, A, 1], [A, A * A, 1]])
POSITIVE, NEGATIVE, ZERO = range(3)
# r, x and E″ above 1 kV.
LOADS = {
    "synchronous": (0.04, 0.15, 1.074),
    "induction": (0.01, 0.17, 0.93),
    "lamps": (1, 0, 0),
    "discharge": (0.85, 0.53, 0),
    "converter": (0.9, 0.45, 0),
    "furnace": (1, 0.49, 0),
}


class Branch(NamedTuple):
    """Σ weight · U(node) + emf = z · i. It draws i times the conjugate of its weight from each node."""

    element: str
    sequence: int
    weights: dict
    z: complex
    emf: complex


class Outcome(NamedTuple):
    """Phase values. `drawn` is the current that an element takes from a bus, by their two names."""

    fault: np.ndarray
    voltages: dict
    drawn: dict


class Oracle:
    def __init__(self, network):
        self.network = network
        self.branches = []
        for self.name, element in network.elements.items():
            getattr(self, element["type"])(element)

    def solve(self, fault):
        """A fault with a `cut`, an element's name, is an open conductor between that element and the bus."""
        bus, beyond = fault["bus"], ("beyond", fault.get("cut"))
        branches = [branch for branch in self.branches if branch.element not in fault.get("out", ())]
        for number, branch in enumerate(branches):
            if branch.element == fault.get("cut"):
                weights = {beyond if node == bus else node: weight for node, weight in branch.weights.items()}
                branches[number] = branch._replace(weights=weights)
        nodes = [(node, branch.sequence) for branch in branches for node in branch.weights]
        nodes = list(
            dict.fromkeys(nodes + [(node, each) for node in (*self.network.buses, beyond) for each in range(3)])
        )
        row = {node: number for number, node in enumerate(nodes)}
        size = len(nodes) + len(branches) + 3
        matrix, known = np.zeros((size, size), complex), np.zeros(size, complex)
        # Angles count from the EMF at the fault's stage.
        turn = cmath.rect(1, math.radians(30 * self.network.buses[bus].clock))
        for own, branch in enumerate(branches, len(nodes)):
            matrix[own, own], known[own] = branch.z, branch.emf * turn
            for node, weight in branch.weights.items():
                matrix[own, row[node, branch.sequence]] = -weight
                matrix[row[node, branch.sequence], own] = np.conj(weight)
        at_fault, past_cut = ([row[node, each] for each in range(3)] for node in (bus, beyond))
        matrix[at_fault, -3:] = np.linalg.inv(TO_PHASES)
        currents, voltages = np.eye(size, dtype=complex)[-3:], TO_PHASES @ np.eye(size)[at_fault]
        if "cut" in fault:
            matrix[past_cut, -3:] = -np.linalg.inv(TO_PHASES)
            voltages -= TO_PHASES @ np.eye(size)[past_cut]
        (ia, ib, ic), (ua, ub, uc) = currents, voltages - fault.get("R_arc", 0) * currents
        conditions = {"3": [ua, ub, uc], "2": [ia, ib + ic, ub - uc], "1": [ua, ib, ic], "1,1": [ia, ub, uc]}
        conditions |= {"open 1": [ia, ub, uc], "open 2": [ua, ib, ic]}
        matrix[-3:] = conditions[fault["kind"]]
        # A floating zero sequence has no single voltage. The least solution puts it at zero.
        unknowns = np.linalg.lstsq(matrix, known, rcond=1e-13)[0]

        drawn = defaultdict(lambda: np.zeros(3, complex))
        for branch, current in zip(branches, unknowns[len(nodes) :], strict=False):
            for node, weight in branch.weights.items():
                drawn[branch.element, bus if node == beyond else node] += (
                    TO_PHASES[:, branch.sequence] * current * np.conj(weight)
                )
        buses = {name: TO_PHASES @ unknowns[[row[name, each] for each in range(3)]] for name in self.network.buses}
        return Outcome(unknowns[-3:], buses, drawn)

    def _add(self, sequence, weights, z, emf=0):
        z = complex(z.real if self.network.method["resistance"] == "complex" else 0, z.imag)
        self.branches.append(Branch(self.name, sequence, weights, z, emf))

    def _rated(self, bus, voltage):
        return voltage if self.network.method["referral"] == "exact" else self.network.buses[bus].average

    def _source(self, bus, emf, *impedances):
        emf = cmath.rect(emf, math.radians(-30 * self.network.buses[bus].clock))
        for sequence, z in enumerate(impedances):
            if z is not None:
                self._add(sequence, {bus: -1}, z, emf * (sequence == POSITIVE))

    def _machine(self, it, power, emf, positive, negative, zero=None):
        voltage = self._rated(it["bus"], it["U"])
        ohms = voltage**2 / power
        earthed = None if zero is None else zero * ohms + 3j * it.get("Xn", 0)
        self._source(it["bus"], emf * voltage / math.sqrt(3), positive * ohms, negative * ohms, earthed)

    def _series(self, start, end, z, zero=None):
        for sequence, each in enumerate((z, z, z if zero is None else zero)):
            self._add(sequence, {start: 1, end: -1}, each)

    def system(self, it):
        z = complex(1 / it.get("x_over_r", 15), 1) * ("S_sc" in it)
        ratio = 3 * it["S_sc"] / it["S_sc1"] - 2 if "S_sc1" in it else it.get("x0_ratio", 1)
        self._machine(it, it.get("S_sc", 1), it.get("E", 1), z, z, z * ratio)

    def generator(self, it):
        x2 = it.get("x2", it["xd_sub"] * {"turbo": 1.22, "hydro": 1.45}[it["kind"]])
        r = x2 / (100 * math.pi * it["Ta"])
        current = cmath.rect(it["load"], math.acos(it["cos_phi"]) * (1 if "excited" in it else -1))
        emf = it.get("E", abs(1 + 1j * it["xd_sub"] * current))
        zero = complex(r, it["x0"]) if "earthed" in it else None
        self._machine(it, it.get("S") or it["P"] / it["cos_phi"], emf, complex(r, it["xd_sub"]), complex(r, x2), zero)

    def motor(self, it):
        share = it["efficiency"] * it["cos_phi"]
        z = cmath.rect(1 / it["k_start"], math.acos(it["m_start"] * share / it["k_start"]))
        emf = abs(1 - 1j * z.imag * cmath.rect(1, -math.acos(it["cos_phi"])))
        self._machine(it, it["P"] / share, emf, z, z)

    def load(self, it):
        is_resistive = self.network.method["resistance"] == "complex"
        if it["kind"] == "general":
            r, x, x2 = (0.19, 0.36, 0.45) if it["U"] >= 35 else (0.18, 0.24, 0.35)
            self._machine(it, it["S"], 0.85, complex(r, x if is_resistive else 0.35), complex(r, x2))
        elif is_resistive or it["kind"] != "lamps":
            r, x, emf = LOADS[it["kind"]]
            self._machine(it, it["S"], emf, complex(r, x), complex(r, x))

    def line(self, it):
        r0 = 10 * it["r"] if it.get("kind") == "cable" else it["r"] + 0.15
        length = it["length"] / it.get("circuits", 1)
        zero = complex(r0, it["x"] * it.get("x0_ratio", 3.5)) * length
        self._series(it["from"], it["to"], complex(it["r"], it["x"]) * length, zero)

    def reactor(self, it):
        x = it.get("X") or it["x"] * it["U"] / math.sqrt(3) / it["I"]
        self._series(it["from"], it["to"], complex(it.get("R", 0), x))

    def twin_reactor(self, it):
        self._series(it["from"], self.name, -1j * it["coupling"] * it["X"])
        for end in ("to1", "to2"):
            self._series(self.name, it[end], 1j * (1 + it["coupling"]) * it["X"])

    def branch(self, it):
        z, zero = complex(it["r"], it["x"]), complex(it["r"], it["x0"]) if "x0" in it else None
        if "from" in it:
            self._series(it["from"], it["to"], z, zero)
        else:
            self._source(it["to"], it["E"], z, z, zero)

    def transformer(self, it):
        r = it["Pk"] / it["S"] * (self.network.method["resistance"] == "complex")
        half = complex(r, math.sqrt(it["uk"] ** 2 - r**2)) / 2
        self._windings(it, {"hv": half, "lv": half})

    def transformer3(self, it):
        legs = np.linalg.solve([[1, 1, 0], [1, 0, 1], [0, 1, 1]], [it["uk_hm"], it["uk_hl"], it["uk_ml"]])
        slope = complex(it["Pk"] / it["S"] / it["uk_hm"], 1)
        self._windings(it, dict(zip(["hv", "mv", "lv"], legs * slope, strict=True)))

    def split(self, it):
        z = complex(it["Pk"] / it["S"], it["uk"])
        self._windings(it, {"hv": z / 8, "lv1": 1.75 * z, "lv2": 1.75 * z})

    def _windings(self, it, legs):
        """A star at 1 kV, with an ideal transformer between each leg and its bus."""
        windings = re.findall(r"(yn|y|d|a)(\d*)", it["group"].lower())
        is_auto = "a" in dict(windings)
        if is_auto:
            # The two windings end in one point, which the neutral's reactance joins to earth.
            self._add(
                ZERO, {(self.name, "neutral"): 1}, 3j * (it.get("Xn_hv") or it.get("Xn_mv") or it.get("Xn_lv", 0))
            )
        for (side, z), (connection, clock) in zip(legs.items(), windings, strict=True):
            bus, voltage = it[side], self._rated(it[side], it[f"U_{side[:2]}"])
            turn = cmath.rect(1, math.radians(30 * int(clock or 0)))
            self._add(POSITIVE, {bus: turn / voltage, self.name: -1}, z / it["S"])
            self._add(NEGATIVE, {bus: 1 / turn / voltage, self.name: -1}, z / it["S"])
            if is_auto and (side == "hv" or connection == "a"):
                weights = {bus: 1 / voltage, (self.name, "neutral"): -1 / voltage, self.name: -1}
                self._add(ZERO, weights, z / it["S"])
            elif connection == "yn":
                neutral = 3j * it.get(f"Xn_{side}", 0) / voltage**2
                self._add(ZERO, {bus: turn**3 / voltage, self.name: -1}, z / it["S"] + neutral)
            elif connection == "d":
                self._add(ZERO, {self.name: -1}, z / it["S"])
