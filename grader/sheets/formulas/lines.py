"""An equation broken into lines that fit the page: at =, failing that at + and −, failing that at any sign."""

from collections.abc import Iterator, Sequence

from .boxes import Box, beside, measured
from .terms import Atom, Brackets, Fraction, Power, Root, Row, Sign, Term, flattened, on_one_level, word

# The 170 mm of an A4 page's text hold 43.8 em of 11 pt. The rest is for indents and a repeated sign.
WIDTH = 39.5
_BREAKS = ("=⇒", "<>≤≥", "+−;", "·/")

Piece = tuple[Term, Box]


def broken(equation: Term, *, repeats_sign: bool) -> list[Box]:
    return [beside(box for _, box in line) for line in pieces_by_line(equation, repeats_sign=repeats_sign)]


def pieces_by_line(equation: Term, *, repeats_sign: bool) -> list[list[Piece]]:
    """A new line starts with its sign. With `repeats_sign` the line before also ends with it."""
    lines: list[list[Piece]] = [[]]
    for chunk in _chunks(list(_pieces(equation)), _BREAKS):
        if lines[-1] and _width(lines[-1]) + _width(chunk) > WIDTH:
            if repeats_sign and isinstance(chunk[0][0], Sign):
                lines[-1].append(chunk[0])
            lines.append([])
        lines[-1] += chunk
    return lines


def _pieces(term: Term) -> Iterator[Piece]:
    for part in flattened(term):
        box = measured(part)
        if box.width <= WIDTH - 1.5 or (opened := _opened(part)) is None:
            yield part, box
        else:
            yield from _pieces(opened)


def _opened(term: Term) -> Term | None:
    """The same term with no bar or tall bracket across it, so that a line can break inside."""
    match term:
        case Fraction():
            return Row([word("["), on_one_level(term), word("]")])
        case Root(inner):
            return Row([word("["), inner, Power(word("]"), word("1/2"))])
        case Brackets(inner, pair):
            return Row([word(pair[0]), inner, word(pair[1])])
        case Power(Brackets(inner, pair), exponent):
            return Row([word(pair[0]), inner, Power(word(pair[1]), exponent)])
        case Power(Atom([letter]), exponent) if letter.text == "e":
            return Row([word("exp"), Brackets(exponent)])
    return None


def _chunks(pieces: Sequence[Piece], breaks: Sequence[str]) -> Iterator[Sequence[Piece]]:
    """The longest stretches between signs that each fit a line."""
    if _width(pieces) <= WIDTH:
        yield pieces
    elif not breaks:
        yield from ([piece] for piece in pieces)
    else:
        cuts = [at for at, (term, _) in enumerate(pieces) if at and isinstance(term, Sign) and term.text in breaks[0]]
        for start, end in zip([0, *cuts], [*cuts, len(pieces)], strict=True):
            yield from _chunks(pieces[start:end], breaks[1:])


def _width(pieces: Sequence[Piece]) -> float:
    return sum(box.width for _, box in pieces)
