"""Errors, warnings and help in the user's language, from the one catalogue in `templates/translations`."""

import re
from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from string import Formatter
from typing import Any

from ...derive.errors import FaultbookError
from ...derive.messages import Borrowed, FileKey, Message, StepId
from .messages import Language

Wordings = Mapping[str, Mapping[str, str]]


def translated(said: str | FaultbookError, language: Language) -> str:
    """A message or an error in a language. Other text, such as a file's name, stays as it is."""
    if isinstance(said, FaultbookError):
        said = said.message
    if isinstance(said, Borrowed) and language.code != "en":
        said = _recognised(said)
    if isinstance(said, Message):
        return _Filler(language).vformat(wording(said.key, language), (), said.fields)
    # The keys of a file are the English sheet's symbols already, near enough.
    has_symbol = isinstance(said, StepId) or (isinstance(said, FileKey) and language.code != "en")
    return _with_symbol(said, language) if has_symbol else said


def wording(english: str, language: Language) -> str:
    """The catalogue's version of an English wording, with its fields still to be filled."""
    # The files are read as they are needed, so that `--help` reads no more than its own.
    for name in file_names() if language.code != "en" else ():
        if versions := wordings_of(name).get(english):
            return versions.get(language.code, english)
    return english


@cache
def file_names() -> list[str]:
    names = (file.name for file in files("faultbook.templates").joinpath("translations").iterdir())
    return sorted((name for name in names if name.endswith(".toml")), key=lambda name: (name != "help.toml", name))


@cache
def wordings_of(file_name: str) -> Wordings:
    import tomli

    return tomli.loads(files("faultbook.templates").joinpath("translations", file_name).read_text(encoding="utf-8"))


def _recognised(text: Borrowed) -> str:
    """The message that gives this text. What stands in its fields may be borrowed too."""
    for english, pattern in _borrowed_patterns():
        if match := re.fullmatch(pattern, text, re.S):
            return Message(english, **{name: Borrowed(part) for name, part in match.groupdict().items()})
    return text


@cache
def _borrowed_patterns() -> list[tuple[str, str]]:
    def pattern(english: str) -> str:
        parts = Formatter().parse(english)
        return "".join(re.escape(text) + (f"(?P<{name}>.+?)" if name else "") for text, name, _, _ in parts)

    wordiest_first = sorted(wordings_of("borrowed.toml"), key=lambda english: -len(re.sub(r"\{\w+\}", "", english)))
    return [(english, pattern(english)) for english in wordiest_first]


class _Filler(Formatter):
    def __init__(self, language: Language) -> None:
        self.language = language

    def format_field(self, value: Any, format_spec: str) -> str:
        if isinstance(value, str | FaultbookError):
            return format(translated(value, self.language), format_spec)
        text = format(value, format_spec)
        if isinstance(value, int | float) and self.language.code != "en":
            return text.replace(",", "\N{NO-BREAK SPACE}").replace(".", self.language("units.decimal_sign"))
        return text


def _with_symbol(name: str, language: Language) -> str:
    from .runs import as_text
    from .symbols import patterns, printed_symbol

    kind = name.partition(".")[0] if isinstance(name, StepId) else _kind_of_datum(name)
    if not (kind and patterns(kind)):
        return str(name)
    symbol = as_text(printed_symbol(kind, language.code).runs())
    is_the_name = re.sub(r"\W|_", "", symbol) == re.sub(r"\W|_", "", kind.removeprefix("given."))
    return str(name) if is_the_name else f"{name} ({symbol})"


def _kind_of_datum(file_key: str) -> str | None:
    """None where the symbol depends on the type of the element, as that of `x` does, since a key does not tell it."""
    from ...derive.assignment.equipment import ELEMENT_TYPES
    from .symbols import patterns

    table, _, key = file_key.rpartition(".")
    if table == "base":
        return f"{key}_b"
    return None if any(patterns(f"given.{owner}.{key}") for owner in ELEMENT_TYPES) else f"given.{key}"
