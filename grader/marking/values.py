"""A submission's answers as values of the solution's steps."""

import math
from dataclasses import replace
from typing import Any, NamedTuple

from ...derive.inputs.digit_groups import likely_group_signs, ungrouped
from ...derive.kernel import units
from ...derive.kernel.step import Step
from ...derive.solution import Solution
from ..reading import questions, read_answer
from ..reading.submission import Answer, Question, Reading, Submission


class Value(NamedTuple):
    """`number` is in the step's unit, or the index of an option. It is None unless the answer was read."""

    answer: Answer
    reading: Reading
    number: Any


BLANK = Value(Answer(""), Reading("missing"), None)
_LEAST_REPEATS = 3


class ValueReader:
    def __init__(self) -> None:
        self._questions: dict[tuple[str, str, type], Question] = {}
        self._values: dict[tuple[str, str, type, Answer], Value] = {}

    def values(self, submission: Submission, solution: Solution) -> dict[str, Value]:
        steps = solution.derivation.steps
        answered = {steps[step_id]: answer for step_id, answer in submission.answers.items() if step_id in steps}
        values = {step.id: self._value(answer, step, solution, step.shown_unit) for step, answer in answered.items()}
        self._read_thousands(values, answered, solution)

        # The JSON of a solution has in kA what a paper asks for in A. A sheet with no units may be in either.
        others = {
            step: self._value(answer, step, solution, step.unit)
            for step, answer in answered.items()
            if step.unit != step.shown_unit and values[step.id].reading.status == "read"
        }
        gain = sum(_is_near(other, step) - _is_near(values[step.id], step) for step, other in others.items())
        if gain > 0 and not _is_one_number(values):
            values |= {step.id: other for step, other in others.items() if other.number is not None}

        # An answer under another name of the same step, such as that of a neighbouring bus, is an answer to it.
        spare = {step.origin: values[step.id] for step in answered if step.id not in solution.asked}
        for step_id in solution.asked if spare else ():
            if values.get(step_id, BLANK).reading.status == "missing" and steps[step_id].origin in spare:
                values[step_id] = spare[steps[step_id].origin]
        return values

    def _read_thousands(self, values: dict[str, Value], answered: dict[Step, Answer], solution: Solution) -> None:
        """Among decimal points, `1,260` may be 1260 or 1.26. The student gets the benefit of the doubt."""
        far = [step for step in answered if not step.options and not _is_near(values[step.id], step)]
        for sign in sorted(likely_group_signs(answer.typed for answer in answered.values())) if far else ():
            for step in far:
                answer = answered[step]
                whole = replace(answer, typed=ungrouped(answer.typed, sign))
                other = self._value(whole, step, solution, step.shown_unit)
                if _decades_off(other, step) < _decades_off(values[step.id], step):
                    values[step.id] = other._replace(answer=answer)

    def _value(self, answer: Answer, step: Step, solution: Solution, unit: str) -> Value:
        """The answer's value if a bare number is in `unit`. Its reading is always in the unit that was asked for."""
        key = (step.id, unit, type(step.value), answer)
        # Students of one variant type much the same.
        return self._values.get(key) or self._values.setdefault(key, self._read(answer, step, solution, unit))

    def _read(self, answer: Answer, step: Step, solution: Solution, unit: str) -> Value:
        key = (step.id, unit, type(step.value))
        if key not in self._questions:
            self._questions[key] = replace(questions.question(solution, step), unit=unit)
        reading = read_answer(answer, self._questions[key])
        read: Any = reading.value
        if read is None or step.options:
            return Value(answer, reading, read and float(step.options.index(read)))
        if unit != step.shown_unit:
            reading = replace(reading, value=units.convert(read, unit, step.shown_unit))
        return Value(answer, reading, units.convert(read, unit, step.unit))


def _is_one_number(values: dict[str, Value]) -> bool:
    """The same number in every box follows from nothing, whatever it happens to match."""
    numbers = [reading.value for _, reading, _ in values.values() if isinstance(reading.value, float)]
    return len(numbers) >= _LEAST_REPEATS and len(set(numbers)) == 1


def _is_near(value: Value, step: Step) -> bool:
    return bool(value.number and step.value and 0.1 < abs(value.number / step.value) < 10)


def _decades_off(value: Value, step: Step) -> float:
    if not (value.number and step.value):
        return math.inf
    return abs(math.log10(abs(value.number)) - math.log10(abs(step.value)))
