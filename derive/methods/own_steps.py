"""`[data]` and `[step]`: an instructor's own values and formulas, which become steps like any other."""

import unicodedata
from collections.abc import Iterator, Mapping
from functools import lru_cache
from graphlib import CycleError, TopologicalSorter
from math import pi
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from ..assignment import measures as m
from ..assignment.measures import Measured
from ..assignment.names import Name
from ..assignment.oversize import refuse_too_many_steps
from ..assignment.tables import Named, Table, Translated
from ..errors import DimensionError, InputError, UnreadableError
from ..inputs.arithmetic import NAME, Arithmetic, parse_arithmetic
from ..inputs.unit_names import parse_unit
from ..kernel import units
from ..kernel.derivation import NoValueError
from ..kernel.formula import Formula
from ..kernel.step import OwnMistake, Rule, Step, Wording
from ..messages import Message, joined, listed, suggestion
from ..method import Method, Study

ANSWERS = ("no", "yes")
CONSTANTS = {"pi": pi, "π": pi}
# Far past any quantity of the subject, and far short of what a float can hold when it is squared.
LARGEST = 1e100


def _known_unit(typed: str) -> str:
    try:
        return "pu" if typed.strip() == "1" else parse_unit(typed) or "pu"
    except UnreadableError:
        raise ValueError(Message('"{unit}" is not a unit that Faultbook knows.', unit=typed[:40])) from None


def _as_slip(written: object) -> object:
    return {"formula": written} if isinstance(written, str) else written


def _as_text(written: object) -> object:
    return str(written) if isinstance(written, int | float) and not isinstance(written, bool) else written


FormulaText = Annotated[str, BeforeValidator(_as_text)]


class Quantity(Named):
    """What formulas may read by its name."""

    stands_alone = is_place = False
    symbol: Translated | None = None
    title: Translated | None = Field(None, alias="name")

    @model_validator(mode="after")
    def _has_a_name_for_formulas(self) -> Self:
        if not NAME.fullmatch(self.spelt):
            raise ValueError(Message("a formula can't name it. Use letters, digits and _, and begin with a letter."))
        return self

    @property
    def spelt(self) -> str:
        """Its name as the parser has it."""
        return unicodedata.normalize("NFC", self.name)

    def wording(self, why: Mapping[str, str] | None = None) -> Wording:
        return Wording(self.symbol or {"en": self.name}, self.title or {}, why or {})


class Datum(Quantity):
    table = "data"
    shorthand = "value"
    value: Annotated[m.AnyValue, m.A_LITTLE]

    @classmethod
    def is_implied(cls, name: str, tables: Mapping[str, Any]) -> bool:
        steps = tables.get(OwnStep.table, {})
        texts = (str(keys.get("formula", "")) for keys in steps.values() if name not in keys.get("with", ()))
        return name not in steps and any(name in NAME.findall(text) for text in texts)


class OwnSlip(Table):
    formula: FormulaText
    says: Translated | None = None


class OwnStep(Quantity):
    table = "step"
    shorthand = "formula"
    formula: FormulaText
    unit: Annotated[str, AfterValidator(_known_unit)] = "pu"
    reads: dict[str, Annotated[str, Field(max_length=200)]] = Field(default_factory=dict, alias="with")
    why: Translated | None = None
    slips: dict[Name, Annotated[OwnSlip, BeforeValidator(_as_slip)]] = Field(default_factory=dict)

    @property
    def place(self) -> str:
        return f"step.{self.name}"

    def parsed(self, slip: str = "") -> Arithmetic:
        try:
            return parse_arithmetic(self.slips[slip].formula if slip else self.formula)
        except InputError as error:
            error.place = f"{self.place}.slips.{slip}" if slip else f"{self.place}.formula"
            raise

    def names(self) -> Iterator[str]:
        """All that it and its slips read, with an id in place of each name that `with` gives one."""
        return (self.reads.get(name, name) for slip in ("", *self.slips) for name in self.parsed(slip).names)


def own_steps(study: Study) -> None:
    data, steps = study.problem.tables(Datum), study.problem.tables(OwnStep)
    if not (data or steps):
        return
    refuse_too_many_steps(len(steps))
    derivation = study.derivation
    known: dict[str, Step] = {}
    for datum in data:
        given = derivation.given(f"own.{datum.name}", (), *datum.value, f"data.{datum.name}")
        given.wording = datum.wording()
        known[datum.spelt] = given

    derivation.section("own_steps")
    for own in _each_after_what_it_reads(steps):
        if own.spelt in known:
            raise InputError(
                Message("a datum has the same name"), place=own.place, remedy=Message("Rename one of them.")
            )
        if any(_is_absent(study, name, known) for name in own.names()):
            derivation.absent.add(own.name)
            continue
        known[own.spelt] = step = derivation.enter(_calculated(study, own, known))
        step.slips = [(_mistake(name, slip), _rule(study, own, known, name)) for name, slip in own.slips.items()]
        derivation.headline.append(step)
        derivation.warnings += _conversions_by_hand(own, step)


def _each_after_what_it_reads(steps: list[OwnStep]) -> list[OwnStep]:
    """Otherwise they keep the order of the file."""
    by_name = {own.spelt: own for own in steps}
    reads = {name: [each for each in own.names() if each in by_name] for name, own in by_name.items()}
    try:
        TopologicalSorter(reads).prepare()
    except CycleError as error:
        circle = error.args[1][::-1]
        cause = Message("these steps read each other in a circle: {circle}", circle=" → ".join(circle))
        raise InputError(cause, place=f"step.{circle[0]}", remedy=Message("Find one of them from the data.")) from None
    ordered: dict[str, OwnStep] = {}

    def put(name: str) -> None:
        if name not in ordered:
            for earlier in reads[name]:
                put(earlier)
            ordered[name] = by_name[name]

    for name in by_name:
        put(name)
    return list(ordered.values())


