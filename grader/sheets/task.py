"""The task as it is set: its wording, diagram, data and questions. Nothing here gives an answer away."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from ...derive.assignment.equipment import Element, Generator
from ...derive.assignment.measures import Measured
from ...derive.assignment.names import RefersTo
from ...derive.assignment.tables import Named, notes_on
from ...derive.kernel.step import Step, ancestry
from ...derive.network.data import datum_id
from ..language.notation import Notation
from ..language.numerals import numeral
from ..language.runs import Label, Run, marked_up, text_runs
from ..language.subject_words import data_order, key_of_kind
from ..language.symbols import datum_kind, patterns, printed_symbol
from .blocks import Block, Grid, Heading, Paragraph, Picture
from .diagrams import scheme
from .wording import capitalised, equality, listed, sentence, with_unit

_MOST_COLUMNS = 5
_MOST_SYMBOLS_LISTED = 40
_DASH = [Run("—")]


def title_blocks(notation: Notation, subtitle: str = "") -> list[Block]:
    """The assignment's title, and under it the variant with `subtitle`."""
    title = notation.solution.assignment.title(notation.language.code)
    under = ". ".join(filter(None, (variant_name(notation), subtitle)))
    return [Heading([Run(title)], 1), *[Paragraph([Run(under)], "subtitle")] * bool(under)]


def variant_name(notation: Notation) -> str:
    """Nothing for an assignment that has no variants."""
    solution = notation.solution
    has_variants = solution.assignment.table or solution.variant not in solution.assignment.variants
    return notation.language("sheet.variant", variant=solution.variant) if has_variants else ""


def task_blocks(notation: Notation) -> list[Block]:
    """Pass them through `blocks.numbered` with the rest of the page."""
    solution, language = notation.solution, notation.language
    blocks: list[Block] = [Heading(sentence(language, "sheet.task"))]
    paragraphs = solution.assignment.task(language.code).split("\n\n")
    blocks += [Paragraph(marked_up(" ".join(text.split()))) for text in paragraphs if text.strip()]
    asked = [solution.derivation[name] for name in solution.asked]
    used = ancestry(asked)
    if solution.problem.faults and not _faults_have_data(notation, used):
        blocks.append(_faults_in_words(notation))
    wanted = [
        [Run(notation.name(step))] if step.options else notation.runs(step) for step in asked if not step.question
    ]
    if 0 < len(wanted) <= _MOST_SYMBOLS_LISTED:
        blocks.append(Paragraph([*sentence(language, "sheet.find"), Run(" "), *listed(wanted), Run(".")]))
    blocks += _assumptions(notation, used)
    if diagram := scheme(notation):
        blocks.append(Picture(diagram, sentence(language, "sheet.scheme")))
    return [*blocks, *_data_tables(notation, used), *_questions(notation)]


def _assumptions(notation: Notation, used: set[Step]) -> Iterator[Block]:
    """The base and the method, as far as the asked steps depend on them."""
    problem, language = notation.solution.problem, notation.language
    power = notation.solution.derivation.steps.get("S_b")
    if power in used:
        assert power
        base = [equality(notation, power)]
        if problem.base.U:
            base.append([*printed_symbol("U_b", language.code).runs(), Run(" = "), *_measure(notation, problem.base.U)])
        bus = notation.label(problem.base.bus or problem.topology.supply().buses[0])
        parts = [
            [*sentence(language, "sheet.base", bus=bus), Run(" "), *listed(base), Run(".")],
            sentence(language, f"sheet.referral.{problem.conventions.referral}"),
            sentence(language, f"sheet.resistance.{problem.conventions.resistance}"),
        ]
        if any(isinstance(each, Generator) and each.load.to("pu") != 1 for each in problem.elements.values()):
            parts.append(sentence(language, f"sheet.loading.{problem.conventions.loading}"))
        yield Paragraph(listed(parts, " "))
    if constants := [step for step in notation.solution.derivation.givens.values() if not step.where and step in used]:
        values = listed((equality(notation, step) for step in constants), "; ")
        yield Paragraph([*sentence(language, "sheet.constants"), Run(" "), *values, Run(".")])


