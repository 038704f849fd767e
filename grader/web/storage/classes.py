"""Classes, their members, and each member's one link to all their work."""

import sqlite3
from dataclasses import asdict, dataclass

from ...reading import RosterEntry
from .database import Database
from .keys import code, hashed, random_code


@dataclass(frozen=True)
class Class:
    """`language` and `time_zone` are what a new assignment starts with."""

    id: int
    name: str
    language: str
    time_zone: str
    is_archived: bool = False


@dataclass(frozen=True)
class Member:
    """A person on a class's roster. `variant` is the roster's, if it gives one. A revoked link has no hash."""

    id: int
    class_id: int
    name: str
    email: str
    student_id: str
    group_name: str
    variant: str
    link_salt: str | None
    link_hash: str | None

    @property
    def entry(self) -> RosterEntry:
        return RosterEntry(self.name, self.email, self.student_id, group=self.group_name)


class Classes:
    def __init__(self, database: Database) -> None:
        self._db = database

    def every(self) -> list[Class]:
        """The newest first."""
        return list(map(_class, self._db.rows("SELECT * FROM classes ORDER BY id DESC")))

    def get(self, class_id: int) -> Class | None:
        row = self._db.row("SELECT * FROM classes WHERE id = ?", class_id)
        return _class(row) if row else None

    def made_by(self, form_token: str) -> Class | None:
        row = self._db.row("SELECT * FROM classes WHERE form_token = ?", form_token)
        return _class(row) if row else None

    def add(self, name: str, language: str, time_zone: str, form_token: str) -> Class:
        """A form that is sent twice makes one class."""
        with self._db.writing():
            if made := self.made_by(form_token):
                return made
            row_id = self._db.insert(
                "classes", form_token=form_token, name=name, language=language, time_zone=time_zone
            )
        return Class(row_id, name, language, time_zone)

    def change(self, changed: Class) -> None:
        with self._db.writing():
            self._db.update("classes", changed.id, **asdict(changed))

    def delete(self, class_id: int) -> None:
        with self._db.writing():
            self._db.run("DELETE FROM classes WHERE id = ?", class_id)

    def groups(self, class_id: int) -> list[str]:
        """In the order of the roster. Members of no group make one with an empty name."""
        query = "SELECT group_name FROM members WHERE class_id = ? GROUP BY group_name ORDER BY min(id)"
        return [name for (name,) in self._db.rows(query, class_id)]


class Members:
    def __init__(self, database: Database, key: bytes) -> None:
        self._db = database
        self._key = key

    def of_class(self, class_id: int) -> list[Member]:
        """In the order of the roster."""
        return self._where("class_id = ?", class_id)

    def get(self, member_id: int) -> Member | None:
        return next(iter(self._where("id = ?", member_id)), None)

    def with_token(self, token: str) -> Member | None:
        return next(iter(self._where("link_hash = ?", hashed(token))), None)

    def add(self, class_id: int, entry: RosterEntry) -> Member:
        """It gives no place in the class's courses: `enrolment.enrol` does."""
        with self._db.writing():
            row_id = self._db.insert(
                "members", class_id=class_id, variant=entry.variant, **_columns(entry), **self._new_link()
            )
            return self._where("id = ?", row_id)[0]

    def change(self, member: Member, entry: RosterEntry) -> None:
        with self._db.writing():
            self._db.update("members", member.id, **_columns(entry))

    def remove(self, member: Member) -> bool:
        """False for one who has an attempt that is not void, or a total from the instructor."""
        query = """DELETE FROM members WHERE id = ?1 AND NOT EXISTS (
            SELECT 1 FROM students WHERE member = ?1 AND (
                EXISTS (SELECT 1 FROM attempts WHERE student = students.id AND NOT coalesce(
                    (SELECT is_void FROM voids WHERE attempt = attempts.id ORDER BY id DESC), 0
                ))
                OR (SELECT points FROM reviews WHERE student = students.id ORDER BY id DESC) IS NOT NULL
            )
        )"""
        with self._db.writing():
            return bool(self._db.run(query, member.id).rowcount)

    def token(self, member: Member) -> str | None:
        """The link's token, made again from the server's key. None if it is revoked, or was made with another key."""
        token = code(self._key, "link", member.link_salt or "")
        return token if hashed(token) == member.link_hash else None

    def issue_link(self, member: Member) -> None:
        with self._db.writing():
            self._db.update("members", member.id, **self._new_link())

    def revoke_link(self, member: Member) -> None:
        with self._db.writing():
            self._db.update("members", member.id, link_salt=None, link_hash=None)

    def _new_link(self) -> dict[str, str]:
        salt = random_code()
        return {"link_salt": salt, "link_hash": hashed(code(self._key, "link", salt))}

    def _where(self, condition: str, value: object) -> list[Member]:
        return [Member(*row) for row in self._db.rows(f"SELECT * FROM members WHERE {condition} ORDER BY id", value)]


def _columns(entry: RosterEntry) -> dict[str, str]:
    return {"name": entry.known_as, "email": entry.email, "student_id": entry.student_id, "group_name": entry.group}


def _class(row: sqlite3.Row) -> Class:
    return Class(row["id"], row["name"], row["language"], row["time_zone"], bool(row["is_archived"]))
