"""The students of a course, their personal links and their drafts."""

import json
import sqlite3
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import datetime

from ...reading import RosterEntry
from .database import Database, stamp, time_of
from .keys import code, hashed, random_code


@dataclass(frozen=True)
class Student:
    """`draw` counts the fresh variants drawn in practice. `deadline` is their own. A revoked link has no hash."""

    id: int
    course: int
    name: str
    email: str
    student_id: str
    variant: str
    draw: int
    extra_attempts: int
    deadline: datetime | None
    link_salt: str | None
    link_hash: str | None

    @property
    def entry(self) -> RosterEntry:
        return RosterEntry(self.name, self.email, self.student_id, self.variant)


class Students:
    def __init__(self, database: Database, key: bytes) -> None:
        self._db = database
        self._key = key

    def of_course(self, course_id: int) -> list[Student]:
        """In the order of the roster."""
        return list(map(_student, self._db.rows("SELECT * FROM students WHERE course = ? ORDER BY id", course_id)))

    def get(self, student_id: int) -> Student | None:
        row = self._db.row("SELECT * FROM students WHERE id = ?", student_id)
        return _student(row) if row else None

    def with_token(self, token: str) -> Student | None:
        row = self._db.row("SELECT * FROM students WHERE link_hash = ?", hashed(token))
        return _student(row) if row else None

    def add(self, course_id: int, entry: RosterEntry) -> Student:
        with self._db.writing():
            row_id = self._db.insert("students", course=course_id, **vars(entry), **self._new_link())
            return _student(self._db.rows("SELECT * FROM students WHERE id = ?", row_id)[0])

    def change(self, student: Student) -> None:
        """Store all but the link."""
        columns = {"draw": student.draw, "extra_attempts": student.extra_attempts, "deadline": stamp(student.deadline)}
        with self._db.writing():
            self._db.update("students", student.id, **vars(student.entry), **columns)

    def remove(self, student: Student) -> bool:
        """False for one who has handed something in."""
        query = "DELETE FROM students WHERE id = ?1 AND NOT EXISTS (SELECT 1 FROM attempts WHERE student = ?1)"
        with self._db.writing():
            return bool(self._db.run(query, student.id).rowcount)

    def token(self, student: Student) -> str | None:
        """The link's token, made again from the server's key. None if it is revoked, or was made with another key."""
        token = code(self._key, "link", student.link_salt or "")
        return token if hashed(token) == student.link_hash else None

    def issue_link(self, student: Student) -> None:
        with self._db.writing():
            self._db.update("students", student.id, **self._new_link())

    def revoke_link(self, student: Student) -> None:
        with self._db.writing():
            self._db.update("students", student.id, link_salt=None, link_hash=None)

    def draft(self, student: Student) -> dict[str, str]:
        """What was last typed for the variant that the student has now."""
        query = "SELECT answers FROM drafts WHERE student = ? AND variant = ? AND draw = ?"
        row = self._db.row(query, student.id, student.variant, student.draw)
        return dict(json.loads(row["answers"])) if row else {}

    def save_draft(self, student: Student, typed: Mapping[str, str]) -> None:
        query = "INSERT OR REPLACE INTO drafts (student, variant, draw, answers) VALUES (?, ?, ?, ?)"
        with self._db.writing(is_durable=False):
            self._db.run(query, student.id, student.variant, student.draw, json.dumps(typed))

    def _new_link(self) -> dict[str, str]:
        salt = random_code()
        return {"link_salt": salt, "link_hash": hashed(code(self._key, "link", salt))}


def _student(row: sqlite3.Row) -> Student:
    return replace(Student(**dict(row)), deadline=time_of(row["deadline"]))
