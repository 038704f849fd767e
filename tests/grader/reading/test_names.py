"""Names against the symbols that the sheets print, where many steps look alike."""

from functools import cache

import pytest

from faultbook.derive.assignment.file import load_assignment
from faultbook.grader.reading import Upload, read_submissions
from faultbook.grader.reading.questions import questionnaire
from faultbook.grader.reading.submission import Questionnaire
from tests.grader.reading.cascade_class import DATA


@cache
def questions(case):
    return questionnaire(load_assignment(DATA / f"cases/{case}.toml"))


def typed_answers(text, asked):
    (submission,) = read_submissions([Upload("work.txt", text.encode())], asked, variant=asked.variants[0]).submissions
    assert not submission.warnings
    return {step: answer.typed for step, answer in submission.answers.items()}


@pytest.mark.parametrize("case", ["cascade", "substation", "components", "lv-loop"])
def test_every_printed_symbol_names_its_own_step(case):
    asked = questions(case).asked
    text = "\n".join(f"{question.spellings[0]} = {number}" for number, question in enumerate(asked))
    assert typed_answers(text, questions(case)) == {question.id: str(number) for number, question in enumerate(asked)}


@pytest.mark.parametrize("name", ["correct", "symbols", "one-slip"])
def test_the_reference_submissions_name_every_asked_step(name):
    cascade = questions("cascade")
    (submission,) = read_submissions([DATA / f"cases/submission-{name}.csv"], cascade, variant="7").submissions
    assert submission.answers.keys() == {question.id for question in cascade.asked}


@pytest.mark.parametrize("asked", [{"I_sub.K", "x.G"}, {"I_pu.K", "x_ohm.G"}, {"I_sub.K", "I_pu.K", "x.G", "x_ohm.G"}])
def test_a_star_or_a_capital_tells_two_steps_apart_whichever_is_asked(asked):
    every = [*questions("cascade").asked, *questions("cascade").other]
    chosen = Questionnaire([q for q in every if q.id in asked], [q for q in every if q.id not in asked], ["7"])
    answers = typed_answers("I″*К = 0,223\nI″К = 3,12\nxГ = 0,325\nXГ = 0,13", chosen)
    assert answers == {"I_pu.K": "0,223", "I_sub.K": "3,12", "x.G": "0,325", "x_ohm.G": "0,13"}
