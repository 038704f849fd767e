import cmath
import csv
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from faultbook.derive.kernel import units
from faultbook.grader.language.messages import LANGUAGES, Language
from faultbook.grader.reading import read_answer
from faultbook.grader.reading.submission import Answer, Question
from tests.grader.reading.cascade_class import DATA, QUESTIONS, SOLUTION

with (DATA / "cases/typed-answers.csv").open(encoding="utf-8") as stream:
    TYPED_ANSWERS = list(csv.reader(stream))[1:]

CURRENT, REACTANCE = QUESTIONS["I_sub.K"], QUESTIONS["x.G"]
PHASOR = Question("I_a.K", "kA", is_phasor=True)
VERDICT = Question("check.Q", "", words={"yes": ["проходить", "passes"], "no": ["не проходить", "fails"]})
LETTER = Question("theory.1", "", words=dict.fromkeys("ABCD", ()))
PIECES = [*"0123456789,.-+−eEеjJ∠°^*·()[]{}=≈ '/;:%#\\²⁻¹①٣", "10", "кА", "в.о.", "rad", "exp", " або ", "999", "груд"]


@pytest.mark.parametrize(("step", "typed", "verdict"), TYPED_ANSWERS)
def test_the_reference_answers(step, typed, verdict):
    reading = read_answer(Answer(typed), QUESTIONS[step])
    if verdict in ("missing", "unreadable"):
        assert reading.status == verdict
    else:
        assert reading.status == "read"
        assert (reading.value == pytest.approx(SOLUTION[step], rel=0.002)) == (verdict == "correct")


@pytest.mark.parametrize(
    ("answer", "question", "value"),
    [
        (Answer("3120", "А"), CURRENT, 3.12),
        (Answer("3,12 кА", "А"), CURRENT, 3.12),
        (Answer("3,120 A"), CURRENT, 0.00312),
        (Answer("I = 3,12 кА = 0,223 в.о."), CURRENT, 3.12),
        (Answer("−j3,12"), CURRENT, 3.12),
        (Answer("−j0,325"), REACTANCE, -0.325),
        (Answer("0,01 + j0,325"), REACTANCE, 0.325),
        (Answer("3000 − j4000 А"), PHASOR, 3 - 4j),
    ],
)
def test_the_value_is_in_the_form_and_unit_that_were_asked(answer, question, value):
    assert read_answer(answer, question).value == pytest.approx(value)


@pytest.mark.parametrize(
    ("question", "typed", "result"),
    [
        (REACTANCE, "46359", "date"),
        (REACTANCE, "130 Ом", "other_dimension"),
        (VERDICT, "Вимикач НЕ проходить.", "no"),
        (VERDICT, "it passes", "yes"),
        (VERDICT, "it never fails", "negated"),
        (VERDICT, "passes or fails", "several_values"),
        (VERDICT, "1", "unknown_option"),
        (LETTER, "b)", "B"),
        (LETTER, "Відповідь: С", "C"),
        (LETTER, "A, B", "unknown_letter"),
    ],
)
def test_words_and_reasons(question, typed, result):
    reading = read_answer(Answer(typed), question)
    assert (reading.reason or reading.value) == result


@settings(max_examples=600)
@given(st.text(max_size=210) | st.lists(st.sampled_from(PIECES), max_size=14).map("".join), st.text(max_size=3))
def test_any_text_gives_a_finite_value_or_a_reason_in_every_language(typed, unit):
    for question in (CURRENT, REACTANCE, PHASOR, VERDICT, LETTER):
        reading = read_answer(Answer(typed, unit), question)
        if reading.status == "unreadable":
            assert all(Language(code)(f"unreadable.{reading.reason}", **reading.details) for code in LANGUAGES)
        elif reading.status == "read":
            assert reading.value in question.words if question.words else cmath.isfinite(reading.value)


SIZES = st.builds(lambda digits, power: digits * 10.0**power, st.floats(1, 10), st.integers(-12, 12))
SIGNED = SIZES | SIZES.map(lambda size: -size)


@pytest.mark.parametrize("code", LANGUAGES)
@settings(max_examples=25)
@given(value=SIGNED)
def test_every_printed_number_reads_back_in_every_unit(code, value):
    language = Language(code)
    powers = {"MW": "MW", "kW": "MW", "W": "MW", "Mvar": "Mvar", "kvar": "Mvar", "var": "Mvar"}
    for unit, coherent in (units.COHERENT | powers).items():
        reading = read_answer(Answer(f"{language.number(value)}\xa0{language.unit(unit)}"), Question("q", coherent))
        assert reading.value == pytest.approx(units.convert(value, unit, coherent), rel=5.1e-4, abs=0), unit


@pytest.mark.parametrize("code", LANGUAGES)
@given(real=SIGNED, size=SIZES, degrees=st.floats(-180, 180), unit=st.sampled_from(["kA", "kV", "ohm", "pu", "MVA"]))
def test_every_printed_phasor_reads_back(code, real, size, degrees, unit):
    language = Language(code)
    number = language.number
    for text, value in {
        f"{number(real)} − j{number(size)}": complex(real, -size),
        f"({number(real)} + j{number(size)})": complex(real, size),
        f"−j{number(size)}": -1j * size,
        f"{number(size)}∠{number(degrees)}°": cmath.rect(size, math.radians(degrees)),
    }.items():
        reading = read_answer(Answer(f"{text} {language.unit(unit)}"), Question("q", unit, is_phasor=True))
        assert reading.value == pytest.approx(value, rel=1.5e-3, abs=0)
