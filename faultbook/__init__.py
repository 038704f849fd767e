"""Worked solutions, fair marks and exam variants for short-circuit calculation.

>>> import faultbook
>>> cascade = faultbook.load_assignment("cascade")
>>> current = faultbook.solve(cascade, 7).derivation["I_sub.K"]
>>> f"{current.value:.2f} {current.unit}"
'3.12 kA'
>>> exam = faultbook.generate(cascade, 3, seed=1)
>>> exam.variants, faultbook.check(exam).errors
(['1', '2', '3'], [])
"""

from pkgutil import extend_path
from typing import TYPE_CHECKING

# In a checkout this folder hides the installed package, and `derive` and `grader` stand beside it, not in it.
__path__ = extend_path(__path__, __name__)

from faultbook.derive.errors import FaultbookError, InputError
from faultbook.grader import on_first_use

if TYPE_CHECKING:
    from faultbook.derive.assignment.file import Assignment, bundled_names, load_assignment
    from faultbook.derive.kernel.step import Step
    from faultbook.derive.solution import Solution, solve
    from faultbook.grader.exams.checking import check
    from faultbook.grader.exams.variants import generate
    from faultbook.grader.marking import Mark, MarkedSubmission
    from faultbook.grader.results.grading import Grades, grade
    from faultbook.grader.sheets import solution_html, solution_pdf, solution_text
else:
    __getattr__ = on_first_use(
        __name__,
        {
            "derive.assignment.file": ("Assignment", "bundled_names", "load_assignment"),
            "derive.kernel.step": ("Step",),
            "grader.exams.checking": ("check",),
            "grader.exams.variants": ("generate",),
            "derive.solution": ("Solution", "solve"),
            "grader.results.grading": ("Grades", "grade"),
            "grader.marking": ("Mark", "MarkedSubmission"),
            "grader.sheets": ("solution_html", "solution_pdf", "solution_text"),
        },
    )

__all__ = [
    "Assignment",
    "FaultbookError",
    "Grades",
    "InputError",
    "Mark",
    "MarkedSubmission",
    "Solution",
    "Step",
    "bundled_names",
    "check",
    "generate",
    "grade",
    "load_assignment",
    "solution_html",
    "solution_pdf",
    "solution_text",
    "solve",
]


def __dir__() -> list[str]:
    return __all__
