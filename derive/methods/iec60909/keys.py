"""The keys of a file that only IEC 60909 reads."""

from typing import Annotated, Literal

from pydantic import Field, field_validator

from ...assignment import measures as m
from ...assignment.equipment import Generator, Line, Motor, System, Transformer, Transformer3
from ...assignment.measures import Measure, Measured
from ...assignment.names import Name, RefersTo
from ...assignment.tables import Conventions, Count, Fault, Switch
from ...messages import Message

Ratio = Annotated[Measured, Measure(("pu",), most=1000, may_be_zero=True)]
VoltageFactor = Annotated[Measured, Measure(("pu",), most=2)]
TapRange = Annotated[Measured, Measure(("%",), most=0.5, may_be_zero=True, may_be_negative=True)]


class IecConventions(Conventions):
    lv_tolerance: m.Share = Measured(10.0, "%")
    compare: Switch = True

    @field_validator("lv_tolerance")
    @classmethod
    def _is_standard(cls, tolerance: Measured) -> Measured:
        if round(tolerance.to("%"), 6) not in (6, 10):
            raise ValueError(Message('IEC 60909 has voltage factors for "6 %" and "10 %" only.'))
        return tolerance


class IecFault(Fault):
    case: Literal["max", "min"] = "max"
    U_n: m.Voltage | None = None
    c: VoltageFactor | None = None
    t_min: m.TimeConstant | None = None  # the least delay before a breaker's contacts part
    t_k: Annotated[m.TimeConstant | None, m.WIDELY] = None  # how long the fault lasts


class Feeder(System):
    U_n: m.Voltage | None = None
    S_sc_min: Annotated[m.Power | None, m.WIDELY] = None
    I_sc_min: Annotated[m.Current | None, m.WIDELY] = None
    r_over_x: Ratio | None = None
    r_over_x_min: Ratio | None = None
    r0_over_x0: Ratio | None = None


class IecGenerator(Generator):
    U_n: m.Voltage | None = None
    R_G: Annotated[m.Ohms | None, m.A_LITTLE] = None
    p_G: TapRange | None = None  # how far above its rated voltage it runs
    unit_transformer: Annotated[Name | None, RefersTo("element")] = None


class IecMotor(Motor):
    r_over_x: Ratio | None = None
    pole_pairs: Annotated[Count, Field(ge=1, le=100)] = 1


class IecTransformer(Transformer):
    oltc: Switch = False  # whether it has an on-load tap changer
    p_T: TapRange | None = None  # the off-load tap that is always in use


class IecTransformer3(Transformer3):
    """`Pk` is the loss of the HV–MV pair."""

    Pk_hl: Annotated[m.Loss | None, m.A_LITTLE] = None
    Pk_ml: Annotated[m.Loss | None, m.A_LITTLE] = None


class IecLine(Line):
    end_temperature: m.Factor | None = None  # °C


TABLES = (IecConventions, IecFault, Feeder, IecGenerator, IecMotor, IecTransformer, IecTransformer3, IecLine)
