"""Try an assignment as `solve`, `grade` and `generate` would use it."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import NamedTuple

from ...derive.assignment.file import Assignment
from ...derive.assignment.plausibility import oddities
from ...derive.errors import InputError, listed
from ...derive.solution import by_accepted_methods, solve
from .variants.effort import NoSoundVariantError
from .variants.generation import generate


class Findings(NamedTuple):
    errors: list[InputError]
    warnings: list[str]


def check(assignment: Assignment, progress: Callable[[list[str]], Iterable[str]] = iter) -> Findings:
    """Solve every variant by every accepted method, and try `[vary]`. `progress` may wrap the variants' labels."""
    errors: dict[tuple[str, ...], InputError] = {}
    variants_of: defaultdict[str, list[str]] = defaultdict(list)
    for label in progress(assignment.variants):
        try:
            solution = solve(assignment, label)
            with assignment.naming_errors(label):
                by_accepted_methods(solution)
        except InputError as error:
            # A fault of the file itself shows in every variant, and is told once.
            errors.setdefault((error.cause, error.place.rpartition("), ")[2]), error)
            continue
        for warning in (*solution.derivation.warnings, *map(str, oddities(solution.problem))):
            variants_of[warning].append(label)
    warnings = [f"{assignment.file}: {_where(assignment, labels)}{text}" for text, labels in variants_of.items()]
    if "vary" in assignment.tables and not errors:
        try:
            generate(assignment, 2, 1)
        except NoSoundVariantError as error:
            warnings.append(str(error))
        except InputError as error:
            return Findings([error], warnings)
    return Findings(list(errors.values()), warnings)


def _where(assignment: Assignment, labels: list[str]) -> str:
    if len(labels) == len(assignment.variants):
        return "every variant: " if len(labels) > 1 else ""
    return listed(f"variant {label}" for label in labels) + ": "
