"""The phasor diagram of a synchronous machine before the fault, from which its EMFs are found."""

import math
from collections.abc import Mapping

from ..assignment.equipment import Generator
from ..kernel.derivation import Working
from ..kernel.exhibits import Vector, VectorFigure
from ..kernel.step import Step

# The current has a scale of its own. This is its length beside a voltage of one.
_CURRENT_LENGTH = 0.6
_SYMBOLS = {"xd_sub": "E″", "xd_tr": "E′", "xd": "E_q"}


def show_emfs(working: Working, generator: Generator, load: float, emfs: Mapping[str, Step]) -> None:
    """Each EMF is the voltage and the drop in its reactance, by whose key it goes. `load` is the current, per unit."""
    if not (load and generator.cos_phi):
        return
    cosine = generator.cos_phi.to("pu")
    current = complex(cosine, math.sqrt(1 - cosine**2) * (-1 if generator.excited == "over" else 1))
    tips = {key: 1 + 1j * getattr(generator, key).to("pu") * load * current for key in emfs}
    vectors = [
        Vector("[.U]", 1),
        Vector("[.I]", _CURRENT_LENGTH * current),
        *(Vector(f"[.{_SYMBOLS[key]}]", tip) for key, tip in tips.items()),
        Vector("[j][x][.I]", max(tips.values(), key=lambda tip: abs(tip - 1)), start=1, is_thin=True),
    ]
    working.show(
        VectorFigure(caption="emf_diagram", subject=(generator.name,), needs=list(emfs.values()), panels=[vectors])
    )
