"""The `[element.X]` tables: each type of element, with its keys.

A key that only some calculations need is optional here, and is asked for by the calculation that misses it.
"""

from typing import Annotated, ClassVar, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

from . import measures as m
from .measures import Measured
from .windings import Winding, parse_group


class BadKeyError(ValueError):
    """A value that does not agree with the rest of its table."""

    def __init__(self, key: str, complaint: str) -> None:
        super().__init__(complaint)
        self.key = key


class Table(BaseModel):
    """A table of the file. A schema is built when it is first used, which keeps start-up short."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True, protected_namespaces=())

    def one_of(self, *keys: str) -> None:
        if sum(getattr(self, key) is not None for key in keys) != 1:
            raise ValueError(f"give exactly one of {' and '.join(keys)}.")


class Named(Table):
    """A table whose name is the user's, such as `[element.G]`."""

    table: ClassVar[str]
    name: m.TableName


class Element(Named):
    table = "element"
    terminals: ClassVar[tuple[str, ...]] = ("bus",)
    type: str
    model: str = ""

    @property
    def buses(self) -> tuple[str, ...]:
        return tuple(bus for key in self.terminals if (bus := getattr(self, key)) is not None)

    @model_validator(mode="after")
    def _joins_different_buses(self) -> Self:
        if len(set(self.buses)) < len(self.buses):
            raise ValueError("two of its ends are on the same bus. Check the names of its buses.")
        return self


class Rated(Element):
    """An element on one bus, with a rated voltage and an EMF."""

    bus: m.Name
    U: m.Voltage


class System(Rated):
    S_sc: m.Power | None = None
    S_sc1: m.Power | None = None
    x0_ratio: m.Factor = Measured(1.0, "pu")
    x_over_r: m.Factor = Measured(15.0, "pu")
    E: m.Emf = Measured(1.0, "pu")

    @model_validator(mode="after")
    def _fault_powers_agree(self) -> Self:
        if self.S_sc1 and "x0_ratio" in self.model_fields_set:
            raise BadKeyError("S_sc1", "give S_sc1 or x0_ratio, not both.")
        if self.S_sc1 and self.S_sc and self.S_sc1.to("MVA") > 1.5 * self.S_sc.to("MVA"):
            raise BadKeyError("S_sc1", "above 1.5 S_sc it would need a negative zero-sequence reactance. Check both.")
        return self


class Generator(Rated):
    kind: Literal["turbo", "hydro", "condenser"] | None = None
    S: m.Power | None = None
    P: m.ActivePower | None = None
    cos_phi: m.ShareOrNone | None = None
    xd_sub: m.MachineReactance
    xd_tr: m.MachineReactance | None = None
    xd: m.MachineReactance | None = None
    x2: m.MachineReactance | None = None
    x0: m.MachineReactance | None = None
    earthed: m.Switch = False
    Xn: m.Ohms | None = None
    scr: m.Factor | None = None
    Ta: m.TimeConstant | None = None
    load: m.Loading = Measured(100.0, "%")
    excited: Literal["over", "under"] = "over"
    E: m.Emf | None = None
    avr: m.Switch = True
    K: m.Factor | None = None
    I_f: m.Factor | None = None
    Td_sub: m.TimeConstant | None = None
    Td_tr: m.TimeConstant | None = None
    Te: m.TimeConstant | None = None
    ceiling: m.Factor = Measured(2.0, "pu")

    @property
    def machine(self) -> str:
        """`kind`, or where it is not given, what xd suggests."""
        return self.kind or ("hydro" if self.xd and self.xd.to("pu") <= 1.5 else "turbo")

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if not (self.S or self.P):
            raise BadKeyError("S", "the rating is missing. Give S, or P with cos_phi.")
        if self.Xn and self.Xn.number and not self.earthed:
            raise BadKeyError("Xn", "it is in the neutral of a machine that is not earthed. Add earthed = true.")
        return self


class Motor(Rated):
    P: m.ActivePower
    cos_phi: m.Share
    efficiency: m.Share
    k_start: m.Factor
    m_start: m.Factor

    @model_validator(mode="after")
    def _has_a_reactance(self) -> Self:
        if self.m_start.to("pu") * self.efficiency.to("pu") * self.cos_phi.to("pu") >= self.k_start.to("pu"):
            raise BadKeyError("m_start", "this torque leaves the motor no reactance. Check it against k_start.")
        return self


class Load(Rated):
    kind: Literal["general", "synchronous", "induction", "lamps", "discharge", "converter", "furnace"] = "general"
    S: m.Power
    x: m.MachineReactance | None = None
    x2: m.MachineReactance | None = None
    E: m.Emf | None = None


