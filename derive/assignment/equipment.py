"""The `[element.X]` tables: each type of element, with its keys.

A key that only some calculations need is optional here, and is asked for by the calculation that misses it. A key that
only one method reads is declared by that method.
"""

import math
from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from ..messages import Message
from . import catalogue
from . import measures as m
from .measures import A_LITTLE, WIDELY, Measured, Usual
from .names import Name
from .tables import BadKeyError, Count, MissingKeyError, Named, Switch
from .windings import Winding, parse_group


class Element(Named):
    table = "element"
    stands_alone = False
    terminals: ClassVar[tuple[str, ...]] = ("bus",)
    type: str
    model: str = ""

    @property
    def noun(self) -> str:
        return self.type

    @property
    def ends(self) -> dict[str, str]:
        """The bus of each terminal, by its key in the file."""
        return {key.replace("start", "from"): bus for key in self.terminals if (bus := getattr(self, key)) is not None}

    @property
    def buses(self) -> tuple[str, ...]:
        return tuple(bus for key in self.terminals if (bus := getattr(self, key)) is not None)

    @model_validator(mode="after")
    def _joins_different_buses(self) -> Self:
        if len(set(self.buses)) < len(self.buses):
            raise ValueError(Message("two of its ends are on the same bus. Check the names of its buses."))
        return self


class Rated(Element):
    """An element on one bus, with a rated voltage and an EMF."""

    bus: Name
    U: m.Voltage


class System(Rated):
    S_sc: Annotated[m.Power | None, WIDELY] = None
    I_sc: Annotated[m.Current | None, WIDELY] = None
    S_sc1: Annotated[m.Power | None, WIDELY] = None
    x0_ratio: m.Factor = Measured(1.0, "pu")
    x_over_r: m.Factor = Measured(15.0, "pu")
    E: m.Emf = Measured(1.0, "pu")

    @property
    def fault_power(self) -> float | None:
        """In MVA. A stiff bus has none."""
        if self.I_sc:
            return math.sqrt(3) * self.U.to("kV") * self.I_sc.to("kA")
        return self.S_sc.to("MVA") if self.S_sc else None

    @model_validator(mode="after")
    def _fault_powers_agree(self) -> Self:
        self.not_both("I_sc", "S_sc")
        self.not_both("S_sc1", "x0_ratio")
        if self.S_sc1 and self.fault_power and self.S_sc1.to("MVA") > 1.5 * self.fault_power:
            raise BadKeyError(
                "S_sc1", Message("above 1.5 S_sc it would need a negative zero-sequence reactance. Check both.")
            )
        return self


class Generator(Rated):
    kind: Literal["turbo", "hydro", "condenser"] | None = None
    S: m.Power | None = None
    P: m.ActivePower | None = None
    cos_phi: m.ShareOrNone | None = None
    xd_sub: Annotated[m.MachineReactance, Usual(0.08, 0.45), A_LITTLE]
    xd_tr: Annotated[m.MachineReactance | None, A_LITTLE] = None
    xd: Annotated[m.MachineReactance | None, Usual(0.5, 3), A_LITTLE] = None
    x2: Annotated[m.MachineReactance | None, A_LITTLE] = None
    x0: Annotated[m.MachineReactance | None, A_LITTLE] = None
    earthed: Switch = False
    Xn: m.Ohms | None = None
    Ta: Annotated[m.TimeConstant | None, A_LITTLE] = None
    load: m.Loading = Measured(100.0, "%")
    excited: Literal["over", "under"] = "over"
    E: m.Emf | None = None
    avr: Switch = True  # whether it has automatic voltage regulation

    @property
    def machine(self) -> str:
        """`kind`, or where it is not given, what xd suggests."""
        return self.kind or ("hydro" if self.xd and self.xd.to("pu") <= 1.5 else "turbo")

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if not (self.S or self.P):
            raise BadKeyError("S", Message("the rating is missing. Give S, or P with cos_phi."))
        if self.Xn and self.Xn.number and not self.earthed:
            raise BadKeyError(
                "Xn", Message("it is in the neutral of a machine that is not earthed. Add earthed = true.")
            )
        return self


