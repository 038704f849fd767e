"""Printed pages: the worked solution, and the parts that other pages are built from.

`blocks` are what a page holds; `task` and `working` make them from a solution; `pages` and `pdf` write them.
"""

from typing import TYPE_CHECKING

from .. import on_first_use

if TYPE_CHECKING:
    from .solution import solution_book, solution_html, solution_pdf, solution_text

__all__ = ["solution_book", "solution_html", "solution_pdf", "solution_text"]
__getattr__ = on_first_use(__name__, {"solution": __all__})
