"""Generated exams, and students who sit them."""

import cmath
import csv
import math
from functools import cache
from itertools import combinations

from faultbook.derive.assignment.file import Assignment, load_assignment
from faultbook.derive.kernel import units
from faultbook.grader.exams.variants import generate
from faultbook.grader.reading.submission import Answer, Submission
from tests.derive.assignments import CASES


@cache
def exam(name, count):
    return generate(load_assignment(name), count, 1)


def case_with(name, text):
    """A reference case with `text` added to its file."""
    own = (CASES / f"{name}.toml").read_text(encoding="utf-8")
    return Assignment(f"{own}\n{text}", "own.toml", lambda table: (CASES / table).read_bytes())


def rows(assignment):
    return list(csv.DictReader(assignment.table_data.decode().splitlines()))


def typed(step, value):
    if step.options:
        return step.options[int(value)]
    value = units.convert(value, step.unit, step.shown_unit)
    if isinstance(value, complex):
        return f"{abs(value):.4g}∠{math.degrees(cmath.phase(value)):.1f}°"
    return f"{value:.4g}"


def right_answers(solution):
    return {name: typed(step := solution.derivation[name], step.value) for name in solution.asked}


def share_earned(marker, variant, answers):
    marked = marker.mark(Submission("Student 01", variant, {name: Answer(text) for name, text in answers.items()}))
    return marked.score / sum(ask.points for ask in marker.solution(variant).asked.values())


def most_earned_by_copying(marker, pairs=None):
    """The best mark for one variant's answers in another, over the `pairs` most alike, in both directions."""
    solutions = {variant: marker.solution(variant) for variant in marker.assignment.variants}

    def likeness(pair):
        one, other = map(solutions.get, pair)
        return sum(
            ask.points
            for name, ask in one.asked.items()
            if name in other.asked
            and math.isclose(abs(one.derivation[name].value), abs(other.derivation[name].value), rel_tol=0.02)
        )

    alike = sorted(combinations(solutions, 2), key=likeness, reverse=True)[:pairs]
    return max(
        share_earned(marker, own, right_answers(solutions[copied]))
        for pair in alike
        for own, copied in (pair, pair[::-1])
    )