class Motor(Rated):
    P: m.ActivePower
    cos_phi: Annotated[m.Share, Usual(0.6, 1)]
    efficiency: Annotated[m.Share, Usual(0.6, 0.99)]
    k_start: Annotated[m.Factor, Usual(3, 9)]
    m_start: m.Factor | None = None

    @model_validator(mode="after")
    def _has_a_reactance(self) -> Self:
        torque = self.m_start.to("pu") if self.m_start else 0
        if torque * self.efficiency.to("pu") * self.cos_phi.to("pu") >= self.k_start.to("pu"):
            raise BadKeyError(
                "m_start", Message("this torque leaves the motor no reactance. Check it against k_start.")
            )
        return self


class Load(Rated):
    kind: Literal["general", "synchronous", "induction", "lamps", "discharge", "converter", "furnace"] = "general"
    S: m.Power
    x: Annotated[m.MachineReactance | None, A_LITTLE] = None
    x2: Annotated[m.MachineReactance | None, A_LITTLE] = None
    E: m.Emf | None = None


class Wound(Element):
    """A transformer of any kind. `ratings` has the key of each terminal's rated voltage."""

    ratings: ClassVar[tuple[str, ...]]
    hv: Name
    S: m.Power | None = None
    U_hv: m.Voltage
    U_lv: m.Voltage
    Pk: Annotated[m.Loss | None, A_LITTLE] = None
    group: str = ""
    Xn_hv: m.Ohms | None = None

    @property
    def windings(self) -> tuple[Winding, ...]:
        count = len(self.terminals)
        return parse_group(self.group or "Y" + "y0" * (count - 1), count)

    @property
    def is_auto(self) -> bool:
        return any(winding.is_auto for winding in self.windings)

    @property
    def voltages(self) -> tuple[float, ...]:
        return tuple(getattr(self, key).to("kV") for key in self.ratings)

    @model_validator(mode="after")
    def _windings_agree(self) -> Self:
        if max(self.voltages) > self.voltages[0]:
            raise BadKeyError("U_hv", Message("this is not the transformer's highest voltage. Swap the windings."))
        try:
            windings = self.windings
        except ValueError as error:
            raise BadKeyError("group", str(error)) from None
        for terminal, winding in zip(self.terminals, windings, strict=True):
            reactance = getattr(self, f"Xn_{terminal}", None)
            if reactance and reactance.number and not winding.is_earthed:
                raise BadKeyError(f"Xn_{terminal}", Message("that winding has no earthed neutral. Check group."))
        return self


class Transformer(Wound):
    terminals = ("hv", "lv")
    ratings = ("U_hv", "U_lv")
    lv: Name
    uk: Annotated[m.Share | None, Usual(3.5, 18, "%"), A_LITTLE] = None
    Xn_lv: m.Ohms | None = None
    # Per unit on the base, or ohms on its low-voltage side.
    x: Annotated[m.Impedance | None, A_LITTLE] = None
    r: Annotated[m.ImpedanceOrNone | None, A_LITTLE] = None
    x0: Annotated[m.Impedance | None, A_LITTLE] = None
    r0: Annotated[m.ImpedanceOrNone | None, A_LITTLE] = None

    @model_validator(mode="after")
    def _has_one_impedance(self) -> Self:
        self.not_both("x", "uk")
        self.not_both("r", "Pk")
        if not self.S and (self.Pk or not self.x):
            raise MissingKeyError("S")
        if self.r and not self.x:
            raise MissingKeyError("x")
        return self

    @model_validator(mode="after")
    def _loss_is_within_uk(self) -> Self:
        if self.S and self.uk and self.Pk and self.Pk.to("MW") / self.S.to("MVA") >= self.uk.to("pu"):
            raise BadKeyError(
                "Pk", Message("Pk / S is not below uk, which leaves no reactance. Check Pk and its unit.")
            )
        return self


PairVoltage = Annotated[m.Share, Usual(4, 70, "%"), A_LITTLE]


class Transformer3(Wound):
    terminals = ("hv", "mv", "lv")
    ratings = ("U_hv", "U_mv", "U_lv")
    mv: Name
    lv: Name
    S: m.Power
    U_mv: m.Voltage
    uk_hm: PairVoltage
    uk_hl: PairVoltage
    uk_ml: PairVoltage
    S_hm: m.Power | None = None  # the power on which that pair's uk is stated, where it is not S
    S_hl: m.Power | None = None
    S_ml: m.Power | None = None
    Xn_mv: m.Ohms | None = None
    Xn_lv: m.Ohms | None = None

    @property
    def windings(self) -> tuple[Winding, ...]:
        """The two stars of an autotransformer from the catalogue are one winding, however its group is written."""
        high, middle, low = super().windings
        are_stars = high.connection[0] == middle.connection[0] == "Y"
        if not (are_stars and self.model and catalogue.is_autotransformer(self.model)):
            return high, middle, low
        connection = "YN" if high.is_earthed or middle.is_earthed else "Y"
        return Winding(connection, 0), Winding(connection, middle.clock, is_auto=True), low