def _is_absent(study: Study, name: str, known: Mapping[str, Step]) -> bool:
    """Whether it is about something that this variant's scheme lacks."""
    is_there = name in known or name in study.derivation.steps
    return not is_there and (name in study.derivation.absent or study.problem.lacks(name))


def _calculated(study: Study, own: OwnStep, known: Mapping[str, Step]) -> Step:
    rule, is_choice = _rule(study, own, known), own.parsed().is_comparison
    unit = "pu" if is_choice else own.unit
    value = _value(own, rule)
    _check_dimension(own, rule, unit)
    step = Step(own.name, f"own.{own.name}", (), value, units.COHERENT[unit], unit, rule, options=ANSWERS * is_choice)
    step.wording = own.wording(own.why)
    return step


def _value(own: OwnStep, rule: Rule) -> complex:
    """It is complex only if it reads a phasor, and not as the root of a negative number."""
    phasors = [step.id for step in rule.inputs if isinstance(step.value, complex)]
    try:
        value: complex = rule.formula.function(*(step.value for step in rule.inputs))
        if abs(value) < LARGEST and (phasors or not isinstance(value, complex)):
            return value
    except (ArithmeticError, ValueError):
        pass
    except TypeError:
        if phasors:
            cause = Message("the formula needs a real number where it has a phasor: {steps}", steps=listed(phasors))
            raise InputError(cause, place=own.place, remedy=Message("Take its size with abs.")) from None
    raise NoValueError(own.name, rule.inputs)


def _rule(study: Study, own: OwnStep, known: Mapping[str, Step], slip: str = "") -> Rule:
    text, names, *_ = own.parsed(slip)
    return _formula(text)(**{f"v{number}": _input(study, own, name, known) for number, name in enumerate(names)})


# The variants of an assignment share their formulas, and with them the slips that were found in each.
_formula = lru_cache(maxsize=1024)(Formula)


def _input(study: Study, own: OwnStep, name: str, known: Mapping[str, Step]) -> Step:
    if name in own.reads:
        return _by_id(study, own.reads[name], f"{own.place}.with.{name}", known)
    if name in known:
        return known[name]
    if name in CONSTANTS:
        return study.data.constant("pi", CONSTANTS[name])
    names = [*known, *own.reads, *(each.name for each in study.problem.tables(OwnStep) if each is not own)]
    advice = Message("Give it under [data], or give a step's id this name in with.")
    cause = Message('nothing is called "{name}"', name=name[:40])
    raise InputError(cause, place=own.place, remedy=joined(" ", [suggestion(name, names), advice]))


def _by_id(study: Study, wanted: str, place: str, known: Mapping[str, Step]) -> Step:
    """A step, or a key of an element, as in W.length."""
    derivation = study.derivation
    step = known.get(wanted) or derivation.steps.get(wanted)
    if step and isinstance(step.value, float | complex) and not step.question:
        return step
    name, _, key = wanted.rpartition(".")
    element = study.problem.elements.get(name)
    if element and key in type(element).model_fields and type(getattr(element, key)) in (Measured, int):
        return study.data(element, key)
    remedy = derivation.why_missing(wanted) or suggestion(wanted, [*derivation.steps, *derivation.givens])
    raise InputError(Message("the solution has no such step"), place=place, remedy=remedy)


def _check_dimension(own: OwnStep, rule: Rule, unit: str) -> None:
    """Pint evaluates it for every variant, since an exponent's value may decide the dimension."""
    assert isinstance(rule.formula, Formula)
    try:
        result = units.REGISTRY.Quantity(rule.formula.quantity_function(*(step.quantity for step in rule.inputs)))
    except ArithmeticError:
        raise NoValueError(own.name, rule.inputs) from None
    except (TypeError, ValueError, DimensionError):
        # The formula has a value in plain numbers, so whatever Pint objects to is in the units.
        sizes = listed(f"{step.id.removeprefix('data.')} [{step.shown_unit}]" for step in rule.inputs)
        cause = Message("the units of its formula do not agree: {inputs}", inputs=sizes)
        remedy = Message(
            "Add and compare like with like, and give a function a ratio. A number with a unit goes under [data]."
        )
        raise InputError(cause, place=own.place, remedy=remedy) from None
    if (found := units.coherent_unit_of(result.units)) != units.COHERENT[unit]:
        cause = Message("its formula gives {found}, and its unit is {unit}", found=found, unit=unit)
        raise InputError(cause, place=own.place, remedy=Message("Check the formula, the data's units and unit."))


def _mistake(name: str, slip: OwnSlip) -> str:
    mistake = OwnMistake(name)
    mistake.says = slip.says or {}
    return mistake


def _conversions_by_hand(own: OwnStep, step: Step) -> Iterator[str]:
    """A textbook's formula has 100 and 1000 in it to change units, which here would be changed twice."""
    shown = {each.shown_unit for each in (step, *step.inputs)}
    has_prefixes = any(unit != units.COHERENT[unit] for unit in shown - {"%"})
    for number in dict.fromkeys(own.parsed().numbers):
        if (number == 100 and "%" in shown) or (number in (1e3, 1e-3, 1e6, 1e-6) and has_prefixes):
            yield Message(
                "{place}: units and per cent are converted for you. If {number:g} in the formula does that, remove it",
                place=own.place,
                number=number,
            )


METHOD = Method(chapter=128, table=OwnStep, other_tables=[Datum], conclude=own_steps)
