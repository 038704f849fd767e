"""What a language calls a problem's elements, buses and faults, and so the indices of a step's symbol."""

import re
from collections.abc import Iterator, Sequence
from functools import cached_property

from ...derive.assignment.catalogue import is_autotransformer
from ...derive.assignment.equipment import Element, Wound
from ...derive.assignment.problem import Problem
from ...derive.assignment.tables import Fault, Named
from ...derive.kernel.step import Names, Step
from .messages import Language
from .runs import as_text
from .subject_words import has_trait
from .symbols import Symbol, datum_kind, every_symbol, own_symbol, patterns

_NUMBERED_LETTERS = re.compile(r"([A-Z]+)([0-9]*)|([0-9]+)([a-z])")
_SAME_SHAPE = str.maketrans("АВЕКМНОРСТХ", "ABEKMHOPCTX")


class Places:
    """The labels that one language gives to a problem's elements, buses and faults, and so to a step's indices."""

    def __init__(self, problem: Problem, language: Language) -> None:
        self.problem = problem
        self.language = language
        self._labels: dict[str, str] = {}

    def label(self, name: str) -> str:
        if name not in self._labels:
            self._labels[name] = self._label(name)
        return self._labels[name]

    def _label(self, name: str) -> str:
        if name.endswith("*"):
            owner = name[1:-1] if name.startswith("#") else f".{self.label(name[:-1])}"
            return self.language("label.star_point") + owner
        if name.startswith("#"):
            return self.language("label.branch") + name[1:]
        element = self.problem.elements.get(name)
        case = next((each for each in self.problem.cases if each.name == name), None)
        noun = element.type if element else case.table if case else "bus"
        if match := _NUMBERED_LETTERS.fullmatch(name):
            for letters, nouns in self.language.entry("label.letters"):
                latin, _, native = letters.partition(" ")
                if latin == (match[1] or match[4]) and noun in nouns.split():
                    label = name.replace(latin, native)
                    if label.upper().translate(_SAME_SHAPE) not in self._looks - {name.upper()}:
                        return label
        return name

    def point(self, fault: Named) -> str:
        """Where a fault is. Faults that are named after their kinds, K1, K2 and K11, are all at the point K."""
        label = self.label(self._points.get(fault.name, fault.name))
        return label.rstrip("0123456789") if isinstance(fault, Fault) and self.is_one_point else label

    def shares_point(self, fault: str) -> bool:
        """Whether other faults are at its point, so that it is told by its kind."""
        return fault in self.problem.faults and (self.is_one_point or fault in self._points)

    def telling_kind(self, step: Step) -> str:
        """The kind of the step's fault, where another fault goes by the same name and would give another value."""
        is_told = self.case(step) == "fault" and step.where[0] in self._points
        return self.problem.faults[step.where[0]].kind if is_told and not has_trait(step.kind, "of-the-point") else ""

    def by_kind(self, step: Step, bare: Symbol) -> Iterator[Symbol]:
        """The symbols that tell a step by its fault's kind, the shortest first. None where the kind goes unsaid."""
        fault = self.problem.faults[step.where[0]] if self.case(step) == "fault" else None
        if not (fault and fault.is_short_circuit and self._do_kinds_matter) or bare.is_word or "(" in bare.sup:
            return
        within = self.labels(step.where)[1:]
        marked = bare.of_kind(fault.kind)
        if self.is_one_point:
            if has_trait(step.kind, "of-the-point") and not step.is_alias:
                yield bare.indexed(within)
            if not within and has_trait(step.kind, "keeps-fault") and not bare.sub:
                yield marked.indexed([self.point(fault)])
            yield marked.indexed(within)
        elif self._points.get(fault.name, fault.name) != fault.name:
            if has_trait(step.kind, "of-the-point") and not step.is_alias:
                yield bare.indexed([self.point(fault), *within])
            yield marked.indexed([self.point(fault), *within])
            # As it is written where the file does not join the two faults.
            yield marked.indexed(self.labels(step.where))
        elif has_trait(step.kind, "by-kind") and not within:
            if self.shortened(step) != step.where and not has_trait(step.kind, "keeps-fault"):
                yield marked
            yield marked.indexed([self.label(fault.name)])

    def labels(self, where: Names) -> list[str]:
        """A name that follows an element's may be one of its ends, such as `hv`."""
        return [
            self.language(f"end.{name}") if self.is_end(where, at) else self.label(name)
            for at, name in enumerate(where)
        ]

    def is_end(self, where: Names, at: int) -> bool:
        owners = (names for table, names in self.problem.places.items() if table != "fault")
        is_owned = at > 0 and any(where[at - 1] in names for names in owners)
        return is_owned and self.language.has(f"end.{where[at]}")

    def shortened(self, step: Step) -> Names:
        """The step's place without the index that a sole fault or generator does not need.

        One that is alone only in this variant keeps it, so that a step has one symbol in the whole class.
        """
        if self._sole_case and self.case(step) == self._sole_case.table:
            return step.where[1:]
        is_sole_fault = len(self.problem.faults) == 1 and "fault" not in self.problem.absent.values()
        if len(step.where) > 1 and is_sole_fault and self.case(step) == "fault":
            return step.where[1:]
        return () if step.where == self._sole_generator and has_trait(step.kind, "of-the-generator") else step.where

    def case(self, step: Step) -> str:
        """The kind of table that the step's first index names, such as "fault". Nothing for an element or a bus."""
        problem, first = self.problem, step.where[0] if step.where else ""
        tables = [table for table, names in problem.places.items() if table != "element" and first in names]
        if step.kind.startswith("given."):
            return next((table for table in tables if step.id.startswith(f"{table}.{first}.")), "")
        if has_trait(step.kind, "of-stage") or (first in problem.elements and has_trait(step.kind, "of-element")):
            return ""
        return tables[0] if tables else ""

    def kind(self, step: Step) -> str:
        """The step's kind, narrowed to its element's type where a datum means another thing there.

        Where no machine feeds the fault its current does not decay, and is called periodic, not subtransient.
        Nor has an open conductor such a current, and its own voltages are those across it.
        A standard may have symbols of its own.
        """
        if step.where[:1] in self._breaks and self.case(step) == "fault":
            for prefix in ("at_break",) if step.where[1:] else ("across", "at_break"):
                if patterns(f"{prefix}.{step.kind}"):
                    return f"{prefix}.{step.kind}"
        if by_standard := self._by_standard(step.kind):
            return by_standard
        if self._has_no_machines and patterns(f"undecaying.{step.kind}"):
            return f"undecaying.{step.kind}"
        element = self.problem.elements.get(step.where[0]) if step.where else None
        if element and step.id == f"{element.name}.{step.kind.removeprefix('given.')}":
            return datum_kind(element.type, step.kind.removeprefix("given."))
        return step.kind

    def datum_kind(self, noun: str, key: str) -> str:
        """That of a key of a table, as `kind` gives it for the datum's step."""
        return self._by_standard(f"given.{key}") or datum_kind(noun, key)

    def _by_standard(self, kind: str) -> str:
        area, _, name = kind.rpartition(".")
        own = f"{area}.{self.problem.conventions.standard}.{name}".lstrip(".")
        return own if patterns(own) else ""

    @cached_property
    def has_several_machines(self) -> bool:
        return (
            sum(len(element.buses) == 1 and element.type != "neutral" for element in self.problem.elements.values()) > 1
        )

    @cached_property
    def is_one_point(self) -> bool:
        faults = self.problem.faults.values()
        points = {(fault.bus, fault.name.removesuffix(fault.kind.replace(",", ""))) for fault in faults}
        return (
            len(faults) > 1
            and len(points) == 1
            and all(each.is_short_circuit for each in faults)
            and all(name.isalpha() and name not in self.problem.faults for _, name in points)
        )

    @cached_property
    def _points(self) -> dict[str, str]:
        """For each fault that the file joins to another by `point`, and for that other, the one that names both."""
        points = {each.name: each.point for each in self.problem.faults.values() if each.point}
        return points | {point: point for point in points.values()}

    @cached_property
    def _breaks(self) -> set[Names]:
        return {(fault.name,) for fault in self.problem.faults.values() if fault.is_break}

    @cached_property
    def _do_kinds_matter(self) -> bool:
        return any(fault.is_short_circuit and fault.kind != "3" for fault in self.problem.faults.values())

    @cached_property
    def _has_no_machines(self) -> bool:
        """In a calculation by hand: a standard names its currents alike for every network."""
        if self.problem.conventions.standard != "hand":
            return False
        return {each.type for each in self.problem.elements.values() if len(each.buses) == 1} - {"neutral"} == {
            "system"
        }

    @cached_property
    def _looks(self) -> set[str]:
        """The file's own names, whichever alphabet they are in. A label must not be taken for another of them."""
        names = (*self.problem.elements, *(each.name for each in self.problem.cases), *self.problem.topology.at_bus)
        return {name.upper().translate(_SAME_SHAPE) for name in names}

    @cached_property
    def _sole_case(self) -> Named | None:
        cases = [each for each in self.problem.cases if each.stands_alone]
        return cases[0] if len(cases) == 1 and cases[0].table not in self.problem.absent.values() else None

    @cached_property
    def _sole_generator(self) -> Names | None:
        generators = tuple(name for name, element in self.problem.elements.items() if element.type == "generator")
        return generators if len(generators) == 1 and "generator" not in self.problem.absent.values() else None


