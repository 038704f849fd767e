"""The instructor's forms, read into values."""

import re
from base64 import b64decode, b64encode
from collections.abc import Collection, Mapping
from datetime import datetime
from pathlib import PureWindowsPath

from flask import abort, g, request

from ....derive.errors import FaultbookError
from ...reading import RosterEntry, Upload, read_roster
from .. import times
from .common import number, say

Form = Mapping[str, str]
SHORTEST_PASSWORD = 10
LONGEST_LINE = 200
LONGEST_PARAGRAPH = 2000
MOST_ATTEMPTS = 1000
_MOST_FILES_KEPT, _MOST_BYTES_KEPT = 200, 700_000
_DECIMAL = re.compile(r"[0-9]{0,12}[.,]?[0-9]{1,15}")


class FormError(FaultbookError):
    """A form that can't be taken, with the reason in the user's language."""


def line(form: Form, name: str) -> str:
    return " ".join(form.get(name, "").split())[:LONGEST_LINE]


def paragraph(form: Form, name: str) -> str:
    return "\n".join(form.get(name, "").strip().splitlines())[:LONGEST_PARAGRAPH]


def choice(form: Form, name: str, options: Collection[str]) -> str:
    if (value := form.get(name, "")) not in options:
        raise FormError(say("form.choose", field=say(f"field.{name}")))
    return value


def decimal(text: str, label: str, most: float) -> float:
    """A number from 0 to `most`, with either decimal sign."""
    if not _DECIMAL.fullmatch(text := text.strip()) or (value := float(text.replace(",", "."))) > most:
        raise FormError(say("form.number", field=label, most=number(most)))
    return value


def whole(form: Form, name: str, least: int, most: int) -> int | None:
    """None for an empty box."""
    if not (text := line(form, name)):
        return None
    if not (text.isascii() and text.isdigit() and least <= int(text) <= most):
        raise FormError(say("form.whole", field=say(f"field.{name}"), least=least, most=most))
    return int(text)


def time(form: Form, name: str, zone: str, was: datetime | None = None) -> datetime | None:
    """A box has no seconds, so one that is left alone keeps the time as it `was`."""
    if (text := form.get(name, "")) == times.box_value(was, zone):
        return was
    try:
        return times.typed_time(text, zone)
    except ValueError:
        raise FormError(say("form.time")) from None


def login(form: Form, default: str) -> str:
    return line(form, "login").casefold() or default


def new_password(form: Form) -> str:
    password = form.get("password", "")
    if len(password) < SHORTEST_PASSWORD:
        raise FormError(say("password.short", length=SHORTEST_PASSWORD))
    if password != form.get("again"):
        raise FormError(say("password.differs"))
    return password


def uploads(name: str) -> list[Upload]:
    """The files that are chosen now, or else those that `kept_files` carried over from the last try."""
    chosen: dict[str, list[Upload]] = g.setdefault("uploads", {})
    if name not in chosen:
        # A name is only ever shown, and some browsers send its folder too.
        files = [
            (PureWindowsPath(each.filename).name, each.read()) for each in request.files.getlist(name) if each.filename
        ]
        files = files or list(map(_decoded, request.form.getlist(f"kept:{name}")))
        chosen[name] = [Upload(file_name[-LONGEST_LINE:], data) for file_name, data in files]
    return chosen[name]


def kept_files(name: str) -> list[tuple[str, str]]:
    """Each file's name, and the file as a hidden field: no page may choose a file for its user a second time."""
    files = uploads(name)
    if len(files) > _MOST_FILES_KEPT or sum(len(each.data) for each in files) > _MOST_BYTES_KEPT:
        return []
    return [(each.name, f"{b64encode(each.data).decode()} {each.name}") for each in files]


def _decoded(kept: str) -> tuple[str, bytes]:
    data, _, name = kept.partition(" ")
    try:
        return name, b64decode(data)
    except ValueError:
        abort(400)


def roster_entries() -> list[RosterEntry]:
    """The students who were pasted, and those in a chosen file."""
    text = request.form.get("roster", "")
    sources = [Upload(say("field.roster"), text.encode())] * bool(text.strip()) + uploads("roster_file")
    return [entry for name, data in sources for entry in read_roster(data, name).entries]
