"""The ways in which `[vary]` can give a key its value."""

import cmath
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

from ....derive.assignment.measures import Measure, Measured
from ....derive.assignment.validation import refuse_unknown_keys
from ....derive.errors import InputError
from ....derive.kernel import units
from ....derive.kernel.rounding import rounded
from ....derive.messages import FileKey, Message, all_of
from .chance import Dice, UnsoundError
from .keys import Key, Keys, Value

# fmt: off
STANDARD_RATINGS = (  # MVA
    0.025, 0.04, 0.063, 0.1, 0.16, 0.25, 0.4, 0.63, 1, 1.6, 2.5, 4, 6.3, 10, 16, 25, 32, 40, 63, 80, 100, 125, 160,
    200, 250, 320, 400, 500, 630, 800, 1000, 1250, 1600,
)
# fmt: on
_RANGE = ["from", "to", "step"]
_FORMS = {
    "same_as": ["same_as", "times"],
    "rated_for": ["rated_for", "times"],
    "spread": ["spread"],
    "size": ["size", "angle"],
}
FORM_WORDS = [*_RANGE, "catalogue", *(word for words in _FORMS.values() for word in words)]
_FACTOR = Measure(("pu",), most=1e6)
_DEGREES = Measure(("pu",), most=360, may_be_zero=True, may_be_negative=True)
_SPREAD = Measure(("%",), most=0.9)
_SPREAD_STEPS = 100
Reader = Callable[[object, str], Any]


class Draw(Protocol):
    """One try at a variant, as a form sees it."""

    dice: Dice

    def value(self, key: Key, place: str) -> Value:
        """What this try gives the key."""

    def source_value(self, key: Key) -> Value | None:
        """What the source table's row, or else the file, gives it."""


class Form(Protocol):
    @property
    def unit(self) -> str | None:
        """The unit that its values are written in, if it has one of its own."""

    def draw(self, key: Key, draw: Draw) -> Value | None: ...


@dataclass(frozen=True)
class Choice:
    values: Sequence[Any]

    @property
    def unit(self) -> str | None:
        return getattr(self.values[0], "unit", None)

    def pick(self, dice: Dice, name: str) -> Any:
        return dice.pick(self.values, name)

    def draw(self, key: Key, draw: Draw) -> Any:
        return self.pick(draw.dice, key.name)


@dataclass(frozen=True)
class Range:
    start: float
    step: float
    count: int
    unit: str

    def pick(self, dice: Dice, name: str) -> Measured:
        return Measured(round(self.start + self.step * dice.below(self.count, name), 12), self.unit)

    def draw(self, key: Key, draw: Draw) -> Value:
        return self.pick(draw.dice, key.name)


@dataclass(frozen=True)
class Phasor:
    size: Choice | Range
    angle: Choice | Range

    @property
    def unit(self) -> str | None:
        return self.size.unit

    def draw(self, key: Key, draw: Draw) -> Value:
        size, angle = self.size.pick(draw.dice, key.name), self.angle.pick(draw.dice, f"{key.name} angle")
        return Measured(cmath.rect(size.number, math.radians(angle.number)), size.unit)


@dataclass(frozen=True)
class Following:
    """Another key's value, or a multiple of it; with `is_rating`, the least standard rating that covers that."""

    leader: Key
    times: Choice | Range | None
    is_rating: bool
    place: str
    unit = None

    def draw(self, key: Key, draw: Draw) -> Value:
        value = draw.value(self.leader, self.place)
        if isinstance(value, str):
            return value
        if self.times:
            factor = self.times.pick(draw.dice, key.name).to("pu")
            value = Measured(rounded(value.number * factor, 9 if self.is_rating else 3), value.unit)
        if not self.is_rating:
            return value
        rating = next((rating for rating in STANDARD_RATINGS if rating >= rounded(value.to("MVA"))), None)
        if rating is None:
            raise UnsoundError(
                "plausible",
                Message(
                    "{key}: no standard rating is above {most} MVA", key=FileKey(key.name), most=STANDARD_RATINGS[-1]
                ),
            )
        return Measured(rating, "MVA")


@dataclass(frozen=True)
class Spread:
    """Within `share` of the source's own value."""

    share: float
    unit = None

    def draw(self, key: Key, draw: Draw) -> Value | None:
        value = draw.source_value(key)
        if not isinstance(value, Measured):
            return value
        offset = draw.dice.below(2 * _SPREAD_STEPS + 1, key.name) / _SPREAD_STEPS - 1
        number = value.number * (1 + self.share * offset)
        # Two figures would leave few values between 10 and 13.
        return Measured(rounded(number, 3 if f"{abs(number):e}" < "2" else 2), value.unit)