def _data_tables(notation: Notation, used: set[Step]) -> Iterator[Grid]:
    """A table for each type of element, with a column for each element and a row for each key."""
    problem = notation.solution.problem
    groups = defaultdict(list)
    for owner in (*problem.elements.values(), *problem.cases):
        groups[owner.noun].append(owner)
    read = {step.id for step in used}
    for noun, owners in groups.items():
        if noun == "fault" and not _faults_have_data(notation, used):
            continue
        tables = -(-len(owners) // _MOST_COLUMNS)
        for part in range(tables):
            shown = owners[part * len(owners) // tables : (part + 1) * len(owners) // tables]
            header = [
                sentence(notation.language, "sheet.parameter"),
                (),
                *([Run(notation.label(each.name))] for each in shown),
            ]
            caption = sentence(notation.language, f"table.{noun}.{'one' if len(shown) == 1 else 'many'}")
            yield Grid(header, list(_rows(notation, shown, read)), caption, words=2, style="data")


def _faults_have_data(notation: Notation, used: set[Step]) -> bool:
    read = {step.id for step in used}
    return any(
        _is_stated(fault, key, read)
        for fault in notation.solution.problem.faults.values()
        for key in type(fault).model_fields.keys() - {"name", "bus", "kind"}
    )


def _faults_in_words(notation: Notation) -> Paragraph:
    language, faults = notation.language, notation.solution.problem.faults
    noun = language(f"table.fault.{'one' if len(faults) == 1 else 'many'}")
    phrases = (
        language(
            "sheet.fault",
            name=notation.label(name),
            kind=language(f"word.fault.{fault.kind}"),
            bus=notation.label(fault.bus),
        )
        for name, fault in faults.items()
    )
    return Paragraph([Run(f"{noun}: {'; '.join(phrases)}.")])


def _rows(notation: Notation, owners: Sequence[Named], read: set[str]) -> Iterator[list[Label]]:
    language, first = notation.language, owners[0]
    noun, references = first.noun, notes_on(type(first), RefersTo)
    terminals = first.terminals if isinstance(first, Element) else ()
    if terminals:
        ends = ["\xa0–\xa0".join(map(notation.label, owner.buses)) for owner in owners if isinstance(owner, Element)]
        key = "_".join(terminals) if terminals[0] == "hv" else "buses" if len(terminals) > 1 else "bus"
        yield [capitalised(language(f"key.{key}")), (), *([Run(text)] for text in ends)]
    # What names a thing comes first, then its numbers, then its other words.
    order = [*references, "model", "kind", "length", *data_order(), *type(first).model_fields]
    for key in sorted(type(first).model_fields, key=order.index):
        if key in ("name", "type", *terminals) or not any(_is_stated(owner, key, read) for owner in owners):
            continue
        values = [getattr(owner, key) for owner in owners]
        kind = datum_kind(noun, key)
        units = {value.unit for value in values if isinstance(value, Measured)}
        unit = notation.unit_of(kind, *units) if len(units) == 1 else ""
        symbol = with_unit(printed_symbol(kind, language.code).runs(), unit) if patterns(kind) else []
        if key in references:
            cells: list[Label] = [[Run(notation.label(name))] if name else _DASH for name in values]
        else:
            cells = [_cell(notation, noun, value, with_units=len(units) > 1) for value in values]
        yield [capitalised(language(key_of_kind(kind))), symbol, *cells]


def _is_stated(owner: Named, key: str, read: set[str]) -> bool:
    """A key that the file gives, or a default that the answers depend on."""
    is_needed = datum_id(owner, key) in read or (owner.table, key) == ("fault", "kind")
    return getattr(owner, key) not in (None, "") and (key in owner.model_fields_set or is_needed)


def _cell(notation: Notation, noun: str, value: object, *, with_units: bool) -> Label:
    if value is None or value == "":
        return _DASH
    if isinstance(value, Measured):
        return _measure(notation, value, with_units)
    word = f"word.{'fault.' * (noun == 'fault')}{str(value).lower()}"
    return [Run(notation.language(word) if notation.language.has(word) else str(value))]


def _measure(notation: Notation, value: Measured, with_units: bool = True) -> Label:
    datum = Step("", "given", (), value.number, value.unit, value.unit)
    return text_runs(notation.value(datum) if with_units else numeral(datum).text(notation.language))


def _questions(notation: Notation) -> Iterator[Block]:
    code = notation.language.code
    questions = [(step, step.question) for step in notation.solution.derivation.steps.values() if step.question]
    if questions:
        yield Heading(sentence(notation.language, "sheet.questions"), 3)
    for number, (step, question) in enumerate(questions, 1):
        yield Paragraph([Run(f"{number}. "), *marked_up(question.text[code])], "lead")
        for letter, option in zip(step.options, question.options, strict=True):
            yield Paragraph([Run(f"{letter}) "), *marked_up(option[code])], "option")
