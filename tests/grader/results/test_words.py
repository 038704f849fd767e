import string
import typing

import pytest

from faultbook.grader import results
from faultbook.grader.language.messages import LANGUAGES, Language, catalogue
from faultbook.grader.language.runs import as_text
from faultbook.grader.language.subject_words import entries
from faultbook.grader.marking import Verdict
from faultbook.grader.reading.submission import Reading
from faultbook.grader.results import words
from tests.grader.results.graded import EN, student

MISTAKES = {key.split(".")[1] for key in entries() if key.startswith("mistake.")}


def fields(message):
    return {name for _, name, _, _ in string.Formatter().parse(message) if name}


@pytest.mark.parametrize("code", LANGUAGES)
def test_every_language_has_every_message_with_the_same_fields(code):
    own, english = catalogue(code, "marks"), catalogue("en", "marks")
    assert {key: fields(text) for key, text in own.items()} == {key: fields(text) for key, text in english.items()}


@pytest.mark.parametrize("code", LANGUAGES)
def test_every_mistake_and_verdict_has_words_of_its_own(code):
    language = Language(code)
    advice = {as_text(results.mistake_advice(mistake, language)) for mistake in MISTAKES}
    assert len(advice) == len({results.mistake_name(mistake, language) for mistake in MISTAKES}) == len(MISTAKES)
    assert not any("{" in text for text in advice)
    assert len({results.verdict_name(verdict, language) for verdict in typing.get_args(Verdict)}) == 6


@pytest.mark.parametrize(
    ("typed", "read", "deviation"),
    [
        ("3120 А", "3,12 кА", "−0,08 %"),
        ("I = 3,5", "3,5 кА", "+12,1 %"),
        ("3120", "3120 кА", "×999"),
        ("0", "0 кА", "−100,0 %"),
        ("", "", ""),
        ("3 кВ", "Ця величина не вимірюється в «кВ».", ""),
    ],
)
def test_how_an_answer_was_read(typed, read, deviation):
    marked, language = student(changes={"I_sub.K": typed}), Language("uk")
    mark = next(mark for mark in marked.marks if mark.step.id == "I_sub.K")
    text = results.reading_text(mark.reading, mark.step, words.notation_of(marked.solution, language))
    shown = (text, words.deviation_text(mark, language))
    assert [each.replace("\xa0", " ").replace("kV", "кВ") for each in shown] == [read, deviation]


def test_a_unit_of_another_dimension_is_named_in_the_students_language():
    reading = Reading("unreadable", reason="other_dimension", details={"unit": "kV"})
    assert "«кВ»" in words.unreadable_reason(reading, Language("uk"))


def test_users_text_loses_only_what_cannot_be_shown():
    assert words.printable("\tЇ\x1b[2J\r\nb\u202e\x9b\udc80\uffff ") == "Ї�[2J b���"


def test_an_override_settles_an_unreadable_answer():
    marked = student(changes={"x.G": "1/3"})
    (concern,) = results.concerns([marked])
    assert "“1/3”" in results.concern_text(concern, EN)
    marked.override("x.G", 1, "")
    assert results.concerns([marked]) == []
