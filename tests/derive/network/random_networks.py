"""Seeded random networks with every type of element, as plain numbers in kV, MVA, MW, ohms, km and seconds."""

import random
import re
from itertools import combinations
from typing import NamedTuple

from tests.derive.assignments import as_toml

# By average voltage: the ratings that equipment of that stage has, and a typical power.
STAGES = {230: ((220, 230, 242), 200), 115: ((110, 115, 121), 80), 37: ((35, 38.5), 30), 10.5: ((10, 10.5, 11), 15)}
STAGES[6.3] = ((6, 6.3, 6.6), 8)
LOAD_KINDS = ("general", "general", "synchronous", "induction", "lamps", "discharge", "converter", "furnace")
FAULT_KINDS = ("3", "2", "1", "1,1")
UNITS = {
    **dict.fromkeys(["U", "U_hv", "U_mv", "U_lv"], "kV"),
    **dict.fromkeys(["S", "S_sc", "S_sc1"], "MVA"),
    **dict.fromkeys(["X", "R", "Xn", "Xn_hv", "Xn_mv", "Xn_lv", "R_arc"], "ohm"),
    "P": "MW",
    "Pk": "MW",
    "Ta": "s",
    "length": "km",
    "I": "kA",
}
OWN_UNITS = {"line": {"x": "ohm/km", "r": "ohm/km"}, "branch": {"x": "ohm", "r": "ohm", "x0": "ohm", "E": "kV"}}


class Bus(NamedTuple):
    """`clock` is its lag behind the first bus, in steps of 30°."""

    average: float
    clock: int


