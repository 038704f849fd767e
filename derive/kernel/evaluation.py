"""A formula's text as a Python function of floats, of arrays or of Pint's quantities.

The text is our own source code. What a user types never comes here.
"""

import ast
import cmath
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import reduce
from typing import Any

import numpy as np

from . import units
from .grouping import factors, terms

# Below this share of its largest term, a sum is rounding noise: a star leg of 1e-17 is a leg of zero.
_NOISE = 1e-11

# `a` is the operator of symmetrical components; `whole` is printed as 100 %.
CONSTANTS = {"j": 1j, "a": complex(-0.5, math.sqrt(3) / 2), "whole": 1.0}
RELATIONS: Mapping[type[ast.cmpop], str] = {ast.Gt: ">", ast.GtE: ">=", ast.Lt: "<", ast.LtE: "<="}


def syntax_of(text: str) -> ast.expr:
    """A formula is Python's arithmetic, comparisons and `x if choice else y`, with the functions of `FLOATS`."""
    return ast.parse(text, mode="eval").body


def variables(node: ast.AST) -> Iterator[str]:
    """The names that a formula reads, left to right, but a choice before its branches."""
    if isinstance(node, ast.Name) and node.id not in CONSTANTS:
        yield node.id
    for part in node.args if isinstance(node, ast.Call) else ast.iter_child_nodes(node):
        yield from variables(part)


def to_function(node: ast.expr, names: Sequence[str], functions: Mapping[str, Any]) -> Callable[..., Any]:
    # SymPy's lambdify would reorder the terms, and importing it takes a fifth of the time that a class is marked in.
    return compiled(_code(node, functions), names, functions)


def compiled(code: str, names: Sequence[str], functions: Mapping[str, Any]) -> Callable[..., Any]:
    function: Callable[..., Any] = eval(f"lambda {', '.join(names)}: {code}", {**CONSTANTS, **functions})
    return function


def _code(node: ast.expr, functions: Mapping[str, Any]) -> str:
    def written(*parts: ast.expr) -> list[str]:
        return [_code(part, functions) for part in parts]

    if len(parts := terms(node)) > 1:
        return f"total({', '.join(written(*parts))})"
    if len(parts := factors(node)) > 1:
        return f"({' * '.join(written(*parts))})"
    match parts[0]:
        case part if part is not node:
            return _code(part, functions)
        case ast.Constant(int() | float() as number):
            return f"({float(number)!r})"
        case ast.Name(name):
            return name
        case ast.BinOp(left, ast.Div(), right):
            return "({} / {})".format(*written(left, right))
        case ast.BinOp(left, ast.Pow(), right):
            return "({} ** {})".format(*written(left, right))
        case ast.Compare(left, [relation], [right]) if type(relation) in RELATIONS:
            return "(1.0 * ({1} {0} {2}))".format(RELATIONS[type(relation)], *written(left, right))
        case ast.IfExp(choice, chosen, otherwise):
            # Of single values, the branch that is not taken may have none.
            form = "choose({0}, {1}, {2})" if "choose" in functions else "({1} if {0} else {2})"
            return form.format(*written(choice, chosen, otherwise))
        case ast.Call(ast.Name(name), arguments) if name in FLOATS:
            return f"{name}({', '.join(written(*arguments))})"
    raise SyntaxError(f"not part of a formula: {ast.unparse(node)}")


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
