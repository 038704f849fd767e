"""The steps of a solution as a student meets them: the names that they may be given, in any language."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, cached_property, partial
from typing import Any, TypeVar

from ...derive.assignment.file import Assignment
from ...derive.errors import InputError
from ...derive.kernel.step import Step
from ...derive.solution import Solution, solve
from ..language.messages import LANGUAGES, Language
from ..language.notation import Notation, option_words
from ..language.places import Places, spellings
from ..language.runs import as_text
from ..language.symbols import every_symbol
from . import iec_symbols
from .stamps import stamps_of
from .submission import Question, Questionnaire
from .symbols import loose_form

Item = TypeVar("Item")


def question(solution: Solution, step: Step) -> Question:
    return _question(solution, step, _places(solution))


def questionnaire(assignment: Assignment, solution: Solution | None = None) -> Questionnaire:
    """The questions of `solution`, or else of the assignment's first variant."""
    solution = solution or solve(assignment)
    steps, asked, places = solution.derivation.steps, solution.asked, _places(solution)

    at_faults = Counter(steps[name].kind for name in asked if _is_at_fault(steps[name], places))

    def named(step: Step) -> Question:
        """Of a quantity that is asked at one fault only, students leave that fault's index out."""
        found = _question(solution, step, places)
        if solution.problem.conventions.standard == "iec60909":
            found = _as_in_iec(found, solution, step, places)
        if not (at_faults[step.kind] == 1 and _is_at_fault(step, places)):
            return found
        return replace(found, bare_spellings=[each for each in _bare(step.kind) if loose_form(each) not in elsewhere()])

    @cache
    def elsewhere() -> set[str]:
        """The symbols of the data, and of whatever else is not at a fault."""
        with_data = {each for step in steps.values() for each in (step, *step.inputs)}
        kinds = {step.kind for step in with_data if places[0].case(step) != "fault"}
        return {loose_form(each) for kind in kinds for each in _bare(kind)}

    def others() -> list[Question]:
        numbers = (step for step in steps.values() if isinstance(step.value, int | float | complex))
        return [_question(solution, step, places) for step in numbers if step.id not in asked]

    return Questionnaire(
        [named(steps[name]) for name in asked],
        _Deferred(others),
        assignment.variants,
        stamps=_Deferred(partial(stamps_of, assignment)),
        titles=list(assignment.titles.values()),
    )


def of_every_scheme(assignment: Assignment, solution_of: Callable[[str], Solution]) -> Questionnaire:
    """The questions of all the variants, in the order of `[ask]`. A faulty variant is left to those who have it."""
    if not assignment.schemes_differ:
        return questionnaire(assignment, solution_of(assignment.variants[0]))
    parts: list[Questionnaire] = []
    asked_in: dict[str, Sequence[str]] = {}
    for variants in assignment.schemes:
        for variant in variants:
            with suppress(InputError):
                parts.append(questionnaire(assignment, solution_of(variant)))
                asked_in |= dict.fromkeys(variants, tuple(question.id for question in parts[-1].asked))
                break
    parts = parts or [questionnaire(assignment, solution_of(assignment.variants[0]))]
    asked = _merged(question for part in parts for question in part.asked)
    in_order = [asked.pop(step_id) for step_id in assignment.ask if step_id in asked] + list(asked.values())
    known = {question.id for question in in_order}

    def others() -> list[Question]:
        return list(_merged(each for part in parts for each in part.other if each.id not in known).values())

    return replace(parts[0], asked=in_order, other=_Deferred(others), asked_in=asked_in)


def _merged(questions: Iterable[Question]) -> dict[str, Question]:
    """A symbol may be shorter in a smaller scheme, so a question has the spellings of all."""
    merged: dict[str, Question] = {}
    for question in questions:
        first = merged.get(question.id, question)
        merged[question.id] = replace(first, spellings=list(dict.fromkeys([*first.spellings, *question.spellings])))
    return merged


def _as_in_iec(question: Question, solution: Solution, step: Step, places: Sequence[Places]) -> Question:
    if step.wording or len(step.where) != 1:
        return question
    labels = list(dict.fromkeys([*step.where, *(label for each in places for label in each.labels(step.where))]))
    if fault := _is_at_fault(step, places) and solution.problem.faults.get(step.where[0]):
        labels += [each.point(fault) for each in places if fault.point]
        return iec_symbols.at_fault(question, _bare(step.kind), fault.kind, labels)
    return iec_symbols.of_element(question, _bare(step.kind), labels)


def _bare(kind: str) -> list[str]:
    return [as_text(symbol.runs()) for symbol in every_symbol(kind)]


def _is_at_fault(step: Step, places: Sequence[Places]) -> bool:
    return len(step.where) == 1 and places[0].case(step) == "fault"


def _places(solution: Solution) -> list[Places]:
    return [Places(solution.problem, Language(code)) for code in LANGUAGES]


def _question(solution: Solution, step: Step, places: Sequence[Places]) -> Question:
    words = {
        option: list(dict.fromkeys(word for each in places for word in option_words(each.language, option)))
        for option in step.options
    }
    symbols = spellings(step, places)
    # A sheet's table of answers has no symbol for a choice, and an instructor's own step may go by its name.
    if step.options or step.wording:
        symbols = [*symbols, *(Notation(solution, each.language).name(step) for each in places)]
    kind = places[0].telling_kind(step).replace(",", "")
    return Question(step.id, step.shown_unit, symbols, words, isinstance(step.value, complex), fault_kind=kind)


class _Deferred(Sequence[Item]):
    """A list that is made when it is first read. Most files name only the asked steps, and have no stamp."""

    def __init__(self, make: Callable[[], list[Item]]) -> None:
        self._make = make

    @cached_property
    def _items(self) -> list[Item]:
        return self._make()

    def __getitem__(self, index: Any) -> Any:
        return self._items[index]

    def __len__(self) -> int:
        return len(self._items)

    def __reduce__(self) -> tuple[Any, ...]:
        return list, (self._items,)
