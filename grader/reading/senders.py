"""What the place of a file says of who sent it: an account at Moodle or Canvas, or the name of a folder or the file.

Nothing is decided here. `owners` weighs this with the rest.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterable
from pathlib import PurePosixPath
from typing import NamedTuple

from ...derive.inputs.patterns import regex
from ...derive.messages import Message
from .headings import given
from .people import WORK_WORD, has_work_word

# Moodle's "Download all submissions" names a folder, or starts a file's name, with the student and their number.
_MOODLE = regex(r"(.*?)([^/]+?)_(\d+)_assignsubmission_")
# Canvas starts a file's name with the student's name run together, their id, and the number of the upload.
_CANVAS = regex(r"(.*?)(?<![^/])((?:[^\W\d_]|-)*\d{0,3})_(?:(?:LATE|late)_)?(\d+)_(\d+(?=_)|text\b|link\b)")
_PART = regex(
    r"(?<![^\W\d_])(?:(?:part|pt|page|частина|часть?|ч|сторінка|страница|стор|стр)[\s._№-]*(?:\d+|[ivx]+\b|[a-dа-г]\b)"
    r"|continued|продовження|продолжение|продължение)",
    re.IGNORECASE,
)
_NO_NAME = regex(rf"(?<![^\W\d_])(?:{WORK_WORD}|(?:v|ver|var|вар|new|old|late|upd)(?![^\W\d_]))|\d+", re.IGNORECASE)
_CAPITAL_INSIDE = regex(r"(?<=[a-zа-яіїє]{3})(?=[A-ZА-ЯІЇЄ])")
_ARCHIVE = regex(r"\.zip$", re.IGNORECASE)
_FOLDERS = 5


class Account(NamedTuple):
    """The site knows who was signed in. Its `number` tells students apart within one `download` only."""

    download: str
    number: str
    name: str
    student_id: str = ""
    is_name_readable: bool = True

    @property
    def participant(self) -> str:
        """The number by which Moodle's grading worksheet knows the student. Canvas has none."""
        return "" if self.student_id else self.number


class Label(NamedTuple):
    """The name of a sheet, a file or a folder. `path` is the same for all that lies inside it."""

    kind: str
    text: str
    path: str

    @property
    def called(self) -> str:
        """For a message."""
        if self.kind == "sheet":
            return Message("the sheet “{name}”", name=self.text)
        if self.kind == "file":
            return Message("the file “{name}”", name=self.text)
        return Message("the folder “{name}”", name=self.text)

    @property
    def name(self) -> str:
        """Without what says which work this is: `Ann Madeup` of `lab1_Ann_Madeup (2)`."""
        words = _NO_NAME.sub(" ", _CAPITAL_INSIDE.sub(" ", _PART.sub(" ", self.text)))
        return " ".join(re.sub(r"[_()\[\],+№#]|(?<!\w)[-–—.]|[-–—](?!\w)", " ", words).split())


def accounts_of(files: Iterable[str], is_student: Callable[[str], bool]) -> dict[str, Account]:
    """By file. Anyone may name a file as Canvas does, so that counts only among others, or for a known student."""
    accounts, uploads = {}, {}
    for file in files:
        if moodle := _MOODLE.match(file):
            accounts[file] = Account(moodle[1], moodle[3], given(moodle[2]))
        elif (canvas := _CANVAS.match(file)) and canvas[2] == canvas[2].lower() and not has_work_word(canvas[2]):
            uploads[file] = Account(canvas[1], canvas[3], canvas[2], canvas[3], is_name_readable=False)
    students = Counter(download for download, _ in {(each.download, each.number) for each in uploads.values()})
    for file, upload in uploads.items():
        if students[upload.download] > 1 or is_student(upload.name) or (not upload.name and is_student(upload.number)):
            accounts[file] = upload
    return accounts


def is_online_text(file: str) -> bool:
    """Whether a student typed it into the box of a Moodle assignment."""
    return "_assignsubmission_onlinetext" in file


def upload_number(file: str) -> int | None:
    """Canvas numbers the uploads as they come."""
    canvas = _CANVAS.match(file)
    return int(canvas[4][:18]) if canvas and canvas[4].isdecimal() else None


def labels_of(file: str, sheet: str) -> list[Label]:
    """The nearest first. A user's home folder is the instructor's own."""
    path = PurePosixPath(file.replace("\\", "/"))
    labels = [Label("sheet", sheet, f"{file}, {sheet}")] if sheet else []
    labels.append(Label("file", path.stem, file))
    for folder in path.parents[:_FOLDERS]:
        if folder.name in ("", "..") or folder.parent.name in ("home", "Users"):
            break
        labels.append(Label("folder", _ARCHIVE.sub("", folder.name), str(folder)))
    return labels


def without_part(stem: str) -> str | None:
    """What the names of one work's parts have in common, or None if this is not called a part."""
    return _PART.sub("", stem).strip(" _-.()").casefold() if _PART.search(stem) else None


def names_by_path(file: str, place: str) -> list[str]:
    """Ever longer ways to tell work that names nobody from the others."""
    path = PurePosixPath(file.replace("\\", "/"))
    names = ["/".join([*path.parts[-depth:-1], path.stem]) for depth in range(1, len(path.parts) + 1)]
    return [*names, *[f"{path.stem}, {place}"] * place.startswith("sheet"), path.name]
