"""The formula that a student seems to have used, and the right one, both with the student's own numbers."""

from dataclasses import replace

from ...derive.kernel.formula import formula_of
from ...derive.kernel.replay import Replay
from ...derive.kernel.step import Rule, Step
from ..language.notation import Notation
from ..marking import Mark
from ..marking.marks import SlipMade
from ..sheets.formulas.equations import in_numbers, in_symbols
from ..sheets.formulas.terms import Term


def used_and_right(notation: Notation, mark: Mark, hide_solution: bool) -> tuple[Term, Term] | None:
    """With `hide_solution` they are in symbols alone, since a number that the student did not give is a right value."""
    slip, step = mark.slip, mark.slip_at
    if not (slip and step and slip.wrong) or step.options:
        return None
    used = _worked(step, slip.wrong, slip)
    right = _worked(step, step.rule, slip) if formula_of(step.rule) else step
    if not (used and right):
        return None
    wrong, proper = ((in_symbols if hide_solution else in_numbers)(notation, each) for each in (used, right))
    return (wrong, proper) if wrong and proper and wrong != proper else None


def _worked(step: Step, rule: Rule | None, slip: SlipMade) -> Step | None:
    """The step by this rule, from the student's values. Nothing, where those give it no value."""
    if rule is None or any(slip.values[source] is None for source in rule.inputs):
        return None
    inputs = [replace(source.origin, value=slip.values[source]) for source in rule.inputs]
    own_rule = rule.formula.of(inputs)
    value = Replay({}, {step: own_rule}).calculated(step)
    return None if value is None else replace(step, rule=own_rule, value=value)
