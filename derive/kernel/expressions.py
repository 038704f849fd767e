"""A formula as an unevaluated SymPy tree, in the textbook's order."""

import ast
from typing import Any

import sympy

from .evaluation import FLOATS, RELATIONS, syntax_of
from .grouping import factors, terms

Expression = Any


def parse(text: str) -> Expression:
    return _tree(syntax_of(text))


def _tree(node: ast.expr) -> Expression:
    if len(parts := terms(node)) > 1:
        return sympy.Add(*map(_tree, parts), evaluate=False)
    if len(parts := factors(node)) > 1:
        return sympy.Mul(*map(_tree, parts), evaluate=False)
    match parts[0]:
        case part if part is not node:
            return _tree(part)
        case ast.Constant(value):
            return sympy.Integer(value) if isinstance(value, int) else sympy.Float(value)
        case ast.Name(name):
            return sympy.Symbol(name)
        case ast.BinOp(left, ast.Div(), right):
            return sympy.Mul(_tree(left), sympy.Pow(_tree(right), -1, evaluate=False), evaluate=False)
        case ast.BinOp(left, ast.Pow(), right):
            return sympy.Pow(_tree(left), _tree(right), evaluate=False)
        case ast.Call(ast.Name("sqrt"), [argument]):
            return sympy.Pow(_tree(argument), sympy.S.Half, evaluate=False)
        case ast.Call(ast.Name(name), arguments) if name in FLOATS:
            return sympy.Function(name)(*map(_tree, arguments))
        case ast.Compare(left, [relation], [right]):
            return sympy.Rel(_tree(left), _tree(right), RELATIONS[type(relation)], evaluate=False)
        case ast.IfExp(choice, chosen, otherwise):
            return sympy.Function("choose")(_tree(choice), _tree(chosen), _tree(otherwise))
    raise SyntaxError(f"not part of a formula: {ast.unparse(node)}")


def fraction(expression: Expression) -> tuple[Expression, Expression] | None:
    """The numerator and denominator, where the formula has a fraction bar."""
    if expression.is_Mul and len(expression.args) == 2:
        numerator, last = expression.args
        if last.is_Pow and last.exp == -1:
            return numerator, last.base
    return None
