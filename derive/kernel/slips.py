"""The slips that can be made in a step: those known beside its formula, its mutations, and a wrong input."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any

from . import units
from .derivation import Derivation
from .formula import SAME, AnotherStage, Formula, formula, formula_of, named_inputs, slip_texts
from .mutations import COMMON, RARE, UNUSUAL, mutations
from .replay import NO_VALUE, Change
from .siblings import Siblings, could_stand_for, family, is_other_sequence
from .step import Names, Rule, Step

# A slip that is written beside a formula is one that teachers meet.
KNOWN = 8e-3
# Nobody has listed the usual slips of an instructor's own formula, so they are among those of its tree.
IN_OWN_FORMULA = 2
PREFIXES = {"1000 * right": KNOWN, "right / 1000": KNOWN, "1000000 * right": UNUSUAL, "right / 1000000": UNUSUAL}
EXTRA_FACTORS = ("3 * right", "right / 3", "sqrt(3) * right", "right / sqrt(3)")


@dataclass(slots=True, eq=False)
class Slip(Change):
    """Wrong rules for some steps, the id of that `mistake`, and the `chance` that a student makes it.

    Slips with one `habit` are the same thing done in different places. One that is `in_circuit` is a single decision,
    about the element `subject`, however many formulas it changes. Its rules are what the student wrote, if it
    `is_written`, and otherwise only give the same values.
    """

    mistake: str = ""
    chance: float = 1
    habit: Hashable = None
    in_circuit: bool = False
    subject: Names = ()
    is_written: bool = True


def known_slips(derivation: Derivation, step: Step, only: str = "") -> Iterator[tuple[str, Rule]]:
    """The step's formula as each mistake that is written beside it corrupts it, or `only` that one."""
    yield from (slip for slip in step.slips if only in ("", slip[0]))
    right = formula_of(step.rule)
    if not (step.rule and right and right.slips):
        return
    named = named_inputs(step.rule)
    for mistake, slip in right.slips.items():
        if only and mistake != only:
            continue
        if isinstance(slip, AnotherStage):
            own = named[slip.name]
            for other in derivation.steps.values():
                if other.kind == own.kind and other is not own and not other.is_alias:
                    yield mistake, right(**named | {slip.name: other})
        for wrong in map(formula, slip_texts(slip)):
            if set(wrong.names) <= named.keys():
                yield mistake, wrong.of([named[name] for name in wrong.names])


def stand_in(step: Step, rule: Rule) -> Step:
    """The step as a student misreads it: the same symbol, with the value that `rule` gives."""
    return Step(step.id, step.kind, step.where, _value_by(rule), step.unit, step.shown_unit, rule, wording=step.wording)


def _value_by(rule: Rule) -> Any:
    return rule.formula.function(*[each.value for each in rule.inputs])


