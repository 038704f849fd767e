"""A student's marks as a Word file, in which the instructor can add remarks of their own."""

from collections.abc import Callable, Iterable, Iterator, Sequence

from ..language.messages import Language
from ..language.runs import Run
from ..marking import MarkedSubmission
from ..sheets.blocks import Block, Heading, Paragraph
from ..sheets.word import Cell, Part, Ruled, to_docx
from ..sheets.working import set_out
from .commentary import Commentary
from .first_error import first_error_blocks

# As in results.css
_FILLS = {"mistake": "FBE9E7", "wrong": "FBE9E7", "missing": "F0F0F0", "unreadable": "FFF6CC"}


def marked_docx(
    marked: Sequence[MarkedSubmission],
    language: Language,
    hide_solution: bool = False,
    progress: Callable[[Iterable[MarkedSubmission]], Iterable[MarkedSubmission]] = iter,
) -> bytes:
    """Each student starts a page, with their marks and the working of the first step that went wrong."""
    commentaries = (Commentary(each, language, hide_solution) for each in progress(marked))
    parts = (Part(each.heading, [*_marks(each), *first_error_blocks(each)]) for each in commentaries)
    return to_docx(parts, marked[0].solution.assignment.title(language.code), language)


def _marks(commentary: Commentary) -> Iterator[Block | Ruled]:
    language = commentary.language
    yield Heading([Run(commentary.marked.solution.assignment.title(language.code))], 1)
    yield Paragraph([Run(commentary.heading)], "subtitle")
    yield _table(commentary)
    yield Paragraph([Run(commentary.total)], "total")
    if remarks := commentary.remarks():
        yield Heading([Run(language("marks.remark.title"))])
    for remark in remarks:
        yield Paragraph([*remark.subject, Run(". " if remark.subject else ""), *remark.text])
        for lead, formula in remark.formulas:
            yield from (Paragraph([Run(lead)], "lead"), set_out(formula, language))


def _table(commentary: Commentary) -> Ruled:
    alignments = commentary.alignments
    rows = [[Cell([[Run(commentary.language(f"marks.column.{name}"))]], alignments[name]) for name in alignments]]
    for mark, cells in commentary.rows():
        fill = _FILLS.get(mark.verdict, "")
        rows.append(
            [
                Cell([cells[name]], alignments[name], bold=name == "verdict" and mark.is_error, fill=fill)
                for name in cells
            ]
        )
    return Ruled(rows, header_rows=1, style="BookTable")
