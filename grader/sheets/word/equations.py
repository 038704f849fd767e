"""A formula as one of Word's own equations (OMML)."""

import re
from collections.abc import Sequence
from itertools import groupby
from typing import assert_never

from ...language.runs import DOT, PRIMES, Label, Run
from ..blocks import Equation
from ..formulas.lines import pieces_by_line
from ..formulas.terms import Atom, Brackets, Fraction, Power, Root, Row, Sign, Term, flattened, on_one_level
from .text import paragraph, xml_text

_NUMBER = re.compile(r"\d+(?:[.,]\d+)?")
_FONT = '<w:rPr><w:rFonts w:ascii="Cambria Math" w:hAnsi="Cambria Math"/></w:rPr>'
_FLUSH_LEFT = '<m:oMathParaPr><m:jc m:val="left"/></m:oMathParaPr>'
_SQUARE_ROOT = '<m:radPr><m:degHide m:val="1"/></m:radPr><m:deg/>'
# Those that both Word and LibreOffice set as operators. The rest are safer as text.
_OPERATORS = {"=": "=", "+": "+", "−": "-", "·": "⋅", "<": "<", ">": ">", "≤": "≤", "≥": "≥"}


def equation_paragraphs(equation: Equation) -> str:
    """A paragraph for each line of the printed sheet, since LibreOffice can't break an equation."""
    lines = [[term for term, _ in line] for line in pieces_by_line(equation.term, repeats_sign=equation.repeats_sign)]
    return "".join(
        paragraph(
            f"<m:oMathPara>{_FLUSH_LEFT}<m:oMath>{_row(line)}</m:oMath></m:oMathPara>",
            "Formula",
            keeps_with_next=line is not lines[-1],
        )
        for line in lines
    )


def _row(terms: Sequence[Term], is_index: bool = False) -> str:
    """A sign at either end is text: to LibreOffice, an operator with one operand is an error."""
    parts = []
    for at, term in enumerate(terms):
        if not isinstance(term, Sign):
            parts.append(_term(term, is_index))
        elif term.text in _OPERATORS and 0 < at < len(terms) - 1:
            parts.append(_math(_OPERATORS[term.text]))
        else:
            parts.append(
                _upright(" " * (at > 0 and term.text != ";" and not is_index) + term.text + " " * (not is_index))
            )
    return "".join(parts)


def _term(term: Term, is_index: bool = False) -> str:
    match term:
        case Atom(label):
            return _label(label)
        case Sign() | Row():
            return _row(flattened(term), is_index)
        case Fraction() if is_index:
            return _term(on_one_level(term), is_index)
        case Fraction(numerator, denominator):
            return f"<m:f><m:num>{_term(numerator)}</m:num><m:den>{_term(denominator)}</m:den></m:f>"
        case Root(inner):
            return f"<m:rad>{_SQUARE_ROOT}<m:e>{_term(inner, is_index)}</m:e></m:rad>"
        case Brackets(inner, pair):
            signs = f'<m:dPr><m:begChr m:val="{pair[0]}"/><m:endChr m:val="{pair[1]}"/></m:dPr>'
            return f"<m:d>{signs}<m:e>{_term(inner, is_index)}</m:e></m:d>"
        case Power(Atom(label), Atom([Run(text)])):
            return _label([*label, Run(text, level="sup")])
        case Power(base, exponent):
            return _with_indices(_term(base, is_index), "", _term(exponent, is_index=True))
    assert_never(term)


def _label(label: Label) -> str:
    """Indices belong to the run before them, and stand one over the other."""
    parts: list[str] = []
    for is_base, stretch in groupby((run for run in label if run.text), lambda run: run.level == "base"):
        runs = list(stretch)
        if is_base:
            for italic, alike in groupby(runs, lambda run: run.italic):
                texts = [run.text for run in alike]
                parts += map(_variable, texts) if italic else [_figures("".join(texts))]
        else:
            lower, upper = ("".join(_index(run.text) for run in runs if run.level == level) for level in ("sub", "sup"))
            parts.append(_with_indices(parts.pop() if parts else "", lower, upper))
    return "".join(parts)


def _figures(text: str) -> str:
    """A number with its unit. LibreOffice sets a numerator flush left if it starts with ordinary text."""
    number = _NUMBER.match(text)
    if not number:
        return _upright(text)
    return _math(number[0]) + (_upright(text[number.end() :]) if number.end() < len(text) else "")


def _variable(text: str) -> str:
    letters = _math(text.removesuffix(DOT))
    if text.endswith(DOT):
        return f'<m:acc><m:accPr><m:chr m:val="{DOT}"/></m:accPr><m:e>{letters}</m:e></m:acc>'
    return letters


def _index(text: str) -> str:
    """Word has a large prime for an index only where it is a mathematical sign."""
    return _upright(text) if text.strip(PRIMES) else _math(text)


def _with_indices(base: str, lower: str, upper: str) -> str:
    tag = "m:s" + "Sub" * bool(lower) + "Sup" * bool(upper)
    indices = f"<m:sub>{lower}</m:sub>" * bool(lower) + f"<m:sup>{upper}</m:sup>" * bool(upper)
    return f"<{tag}><m:e>{base}</m:e>{indices}</{tag}>"


def _math(text: str) -> str:
    return f"<m:r>{_FONT}<m:t>{xml_text(text)}</m:t></m:r>"


def _upright(text: str) -> str:
    """As ordinary text, so that a unit or an index is not taken for a product."""
    return f'<m:r><m:rPr><m:nor/></m:rPr>{_FONT}<m:t xml:space="preserve">{xml_text(text)}</m:t></m:r>'
