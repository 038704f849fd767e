"""Keep a result from being written over an input, by whatever name."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from ...derive.errors import InputError
from ...derive.messages import Message

if TYPE_CHECKING:
    from ...derive.assignment.file import Assignment


def own_files(assignment: "Assignment", source: str) -> list[Path]:
    """A bundled assignment has no files to lose."""
    names = () if assignment.file == f"{source}.toml" else (assignment.file, assignment.table_file)
    return [Path(name) for name in names if name]


def keep(inputs: Iterable[Path], output: Path | None) -> None:
    if output and os.path.isfile(output) and is_within(output, inputs):
        raise InputError(
            Message("this is an input, and it would be overwritten"),
            file=str(output),
            remedy=Message("Name another file."),
        )


def is_within(path: Path, places: Iterable[Path]) -> bool:
    real = Path(os.path.realpath(path))
    return not (set(map(_identity, places)) - {None}).isdisjoint(map(_identity, (real, *real.parents)))


def _identity(path: Path) -> tuple[int, int] | str | None:
    try:
        status = path.stat()
    except OSError:
        return None
    # Some network drives do not number their files.
    return (status.st_dev, status.st_ino) if status.st_ino else os.path.normcase(os.path.realpath(path))
