import cmath
import math

import pytest

from faultbook.derive.errors import UnreadableError
from faultbook.derive.inputs.quantities import parse_quantity, parse_unit, split_heading


@pytest.mark.parametrize(
    "text",
    [
        *["3,12кa", "3,12 (кА)", "3,12 [kA]", "3,12, кА", "3, 12 кА", "3,12 к А", "3,12 кілоампер", "3.12 kiloamps"],
        *["３．１２ kA", "(3,12 кА)", "**3,12 кА**", "«3,12 кА»", "312·10⁻² кА", "0,312*10^(1) кА", "312·10-2 кА"],
        *["I=3,12кА;", "0,223*14 ≈ 3,12 кА", "0,223*14 => 3,12 кА", "0,223·14 → 3,12 кА", "I = 3120 А = 3,12 кА"],
        *["Відповідь: 3,12 кА", "Ответ - 3,12 кА", "струм дорівнює 3,12 кА", "близько 3,12 кА"],
        *["3.12 kA (approx.)", "3,12 кА (при Sб = 100 МВА)", "3,12 кА // перевірено", "3,12 кА — струм у точці"],
        *[r"$3{,}12\,\text{кА}$", r"I \approx 0.312 \times 10^{1}\ \mathrm{kA}", "I = √(9 + 0,73) = 3,12 кА"],
    ],
)
def test_ways_to_write_one_current(text):
    assert parse_quantity(text) == (pytest.approx(3.12), "kA")


@pytest.mark.parametrize(
    ("text", "value"),
    [("1,234", 1.234), ("1 234,5", 1234.5), ("1,234.5", 1234.5), ("1.234,5", 1234.5), ("1'234", 1234), (",5", 0.5),
     ("1,234,567", 1234567), ("– 2", -2), ("10⁻³", 0.001), ("2Е-2", 0.02), ("03.12", 3.12)],
)  # fmt: skip
def test_decimal_signs_and_digit_groups(text, value):
    assert parse_quantity(text) == (pytest.approx(value), "")


@pytest.mark.parametrize(
    "text",
    [
        *["3 − j4", "3-4j", "3 - 4i", "-j4 + 3", "(3 − j4) кА", "3 + j(-4)", "3 + -j4", "3 − ј·4", "3-j4 = 5∠-53,13°"],
        *["5∠−53,13°", "5 кА ∠ -53.13", "5<-53.13 град", "5/-53,13°", "5 кА, -53,13°", "5 (−53,13°)", "5∠306,87⁰"],
        *["5∠-0.9273 rad", "5·e^(−j53,13°)", "5e-j53.13", "5 exp(-0.9273 rad j)", r"5\angle -53.13^\circ"],
    ],
)
def test_ways_to_write_one_phasor(text):
    assert parse_quantity(text).value == pytest.approx(3 - 4j, abs=1e-3)


def test_a_phasor_keeps_its_unit_on_either_side_of_the_angle():
    for text in ("5 кА∠90°", "5∠90° кА"):
        assert parse_quantity(text) == (pytest.approx(cmath.rect(5, math.pi / 2)), "kA")


@pytest.mark.parametrize(
    ("reason", "texts"),
    [
        ("several_values", ["3 12", "3,l2", "I1=3,12 I2=6,44", "I = 3,12 кА I2 = 6", "3,12 (або I = 3,5)"]),
        ("several_values", ["3,12 кА при U = 37,5 кВ", "3,12; 6,44", "3,12 ± 0,01", "3,12 (2 при S = 100)"]),
        ("expression", ["0,223*14", "=0,223*14", "1/3", "3,12*103"]),
        ("date", ["3-Dec", "янв.37", "Apr-89", "28.вер", "2026-12-03 00:00:00", "03.12.2026", "1:10", "01.01"]),
        ("spreadsheet_error", ["#ЗНАЧ!", "####", "Err:502"]),
        ("not_a_number", ["inf", "не 3,12", "<3,12", "__import__('os')"]),
        ("unknown_unit", ["3,12 k", "3 МОм", "3 parsec"]),
        ("angle_unit", ["5 exp(-j1.57)"]),
        ("out_of_range", ["1e999", "1e999∠1", "1∠1e999", "10^99999999999"]),
        ("too_long", ["1" * 201]),
    ],
)
def test_what_is_not_one_value_is_refused_by_cause(reason, texts):
    for text in texts:
        with pytest.raises(UnreadableError, match=reason):
            parse_quantity(text)


@pytest.mark.parametrize(
    ("unit", "spellings"),
    [
        ("pu", ["в. о.", "o.e.", "відн. од", "отн. ед.", "в/о", "per unit", "відносних одиниць", "*"]),
        ("MVA", ["МВ·А", "мва", "MBA", "mva"]),
        ("mohm", ["мОм", "mΩ", "milliohm"]),
        ("mA", ["мА", "mA"]),
        ("MA", ["МА", "MA"]),
        ("kA2s", ["кА²·с", "kA^2*s", "кА2с"]),
        ("ohm/km", ["Ом/км", "ohm per km"]),
    ],
)
def test_unit_spellings(unit, spellings):
    assert {parse_unit(spelling) for spelling in spellings} == {unit}


def test_a_heading_gives_up_only_what_is_a_unit():
    assert split_heading("G.S [MVA]") == ("G.S", "MVA")
    assert split_heading("I″, кА") == split_heading("I″ (кА)") == ("I″", "кА")
    assert split_heading("I(1,1)") == ("I(1,1)", "")
