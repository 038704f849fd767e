"""Marks as text for a terminal, a pipe or a file.

The table is laid out here because loading Rich would take a tenth of the time that grading one file may.
"""

import textwrap
import unicodedata
from collections.abc import Collection, Iterator, Sequence
from itertools import groupby, zip_longest

import click

from ..language.messages import Language
from ..language.notation import NBSP
from ..language.runs import Run, as_text
from ..marking import MarkedSubmission
from ..sheets.formulas.terms import term_text
from . import statistics, words
from .commentary import Commentary, losses

_COLOURS = {"correct": "green", "carried": "cyan", "mistake": "red", "wrong": "red", "unreadable": "yellow"}
_GAP = "  "
_NARROWEST, _LONGEST_WORD, _LONGEST_TYPED = 6, 20, 48


def marks_text(
    marked: Sequence[MarkedSubmission],
    language: Language,
    hide_solution: bool = False,
    *,
    width: int = 80,
    colour: bool = False,
) -> str:
    """Every answer of a sole student, or a row for each of several."""
    title = marked[0].solution.assignment.title(language.code)
    if len(marked) == 1:
        body = _student(Commentary(marked[0], language, hide_solution), width)
    else:
        body = _whole_class(marked, language, width)
    text = "\n".join([*_wrapped(words.printable(title), width), *body, ""]).replace(NBSP, " ")
    return text if colour else click.unstyle(text)


def _student(commentary: Commentary, width: int) -> Iterator[str]:
    language, columns = commentary.language, commentary.columns
    yield from _wrapped(commentary.heading, width)
    yield ""
    rows = list(commentary.rows(_LONGEST_TYPED))
    for row in rows:
        if row.mark.verdict == "carried":
            row.cells["verdict"] = [Run(language("marks.short.carried"))]
    yield from _table(
        [language(f"marks.{'short' if name == 'deviation' else 'column'}.{name}") for name in columns],
        [[as_text(cell) for cell in row.cells.values()] for row in rows],
        width,
        flush_right={at for at, name in enumerate(columns) if commentary.alignments[name] == "right"},
        yielding=columns.index("typed"),
        colours={(at, columns.index("verdict")): _COLOURS.get(row.mark.verdict) for at, row in enumerate(rows)},
    )
    yield click.style(commentary.total, bold=True)
    if flags := [words.flag_name(flag, language) for flag in commentary.marked.flags]:
        yield f"{language('marks.column.flags')}: {', '.join(flags)}"
    for remark in commentary.remarks():
        yield ""
        yield from _wrapped(": ".join(filter(None, map(as_text, (remark.subject, remark.text)))), width, "  ")
        for lead, formula in remark.formulas:
            yield f"  {lead}"
            yield from _wrapped(f"    {term_text(formula)}", width, " " * 8)


def _whole_class(marked: Sequence[MarkedSubmission], language: Language, width: int) -> Iterator[str]:
    rows = [
        [
            words.excerpt(each.submission.student),
            words.excerpt(each.submission.variant),
            "/".join(words.points_text(points, language) for points in (each.score, each.max_score))
            + words.share_note(each),
            losses(each, language),
        ]
        for each in marked
    ]
    header = [language(f"marks.column.{name}") for name in ("student", "variant", "score", "losses")]
    # Warnings go to standard error.
    concerns = [concern for concern in statistics.concerns(marked) if not concern.warning]
    yield from _needs_a_look(concerns, language, width)
    yield ""
    yield from _table(header, rows, width, flush_right={1, 2}, yielding=3, colours={})
    yield from _wrapped(words.summary_text(statistics.summary(marked), language), width)
    if concerns:
        yield from _wrapped(language("marks.look.above", count=len({id(each.marked) for each in concerns})), width)


def _needs_a_look(concerns: Sequence[statistics.Concern], language: Language, width: int) -> Iterator[str]:
    if concerns:
        yield ""
        yield click.style(language("marks.look.title"), bold=True)
    for _, group in groupby(concerns, lambda concern: id(concern.marked)):
        own = list(group)
        yield from _wrapped(words.excerpt(own[0].marked.submission.student), width)
        for concern in own:
            yield from _wrapped(f"  - {words.concern_text(concern, language)}", width, "    ")


def _table(
    header: list[str],
    rows: list[list[str]],
    width: int,
    *,
    flush_right: Collection[int],
    yielding: int,
    colours: dict[tuple[int, int], str | None],
) -> Iterator[str]:
    widths = _fitted([header, *rows], width, yielding)

    def lines(number: int, row: list[str]) -> Iterator[str]:
        for parts in zip_longest(*map(_wrapped, row, widths), fillvalue=""):
            cells = []
            for at, part in enumerate(parts):
                padding, colour = " " * (widths[at] - _length(part)), colours.get((number, at))
                part = click.style(part, fg=colour) if colour and part else part
                cells.append(padding + part if at in flush_right else part + padding)
            yield _GAP.join(cells).rstrip()

    rule = "─" * (sum(widths) + len(_GAP) * (len(widths) - 1))
    yield from lines(-1, header)
    yield rule
    for number, row in enumerate(rows):
        yield from lines(number, row)
    yield rule


def _fitted(rows: list[list[str]], width: int, yielding: int) -> list[int]:
    """The widths of the columns. The `yielding` one wraps first, and no word is cut while another cell can wrap."""
    columns = list(zip(*rows, strict=True))
    widths = [max(map(_length, column)) for column in columns]
    room = width - len(_GAP) * (len(widths) - 1)
    widths[yielding] = min(widths[yielding], max(room - sum(widths) + widths[yielding], room // (len(widths) - 1)))
    if sum(widths) > room:
        unbroken = [max(map(_length, " ".join(map(_parted, column)).split())) for column in columns]
        for floors in ([min(each, _LONGEST_WORD) for each in unbroken], [_NARROWEST] * len(widths)):
            while sum(widths) > room and (slack := [at for at, floor in enumerate(floors) if widths[at] > floor]):
                widths[max(slack, key=widths.__getitem__)] -= 1
    return widths


def _wrapped(text: str, width: int, indent: str = "") -> list[str]:
    """A number keeps its unit and its angle, unless they do not fit on a line."""
    if (length := _length(text)) <= width:
        return [text]
    letters = min(width, width * len(text) // length)
    text = " ".join(_parted(word) if len(word) > letters else word for word in text.split(" "))
    return textwrap.wrap(text, letters, subsequent_indent=indent, break_on_hyphens=False)


def _parted(text: str) -> str:
    return text.replace(NBSP, " ") if NBSP in text else text.replace("∠", " ∠")


def _length(text: str) -> int:
    """The cells that the text takes on a screen."""
    if text.isascii():
        return len(text)
    return sum((unicodedata.east_asian_width(each) in "WF") - bool(unicodedata.combining(each)) + 1 for each in text)
