"""Exam variants that are plausible, distinct, fair and covering, and the check of an assignment's own."""

from faultbook.derive.exams.checking import check
from faultbook.derive.exams.generation import generate
from faultbook.derive.exams.writing import ASSIGNMENT_FILE, VARIANTS_FILE, with_table_named

__all__ = ["ASSIGNMENT_FILE", "VARIANTS_FILE", "check", "generate", "with_table_named"]
