"""The papers: a variant's task and answer boxes, on a sheet of its own."""

from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import Any, NamedTuple

from faultbook.grader.exam_papers import Form, Progress
from faultbook.grader.exam_papers.exam import Exam
from faultbook.grader.exam_papers.seating import known_as
from faultbook.grader.exam_papers.task import Box, Task
from faultbook.grader.reading import RosterEntry
from faultbook.grader.runs import Html, Label, Run, as_text
from faultbook.grader.sheets import pdf
from faultbook.grader.sheets.blocks import Block, Grid, Heading, Paragraph, blocks_html, blocks_text
from faultbook.grader.sheets.pages import render, self_contained
from faultbook.grader.sheets.task import variant_name
from faultbook.grader.sheets.wording import listed, sentence

# Sizes of type in points, from the one that reads best to the least that reads well.
_SIZES = (10.5, 9.5, 8.7)
# A table with more elements than this, or longer entries, takes the page's whole width.
_HALF_WIDTH_CHARACTERS = 26
_BLANK = "_" * 12


class _Paper(NamedTuple):
    variant: str
    student: str
    task: Task
    data: Html


def document(exam: Exam, form: Form, progress: Progress) -> bytes:
    if form == "pdf":
        return _pdf(exam, progress)
    if form == "html":
        return self_contained(_page(exam, [_paper(exam, seat) for seat in exam.seats], _SIZES[0])).encode()
    return "\n\n".join(blocks_text(_blocks(exam, seat)) for seat in exam.seats).encode()


def _pdf(exam: Exam, progress: Progress) -> bytes:
    """Each paper is laid out alone, so that it counts its own pages. All have the size that suits the first."""
    sizes: Sequence[float] = ()
    documents = []
    for seat in progress(exam.seats):
        size, laid_out = _fitted(exam, _paper(exam, seat), sizes or _SIZES)
        # A first paper that overflows at any size sets the others in the largest, with no more trials.
        sizes = sizes or (_SIZES[_SIZES.index(size) :] if len(laid_out.pages) == 1 else [size])
        documents.append(laid_out)
    pages = [page for each in documents for page in each.pages]
    if len(pages) > len(documents):
        # Printed on both sides, no sheet may hold parts of two papers.
        spare = pdf.laid_out(render("exam/spare.html", exam.language, title=exam.title)).pages
        pages = [page for each in documents for page in (*each.pages, *spare * (len(each.pages) % 2))]
    with pdf._ONE_AT_A_TIME:
        return bytes(documents[0].copy(pages).write_pdf())


def _fitted(exam: Exam, paper: _Paper, sizes: Sequence[float]) -> tuple[float, Any]:
    """The largest size that gives one page, or else the largest of all."""
    tried = []
    for size in sizes:
        tried.append((size, pdf.laid_out(_page(exam, [paper], size))))
        if len(tried[-1][1].pages) == 1:
            return tried[-1]
    return min(tried, key=lambda each: (len(each[1].pages) + 1) // 2)


def _page(exam: Exam, papers: Sequence[_Paper], size: float) -> str:
    return render("exam/papers.html", exam.language, title=exam.title, papers=papers, size=size, html=blocks_html)


def _paper(exam: Exam, seat: RosterEntry) -> _Paper:
    task = exam.task(seat.variant)
    student = ", ".join(dict.fromkeys(filter(None, (known_as(seat), seat.student_id))))
    return _Paper(variant_name(exam.notation(seat.variant)), student, task, data_html(task.data))


def data_html(tables: Sequence[Grid]) -> Html:
    """Narrow tables in two columns of about one height, and wide ones below them."""
    narrow = [table for table in tables if _data_width(table) <= _HALF_WIDTH_CHARACTERS]
    narrow = narrow if len(narrow) > 1 else []
    wide = blocks_html(table for table in tables if table not in narrow)
    if not narrow:
        return wide
    heights = list(accumulate(len(table.rows) + 2 for table in narrow))
    cut = 1 + min(range(len(narrow) - 1), key=lambda at: abs(2 * heights[at] - heights[-1]))
    halves = "".join(f'<div class="half">{blocks_html(half)}</div>' for half in (narrow[:cut], narrow[cut:]))
    return Html(f'<div class="halves">{halves}</div>{wide}')


def _data_width(table: Grid) -> int:
    columns = list(zip(table.header, *table.rows, strict=True))[table.words :]
    return sum(1 + max(len(word) for cell in column for word in (*as_text(cell).split(), "")) for column in columns)


def _blocks(exam: Exam, seat: RosterEntry) -> Iterator[Block]:
    language, paper = exam.language, _paper(exam, seat)
    task = paper.task
    yield Heading([Run(exam.title)], 1)
    yield Paragraph([Run(paper.variant)])
    yield Paragraph([Run(f"{language('exam.student')}: {paper.student or _BLANK * 3}")])
    yield Heading(sentence(language, "sheet.task"))
    yield from (*task.wording, *task.data, *task.questions)
    yield Heading(sentence(language, "exam.answers"))
    yield from task.conventions
    yield Grid((), [_line(exam, box) for box in task.boxes])


def _line(exam: Exam, box: Box) -> list[Label]:
    blank = [Run(" / ".join(box.options))] if box.options else listed([[Run(f"= {_BLANK}")], box.unit], " ")
    points = exam.language("exam.points", points=exam.language.number(box.points))
    return [box.symbol, blank, [Run(points)], listed([box.name, box.note])]
