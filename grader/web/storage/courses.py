"""Courses, their rules, and their own copies of their assignments. A course is one assignment as set to a class."""

import json
import sqlite3
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, fields
from datetime import datetime
from typing import Any, Self

from ....derive.assignment.file import Assignment
from . import stored_messages
from .database import Database, now, stamp, time_of

COUNTED = ("last", "best", "first")
RELEASES = ("after_attempt", "after_deadline", "withheld")
_SELECT = """SELECT *, (SELECT max(id) FROM editions WHERE course = courses.id) AS edition,
    (SELECT is_archived FROM classes WHERE id = class_id) AS is_archived FROM courses"""
_TIMES = ("opens_at", "deadline", "late_until")


@dataclass(frozen=True)
class Rules:
    """No `attempts` means any number. `counted` is one of `COUNTED`, and each `show_` one of `RELEASES`.

    Work that comes after its deadline and by `late_until` earns `late_percent` of its points. With `counts_drafts`, a
    draft is handed in at the close for a student who has no attempt. `weight` is the course's in the class's total.
    """

    name: str
    language: str = "en"
    time_zone: str = "UTC"
    deadline: datetime | None = None
    attempts: int | None = 1
    counted: str = "last"
    show_marks: str = "after_deadline"
    show_solution: str = "after_deadline"
    is_practice: bool = False
    opens_at: datetime | None = None
    group_deadlines: Mapping[str, datetime] = field(default_factory=dict)
    late_until: datetime | None = None
    late_percent: float = 50
    counts_drafts: bool = False
    weight: float = 1

    def deadline_of(self, group: str) -> datetime | None:
        return self.group_deadlines.get(group, self.deadline)


@dataclass(frozen=True)
class Course:
    id: int
    edition: int
    rules: Rules
    class_id: int
    is_archived: bool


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

    def of_class(self, class_id: int) -> list[Course]:
        """In the order in which they were set."""
        return list(map(_course, self._db.rows(f"{_SELECT} WHERE class_id = ? ORDER BY id", class_id)))

    def get(self, course_id: int) -> Course | None:
        row = self._db.row(f"{_SELECT} WHERE id = ?", course_id)
        return _course(row) if row else None

    def made_by(self, form_token: str) -> Course | None:
        row = self._db.row(f"{_SELECT} WHERE form_token = ?", form_token)
        return _course(row) if row else None

    def add(self, class_id: int, rules: Rules, copy: Copy, form_token: str) -> Course:
        """It deals no variants: `enrolment.set_course` does."""
        with self._db.writing():
            row_id = self._db.insert("courses", class_id=class_id, form_token=form_token, **_columns(rules))
            return Course(row_id, self.add_edition(row_id, copy), rules, class_id, is_archived=False)

    def set_rules(self, course_id: int, rules: Rules) -> None:
        with self._db.writing():
            self._db.update("courses", course_id, **_columns(rules))

    def delete(self, course_id: int) -> None:
        """A class that was made for this course goes with it, unless it has others."""
        query = """DELETE FROM classes WHERE form_token = (SELECT form_token FROM courses WHERE id = ?1)
            AND NOT EXISTS (SELECT 1 FROM courses WHERE class_id = classes.id AND id != ?1)"""
        with self._db.writing():
            self._db.run(query, course_id)
            self._db.run("DELETE FROM courses WHERE id = ?", course_id)

    def add_edition(self, course_id: int, copy: Copy) -> int:
        columns = vars(copy) | {"warnings": stored_messages.as_json(copy.warnings)}
        with self._db.writing():
            return self._db.insert("editions", course=course_id, made_at=stamp(now()), **columns)

    def copy(self, edition: int) -> Copy:
        row = self._db.rows("SELECT * FROM editions WHERE id = ?", edition)[0]
        return Copy(row["file"], row["text"], row["table_data"], tuple(stored_messages.from_json(row["warnings"])))


def _columns(rules: Rules) -> dict[str, Any]:
    by_group = json.dumps({group: stamp(time) for group, time in rules.group_deadlines.items()})
    return asdict(rules) | {name: stamp(getattr(rules, name)) for name in _TIMES} | {"group_deadlines": by_group}


def _course(row: sqlite3.Row) -> Course:
    rules = {each.name: row[each.name] for each in fields(Rules)}
    rules |= {name: time_of(row[name]) for name in _TIMES}
    rules |= {name: bool(row[name]) for name in ("is_practice", "counts_drafts")}
    rules["group_deadlines"] = {group: time_of(time) for group, time in json.loads(row["group_deadlines"]).items()}
    return Course(row["id"], row["edition"], Rules(**rules), row["class_id"], bool(row["is_archived"]))
