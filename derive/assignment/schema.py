"""The tables of an assignment file other than its elements."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from . import measures as m
from .equipment import BadKeyError, Named, Table
from .measures import Measured
from .windings import parse_group

FORMAT = 1
COMPONENTS, PHASES = "120", "ABC"


class Method(Table):
    referral: Literal["exact", "average"] = "exact"
    resistance: Literal["neglect", "complex"] = "neglect"
    loading: Literal["current", "derate"] = "current"


class Base(Table):
    S: m.Power = Measured(100.0, "MVA")
    bus: m.Name | None = None
    U: m.Voltage | None = None


def _fault_kind(written: object) -> str:
    # A spreadsheet takes 1,1 for a number, and may save it as 1.1.
    return m.without_decimals(written).lower().replace(" ", "").replace(".", ",")


class Fault(Named):
    table = "fault"
    bus: m.Name
    kind: Annotated[Literal["3", "2", "1", "1,1", "loop", "earth"], BeforeValidator(_fault_kind)] = "3"
    Ta: m.TimeConstant | None = None
    R_arc: m.Ohms | None = None
    t: m.Duration = Measured(0.01, "s")
    I_rated: m.Current | None = None
    multiple: m.Factor = Measured(3.0, "pu")

    @property
    def has_arc(self) -> bool:
        return bool(self.R_arc and self.R_arc.number)

    @property
    def needs_sequence_networks(self) -> bool:
        return self.kind not in ("loop", "earth")

    @model_validator(mode="after")
    def _a_loop_has_no_arc(self) -> Self:
        if self.kind == "loop" and self.has_arc:
            raise BadKeyError("R_arc", "the loop method is for a solid fault. Remove this key.")
        return self


class Breaker(Named):
    table = "breaker"
    fault: m.Name
    t_open: m.Duration
    t_relay: m.Duration = Measured(0.1, "s")
    t_step: m.Duration = Measured(0.3, "s")
    steps: Annotated[m.Count, Field(ge=0, le=100)] = 0
    I_break: m.Current | None = None
    i_dyn: m.Current | None = None
    I_th: m.Current | None = None
    t_th: m.TimeConstant | None = None


class Decay(Named):
    table = "decay"
    generator: m.Name
    t: m.Duration = Measured(0.2, "s")
    ceiling: m.Factor | None = None


class Components(Named):
    table = "components"
    I1: m.CurrentPhasor | None = None
    I2: m.CurrentPhasor | None = None
    I0: m.CurrentPhasor | None = None
    IA: m.CurrentPhasor | None = None
    IB: m.CurrentPhasor | None = None
    IC: m.CurrentPhasor | None = None
    U1: m.VoltagePhasor | None = None
    U2: m.VoltagePhasor | None = None
    U0: m.VoltagePhasor | None = None
    UA: m.VoltagePhasor | None = None
    UB: m.VoltagePhasor | None = None
    UC: m.VoltagePhasor | None = None
    through: str = ""

    def written(self, letter: str, indices: str = COMPONENTS + PHASES) -> dict[str, Measured]:
        """The currents ("I") or voltages ("U") that the file gives, by index."""
        return {index: value for index in indices if (value := getattr(self, letter + index))}

    @property
    def is_per_unit(self) -> bool:
        return all(value.unit in ("pu", "%") for letter in "IU" for value in self.written(letter).values())

    @model_validator(mode="after")
    def _gives_whole_sets(self) -> Self:
        if not self.written("I") and not self.written("U"):
            raise ValueError("it is empty. Give I1, I2 and I0, or IA, IB and IC, or the same for U.")
        for letter in "IU":
            phases = self.written(letter, PHASES)
            if phases and (len(phases) < 3 or self.written(letter, COMPONENTS)):
                raise ValueError(f"give all of {letter}A, {letter}B and {letter}C, or the components, not a mix.")
        values = [*self.written("I").values(), *self.written("U").values()]
        if not self.is_per_unit and any(value.number and value.unit in ("pu", "%") for value in values):
            raise ValueError("some values have units and some are per unit. Give them all one way.")
        try:
            parse_group(self.through or "Yy0", 2)
        except ValueError as error:
            raise BadKeyError("through", str(error)) from None
        return self


def _as_list(written: object) -> object:
    return [written] if isinstance(written, str) else written


Points = Annotated[float, Field(ge=0, le=1e6, allow_inf_nan=False, strict=True)]


class Marking(Table):
    tolerance: m.Tolerance = Measured(2.0, "%")
    zero: Points = 0.005
    carried: m.ShareOrNone = Measured(100.0, "%")
    accept: dict[str, Annotated[list[str], BeforeValidator(_as_list)]] = Field(default_factory=dict)


class Ask(Table):
    points: Points = 1
    tolerance: m.Tolerance | None = None


class Theory(Table):
    count: Annotated[int, Field(ge=0)] = 0
    points: Points = 1
    topics: Annotated[list[str], BeforeValidator(_as_list)] = Field(default_factory=list)
    questions: list[str] = Field(default_factory=list)
    seed: int = 0
    edition: int = 1


NAMED_TABLES: dict[str, type[Named]] = {"fault": Fault, "breaker": Breaker, "decay": Decay, "components": Components}
