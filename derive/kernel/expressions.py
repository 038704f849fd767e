"""A formula's text as an unevaluated SymPy tree, in the textbook's order, and that tree as a Python function.

The text is our own source code. What a user types never comes here.
"""

import ast
import cmath
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import reduce
from typing import Any

import numpy as np
import sympy

from . import units

Expression = Any

# Below this share of its largest term, a sum is rounding noise: a star leg of 1e-17 is a leg of zero.
_NOISE = 1e-11

# `a` is the operator of symmetrical components; `whole` is printed as 100 %.
CONSTANTS = {"j": 1j, "a": complex(-0.5, math.sqrt(3) / 2), "whole": 1.0}
_RELATIONS = {ast.Gt: sympy.Gt, ast.GtE: sympy.Ge, ast.Lt: sympy.Lt, ast.LtE: sympy.Le}


def parse(text: str) -> Expression:
    """Python's arithmetic, comparisons and `x if choice else y`, with the functions of `FLOATS`."""
    return _tree(ast.parse(text, mode="eval").body)


def _tree(node: ast.expr) -> Expression:
    match node:
        case ast.Constant(value):
            return sympy.Integer(value) if isinstance(value, int) else sympy.Float(value)
        case ast.Name(name):
            return sympy.Symbol(name)
        case ast.UnaryOp(ast.USub(), operand):
            return _negative(_tree(operand))
        case ast.BinOp(left, ast.Add() | ast.Sub() as sign, right):
            first, last = _tree(left), _tree(right)
            terms = first.args if first.is_Add else [first]
            return sympy.Add(*terms, _negative(last) if isinstance(sign, ast.Sub) else last, evaluate=False)
        case ast.BinOp(left, ast.Mult(), right):
            factors = [factor for side in (left, right) for factor in _factors(_tree(side)) if factor != 1]
            return sympy.Mul(*factors, evaluate=False)
        case ast.BinOp(left, ast.Div(), right):
            return sympy.Mul(_tree(left), sympy.Pow(_tree(right), -1, evaluate=False), evaluate=False)
        case ast.BinOp(left, ast.Pow(), right):
            return sympy.Pow(_tree(left), _tree(right), evaluate=False)
        case ast.Call(ast.Name("sqrt"), [argument]):
            return sympy.Pow(_tree(argument), sympy.S.Half, evaluate=False)
        case ast.Call(ast.Name("total"), arguments):
            return sympy.Add(*map(_tree, arguments), evaluate=False)
        case ast.Call(ast.Name(name), arguments) if name in FLOATS:
            return sympy.Function(name)(*map(_tree, arguments))
        case ast.Compare(left, [relation], [right]):
            return _RELATIONS[type(relation)](_tree(left), _tree(right), evaluate=False)
        case ast.IfExp(choice, chosen, otherwise):
            return sympy.Function("choose")(_tree(choice), _tree(chosen), _tree(otherwise))
    raise SyntaxError(f"not part of a formula: {ast.unparse(node)}")


def _negative(expression: Expression) -> Expression:
    return sympy.Mul(-1, *_factors(expression), evaluate=False)


def _factors(expression: Expression) -> Sequence[Expression]:
    return expression.args if expression.is_Mul and fraction(expression) is None else [expression]


def fraction(expression: Expression) -> tuple[Expression, Expression] | None:
    """The numerator and denominator, where the formula has a fraction bar."""
    if expression.is_Mul and len(expression.args) == 2:
        numerator, last = expression.args
        if last.is_Pow and last.exp == -1:
            return numerator, last.base
    return None


def variables(expression: Expression) -> Iterator[str]:
    """The names that an expression reads, left to right."""
    if expression.is_Symbol and expression.name not in CONSTANTS:
        yield expression.name
    for argument in expression.args:
        yield from variables(argument)


def to_function(expression: Expression, names: Sequence[str], functions: Mapping[str, Any]) -> Callable[..., Any]:
    # lambdify would reorder the terms, and takes a millisecond where this takes a few microseconds.
    return compiled(_code(expression, functions), names, functions)


def compiled(code: str, names: Sequence[str], functions: Mapping[str, Any]) -> Callable[..., Any]:
    function: Callable[..., Any] = eval(f"lambda {', '.join(names)}: {code}", {**CONSTANTS, **functions})
    return function


def _code(expression: Expression, functions: Mapping[str, Any]) -> str:
    if expression.is_Symbol:
        return str(expression.name)
    if expression.is_Number:
        return f"({float(expression)!r})"
    if parts := fraction(expression):
        return f"({_code(parts[0], functions)} / {_code(parts[1], functions)})"
    arguments = [_code(argument, functions) for argument in expression.args]
    if expression.is_Add:
        return f"total({', '.join(arguments)})"
    if expression.is_Mul:
        return f"({' * '.join(arguments)})"
    if expression.is_Pow:
        return f"sqrt({arguments[0]})" if expression.exp == sympy.S.Half else f"({' ** '.join(arguments)})"
    if expression.is_Relational:
        return f"(1.0 * ({arguments[0]} {expression.rel_op} {arguments[1]}))"
    if expression.name == "choose" and "choose" not in functions:
        # The branch that is not taken may have no value.
        return "({1} if {0} else {2})".format(*arguments)
    return f"{expression.name}({', '.join(arguments)})"


def _total(*terms: complex) -> complex:
    total = sum(terms)
    noise = _NOISE * max(map(abs, terms))
    if isinstance(total, complex):
        return complex(total.real if abs(total.real) > noise else 0, total.imag if abs(total.imag) > noise else 0)
    return total if abs(total) > noise else 0.0


def _turn(degrees: float) -> complex:
    unit = cmath.rect(1, math.radians(degrees))
    return complex(round(unit.real, 15), round(unit.imag, 15))


FLOATS: dict[str, Callable[..., Any]] = {
    "total": _total,
    "sqrt": math.sqrt,
    "exp": math.exp,
    "ln": math.log,
    "lg": math.log10,
    "sin": math.sin,
    "cos": math.cos,
    "tan": math.tan,
    "arcsin": math.asin,
    "arccos": math.acos,
    "arctan": math.atan,
    "abs": abs,
    "max": lambda *values: max(values),
    "min": lambda *values: min(values),
    "re": lambda value: value.real,
    "im": lambda value: value.imag,
    "conj": lambda value: value.conjugate(),
    "turn": _turn,
}

_OF_RATIOS = ("exp", "ln", "lg", "sin", "cos", "tan", "arcsin", "arccos", "arctan")


def _of_a_ratio(function: Callable[[float], float]) -> Callable[[Any], float]:
    return lambda value: function(units.magnitude(value, "pu"))


QUANTITIES: dict[str, Callable[..., Any]] = FLOATS | {
    "total": lambda first, *others: sum(others, first),
    "sqrt": lambda value: abs(value) ** 0.5,
    **{name: _of_a_ratio(FLOATS[name]) for name in _OF_RATIOS},
    "conj": lambda value: value.real - 1j * value.imag,
}

# Where a formula has no value, these give NaN.
ARRAYS: dict[str, Callable[..., Any]] = FLOATS | {
    "total": lambda first, *others: sum(others, first),
    "sqrt": np.sqrt,
    **{name: getattr(np, {"ln": "log", "lg": "log10"}.get(name, name)) for name in _OF_RATIOS},
    "max": lambda *values: reduce(np.maximum, values),
    "min": lambda *values: reduce(np.minimum, values),
    "choose": np.where,
}
