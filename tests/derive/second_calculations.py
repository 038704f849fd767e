"""Where the reference cases that are not printed anywhere get their values. Nothing here uses the product."""

import cmath
import math
import re
import tomllib
from types import SimpleNamespace

import numpy as np

from tests.derive.assignments import CASES
from tests.derive.network.oracle import TO_PHASES, Oracle
from tests.derive.network.random_networks import STAGES, Bus
from tests.grader.marking.cascade_by_hand import rows_of, worked

OMEGA = 100 * math.pi
# The catalogues' rows that the case `catalogue` names.
NAMEPLATES = {
    "ТВФ-63-2": {"kind": "turbo", "P": 63, "cos_phi": 0.8, "xd_sub": 0.139, "x2": 0.22, "Ta": 0.39},
    "ТДЦ-80000/110": {"S": 80, "U_hv": 121, "uk": 0.11, "Pk": 0.31},
    "ТДН-16000/110": {"S": 16, "U_hv": 110, "uk": 0.105, "Pk": 0.085},
    "АС-185/29": {"r": 0.159, "x": 0.413},
}
DEFAULTS = {
    "generator": {"load": 1, "kind": "turbo"},
    "load": {"kind": "general"},
    "split": {"Pk": 0, "group": "Yy0y0"},
}
DEFAULTS["transformer"] = {"group": "Yy0"}


def cascade(name, variant):
    return worked(variant, figures=12, derate=name == "cascade", rows=rows_of(CASES / f"{name}.csv"))


def network(name, _):
    """By the solver in phase values of network/oracle.py."""
    file = tomllib.loads((CASES / f"{name}.toml").read_text(encoding="utf-8"))
    elements = {
        name: DEFAULTS.get(it["type"], {}) | NAMEPLATES.get(it.get("model"), {}) | {k: _plain(v) for k, v in it.items()}
        for name, it in file["element"].items()
    }
    method = {"referral": "exact", "resistance": "neglect"} | file["method"]
    oracle = Oracle(SimpleNamespace(method=method, elements=elements, buses=_buses(elements)))
    values = {}
    for fault, table in file["fault"].items():
        outcome = oracle.solve(table)
        currents = {(): outcome.fault}
        for element, it in elements.items():
            ends = [key for key in ("bus", "from", "to", "hv", "mv", "lv") if key in it]
            currents |= {(element, *[end] * ("hv" in it)): outcome.drawn[element, it[end]] for end in ends}
        for where, phases in currents.items():
            place = ".".join((fault, *where))
            values[f"I_sub.{place}"] = max(abs(phases))
            values |= {f"I{phase}.{place}": abs(each) for phase, each in zip("ABC", phases, strict=True)}
        for bus, phases in outcome.voltages.items():
            values[f"U_res.{fault}.{bus}"] = abs(phases[0])
            values |= {f"U{phase}.{fault}.{bus}": abs(each) for phase, each in zip("ABC", phases, strict=True)}
    return values


def _plain(written):
    number, _, unit = str(written).partition(" ")
    is_quantity = unit and re.fullmatch(r"[\d.]+", number)
    return float(number) * {"%": 0.01, "kW": 0.001}.get(unit, 1) if is_quantity else written


def _buses(elements):
    """Each bus's average voltage and clock, passed on from the first source."""

    def average(rated):
        return min(STAGES, key=lambda each: abs(each - rated))

    source = next(iter(elements.values()))
    buses = {source["bus"]: Bus(average(source["U"]), 0)}
    for it in [*elements.values()] * len(elements):
        ends = [key for key in ("from", "to", "to1", "to2", "hv", "mv", "lv", "lv1", "lv2") if key in it]
        lags = dict(zip(ends, [0, *map(int, re.findall(r"\d+", it.get("group", "0 0")))], strict=False))
        if known := next((end for end in ends if it[end] in buses), None):
            near = buses[it[known]]
            for end in ends:
                voltage = average(it[f"U_{end[:2]}"]) if "hv" in it else near.average
                buses.setdefault(it[end], Bus(voltage, near.clock + lags[end] - lags[known]))
    return buses


