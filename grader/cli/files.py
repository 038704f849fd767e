"""Write a file, or the files of a folder, so that the result appears whole or not at all."""

import os
import shutil
import stat
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from ...derive.errors import InputError
from ...derive.messages import Borrowed, Message


def write_whole(path: Path, content: str | bytes) -> None:
    """Text is written as UTF-8. Missing folders are made, and a file that is replaced keeps its permissions."""
    data = content.encode() if isinstance(content, str) else content
    target = Path(os.path.realpath(path))
    draft = target.parent / f".{os.getpid()}-{target.name[-100:]}.part"
    try:
        if path.exists() and not path.is_file():
            # A device or a pipe is written to, not replaced.
            path.write_bytes(data)
            return
        target.parent.mkdir(parents=True, exist_ok=True)
        _write_draft(draft, data, target)
        draft.replace(target)
    except OSError as error:
        remedy = Message("Close it if another program has it open, or choose another place.")
        raise _unwritable(path, error, remedy) from None
    finally:
        with suppress(OSError):
            _delete(draft)


def present(folder: Path, names: Iterable[str]) -> list[str]:
    return [name for name in names if os.path.lexists(folder / name)]


def write_together(folder: Path, files: Mapping[str, bytes], replacing: Iterable[str] = ()) -> None:
    """Put all of `files` in the place of the files named in `replacing`, or leave the folder as it was."""
    moved: list[tuple[Path, Path]] = []
    old = present(folder, replacing)
    if folders := [name for name in old if (folder / name).is_dir()]:
        raise InputError(
            Message("this is a folder, not a file"), file=str(folder / folders[0]), remedy=Message("Move it away.")
        )
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with _drafts_in(folder) as drafts:
            for name, content in files.items():
                _write_draft(drafts / name, content, folder / name)
            moves = [(folder / name, drafts / f"{name}.old") for name in old]
            try:
                for start, end in moves + [(drafts / name, folder / name) for name in files]:
                    moved.append((start, start.replace(end)))
            except BaseException:
                for start, end in reversed(moved):
                    end.replace(start)
                raise
    except OSError as error:
        remedy = Message("Close its files if another program has them open, or choose another place.")
        raise _unwritable(folder, error, remedy) from None


def _write_draft(draft: Path, data: bytes, target: Path) -> None:
    with draft.open("wb") as file:
        if target.exists():
            # Before anything is in it: a gradebook that was kept private stays so.
            shutil.copymode(target, draft)
        file.write(data)


@contextmanager
def _drafts_in(folder: Path) -> Iterator[Path]:
    """Not a `TemporaryDirectory`: on Windows, files keep its owner-only access when they are moved out of it."""
    drafts = folder / f".faultbook-{os.urandom(6).hex()}"
    drafts.mkdir()
    try:
        yield drafts
    finally:
        with suppress(OSError):
            for file in drafts.iterdir():
                _delete(file)
            drafts.rmdir()


def _delete(file: Path) -> None:
    try:
        file.unlink()
    except PermissionError:
        # Windows deletes no read-only file.
        file.chmod(stat.S_IWRITE)
        file.unlink()


def _unwritable(path: Path, error: OSError, remedy: str) -> InputError:
    cause = Message("cannot be written: {cause}", cause=Borrowed(error.strerror))
    return InputError(cause, file=str(path), remedy=remedy)
