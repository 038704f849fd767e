"""`[vary]` as a form: a line for each key, which takes a range, a list, a spread, or follows another key."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ....derive.assignment.measures import Measure
from .declarations import Forms, Key
from .document import Path
from .shapes import Choice, Control, Form, Number, Record, Several, Shape, Text, Ticks, typed_in
from .variants import Columns

_WAYS = {
    "range": ("from", "to", "step"),
    "list": ("list",),
    "spread": ("spread",),
    "same_as": ("same_as", "times"),
    "rated_for": ("rated_for", "times"),
    "catalogue": ("catalogue",),
}


def column_options(forms: Forms, columns: Columns, paths: Sequence[Path]) -> list[tuple[str, str]]:
    return [(columns.heading(path), column_label(forms, columns, path)) for path in paths]


def column_label(forms: Forms, columns: Columns, path: Path) -> str:
    key = columns.keys[path]
    return f"{path[1] if len(path) > 2 else forms.table(path[0])}: {forms.label(key.noun, key.name)}"


def can_vary(forms: Forms, key: Key) -> bool:
    return isinstance(forms.shape(key), Text) and not isinstance(forms.shape(key), Several) and key.name != "formula"


class Line(Shape):
    """How one key varies. It has the boxes of every way that suits the key, and reads those of the chosen one."""

    def __init__(self, forms: Forms, key: Key, leaders: Sequence[tuple[str, str]]) -> None:
        value, measure = forms.shape(key), key.note(Measure)
        assert isinstance(value, Text)
        self._ways = ["list", *["catalogue"] * (key.name == "model"), *["same_as"] * bool(leaders)]
        if measure and not measure.is_phasor:
            self._ways = ["range", *self._ways, "spread", *["rated_for"] * (bool(leaders) and key.unit == "MVA")]
        shapes: dict[str, Shape] = {
            **dict.fromkeys(_WAYS["range"], value),
            "list": Ticks(value.options) if isinstance(value, Choice) else Several(value),
            "spread": Number(forms.language, "%", "%"),
            **dict.fromkeys(("same_as", "rated_for"), Choice(leaders)),
            "times": Several(Number(forms.language)),
            "catalogue": Text(),
        }
        self._language = forms.language
        self._records = {
            way: Record({word: (self._say(f"box.{word}"), shapes[word]) for word in _WAYS[way]}) for way in self._ways
        }

    def way_of(self, value: Any) -> str | None:
        """None for a line that only the text can hold, such as a phasor's."""
        if not isinstance(value, dict):
            return self._ways[0] if value in (None, []) else "list"
        is_plain = not any(isinstance(each, dict) for each in value.values())
        return next((way for way in self._ways if is_plain and value.keys() <= set(_WAYS[way])), None)

    def control(self, name: str, value: Any) -> Control:
        chosen = self.way_of(value)
        ways = Control(f"{name}:way", "way", chosen or "", self._say("way"))
        ways.options = [(way, self._say(way)) for way in self._ways]
        records = [
            replace(record.control(f"{name}:{way}", self._as_record(value) if way == chosen else None), text=way)
            for way, record in self._records.items()
        ]
        return Control(name, "ways", parts=[ways, *records])

    def read(self, name: str, form: Form, old: Any) -> Any:
        """A line with nothing typed yet is an empty list, which the check of the file asks to fill."""
        way = typed_in(form, f"{name}:way")
        if way not in self._records:
            return old
        before = self._as_record(old) if way == self.way_of(old) else None
        record = self._records[way].read(f"{name}:{way}", form, before) or {}
        if len(record.get("times", ()) if isinstance(record.get("times"), list) else ()) == 1:
            record = record | {"times": record["times"][0]}
        return record.get("list", record or [])

    def _say(self, word: str) -> str:
        return self._language(f"editor.vary.{word}")

    def _as_record(self, value: Any) -> Any:
        if isinstance(value, dict) or value in (None, []):
            return value or None
        items = value if isinstance(value, list) else [value]
        return {"list": [str(each).lower() if isinstance(each, bool) else each for each in items]}