class RandomNetwork:
    def __init__(self, seed):
        self.chance = chance = random.Random(seed)
        self.method = {
            "referral": ("exact", "average")[seed % 2],
            "resistance": ("neglect", "complex")[seed // 2 % 2],
        }
        self.buses, self.elements = {}, {}
        first = self._bus(Bus(chance.choice([230, 115]), 0))
        self._system(first, is_stiff=chance.random() < 0.25)
        self._mesh(first)
        for _ in range(chance.randint(1, 2)):
            self._transformer()
        for _ in range(chance.randint(1, 4)):
            chance.choice([self._generator, self._generator, self._motor, self._load, self._raw_source])(self._any())
        is_stiff = "S_sc" not in self.elements["E0"]
        self.faults = {}
        places = chance.choices(list(self.buses), k=2)
        for number, kind in enumerate(FAULT_KINDS):
            fault = self.faults[f"K{number}"] = {"bus": chance.choice(places), "kind": kind}
            if chance.random() < 0.3 or (is_stiff and self._is_tied(fault["bus"], first)):
                fault["R_arc"] = self._ohms(fault["bus"], 0.02, 0.3)

    def with_autotransformers(self):
        """Each transformer whose first two windings are earthed stars in phase becomes one, with a neutral reactor."""
        for element in self.elements.values():
            if element["type"] in ("transformer", "transformer3"):
                second = "mv" if "mv" in element else "lv"
                if re.match(r"YNyn0(?!\d)", element["group"]):
                    element["group"] = element["group"].replace("YNyn0", "YNa0")
                    element.pop("Xn_hv", None)
                    element.pop(f"Xn_{second}", None)
                    element[self.chance.choice(["Xn_hv", f"Xn_{second}"])] = self._ohms(element[second], 0.05, 0.5)
        return self

    def text(self, base=None, elements=None, faults=None):
        return as_toml(
            {
                "method": self.method,
                "base": base or {},
                "element": {name: _with_units(self.elements[name]) for name in elements or self.elements},
                "fault": {name: _with_units(self.faults[name]) for name in faults or self.faults},
            }
        )

    def _is_tied(self, bus, other):
        ties = [{each["from"], each["to"]} for each in self.elements.values() if each.get("length") == 0]
        return bus == other or {bus, other} in ties

    def _between(self, low, high):
        return float(f"{self.chance.uniform(low, high):.4g}")

    def _maybe(self, share, **keys):
        return keys if self.chance.random() < share else {}

    def _any(self):
        return self.chance.choice(list(self.buses))

    def _bus(self, stage):
        name = f"B{len(self.buses)}"
        self.buses[name] = stage
        return name

    def _add(self, type, start=None, **keys):
        self.elements[f"E{len(self.elements)}"] = {"type": type, **({"from": start} if start else {}), **keys}

    def _rating(self, bus):
        return self.chance.choice(STAGES[self.buses[bus].average][0])

    def _power(self, bus, low=0.5, high=2):
        power = STAGES[self.buses[bus].average][1]
        return self._between(low * power, high * power)

    def _ohms(self, bus, low, high):
        impedance = self.buses[bus].average ** 2 / self._power(bus)
        return self._between(low * impedance, high * impedance)

    def _system(self, bus, is_stiff):
        power = self._power(bus, 10, 30)
        zero = self.chance.choice([{"S_sc1": round(power * self._between(0.6, 1.4))}, {"x0_ratio": 1.7}, {}])
        keys = {} if is_stiff else {"S_sc": power, **zero, **self._maybe(0.5, x_over_r=9)}
        self._add("system", bus=bus, U=self._rating(bus), **keys, **self._maybe(0.5, E=1.05))

    def _mesh(self, first):
        buses = [first]
        for number in range(self.chance.choice([0, 1, 2, 3, 4])):
            start, end = self.chance.choice(buses), self._bus(self.buses[first])
            buses.append(end)
            if number == 0 and self.chance.random() < 0.3:
                self._add("line", start, to=end, length=0, x=0.4, r=0.1)
            elif number == 1 and self.chance.random() < 0.4:
                buses.append(self._bus(self.buses[first]))
                halves = {"to1": end, "to2": buses[-1]}
                self._add("twin_reactor", start, **halves, X=self._ohms(end, 0.01, 0.02), coupling=0.45)
            else:
                self._link(*self.chance.sample([start, end], 2))
        # Only a mesh as dense as this has no triangle or three-ray star to start from.
        if len(buses) == 5 and self.chance.random() < 0.5:
            for ends in combinations(buses, 2):
                self._link(*ends)
        for _ in range(self.chance.randint(0, 2 * (len(buses) - 1))):
            self._link(*self.chance.sample(buses, 2))

    def _link(self, start, end):
        ohms, draw = self._ohms(start, 0.03, 0.2), self.chance.random()
        if draw < 0.7:
            keys = self._maybe(0.3, circuits=2) | self._maybe(0.2, kind="cable") | self._maybe(0.5, x0_ratio=3)
            self._add("line", start, to=end, length=2.5 * ohms, x=0.4, r=self._between(0.05, 0.4), **keys)
        elif draw < 0.8:
            self._add("reactor", start, to=end, X=ohms, **self._maybe(0.5, R=ohms / 50))
        elif draw < 0.9:
            self._add("reactor", start, to=end, x=0.06, U=self._rating(start), I=self._between(0.4, 1))
        else:
            self._add("branch", start, to=end, x=ohms, r=ohms / 8, **self._maybe(0.5, x0=2 * ohms))

    def _transformer(self):
        chance = self.chance
        high = chance.choice([name for name, bus in self.buses.items() if bus.average > 30])
        lower = [average for average in STAGES if average < self.buses[high].average]
        type = chance.choice(["transformer", "transformer", "transformer3", "split"])
        averages = sorted(chance.sample(lower, 2), reverse=True)
        if type == "transformer3":
            sides = dict(zip(["mv", "lv"], averages, strict=True))
        else:
            sides = dict.fromkeys(["lv1", "lv2"] if type == "split" else ["lv"], averages[0])
        power, group = self._power(high), chance.choice(["YN", "YN", "Y", "D"])
        keys = {"hv": high, "S": power, "U_hv": self._rating(high), "Pk": power / 250}
        keys |= self._maybe(0.4 * (group == "YN"), Xn_hv=self._ohms(high, 0.01, 0.1))
        for side, average in sides.items():
            connection = chance.choice(["yn", "yn", "y", "d", "d"])
            clock = 2 * chance.randrange(6) + (group.startswith("Y") != connection.startswith("y"))
            group += f"{connection}{clock}"
            keys[side] = bus = self._bus(Bus(average, self.buses[high].clock + clock))
            keys[f"U_{side[:2]}"] = self._rating(bus)
            if connection == "yn" and type != "split":
                keys |= self._maybe(0.4, **{f"Xn_{side}": self._ohms(bus, 0.01, 0.1)})
        if type == "transformer3":
            # The middle leg is zero, negative or positive.
            keys |= {"uk_hm": 0.105, "uk_ml": 0.065, "uk_hl": chance.choice([0.17, 0.18, 0.15])}
        else:
            keys["uk"] = self._between(0.06, 0.14)
        for _ in range(chance.choice([1, 1, 2])):
            self._add(type, **keys, group=group)
        self._mesh(keys[chance.choice(list(sides))])

    def _generator(self, bus):
        rating = self.chance.choice([{"S": self._power(bus)}, {"P": self._power(bus)}])
        keys = self._maybe(0.5, x2=0.2) | self._maybe(0.3, E=1.1) | self._maybe(0.2, excited="under")
        keys |= self._maybe(0.4, earthed=True, x0=0.07, **self._maybe(0.5, Xn=self._ohms(bus, 0.01, 0.1)))
        keys |= {"kind": self.chance.choice(["turbo", "hydro"]), "load": self.chance.choice([1, 0.7, 0])}
        keys |= {"cos_phi": 0.85, "xd_sub": self._between(0.12, 0.3), "Ta": self._between(0.1, 0.4)}
        self._add("generator", bus=bus, U=self._rating(bus), **rating, **keys)

    def _motor(self, bus):
        plate = {"cos_phi": 0.88, "efficiency": 0.95, "k_start": self._between(4, 7), "m_start": 0.9}
        self._add("motor", bus=bus, P=self._power(bus, 0.1, 0.4), U=self._rating(bus), **plate)

    def _load(self, bus):
        self._add("load", bus=bus, S=self._power(bus), U=self._rating(bus), kind=self.chance.choice(LOAD_KINDS))

    def _raw_source(self, bus):
        ohms, emf = self._ohms(bus, 0.1, 0.5), self.buses[bus].average * self._between(0.5, 0.65)
        self._add("branch", to=bus, x=ohms, r=ohms / 20, E=emf, **self._maybe(0.5, x0=ohms / 2))


def _with_units(keys):
    units = UNITS | OWN_UNITS.get(keys.get("type"), {})
    return {key: f"{value:.12f} {units[key]}" if key in units else value for key, value in keys.items()}
