"""What is said about a student's work: the instructor's comment and total, and the student's appeals."""

import sqlite3
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from .attempts import Attempt
from .database import Database, now, stamp, time_of
from .students import Student


@dataclass(frozen=True)
class Review:
    """`points`, out of `max_points`, stand in place of whatever the attempts earn."""

    comment: str = ""
    points: float | None = None
    max_points: float = 0


@dataclass(frozen=True)
class Appeal:
    id: int
    student: int
    attempt: int
    step: str
    question: str
    asked_at: datetime
    answer: str | None
    answered_at: datetime | None


class Reviews:
    def __init__(self, database: Database) -> None:
        self._db = database

    def of_course(self, course_id: int) -> dict[int, Review]:
        """By student."""
        return self._where("student IN (SELECT id FROM students WHERE course = ?)", course_id)

    def of_student(self, student: Student) -> Review:
        return self._where("student = ?", student.id).get(student.id, Review())

    def add(self, student: Student, review: Review) -> None:
        with self._db.writing():
            self._db.insert("reviews", student=student.id, **vars(review))

    def _where(self, condition: str, value: int) -> dict[int, Review]:
        query = f"SELECT student, comment, points, max_points FROM reviews WHERE {condition} ORDER BY id"
        return {student: Review(*parts) for student, *parts in self._db.rows(query, value)}


class Appeals:
    """Every list has the earliest first."""

    def __init__(self, database: Database) -> None:
        self._db = database

    def of_course(self, course_id: int) -> list[Appeal]:
        return self._where("student IN (SELECT id FROM students WHERE course = ?)", course_id)

    def of_attempt(self, attempt: Attempt) -> list[Appeal]:
        return self._where("attempt = ?", attempt.id)

    def ask(self, attempt: Attempt, step: str, question: str) -> None:
        with self._db.writing():
            self._db.insert("appeals", attempt=attempt.id, step=step, question=question, asked_at=stamp(now()))

    def answer(self, appeal: Appeal, answer: str) -> None:
        with self._db.writing():
            self._db.update("appeals", appeal.id, answer=answer, answered_at=stamp(now()))

    def _where(self, condition: str, value: int) -> list[Appeal]:
        query = "SELECT appeals.*, student FROM appeals JOIN attempts ON attempts.id = attempt"
        rows = self._db.rows(f"{query} WHERE {condition} ORDER BY appeals.id", value)
        return list(map(_appeal, rows))


def _appeal(row: sqlite3.Row) -> Appeal:
    times: dict[str, Any] = {name: time_of(row[name]) for name in ("asked_at", "answered_at")}
    return Appeal(**dict(row) | times)
