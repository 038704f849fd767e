"""Students who work with the tutor, and what a page of theirs may hold."""

import html
import re
from functools import cache

from faultbook.derive.kernel import units
from faultbook.grader.language.messages import Language
from faultbook.grader.tutor.lesson import Lesson
from faultbook.grader.tutor.progress import Progress
from faultbook.grader.tutor.teaching import Teacher
from faultbook.grader.tutor.tutor import Tutor
from faultbook.grader.tutor.workbench import name_of
from tests.grader.solutions import solution


@cache
def teacher_of(name, variant=None, code="en"):
    return Teacher(Lesson(solution(name, variant)), Language(code))


def beginning(teacher):
    return Tutor(teacher.lesson, Progress(0, ""))


def stored(tutor):
    """The tutor of the next request."""
    return Tutor(tutor.lesson, Progress.from_json(tutor.progress.as_json()))


def right_answer(step):
    if step.options:
        return step.word
    value = units.convert(step.value, step.unit, step.shown_unit)
    return f"{value.real:.4g}{value.imag:+.4g}j" if isinstance(value, complex) else f"{value:.4g}".replace(".", ",")


def make_suggested_move(tutor):
    kind, branches = tutor.bench.suggestion
    assert tutor.move(kind, map(name_of, branches)) is None


def reveal(tutor):
    step = tutor.current
    while not tutor.knows(step):
        tutor.hint()


def work_until(tutor, is_there):
    while not is_there(tutor):
        assert tutor.answer(right_answer(tutor.current)).kind == "right"
    return tutor


def text_of(markup):
    return html.unescape(re.sub(r"<su[bp].*?</su[bp]>|<[^>]+>", " ", markup))


def numbers_in(markup):
    """Those of three figures or more. Fewer are met by chance."""
    written = re.findall(r"\d+(?:[.,]\d+)?", re.sub("∠.*?°", "", text_of(markup)))
    return {float(each.replace(",", ".")) for each in written if len(re.sub(r"\D", "", each).strip("0")) >= 3}


def sizes_of(step):
    if step.options or not isinstance(step.value, float | complex):
        return []
    values = (step.value, units.convert(step.value, step.unit, step.shown_unit))
    return [abs(part) for value in values for part in (value, value.real, value.imag) if part]


def given_away(markup, tutor, task):
    """The steps that the student does not know, but whose values the page has from nowhere else."""
    solutions = [tutor.lesson.solution, *(tutor.bench_of(total).solution for total in tutor.progress.moves)]
    steps = {step for each in solutions for step in (*each.derivation.steps.values(), *each.derivation.givens.values())}

    def is_among(number, sizes):
        return any(abs(number - size) <= 6e-4 * size for size in sizes)

    known = [size for step in steps if tutor.knows(step) for size in sizes_of(step)]
    strange = [number for number in numbers_in(markup) - task if not is_among(number, known)]
    return [step.id for number in strange for step in steps if is_among(number, sizes_of(step))]
