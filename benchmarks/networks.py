"""One meshed network of any size, as an assignment file and as a pandapower network.

Four fifths of the buses are a 110 kV lattice fed by a system at one corner. Each of the others is a 10 kV bus
behind a transformer, and every fifth of those has a generator.
"""

import math
import random
import sys
from typing import Any, NamedTuple

FAULT_KINDS = ("3", "2", "1", "1,1")


class Layout(NamedTuple):
    """Buses are numbered. A line is its two buses and its length in km; a transformer is its two buses."""

    lines: list[tuple[int, int, float]]
    transformers: list[tuple[int, int]]
    generators: list[int]
    fault: int


def layout(buses: int) -> Layout:
    chance = random.Random(buses)
    high = buses - buses // 5
    side = math.isqrt(high)
    ends = [(bus - 1, bus) for bus in range(high) if bus % side]
    ends += [(bus - side, bus) for bus in range(side, high) if bus % side == 0 or chance.random() < 0.5]
    return Layout(
        lines=[(start, end, round(chance.uniform(5, 40), 1)) for start, end in ends],
        transformers=[(chance.randrange(high), low) for low in range(high, buses)],
        generators=list(range(high, buses, 5)),
        fault=high // 2,
    )


def assignment_text(buses: int) -> str:
    """The network with the four kinds of fault at one bus."""
    network = layout(buses)
    rows = ["format = 1", "[method]", 'resistance = "complex"', "[element]"]
    rows.append('S = { type = "system", bus = "B0", U = "115 kV", S_sc = "5000 MVA" }')
    rows += [
        f'W{number} = {{ type = "line", from = "B{start}", to = "B{end}", length = "{length} km", '
        'x = "0.4 ohm/km", r = "0.12 ohm/km" }'
        for number, (start, end, length) in enumerate(network.lines)
    ]
    rows += [
        f'T{low} = {{ type = "transformer", hv = "B{high}", lv = "B{low}", S = "40 MVA", U_hv = "115 kV", '
        'U_lv = "10.5 kV", uk = "10.5 %", Pk = "160 kW", group = "YNd11" }'
        for high, low in network.transformers
    ]
    rows += [
        f'G{bus} = {{ type = "generator", bus = "B{bus}", S = "40 MVA", U = "10.5 kV", cos_phi = 0.8, '
        'xd_sub = 0.15, x2 = 0.15, Ta = "0.2 s" }'
        for bus in network.generators
    ]
    rows.append("[fault]")
    rows += [f'K{number} = {{ bus = "B{network.fault}", kind = "{kind}" }}' for number, kind in enumerate(FAULT_KINDS)]
    return "\n".join(rows) + "\n"


def pandapower_network(buses: int) -> Any:
    """The same network. Its faults are at the bus `layout(buses).fault`."""
    import pandapower

    network, net = layout(buses), pandapower.create_empty_network()
    pandapower.create_buses(net, buses - len(network.transformers), 115)
    pandapower.create_buses(net, len(network.transformers), 10.5)
    pandapower.create_ext_grid(net, 0, s_sc_max_mva=5000, rx_max=1 / 15, x0x_max=1, r0x0_max=1 / 15)
    starts, ends, lengths = zip(*network.lines, strict=True)
    # fmt: off
    pandapower.create_lines_from_parameters(
        net, starts, ends, lengths, r_ohm_per_km=0.12, x_ohm_per_km=0.4, c_nf_per_km=0, max_i_ka=1,
        r0_ohm_per_km=0.27, x0_ohm_per_km=1.4, c0_nf_per_km=0,
    )
    pandapower.create_transformers_from_parameters(
        net, *zip(*network.transformers, strict=True), sn_mva=40, vn_hv_kv=115, vn_lv_kv=10.5, vkr_percent=0.4,
        vk_percent=10.5, pfe_kw=0, i0_percent=0, shift_degree=330, vector_group="YNd", vk0_percent=10.5,
        vkr0_percent=0.4, mag0_percent=1e6, mag0_rx=0, si0_hv_partial=0.5,
    )
    resistance = 0.15 / (100 * math.pi * 0.2) * 10.5**2 / 40
    pandapower.create_gens(
        net, network.generators, p_mw=32, sn_mva=40, vn_kv=10.5, xdss_pu=0.15, rdss_ohm=resistance, cos_phi=0.8
    )
    # fmt: on
    return net


def pandapower_faults(buses: int) -> None:
    """The three kinds that pandapower has, with the currents of the branches."""
    from pandapower.shortcircuit import calc_sc

    net = pandapower_network(buses)
    for kind in ("3ph", "2ph", "1ph"):
        calc_sc(net, bus=layout(buses).fault, fault=kind, branch_results=True)
        print(net.res_bus_sc.to_json(), net.res_line_sc.to_json(), net.res_trafo_sc.to_json())


if __name__ == "__main__":
    pandapower_faults(int(sys.argv[1]))
