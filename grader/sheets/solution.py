"""The worked solution: the task, the working for what is asked, the other results, and the answers."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import groupby

from ...derive.kernel.derivation import Section
from ...derive.kernel.exhibits import Exhibit, Table
from ...derive.kernel.step import Step, ancestry
from ...derive.solution import Solution
from ..language.messages import Language
from ..language.notation import Notation
from ..language.runs import Label, Run, as_text, text_runs
from .blocks import Block, Grid, Heading, Paragraph, blocks_html, blocks_text, numbered
from .exhibits import exhibit_block
from .many_pdfs import joined, to_pdfs
from .pages import render, self_contained
from .pdf import to_pdf
from .task import task_blocks, title_blocks, variant_name
from .wording import capitalised, equality, sentence
from .working import equation, reason, reason_key

Solutions = Solution | Iterable[Solution]
# Letters of a result that a line of the page holds.
_LINE_LENGTH = 88


def solution_text(solutions: Solutions, language: Language | str, full: bool = False) -> str:
    return "\n\n".join(blocks_text(solution_blocks(each, full)) for each in _notations(solutions, language))


def solution_html(solutions: Solutions, language: Language | str, full: bool = False) -> str:
    return self_contained(solution_page(solutions, language, full))


def solution_pdf(solutions: Solutions, language: Language | str, full: bool = False) -> bytes:
    return to_pdf(solution_page(solutions, language, full))


def solution_book(
    solutions: Sequence[Solution],
    language: Language,
    full: bool = False,
    progress: Callable[[Iterable[bytes]], Iterable[bytes]] = iter,
) -> bytes:
    """One PDF, made on every core, in which each variant has its own page numbers and a bookmark."""
    pdfs = to_pdfs((solution_page(each, language, full) for each in solutions), len(solutions))
    bookmarks = [variant_name(each) for each in _notations(solutions, language)]
    return joined(progress(pdfs), bookmarks, solutions[0].assignment.title(language.code))


def solution_page(solutions: Solutions, language: Language | str, full: bool = False) -> str:
    """The sheets without their styles. Each variant starts a page."""
    notations = _notations(solutions, language)
    first = notations[0]
    title = first.solution.assignment.title(first.language.code)
    parts = [(variant_name(each), blocks_html(solution_blocks(each, full))) for each in notations]
    return render("sheets/parts.html", first.language, title=title, parts=parts)


def _notations(solutions: Solutions, language: Language | str) -> list[Notation]:
    return [Notation(each, language) for each in ([solutions] if isinstance(solutions, Solution) else solutions)]


def solution_blocks(notation: Notation, full: bool = False) -> list[Block]:
    derivation, language = notation.solution.derivation, notation.language
    asked = [derivation[name] for name in notation.solution.asked]
    shown = set(derivation.steps.values()) if full else ancestry([*asked, *derivation.featured])
    blocks = [*title_blocks(notation, language("sheet.solution")), *task_blocks(notation)]
    told = [(section, items) for section in derivation.sections if (items := _shown_items(section, shown))]
    borrowers: set[str] = set()
    for number, (section, items) in enumerate(told, 1):
        title = sentence(language, f"section.{section.title}", *map(notation.label, section.subject))
        blocks.append(Heading([Run(f"{number}. "), *title]))
        if kinds := [item.kind for item in items if isinstance(item, Step)]:
            openings = (f"opening.{key}" for key in dict.fromkeys((section.title, *kinds)))
            blocks += [Paragraph(sentence(language, key), "lead") for key in openings if language.has(key)]
        blocks += [*_borrowing(notation, section, items, borrowers), *_story(notation, items)]
    tables = (item for _, items in told for item in items if isinstance(item, Table))
    printed = shown | {cell for table in tables for row in table.rows for cell in row if isinstance(cell, Step)}
    return list(numbered([*blocks, *_other_results(notation, printed), *_answers(notation, asked)], language))


def _shown_items(section: Section, shown: set[Step]) -> list[Step | Exhibit]:
    def is_shown(item: Step | Exhibit) -> bool:
        if isinstance(item, Step):
            return item in shown and _has_a_line(item)
        return not item.needs or not shown.isdisjoint(item.needs)

    return list(filter(is_shown, section.items))


def _has_a_line(step: Step) -> bool:
    """The solved nodal equations are a step too, but no number."""
    return not step.is_alias and not step.question and isinstance(step.value, int | float | complex)


def _borrowing(
    notation: Notation, section: Section, items: Sequence[Step | Exhibit], borrowers: set[str]
) -> Iterator[Block]:
    """Faults at one bus share their reductions. Say so once, before a fault's formulas show another's index."""
    fault = section.subject[0] if section.subject else ""
    steps = (item for item in items if isinstance(item, Step) and notation.places.case(item) == "fault")
    read = [source.origin for step in steps for source in step.inputs]
    lenders = dict.fromkeys(step.where[0] for step in read if notation.places.case(step) == "fault")
    if (others := [notation.label(name) for name in lenders if name != fault]) and fault not in borrowers:
        borrowers.add(fault)
        note = sentence(notation.language, "sheet.same_bus", fault=notation.label(fault), others=", ".join(others))
        yield Paragraph(note, "lead")


def _story(notation: Notation, items: Sequence[Step | Exhibit]) -> Iterator[Block]:
    for _, run in groupby(items, lambda item: isinstance(item, Step)):
        stretch = list(run)
        for group in _by_reason([item for item in stretch if isinstance(item, Step)]):
            yield reason(notation, group[0])
            yield from (equation(notation, step) for step in group)
        yield from filter(None, (exhibit_block(notation, item) for item in stretch if isinstance(item, Exhibit)))


def _by_reason(steps: Sequence[Step]) -> list[list[Step]]:
    """Each step joins the last group that has its reason, if all that it reads comes no later than that group."""
    groups: list[list[Step]] = []
    latest: dict[str, int] = {}
    places: dict[Step, int] = {}
    for step in steps:
        key = reason_key(step) if step.why else step.id
        ready = max((places.get(source.origin, 0) for source in step.inputs), default=0)
        if latest.get(key, -1) < ready:
            latest[key] = len(groups)
            groups.append([])
        places[step] = latest[key]
        groups[latest[key]].append(step)
    return groups


def _other_results(notation: Notation, printed: set[Step]) -> Iterator[Block]:
    """The results that have no working on the sheet, without the steps on the way to them."""
    results = [
        equality(notation, step)
        for step in notation.solution.derivation.steps.values()
        if step not in printed and _has_a_line(step) and notation.is_result(step)
    ]
    if results:
        columns = min(max(_LINE_LENGTH // max(len(as_text(result)) for result in results), 1), 4)
        cells: list[Label] = [*results, *[()] * (-len(results) % columns)]
        rows = [cells[start : start + columns] for start in range(0, len(cells), columns)]
        yield Heading(sentence(notation.language, "sheet.others"))
        yield Grid((), rows, words=columns, style="even")


def _answers(notation: Notation, asked: Sequence[Step]) -> Iterator[Block]:
    if asked:
        header = [sentence(notation.language, f"sheet.{key}") for key in ("quantity", "symbol", "value")]
        rows = [
            [
                capitalised(notation.name(step)),
                () if step.options else notation.runs(step),
                text_runs(notation.value(step)),
            ]
            for step in asked
        ]
        yield Heading(sentence(notation.language, "sheet.answers"))
        yield Grid(header, rows)
