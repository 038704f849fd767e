"""Students' progress in the tutor, as the database keeps it."""

import sqlite3
from datetime import datetime
from typing import NamedTuple

from ...tutor.progress import Progress
from ..storage.database import Database, now, stamp


class Record(NamedTuple):
    """One student's lesson on one set of numbers. `stored` is its progress as JSON, and `steps` counts those asked."""

    student: int
    edition: int
    steps: int
    stored: str
    changed_at: datetime

    @property
    def progress(self) -> Progress:
        return Progress.from_json(self.stored)


class Records:
    def __init__(self, database: Database) -> None:
        self._db = database

    def latest(self, student_id: int) -> Record | None:
        row = self._db.row("SELECT * FROM practice WHERE student = ? ORDER BY draw DESC LIMIT 1", student_id)
        return _record(row) if row else None

    def data_had(self, student_id: int) -> set[str]:
        return {row["data"] for row in self._db.rows("SELECT data FROM practice WHERE student = ?", student_id)}

    def of_course(self, course_id: int) -> list[Record]:
        query = "SELECT practice.* FROM practice JOIN students ON students.id = student WHERE course = ?"
        return list(map(_record, self._db.rows(query, course_id)))

    def save(self, student_id: int, edition: int, steps: int, progress: Progress, earlier: Record | None) -> bool:
        """False if another page has changed it since `earlier` was read: that one may have been shown a value."""
        text, was = progress.as_json(), earlier.stored if earlier else None
        if text == was and earlier and earlier.edition == edition:
            return True
        query = """INSERT INTO practice VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7) ON CONFLICT (student, draw)
            DO UPDATE SET edition = ?4, steps = ?5, progress = ?6, changed_at = ?7 WHERE progress = ?8"""
        values = student_id, progress.draw, progress.data, edition, steps, text, stamp(now()), was
        with self._db.writing(is_durable=False):
            return self._db.run(query, *values).rowcount > 0


def _record(row: sqlite3.Row) -> Record:
    changed_at = datetime.fromisoformat(row["changed_at"])
    return Record(row["student"], row["edition"], row["steps"], row["progress"], changed_at)