def is_auto(element: Element) -> bool:
    """Whether it is an autotransformer, by its group or by its model."""
    return isinstance(element, Wound) and (
        any(winding.is_auto for winding in element.windings) or is_autotransformer(element.model)
    )


def spellings(step: Step, places: Sequence[Places]) -> list[str]:
    """Every way to write a step's symbol with the labels of these languages. The first has all its indices."""
    if step.wording:
        return list(dict.fromkeys(as_text(own_symbol(typed).runs()) for typed in step.wording.symbol.values()))
    wheres = dict.fromkeys((step.where, places[0].shortened(step)))
    indices = dict.fromkeys(tuple(each.labels(where)) for where in wheres for each in places)
    # The file's own names are always read, even one that every language relabels.
    indices |= dict.fromkeys(
        tuple(label if each.is_end(where, at) else where[at] for at, label in enumerate(each.labels(where)))
        for where in wheres
        for each in places
        if not any("#" in name or "*" in name for name in where)
    )
    symbols = [symbol for kind in dict.fromkeys((step.kind, places[0].kind(step))) for symbol in every_symbol(kind)]
    plain = [symbol.indexed(labels) for labels in indices for symbol in symbols]
    by_kind = [form for each in places for symbol in symbols for form in each.by_kind(step, symbol)]
    return list(dict.fromkeys(as_text(symbol.runs()) for symbol in dict.fromkeys([*plain, *by_kind])))
