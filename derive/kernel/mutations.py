"""The ways in which a formula can be written wrong, found from its own tree.

>>> from faultbook.derive.kernel.formula import Formula
>>> for mutation in mutations(Formula("S / (sqrt(3) * U)"))[:4]:
...     print(mutation.mistake, mutation.formula.text, sep=": ")
factor-dropped: (S)
factor-dropped: (1 / (sqrt(3) * U))
ratio-inverted: ((sqrt(3) * U) / (S))
ratio-inverted: ((S) * (sqrt(3) * U))
"""

import ast
from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import cache, cached_property
from typing import Any, NamedTuple

from . import evaluation
from .formula import Formula

# The chance that a student makes one such slip in a formula that they have to write.
COMMON, UNUSUAL, RARE = 2e-3, 6e-4, 1.5e-4
_ROOTS = {"sqrt(3)": "no-sqrt3", "sqrt(2)": "peak-for-rms"}


class Mutant(Formula):
    """A formula with one thing changed. It keeps its parent's names, and so fits the same inputs."""

    def __init__(self, text: str, names: tuple[str, ...]) -> None:
        super().__init__(text)
        self.names = names

    @cached_property
    def function(self) -> Callable[..., Any]:  # type: ignore[override]
        """Straight from the text: thousands are tried, and only one is ever printed."""
        return evaluation.compiled(self.text, self.names, evaluation.FLOATS)


class Mutation(NamedTuple):
    """`habit` is the same wherever the same thing is done to the same part of a formula."""

    mistake: str
    chance: float
    formula: Formula
    habit: Hashable


class _Edit(NamedTuple):
    """What is written in place of a node. A `habit` is given where the same is done in unlike formulas."""

    mistake: str
    chance: float
    text: str
    habit: Hashable = None


@cache
def mutations(formula: Formula) -> Sequence[Mutation]:
    """Each once, under its likeliest name."""
    text, found = formula.text, dict[str, Mutation]()
    for node in ast.walk(formula.syntax):
        if isinstance(node, ast.expr):
            for mistake, chance, written, habit in _Editor(text).edits(node):
                whole = f"{text[: node.col_offset]}({written}){text[node.end_col_offset :]}"
                if whole not in found or chance > found[whole].chance:
                    habit = habit or (text[node.col_offset : node.end_col_offset], written)
                    found[whole] = Mutation(mistake, chance, Mutant(whole, formula.names), habit)
    return list(found.values())


