"""A student's report: a title page, and then data, working and tables of results among its sentences.

Most of its numbers are no answers, so only the symbols of the asked steps are looked for.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby

from ...derive.errors import InputError
from ...derive.inputs.delimited import SPACES
from ...derive.inputs.documents import Document
from ...derive.inputs.patterns import regex
from ...derive.inputs.tables import Line, Table
from ...derive.messages import Message, StepId, joined, listed
from .entries import Entry, Findings
from .headings import PERSON_ROLES, Columns
from .long_rows import is_value
from .names import BASE_POWER, QuantityNames
from .people import are_alike
from .prose import Statement, statements_in, with_formulas_whole
from .report_answers import record
from .report_tables import table_statements
from .submission import Answer
from .title_page import TitlePage

_MOST_STRANGERS = 500  # Finding the nearest names is slow.
_MOST_COLUMNS = 64
_LONGEST_TITLE_LINE = 150
# After the title page, a longer line is a sentence, whichever name or variant it mentions.
_MOST_SIGNATURE_WORDS = 8
_FIGURE_CAPTION = regex(r"(?:рис(?:унок)?|мал(?:юнок)?|фиг(?:ура)?|fig(?:ure)?)\.?\s*\d", re.IGNORECASE)
_NO_TABLE = Table([])


@dataclass
class _Work:
    entry: Entry
    statements: list[Statement] = field(default_factory=list)
    has_answers: bool = False


def read_report(document: Document, names: QuantityNames) -> Findings:
    """One piece of work, unless another author or variant heads a part with answers of its own."""
    works = _by_author(_works(document, names))
    margins = TitlePage(running_title := Entry(document.file), _NO_TABLE, names)
    for text in document.margins:
        margins.read(Line(0, [text]))
    findings = Findings()
    for work in works:
        entry = work.entry
        entry.sign_as(running_title)
        entry.possible_names = [name for name in entry.possible_names if not names.asked(name).questions]
        entry.variants = dict.fromkeys(entry.variants or running_title.variants, Message("the report"))
        record(work.statements, entry, names)
        if entry.steps:
            _tell_of_unread(document, work, names)
            findings.entries.append(entry)
        elif unread := _unread(document, is_anything_missing=True):
            cause = Message("no answers were found in the text, and these can't be read: {unread}", unread=unread)
            remedy = Message("Type the results as text, in a table, or with Word's Insert > Equation.")
            findings.refusals.append(InputError(cause, file=document.file, remedy=remedy))
        else:
            findings.titles.append(entry)
    return findings


def _works(document: Document, names: QuantityNames) -> list[_Work]:
    """Each title, with the statements up to the next."""
    works = [_Work(Entry(document.file, is_own_file=True))]
    title = TitlePage(works[0].entry, _NO_TABLE, names)
    is_title_page = True
    for lines, statements in _passages(document, names):
        is_title_page &= not any(is_value(each.answer.typed) and not each.is_aside for each in statements)
        if not lines:
            title.stop_waiting()
        for line in lines:
            guessed = works[-1].entry.possible_names
            is_short = len(" ".join(line.cells).split()) <= _MOST_SIGNATURE_WORDS
            if works[-1].has_answers and is_short:
                works.append(_Work(Entry(document.file, is_own_file=True)))
                title = TitlePage(works[-1].entry, _NO_TABLE, names)
            if is_short or is_title_page:
                title.read(line)
            if not is_title_page:  # Further on, two words with capitals are a heading.
                works[-1].entry.possible_names = guessed if len(works) == 1 else ()
        works[-1].statements += statements
        works[-1].has_answers |= any(
            names.asked(each.answer.name).step not in ("", BASE_POWER.id) and not each.is_aside for each in statements
        )
    return works


def _passages(document: Document, names: QuantityNames) -> Iterator[tuple[list[Line], list[Statement]]]:
    """For each line and table, what may be a title, and what is stated."""
    for is_text, parts in groupby(_with_tabs_as_tables(document.parts), lambda part: isinstance(part, str)):
        stretch = list(parts)
        for text in with_formulas_whole(map(str, stretch)) if is_text else ():
            is_title = len(text) < _LONGEST_TITLE_LINE and "=" not in text
            yield [Line(0, [text])] * is_title, list(statements_in(text, names))
        for table in (part for part in stretch if isinstance(part, Table)):
            rows = ("\n".join(cell for cell in line.cells if "=" in cell or ":" in cell) for line in table.lines)
            texts = (text for row in rows for text in with_formulas_whole(filter(str.strip, row.split("\n"))))
            stated = [statement for text in texts for statement in statements_in(text, names)]
            yield _title_rows(table), stated + list(table_statements(table, names))


def _with_tabs_as_tables(parts: Sequence[str | Table]) -> Iterator[str | Table]:
    """Lines that are set out in columns with the tab key are a table too."""
    for is_row, stretch in groupby(parts, lambda part: isinstance(part, str) and "\t" in part and "=" not in part):
        lines = list(stretch)
        if is_row and len(lines) > 1:
            rows = [re.split(r"\s*\t\s*", str(line))[:_MOST_COLUMNS] for line in lines]
            width = max(map(len, rows))
            yield Table([Line(at, cells + [""] * (width - len(cells))) for at, cells in enumerate(rows, 1)], SPACES)
        else:
            yield from lines


def _title_rows(table: Table) -> list[Line]:
    """A title page may be set out as a table. One of data may list every variant."""
    header, *rows = table.lines
    stated = {cell for line in rows if (cell := Columns(header).cell(line, "variant"))}
    if stated and all(map(is_value, stated)) and not Columns(header).has(*PERSON_ROLES):
        return [Line(0, ["variant", *stated])] * (len(stated) == 1)
    numbers = [sum(map(is_value, line.cells)) for line in table.lines]
    is_of_data = sum(count > 1 for count in numbers) > 1 or sum(map(bool, numbers)) > 4
    return [] if is_of_data else [line for line in table.lines if not any("=" in cell for cell in line.cells)]


def _by_author(works: Sequence[_Work]) -> list[_Work]:
    joined_works = [works[0]]
    for work in works[1:]:
        last, entry = joined_works[-1].entry, work.entry
        is_other_author = entry.name and last.name and not are_alike(entry.name, last.name)
        is_other_variant = entry.variants and last.variants and entry.variants.keys() != last.variants.keys()
        if work.has_answers and (is_other_author or is_other_variant) and _repeats(work, joined_works[-1]):
            joined_works.append(work)
        else:
            last.sign_as(entry)
            last.variants = last.variants or entry.variants
            joined_works[-1].statements += work.statements
    return joined_works


def _repeats(work: _Work, earlier: _Work) -> bool:
    stated = {each.answer.name for each in earlier.statements if not each.is_aside}
    return any(each.answer.name in stated for each in work.statements)


def _tell_of_unread(document: Document, work: _Work, names: QuantityNames) -> None:
    """What is not answered in the text may be answered in a picture, or under a symbol that we don't know."""
    entry = work.entry
    asked = names.questionnaire.asked_of(next(iter(entry.variants), ""))
    missing = [question for question in asked if question.id not in entry.answers]
    strangers = list(dict.fromkeys(each.answer.name for each in work.statements if is_value(each.answer.typed)))[
        :_MOST_STRANGERS
    ]
    entry.warnings += [names.complaint(name) for name in strangers if names.is_near(name, missing)] if missing else []
    if not (unread := _unread(document, is_anything_missing=bool(missing))):
        return
    note = Message("the report has parts that can't be read: {unread}", unread=unread)
    if missing:
        steps = listed(StepId(question.id) for question in missing)
        note = Message("{note}. Look there for {steps}", note=note, steps=steps)
    entry.warnings.append(note)
    if document.objects or _formula_pictures(document):
        entry.answers |= {question.id: Answer("", problem="picture") for question in missing}


def _unread(document: Document, *, is_anything_missing: bool) -> str:
    """Diagrams, and the emblem on a title page, are no matter while every answer is found."""
    pictures = document.formula_pictures + document.other_pictures
    has_pictures = pictures and (is_anything_missing or _formula_pictures(document) > 1)
    kinds = [
        Message("old Equation, MathType or Mathcad objects ({count})", count=document.objects)
        if document.objects
        else "",
        Message("pictures ({count})", count=pictures) if has_pictures else "",
    ]
    return joined(", ", kinds)


def _formula_pictures(document: Document) -> int:
    """A low picture that has a caption is a diagram all the same."""
    captions = sum(isinstance(part, str) and bool(_FIGURE_CAPTION.match(part)) for part in document.parts)
    return max(document.formula_pictures - max(captions - document.other_pictures, 0), 0)
