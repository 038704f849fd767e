"""Blocks as a Word file that a department can go on editing: styles, tables, pictures and Word's own equations.

Word refuses a file whose elements are out of the schema's order, so each list of properties here keeps that order.
"""

from .document import Part, to_docx
from .tables import Cell, Ruled

__all__ = ["Cell", "Part", "Ruled", "to_docx"]
