"""The terms of a sum and the factors of a product, as a formula is both printed and calculated."""

import ast

ONE, MINUS_ONE = ast.Constant(1), ast.Constant(-1)


def terms(node: ast.expr) -> list[ast.expr]:
    """A term that is subtracted comes negated. Brackets keep any term whole but the first."""
    match node:
        case ast.BinOp(left, ast.Add(), right):
            return [*terms(left), right]
        case ast.BinOp(left, ast.Sub(), right):
            return [*terms(left), ast.UnaryOp(ast.USub(), right)]
        case ast.Call(ast.Name("total"), [only]):
            return terms(only)
        case ast.Call(ast.Name("total"), arguments):
            return arguments
    return [node]


def factors(node: ast.expr) -> list[ast.expr]:
    """A sign is a factor of −1, a fraction is one factor, and a factor of 1 is none."""
    match node:
        case ast.BinOp(left, ast.Mult(), right):
            return [each for each in (*factors(left), *factors(right)) if not _is_one(each)] or [ONE]
        case ast.UnaryOp(ast.USub(), operand):
            return [MINUS_ONE, *factors(operand)]
        case ast.Call(ast.Name("total"), [only]):
            return factors(only)
    return [node]


def _is_one(node: ast.expr) -> bool:
    return isinstance(node, ast.Constant) and type(node.value) is int and node.value == 1
