"""A derivation's figures, tables and notes as blocks."""

from collections.abc import Sequence

from ...derive.kernel.exhibits import (
    Branch,
    Cell,
    CircuitFigure,
    CurveFigure,
    Difference,
    Exhibit,
    JoinedSequences,
    LoopFigure,
    NodalEquations,
    Note,
    PhasorFigure,
    ProfileFigure,
    Table,
    VectorFigure,
)
from ...derive.kernel.step import Step
from ..language.notation import NBSP, Notation
from ..language.numerals import numeral
from ..language.runs import Label, Run, text_runs
from ..language.symbols import printed_symbol
from . import diagrams
from .blocks import Grid, Picture
from .drawing.model import Circuit, Drawing
from .nodal_equations import show_nodal_equations
from .page import Page
from .schemes import circuit, joined_sequences, loop, scheme
from .wording import equality, sentence, subject_labels, with_unit


class Exhibitor:
    """Puts exhibits on a page, each after a sentence that refers to it. `shown` are the steps that the sheet has."""

    def __init__(self, notation: Notation, shown: set[Step], page: Page) -> None:
        self.notation, self.language, self.shown, self.page = notation, notation.language, shown, page
        # What each kind of circuit is laid out after: an equivalent circuit after the diagram, a stage after the last.
        self._scheme = scheme(notation)
        self._last_circuit: Circuit | None = None
        self._led: set[str] = set()

    def show(self, exhibit: Exhibit) -> None:
        caption = self._words("caption", exhibit)
        if isinstance(exhibit, Note):
            self.page.say(caption)
        elif isinstance(exhibit, NodalEquations):
            show_nodal_equations(self.notation, exhibit, caption, self.page)
        elif isinstance(exhibit, Table):
            self._introduce(exhibit, _grid(self.notation, exhibit, caption))
        elif isinstance(exhibit, PhasorFigure):
            self._show_phasors(exhibit, caption)
        elif self.page.is_typeset and (drawing := self._drawing(exhibit)):
            self._introduce(exhibit, Picture(drawing, caption))

    def _show_phasors(self, figure: PhasorFigure, caption: Label) -> None:
        """Where a phase is worked out, its sums come after the three stars, and so each panel is a figure."""
        if not self.page.is_typeset:
            return
        if all(self.shown.isdisjoint(panel.phases) for panel in figure.panels):
            self._introduce(figure, Picture(diagrams.phasors(self.notation, figure.panels, False), caption))
            return
        pictures = [
            Picture(
                diagrams.phasors(self.notation, [panel], True),
                [*caption, Run(f": {self.language(f'panel.{panel.title}').lower()}")],
            )
            for panel in figure.panels
        ]
        self._introduce(figure, *pictures)

    def _words(self, area: str, exhibit: Exhibit, **fields: object) -> Label:
        if isinstance(exhibit, Note):
            fields["names"] = ", ".join(self.notation.label(*names) for names in exhibit.names)
            fields |= {name: _quoted(self.notation, value) for name, value in exhibit.values.items()}
        if isinstance(exhibit, CircuitFigure):
            fields["done"] = ", ".join(dict.fromkeys(self.language(f"done.{why}") for why in exhibit.done))
        subject = subject_labels(self.notation, exhibit.subject)
        return sentence(self.language, f"{area}.{exhibit.caption}", *subject, **fields)

    def _introduce(self, exhibit: Exhibit, block: Picture | Grid, *others: Picture) -> None:
        """In the exhibit's own words the first time; else within the last sentence, or by its caption."""
        reference = self.page.reference(block, len(others))
        shows_last_steps = exhibit.done if isinstance(exhibit, CircuitFigure) else isinstance(block, Picture)
        if self.language.has(f"lead.{exhibit.caption}") and exhibit.caption not in self._led:
            self._led.add(exhibit.caption)
            self.page.say(self._words("lead", exhibit, figure=reference))
        elif not (shows_last_steps and self.page.refer_to(reference)):
            self.page.say(
                sentence(
                    self.language, f"sheet.find_{block.kind}", caption=self._words("caption", exhibit), figure=reference
                )
            )
        self.page.add(block, *others)

    def _drawing(self, exhibit: Exhibit) -> Drawing | None:
        """None for a circuit that is too large to draw, or that has come down to one impedance with no EMF."""
        match exhibit:
            case CircuitFigure(branches=[Branch(emf=None)], done=[_, *_]):
                return None
            case CircuitFigure():
                follows = self._last_circuit if exhibit.done else self._scheme
                self._last_circuit = circuit(self.notation, exhibit, follows)
                return self._last_circuit
            case JoinedSequences():
                return joined_sequences(self.notation, exhibit)
            case LoopFigure():
                return loop(self.notation, exhibit)
            case CurveFigure():
                return diagrams.plot(self.notation, exhibit)
            case ProfileFigure():
                return diagrams.profile(self.notation, exhibit)
            case VectorFigure():
                return diagrams.vectors(self.notation, exhibit)
        raise TypeError(exhibit)


def _quoted(notation: Notation, value: Step | Difference) -> Label:
    """A difference is quoted by its size: the sentence says which way it goes."""
    if isinstance(value, Step):
        return equality(notation, value)
    return [Run(f"{_per_cent(notation, value).removeprefix('−')}{NBSP}%")]


def _grid(notation: Notation, table: Table, caption: Label) -> Grid:
    columns = list(zip(*table.rows, strict=True))
    header = [_heading(notation, key, cells) for key, cells in zip(table.columns, [(), *columns[1:]], strict=True)]
    rows = [[_row_label(notation, first), *(_entry(notation, cell) for cell in cells)] for first, *cells in table.rows]
    is_dense = any(isinstance(cell, Step) and isinstance(cell.value, complex) for cell in table.rows[0])
    return Grid(header, rows, caption, style="dense" * is_dense)


def _heading(notation: Notation, key: str, cells: Sequence[Cell]) -> Label:
    language = notation.language
    has_words = language.has(f"column.{key}")
    step = next((cell for cell in cells if isinstance(cell, Step)), None)
    symbol = printed_symbol(notation.places.kind(step) if step and step.kind == key else key, language.code)
    symbol = symbol.dotted() if step and isinstance(step.value, complex) else symbol
    label = sentence(language, f"column.{key}") if has_words else symbol.runs()
    if step:
        return with_unit(label, notation.unit(step))
    return [*label, Run(", %")] if any(isinstance(cell, Difference) for cell in cells) else label


def _row_label(notation: Notation, cell: Cell) -> Label:
    """A step names its row by its symbol."""
    return notation.runs(cell) if isinstance(cell, Step) else _entry(notation, cell)


def _entry(notation: Notation, cell: Cell) -> Label:
    if isinstance(cell, Step):
        return text_runs(notation.value(cell) if cell.options else numeral(cell).text(notation.language))
    if isinstance(cell, Difference):
        return text_runs(_per_cent(notation, cell))
    if cell and len(cell) == 1:
        return subject_labels(notation, cell)[0]
    return text_runs(notation.label(*cell) if cell else "—")


def _per_cent(notation: Notation, difference: Difference) -> str:
    value, reference = abs(difference.value.value), abs(difference.reference.value)
    if value and not reference:
        return "—"
    return notation.language.number(round(100 * (value / reference - 1), 2) if reference else 0)
