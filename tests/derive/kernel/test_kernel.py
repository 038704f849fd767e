import doctest
import math
from importlib import import_module

import pytest

from faultbook.derive.errors import DimensionError, InputError
from faultbook.derive.kernel import units
from faultbook.derive.kernel.derivation import Derivation, NoValueError
from faultbook.derive.kernel.formula import Formula, summed
from faultbook.derive.kernel.step import ancestry, in_working_order


@pytest.fixture
def sheet():
    return Derivation()


@pytest.fixture
def data(sheet):
    written = {"S": (630, "kVA"), "U": (400, "V"), "t": (20, "ms"), "k": (5.5, "%")}
    return {name: sheet.given(name, (), *value) for name, value in written.items()}


def test_a_formula_is_evaluated_in_coherent_units(sheet, data):
    current = sheet.about("T").find("I", "A", Formula("S / (sqrt(3) * U)")(**data))
    assert (current.id, current.unit, current.shown_unit) == ("I.T", "kA", "A")
    assert units.magnitude(current.quantity, "A") == pytest.approx(630e3 / 400 / math.sqrt(3))


@pytest.mark.parametrize(
    ("text", "unit"),
    [("S / U**2", "kA"), ("U / S", "ohm"), ("S + U", "MVA"), ("exp(-t)", "pu"), ("k * S", "pu"), ("t > U", "pu")],
)
def test_a_wrong_dimension_raises(sheet, data, text, unit):
    with pytest.raises(DimensionError):
        sheet.about().find("wrong", unit, Formula(text)(**data))
    assert not sheet.steps


def test_a_formula_that_was_right_for_some_units_is_checked_again_for_others(sheet, data):
    ratio = Formula("upper / lower")
    sheet.about().find("I", "kA", ratio(upper=data["S"], lower=data["U"]))
    with pytest.raises(DimensionError):
        sheet.about().find("wrong", "kA", ratio(upper=data["U"], lower=data["S"]))


@pytest.mark.parametrize(
    ("text", "expected"),
    [("8 - (3 - 1)", 6), ("8 / (4 / 2)", 4), ("8 / 4 * 2", 4), ("-2**2", -4), ("-(1 - 3) * 2", 4), ("1 * 1", 1)],
)
def test_the_textbooks_order_keeps_the_rules_of_arithmetic(text, expected):
    assert Formula(text).function() == expected


@pytest.mark.parametrize("text", ["k / (k - k)", "sqrt(k - 1)", "exp(100000 * k)"])
def test_a_formula_with_no_value_names_its_step_and_its_data(sheet, data, text):
    with pytest.raises(NoValueError, match=r"step x\.T: .* k = 0\.055"):
        sheet.about("T").find("x", "pu", Formula(text)(**data))


def test_a_sum_that_cancels_is_exactly_zero(sheet):
    terms = [sheet.given(f"u{value}", (), value, "pu") for value in (0.1, 0.2, -0.3)]
    assert sheet.about().find("x", "pu", summed(terms)).value == 0


def test_no_two_ids_differ_by_letter_case_alone(sheet):
    sheet.about("w").state("x", 1, "pu")
    with pytest.raises(InputError, match="two steps"):
        sheet.about("W").state("X", 1, "ohm")


def test_a_renamed_step_keeps_its_place(sheet):
    steps = [sheet.about().state(kind, 1, "pu") for kind in "abc"]
    sheet.rename(steps[1], "x", ("K",))
    assert list(sheet.steps) == ["a", "x.K", "c"]


def test_a_step_is_worked_after_all_that_it_reads(sheet, data):
    current = sheet.about().find("I", "kA", Formula("S / U")(**data))
    impedance = sheet.about().find("Z", "ohm", Formula("U / I")(I=current, **data))
    assert list(in_working_order([impedance])) == [data["U"], data["S"], current, impedance]
    assert ancestry([current]) == {current, data["S"], data["U"]}


def test_prefixes_convert_exactly_and_only_within_a_dimension():
    assert (units.convert(400.0, "V", "kV"), units.convert(0.4, "kV", "V")) == (0.4, 400)
    assert units.convert(0.028, "ohm*mm2/m", "ohm*mm2/km") == 28
    with pytest.raises(DimensionError):
        units.convert(1.0, "kV", "kA")


def test_typed_text_is_no_unit():
    with pytest.raises(DimensionError):
        units.quantity(1, "1,5 kA")


def test_a_rule_inside_another_keeps_its_own_steps_where_their_names_clash(sheet, data):
    """Both formulas have a `k`: (2 · 0.055) / 0.055 would be 2."""
    half = sheet.given("half", (), 0.5, "pu")
    rule = Formula("inner / k")(inner=Formula("2 * k")(k=data["k"]), k=half)
    assert sheet.about().find("ratio", "pu", rule).value == pytest.approx(0.22)


@pytest.mark.parametrize(
    "module", ["faultbook", *(f"faultbook.derive.kernel{name}" for name in ("", ".formula", ".mutations"))]
)
def test_the_examples_in_docstrings_run(module):
    failed, tried = doctest.testmod(import_module(module))
    assert tried and not failed
