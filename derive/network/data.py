"""The values of a problem, as the steps that formulas read."""

import math

from ..assignment.measures import Measured
from ..assignment.problem import Problem
from ..assignment.tables import Named
from ..errors import InputError
from ..kernel.derivation import Derivation
from ..kernel.formula import SAME
from ..kernel.step import Step
from ..messages import Message

FREQUENCY = 50  # Hz


class Data:
    """`data(element, "S")` is that key as a step."""

    def __init__(self, problem: Problem, derivation: Derivation) -> None:
        self.problem = problem
        self.derivation = derivation

    def __call__(self, owner: Named, key: str) -> Step:
        if step := self.optional(owner, key):
            return step
        raise InputError(
            Message("this key is missing, and the calculation needs it"),
            place=f"{owner.table}.{owner.name}.{key}",
            remedy=Message("Add it, or give it a column in the variants table."),
        )

    def optional(self, owner: Named, key: str) -> Step | None:
        written = getattr(owner, key)
        if written is None:
            return None
        return self.assumed(owner, key, *(written if isinstance(written, Measured) else (written, "pu")))

    def every(self, owner: Named, *keys: str) -> dict[str, Step]:
        """Several keys, to give to a formula that has the same names for them."""
        return {key: self(owner, key) for key in keys}

    def assumed(self, owner: Named, key: str, value: complex, unit: str = "pu") -> Step:
        """A value of `owner` that the method supplies."""
        return self.derivation.given(key, (owner.name,), value, unit, datum_id(owner, key))

    def used(self, owner: Named, key: str) -> Step | None:
        """The key as a step, if the solution has read it."""
        return self.derivation.givens.get(datum_id(owner, key))

    def constant(self, name: str, value: float, unit: str = "pu") -> Step:
        return self.derivation.given(name, (), value, unit)

    @property
    def omega(self) -> Step:
        omega = self.constant("omega", 2 * math.pi * FREQUENCY, "1/s")
        if not omega.slips:
            omega.slips = [("frequency-for-omega", SAME(value=self.derivation.unlisted("f", FREQUENCY, "1/s")))]
        return omega


def datum_id(owner: Named, key: str) -> str:
    """An element's keys go by its name alone, as G.S does."""
    return f"{owner.name}.{key}" if owner.table == "element" else f"{owner.table}.{owner.name}.{key}"
