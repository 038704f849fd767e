"""The first step at which a student went wrong, and how it is worked."""

from collections.abc import Iterator

from ...derive.kernel.step import Step
from ...derive.solution import Solution
from ..language.notation import Notation
from ..language.runs import Label, Run, marked_up, text_runs
from ..marking import Mark
from ..sheets.blocks import Block, Heading, Paragraph
from ..sheets.formulas.equations import in_symbols
from ..sheets.wording import capitalised
from ..sheets.working import reason, set_out, working
from . import words
from .commentary import Commentary

_MOST_STEPS = 4


def first_error_blocks(commentary: Commentary) -> list[Block]:
    """Nothing where no step went wrong."""
    if (mark := commentary.first_error) is None:
        return []
    heading = Heading([Run(commentary.language("marks.feedback.first_error"))])
    return [heading, *(_question if mark.step.question else _calculation)(commentary, mark)]


def _calculation(commentary: Commentary, mark: Mark) -> Iterator[Block]:
    language, notation = commentary.language, commentary.notation
    text = [*capitalised(notation.name(mark.step)), Run(", "), *notation.runs(mark.step), Run(". ")]
    text += _answered(commentary, mark)
    slip = mark.slip_at.origin if mark.slip_at else mark.step.origin
    if slip is not mark.step.origin:
        text += [Run(f" {language('marks.feedback.slip_at')} "), *notation.runs(slip), Run(".")]
    worked = _in_symbols if commentary.hide_solution else working
    steps = _way_to(mark.step.origin, slip, notation.solution)
    blocks: list[Block] = []
    for block in (block for step in steps for block in worked(notation, step)):
        # Neighbouring steps of one kind share their sentence.
        if block not in [each for each in blocks if isinstance(each, Paragraph)][-1:]:
            blocks.append(block)
    if blocks:
        text.append(
            Run(f" {language('marks.feedback.method' if commentary.hide_solution else 'marks.feedback.working')}")
        )
    yield Paragraph(text, "lead")
    yield from blocks


def _in_symbols(notation: Notation, step: Step) -> list[Block]:
    formula = in_symbols(notation, step)
    return [reason(notation, step), set_out(formula, notation.language)] if formula else []


def _way_to(target: Step, slip: Step, solution: Solution) -> list[Step]:
    """The step, the place of the slip, and the nearest unasked steps that it reads, where an error would not show."""
    steps = solution.derivation.steps
    asked = {steps[name].origin for name in solution.asked}
    way = list(dict.fromkeys((target, slip)))
    for step in way:
        sources = dict.fromkeys(source.origin for source in step.inputs)
        fresh = [each for each in sources if each.rule and each not in asked and each not in way]
        way += fresh[: _MOST_STEPS - len(way)]
    return [step for step in steps.values() if step in way]


def _question(commentary: Commentary, mark: Mark) -> Iterator[Block]:
    language, question = commentary.language, mark.step.question
    assert question

    def option(key: str, index: float) -> Paragraph:
        lead = f"{language(f'marks.feedback.{key}')} {mark.step.options[int(index)]}) "
        return Paragraph([Run(lead), *marked_up(question.options[int(index)][language.code])], "option")

    symbol = commentary.notation.runs(mark.step)
    yield Paragraph([*symbol, Run(". "), *marked_up(question.text[language.code])], "lead")
    yield option("answered", mark.value)
    if not commentary.hide_solution:
        yield option("right_option", mark.expected)


def _answered(commentary: Commentary, mark: Mark) -> Label:
    value = words.reading_text(mark.reading, mark.step, commentary.notation)
    return text_runs(f"{commentary.language('marks.feedback.answered')} {value.removesuffix('.')}.")
