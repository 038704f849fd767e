"""Courses, their rules, and their own copies of their assignments."""

import json
import sqlite3
from dataclasses import asdict, dataclass, fields
from datetime import datetime
from typing import Any, Self

from ....derive.assignment.file import Assignment
from .database import Database, now, stamp, time_of

COUNTED = ("last", "best", "first")
RELEASES = ("after_attempt", "after_deadline", "withheld")
_SELECT = "SELECT *, (SELECT max(id) FROM editions WHERE course = courses.id) AS edition FROM courses"


@dataclass(frozen=True)
class Rules:
    """No `attempts` means any number. `counted` is one of `COUNTED`, and each `show_` one of `RELEASES`."""

    name: str
    language: str = "en"
    time_zone: str = "UTC"
    deadline: datetime | None = None
    attempts: int | None = 1
    counted: str = "last"
    show_marks: str = "after_deadline"
    show_solution: str = "after_deadline"
    is_practice: bool = False


@dataclass(frozen=True)
class Course:
    id: int
    edition: int
    rules: Rules


@dataclass(frozen=True)
class Copy:
    """An assignment's two files, and what checking them warned of."""

    file: str
    text: str
    table_data: bytes
    warnings: tuple[str, ...] = ()

    @classmethod
    def of(cls, assignment: Assignment, warnings: tuple[str, ...] = ()) -> Self:
        return cls(assignment.file, assignment.text, assignment.table_data, warnings)

    def assignment(self) -> Assignment:
        # Whatever file the text names, it gets the table that came with it.
        return Assignment(self.text, self.file, lambda _: self.table_data)


class Courses:
    def __init__(self, database: Database) -> None:
        self._db = database

    def every(self) -> list[Course]:
        """The newest first."""
        return list(map(_course, self._db.rows(f"{_SELECT} ORDER BY id DESC")))

    def get(self, course_id: int) -> Course | None:
        row = self._db.row(f"{_SELECT} WHERE id = ?", course_id)
        return _course(row) if row else None

    def add(self, rules: Rules, copy: Copy, form_token: str) -> Course:
        """A form that is sent twice makes one course."""
        query = f"{_SELECT} WHERE form_token = ?"
        with self._db.writing():
            if not self._db.row(query, form_token):
                self.add_edition(self._db.insert("courses", form_token=form_token, **_columns(rules)), copy)
            return _course(self._db.rows(query, form_token)[0])

    def set_rules(self, course_id: int, rules: Rules) -> None:
        with self._db.writing():
            self._db.update("courses", course_id, **_columns(rules))

    def delete(self, course_id: int) -> None:
        with self._db.writing():
            self._db.run("DELETE FROM courses WHERE id = ?", course_id)

    def add_edition(self, course_id: int, copy: Copy) -> None:
        columns = asdict(copy) | {"warnings": json.dumps(copy.warnings)}
        with self._db.writing():
            self._db.insert("editions", course=course_id, made_at=stamp(now()), **columns)

    def copy(self, edition: int) -> Copy:
        row = self._db.rows("SELECT * FROM editions WHERE id = ?", edition)[0]
        return Copy(row["file"], row["text"], row["table_data"], tuple(json.loads(row["warnings"])))


def _columns(rules: Rules) -> dict[str, Any]:
    return asdict(rules) | {"deadline": stamp(rules.deadline)}


def _course(row: sqlite3.Row) -> Course:
    rules = {field.name: row[field.name] for field in fields(Rules)}
    rules |= {"deadline": time_of(row["deadline"]), "is_practice": bool(row["is_practice"])}
    return Course(row["id"], row["edition"], Rules(**rules))