def components(*_):
    def polar(*pairs):
        return np.array([cmath.rect(size, math.radians(angle)) for size, angle in pairs])

    currents = TO_PHASES @ polar((1.8, -80), (0.7, 95), (0.9, 110))
    voltages = TO_PHASES @ polar((48, 0), (14, -5), (11, 12))
    star = np.array([5, -5, 0])
    # Each line of a Yd11 delta carries the difference of two windings' currents.
    sets = {"I{}.P": currents, "U{}.P": voltages, "S{}.P": voltages * currents}
    sets["I{}.R.lv"] = (star - np.roll(star, -1)) / math.sqrt(3)
    values = {step.format(phase): abs(each[at]) for step, each in sets.items() for at, phase in enumerate("ABC")}
    return values | {"I1.R": abs(np.linalg.solve(TO_PHASES, star)[0])}


def earth_fault(*_):
    admittance = 3j * OMEGA * (12 * 0.3 + 8 * 0.35) * 1e-6 + 1 / 40
    return {"I_earth.K": 21 / math.sqrt(3) / abs(10 + 1 / admittance)}


def generator_terminals(*_):
    rated = 75 / math.sqrt(3) / 10.5
    sub, transient, steady = (abs(1 + 1j * x * complex(0.8, -0.6)) / x * rated for x in (0.125, 0.22, 1.65))
    decayed = (sub - transient) * math.exp(-0.2 / 0.12) + (transient - steady) * math.exp(-0.2 / 0.9) + steady
    # The exciter and the field winding, integrated in small steps of time.
    exciter = field = 0
    for _ in range(20_000):
        exciter += (1 - exciter) / 0.3 * 1e-5
        field += (exciter - field) / 0.9 * 1e-5
    currents = {"I_sub": sub, "I_tr": transient, "I_inf": steady, "I_lim": 2 * steady, "I_t": decayed}
    return {f"{kind}.D": value for kind, value in (currents | {"I_t_avr": decayed + steady * field}).items()}


def stiff_bus(*_):
    current, r = 0.63 / math.sqrt(3) / 0.4 / 0.055, 7.6 / 630
    time_constant = math.sqrt(0.055**2 - r**2) / r / OMEGA
    left = math.exp(-0.01 / time_constant)
    return {
        "I_sub.K": current,
        "I_sub.K.T.hv": current * 0.4 / 20,
        "Ta.K": time_constant,
        "k_peak.K": 1 + left,
        "i_peak.K": math.sqrt(2) * current * (1 + left),
        "I_peak_rms.K": math.hypot(current, math.sqrt(2) * current * left),
        "S_sc.K": 0.63 / 0.055,
    }


def open_conductor(name, variant):
    """Per unit of 120 MVA. The generator and its local load are one side of the cut, and the far load is the other."""
    transformer, line = 0.105 * 2, 105 * 0.4 / 2 * 120 / 115**2
    x1, x2 = (
        1 / (1 / own + 1 / (2 * load)) + 2 * transformer + line + 3 * load for own, load in ((0.9, 1.2), (0.45, 0.35))
    )
    x0, emf, base = 2 * transformer + 3 * line, 1.67 * 2.4 / (0.9 + 2.4), 120 / 115 / 3**0.5
    first = emf / (x1 + x2 * x0 / (x2 + x0))
    a = complex(-0.5, 3**0.5 / 2)
    phase_b = abs(a**2 - (a * x0 + x2) / (x2 + x0)) * first * base
    totals = {"x1_sum.L1": x1, "x2_sum.L1": x2, "x0_sum.L1": x0}
    return totals | {"I1_pu.L1": first, "IB.L1": phase_b, "IA.L1": 0, "IA.L2": 3 * emf / (x1 + x2 + x0) * base}


def relay(name, variant):
    fault, pickup = 10.5 / 2 / (10.5**2 / 200 + 6 * 0.4), 1.3 * 0.31 / 0.85
    return {"I_sub.K": fault, "I_pickup": pickup, "K_sens": fault / pickup, "sensitive": 1}
