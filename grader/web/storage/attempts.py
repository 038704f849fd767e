"""What students handed in, as they typed it, the marks that it got, and the instructor's own marks."""

import json
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from datetime import datetime

from ...reading.submission import Answer, Submission
from .database import Database, now, stamp
from .students import Student

_OF_COURSE = "student IN (SELECT id FROM students WHERE course = ?)"
_MARKS_IN_FORCE = """SELECT record FROM marks WHERE attempt = attempts.id AND edition = (
    SELECT max(editions.id) FROM editions JOIN students USING (course) WHERE students.id = attempts.student
)"""


@dataclass(frozen=True)
class Attempt:
    """`source` is the file that it came from, if any. `overrides` are points and a reason, by step.

    `marks` is the record of those in force, once they have been given.
    """

    id: int
    student: int
    receipt: str
    variant: str
    draw: int
    answers: dict[str, Answer]
    base_power: float | None
    source: str
    warnings: list[str]
    submitted_at: datetime
    overrides: dict[str, tuple[float, str]] = field(default_factory=dict)
    marks: str | None = None
    coauthors: tuple[str, ...] = ()


class Attempts:
    """Every list has the earliest attempt first."""

    def __init__(self, database: Database) -> None:
        self._db = database

    def of_student(self, student: Student) -> list[Attempt]:
        return self._where("student = ?", student.id)

    def of_course(self, course_id: int) -> list[Attempt]:
        return self._where(_OF_COURSE, course_id)

    def unmarked(self, course_id: int) -> list[Attempt]:
        return self._where(f"{_OF_COURSE} AND NOT EXISTS ({_MARKS_IN_FORCE})", course_id)

    def students_heard_from(self, course_id: int) -> int:
        return int(self._db.rows(f"SELECT count(DISTINCT student) FROM attempts WHERE {_OF_COURSE}", course_id)[0][0])

    def add(self, student: Student, submission: Submission, receipt: str) -> bool:
        """False if the student has this receipt already, so that what is sent twice counts once."""
        with self._db.writing():
            if self._db.row("SELECT 1 FROM attempts WHERE student = ? AND receipt = ?", student.id, receipt):
                return False
            self._db.insert(
                "attempts",
                student=student.id,
                receipt=receipt,
                variant=submission.variant,
                draw=student.draw,
                answers=json.dumps({step: asdict(answer) for step, answer in submission.answers.items()}),
                base_power=submission.base_power,
                source=submission.source,
                warnings=json.dumps(submission.warnings),
                coauthors=json.dumps(submission.coauthors),
                submitted_at=stamp(submission.submitted_at or now()),
            )
        return True

    def keep_marks(self, edition: int, records: Mapping[int, str]) -> None:
        """`records` are by attempt. Marks that are there already stay, and a deleted attempt gets none."""
        query = """INSERT OR IGNORE INTO marks SELECT attempts.id, editions.id, ?, ? FROM attempts, editions
            WHERE attempts.id = ? AND editions.id = ?"""
        # If a power cut loses them, the same release gives the same marks again.
        with self._db.writing(is_durable=False):
            for attempt, record in records.items():
                self._db.run(query, record, stamp(now()), attempt, edition)

    def override(self, attempt: Attempt, step: str, points: float | None, reason: str) -> None:
        """No points withdraws the override. Earlier ones stay on record."""
        with self._db.writing():
            self._db.insert(
                "overrides", attempt=attempt.id, step=step, points=points, reason=reason, made_at=stamp(now())
            )

    def _where(self, condition: str, value: int) -> list[Attempt]:
        overrides: defaultdict[int, dict[str, tuple[float, str]]] = defaultdict(dict)
        query = f"SELECT * FROM overrides WHERE attempt IN (SELECT id FROM attempts WHERE {condition}) ORDER BY id"
        for row in self._db.rows(query, value):
            overrides[row["attempt"]][row["step"]] = row["points"], row["reason"]
        attempts = []
        query = f"SELECT *, ({_MARKS_IN_FORCE}) AS marks FROM attempts WHERE {condition} ORDER BY submitted_at, id"
        for row in self._db.rows(query, value):
            decoded = {
                "answers": {step: Answer(**answer) for step, answer in json.loads(row["answers"]).items()},
                "warnings": json.loads(row["warnings"]),
                "coauthors": tuple(json.loads(row["coauthors"])),
                "submitted_at": datetime.fromisoformat(row["submitted_at"]),
                "overrides": {step: own for step, own in overrides[row["id"]].items() if own[0] is not None},
            }
            attempts.append(Attempt(**dict(row) | decoded))
        return attempts
