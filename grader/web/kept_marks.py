"""An attempt's marks as the database keeps them, so that a new release of the marker changes none by itself."""

import json
from collections.abc import Callable
from dataclasses import fields
from typing import Any

from ...derive.kernel.step import Step
from ...derive.solution import Solution
from ..marking import Mark, MarkedSubmission
from ..reading.submission import Answer, Reading, Submission

# These names are in users' databases. Add to them, and rename none.
_OF_A_MARK = ("value", "expected", "verdict", "points", "max_points", "follows", "mistake", "carried_from")
_OF_THE_SHEET = ("other_variant", "own_base_power", "doubts", "other_score")


def record_of(marked: MarkedSubmission) -> str:
    """JSON. It is taken before any override."""
    record = {name: getattr(marked, name) for name in _OF_THE_SHEET}
    record["first_error"] = marked.first_error and marked.first_error.step.id
    record["marks"] = {
        mark.step.id: {"answer": _fields(mark.answer), "reading": _fields(mark.reading)}
        | {name: getattr(mark, name) for name in _OF_A_MARK}
        for mark in marked.marks
    }
    return json.dumps(record, default=lambda phasor: {"real": phasor.real, "imag": phasor.imag})


def from_record(record: str, solution_asking: Callable[[tuple[str, ...]], Solution]) -> MarkedSubmission:
    """The marks of `record`, of nobody. They take their steps from the solution that is given for those ids."""
    kept = json.loads(record, object_hook=_phasor_or_itself if '"imag"' in record else None)
    solution = solution_asking(tuple(kept["marks"]))
    marks = {}
    for step_id, parts in kept["marks"].items():
        answer, reading = Answer(**parts.pop("answer")), Reading(**parts.pop("reading"))
        marks[step_id] = mark = Mark(solution.derivation[step_id], answer, reading, **parts)
        if mark.mistake:
            mark.mistake = _with_its_words(mark.mistake, mark.step, solution)
    of_the_sheet = {name: kept[name] for name in _OF_THE_SHEET}
    nobodys = Submission("", solution.variant, {})
    return MarkedSubmission(nobodys, solution, list(marks.values()), marks.get(kept["first_error"]), **of_the_sheet)


def as_recorded(record: str, fresh: MarkedSubmission) -> MarkedSubmission:
    """The marks of `record`. This release's, `fresh`, lend their steps, and their formulas where the two agree."""
    kept = from_record(record, lambda _: fresh.solution)
    today = {mark.step.id: mark for mark in fresh.marks}
    for mark in kept.marks:
        if (same := today.get(mark.step.id)) and same.mistake == mark.mistake:
            mark.mistake, mark.slip, mark.slip_at = same.mistake, same.slip, same.slip_at
    return kept


def _with_its_words(mistake: str, step: Step, solution: Solution) -> str:
    """A slip that the instructor described is stored by its id, and its words are on the step where it is made."""
    own_steps = (each for each in (step, *solution.derivation.steps.values()) if each.wording)
    return next((own for each in own_steps for own, _ in each.slips if own == mistake), mistake)


def _fields(part: Answer | Reading) -> dict[str, Any]:
    return {field.name: getattr(part, field.name) for field in fields(part)}


def _phasor_or_itself(parts: dict[str, Any]) -> Any:
    return complex(**parts) if parts.keys() == {"real", "imag"} else parts
