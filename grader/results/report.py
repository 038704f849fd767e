"""The class report. It names students, so it is for the instructor."""

from collections.abc import Sequence
from functools import partial

from ..language.messages import Language
from ..language.runs import Html, Run, as_html
from ..marking import MarkedSubmission
from ..sheets.blocks import Heading, Paragraph, blocks_html
from ..sheets.pages import render, self_contained
from ..sheets.pdf import to_pdf
from ..sheets.working import set_out
from . import statistics, words
from .marked_sheets import page
from .slip_formulas import used_and_right


def report_fragment(marked: Sequence[MarkedSubmission], language: Language) -> Html:
    """The report without its title, to put inside an element of the class `sheet`. It needs `results_css`."""
    rates = statistics.step_rates(marked)
    symbols = {rate.step.id: as_html(words.notation_of(rate.solution, language).runs(rate.step)) for rate in rates}
    return Html(
        render(
            "results/report.html",
            language,
            words=words,
            summary=statistics.summary(marked),
            bars=statistics.histogram(marked),
            rates=rates,
            symbols=symbols,
            mistakes=statistics.commonest_mistakes(marked),
            deed_html=partial(_deed_html, language),
            concerns=statistics.concerns(marked),
        )
    )


def report_html(marked: Sequence[MarkedSubmission], language: Language) -> str:
    return self_contained(_report_page(marked, language))


def report_pdf(marked: Sequence[MarkedSubmission], language: Language) -> bytes:
    return to_pdf(_report_page(marked, language))


def _deed_html(language: Language, deed: statistics.Deed) -> Html | None:
    """The element that the slip is about, or else the formula as it was written."""
    notation, slip = words.notation_of(deed.marked.solution, language), deed.mark.slip
    if slip and slip.subject:
        return as_html([Run(language("marks.remark.about", element=words.of_element(slip.subject, notation)))])
    formulas = used_and_right(notation, deed.mark, hide_solution=True)
    return set_out(formulas[0], language).html() if formulas else None


def _report_page(marked: Sequence[MarkedSubmission], language: Language) -> str:
    name = language("marks.report.title")
    title = marked[0].solution.assignment.title(language.code) if marked else ""
    head = blocks_html([Heading([Run(name)], 1), Paragraph([Run(title)], "subtitle")])
    return page(name, [(title, Html(head + report_fragment(marked, language)))], language)
