"""The keys of an assignment's element, from its row in one of pandapower's tables. None leaves a key out."""

import math
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import NamedTuple

from ...derive.assignment.windings import parse_group
from ...derive.messages import Message
from .saved_network import Row
from .switching import Switching

Keys = dict[str, str | float | bool | None]
# pandapower's R/X of a switch that has an impedance.
SWITCH_R_OVER_X = 2


def measured(number: float | None, unit: str) -> str | None:
    return None if number is None else f"{number:.10g} {unit}"


class Converter:
    """`warnings` say where the assignment takes an element otherwise than pandapower does."""

    def __init__(self, switching: Switching) -> None:
        self._switching = switching
        self.warnings: list[tuple[Row, str]] = []

    def feeder(self, row: Row) -> Keys:
        for column in ("x0x", "r0x0"):
            if row.optional(f"{column}_min") not in (None, row.optional(f"{column}_max")):
                self._warn(row, Message("the zero sequence keeps the ratios of the greatest current for the least"))
        return {
            "U": measured(self._switching.bus(row, "bus").number("vn_kv"), "kV"),
            "S_sc": measured(row.number("s_sc_max_mva"), "MVA"),
            "r_over_x": row.optional("rx_max"),
            "S_sc_min": measured(row.optional("s_sc_min_mva"), "MVA"),
            "r_over_x_min": row.optional("rx_min"),
            "x0_ratio": row.optional("x0x_max") or None,
            "r0_over_x0": row.optional("r0x0_max"),
        }

    def generator(self, row: Row) -> Keys:
        return {
            "S": measured(row.number("sn_mva"), "MVA"),
            "U": measured(row.number("vn_kv"), "kV"),
            "cos_phi": row.number("cos_phi"),
            "xd_sub": row.number("xdss_pu"),
            "R_G": measured(row.optional("rdss_ohm"), "ohm"),
            "p_G": measured(row.optional("pg_percent") or None, "%"),
        }

    def motor(self, row: Row) -> Keys:
        return {
            "P": measured(row.number("pn_mech_mw"), "MW"),
            "U": measured(row.number("vn_kv"), "kV"),
            "cos_phi": row.number("cos_phi_n"),
            "efficiency": measured(row.number("efficiency_n_percent"), "%"),
            "k_start": row.number("lrc_pu"),
            "r_over_x": row.optional("rx"),
        }

    def line(self, row: Row) -> Keys:
        self._switching.common_voltage(row, "from_bus", "to_bus")
        return {
            "kind": "cable" if row.text("type") == "cs" else None,
            "length": measured(row.number("length_km"), "km"),
            **{key: measured(row.number(f"{key}_ohm_per_km"), "ohm/km") for key in ("r", "x")},
            **{key: measured(row.optional(f"{key}_ohm_per_km"), "ohm/km") for key in ("r0", "x0")},
            "circuits": in_parallel(row) if in_parallel(row) != 1 else None,
            "end_temperature": row.optional("endtemp_degree") or None,
        }

    def impedance(self, row: Row) -> Keys:
        is_one_way = any(row.optional(f"{part}tf_pu") not in (None, row.optional(f"{part}ft_pu")) for part in "rx")
        if is_one_way or any(row.optional(column) for column in ("gf_pu", "bf_pu", "gt_pu", "bt_pu")):
            raise row.error(Message("Faultbook has no model of an impedance that has shunts or differs by direction"))
        if row.number("sn_mva") <= 0:
            raise row.error(Message("{column} must be above zero", column="sn_mva"))
        base = self._switching.common_voltage(row, "from_bus", "to_bus") ** 2 / row.number("sn_mva")
        own = {"r": row.number("rft_pu"), "x": row.number("xft_pu")}
        zero = {"r0": row.optional("rft0_pu"), "x0": row.optional("xft0_pu")}
        return {key: measured(value and value * base, "ohm") for key, value in (own | zero).items()}

    def coupler(self, row: Row) -> Keys:
        x = row.number("z_ohm") / math.hypot(1, SWITCH_R_OVER_X)
        return {"r": measured(SWITCH_R_OVER_X * x, "ohm"), "x": measured(x, "ohm")}

    def transformer(self, row: Row) -> Keys:
        """Several in parallel are one, of their total rating."""
        power, group = row.number("sn_mva") * in_parallel(row), self._group(row, "shift_degree")
        self._check_taps(row)
        earthed = "hv" if group and parse_group(group, 2)[0].is_earthed else "lv"
        is_earthed = "n" in (group or "").lower()
        if row.optional("rn_ohm"):
            self._warn(row, Message("the resistance in its neutral is left out, which overstates a fault to earth"))
        return {
            "S": measured(power, "MVA"),
            **{f"U_{side}": measured(row.number(f"vn_{side}_kv"), "kV") for side in ("hv", "lv")},
            "uk": measured(row.number("vk_percent"), "%"),
            "Pk": _loss(row.number("vkr_percent"), power),
            "group": group,
            **(self._zero_sequence(row, power, group) if group and is_earthed else {}),
            f"Xn_{earthed}": measured(row.optional("xn_ohm") or None, "ohm") if is_earthed else None,
        }

    def three_windings(self, row: Row) -> Keys:
        """Each pair's uk is stated on the lesser of its two ratings."""
        self._check_taps(row)
        ratings = {side: row.number(f"sn_{side}_mva") for side in ("hv", "mv", "lv")}
        keys: Keys = {"S": measured(ratings["hv"], "MVA")}
        keys |= {f"U_{side}": measured(row.number(f"vn_{side}_kv"), "kV") for side in ratings}
        for pair, column, loss in (("hm", "hv", "Pk"), ("hl", "lv", "Pk_hl"), ("ml", "mv", "Pk_ml")):
            power, uk = min(ratings[f"{letter}v"] for letter in pair), row.number(f"vk_{column}_percent")
            keys[f"S_{pair}"] = measured(power, "MVA") if power != ratings["hv"] else None
            keys[f"uk_{pair}"] = measured(uk, "%")
            keys[loss] = _loss(row.number(f"vkr_{column}_percent"), power)
            if row.optional(f"vk0_{column}_percent") not in (None, 0, uk):
                self._warn(row, Message("its zero-sequence impedances are taken to be the positive-sequence ones"))
        return keys | {"group": self._group(row, "shift_mv_degree", "shift_lv_degree")}

    def _zero_sequence(self, row: Row, power: float, group: str) -> Keys:
        """In ohms on the low-voltage side. Opposite an unearthed star, the current has only the magnetising branch."""
        size = row.optional("vk0_percent") or row.number("vk_percent")
        active = row.optional("vkr0_percent") or row.number("vkr_percent")
        if not (0 <= active <= size and power > 0):
            raise row.error(Message("its resistance is above its impedance"))
        z = complex(active, math.sqrt(size**2 - active**2))
        if {winding.connection for winding in parse_group(group, 2)} == {"Y", "YN"}:
            if not row.optional("mag0_percent"):
                return {}
            ratio = row.optional("mag0_rx") or 0
            z += size * row.number("mag0_percent") / 100 * complex(ratio, 1) / math.hypot(ratio, 1)
        elif (size, active) == (row.number("vk_percent"), row.number("vkr_percent")) and "z" not in group.lower():
            return {}
        z *= row.number("vn_lv_kv") ** 2 / power / 100
        return {"r0": measured(z.real, "ohm"), "x0": measured(z.imag, "ohm")}

    def _group(self, row: Row, *shifts: str) -> str | None:
        """pandapower keeps the clock numbers apart, as shifts in degrees, and they are often left at zero."""
        written = row.text("vector_group")
        high, *lower = re.findall("[YZ]N?|.", re.sub(r"\d", "", written), re.I) or [""]
        clocks = [round((row.optional(shift) or 0) / 30) % 12 for shift in shifts]
        with_clocks = high + "".join(f"{letters}{clock}" for letters, clock in zip(lower, clocks, strict=False))
        for group in (with_clocks, written) if len(lower) == len(clocks) else (written,):
            with suppress(ValueError):
                parse_group(group, len(shifts) + 1)
                return group
        if written:
            self._warn(row, Message('the vector group "{group}" is not understood, and is left out', group=written))
        return None

    def _check_taps(self, row: Row) -> None:
        if row.flag("tap_dependency_table") or row.flag("tap_dependent_impedance"):
            self._warn(row, Message("its impedance is the rated one, and not that of its tap in the table"))

    def _warn(self, row: Row, warning: str) -> None:
        self.warnings.append((row, warning))


