"""The symbol of each kind of step, put together from its pattern in `templates/words` and a language's indices."""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cache, cached_property
from itertools import product
from typing import NamedTuple

from ...derive.assignment.problem import Problem
from ...derive.assignment.tables import Named
from ...derive.kernel.step import Names, Step
from .messages import LANGUAGES, Language
from .runs import PRIMES, Run, symbol_runs
from .subject_words import entries, has_trait, key_of_kind

_PATTERN = re.compile(rf"(.+?)([{PRIMES}]*)(?:_(.*?))?(?:\^(.*))?")
_FIELD = re.compile(r"{(\w+)}")
_NUMBERED_LETTER = re.compile(r"([A-Z])([0-9]*)")


class Symbol(NamedTuple):
    """A symbol that `is_word`, such as "Question", has its index beside it."""

    letter: str
    sup: str
    sub: str
    is_word: bool = False

    def indexed(self, labels: Sequence[str]) -> "Symbol":
        """A dot parts two indices wherever they could be read as one."""
        sub = self.sub
        for label in labels:
            is_first = sub == self.sub and "−" not in sub
            runs_on = not sub or sub[-1] in "∞Σ∗" or (is_first and sub[-1].isdigit() != label[0].isdigit())
            sub += label if runs_on else f".{label}"
        return Symbol(self.letter, self.sup, sub, self.is_word)

    def runs(self) -> list[Run]:
        if self.is_word:
            return [Run(f"{self.letter} {self.sub}".strip())]
        return symbol_runs(self.letter, self.sub, self.sup)


def patterns(kind: str) -> Sequence[str]:
    """The printed pattern of a kind, then other usual ones. `given.line.x` is a datum of one type of element."""
    found = entries().get(key_of_kind(kind), {}).get("symbol", ())
    return [found] if isinstance(found, str) else list(found)


@cache
def printed_symbol(kind: str, code: str) -> Symbol:
    return pattern_symbol(next(iter(patterns(kind)), kind.rpartition(".")[2]), code)


def pattern_symbol(pattern: str, code: str) -> Symbol:
    return _parsed(pattern, {name: _ways(code, name)[0] for name in _FIELD.findall(pattern)})


@cache
def every_symbol(kind: str) -> Sequence[Symbol]:
    """Each way to write a kind, in any language. The first is printed in the first language."""
    return list(dict.fromkeys(symbol for pattern in patterns(kind) or [kind] for symbol in _readings(pattern)))


def _readings(pattern: str) -> Iterator[Symbol]:
    names = _FIELD.findall(pattern)
    for code in LANGUAGES:
        for ways in product(*(_ways(code, name) for name in names)):
            yield _parsed(pattern, dict(zip(names, ways, strict=True)))


def _ways(code: str, index: str) -> Sequence[str]:
    ways = entries()[f"index.{index}"][code]
    return [ways] if isinstance(ways, str) else list(ways)


def _parsed(pattern: str, indices: Mapping[str, str]) -> Symbol:
    match = _PATTERN.fullmatch(_FIELD.sub(lambda field: indices[field[1]], pattern))
    assert match
    letter, primes, sub, sup = match.groups("")
    return Symbol(letter, primes + sup, sub, has_trait(pattern.strip("{}"), "word"))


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
        noun = element.type if element else "fault" if name in self.problem.faults else ""
        if match := _NUMBERED_LETTER.fullmatch(name):
            own = self.language.entry("label.letters")
            for letters, nouns in own:
                latin, _, native = letters.partition(" ")
                if latin == match[1] and noun in nouns.split() and native + match[2] not in self._names:
                    return str(native + match[2])
        return name

    def labels(self, where: Names) -> list[str]:
        """A name that follows an element's may be one of its ends, such as `hv`."""
        return [
            self.language(f"end.{name}") if self.is_end(where, at) else self.label(name)
            for at, name in enumerate(where)
        ]

    def is_end(self, where: Names, at: int) -> bool:
        owners = (names for table, names in self.problem.named.items() if table != "fault")
        is_owned = at > 0 and any(where[at - 1] in names for names in owners)
        return is_owned and self.language.has(f"end.{where[at]}")

    def shortened(self, step: Step) -> Names:
        """The step's place without the index that a sole fault or generator does not need."""
        if self._sole_case and self.case(step) == self._sole_case.table:
            return step.where[1:]
        return () if step.where == self._sole_generator and has_trait(step.kind, "of-the-generator") else step.where

    def case(self, step: Step) -> str:
        """The kind of table that the step's first index names, such as "fault". Nothing for an element or a bus."""
        problem, first = self.problem, step.where[0] if step.where else ""
        tables = [table for table, names in problem.named.items() if table != "element" and first in names]
        if step.kind.startswith("given."):
            return next((table for table in tables if step.id.startswith(f"{table}.{first}.")), "")
        if has_trait(step.kind, "of-stage") or (first in problem.elements and has_trait(step.kind, "of-element")):
            return ""
        return tables[0] if tables else ""

    def kind(self, step: Step) -> str:
        """The step's kind, narrowed to its element's type where a datum means another thing there."""
        element = self.problem.elements.get(step.where[0]) if step.where else None
        if element and step.id == f"{element.name}.{step.kind.removeprefix('given.')}":
            return datum_kind(element.type, step.kind.removeprefix("given."))
        return step.kind

    @cached_property
    def has_several_machines(self) -> bool:
        return (
            sum(len(element.buses) == 1 and element.type != "neutral" for element in self.problem.elements.values()) > 1
        )

    @cached_property
    def _names(self) -> set[str]:
        return {*self.problem.elements, *self.problem.faults, *self.problem.topology.at_bus}

    @cached_property
    def _sole_case(self) -> Named | None:
        cases = [each for each in self.problem.cases if each.stands_alone]
        return cases[0] if len(cases) == 1 else None

    @cached_property
    def _sole_generator(self) -> Names | None:
        generators = tuple(name for name, element in self.problem.elements.items() if element.type == "generator")
        return generators if len(generators) == 1 else None


def datum_kind(owner: str, key: str) -> str:
    return f"given.{owner}.{key}" if patterns(f"given.{owner}.{key}") else f"given.{key}"
