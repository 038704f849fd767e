"""Try an assignment as `solve`, `grade` and `generate` would use it."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from ...derive.assignment.file import Assignment
from ...derive.assignment.plausibility import doubtful_models
from ...derive.errors import InputError
from ...derive.solution import by_accepted_methods, solve, told_once
from .variants.effort import NoSoundVariantError
from .variants.generation import generate


class Findings(NamedTuple):
    errors: list[InputError]
    warnings: list[str]


def check(assignment: Assignment, progress: Callable[[list[str]], Iterable[str]] = iter) -> Findings:
    """Solve every variant by every accepted method, and try `[vary]`. `progress` may wrap the variants' labels."""
    errors: dict[tuple[str, ...], InputError] = {}
    found: dict[str, list[str]] = {}
    for label in progress(assignment.variants):
        try:
            solution = solve(assignment, label)
            with assignment.naming_errors(label):
                by_accepted_methods(solution)
        except InputError as error:
            # A fault of the file itself shows in every variant, and is told once.
            errors.setdefault((error.cause, error.place.rpartition("), ")[2]), error)
            continue
        found[label] = [*solution.warnings, *map(str, doubtful_models(solution.problem))]
    warnings = told_once(assignment.file, len(assignment.variants), found)
    if "vary" in assignment.tables and not errors:
        try:
            generate(assignment, 2, 1)
        except NoSoundVariantError as error:
            warnings.append(str(error))
        except InputError as error:
            return Findings([error], warnings)
    return Findings(list(errors.values()), warnings)
