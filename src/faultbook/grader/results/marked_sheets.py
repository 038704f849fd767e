"""A student's marks in the style of the solution sheet. These pages are handed to students."""

from collections.abc import Sequence
from importlib.resources import files

from faultbook.grader.language import Language
from faultbook.grader.marking import MarkedSubmission
from faultbook.grader.results.commentary import Commentary
from faultbook.grader.results.first_error import first_error_blocks
from faultbook.grader.runs import Html, Run
from faultbook.grader.sheets.blocks import Heading, Paragraph, blocks_html
from faultbook.grader.sheets.pages import render, self_contained
from faultbook.grader.sheets.pdf import to_pdf


def marks_fragment(marked: MarkedSubmission, language: Language, hide_solution: bool = False) -> Html:
    """The table of answers and the remarks, to put inside an element of the class `sheet`. It needs `results_css`."""
    return Html(render("results/marks.html", language, commentary=Commentary(marked, language, hide_solution)))


def results_css() -> str:
    """The styles of marks and of the report, on top of `pages.stylesheet`."""
    return files("faultbook.templates").joinpath("results", "results.css").read_text(encoding="utf-8")


def marked_html(marked: Sequence[MarkedSubmission], language: Language, hide_solution: bool = False) -> str:
    return self_contained(_marked_page(marked, language, hide_solution))


def marked_pdf(marked: Sequence[MarkedSubmission], language: Language, hide_solution: bool = False) -> bytes:
    """Each student starts a page."""
    return to_pdf(_marked_page(marked, language, hide_solution))


def feedback_pdf(marked: MarkedSubmission, language: Language, hide_solution: bool = False) -> bytes:
    """The marks, and the working of the first step that went wrong."""
    return to_pdf(feedback_page(marked, language, hide_solution))


def feedback_page(marked: MarkedSubmission, language: Language, hide_solution: bool) -> str:
    commentary = Commentary(marked, language, hide_solution)
    content = Html(_sheet(commentary) + blocks_html(first_error_blocks(commentary)))
    return page(commentary.student, [(commentary.heading, content)], language)


def page(title: str, parts: Sequence[tuple[str, Html]], language: Language) -> str:
    """Each part, with the text at its foot, starts a page."""
    return render("results/page.html", language, title=title, parts=parts)


def _marked_page(marked: Sequence[MarkedSubmission], language: Language, hide_solution: bool) -> str:
    commentaries = [Commentary(each, language, hide_solution) for each in marked]
    title = marked[0].solution.assignment.title(language.code)
    return page(title, [(each.heading, _sheet(each)) for each in commentaries], language)


def _sheet(commentary: Commentary) -> Html:
    marked, language = commentary.marked, commentary.language
    title = Heading([Run(marked.solution.assignment.title(language.code))], 1)
    head = blocks_html([title, Paragraph([Run(commentary.heading)], "subtitle")])
    return Html(head + marks_fragment(marked, language, commentary.hide_solution))
