"""A formula is printed from its SymPy tree and calculated from its text, and the two must be one."""

import pytest
import sympy
from sympy.core.function import AppliedUndef

from faultbook.derive.assignment.file import bundled_names, load_assignment
from faultbook.derive.kernel.formula import Formula, formula_of
from faultbook.derive.kernel.step import ancestry
from faultbook.derive.solution import solve

CONSTANTS = {"j": sympy.I, "a": sympy.exp(2 * sympy.pi * sympy.I / 3), "whole": 1}
FUNCTIONS = {
    "abs": sympy.Abs,
    "max": sympy.Max,
    "min": sympy.Min,
    "conj": sympy.conjugate,
    "lg": lambda value: sympy.log(value, 10),
    "turn": lambda degrees: sympy.exp(sympy.I * sympy.rad(degrees)),
    "choose": lambda choice, chosen, otherwise: chosen if choice not in (0, 0.0, False) else otherwise,
}


def by_sympy(formula, values):
    def applied(call):
        return (FUNCTIONS.get(call.name) or getattr(sympy, call.name.replace("arc", "a")))(*call.args)

    numbers = CONSTANTS | dict(zip(formula.names, values, strict=True))
    tree = formula.expression.xreplace({sympy.Symbol(name): sympy.sympify(each) for name, each in numbers.items()})
    result = tree.replace(lambda part: isinstance(part, AppliedUndef), applied).doit()
    return complex(bool(result) if formula.expression.is_Relational else result)


@pytest.mark.parametrize("name", bundled_names())
def test_sympy_gets_each_steps_value_from_its_printed_formula(name):
    assignment = load_assignment(name)
    steps = ancestry(solve(assignment, assignment.variants[0]).derivation.steps.values())
    one_of_each = {step.rule.formula.text: step for step in steps if formula_of(step.rule)}
    assert len(one_of_each) > 3
    for step in one_of_each.values():
        value = by_sympy(step.rule.formula, [each.value for each in step.rule.inputs])
        assert value == pytest.approx(step.value, rel=1e-9, abs=1e-9), step


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("x - (y - 1)", 6),
        ("x / y * 2", 16 / 3),
        ("x * (1 / y) * 1", 8 / 3),
        ("-x * -y", 24),
        ("-total(x) * total(x, -y) - 1", -41),
        ("x**-1 if x > y else y", 1 / 8),
    ],
)
def test_signs_and_brackets_mean_the_same_in_print_and_in_numbers(text, expected):
    formula = Formula(text)
    values = [{"x": 8.0, "y": 3.0}[name] for name in formula.names]
    assert [formula.function(*values), by_sympy(formula, values)] == pytest.approx([expected] * 2)
