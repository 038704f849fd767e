"""Files, folders, zip archives and uploads, as the files inside them."""

import os
import zipfile
from collections.abc import Iterable, Iterator
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from ...derive import limits
from ...derive.errors import InputError, LimitError
from ...derive.inputs.charsets import decoded_names
from ...derive.inputs.containers import ZIP_MARKS, is_document, named_members, open_zip, unpack, unpacked_size
from ...derive.inputs.text import check_size, read_file
from ...derive.messages import Message

_SYSTEM_NAMES = {"__macosx", "thumbs.db", "desktop.ini"}
# A student's zip inside Moodle's zip inside the instructor's own.
_DEEPEST_ARCHIVE = 3


class Upload(NamedTuple):
    """A file that is already in memory."""

    name: str
    data: bytes


class File(NamedTuple):
    """`name` is the path, through any archives, and `saved_at` is by the clock of its folder or archive."""

    name: str
    data: bytes
    saved_at: datetime | None = None


def files_in(sources: Iterable[Path | Upload]) -> Iterator[File | InputError]:
    """Each file once, named by its path, or the reason why it can't be had."""
    seen = set()
    for source in sources:
        if isinstance(source, Upload):
            yield from _Unpacker().files(File(*source))
            continue
        for path in _paths(source) if os.path.isdir(source) else [source]:
            if isinstance(path, InputError):
                yield path
            elif (real := os.path.realpath(path)) not in seen:
                seen.add(real)
                try:
                    yield from _Unpacker().files(File(_printable(path), read_file(path), _modified(path)))
                except InputError as error:
                    yield error


def _paths(folder: Path) -> list[Path | InputError]:
    paths, errors = [], list[OSError]()
    for parent, folders, names in os.walk(folder, onerror=errors.append):
        folders[:] = [name for name in folders if not _is_litter(name)]
        paths += [path for name in names if not _is_litter(name) and not (path := Path(parent, name)).is_fifo()]
    refusals = [
        InputError(
            Message("the folder can't be read"), file=str(error.filename), remedy=Message("Check its permissions.")
        )
        for error in errors
    ]
    return [*sorted(paths), *refusals] or [_nothing_inside(str(folder))]


def _is_litter(name: str) -> bool:
    """Hidden files, locks and the folders that systems add."""
    return (name.startswith((".", "~$")) and name not in (".", "..")) or name.lower() in _SYSTEM_NAMES


def _nothing_inside(name: str) -> InputError:
    return InputError(
        Message("there are no files in it"), file=name, remedy=Message("Check that this is where the answers are.")
    )


def _printable(path: Path) -> str:
    """An archive from Windows may have been unpacked with its names as they were."""
    parts = os.fsencode(path.as_posix()).split(b"/")
    return "/".join(map(decoded_names(parts).__getitem__, parts))


def _modified(path: Path) -> datetime | None:
    try:
        return datetime.fromtimestamp(path.stat().st_mtime)
    except (OSError, OverflowError, ValueError):
        return None


def _packed_time(member: zipfile.ZipInfo) -> datetime | None:
    try:
        return datetime(*member.date_time)
    except ValueError:
        return None


class _Unpacker:
    """Opens archives within archives, with one limit on all that they unpack to."""

    def __init__(self) -> None:
        self.unpacked_bytes = 0

    def files(self, file: File, depth: int = 0) -> Iterator[File | InputError]:
        try:
            check_size(len(file.data), file.name)
            archive = open_zip(file.data, file.name) if file.data.startswith(ZIP_MARKS) else None
            if archive:
                self._count(archive, file.name)
            if archive is None or is_document(archive):
                yield file
            else:
                yield from self._members(archive, file.name, depth)
        except InputError as error:
            yield error

    def _count(self, archive: zipfile.ZipFile, name: str) -> None:
        """A workbook is an archive too, and counts towards the limit of the archive that it is in."""
        total = self.unpacked_bytes + unpacked_size(archive)
        if total > limits.UNPACKED_BYTES:
            cause = Message(
                "with this file the archive unpacks to more than the limit of {most} MB",
                most=limits.UNPACKED_BYTES >> 20,
            )
            raise LimitError(cause, file=name, remedy=Message("Unpack the archive first."))
        self.unpacked_bytes = total

    def _members(self, archive: zipfile.ZipFile, name: str, depth: int) -> Iterator[File | InputError]:
        if depth >= _DEEPEST_ARCHIVE:
            cause = Message("archives nest past the limit of {most} levels", most=_DEEPEST_ARCHIVE)
            raise LimitError(cause, file=name, remedy=Message("Unpack them first."))
        members = sorted(named_members(archive), key=lambda each: each[0])
        members = [
            each for each in members if not each[0].endswith("/") and not any(map(_is_litter, each[0].split("/")))
        ]
        if not members:
            raise _nothing_inside(name)
        for path, member in members:
            file = f"{name}/{path}"
            try:
                check_size(member.file_size, file)
                yield from self.files(File(file, unpack(archive, member, file), _packed_time(member)), depth + 1)
            except InputError as error:
                yield error
