"""A transformer's vector group, as IEC writes it (YNyn0d11) or as a nameplate does (Yн/Yн/Δ-0-11)."""

import re
from functools import cache
from typing import NamedTuple

from ..messages import Message, either

_SIGNS = str.maketrans({"У": "Y", "Н": "N", "₀": "N", **dict.fromkeys("ДΔ∆△", "D"), **dict.fromkeys("–—−‑", "-")})
_WINDING = re.compile(r"(YN|ZN|AUTO|Y|D|Z|A)(\d{0,2})")
# A dash may also part a winding from its own clock number, or the two halves of a split one.
_GROUP = re.compile(rf"(?P<windings>(?:{_WINDING.pattern})+?)(?P<clocks>(?:-\d{{1,2}})*)")


class Winding(NamedTuple):
    """`connection` is Y, YN, D, Z or ZN; `clock` is the lag behind the high-voltage winding, in steps of 30°.

    One that `is_auto` is a part of the high-voltage winding, and shares its neutral.
    """

    connection: str
    clock: int
    is_auto: bool = False

    @property
    def is_earthed(self) -> bool:
        return self.connection.endswith("N")


@cache
def parse_group(group: str, count: int) -> tuple[Winding, ...]:
    """The windings from the high-voltage one down. Raises ValueError with the remedy."""
    written = _written_windings(group)
    if len(written) != count or written[0][0].startswith("A") or written[0][1] is not None:
        example = either(["YNd11", "Dyn11"]) if count == 2 else "YNyn0d11"
        raise ValueError(
            Message(
                '"{group}" is not a vector group of {count} windings. Write it like {example}.',
                group=group,
                count=count,
                example=example,
            )
        )
    (high, _), *lower = written
    windings = [Winding(high, 0)]
    for letters, written_clock in lower:
        is_auto = letters.startswith("A")
        if is_auto and high != "YN":
            raise ValueError(
                Message(
                    '"{group}" is an autotransformer with no earthed neutral. Begin its group with YN.', group=group
                )
            )
        is_odd = _has_odd_clock(high, letters)
        clock = 11 * is_odd if written_clock is None else written_clock
        if clock > 12 or clock % 2 != is_odd:
            parity = Message("odd") if is_odd else Message("even")
            raise ValueError(
                Message(
                    '"{group}" cannot be built: its clock number must be {parity}, 0 to 11.', group=group, parity=parity
                )
            )
        windings.append(Winding(high if is_auto else letters, clock % 12, is_auto))
    return tuple(windings)


def _has_odd_clock(high: str, lower: str) -> bool:
    """A star against a delta or a zigzag is an odd number of hours away."""
    return lower.startswith(("Y", "A")) != high.startswith("Y")


def _written_windings(group: str) -> list[tuple[str, int | None]]:
    """Each winding's letters, and its clock number if one is written. Nothing for a text that is no group."""
    text = re.sub(r"[\s,./]", "", group.upper().replace("АВТО", "AUTO").translate(_SIGNS))
    match = _GROUP.fullmatch(re.sub(r"-(\d{0,2})-?(?=[A-Z])", r"\1", text))
    if not match:
        return []
    high, *lower = _WINDING.findall(match["windings"])
    last_clocks = [int(number) for number in match["clocks"].split("-")[1:]]
    # Old nameplates give a third number, between the two lower windings, which follows from the others.
    if len(lower) == 2 and len(last_clocks) == 3:
        last_clocks.pop()
    windings: list[tuple[str, int | None]] = [_with_neutral(*high)]
    if len(last_clocks) == len(lower):
        for winding, clock in zip(lower, last_clocks, strict=True):
            letters, own_clock = _with_neutral(*winding)
            if own_clock not in (None, clock):
                return []
            windings.append((letters, clock))
        return windings
    if len(last_clocks) > 1:
        return []
    # One number after several windings is that of each which could have it.
    shared = last_clocks[0] if last_clocks else None
    takers = [not digits and shared is not None and shared % 2 == _has_odd_clock(high[0], own) for own, digits in lower]
    if shared is not None and not any(takers):
        return []
    for (letters, digits), takes_it in zip(lower, takers, strict=True):
        windings.append((letters, shared if takes_it else int(digits) if digits else None))
    return windings


def _with_neutral(letters: str, digits: str) -> tuple[str, int | None]:
    """Where it cannot be a clock number, the 0 of Y0 is an earthed neutral."""
    if digits == "0" and letters in ("Y", "Z"):
        return f"{letters}N", None
    return letters, int(digits) if digits else None
