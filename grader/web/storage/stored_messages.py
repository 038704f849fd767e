"""Warnings as JSON that keeps their keys and fields, so that they can be read later in any language."""

import json
from collections.abc import Iterable
from typing import Any

from ....derive.errors import FaultbookError
from ....derive.messages import FileKey, Message, StepId

_NAMES = {"step": StepId, "file_key": FileKey}


def as_json(messages: Iterable[str]) -> str:
    return json.dumps(list(map(_plain, messages)), default=str)


def from_json(stored: str) -> list[str]:
    return list(map(_restored, json.loads(stored)))


def _plain(said: object) -> object:
    if isinstance(said, FaultbookError):
        said = said.message
    if isinstance(said, Message):
        return {"key": said.key, "fields": {name: _plain(value) for name, value in said.fields.items()}}
    return next(({name: str(said)} for name, kind in _NAMES.items() if isinstance(said, kind)), said)


def _restored(stored: Any) -> Any:
    if not isinstance(stored, dict):
        return stored
    if "key" in stored:
        return Message(stored["key"], **{name: _restored(value) for name, value in stored["fields"].items()})
    ((name, text),) = stored.items()
    return _NAMES[name](text)
