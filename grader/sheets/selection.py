"""What a sheet tells of a derivation: the working that the answers need, with nothing worked out twice."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ...derive.kernel.derivation import Section
from ...derive.kernel.exhibits import Conclusion, Exhibit, Repetition, Sequel
from ...derive.kernel.formula import applied, formula_of
from ...derive.kernel.step import Step
from ..language.notation import Notation

Item = Step | Exhibit


class Selection:
    """`shown` are the steps that the sheet rests on.

    A twin has the formula and the inputs of an earlier step, which stands in for it. An echo has those of an earlier
    reduction with other numbers, and is told without its formula.
    """

    def __init__(self, notation: Notation, full: bool) -> None:
        self.derivation, self.full = notation.solution.derivation, full
        self.asked = {self.derivation[name].origin for name in notation.solution.asked}
        self._exhibits = [item for each in self.derivation.sections for item in each.items if isinstance(item, Exhibit)]
        self.shown = set(self.derivation.steps.values()) if full else set()
        self._show([*map(self.derivation.__getitem__, notation.solution.asked), *self.derivation.featured])
        for sequel in self._exhibits:
            if isinstance(sequel, Sequel) and self._is_wanted(sequel):
                self._show(sequel.steps)
        self.twins = {} if full else dict(self._twins(notation))
        self.echoes = {
            echo: original
            for each in self._exhibits
            if isinstance(each, Repetition) and self._is_wanted(each)
            for echo, original in each.originals.items()
            if echo not in self.asked and echo not in self.twins
        }

    def sections(self) -> Iterator[tuple[Section, list[Item]]]:
        """Those with some working. One of figures and tables alone must be a summary, or bear on an answer."""
        for section in self.derivation.sections:
            items = [item for item in section.items if self._is_told(item)]
            steps = [item for item in items if isinstance(item, Step)]
            is_summary = not any(isinstance(item, Step) for item in section.items)
            is_worked = any(step.rule or step.source != "task" or step in self.asked for step in steps)
            is_needed = any(not self.asked.isdisjoint(item.needs) for item in items if isinstance(item, Exhibit))
            if items and (self.full or is_summary or is_worked or is_needed):
                yield section, items

    @property
    def conclusions(self) -> list[Conclusion]:
        return [each for each in self._exhibits if isinstance(each, Conclusion) and self._is_wanted(each)]

    def _show(self, steps: Sequence[Step]) -> None:
        pending = list(steps)
        while pending:
            if (step := pending.pop()) not in self.shown:
                self.shown.add(step)
                pending += as_told(step).inputs

    def _is_wanted(self, exhibit: Exhibit) -> bool:
        if isinstance(exhibit, Repetition) and self.shown.isdisjoint(exhibit.originals.values()):
            return False
        present = self.asked if exhibit.waits_to_be_asked and not self.full else self.shown
        return not exhibit.needs or not present.isdisjoint(exhibit.needs)

    def _is_told(self, item: Item) -> bool:
        if isinstance(item, Step):
            return item in self.shown and item not in self.twins and has_a_line(item)
        if item.needs and all(step in self.twins for step in item.needs):
            return False
        return self._is_wanted(item) and not isinstance(item, Conclusion | Sequel)

    def _twins(self, notation: Notation) -> Iterator[tuple[Step, Step]]:
        """Among the steps of reductions, and those at the faults. Elsewhere a step's place is part of what it says."""
        first: dict[tuple[object, ...], Step] = {}
        originals: dict[Step, Step] = {}
        for step in filter(self.shown.__contains__, self.derivation.steps.values()):
            formula = formula_of(step.rule)
            if not formula or len(step.inputs) < 2 or len(step.where) != 1 or step.options:
                continue
            if step.where[0].startswith("#") or notation.places.case(step) == "fault":
                inputs = (originals.get(source.origin, source.origin) for source in step.inputs)
                original = first.setdefault((formula.text, *inputs), step)
                if (original.where != step.where or step.where[0].startswith("#")) and original is not step:
                    originals[step] = original
                    if step not in self.asked:
                        yield step, original


def has_a_line(step: Step) -> bool:
    """The solved nodal equations are a step too, but no number."""
    return not step.is_alias and not step.question and isinstance(step.value, int | float | complex)


def as_told(step: Step) -> Step:
    """The greatest of several magnitudes leaves out those that are zero, as a healthy phase's current is."""
    formula = formula_of(step.rule)
    if not formula or formula.text != _greatest(formula.names):
        return step
    present = [source for source in step.inputs if abs(source.value) > 1e-9 * step.value]
    names = [f"v{number}" for number in range(len(present))]
    return replace(step, rule=applied(_greatest(names), present)) if present else step


def _greatest(names: Sequence[str]) -> str:
    sizes = ", ".join(f"abs({name})" for name in names)
    return f"max({sizes})" if len(names) > 1 else sizes
