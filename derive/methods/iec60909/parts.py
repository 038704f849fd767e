"""What the impedances of all elements are made with."""

from typing import Any, NamedTuple

from ...assignment.equipment import Element, RawBranch
from ...kernel.formula import Formula
from ...kernel.step import Names, Rule, Step
from ...method import Study
from ...network.impedances import IMPEDANCE, REACTIVE_IMPEDANCE
from ...network.model import Leg, Model
from ...network.network import MODELS
from ...network.referral import OwnOhms
from .voltages import Voltages

X_FROM_Z = Formula("Z / sqrt(1 + r_over_x**2)", "iec_x_from_z")
R_FROM_X = Formula("r_over_x * X", "iec_x_from_z")
CORRECTED = Formula("K * Z", "iec_corrected", {"correction-ignored": "Z"}, scales="Z")


class Conditions(NamedTuple):
    """What a fault's network depends on. `inside` is the generator of the unit at whose terminals it is, if any."""

    case: str
    out: frozenset[str]
    inside: str

    @property
    def is_least(self) -> bool:
        return self.case == "min"


class Part(NamedTuple):
    """A branch of an element. `z` is in ohms at the voltage of the element's first bus."""

    leg: Leg
    z: Step


class Parts:
    """Writes down the elements' steps, each once however many faults need it.

    Where an element differs from one fault to another, its place has a second name: Z_el.Q and Z_el.Q.min.
    `corrections` are the factors that would all be 1 without the standard, and `unknown` the resistances not given.
    """

    def __init__(self, study: Study) -> None:
        self.problem = study.problem
        self.data = study.data
        self.voltages = Voltages(study)
        self.ohms = OwnOhms(study.data)
        self.corrections: set[Step] = set()
        self.unknown: dict[str, None] = {}

    def model(self, element: Element) -> Model[Any]:
        """The hand method's model, for its branches and for the formulas that the two methods share."""
        return MODELS[element.type](element, self.data)

    def find(self, kind: str, where: Names, unit: str, rule: Rule, why: str = "") -> Step:
        working = self.data.derivation.about(*where)
        return working.written(kind) or working.find(kind, unit, rule, why)

    def written(self, kind: str, *where: str) -> Step:
        return self.data.derivation[".".join((kind, *where))]

    def given_in_ohms(self, branch: RawBranch, x_key: str, r_key: str, sequence: str) -> Step:
        model = self.model(branch)
        resistance = model.given_impedance(r_key, branch.to, self.ohms) if getattr(branch, r_key) else None
        return self.impedance((branch.name,), model.given_impedance(x_key, branch.to, self.ohms), resistance, sequence)

    def impedance(self, where: Names, reactance: Rule | Step, resistance: Rule | None, sequence: str = "") -> Step:
        x = reactance if isinstance(reactance, Step) else self.find(f"X{sequence}_el", where, "ohm", reactance)
        r = resistance and self.find(f"R{sequence}_el", where, "ohm", resistance)
        return self.find(f"Z{sequence}_el", where, "ohm", IMPEDANCE(r=r, x=x) if r else REACTIVE_IMPEDANCE(x=x))

    def impedance_of_size(self, size: Step, r_over_x: Step) -> Step:
        x = self.find("X_el", size.where, "ohm", X_FROM_Z(Z=size, r_over_x=r_over_x))
        return self.impedance(size.where, x, R_FROM_X(r_over_x=r_over_x, X=x))

    def correction(self, kind: str, where: Names, rule: Rule) -> Step:
        factor = self.find(kind, where, "pu", rule)
        self.corrections.add(factor)
        return factor

    def corrected(self, z: Step, factor: Step | None) -> Step:
        """It has the place of `z`, and any second name that the factor has."""
        if factor is None:
            return z
        where = (z.where[0], *factor.where[1:])
        return self.find(z.kind.replace("_el", "_corr"), where, "ohm", CORRECTED(K=factor, Z=z))

    def needed_resistance(self, element: Element, key: str) -> Step | None:
        """A key without which a resistance is taken as zero."""
        step = self.data.optional(element, key)
        if step is None:
            self.unknown[f"{element.name}.{key}"] = None
        return step
