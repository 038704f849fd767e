"""Whose a file is, when it doesn't say so itself."""

from collections import Counter, defaultdict
from pathlib import PurePosixPath
from typing import NamedTuple

from ...derive.inputs.patterns import regex
from .entries import Entry
from .people import name_words

# Moodle's "Download all submissions" names a folder, or starts a file's name, with the student and their number.
_MOODLE_UPLOAD = regex(r"([^/]+?)_(\d+)_assignsubmission_")


class _Owner(NamedTuple):
    """`key` is the same for the files of one student. `names` are ever longer ways to tell them from the others."""

    key: str
    names: list[str]


def name_after_files(entries: list[Entry]) -> None:
    """Name the entries that have no name, so that different students never share one."""
    guesses = Counter(name_words(entry.name) for entry in entries if entry.is_name_a_guess)
    owners = []
    for position, entry in enumerate(entries):
        # A "name" that heads several files is the title of the assignment.
        if entry.is_name_a_guess and (guesses[name_words(entry.name)] > 1 or _MOODLE_UPLOAD.search(entry.file)):
            entry.name = ""
        if not entry.name and (entry.email or entry.student_id) and not entry.is_own_file:
            entry.name = entry.email or entry.student_id
        elif entry.is_own_file and (not entry.name or _MOODLE_UPLOAD.search(entry.file)):
            owners.append((entry, _owner(entry, position)))
    keys = defaultdict(set)
    for _, owner in owners:
        for name in owner.names:
            keys[name_words(name)].add(owner.key)
    for entry, owner in owners:
        entry.name = next((name for name in owner.names if len(keys[name_words(name)]) == 1), owner.names[-1])


def _owner(entry: Entry, position: int) -> _Owner:
    if upload := _MOODLE_UPLOAD.search(entry.file):
        name = entry.name or upload[1]
        return _Owner(f"Moodle {upload[2]}", [name, f"{name} ({upload[2]})"])
    path = PurePosixPath(entry.file.replace("\\", "/"))
    names = ["/".join([*path.parts[-depth:-1], path.stem]) for depth in range(1, len(path.parts) + 1)]
    sheet = [f"{path.stem}, {entry.place}"] if entry.place.startswith("sheet") else []
    return _Owner(str(position), [*names, *sheet, path.name, f"{path.stem} ({position + 1})"])