class SlipFinder:
    """The slips of one derivation's steps."""

    def __init__(self, derivation: Derivation) -> None:
        self._derivation = derivation
        self._siblings = Siblings(derivation)

    def known(self, step: Step) -> Iterator[Slip]:
        # A percentage is taken for a ratio wherever one is read, which is among the wrong prefixes.
        slips = [slip for slip in known_slips(self._derivation, step) if slip[0] != "percent"]
        ways, seen = Counter(mistake for mistake, _ in slips), Counter[str]()
        for mistake, rule in slips:
            seen[mistake] += 1
            # Another stage's value is the same habit only where it is the same stage's.
            taken = tuple(each for each in rule.inputs if each not in step.inputs) if _same_formula(step, rule) else ()
            habit = (mistake, taken or seen[mistake]) if taken or seen[mistake] > 1 else mistake
            yield Slip({step: rule}, mistake=mistake, chance=KNOWN / ways[mistake], habit=habit)
        yield from self._misread_inputs(step)

    def from_the_formula(self, step: Step) -> Iterator[Slip]:
        """Almost any slip can turn a choice, so a choice has none of these."""
        right = formula_of(step.rule)
        if not (step.rule and right) or step.options or step.is_alias:
            return
        for rule in (step.rule, *step.routes):
            for mistake, chance, wrong, habit in mutations(way) if (way := formula_of(rule)) else ():
                chance = max(chance, COMMON) * IN_OWN_FORMULA if step.wording else chance
                yield Slip({step: Rule(wrong, rule.inputs)}, mistake=mistake, chance=chance, habit=habit)
        yield from self._wrong_inputs(step)
        yield from self._swapped_inputs(step, right)
        yield from self._wrong_prefixes(step)
        # The value of another quantity, given for this one.
        for other, chance in self._siblings.of(step, before=step):
            yield _taken_for(step, other, {step: SAME.of([other])}, chance)
        for source in dict.fromkeys(step.inputs):
            if len(step.inputs) > 1 and could_stand_for(source, step) and family(source) == family(step):
                yield _taken_for(step, source, {step: SAME.of([source])}, UNUSUAL)

    def in_the_answer(self, step: Step) -> Iterator[Slip]:
        """The right value under a wrong prefix, or with a factor of a three-phase system that does not belong in it."""
        if step.options:
            return
        right = replace(step, routes=(), slips=(), is_alias=False)
        factors = [("unit-prefix", *each) for each in PREFIXES.items()]
        if step.unit in ("kA", "kV", "MVA"):
            factors += [("extra-factor", each, UNUSUAL) for each in EXTRA_FACTORS]
        for mistake, text, chance in factors:
            yield Slip({step: formula(text).of([right])}, mistake=mistake, chance=chance, habit=text, is_written=False)

    def _misread_inputs(self, step: Step) -> Iterator[Slip]:
        """A wrong base voltage or constant may be put into one formula, while the others get the right one."""
        if not formula_of(step.rule) or step.is_alias:
            return
        for source in dict.fromkeys(step.inputs):
            for mistake, rule in source.origin.slips:
                if rule.formula is SAME and rule.inputs[0].value != source.value:
                    wrong = _reading(step, source, stand_in(source.origin, rule))
                    yield Slip({step: wrong}, mistake=mistake, chance=COMMON, habit=(mistake, rule.inputs[0].kind))

    def _wrong_inputs(self, step: Step) -> Iterator[Slip]:
        for source in dict.fromkeys(step.inputs):
            for other, chance in self._siblings.of(source, before=step):
                if other not in step.inputs:
                    yield _taken_for(source, other, {step: _reading(step, source, other)}, chance)
            for other in self._siblings.of_other_sequences(source.origin, step):
                yield _taken_for(source.origin, other, {step: _reading(step, source, other)}, COMMON)

    def _swapped_inputs(self, step: Step, right: Formula) -> Iterator[Slip]:
        """Two quantities of one element change places, as the sine and the cosine do, or r and x."""
        for one, other in combinations(dict.fromkeys(step.inputs), 2):
            if one.where[:1] == other.where[:1] and one.kind != other.kind and could_stand_for(one, other):
                swap = {one: other, other: one}
                rule = Rule(right, tuple(swap.get(each, each) for each in step.inputs))
                chance = COMMON if family(one) == family(other) else RARE
                yield Slip({step: rule}, mistake="swapped", chance=chance, habit=("swapped", one.kind, other.kind))

    def _wrong_prefixes(self, step: Step) -> Iterator[Slip]:
        """A datum in metres or kilowatts is put in as it stands, among kilometres and megawatts."""
        for source in dict.fromkeys(step.inputs):
            factor = units.convert(1.0, source.unit, source.shown_unit)
            if factor != 1:
                misread = stand_in(source.origin, formula(f"{factor:f} * right").of([source]))
                misread.shown_unit = source.unit
                mistake, chance = ("percent", KNOWN) if source.shown_unit == "%" else ("unit-prefix", COMMON)
                rules = {step: _reading(step, source, misread)}
                yield Slip(rules, mistake=mistake, chance=chance, habit=(mistake, source.kind))


def distinct(slips: Iterable[Slip]) -> list[Slip]:
    """Of one step's slips that give the same value, the likeliest stands for all."""
    by_value: dict[str, Slip] = {}
    for slip in sorted(slips, key=lambda slip: -slip.chance):
        (rule,) = slip.rules.values()
        with suppress(*NO_VALUE):
            by_value.setdefault(f"{_value_by(rule):.9g}", slip)
    return list(by_value.values())


def _reading(step: Step, source: Step, other: Step) -> Rule:
    """The step's own formula, with `other` in place of `source`."""
    assert step.rule
    return step.rule.formula.of([other if each is source else each for each in step.inputs])


def _taken_for(right: Step, other: Step, rules: dict[Step, Rule], chance: float) -> Slip:
    if is_other_sequence(right, other):
        return Slip(rules, mistake="wrong-sequence", chance=max(chance, COMMON), habit=(right.kind, other.kind))
    habit = (right.kind, other.kind if right.kind != other.kind else other)
    return Slip(rules, mistake="wrong-quantity", chance=chance, habit=habit)


def _same_formula(step: Step, rule: Rule) -> bool:
    return step.rule is not None and rule.formula is step.rule.formula
