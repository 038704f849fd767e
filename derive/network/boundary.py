"""The conditions at an unsymmetrical fault, solved in symbols."""

from functools import cache
from typing import NamedTuple

import sympy

from ..kernel.formula import Formula


class Boundary(NamedTuple):
    """The shunt that a fault adds, and I2 and I0 in terms of I1, from the impedances `z_neg` and `z_zero`."""

    shunt: Formula
    negative: Formula
    zero: Formula


@cache
def boundary(kind: str) -> Boundary:
    """Solve the conditions at the fault, written in phase values, for the sequence currents."""
    i1, i2, i0, u1, z2, z0, a = sympy.symbols("I1 I2 I0 U1 z_neg z_zero a")

    def phases(first: sympy.Expr, second: sympy.Expr, zero: sympy.Expr) -> list[sympy.Expr]:
        # With a² written as −1 − a, the operator can stay a symbol, and cancels.
        return [first + second + zero, (-1 - a) * first + a * second + zero, a * first + (-1 - a) * second + zero]

    ia, ib, ic = phases(i1, i2, i0)
    ua, ub, uc = phases(u1, -z2 * i2, -z0 * i0)
    are_zero = {"2": [ia, ib + ic, ub - uc], "1": [ib, ic, ua], "1,1": [ia, ub, uc]}[kind]
    ((voltage, negative, zero),) = sympy.linsolve(are_zero, u1, i2, i0)
    return Boundary(
        Formula(str(sympy.factor(voltage / i1)), "shunt"),
        Formula(_times_first(negative / i1), "negative_current", scales="I1"),
        Formula(_times_first(zero / i1), "zero_current", scales="I1"),
    )


def _times_first(ratio: sympy.Expr) -> str:
    """The text of I1 times a ratio, with its sign in front."""
    ratio = sympy.factor(ratio)
    if ratio == 0:
        return "0"
    sign, size = ("-", -ratio) if ratio.could_extract_minus_sign() else ("", ratio)
    return f"{sign}I1" if size == 1 else f"{sign}I1 * ({size})"
