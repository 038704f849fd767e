"""The SQLite file: connections, transactions, migrations and copies."""

import logging
import os
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from datetime import UTC, datetime
from importlib.resources import files
from pathlib import Path

from ....derive.errors import InputError

log = logging.getLogger("faultbook")
FILE_NAME = "faultbook.sqlite3"
# The schema's version is the number of these that have run. A released one is never edited: add another.
MIGRATIONS = ["001_courses.sql", "002_marks.sql"]
_BUSY_SECONDS = 30


def now() -> datetime:
    return datetime.now(UTC)


def stamp(time: datetime | None) -> str | None:
    """A time as it is stored. Such texts sort as their times do."""
    return time.astimezone(UTC).isoformat(timespec="microseconds") if time else None


def time_of(stored: str | None) -> datetime | None:
    return datetime.fromisoformat(stored) if stored else None


class Database:
    """Each thread has a connection of its own."""

    def __init__(self, folder: Path) -> None:
        self.path = folder / FILE_NAME
        self._local = threading.local()
        # SQLite makes a second writer sleep and try again. A lock lets it in as soon as the first is done.
        self._one_writer = threading.Lock()
        try:
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            self.path.touch(mode=0o600)
            self._migrate()
        except OSError as error:
            remedy = "Name a folder that you can write to with --data."
            raise InputError(f"cannot hold the data: {error.strerror}", file=str(folder), remedy=remedy) from None
        except sqlite3.DatabaseError as error:
            remedy = "Restore a backup, or name another folder with --data."
            raise InputError(f"cannot be opened: {error}", file=str(self.path), remedy=remedy) from None

    def run(self, sql: str, *values: object) -> sqlite3.Cursor:
        return self._connection.execute(sql, values)

    def rows(self, sql: str, *values: object) -> list[sqlite3.Row]:
        return self.run(sql, *values).fetchall()

    def row(self, sql: str, *values: object) -> sqlite3.Row | None:
        return next(iter(self.rows(sql, *values)), None)

    def insert(self, table: str, **values: object) -> int:
        marks = ", ".join("?" * len(values))
        return self.run(f"INSERT INTO {table} ({', '.join(values)}) VALUES ({marks})", *values.values()).lastrowid or 0

    def update(self, table: str, row_id: int, **values: object) -> None:
        self.run(
            f"UPDATE {table} SET {', '.join(f'{key} = ?' for key in values)} WHERE id = ?", *values.values(), row_id
        )

    @contextmanager
    def writing(self, *, is_durable: bool = True) -> Iterator[None]:
        """A transaction that no other writer overlaps. A durable one is on the disk when it ends."""
        connection = self._connection
        if connection.in_transaction:
            yield
            return
        with self._one_writer:
            connection.execute(f"PRAGMA synchronous = {'FULL' if is_durable else 'NORMAL'}")
            connection.execute("BEGIN IMMEDIATE")
            try:
                yield
                connection.commit()
            finally:
                connection.rollback()

    def close(self) -> None:
        """Move everything from the write-ahead log into the main file, so that a copy of that file alone is whole.

        No write is let in afterwards.
        """
        self._one_writer.acquire(timeout=_BUSY_SECONDS)
        is_held_up, _, _ = self.rows("PRAGMA wal_checkpoint(TRUNCATE)")[0]
        if is_held_up:
            cause = f"another program is reading it, so its latest changes are still in {FILE_NAME}-wal"
            raise InputError(cause, file=str(self.path), remedy="Copy the whole folder, or use faultbook backup.")
        self._connection.close()

    @property
    def _connection(self) -> sqlite3.Connection:
        if not hasattr(self._local, "connection"):
            connection = sqlite3.connect(self.path, timeout=_BUSY_SECONDS, isolation_level=None)
            connection.row_factory = sqlite3.Row
            connection.execute("PRAGMA foreign_keys = ON")
            self._local.connection = connection
        own: sqlite3.Connection = self._local.connection
        return own

    def _migrate(self) -> None:
        version = self.rows("PRAGMA user_version")[0][0]
        if version > len(MIGRATIONS):
            cause = f"it has version {version} of the schema, and this release knows {len(MIGRATIONS)}"
            raise InputError(cause, file=str(self.path), remedy="Upgrade Faultbook.")
        if self.rows("PRAGMA journal_mode = WAL")[0][0] != "wal":
            log.warning("%s cannot have a write-ahead log, as on a network drive. Keep it on a local disk.", self.path)
        for number, name in enumerate(MIGRATIONS[version:], version + 1):
            try:
                self._connection.executescript(
                    f"BEGIN IMMEDIATE; {migration_script(name)}; PRAGMA user_version = {number}; COMMIT"
                )
            finally:
                self._connection.rollback()


def migration_script(name: str) -> str:
    return files(__package__).joinpath("migrations", name).read_text(encoding="utf-8")


def back_up(folder: Path, target: Path) -> None:
    """Copy the database as it is at one moment, while it is in use. The copy appears whole or not at all."""
    source = folder / FILE_NAME
    if not source.is_file():
        raise InputError("there is no database here", file=str(folder), remedy="Name the service's folder with --data.")
    if os.path.lexists(target):
        raise InputError("this file already exists", file=str(target), remedy="Choose another name.")
    draft = target.with_name(f".{os.getpid()}-{target.name}.part")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        draft.touch(mode=0o600)
        with closing(sqlite3.connect(source, timeout=_BUSY_SECONDS)) as live, closing(sqlite3.connect(draft)) as copy:
            live.backup(copy)
            copy.execute("PRAGMA journal_mode = DELETE")
        draft.replace(target)
    except (OSError, sqlite3.Error) as error:
        cause = f"cannot be copied to {target}: {getattr(error, 'strerror', error)}"
        raise InputError(cause, file=str(source), remedy="Check both places, and the free space.") from None
    finally:
        with suppress(OSError):
            draft.unlink()
