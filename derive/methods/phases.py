"""Phase values from symmetrical components and back, and the turn of each sequence in a transformer."""

from collections.abc import Sequence
from functools import cache

from ..kernel.derivation import Derivation, Names, Step
from ..kernel.formula import Formula, formula

SEQUENCES, PHASES = "120", "ABC"
# What each of the three sequences is multiplied by in phases A, B and C.
_OPERATORS = (("", "", ""), ("a**2 * ", "a * ", ""), ("a * ", "a**2 * ", ""))
_FROM_PHASES = (
    Formula("(A + a * B + a**2 * C) / 3", "components"),
    Formula("(A + a**2 * B + a * C) / 3", "components"),
    Formula("(A + B + C) / 3", "components"),
)


def phase_values(derivation: Derivation, letter: str, where: Names, components: Sequence[Step]) -> list[Step]:
    """The steps IA, IB, IC or UA, UB, UC. A component that is zero by its nature is left out of the sums."""
    present = tuple(bool(step.value or step.inputs) for step in components)
    inputs = dict(zip(("v1", "v2", "v0"), components, strict=True))
    unit = components[0].shown_unit
    return [
        derivation.add(letter + phase, where, unit, _phase(number, present, letter)(**inputs))
        for number, phase in enumerate(PHASES)
    ]


@cache
def _phase(number: int, present: tuple[bool, ...], letter: str) -> Formula:
    terms = [
        f"{operator}v{index}"
        for operator, index, is_in in zip(_OPERATORS[number], SEQUENCES, present, strict=True)
        if is_in
    ]
    return formula(" + ".join(terms) or "0", "phase_currents" if letter == "I" else "phase_voltages")


def components_of(derivation: Derivation, letter: str, where: Names, phases: Sequence[Step]) -> list[Step]:
    inputs = dict(zip(PHASES, phases, strict=True))
    return [
        derivation.add(letter + index, where, phases[0].shown_unit, component(**inputs))
        for index, component in zip(SEQUENCES, _FROM_PHASES, strict=True)
    ]


def turn_of(sequence: str, shift: int) -> str:
    """The factor, as a formula's text, for a sequence where the positive one turns by `shift` degrees.

    The zero sequence passes between earthed stars only, and is reversed where a winding is.
    """
    angle = ({"1": 1, "2": -1, "0": 3}[sequence] * shift + 179) % 360 - 179
    return f" * turn({angle})" if angle else ""
