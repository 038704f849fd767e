"""The worked solution as a Word file."""

from collections.abc import Callable, Iterable, Sequence

from ....derive.solution import Solution
from ...language.messages import Language
from ...language.notation import Notation
from ..solution import solution_blocks
from ..task import variant_name
from .document import Part, to_docx


def solution_docx(
    solutions: Sequence[Solution],
    language: Language,
    full: bool = False,
    progress: Callable[[Iterable[Solution]], Iterable[Solution]] = iter,
) -> bytes:
    """Each variant starts a page, and has page numbers of its own."""
    notations = (Notation(solution, language) for solution in progress(solutions))
    parts = (Part(variant_name(each), solution_blocks(each, full)) for each in notations)
    return to_docx(parts, solutions[0].assignment.title(language.code), language)
