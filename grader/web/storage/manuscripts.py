"""Assignments that are being written in the editor, each with its last revisions."""

from dataclasses import dataclass
from datetime import datetime

from .courses import Copy
from .database import Database, now, stamp

REVISIONS_KEPT = 100
_SELECT = """SELECT manuscripts.id, revisions.id AS revision, manuscripts.file, revisions.text, revisions.table_data,
    revisions.made_at, edition, editions.course,
    EXISTS (SELECT 1 FROM revisions AS other WHERE manuscript = manuscripts.id AND other.id < revisions.id) AS can_undo,
    EXISTS (SELECT 1 FROM revisions AS other WHERE manuscript = manuscripts.id AND is_undone) AS can_redo
FROM manuscripts LEFT JOIN editions ON editions.id = edition JOIN revisions ON revisions.id = (
    SELECT max(id) FROM revisions WHERE manuscript = manuscripts.id AND NOT is_undone
)"""


@dataclass(frozen=True)
class Manuscript:
    """Its `copy` may have any error. A correction has its `course`, and the `edition` that it began from."""

    id: int
    revision: int
    copy: Copy
    changed_at: datetime
    edition: int | None
    course: int | None
    can_undo: bool
    can_redo: bool


class Manuscripts:
    def __init__(self, database: Database) -> None:
        self._db = database

    def every(self) -> list[Manuscript]:
        """The last to be changed first."""
        return self._where("1")

    def get(self, manuscript_id: int) -> Manuscript | None:
        return next(iter(self._where("manuscripts.id = ?", manuscript_id)), None)

    def correction_of(self, course_id: int) -> Manuscript | None:
        return next(iter(self._where("editions.course = ?", course_id)), None)

    def add(self, copy: Copy, form_token: str, edition: int | None = None) -> int:
        """A form that is sent twice makes one."""
        with self._db.writing():
            if made := self._db.row("SELECT id FROM manuscripts WHERE form_token = ?", form_token):
                return int(made["id"])
            row_id = self._db.insert("manuscripts", form_token=form_token, file=copy.file, edition=edition)
            self._add_revision(row_id, copy)
        return row_id

    def revise(self, manuscript: Manuscript, copy: Copy) -> bool:
        """False, with nothing stored, if someone has revised it since it was read."""
        with self._db.writing():
            current = self.get(manuscript.id)
            if not current or current.revision != manuscript.revision:
                return False
            if copy != current.copy:
                self._db.run("DELETE FROM revisions WHERE manuscript = ? AND is_undone", manuscript.id)
                self._add_revision(manuscript.id, copy)
        return True

    def undo(self, manuscript: Manuscript) -> None:
        if manuscript.can_undo:
            with self._db.writing():
                self._db.update("revisions", manuscript.revision, is_undone=True)

    def redo(self, manuscript: Manuscript) -> None:
        query = """UPDATE revisions SET is_undone = 0
            WHERE id = (SELECT min(id) FROM revisions WHERE manuscript = ? AND id > ?)"""
        with self._db.writing():
            self._db.run(query, manuscript.id, manuscript.revision)

    def delete(self, manuscript_id: int) -> None:
        with self._db.writing():
            self._db.run("DELETE FROM manuscripts WHERE id = ?", manuscript_id)

    def _add_revision(self, manuscript_id: int, copy: Copy) -> None:
        columns = {"text": copy.text, "table_data": copy.table_data, "made_at": stamp(now())}
        self._db.insert("revisions", manuscript=manuscript_id, **columns)
        query = """DELETE FROM revisions WHERE manuscript = ?1
            AND id NOT IN (SELECT id FROM revisions WHERE manuscript = ?1 ORDER BY id DESC LIMIT ?2)"""
        self._db.run(query, manuscript_id, REVISIONS_KEPT)

    def _where(self, condition: str, *values: int) -> list[Manuscript]:
        return [
            Manuscript(
                row["id"],
                row["revision"],
                Copy(row["file"], row["text"], row["table_data"]),
                datetime.fromisoformat(row["made_at"]),
                row["edition"],
                row["course"],
                bool(row["can_undo"]),
                bool(row["can_redo"]),
            )
            for row in self._db.rows(f"{_SELECT} WHERE {condition} ORDER BY revision DESC", *values)
        ]
