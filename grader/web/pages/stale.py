"""Forms that were opened before someone else's change. Each carries, as `seen`, the values that it was opened with."""

import json
from collections.abc import Mapping

from flask import abort, request

from ....derive.errors import FaultbookError
from .common import say

Values = Mapping[str, str]


class StaleFormError(FaultbookError):
    """`values` are those in force, with what the sender changed on top, to be shown for a second look."""

    def __init__(self, values: Values) -> None:
        super().__init__(say("form.stale"))
        self.values = values


def as_seen(values: Values) -> str:
    return json.dumps(_filled(values), ensure_ascii=False)


def merged(sent: Values, current: Values) -> dict[str, str]:
    """The current values, but for those that the sender changed. A form without `seen` replaces them all."""
    seen = _seen(current)
    changed = {name: sent.get(name, "") for name in (*current, *sent) if sent.get(name, "") != seen.get(name, "")}
    return _filled({**current, **changed})


def refuse_if_stale(current: Values) -> None:
    """Call it in the transaction that stores the form. A form that is sent twice is not stale."""
    sent = {name: request.form.get(name, "") for name in current}
    if _filled(current) not in (_seen(current), _filled(sent)):
        raise StaleFormError(merged(sent, current) | {"seen": as_seen(current)})


def changes(old: Values, new: Values) -> list[tuple[str, str, str]]:
    """For the journal: each field that differs, with its old value and its new."""
    pairs = ((name, old.get(name, ""), new.get(name, "")) for name in {**old, **new})
    return [(name, before, after) for name, before, after in pairs if before != after]


def _seen(current: Values) -> Values:
    if "seen" not in request.form:
        return _filled(current)
    try:
        return dict(json.loads(request.form["seen"]))
    except (ValueError, TypeError, RecursionError):
        abort(400)


def _filled(values: Values) -> dict[str, str]:
    return {name: value for name, value in values.items() if value}
