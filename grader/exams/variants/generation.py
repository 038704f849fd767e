"""Draw variants until there are enough sound ones."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import count as numbers
from typing import NamedTuple

from ....derive import limits
from ....derive.assignment.file import Assignment
from ....derive.assignment.measures import Cell, Measured
from ....derive.assignment.plausibility import misfits
from ....derive.assignment.problem import Problem
from ....derive.assignment.variants_table import Column
from ....derive.errors import InputError, LimitError
from ....derive.messages import FileKey, Message, StepId, suggestion
from ....derive.solution import Solution, by_accepted_methods, solve, solve_problem, told_once
from . import fairness
from .chance import Dice, UnsoundError
from .distinctness import Distinctness
from .effort import Effort
from .keys import Key
from .mix import Mix, Outcome
from .vary import Try, Vary
from .writing import exam_of, keys_for_exam

# This many tries show which mistakes the data can be made to expose.
_SAMPLE = 20
Row = dict[Column, str]


class Variant(NamedTuple):
    row: Row
    solutions: list[Solution]


def generate(
    assignment: Assignment,
    count: int,
    seed: int,
    progress: Callable[[Iterator[Row]], Iterable[Row]] = iter,
    *,
    warn: Callable[[str], object] | None = None,
    theory: int | None = None,
) -> Assignment:
    """An exam of `count` sound variants. Its `text` and `table_data` are assignment.toml and variants.csv.

    `progress` may wrap the rows as they are made, and `warn` is told what is odd in their data. `theory` is the
    number of theory questions on each paper, in place of the file's own; it has no effect on the data that are drawn.
    """
    if count > limits.GENERATED_VARIANTS:
        cause = Message(
            "{count:,} variants are past the limit of {limit:,}", count=count, limit=limits.GENERATED_VARIANTS
        )
        raise LimitError(cause, remedy=Message("Ask for fewer."))
    if count < 1:
        raise InputError(
            Message("{count} is no number of variants", count=count), remedy=Message("Ask for at least one.")
        )
    with assignment.naming_errors():
        generator = _Generator(assignment, seed)
        exam = exam_of(assignment, list(progress(generator.rows(count))), seed, theory)
    if theory:
        # The bank may have fewer questions.
        solve(exam)
    if warn:
        for warning in told_once(assignment.file, count, generator.warnings):
            warn(warning)
    return exam


class _Generator:
    def __init__(self, assignment: Assignment, seed: int) -> None:
        self._assignment = assignment
        self._seed = seed
        self._vary = Vary(assignment)
        self._effort = Effort()
        self._tries = numbers()
        self._made = 0
        self.warnings: dict[str, list[str]] = {}

    def rows(self, count: int) -> Iterator[Row]:
        sample_mix, samples = Mix(self._vary.mix), []
        for _ in range(_SAMPLE):
            solutions = self._next(sample_mix).solutions
            outcomes = {*sample_mix.outcomes(solutions[0].derivation), *_scheme(solutions[0].problem)}
            samples.append((fairness.flaws(solutions), outcomes))
        unavoidable = fairness.unavoidable(samples)
        mix, earlier = Mix(self._vary.mix), Distinctness(count, self._effort.spend)

        def require_the_rest(solutions: list[Solution]) -> None:
            if avoidable := fairness.flaws(solutions) - unavoidable:
                raise UnsoundError("fair", str(min(avoidable)))
            earlier.admit(solutions)

        while self._made < count:
            variant = self._next(mix, require_the_rest)
            self._made += 1
            self.warnings[str(self._made)] = variant.solutions[0].warnings
            yield variant.row

    def _next(self, mix: Mix, require_more: Callable[[list[Solution]], None] | None = None) -> Variant:
        while True:
            try:
                variant = self._tried(Try(self._vary, Dice(self._seed, next(self._tries))), mix)
                if require_more:
                    require_more(variant.solutions)
            except UnsoundError as failure:
                self._effort.fail(failure, self._made)
            else:
                self._effort.succeed()
                mix.add(variant.solutions[0].derivation)
                return variant

    def _tried(self, attempt: Try, mix: Mix) -> Variant:
        """The cheapest conditions come first."""
        self._effort.spend(1)
        for condition in attempt.conditions:
            condition.require(attempt.quantity)
        row = attempt.cells()
        cells = {column.key: Cell(text, column.unit) if column.unit else text for column, text in row.items() if text}

        self._effort.spend(2 + len(self._assignment.tables.get("element", ())) // 2)
        with _as_unsolvable():
            problem = self._assignment.problem_with(cells, str(self._made + 1))
        if misfit := next(misfits(problem), None):
            raise UnsoundError("plausible", str(misfit))
        for table, keys in keys_for_exam(self._assignment.tables, self._seed).items():
            problem = problem.changed(table, **keys)

        self._effort.spend(10 + 5 * len(problem.elements))
        with _as_unsolvable():
            solution = solve_problem(self._assignment, problem)
        self._effort.spend(solution.derivation.size // 8)
        for condition in attempt.conditions:
            condition.require(partial(_solved_value, solution, condition.place))
        mix.require(solution.derivation)
        with _as_unsolvable():
            solutions = [solution, *by_accepted_methods(solution)]
        for each in solutions:
            fairness.require_clear_choices(each)
        return Variant(row, solutions)


def _scheme(problem: Problem) -> Iterator[Outcome]:
    """What a variant has and lacks. No flaw is avoided by never drawing some scheme."""
    yield from ((name, "absent") for name in problem.absent)
    yield from ((name, "present") for tables in problem.named.values() for name in tables)


@contextmanager
def _as_unsolvable() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise UnsoundError("solvable", str(error)) from None


def _solved_value(solution: Solution, place: str, subject: Key | str) -> Measured:
    if isinstance(subject, str):
        steps = solution.derivation.steps
        if subject not in steps:
            names = [*map(StepId, steps), *map(FileKey, solution.derivation.givens)]
            raise InputError(
                Message('"{subject}" is no key, step or value', subject=subject),
                place=place,
                remedy=suggestion(subject, names),
            )
        return Measured(steps[subject].value, steps[subject].unit)
    value = subject.value_in(solution.problem)
    if not isinstance(value, Measured | int):
        raise InputError(
            Message("{name} has no number to compare", name=subject.name),
            place=place,
            remedy=Message("Name another key."),
        )
    return value if isinstance(value, Measured) else Measured(value, "pu")
