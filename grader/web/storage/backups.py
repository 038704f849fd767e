"""Copies of the database: making one, keeping the last few, and putting one back."""

import os
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from datetime import datetime
from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp

from ....derive.errors import InputError
from ....derive.messages import Message
from .database import BUSY_SECONDS, FILE_NAME, Database, refuse_newer, system_reason

FOLDER_NAME = "backups"
DAILY, BY_HAND = "daily", "faultbook"
COPIES_KEPT = 7
_LOCK_NAME = "service.lock"
_COMPANIONS = ("", "-wal", "-shm", "-journal")


def back_up(folder: Path, target: Path) -> None:
    """Copy the database as it is at one moment, while it is in use. The copy appears whole or not at all."""
    source = folder / FILE_NAME
    if not source.is_file():
        remedy = Message("Name the service's folder with --data.")
        raise InputError(Message("there is no database here"), file=str(folder), remedy=remedy)
    if os.path.lexists(target):
        raise InputError(Message("this file already exists"), file=str(target), remedy=Message("Choose another name."))
    draft = target.with_name(f".{os.getpid()}-{target.name}.part")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        draft.touch(mode=0o600)
        with closing(sqlite3.connect(source, timeout=BUSY_SECONDS)) as live, closing(sqlite3.connect(draft)) as copy:
            live.backup(copy)
            copy.execute("PRAGMA journal_mode = DELETE")
        draft.replace(target)
    except (OSError, sqlite3.Error) as error:
        raise _not_copied(source, target, error) from None
    finally:
        with suppress(OSError):
            draft.unlink()


def dated_name(kind: str = BY_HAND) -> str:
    return f"{kind}-{datetime.now():{'%Y-%m-%d' if kind == DAILY else '%Y-%m-%d-%H%M%S'}}.sqlite3"


def keep_copy(folder: Path, kind: str) -> None:
    """A copy in the service's own folder, unless it has this day's or this second's. The oldest of its kind go."""
    target = folder / FOLDER_NAME / dated_name(kind)
    if not target.exists():
        back_up(folder, target)
        for old in sorted(target.parent.glob(f"{kind}-*.sqlite3"))[:-COPIES_KEPT]:
            old.unlink()


def kept_copies(folder: Path) -> list[Path]:
    """The newest first."""
    return sorted((folder / FOLDER_NAME).glob("*.sqlite3"), key=lambda path: path.stat().st_mtime, reverse=True)


@contextmanager
def held_by_service(folder: Path) -> Iterator[None]:
    """The lock is SQLite's, which works on every system and ends with the process, however that ends."""
    with closing(sqlite3.connect(folder / _LOCK_NAME, timeout=BUSY_SECONDS, isolation_level=None)) as lock:
        lock.execute("BEGIN")
        lock.execute("SELECT * FROM sqlite_master").fetchall()
        yield


def is_in_use(folder: Path) -> bool:
    """The database is asked too, since an earlier release holds no lock file."""
    for path in (path for path in (folder / _LOCK_NAME, folder / FILE_NAME) if path.is_file()):
        try:
            with closing(sqlite3.connect(path, timeout=0, isolation_level=None)) as connection:
                connection.execute("PRAGMA locking_mode = EXCLUSIVE")
                connection.execute("BEGIN EXCLUSIVE")
        except sqlite3.Error as error:
            if error.sqlite_errorname.startswith("SQLITE_BUSY"):
                return True
    return False


def restore(copy: Path, folder: Path) -> Path | None:
    """Put a checked copy in place of the folder's database. Returns where the old one now is, if there was one."""
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        with TemporaryDirectory(dir=folder, prefix=".restoring-") as trial:
            checked = _checked(copy, Path(trial))
            if is_in_use(folder):
                remedy = Message("Stop it, and then restore the copy.")
                raise InputError(Message("the service is running on this folder"), file=str(folder), remedy=remedy)
            aside = _set_aside(folder)
            checked.replace(folder / FILE_NAME)
    except OSError as error:
        raise _not_copied(copy, folder, error) from None
    return aside


def _checked(copy: Path, trial: Path) -> Path:
    """The copy, in the folder `trial`, found whole and brought up to this release's schema."""
    path = trial / FILE_NAME
    path.touch(mode=0o600)
    shutil.copyfile(copy, path)
    # A database that was set aside after a crash has its latest changes beside it.
    with suppress(FileNotFoundError):
        shutil.copyfile(f"{copy}-wal", f"{path}-wal")
    remedy = Message("Nothing was changed. Choose another copy.")
    try:
        with closing(sqlite3.connect(path)) as connection:
            (version,) = connection.execute("PRAGMA user_version").fetchone()
            is_ours = (
                version > 0 and connection.execute("SELECT 1 FROM sqlite_master WHERE name = 'editions'").fetchall()
            )
            is_whole = connection.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
            is_whole = is_whole and not connection.execute("PRAGMA foreign_key_check").fetchall()
    except sqlite3.DatabaseError as error:
        is_ours, is_whole = error.sqlite_errorname != "SQLITE_NOTADB", False
    if not is_ours:
        raise InputError(Message("this is no copy of Faultbook's database"), file=str(copy), remedy=remedy)
    if not is_whole:
        raise InputError(Message("this copy is damaged"), file=str(copy), remedy=remedy)
    refuse_newer(version, copy)
    Database(trial).close()
    return path


def _set_aside(folder: Path) -> Path | None:
    """With its log: one that was left behind would be played into the restored database, and spoil it."""
    old = [path for end in _COMPANIONS if (path := folder / f"{FILE_NAME}{end}").exists()]
    if not old:
        return None
    aside = Path(mkdtemp(dir=folder, prefix=f"replaced-{datetime.now():%Y-%m-%d-%H%M%S}-"))
    for path in old:
        path.replace(aside / path.name)
    return aside / FILE_NAME


def _not_copied(source: Path, target: Path, error: OSError | sqlite3.Error) -> InputError:
    cause = Message("cannot be copied to {target}: {reason}", target=str(target), reason=system_reason(error))
    return InputError(cause, file=str(source), remedy=Message("Check both places, and the free space."))
