"""Exam variants that are plausible, distinct, fair and covering."""

from .generation import generate
from .writing import ASSIGNMENT_FILE, VARIANTS_FILE, with_table_named

__all__ = ["ASSIGNMENT_FILE", "VARIANTS_FILE", "generate", "with_table_named"]