class Split(Wound):
    terminals = ("hv", "lv1", "lv2")
    ratings = ("U_hv", "U_lv", "U_lv")
    lv1: Name
    lv2: Name
    S: m.Power
    uk: Annotated[m.Share, Usual(8, 25, "%"), A_LITTLE]

    @property
    def windings(self) -> tuple[Winding, ...]:
        try:
            high, low = parse_group(self.group or "Yy0", 2)
        except ValueError:
            return super().windings
        return high, low, low


class Series(Element):
    terminals = ("start", "to")
    start: Name = Field(alias="from")
    to: Name


class Line(Series):
    kind: Literal["overhead", "cable"] = "overhead"
    length: Annotated[m.Length, WIDELY]
    x: Annotated[m.OhmsPerLength | None, Usual(0.05, 0.6, "ohm/km"), A_LITTLE] = None
    r: Annotated[m.OhmsPerLength | None, A_LITTLE] = None
    circuits: Annotated[Count, Field(ge=1, le=100)] = 1
    x0_ratio: m.Factor = Measured(3.5, "pu")
    x0: Annotated[m.OhmsPerLength | None, A_LITTLE] = None
    r0: Annotated[m.OhmsPerLength | None, A_LITTLE] = None

    @model_validator(mode="after")
    def _has_one_zero_sequence(self) -> Self:
        self.not_both("x0", "x0_ratio")
        return self


class Conductor(Series):
    length: Annotated[m.Length, WIDELY]
    material: Literal["Al", "Cu"]
    section: m.CrossSection
    neutral_material: Literal["Al", "Cu"] | None = None
    neutral_section: m.CrossSection | None = None


class Reactor(Series):
    X: Annotated[m.Ohms | None, WIDELY] = None
    x: Annotated[m.Share | None, A_LITTLE] = None
    U: m.Voltage | None = None
    I: m.Current | None = None  # noqa: E741
    R: Annotated[m.Ohms | None, WIDELY] = None

    @model_validator(mode="after")
    def _has_one_reactance(self) -> Self:
        self.one_of("X", "x")
        return self


class TwinReactor(Element):
    terminals = ("start", "to1", "to2")
    start: Name = Field(alias="from")
    to1: Name
    to2: Name
    X: Annotated[m.Ohms, WIDELY]
    coupling: m.ShareOrNone


class RawBranch(Element):
    terminals = ("start", "to")
    start: Name | None = Field(None, alias="from")
    to: Name
    x: Annotated[m.RawImpedance, A_LITTLE]
    r: Annotated[m.RawImpedance | None, A_LITTLE] = None
    x2: Annotated[m.RawImpedance | None, A_LITTLE] = None
    x0: Annotated[m.RawImpedance | None, A_LITTLE] = None
    r0: Annotated[m.RawImpedance | None, A_LITTLE] = None
    E: m.RawEmf | None = None

    @model_validator(mode="after")
    def _only_a_source_has_an_emf(self) -> Self:
        if self.start is not None and self.E and self.E.number:
            raise BadKeyError("E", Message("only a source has an EMF. Remove from, or E."))
        return self


class Neutral(Element):
    bus: Name
    R: Annotated[m.PositiveOhms | None, WIDELY] = None
    X: Annotated[m.PositiveOhms | None, WIDELY] = None

    @model_validator(mode="after")
    def _is_a_resistor_or_a_coil(self) -> Self:
        self.one_of("R", "X")
        return self


ELEMENT_TYPES: dict[str, type[Element]] = {
    "system": System,
    "generator": Generator,
    "motor": Motor,
    "load": Load,
    "transformer": Transformer,
    "transformer3": Transformer3,
    "split": Split,
    "line": Line,
    "conductor": Conductor,
    "reactor": Reactor,
    "twin_reactor": TwinReactor,
    "branch": RawBranch,
    "neutral": Neutral,
}


def is_supply(element: Element) -> bool:
    """Whether it can feed a network. Motors and loads only add to a fault while something else does."""
    return isinstance(element, System | Generator) or (isinstance(element, RawBranch) and element.start is None)