def read_form(written: object, key: Key, keys: Keys, place: str) -> Form:
    if not isinstance(written, dict):
        return _values(written, key.read, place)
    word = next((word for word in _FORMS if word in written), "from")
    refuse_unknown_keys(written, _FORMS.get(word) or [*_RANGE, *_FORMS], place)
    if word in ("same_as", "rated_for"):
        return _following(written, word, key, keys, place)
    if key.measure is None:
        raise InputError(
            Message("this key is not a quantity"), place=place, remedy=Message("List its values in square brackets.")
        )
    if key.measure.is_phasor != (word == "size") or (word == "size" and "angle" not in written):
        remedy = Message('A phasor, and nothing else, takes {{ size = ["1 kA", "2 kA"], angle = [-80, -60] }}.')
        raise InputError(Message("this form does not suit the key"), place=place, remedy=remedy)
    if word == "size":
        size = _values(written["size"], _reader(Measure(key.measure.allowed, may_be_zero=True)), f"{place}.size")
        return Phasor(size, _values(written["angle"], _reader(_DEGREES), f"{place}.angle"))
    if word == "spread":
        if key.written is None and not key.is_column:
            raise InputError(
                Message("there is no value to spread"), place=place, remedy=Message("Give the key one, or use a range.")
            )
        return Spread(_reader(_SPREAD)(written["spread"], f"{place}.spread").to("pu"))
    return _values(written, key.read, place)


def _following(written: Mapping[str, Any], word: str, key: Key, keys: Keys, place: str) -> Following:
    leader = keys.named(str(written[word]), f"{place}, {word} ")
    own, other = (
        {units.COHERENT[unit] for unit in each.measure.allowed} if each.measure else {""} for each in (key, leader)
    )
    if not own & other or (word == "rated_for" and own != {"MVA"}):
        both = all_of([FileKey(key.name), FileKey(leader.name)])
        cause = (
            Message("{both} are not both powers", both=both)
            if word == "rated_for"
            else Message("{both} are not both of one kind", both=both)
        )
        raise InputError(cause, place=place, remedy=Message("Name another key, or use a range or a list."))
    if "times" in written and not (key.measure and leader.measure and not leader.measure.is_phasor):
        raise InputError(
            Message("{name} is not a plain number", name=leader.name),
            place=f"{place}.times",
            remedy=Message("Remove times."),
        )
    times = _values(written["times"], _reader(_FACTOR), f"{place}.times") if "times" in written else None
    return Following(leader, times, word == "rated_for", place)


def _values(written: object, read: Reader, place: str) -> Choice | Range:
    if isinstance(written, dict):
        return _range(written, read, place)
    if written == []:
        raise InputError(Message("the list is empty"), place=place, remedy=Message("Give it at least one value."))
    return Choice([read(each, place) for each in (written if isinstance(written, list) else [written])])


def _range(written: Mapping[str, Any], read: Reader, place: str) -> Range:
    refuse_unknown_keys(written, _RANGE, place)
    if missing := [word for word in _RANGE if word not in written]:
        remedy = Message('A range is written {{ from = "40 km", to = "90 km", step = "5 km" }}.')
        raise InputError(Message("this key is missing"), place=f"{place}.{missing[0]}", remedy=remedy)
    start, end, step = (read(written[word], f"{place}.{word}") for word in _RANGE)
    if len({units.COHERENT[each.unit] for each in (start, end, step)}) > 1:
        raise InputError(
            Message("from, to and step are in unlike units"), place=place, remedy=Message("Give all three in one unit.")
        )
    span, stride = end.to(start.unit) - start.number, step.to(start.unit)
    if span < 0:
        raise InputError(Message("from is above to"), place=place, remedy=Message("Swap them."))
    if stride < 1e-12 or 0 < span < stride - 1e-9:
        raise InputError(
            Message("step must be above zero, and no more than to − from"),
            place=place,
            remedy=Message("Check its unit."),
        )
    return Range(start.number, stride, math.floor(span / stride + 1e-9) + 1, start.unit)


def _reader(measure: Measure) -> Reader:
    def read(written: object, place: str) -> Measured:
        try:
            return measure.read(written)
        except ValueError as error:
            raise InputError(str(error), place=place) from None

    return read
