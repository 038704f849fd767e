import io
import math
import re

import pytest
from openpyxl import load_workbook

from faultbook.derive.solution import solve
from faultbook.grader.exams import papers
from tests.grader.exams.papers.moodle_site import imported
from tests.grader.exams.papers.sittings import EN, THEORY, cascade


def for_students(assignment, variant="7"):
    """The text of all that students see."""
    variants = [variant]
    sheet = load_workbook(io.BytesIO(papers.workbook(assignment, EN, variants=variants))).active
    hints = [each.prompt for each in sheet.data_validations.dataValidation]
    (question,) = imported(papers.moodle_xml(assignment, EN, variants=variants))
    return [
        papers.papers(assignment, EN, variants=variants, form="text").decode(),
        papers.handout(assignment, EN, variants=variants, form="text").decode(),
        " ".join([*(str(cell) for row in sheet.values for cell in row), *hints]),
        " ".join([question.summary().replace("_", ""), question.element.findtext("generalfeedback/text")]),
    ]


def stated(text, symbol):
    return re.search(rf"{symbol}\S*\s=\s\d", text.replace("_", ""))


@pytest.mark.parametrize("variant", ["7", "8", "16"])
def test_no_number_that_students_see_is_an_answer(variant):
    solution = solve(cascade(), variant)
    data = set(map(float, (cell for cell in cascade().table.rows[variant].cells.values() if cell[0].isdigit())))
    answers = [solution.derivation[step].value for step in solution.asked]
    for text in for_students(cascade(), variant):
        numbers = set(map(float, re.findall(r"\d+\.?\d*", re.sub(r"Faultbook-\w+", "", text)))) - data
        assert not [number for number in numbers for answer in answers if math.isclose(number, answer, rel_tol=0.002)]


@pytest.mark.parametrize("base", ['"1"', '"1"\nU = "20 kV"'])
def test_a_base_voltage_that_is_asked_is_not_stated(base):
    assignment = cascade(ask='"U_b.1" = 1\n"x.W1" = 1', bus=base)
    paper, *others = for_students(assignment)
    assert "The base voltage at bus 1 is the source’s rated voltage." in " ".join(paper.split())
    assert not any(stated(text, "Ub") for text in (paper, *others))
    assert not papers.giveaways(assignment, variants=["7"])


def test_a_value_that_the_task_cannot_do_without_is_stated_with_a_warning():
    assignment = cascade(ask='"U_b.1" = 1\n"S_b" = 1\n"x.W1" = 1', bus='"1"\nU = "21 kV"')
    assert stated(for_students(assignment)[0], "Ub")
    assert [warning.split(": ")[1] for warning in papers.giveaways(assignment)] == ["ask.U_b.1", "ask.S_b"]


def test_a_table_value_is_given_unless_it_is_asked():
    assert "K = 0.8; I_f = 4 pu" in " ".join(for_students(cascade())[0].split())
    for text in for_students(cascade('"I_f.G" = 1')):
        assert not stated(text, "If")


def test_a_loads_typical_values_are_given():
    load = '\n[element.H]\ntype = "load"\nbus = "3a"\nU = "115 kV"\nS = "20 MVA"\n'
    references = " ".join(for_students(cascade(load, ask='"I_sub.K" = 1'))[0].partition("Reference values:")[2].split())
    assert "= 0.85 pu" in references
    assert "= 0.35 pu" in references


def test_the_right_option_looks_like_the_others():
    assignment = cascade(THEORY)
    page = papers.papers(assignment, EN, variants=["7"], form="html").decode()
    assert re.findall(r'<p class="option(?: brief)?">([A-D])\) ', page) == list("ABCD" * 3)
    assert len(set(re.findall(r'<div class="entry choice">.*</div>', page))) == 1