class Wound(Element):
    """A transformer of any kind. `ratings` has the key of each terminal's rated voltage."""

    ratings: ClassVar[tuple[str, ...]]
    hv: m.Name
    S: m.Power
    U_hv: m.Voltage
    U_lv: m.Voltage
    Pk: m.Loss | None = None
    group: str = ""
    Xn_hv: m.Ohms | None = None

    @property
    def windings(self) -> tuple[Winding, ...]:
        count = len(self.terminals)
        return parse_group(self.group or "Y" + "y0" * (count - 1), count)

    @property
    def voltages(self) -> tuple[float, ...]:
        return tuple(getattr(self, key).to("kV") for key in self.ratings)

    @model_validator(mode="after")
    def _windings_agree(self) -> Self:
        if max(self.voltages) > self.voltages[0]:
            raise BadKeyError("U_hv", "this is not the transformer's highest voltage. Swap the windings.")
        try:
            windings = self.windings
        except ValueError as error:
            raise BadKeyError("group", str(error)) from None
        for terminal, winding in zip(self.terminals, windings, strict=True):
            reactance = getattr(self, f"Xn_{terminal}", None)
            if reactance and reactance.number and not winding.is_earthed:
                raise BadKeyError(f"Xn_{terminal}", "that winding has no earthed neutral. Check group.")
        return self


class Transformer(Wound):
    terminals = ("hv", "lv")
    ratings = ("U_hv", "U_lv")
    lv: m.Name
    uk: m.Share | None = None
    Xn_lv: m.Ohms | None = None
    Z1: m.PositiveOhms | None = None

    @model_validator(mode="after")
    def _loss_is_within_uk(self) -> Self:
        if self.uk and self.Pk and self.Pk.to("MW") / self.S.to("MVA") >= self.uk.to("pu"):
            raise BadKeyError("Pk", "Pk / S is not below uk, which leaves no reactance. Check Pk and its unit.")
        return self


class Transformer3(Wound):
    terminals = ("hv", "mv", "lv")
    ratings = ("U_hv", "U_mv", "U_lv")
    mv: m.Name
    lv: m.Name
    U_mv: m.Voltage
    uk_hm: m.Share
    uk_hl: m.Share
    uk_ml: m.Share
    Xn_mv: m.Ohms | None = None
    Xn_lv: m.Ohms | None = None


class Split(Wound):
    terminals = ("hv", "lv1", "lv2")
    ratings = ("U_hv", "U_lv", "U_lv")
    lv1: m.Name
    lv2: m.Name
    uk: m.Share

    @property
    def windings(self) -> tuple[Winding, ...]:
        try:
            high, low = parse_group(self.group or "Yy0", 2)
        except ValueError:
            return super().windings
        return high, low, low


class Series(Element):
    terminals = ("start", "to")
    start: m.Name = Field(alias="from")
    to: m.Name


class Line(Series):
    kind: Literal["overhead", "cable"] = "overhead"
    length: m.Length
    x: m.OhmsPerLength | None = None
    r: m.OhmsPerLength | None = None
    circuits: Annotated[m.Count, Field(ge=1, le=100)] = 1
    x0_ratio: m.Factor = Measured(3.5, "pu")
    c0: m.CapacitancePerLength | None = None


class Conductor(Series):
    length: m.Length
    material: Literal["Al", "Cu"]
    section: m.CrossSection
    neutral_material: Literal["Al", "Cu"] | None = None
    neutral_section: m.CrossSection | None = None


class Reactor(Series):
    X: m.Ohms | None = None
    x: m.Share | None = None
    U: m.Voltage | None = None
    I: m.Current | None = None  # noqa: E741
    R: m.Ohms | None = None

    @model_validator(mode="after")
    def _has_one_reactance(self) -> Self:
        self.one_of("X", "x")
        return self


class TwinReactor(Element):
    terminals = ("start", "to1", "to2")
    start: m.Name = Field(alias="from")
    to1: m.Name
    to2: m.Name
    X: m.Ohms
    coupling: m.ShareOrNone


class RawBranch(Element):
    terminals = ("start", "to")
    start: m.Name | None = Field(None, alias="from")
    to: m.Name
    x: m.RawImpedance
    r: m.RawImpedance | None = None
    x0: m.RawImpedance | None = None
    E: m.RawEmf | None = None

    @model_validator(mode="after")
    def _only_a_source_has_an_emf(self) -> Self:
        if self.start is not None and self.E and self.E.number:
            raise BadKeyError("E", "only a source has an EMF. Remove from, or E.")
        return self


class Neutral(Element):
    bus: m.Name
    R: m.PositiveOhms | None = None
    X: m.PositiveOhms | None = None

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
