"""A transformer's vector group, such as YNyn0d11."""

import re
from functools import cache
from typing import NamedTuple

_GROUP = re.compile(r"(YN|ZN|Y|D|Z)((?:(?:YN|ZN|AUTO|Y|D|Z|A)\d{0,2})+)")
_LOWER_WINDING = re.compile(r"(YN|ZN|AUTO|Y|D|Z|A)(\d*)")


class Winding(NamedTuple):
    """`connection` is Y, YN, D, Z or ZN; `clock` is the lag behind the high-voltage winding, in steps of 30°."""

    connection: str
    clock: int
    is_auto: bool = False

    @property
    def is_earthed(self) -> bool:
        return self.connection.endswith("N")


@cache
def parse_group(group: str, count: int) -> tuple[Winding, ...]:
    """The windings from the high-voltage one down. Raises ValueError with the remedy."""
    match = _GROUP.fullmatch(re.sub(r"[\s,/-]", "", group).upper())
    lower = _LOWER_WINDING.findall(match[2]) if match else []
    if not match or len(lower) != count - 1:
        example = "YNd11 or Dyn11" if count == 2 else "YNyn0d11"
        raise ValueError(f'"{group}" is not a vector group of {count} windings. Write it like {example}.')
    windings = [Winding(match[1], 0)]
    for letters, digits in lower:
        is_auto = letters.startswith("A")
        if is_auto and match[1] != "YN":
            raise ValueError(f'"{group}" is an autotransformer with no earthed neutral. Begin its group with YN.')
        connection = match[1] if is_auto else letters
        is_odd = connection.startswith("Y") != match[1].startswith("Y")
        clock = int(digits) if digits else 11 * is_odd
        if clock > 12 or clock % 2 != is_odd:
            raise ValueError(
                f'"{group}" cannot be built: its clock number must be {"odd" if is_odd else "even"}, 0 to 11.'
            )
        windings.append(Winding(connection, clock % 12, is_auto))
    return tuple(windings)
