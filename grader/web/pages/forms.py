"""The instructor's forms, read into values."""

import re
from collections.abc import Collection, Mapping
from dataclasses import asdict
from datetime import datetime
from pathlib import PureWindowsPath

from flask import request

from ....derive.errors import FaultbookError
from ...language.messages import LANGUAGES
from ...reading import RosterEntry, Upload, read_roster
from .. import times
from ..storage.courses import COUNTED, RELEASES, Rules
from .common import number, say

Form = Mapping[str, str]
SHORTEST_PASSWORD = 10
LONGEST_LINE = 200
MOST_ATTEMPTS = 1000
_DECIMAL = re.compile(r"[0-9]{0,12}[.,]?[0-9]{1,15}")


class FormError(FaultbookError):
    """A form that can't be taken, with the reason in the user's language."""


def line(form: Form, name: str) -> str:
    return " ".join(form.get(name, "").split())[:LONGEST_LINE]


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


def deadline(form: Form, zone: str) -> datetime | None:
    try:
        return times.typed_time(form.get("deadline", ""), zone)
    except ValueError:
        raise FormError(say("form.time")) from None


def new_password(form: Form) -> str:
    password = form.get("password", "")
    if len(password) < SHORTEST_PASSWORD:
        raise FormError(say("password.short", length=SHORTEST_PASSWORD))
    if password != form.get("again"):
        raise FormError(say("password.differs"))
    return password


def rules_from(form: Form) -> Rules:
    zone = choice(form, "time_zone", times.time_zones())
    return Rules(
        name=line(form, "name"),
        language=choice(form, "language", LANGUAGES),
        time_zone=zone,
        deadline=deadline(form, zone),
        attempts=whole(form, "attempts", 1, MOST_ATTEMPTS),
        counted=choice(form, "counted", COUNTED),
        show_marks=choice(form, "show_marks", RELEASES),
        show_solution=choice(form, "show_solution", RELEASES),
        is_practice=bool(form.get("is_practice")),
    )


def rules_form(rules: Rules) -> dict[str, str]:
    form = {name: str(value or "") for name, value in asdict(rules).items()}
    return form | {"deadline": times.box_value(rules.deadline, rules.time_zone)}


def uploads(name: str) -> list[Upload]:
    """The chosen files. A name is only ever shown, and some browsers send its folder too."""
    files = request.files.getlist(name)
    return [Upload(PureWindowsPath(file.filename).name[-LONGEST_LINE:], file.read()) for file in files if file.filename]


def roster_entries() -> list[RosterEntry]:
    """The students who were pasted, and those in a chosen file."""
    text = request.form.get("roster", "")
    sources = [Upload(say("field.roster"), text.encode())] * bool(text.strip()) + uploads("roster_file")
    return [entry for name, data in sources for entry in read_roster(data, name).entries]
