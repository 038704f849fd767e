import re

import pytest

from faultbook.grader import results
from faultbook.grader.language.messages import LANGUAGES, Language
from tests.grader.results.graded import EN, ONE_SLIP, example_class, student


def cells(text, start):
    return re.split(r"  +", next(line for line in text.splitlines() if line.startswith(start)))


def flowing(marked, **options):
    return " ".join(results.marks_text([marked], EN, **options).split())


def test_a_row_for_each_answer():
    text = results.marks_text([student(changes=ONE_SLIP | {"x.W1": "2,049"})], EN)
    assert cells(text, "x_W1") == ["x_W1", "2,049", "2.049 pu", "1.366 pu", "+50.0 %", "wrong", "0/1"]
    assert "Total: 19 of 20" in text
    # 0.325 + 0.333 + 2.049 + 0.395 + 1.37 + 1.1
    assert "xΣ = 5.572 pu" in text


def test_a_row_for_each_student():
    text = results.marks_text(example_class(), EN)
    assert cells(text, "Student 02") == ["Student 02", "2", "18/20", "√3 left out: I_b1, I_b4"]
    assert "Student 05\n  - The same wrong values as: Student 06" in text


def test_remarks_on_the_whole_work():
    copied, rebased = example_class()[9:11]
    assert "Flags: other variant Several answers are those of variant 3" in flowing(copied)
    assert "variant 3" not in flowing(copied, hide_solution=True)
    assert "your own base power, 100 MVA" in flowing(rebased)


def test_an_answer_that_the_instructor_accepted_is_not_criticised():
    marked = student(changes={"x_cr.G": "0.6"})
    assert "Check the data" in flowing(marked)
    marked.override("x_cr.G", 1, "Read off the curve")
    assert "wrong 1/1*" in flowing(marked)
    assert "x_cr: The instructor set these points (*): Read off the curve" in flowing(marked)
    assert "Check the data" not in flowing(marked)


@pytest.mark.parametrize("code", LANGUAGES)
def test_any_text_fits_80_columns_and_controls_nothing(code):
    typed = {"x.G": "\x1b]0;title\x07\x9b2J", "x.T1": "9" * 500, "x.T2": "1e15", "x.T3": "a\r\nb", "x.W1": ""}
    marked = student("\x1b[2J" + "Name " * 60, typed)
    for group in ([marked], [marked, *example_class()]):
        lines = results.marks_text(group, Language(code)).split("\n")
        assert max(map(len, lines)) <= 80
        assert all(line.isprintable() for line in lines)
