"""Seeded pandapower networks with everything that the importer takes.

They keep clear of the differences that docs/iec-60909.md lists: a generator has its bus to itself, and no transformer
lets the zero sequence into its magnetising branch. Lines have next to no zero-sequence capacitance: with none at all,
pandapower inverts a singular matrix wherever a network is unearthed.
"""

from itertools import pairwise
from random import Random

import pandapower as pp


class Builder:
    def __init__(self, seed):
        self.random = Random(seed)
        self.net = pp.create_empty_network(name=f'grid "{seed}"\n# [x]')
        self._free = self.random.sample(range(300), 300)

    def between(self, low, high):
        return round(self.random.uniform(low, high), 4)

    def chance(self, share):
        return self.random.random() < share

    def own(self):
        """Indices in no order, and awkward names."""
        return {"index": self._free.pop(), "name": self.random.choice([None, "ПС «Північна»", 'a "b"\nc = 1', 7])}

    def bus(self, voltage, **keys):
        return pp.create_bus(self.net, voltage, **self.own(), **keys)

    def feeder(self, bus):
        power, zero = self.between(1500, 6000), {"x0x": self.between(0.8, 3), "r0x0": self.between(0, 0.3)}
        keys = {f"{key}_{case}": value for key, value in zero.items() for case in ("max", "min")}
        keys |= {"rx_max": self.between(0, 0.3), "rx_min": self.between(0.1, 0.4)}
        pp.create_ext_grid(self.net, bus, s_sc_max_mva=power, s_sc_min_mva=0.6 * power, **keys, **self.own())

    def line(self, start, end, **keys):
        r, x = self.between(0.05, 0.4), self.between(0.08, 0.42)
        length = self.between(0.05, 0.25) * self.net.bus.vn_kv[start]
        keys |= {"r0_ohm_per_km": 3 * r, "x0_ohm_per_km": self.between(2, 4) * x, "c0_nf_per_km": 1e-4}
        keys |= {"parallel": self.random.choice([1, 1, 2]), "endtemp_degree": self.between(70, 250)}
        return pp.create_line_from_parameters(self.net, start, end, length, r, x, 200, 0.5, **keys, **self.own())

    def transformer(self, hv, lv, power, group, **keys):
        high, low = (self.net.bus.vn_kv[bus] * self.random.choice([1, 1.05, 1.1]) for bus in (hv, lv))
        uk, ur = self.between(5, 14), self.between(0.3, 1.2)
        keys |= {"vector_group": group, "vk0_percent": self.random.choice([1, 0.85]) * uk, "vkr0_percent": ur}
        keys |= {"mag0_percent": 1e12, "mag0_rx": 0, "si0_hv_partial": 0.5}
        keys |= {"tap_side": "hv", "tap_neutral": 0, "tap_min": -2, "tap_max": 2, "tap_step_percent": 2.5}
        keys |= {"tap_pos": self.random.randint(-2, 2), "tap_changer_type": "Ratio", **self.own()}
        return pp.create_transformer_from_parameters(self.net, hv, lv, power, high, low, ur, uk, 20, 0.3, **keys)

    def three_windings(self, hv, mv, lv):
        powers = [40, self.random.choice([40, 25]), self.random.choice([40, 16])]
        uk = [self.between(10, 11), self.between(5, 7), self.between(11, 18)]
        ur = [self.between(0.3, 0.5) for _ in uk]
        keys = {"vector_group": self.random.choice(["YNyd", "YNynd", "YNdd"]), **self.own()}
        for side, size, active in zip(("hv", "mv", "lv"), uk, ur, strict=True):
            keys |= {f"vk0_{side}_percent": size, f"vkr0_{side}_percent": active}
        return pp.create_transformer3w_from_parameters(
            self.net, hv, mv, lv, 115, 38.5, 11, *powers, *uk, *ur, 30, 0.2, **keys
        )

    def generator(self, bus, power, **keys):
        keys |= {"vn_kv": 1.05 * self.net.bus.vn_kv[bus], "sn_mva": power, "cos_phi": self.between(0.8, 0.9)}
        keys |= {"xdss_pu": self.between(0.11, 0.25), "rdss_ohm": self.between(0.002, 0.03)}
        pp.create_gen(self.net, bus, 0.5 * power, pg_percent=self.random.choice([0, 5]), **keys, **self.own())

    def motor(self, bus, power, **keys):
        keys |= {"cos_phi_n": self.between(0.8, 0.9), "efficiency_n_percent": self.between(90, 97)}
        keys |= {"lrc_pu": self.between(4, 7), "rx": self.between(0.1, 0.42), "vn_kv": 0.95 * self.net.bus.vn_kv[bus]}
        pp.create_motor(self.net, bus, power, 0.5, **keys, **self.own())

    def switch(self, bus, element, kind, closed, **keys):
        pp.create_switch(self.net, bus, element, kind, closed, **keys, **self.own())


def random_network(seed):
    build = Builder(seed)
    net, choice = build.net, build.random.choice
    ring = [build.bus(110) for _ in range(build.random.randint(3, 5))]
    build.feeder(ring[0])
    for start, end in pairwise(ring):
        build.line(start, end)
    build.switch(ring[0], build.line(ring[0], ring[-1]), "l", build.chance(0.6))
    build.line(ring[1], ring[2], in_service=build.chance(0.5))
    if build.chance(0.5):
        build.feeder(ring[-1])

    terminals, power = build.bus(20), choice([80, 150])
    keys = {"oltc": build.chance(0.5), "power_station_unit": True, "xn_ohm": choice([0, 20])}
    keys |= choice([{}, {"pt_percent": 0}, {"pt_percent": 5}])
    build.generator(
        terminals, power, power_station_trafo=build.transformer(choice(ring), terminals, power, "YNd", **keys)
    )

    first, second, plant, workshop = (build.bus(10) for _ in range(4))
    build.transformer(choice(ring), first, 25, "YNd", parallel=choice([1, 2]))
    spare = build.transformer(choice(ring), second, 16, choice(["YNd", "Yd"]))
    build.switch(second, spare, "t", True)
    build.switch(first, second, "b", build.chance(0.7), z_ohm=choice([0, 0, 0.05]))
    build.line(first, plant)
    build.generator(plant, 12, in_service=build.chance(0.8))
    pp.create_impedance(net, second, workshop, 0.01, 0.05, 10, rft0_pu=0.02, xft0_pu=0.1, **build.own())
    net.impedance[["gf0_pu", "bf0_pu", "gt0_pu", "bt0_pu"]] = 0.0
    build.motor(workshop, 2.5, in_service=build.chance(0.8))
    pp.create_load(net, first, 5, 2)
    pp.create_shunt(net, second, -3)

    low, far = build.bus(0.4), build.bus(0.4)
    build.transformer(workshop, low, 1, "Dyn")
    build.line(low, far)
    build.motor(far, 0.11)

    middle, tertiary = build.bus(35), build.bus(10)
    three = build.three_windings(choice(ring), middle, tertiary)
    build.switch(tertiary, three, "t3", build.chance(0.7))
    build.line(tertiary, first, in_service=build.chance(0.4))
    build.transformer(choice(ring), middle, 25, choice(["YNyn", "Dyn"]), in_service=build.chance(0.5))

    build.line(ring[0], build.bus(110, in_service=False))
    build.motor(build.bus(10), 1)
    if build.chance(0.3):
        build.feeder(build.bus(220))
    return net