def in_parallel(row: Row) -> int:
    count = row.optional("parallel")
    return 1 if count is None else int(count)


def unit_keys(transformer: Row) -> Keys:
    """Those that a transformer has as part of a unit. With no `pt_percent`, pandapower takes its highest tap."""
    if transformer.flag("oltc"):
        return {"oltc": True}
    tap = transformer.optional("pt_percent")
    step, highest, neutral = map(transformer.optional, ("tap_step_percent", "tap_max", "tap_neutral"))
    if tap is None and step is not None and highest is not None and neutral is not None:
        tap = -step * (highest - neutral)
    return {"p_T": measured(tap or None, "%")}


def _loss(percent: float, power: float) -> str | None:
    return measured(percent / 100 * power * 1000, "kW")


class Kind(NamedTuple):
    """What a table's rows become. `ends` has the column of each of the element's buses, by its key."""

    type: str
    letter: str
    ends: Mapping[str, str]
    keys: Callable[[Converter, Row], Keys]


_SERIES = {"from": "from_bus", "to": "to_bus"}
KINDS = {
    "ext_grid": Kind("system", "Q", {"bus": "bus"}, Converter.feeder),
    "gen": Kind("generator", "G", {"bus": "bus"}, Converter.generator),
    "trafo": Kind("transformer", "T", {"hv": "hv_bus", "lv": "lv_bus"}, Converter.transformer),
    "trafo3w": Kind("transformer3", "TW", {"hv": "hv_bus", "mv": "mv_bus", "lv": "lv_bus"}, Converter.three_windings),
    "line": Kind("line", "L", _SERIES, Converter.line),
    "impedance": Kind("branch", "Z", _SERIES, Converter.impedance),
    "switch": Kind("branch", "S", {"from": "bus", "to": "element"}, Converter.coupler),
    "motor": Kind("motor", "M", {"bus": "bus"}, Converter.motor),
}
