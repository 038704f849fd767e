"""The shapes that a value of the file can have: how each is shown in boxes, and read back from them.

What can't be read is kept as it was typed. The assignment's own check then says what is wrong with it.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from ....derive.errors import UnreadableError
from ....derive.inputs.unit_names import parse_unit
from ...language.messages import LANGUAGES, Language

Form = Mapping[str, str]
_NUMBER = re.compile(r"[-−+]?(?:[0-9]{1,15}(?:[.,][0-9]*)?|[.,][0-9]+)(?:[eE][-+]?[0-9]{1,2})?")
_MAY_BE_THOUSANDS = re.compile(r"[1-9][0-9]{0,2},[0-9]{3}")
_BLANK_ROWS = 2


@dataclass
class Control:
    """A box, or a group of them. `style` picks its markup, and `options` are pairs of a value and its text."""

    name: str
    style: str = "line"
    text: str = ""
    label: str = ""
    symbol: str = ""
    unit: str = ""
    placeholder: str = ""
    hint: str = ""
    error: str = ""
    is_required: bool = False
    options: Sequence[tuple[str, str]] = ()
    parts: list["Control"] = field(default_factory=list)

    def boxes(self) -> Iterator["Control"]:
        if self.parts:
            yield from (box for part in self.parts for box in part.boxes())
        else:
            yield self


def texts_of(controls: Sequence[Control]) -> dict[str, str]:
    """What the form would send if nothing were typed."""
    return {box.name: box.text for control in controls for box in control.boxes() if box.text}


def typed_in(form: Form, name: str) -> str:
    return form.get(name, "").replace("\r\n", "\n").strip()


class Shape:
    def control(self, name: str, value: Any) -> Control:
        raise NotImplementedError

    def read(self, name: str, form: Form, old: Any) -> Any:
        """None for a value that is left out."""
        raise NotImplementedError


@dataclass
class Text(Shape):
    """One box. `options` are offered, and anything else may be typed too."""

    style: str = "line"
    options: Sequence[tuple[str, str]] = ()

    def shown(self, value: Any) -> str:
        return str(value)

    def parsed(self, text: str) -> Any:
        return text

    def control(self, name: str, value: Any) -> Control:
        return Control(name, self.style, "" if value is None else self.shown(value).strip(), options=self.options)

    def read(self, name: str, form: Form, old: Any) -> Any:
        """A box that is left alone keeps its value as the file spells it."""
        text = typed_in(form, name)
        if old is not None and text == self.control(name, old).text:
            return old
        return self.parsed(text) if text else None


class Choice(Text):
    def __init__(self, options: Sequence[tuple[str, str]]) -> None:
        super().__init__("choice", options)

    def control(self, name: str, value: Any) -> Control:
        """A value that is none of the options stays, until another is chosen."""
        control = super().control(name, value)
        is_known = not control.text or control.text in dict(self.options)
        return control if is_known else replace(control, options=[*self.options, (control.text, control.text)])


class Switch(Choice):
    def shown(self, value: Any) -> str:
        return str(value).lower()

    def parsed(self, text: str) -> Any:
        return {"true": True, "false": False}.get(text, text)


class Number(Text):
    """A number that is typed bare is in the `unit` beside its box. One in any other unit is typed with it."""

    def __init__(self, language: Language, unit: str = "", unit_text: str = "") -> None:
        super().__init__("number")
        self.language, self.unit, self.unit_text = language, unit if unit != "pu" else "", unit_text

    def control(self, name: str, value: Any) -> Control:
        return replace(super().control(name, value), unit=self.unit_text)

    def shown(self, value: Any) -> str:
        number, _, typed_unit = str(value).strip().partition(" ")
        try:
            unit = parse_unit(typed_unit) if typed_unit else ""
        except UnreadableError:
            return str(value)
        if not _NUMBER.fullmatch(number):
            return str(value)
        number = number.replace(".", self.language("units.decimal_sign"))
        if unit == self.unit:
            return number
        if not unit and self.unit != "%":
            return number
        return f"{number} {self.language.unit(unit or 'pu')}"

    def parsed(self, text: str) -> Any:
        if not _NUMBER.fullmatch(text):
            return text
        # Where the comma is not the decimal sign, the file's reader decides on 2,000, and warns of it.
        is_in_doubt = self.language("units.decimal_sign") == "." and _MAY_BE_THOUSANDS.fullmatch(text)
        number = text if is_in_doubt else text.replace(",", ".").replace("−", "-")
        if self.unit or is_in_doubt:
            return f"{number} {self.unit}".strip()
        return int(number) if number.lstrip("+-").isdigit() else float(number)


class Several(Text):
    """A list in one box. A comma may be a decimal sign, so semicolons or new lines part its items."""

    def __init__(self, item: Text, style: str = "line") -> None:
        super().__init__(style)
        self.item = item

    def control(self, name: str, value: Any) -> Control:
        return replace(super().control(name, value), unit=self.item.control(name, None).unit)

    def shown(self, value: Any) -> str:
        items = value if isinstance(value, list) else [value]
        return ("\n" if self.style == "paragraph" else "; ").join(map(self.item.shown, items))

    def parsed(self, text: str) -> Any:
        return [self.item.parsed(item.strip()) for item in re.split("[;\n]", text) if item.strip()] or None


@dataclass
class Ticks(Shape):
    """A list of some of the `options`."""

    options: Sequence[tuple[str, str]]

    def control(self, name: str, value: Any) -> Control:
        ticked = list(map(str, value)) if isinstance(value, list) else [] if value is None else [str(value)]
        labels = {each: each for each in ticked} | dict(self.options)
        parts = [
            Control(f"{name}:{option}", "tick", "1" * (option in ticked), labels[option])
            for option in dict(self.options) | labels
        ]
        return Control(name, "ticks", parts=parts)

    def read(self, name: str, form: Form, old: Any) -> Any:
        return [key.removeprefix(f"{name}:") for key in form if key.startswith(f"{name}:")] or None


@dataclass
class InLanguages(Shape):
    """One text, or one for each language. That of the page comes first, and holds a text that names no language."""

    language: Language
    style: str = "line"

    def control(self, name: str, value: Any) -> Control:
        texts = value if isinstance(value, dict) else {self.language.code: value}
        parts = [Text(self.style).control(f"{name}:{code}", texts.get(code)) for code in self._codes(texts)]
        for part, code in zip(parts, self._codes(texts), strict=True):
            part.label = Language(code)("web.language") if code in LANGUAGES else code
        return Control(name, "languages", parts=parts)

    def read(self, name: str, form: Form, old: Any) -> Any:
        before = old if isinstance(old, dict) else {self.language.code: old}
        texts = {code: Text().read(f"{name}:{code}", form, before.get(code)) for code in self._codes(before)}
        texts = {code: text for code, text in texts.items() if text}
        return texts[self.language.code] if list(texts) == [self.language.code] and before is not old else texts or None

    def _codes(self, texts: Mapping[str, Any]) -> list[str]:
        return list(dict.fromkeys([self.language.code, *LANGUAGES, *texts]))


@dataclass
class Record(Shape):
    """A table of known keys, each with its label and shape. A bare value stands for that of the first."""

    keys: Mapping[str, tuple[str, Shape]]

    def control(self, name: str, value: Any) -> Control:
        table = self._as_table(value)
        parts = [
            replace(shape.control(f"{name}:{key}", table.get(key)), label=label)
            for key, (label, shape) in self.keys.items()
        ]
        return Control(name, "record", parts=parts)

    def read(self, name: str, form: Form, old: Any) -> Any:
        before = self._as_table(old)
        table = {key: shape.read(f"{name}:{key}", form, before.get(key)) for key, (_, shape) in self.keys.items()}
        table = {key: value for key, value in table.items() if value is not None}
        return old if table == before else table or None

    def _as_table(self, value: Any) -> dict[str, Any]:
        return value if isinstance(value, dict) else {} if value is None else {next(iter(self.keys)): value}


@dataclass
class Rows(Shape):
    """A list of records, with blank ones to add to it. A row that is emptied is taken out."""

    row: Shape

    def control(self, name: str, value: Any) -> Control:
        rows = [*(value if isinstance(value, list) else []), *[None] * _BLANK_ROWS]
        return Control(name, "rows", parts=[self.row.control(f"{name}:{at}", row) for at, row in enumerate(rows)])

    def read(self, name: str, form: Form, old: Any) -> Any:
        before = dict(enumerate(old)) if isinstance(old, list) else {}
        numbers = (re.match(rf"{re.escape(name)}:([0-9]{{1,4}}):", key) for key in form)
        rows = (self.row.read(f"{name}:{at}", form, before.get(at)) for at in sorted({int(n[1]) for n in numbers if n}))
        return [row for row in rows if row is not None] or None


class ByName(Shape):
    """A table whose keys are the user's own names. A row without a name goes by its number."""

    def __init__(self, labels: tuple[str, str], value: Shape) -> None:
        self._rows = Rows(Record({"name": (labels[0], Text()), "value": (labels[1], value)}))

    def control(self, name: str, value: Any) -> Control:
        return self._rows.control(name, self._as_rows(value))

    def read(self, name: str, form: Form, old: Any) -> Any:
        table: dict[str, Any] = {}
        for number, row in enumerate(self._rows.read(name, form, self._as_rows(old)) or (), 1):
            own = row.get("name", f"n{number}")
            table[f"{own}_{number}" if own in table else own] = row.get("value", "")
        return table or None

    def _as_rows(self, value: Any) -> list[dict[str, Any]]:
        return [{"name": key, "value": each} for key, each in value.items()] if isinstance(value, dict) else []
