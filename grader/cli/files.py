"""Write a file, or the files of a folder, so that the result appears whole or not at all."""

import os
import shutil
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from ...derive.errors import InputError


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
        with draft.open("wb") as file:
            if target.exists():
                # Before anything is in it: a gradebook that was kept private stays so.
                shutil.copymode(target, draft)
            file.write(data)
        draft.replace(target)
    except OSError as error:
        remedy = "Close it if another program has it open, or choose another place."
        raise InputError(f"cannot be written: {error.strerror}", file=str(path), remedy=remedy) from None
    finally:
        with suppress(OSError):
            draft.unlink()


def present(folder: Path, names: Iterable[str]) -> list[str]:
    return [name for name in names if os.path.lexists(folder / name)]


def write_together(folder: Path, files: Mapping[str, bytes], replacing: Iterable[str] = ()) -> None:
    """Put all of `files` in the place of the files named in `replacing`, or leave the folder as it was."""
    from tempfile import TemporaryDirectory

    moved: list[tuple[Path, Path]] = []
    old = present(folder, replacing)
    if folders := [name for name in old if (folder / name).is_dir()]:
        raise InputError("this is a folder, not a file", file=str(folder / folders[0]), remedy="Move it away.")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(prefix=".faultbook-", dir=folder) as drafts:
            for name, content in files.items():
                Path(drafts, name).write_bytes(content)
                if (folder / name).exists():
                    shutil.copymode(folder / name, Path(drafts, name))
            moves = [(folder / name, Path(drafts, f"{name}.old")) for name in old]
            try:
                for start, end in moves + [(Path(drafts, name), folder / name) for name in files]:
                    moved.append((start, start.replace(end)))
            except BaseException:
                for start, end in reversed(moved):
                    end.replace(start)
                raise
    except OSError as error:
        remedy = "Close its files if another program has them open, or choose another place."
        raise InputError(f"cannot be written: {error.strerror}", file=str(folder), remedy=remedy) from None
