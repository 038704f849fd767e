"""One student's marks as a table and the remarks under it, for the terminal and the sheets alike.

Nothing here names another student, and with `hide_solution` nothing gives a right value away.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...derive.kernel.step import Names
from ..language.messages import Language
from ..language.notation import NBSP, Notation
from ..language.runs import Label, Run, text_runs
from ..marking import Mark, MarkedSubmission
from ..sheets.formulas.terms import Term
from . import words
from .slip_formulas import used_and_right

_COLUMNS = ("quantity", "typed", "read", "expected", "deviation", "verdict", "points")
_TELLING_COLUMNS = ("expected", "deviation")
_ALIGNMENTS = {"quantity": "left", "typed": "left", "deviation": "right", "points": "right"}


class Row(NamedTuple):
    mark: Mark
    cells: dict[str, Label]


class Remark(NamedTuple):
    """`subject` is the symbols of the answers that it is about, if it is not about the whole work.

    `formulas` are shown after the text, each with the words that lead to it.
    """

    subject: Label
    text: Label
    formulas: Sequence[tuple[str, Term]] = ()


class Commentary:
    """A `notation` that the caller has at hand is used if it is of the solution that the work was marked by."""

    def __init__(
        self, marked: MarkedSubmission, language: Language, hide_solution: bool, notation: Notation | None = None
    ) -> None:
        self.marked = marked
        self.language = language
        self.hide_solution = hide_solution
        is_own = notation and notation.solution is marked.solution
        self.notation = notation if notation and is_own else words.notation_of(marked.solution, language)
        self.columns = [name for name in _COLUMNS if not (hide_solution and name in _TELLING_COLUMNS)]
        self.alignments = {name: _ALIGNMENTS.get(name, "center") for name in self.columns}

    @property
    def student(self) -> str:
        return words.excerpt(self.marked.submission.student)

    @property
    def heading(self) -> str:
        """Who and which variant. The address or id tells namesakes apart."""
        submission = self.marked.submission
        contact = words.excerpt(submission.email or submission.student_id)
        who = f"{self.student} ({contact})" if contact and contact != self.student else self.student
        if not self.marked.solution.assignment.table:
            return who
        return self.language("marks.heading", student=who, variant=words.excerpt(submission.variant))

    @property
    def total(self) -> str:
        return f"{self.language('marks.total')}: {words.score_text(self.marked, self.language)}"

    @property
    def first_error(self) -> Mark | None:
        """The first step that went wrong, but for one that the instructor accepted."""
        errors = (mark for mark in (self.marked.first_error, *self.marked.marks) if mark and mark.is_error)
        return next((mark for mark in errors if not _is_accepted(mark)), None)

    def rows(self, longest_typed: int = 200) -> Iterator[Row]:
        for mark in self.marked.marks:
            cells = self._cells(mark, longest_typed)
            yield Row(mark, {column: cells[column] for column in self.columns})

    def _cells(self, mark: Mark, longest_typed: int) -> dict[str, Label]:
        language, notation = self.language, self.notation
        points = "/".join(words.points_text(each, language) for each in (mark.points, mark.max_points))
        is_read = mark.reading.status == "read"
        return {
            "quantity": notation.runs(mark.step),
            "typed": [Run(words.typed_text(mark.answer, longest_typed))],
            "read": text_runs(words.reading_text(mark.reading, mark.step, notation) if is_read else "—"),
            "expected": text_runs(notation.value(mark.step, mark.expected)),
            "deviation": text_runs(words.deviation_text(mark, language)),
            "verdict": [Run(words.verdict_name(mark.verdict, language))],
            "points": [Run(points + "*" * (mark.override is not None))],
        }

    def remarks(self) -> list[Remark]:
        return [*self._on_the_whole(), *self._on_errors(), *self._on_carried(), *self._on_the_rest()]

    def _on_the_whole(self) -> Iterator[Remark]:
        if variant := self.marked.other_variant:
            key = "some_other_variant" if self.hide_solution else "other_variant"
            yield self._remark((), key, variant=words.excerpt(variant))
        if power := self.marked.own_base_power:
            yield self._remark(
                (), "own_base", power=f"{self.language.number(power, 6)}{NBSP}{self.language.unit('MVA')}"
            )

    def _on_errors(self) -> Iterator[Remark]:
        errors = [mark for mark in self.marked.marks if mark.is_error and not _is_accepted(mark)]
        by_mistake = defaultdict(list)
        for mark in errors:
            if mark.mistake:
                by_mistake[mark.mistake, mark.slip.subject if mark.slip else ()].append(mark)
        for (mistake, subject), marks in by_mistake.items():
            yield self._on_a_mistake(mistake, subject, marks)
        unexplained = [mark for mark in errors if not mark.mistake and not mark.step.options]
        if plain := [mark for mark in unexplained if mark.follows is None]:
            yield self._remark(plain, "wrong")
        if strayed := [mark for mark in unexplained if mark.follows is not None]:
            yield self._with_own_values(self._remark(strayed, "wrong_again"), strayed)

    def _on_a_mistake(self, mistake: str, subject: Names, marks: Sequence[Mark]) -> Remark:
        """Where it is made several times, the first shows it."""
        language = self.language
        text = words.mistake_advice(mistake, language)
        if subject:
            text = [*text, Run(f" {language('marks.remark.about', element=words.of_element(subject, self.notation))}")]
        formulas = used_and_right(self.notation, marks[0], self.hide_solution) or ()
        leads = (language("marks.remark.used"), language("marks.remark.right"))
        return Remark(self._symbols(marks), text, list(zip(leads, formulas, strict=False)))

    def _on_carried(self) -> Iterator[Remark]:
        """One remark for all that follows from the same wrong answers."""
        by_cause = defaultdict(list)
        for mark in self.marked.marks:
            if mark.verdict == "carried":
                by_cause[tuple(mark.carried_from)].append(mark)
        for at, (causes, carried) in enumerate(by_cause.items()):
            is_reduced = any(mark.points < mark.max_points and mark.override is None for mark in carried)
            subject, text, _ = self._remark(
                carried, "carried_part" if is_reduced else "carried_too" if at else "carried"
            )
            if wrong := self._symbols([mark for mark in self.marked.marks if mark.step.id in causes]):
                text = [*text, Run(f" {self.language('marks.remark.carried_from')} "), *wrong, Run(".")]
            yield self._with_own_values(Remark(subject, text), carried)

    def _on_the_rest(self) -> Iterator[Remark]:
        by_reason = defaultdict(list)
        for mark in self.marked.marks:
            if mark.override is not None:
                reason = words.excerpt(mark.override, 1000)
                yield self._remark([mark], "override_reason" if reason else "override", reason=reason)
            elif mark.verdict == "unreadable":
                by_reason[words.unreadable_reason(mark.reading, self.language)].append(mark)
        for reason, marks in by_reason.items():
            yield self._remark(marks, "unreadable", reason=reason)

    def _with_own_values(self, remark: Remark, marks: Sequence[Mark]) -> Remark:
        if self.hide_solution:
            return remark
        text = [*remark.text, Run(f" {self.language('marks.remark.own_values')} ")]
        for mark in marks:
            value = self.notation.value(mark.step, mark.follows)
            end = "; " if mark is not marks[-1] else "." * (not value.endswith("."))
            text += [*self.notation.runs(mark.step), *text_runs(f"{NBSP}={NBSP}{value}{end}")]
        return Remark(remark.subject, text)

    def _remark(self, marks: Sequence[Mark], key: str, **fields: str) -> Remark:
        return Remark(self._symbols(marks), [Run(self.language(f"marks.remark.{key}", **fields))])

    def _symbols(self, marks: Sequence[Mark]) -> Label:
        return [run for mark in marks for run in (Run(", "), *self.notation.runs(mark.step))][1:]


def _is_accepted(mark: Mark) -> bool:
    return mark.override is not None and mark.points == mark.max_points


def losses(marked: MarkedSubmission, language: Language) -> str:
    """Where points were lost, in a line: "no √3: I_b1; blank: x_cr"."""
    notation = words.notation_of(marked.solution, language)
    by_cause = defaultdict(list)
    for mark in marked.marks:
        if mark.points < mark.max_points:
            if mark.override is not None:
                cause = language("marks.overridden")
            elif mark.mistake:
                cause = words.mistake_name(mark.mistake, language)
            else:
                cause = words.verdict_name(mark.verdict, language)
            by_cause[cause].append(notation.symbol(mark.step))
    return "; ".join(f"{cause}: {', '.join(symbols)}" for cause, symbols in by_cause.items())
