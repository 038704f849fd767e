"""Values with units in an assignment file, as Pydantic field types."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Annotated, Any, NamedTuple

from pydantic import GetCoreSchemaHandler
from pydantic_core import core_schema

from ..errors import UnreadableError
from ..inputs.patterns import regex
from ..inputs.quantities import parse_quantity
from ..kernel import units
from ..messages import Message, either

_ANGLE = regex(r"([-−\d.,]+) ?(?:°|deg|град\.?)")
_ACTIVE_POWER = {"MW", "kW", "W"}
_APPARENT_POWER = {"GVA", "MVA", "kVA", "VA"}


class Measured(NamedTuple):
    """A number in the unit in which it was written."""

    number: Any
    unit: str

    def to(self, unit: str) -> float:
        return float(units.convert(self.number, self.unit, unit))


class Cell(NamedTuple):
    """A cell of a variants table, with the unit from its column's header."""

    text: str
    unit: str

    def __repr__(self) -> str:
        return f"{self.text} [{self.unit}]"


@dataclass(frozen=True)
class Measure:
    """A field measured in one of `allowed`, or with none in any unit.

    `most` is in the coherent unit; `most_bare` bounds a number with none.
    """

    allowed: tuple[str, ...]
    most: float = 1e7
    most_bare: float = 1e7
    may_be_zero: bool = False
    may_be_negative: bool = False
    is_phasor: bool = False

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> core_schema.CoreSchema:
        return core_schema.no_info_plain_validator_function(self.read)

    def read(self, written: object) -> Measured:
        shown = written.text if isinstance(written, Cell) else str(written)
        number, unit = _number_and_unit(written, shown)
        if not unit and self.allowed and "pu" not in map(units.COHERENT.get, self.allowed):
            example = f'"{abs(number):g} {self.allowed[0]}"'
            raise ValueError(
                Message(
                    "{shown} has no unit. Write it as {example}, or put the unit in the column's header.",
                    shown=shown,
                    example=example,
                )
            )
        most = self.most if unit else min(self.most, self.most_bare)
        unit = unit or "pu"
        if self.allowed and not any(_is_kind_of(unit, allowed) for allowed in self.allowed):
            raise ValueError(
                Message(
                    "{unit} is the wrong unit here. Give the value in {allowed}.",
                    unit=unit,
                    allowed=either(self.allowed),
                )
            )
        if isinstance(number, complex) and not self.is_phasor:
            raise ValueError(Message("{shown} is a complex number. Give a real one.", shown=shown))
        size = units.convert(number, unit, units.COHERENT[unit])
        if abs(size) > most:
            remedy = (
                Message('If it is a percentage, write "{number:g} %".', number=number)
                if unit == "pu"
                else Message("Check its unit.")
            )
            raise ValueError(Message("{shown} is too large. {remedy}", shown=shown, remedy=remedy))
        if self.is_phasor:
            return Measured(complex(number), unit)
        if (size < 0 and not self.may_be_negative) or (abs(size) < 1e-12 and not self.may_be_zero):
            if self.may_be_zero:
                raise ValueError(Message("{shown} must not be negative.", shown=shown))
            raise ValueError(Message("{shown} must be above zero.", shown=shown))
        return Measured(float(number), unit)


@dataclass(frozen=True)
class Usual:
    """Put on a key: the range that real equipment has. A value outside it gets a warning, and no exam has one."""

    low: float
    high: float
    unit: str = "pu"


@dataclass(frozen=True)
class Varies:
    """Put on a key: the share by which an exam may move its column, where the file has no `[vary]`."""

    share: float


# Ratings and voltages have neither, since they must suit each other.
WIDELY, A_LITTLE = Varies(0.4), Varies(0.15)


def _number_and_unit(written: object, shown: str) -> tuple[Any, str]:
    if isinstance(written, int | float) and not isinstance(written, bool):
        if not abs(written) < 1e300:
            raise ValueError(Message("{shown} is not an ordinary number. Check it.", shown=shown[:20]))
        return written, ""
    if not isinstance(written, str | Cell):
        raise ValueError(Message('this must be a number, or a number with its unit in quotes, such as "10 kV".'))
    # Only a datum is an angle. In an answer, a degree sign belongs to a phasor.
    angle = _ANGLE.fullmatch(shown)
    try:
        typed = _parsed(angle[1] if angle else shown)
    except UnreadableError:
        raise ValueError(Message('"{shown}" is not a number with a unit that Faultbook knows.', shown=shown)) from None
    return typed.value, typed.unit or "deg" * bool(angle) or (written.unit if isinstance(written, Cell) else "")


# The variants of an assignment repeat most of their values.
_parsed = lru_cache(maxsize=4096)(parse_quantity)


def _is_kind_of(unit: str, allowed: str) -> bool:
    # Watts and volt-amperes share a dimension, but a rating in the wrong one is off by cos φ.
    if {unit, allowed} & _ACTIVE_POWER and {unit, allowed} & _APPARENT_POWER:
        return False
    return units.COHERENT[unit] == units.COHERENT[allowed]


AnyValue = Annotated[Measured, Measure((), most=1e15, most_bare=1e15, may_be_zero=True, may_be_negative=True)]
Power = Annotated[Measured, Measure(("MVA",))]
ActivePower = Annotated[Measured, Measure(("MW",))]
Loss = Annotated[Measured, Measure(("kW",), may_be_zero=True)]
Voltage = Annotated[Measured, Measure(("kV",), most=2000)]
Current = Annotated[Measured, Measure(("kA",))]
Ohms = Annotated[Measured, Measure(("ohm",), may_be_zero=True)]
PositiveOhms = Annotated[Measured, Measure(("ohm",))]
Duration = Annotated[Measured, Measure(("s",), may_be_zero=True)]
TimeConstant = Annotated[Measured, Measure(("s",))]
Length = Annotated[Measured, Measure(("km",), may_be_zero=True)]
OhmsPerLength = Annotated[Measured, Measure(("ohm/km",), may_be_zero=True)]
CapacitancePerLength = Annotated[Measured, Measure(("uF/km",))]
CrossSection = Annotated[Measured, Measure(("mm2",))]
Factor = Annotated[Measured, Measure(("pu",), most=1000)]
Emf = Annotated[Measured, Measure(("pu",), most=5, may_be_zero=True)]
MachineReactance = Annotated[Measured, Measure(("pu",), most=5)]
Share = Annotated[Measured, Measure(("%",), most=1)]
ShareOrNone = Annotated[Measured, Measure(("%",), most=1, may_be_zero=True)]
# Whoever writes tolerance = 1 means 1 %, and would otherwise pass every answer.
Tolerance = Annotated[Measured, Measure(("%",), most=1, most_bare=0.25, may_be_zero=True)]
Loading = Annotated[Measured, Measure(("%",), most=1.5, may_be_zero=True)]
Impedance = Annotated[Measured, Measure(("pu", "ohm"))]
ImpedanceOrNone = Annotated[Measured, Measure(("pu", "ohm"), may_be_zero=True)]
RawImpedance = Annotated[Measured, Measure(("pu", "ohm"), may_be_zero=True, may_be_negative=True)]
RawEmf = Annotated[Measured, Measure(("pu", "kV"), may_be_zero=True)]
CurrentPhasor = Annotated[Measured, Measure(("kA", "pu"), is_phasor=True)]
VoltagePhasor = Annotated[Measured, Measure(("kV", "pu"), is_phasor=True)]
