"""A student's marks in the style of the solution sheet. These pages are handed to students."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from importlib.resources import files
from itertools import groupby

from ..language.messages import Language
from ..language.notation import Notation
from ..language.runs import Html, Run
from ..marking import MarkedSubmission
from ..sheets.blocks import Block, Heading, Paragraph, blocks_html
from ..sheets.columns import CENTRE, LEFT, RIGHT, columns_on_paper
from ..sheets.many_pdfs import joined, to_pdfs
from ..sheets.medium import written_for
from ..sheets.pages import render, self_contained
from ..sheets.working import set_out
from .commentary import Commentary
from .first_error import first_error_blocks

_PLACES = {"left": LEFT, "center": CENTRE, "right": RIGHT}


def marks_fragment(
    marked: MarkedSubmission, language: Language, hide_solution: bool = False, notation: Notation | None = None
) -> Html:
    """The table of answers and the remarks, to put inside an element of the class `sheet`. It needs `results_css`."""
    return _marks(Commentary(marked, language, hide_solution, notation))


def _marks(commentary: Commentary) -> Html:
    language, rows = commentary.language, list(commentary.rows())
    header = [[Run(language(f"marks.column.{each}"))] for each in commentary.columns]
    alignments = [_PLACES[each] for each in commentary.alignments.values()]
    columns = columns_on_paper(header, [list(row.cells.values()) for row in rows], alignments)
    stretches = groupby(range(len(rows)), lambda row: rows[row].mark.verdict)
    table = {"rows": rows, "stretches": stretches, "columns": columns}
    return Html(render("results/marks.html", language, commentary=commentary, set_out=set_out, **table))


def results_css() -> str:
    """The styles of marks and of the report, on top of `pages.stylesheet`."""
    return files("faultbook.templates").joinpath("results", "results.css").read_text(encoding="utf-8")


def marked_html(marked: Sequence[MarkedSubmission], language: Language, hide_solution: bool = False) -> str:
    commentaries = (Commentary(each, language, hide_solution) for each in marked)
    title = marked[0].solution.assignment.title(language.code)
    return self_contained(page(title, [(each.heading, _sheet(each)) for each in commentaries], language))


def marked_pdf(
    marked: Sequence[MarkedSubmission],
    language: Language,
    hide_solution: bool = False,
    progress: Callable[[Iterable[bytes]], Iterable[bytes]] = iter,
) -> bytes:
    """Each student starts a page, and has page numbers of their own. `progress` may wrap the loop over them."""
    commentaries = [Commentary(each, language, hide_solution) for each in marked]
    pdfs = to_pdfs(map(_paper_page, commentaries), len(marked))
    if len(marked) == 1:
        return next(pdfs)
    title = marked[0].solution.assignment.title(language.code)
    return joined(progress(pdfs), (each.student for each in commentaries), title)


def feedback_pdf(marked: MarkedSubmission, language: Language, hide_solution: bool = False) -> bytes:
    """The marks, and the working of the first step that went wrong."""
    return next(feedback_pdfs([marked], language, hide_solution))


def feedback_html(marked: MarkedSubmission, language: Language, hide_solution: bool = False) -> str:
    """What `feedback_pdf` prints, as one file for a browser."""
    commentary = Commentary(marked, language, hide_solution)
    return self_contained(_own_page(commentary, first_error_blocks(commentary)))


def feedback_pdfs(
    marked: Sequence[MarkedSubmission], language: Language, hide_solution: bool = False
) -> Iterator[bytes]:
    """Each student's `feedback_pdf`, in order, on every core."""
    commentaries = (Commentary(each, language, hide_solution) for each in marked)
    return to_pdfs((_paper_page(each, first_error_blocks(each)) for each in commentaries), len(marked))


def page(title: str, parts: Sequence[tuple[str, Html]], language: Language) -> str:
    """Each part, with the text at its foot, starts a page."""
    return render("results/page.html", language, title=title, parts=parts)


def _own_page(commentary: Commentary, more: Sequence[Block] = ()) -> str:
    content = Html(_sheet(commentary) + blocks_html(more))
    return page(commentary.student, [(commentary.heading, content)], commentary.language)


def _paper_page(commentary: Commentary, more: Sequence[Block] = ()) -> str:
    with written_for("paper"):
        return _own_page(commentary, more)


def _sheet(commentary: Commentary) -> Html:
    marked, language = commentary.marked, commentary.language
    title = Heading([Run(marked.solution.assignment.title(language.code))], 1)
    head = blocks_html([title, Paragraph([Run(commentary.heading)], "subtitle")])
    return Html(head + _marks(commentary))
