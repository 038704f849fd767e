"""Printed pages: the worked solution, and the parts that other pages are built from.

`blocks` are what a page holds; `task` and `working` make them from a solution; `pages` and `pdf` write them.
"""

from faultbook.grader.sheets.solution import solution_html, solution_pdf, solution_text

__all__ = ["solution_html", "solution_pdf", "solution_text"]
