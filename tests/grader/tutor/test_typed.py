import cmath
import math

import pytest

from faultbook.grader.reading.submission import Question
from faultbook.grader.tutor.typed import read_typed

CURRENT, IMPEDANCE = Question("I", "kA", (), {}, False), Question("z", "ohm", (), {}, True)


@pytest.mark.parametrize(
    ("typed", "value"),
    [
        ("0,13·1000/400", 0.325),
        ("1000/(√3·20)", 1000 / math.sqrt(3) / 20),
        ("1000/(sqrt(3)*20) кА", 1000 / math.sqrt(3) / 20),
        ("2√3", 2 * math.sqrt(3)),
        ("2(3+4)", 14),
        ("(1+1)(3+4)kA", 14),
        ("3*400 А", 1.2),
        ("3*400A", 1.2),
        ("I = 10 : 4 =", 2.5),
        ("I = 10/4 = 2,6 kA", 2.6),
        ("1 + e^(-0,01/0,05)", 1 + math.exp(-0.2)),
        ("115²/1000", 13.225),
        ("2π·50", 100 * math.pi),
        ("log10(1000)", 3),
        ("10·sin(30°)", 5),
        ("1,5e-3", 0.0015),
        ("1,5·10^-3", 0.0015),
        ("1,5·10⁻³", 0.0015),
        ("1 250 A", 1.25),
        ("−2,5", -2.5),
        ("3,12 кА (3120 А)", 3.12),
    ],
)
def test_arithmetic_is_worked_out(typed, value):
    assert read_typed(typed, CURRENT).value == pytest.approx(value)


@pytest.mark.parametrize(
    ("typed", "value"),
    [
        ("3+j4", 3 + 4j),
        ("3 − 4j Ом", 3 - 4j),
        ("1/j2", -0.5j),
        ("(1+j2)·(3+j4)/(4+j6)", (1 + 2j) * (3 + 4j) / (4 + 6j)),
        ("5∠-30°", cmath.rect(5, -math.pi / 6)),
        ("10∠90°/2∠30°", cmath.rect(5, math.pi / 3)),
        ("5·e^(j30°)", cmath.rect(5, math.pi / 6)),
        ("5·e^(j30)", cmath.rect(5, math.pi / 6)),
        ("5∠-1 rad", cmath.rect(5, -1)),
        ("(2+j1)*1000 мОм", 2 + 1j),
    ],
)
def test_complex_arithmetic(typed, value):
    assert read_typed(typed, IMPEDANCE).value == pytest.approx(value)


@pytest.mark.parametrize(
    "typed",
    [
        "1/0",
        "sqrt(-1)",
        "9^9^9^9",
        "x*2",
        "2*3 kV",
        "(1+2",
        "__import__('os')",
        "(1).real",
        "1+" * 400 + "1",
        "1/2 kA/3",
    ],
)
def test_anything_else_is_unreadable(typed):
    assert read_typed(typed, CURRENT).status == "unreadable"
