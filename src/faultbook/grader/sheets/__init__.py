"""Printed pages: the worked solution, and the parts that other pages are built from.

`blocks` are what a page holds; `task` and `working` make them from a solution; `pages` and `pdf` write them.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from faultbook.grader.sheets.solution import solution_html, solution_pdf, solution_text

__all__ = ["solution_html", "solution_pdf", "solution_text"]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that the fonts, pages and drawings can be had without the solver.
    if name not in __all__:
        raise AttributeError(name)
    return getattr(import_module(f"{__name__}.solution"), name)