class _Editor:
    def __init__(self, text: str) -> None:
        self._text = text

    def _of(self, node: ast.expr) -> str:
        return self._text[node.col_offset : node.end_col_offset]

    def edits(self, node: ast.expr) -> Iterator[_Edit]:
        match node:
            case ast.BinOp(left, ast.Mult(), right):
                yield from self._in_product(left, right)
            case ast.BinOp(left, ast.Div(), right):
                yield from self._in_fraction(left, right)
            case ast.BinOp(left, ast.Add() | ast.Sub() as sign, right):
                yield from self._in_sum(self._of(left), "+" if isinstance(sign, ast.Add) else "-", self._of(right))
            case ast.BinOp(ast.Name("a"), ast.Pow(), _):
                pass
            case ast.BinOp(base, ast.Pow(), _):
                yield _Edit("power-dropped", COMMON, self._of(base))
            case ast.UnaryOp(ast.USub(), operand):
                yield _Edit("sign-flipped", UNUSUAL, self._of(operand))
            case ast.Call(ast.Name("total"), terms) if len(terms) > 1:
                yield from self._in_total(list(map(self._of, terms)))
            case ast.Call(ast.Name(function), [argument]):
                yield from self._in_function(function, argument)
            case ast.Constant(3) if not self._text[: node.col_offset].endswith("sqrt("):
                yield _Edit("wrong-constant", COMMON, "sqrt(3)")
        # Phases B and C change places if the operator a and its square do.
        if node.col_offset == 0 and node.end_col_offset == len(self._text) and "a**2 * " in self._text:
            yield _Edit("phases-swapped", COMMON, _with_operators_swapped(self._text), "phases-swapped")

    def _in_product(self, left: ast.expr, right: ast.expr) -> Iterator[_Edit]:
        for dropped, kept in ((right, left), (left, right)):
            is_operator = self._of(kept) in ("j", "-j") or self._of(dropped) in ("a", "a**2")
            if not (is_operator or self._is_run_of_factors(dropped)):
                yield self._dropped(dropped, self._of(kept))
        yield _Edit("ratio-inverted", RARE, f"({self._of(left)}) / ({self._of(right)})")

    def _in_fraction(self, numerator: ast.expr, denominator: ast.expr) -> Iterator[_Edit]:
        above, below = self._of(numerator), self._of(denominator)
        if below == "whole":
            return
        yield self._dropped(denominator, above)
        if above != "1":
            yield self._dropped(numerator, f"1 / ({below})")._replace(chance=UNUSUAL)
        yield _Edit("ratio-inverted", COMMON, f"({below}) / ({above})")
        yield _Edit("ratio-inverted", RARE, f"({above}) * ({below})")
        if branches := self._parallel_branches(numerator, denominator):
            yield _Edit("series-for-parallel", 2 * COMMON, " + ".join(branches))
            yield from (_Edit("element-left-out", COMMON, kept) for kept in branches if len(branches) == 2)

    def _dropped(self, factor: ast.expr, rest: str) -> _Edit:
        if mistake := _ROOTS.get(self._of(factor)):
            return _Edit(mistake, COMMON, rest, mistake)
        return _Edit("factor-dropped", COMMON, rest, ("factor-dropped", self._of(factor)))

    def _is_run_of_factors(self, node: ast.expr) -> bool:
        """`a * b` in `a * b * c` is no one factor, though the tree holds it as one."""
        is_product = isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult)
        return is_product and not self._text[node.end_col_offset :].startswith(")")

    def _parallel_branches(self, numerator: ast.expr, denominator: ast.expr) -> list[str]:
        """The branches, if the fraction is a · b / (a + b) or 1 / (1 / a + 1 / b + …)."""
        match numerator, denominator:
            case ast.BinOp(a, ast.Mult(), b), ast.BinOp(c, ast.Add(), d):
                branches = [self._of(a), self._of(b)]
                return branches if sorted(branches) == sorted([self._of(c), self._of(d)]) else []
            case ast.Constant(1), ast.Call(ast.Name("total"), terms):
                branches = [self._of(term).removeprefix("1 / ") for term in terms]
                return branches if all(self._of(term).startswith("1 / ") for term in terms) else []
        return []

    def _in_sum(self, first: str, sign: str, second: str) -> Iterator[_Edit]:
        yield _Edit("term-dropped", COMMON, first)
        yield _Edit("term-dropped", COMMON, second)
        yield _Edit(
            "sign-flipped", UNUSUAL if sign == "+" else COMMON, f"{first} {'-' if sign == '+' else '+'} ({second})"
        )
        if sign == "+" and first.isidentifier() and second.isidentifier():
            yield _Edit("parallel-for-series", RARE, f"{first} * {second} / ({first} + {second})")

    def _in_total(self, terms: list[str]) -> Iterator[_Edit]:
        for number, term in enumerate(terms):
            others = terms[:number] + terms[number + 1 :]
            yield _Edit("term-dropped", COMMON, " + ".join(others))
            yield _Edit("sign-flipped", RARE / len(terms), f"{' + '.join(others)} - ({term})")
        if all(term.isidentifier() for term in terms):
            yield _Edit("parallel-for-series", RARE, f"1 / ({' + '.join(f'1 / {term}' for term in terms)})")

    def _in_function(self, function: str, argument: ast.expr) -> Iterator[_Edit]:
        inner = self._of(argument)
        match function, argument:
            case "sqrt", ast.Constant():
                yield _Edit("wrong-constant", COMMON, inner)
                yield _Edit("wrong-constant", UNUSUAL, "sqrt(2)" if inner == "3" else "sqrt(3)")
            case "sqrt", _:
                yield _Edit("root-dropped", COMMON, inner)
            case "turn", _:
                opposite = inner.removeprefix("-") if inner.startswith("-") else f"-{inner}"
                yield _Edit("wrong-shift", 2 * COMMON, "1", "not turned")
                yield _Edit("wrong-shift", 2 * COMMON, f"turn({opposite})", "turned back")
            case "sin" | "cos", _:
                yield _Edit("swapped", COMMON, f"{'cos' if function == 'sin' else 'sin'}({inner})")
            case "conj", _:
                yield _Edit("sign-flipped", COMMON, inner)
        match function, argument:
            case "sqrt", ast.BinOp(ast.BinOp(a, ast.Pow(), _), ast.Add(), ast.BinOp(b, ast.Pow(), _)):
                yield _Edit("added-as-numbers", COMMON, f"{self._of(a)} + ({self._of(b)})")


def _with_operators_swapped(text: str) -> str:
    return "a * ".join(part.replace("a * ", "a**2 * ") for part in text.split("a**2 * "))
