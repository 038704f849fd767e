"""What has happened in a class: who changed what, and each mark that a student has had."""

import json
from dataclasses import dataclass
from datetime import datetime
from typing import Any, NamedTuple

from .classes import Class, Member
from .courses import Course
from .database import Database, now, stamp
from .students import Student


@dataclass(frozen=True)
class Event:
    """`kind` is a key under `web.event`, and `details` are its fields. No `author` means the service itself."""

    course: int | None
    member: int | None
    author: int | None
    kind: str
    details: dict[str, Any]
    made_at: datetime


class NotedGrade(NamedTuple):
    """`id` grows with every change of anyone's mark. No `points` means that the student has no mark any more."""

    id: int
    student: int
    points: float | None
    max_points: float | None
    noted_at: datetime


class Journal:
    def __init__(self, database: Database) -> None:
        self._db = database

    def note(self, author: int | None, about: Class | Course | Member | Student, kind: str, **details: object) -> None:
        """Call it in the transaction of the change."""
        match about:
            case Student():
                place = {"class_id": about.member.class_id, "course": about.course, "member": about.member.id}
            case Member():
                place = {"class_id": about.class_id, "member": about.id}
            case Course():
                place = {"class_id": about.class_id, "course": about.id}
            case Class():
                place = {"class_id": about.id}
        with self._db.writing():
            self._db.insert(
                "events", author=author, kind=kind, details=json.dumps(details), made_at=stamp(now()), **place
            )

    def of_class(self, class_id: int) -> list[Event]:
        return self._where("class_id = ?", class_id)

    def of_student(self, student: Student) -> list[Event]:
        return self._where("member = ? AND coalesce(course, ?2) = ?2", student.member.id, student.course)

    def _where(self, condition: str, *values: int) -> list[Event]:
        """The newest first."""
        query = f"SELECT course, member, author, kind, details, made_at FROM events WHERE {condition} ORDER BY id DESC"
        return [
            Event(course, member, author, kind, json.loads(details), datetime.fromisoformat(time))
            for course, member, author, kind, details, time in self._db.rows(query, *values)
        ]


class NotedGrades:
    """`grades.settle` keeps these up to date. Whatever passes marks on can follow them with `since`."""

    def __init__(self, database: Database) -> None:
        self._db = database

    def unsettled(self) -> dict[int, int]:
        """Students whose mark may have changed, each with a count that `note` wants back."""
        return {row["student"]: row["changes"] for row in self._db.rows("SELECT * FROM unsettled")}

    def note(self, student: Student, changes: int, points: float | None, max_points: float | None) -> None:
        """Does nothing if there have been more changes since the mark was decided."""
        with self._db.writing(is_durable=False):
            query = "DELETE FROM unsettled WHERE student = ? AND changes = ?"
            if not self._db.run(query, student.id, changes).rowcount:
                return
            noted = self.of_student(student)
            if (points, max_points) != ((noted[-1].points, noted[-1].max_points) if noted else (None, None)):
                self._db.insert(
                    "grades", student=student.id, points=points, max_points=max_points, noted_at=stamp(now())
                )

    def since(self, last_id: int) -> list[NotedGrade]:
        return self._where("id > ?", last_id)

    def of_student(self, student: Student) -> list[NotedGrade]:
        return self._where("student = ?", student.id)

    def _where(self, condition: str, value: int) -> list[NotedGrade]:
        return [
            NotedGrade(row_id, student, points, most, datetime.fromisoformat(time))
            for row_id, student, points, most, time in self._db.rows(
                f"SELECT * FROM grades WHERE {condition} ORDER BY id", value
            )
        ]
