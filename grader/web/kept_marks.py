"""An attempt's marks as the database keeps them, so that a new release of the marker changes none by itself."""

import json
from dataclasses import fields, replace
from typing import Any

from ..marking import Mark, MarkedSubmission
from ..reading.submission import Answer, Reading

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


def as_recorded(record: str, fresh: MarkedSubmission) -> MarkedSubmission:
    """The marks of `record`. This release's, `fresh`, lend their steps, and their formulas where the two agree."""
    kept = json.loads(record, object_hook=_phasor_or_itself)
    today = {mark.step.id: mark for mark in fresh.marks}
    marks = {}
    for step_id, parts in kept["marks"].items():
        answer, reading = Answer(**parts.pop("answer")), Reading(**parts.pop("reading"))
        marks[step_id] = mark = Mark(fresh.solution.derivation[step_id], answer, reading, **parts)
        if step_id in today and today[step_id].mistake == mark.mistake:
            mark.slip, mark.slip_at = today[step_id].slip, today[step_id].slip_at
    of_the_sheet = {name: kept[name] for name in _OF_THE_SHEET}
    return replace(fresh, marks=list(marks.values()), first_error=marks.get(kept["first_error"]), **of_the_sheet)


def _fields(part: Answer | Reading) -> dict[str, Any]:
    return {field.name: getattr(part, field.name) for field in fields(part)}


def _phasor_or_itself(parts: dict[str, Any]) -> Any:
    return complex(**parts) if parts.keys() == {"real", "imag"} else parts
