"""The working of a step: why it is taken, then its equation."""

from ...derive.kernel.step import Step, in_language
from ..language.messages import Language
from ..language.notation import Notation
from ..language.runs import marked_up
from ..language.subject_words import entries
from .blocks import Block, Equation, Paragraph
from .formulas.equations import in_numbers
from .formulas.terms import Term
from .selection import as_told
from .wording import capitalised, sentence


def working(notation: Notation, step: Step) -> list[Block]:
    """An alias has the working of the step that it stands for."""
    return [reason(notation, step.origin), equation(notation, as_told(step.origin))]


def reason(notation: Notation, step: Step) -> Paragraph:
    if step.wording:
        words = (in_language(texts, notation.language.code) for texts in (step.wording.why, step.wording.name))
        text = next(filter(None, words), notation.language("reason.own_step")).strip().rstrip(".:")
        return Paragraph(marked_up(f"{text[:1].upper()}{text[1:]}:"), "lead")
    key = reason_key(step)
    has_reason = notation.language.has(key)
    return Paragraph(sentence(notation.language, key) if has_reason else capitalised(f"{notation.name(step)}:"), "lead")


def reason_key(step: Step) -> str:
    """A formula that follows a choice has a sentence for each option, and a typical value may have its own."""
    typical = f"reason.typical.{step.why}"
    if typical in entries() and any(source.source == "table" for source in step.inputs):
        return typical
    choices = [] if step.options else [source.word for source in step.inputs if source.options]
    return ".".join(("reason", step.why, *choices))


def equation(notation: Notation, step: Step) -> Equation:
    return set_out(in_numbers(notation, step), notation.language)


def set_out(term: Term, language: Language) -> Equation:
    return Equation(term, language.entry("sheet.repeats_sign"))
