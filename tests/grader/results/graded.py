"""Graded work for the tests of results."""

import csv
import io
from functools import cache
from pathlib import Path

from pypdf import PdfReader

from faultbook.derive.assignment.file import load_assignment
from faultbook.grader.language.messages import Language
from faultbook.grader.marking import Marker
from faultbook.grader.reading.submission import Answer, Submission
from faultbook.grader.results.grading import grade

EXAMPLES = Path(__file__).parents[3] / "examples"
DATA = Path(__file__).parents[2] / "data"
EN = Language("en")
# Variant 7 of the cascade, with x.W1 half as large again and carried through.
ONE_SLIP = {
    "x.W1": "2.049",
    "x_sum.K": "5.571",
    "I_sub.K": "2.74",
    "I_sub.K.G": "5.65",
    "x_ext.K": "2.098",
    "I_inf.K": "2.668",
    "I_inf.K.G": "5.503",
}


@cache
def example_class():
    return grade(load_assignment("cascade"), [EXAMPLES / "class.csv"]).submissions


@cache
def _marker():
    return Marker(load_assignment("cascade"))


def student(name="Student 01", changes=None, **details):
    """Variant 7, right but for `changes`."""
    rows = csv.DictReader((DATA / "cases" / "submission-correct.csv").read_text().splitlines())
    typed = {row["quantity"]: row["value"] for row in rows} | (changes or {})
    return _marker().mark(Submission(name, "7", {step: Answer(text) for step, text in typed.items()}, **details))


def csv_rows(data):
    return list(csv.DictReader(io.StringIO(data.decode("utf-8-sig"))))


def pdf_pages(data):
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(data)).pages]
