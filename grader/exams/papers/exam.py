"""The variants that are set, each solved once for all the documents."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from ....derive.assignment.file import Assignment
from ....derive.kernel.step import Step
from ...language.messages import Language
from ...language.notation import Notation
from ...language.runs import Label, Run, as_text
from ...marking import Marker
from ...reading import Roster, RosterEntry
from ...reading.headings import role
from ...reading.names import QuantityNames
from ...sheets.wording import with_unit
from .seating import seated
from .task import Box, Task, set_task


class Exam:
    """`seats` are the papers to hand out: one for each student, or without a roster a nameless one for each variant."""

    def __init__(
        self, assignment: Assignment, language: Language, variants: Sequence[str], roster: Roster | None
    ) -> None:
        self.assignment = assignment
        self.language = language
        self.title = assignment.title(language.code)
        self.variants = list(map(assignment.label, variants))
        self.seats = (
            seated(assignment, roster, self.variants)
            if roster
            else [RosterEntry("", variant=variant) for variant in self.variants]
        )
        self.marker = Marker(assignment)
        self._notations: dict[str, Notation] = {}
        self._tasks: dict[str, Task] = {}

    def notation(self, variant: str) -> Notation:
        if variant not in self._notations:
            self._notations[variant] = Notation(self.marker.solution(variant), self.language)
        return self._notations[variant]

    def task(self, variant: str) -> Task:
        if variant not in self._tasks:
            self._tasks[variant] = set_task(self.notation(variant))
        return self._tasks[variant]

    def symbol(self, notation: Notation, step: Step) -> Label:
        """The step's symbol, or its id where `grade` could take the symbol for something else."""
        symbol = notation.runs(step)
        spellings = as_text(symbol), as_text(with_unit(symbol, notation.unit(step)))
        is_clear = all(not role(text) and self._names.find(text).step == step.id for text in spellings)
        return symbol if is_clear else [Run(step.id)]

    @cached_property
    def headings(self) -> dict[str, Label]:
        """A column's heading for each step that any variant asks. It has the unit, if that is the same in all."""
        symbols: dict[str, Label] = {}
        units: dict[str, str] = {}
        for notation in map(self.notation, self.variants):
            for step_id in notation.solution.asked:
                step = notation.solution.derivation[step_id]
                if step_id not in symbols:
                    symbols[step_id], units[step_id] = self.symbol(notation, step), notation.unit(step)
                elif units[step_id] != notation.unit(step):
                    units[step_id] = ""
        return {step_id: with_unit(symbol, units[step_id]) for step_id, symbol in symbols.items()}

    @cached_property
    def boxes(self) -> dict[str, Box]:
        """A box for each step that any variant asks. It has its note, if that is the same in all."""
        boxes: dict[str, Box] = {}
        for box in (box for variant in self.variants for box in self.task(variant).boxes):
            if (first := boxes.setdefault(box.step_id, box)).note != box.note:
                boxes[box.step_id] = replace(first, note=())
        return boxes

    @cached_property
    def _names(self) -> QuantityNames:
        return QuantityNames(
            self.marker.questionnaire
            if self.assignment.schemes_differ
            else self.marker.questionnaire_of(self.variants[0])
        )
