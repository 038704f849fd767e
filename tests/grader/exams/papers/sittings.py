"""Assignments for the tests, and the ways in which a class answers them."""

import io
import re
from functools import cache
from pathlib import Path

from openpyxl import load_workbook
from pypdf import PdfReader

from faultbook.derive.assignment.file import Assignment, load_assignment
from faultbook.grader.exams import papers
from faultbook.grader.language.messages import Language
from faultbook.grader.reading import read_roster
from faultbook.grader.results.grading import grade

CASES = Path(__file__).parents[3] / "data" / "cases"
EN = Language("en")
THEORY = "\n[theory]\ncount = 3\nseed = 5\n"
# Variant 7 of the handbook's cascade, worked by hand.
VARIANT_7 = [28.9, 14, 0.325, 0.333, 1.37, 0.395, 1.37, 1.1, 4.89, 1.09, 3.12, 6.44, 1.83, 0.506, 3.07, 6.33]


@cache
def cascade(more="", ask=None, **changes):
    """The handbook's cascade with more text at its end, another `[ask]`, or other values for some lines' keys."""
    text = (CASES / "cascade.toml").read_text(encoding="utf-8")
    if ask is not None:
        text = text[: text.index("[ask]")] + f"[ask]\n{ask}\n"
    for key, value in changes.items():
        text = re.sub(rf"(?m)^{key} = .*", lambda _, line=f"{key} = {value}": line, text, count=1)
    return Assignment(text + more, "cascade.toml", lambda name: (CASES / name).read_bytes())


def with_table(text, table):
    return Assignment(text, "own.toml", lambda name: table.encode())


def case(name):
    return load_assignment(CASES / f"{name}.toml")


def roster(text):
    return read_roster(text.encode(), "roster.csv")


def pages(pdf):
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(pdf)).pages]


def text_rows(text):
    """The cells of a plain-text table, by the first of each row."""
    rows = (re.split(r" {2,}", line.strip()) for line in text.decode().splitlines() if line.startswith("    "))
    return {first: rest for first, *rest in rows}


def filled_from_the_key(assignment, language, students=None, variants=None):
    """The blank workbook, with each answer as the printed key has it under the same heading."""
    key = text_rows(papers.key(assignment, language, variants=variants, form="text"))
    book = load_workbook(io.BytesIO(papers.workbook(assignment, language, students, variants=variants)))
    header, *rows = book.active.iter_rows()
    column = {cell.value: at for at, cell in enumerate(header)}
    for number, row in enumerate(rows, 1):
        row[0].value = row[0].value or f"Student {number:02}"
        answers = key[row[column[language("exam.variant")]].value]
        for heading, printed in zip(key[language("exam.variant")], answers, strict=True):
            assert row[column[heading]].value is None
            row[column[heading]].value = re.split(r" [(±]", printed)[0]
    book.save(file := io.BytesIO())
    return file.getvalue()


def graded(assignment, data, path, **options):
    path.write_bytes(data)
    grades = grade(assignment, [path], **options)
    assert not grades.refusals
    # The handbook's own data have oddities, of which whoever grades them is told.
    assert not [warning for warning in grades.warnings if not warning.startswith(f"{assignment.file}: variant")]
    assert not [warning for each in grades.submissions for warning in each.submission.warnings]
    return grades.submissions


def verdicts(marked):
    return {mark.verdict for each in marked for mark in each.marks}
