"""Each member's place in a course: their variant, their draft, and the solutions that they have seen."""

import json
import sqlite3
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime

from ...reading import RosterEntry
from ...reading.names import BASE_POWER
from .classes import Member
from .database import Database, now, stamp, time_of

_SELECT = """SELECT students.*, class_id, name, email, student_id, group_name, link_salt, link_hash,
    members.variant AS listed_variant, answers, saved_at, boxes,
    (SELECT json_group_object(variant, seen_at) FROM solutions_seen WHERE student = students.id) AS seen
FROM students JOIN members ON members.id = member
LEFT JOIN drafts ON student = students.id AND drafts.variant = students.variant AND drafts.draw = students.draw"""
_OF_MEMBER = (
    "member",
    "class_id",
    "name",
    "email",
    "student_id",
    "group_name",
    "listed_variant",
    "link_salt",
    "link_hash",
)


@dataclass(frozen=True)
class Draft:
    """What is typed for the variant that the student has now, by step, and how many `boxes` that has."""

    typed: Mapping[str, str] = field(default_factory=dict)
    saved_at: datetime | None = None
    boxes: int | None = None

    @property
    def filled(self) -> int:
        return sum(bool(text.strip()) for step, text in self.typed.items() if step != BASE_POWER.id)


@dataclass(frozen=True)
class Student:
    """`draw` counts the fresh variants drawn in practice. `deadline` is their own.

    `solutions_seen` has the variants whose right values they have seen, with the time where it is known.
    """

    id: int
    course: int
    member: Member
    variant: str
    draw: int
    extra_attempts: int
    deadline: datetime | None
    enrolled_at: datetime | None
    opened_at: datetime | None
    draft: Draft
    solutions_seen: Mapping[str, datetime | None]

    @property
    def name(self) -> str:
        return self.member.name

    @property
    def group(self) -> str:
        return self.member.group_name

    @property
    def entry(self) -> RosterEntry:
        return replace(self.member.entry, variant=self.variant)


class Students:
    def __init__(self, database: Database) -> None:
        self._db = database

    def of_course(self, course_id: int) -> list[Student]:
        """In the order of the roster."""
        return self._where("course = ?", course_id)

    def of_member(self, member: Member) -> list[Student]:
        """In the order in which the courses were set."""
        return self._where("member = ?", member.id)

    def with_draft_only(self, course_id: int) -> list[Student]:
        no_attempt = "NOT EXISTS (SELECT 1 FROM attempts WHERE attempts.student = students.id)"
        return self._where(f"course = ? AND answers IS NOT NULL AND {no_attempt}", course_id)

    def who_saw_their_solution(self, course_id: int) -> list[Student]:
        has_seen = "(students.id, students.variant) IN (SELECT student, variant FROM solutions_seen)"
        return self._where(f"course = ? AND {has_seen}", course_id)

    def variants_in_use(self, course_id: int) -> list[str]:
        return [each for (each,) in self._db.rows("SELECT DISTINCT variant FROM students WHERE course = ?", course_id)]

    def get(self, student_id: int) -> Student | None:
        return next(iter(self._where("students.id = ?", student_id)), None)

    def add(self, course_id: int, member: Member, variant: str) -> None:
        with self._db.writing():
            self._db.insert("students", course=course_id, member=member.id, variant=variant, enrolled_at=stamp(now()))

    def change(self, student: Student) -> None:
        """Store the variant, the draw, the extra attempts and the deadline."""
        columns = {"draw": student.draw, "extra_attempts": student.extra_attempts, "deadline": stamp(student.deadline)}
        with self._db.writing():
            self._db.update("students", student.id, variant=student.variant, **columns)

    def groups_with_variant(self, student: Student) -> list[str]:
        query = "SELECT DISTINCT group_name FROM students JOIN members ON members.id = member"
        rows = self._db.rows(f"{query} WHERE course = ? AND students.variant = ?", student.course, student.variant)
        return [name for (name,) in rows]

    def note_opened(self, student: Student) -> None:
        if not student.opened_at:
            with self._db.writing(is_durable=False):
                self._db.update("students", student.id, opened_at=stamp(now()))

    def note_solution_seen(self, student: Student, variant: str) -> None:
        if variant not in student.solutions_seen:
            with self._db.writing(is_durable=False):
                self._db.run("INSERT OR IGNORE INTO solutions_seen VALUES (?, ?, ?)", student.id, variant, stamp(now()))

    def save_draft(self, student: Student, typed: Mapping[str, str], boxes: int, time: datetime) -> None:
        """A draft that is sent again unchanged keeps its time, which may have been before the deadline."""
        query = (
            "INSERT OR REPLACE INTO drafts (student, variant, draw, answers, saved_at, boxes) VALUES (?, ?, ?, ?, ?, ?)"
        )
        if typed != student.draft.typed:
            with self._db.writing(is_durable=False):
                self._db.run(query, student.id, student.variant, student.draw, json.dumps(typed), stamp(time), boxes)

    def _where(self, condition: str, value: int) -> list[Student]:
        return list(map(_student, self._db.rows(f"{_SELECT} WHERE {condition} ORDER BY member, course", value)))


def _student(row: sqlite3.Row) -> Student:
    return Student(
        row["id"],
        row["course"],
        Member(*(row[name] for name in _OF_MEMBER)),
        row["variant"],
        row["draw"],
        row["extra_attempts"],
        time_of(row["deadline"]),
        time_of(row["enrolled_at"]),
        time_of(row["opened_at"]),
        Draft(json.loads(row["answers"] or "{}"), time_of(row["saved_at"]), row["boxes"]),
        {variant: time_of(time) for variant, time in json.loads(row["seen"]).items()},
    )
