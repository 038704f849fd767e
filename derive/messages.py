"""What Faultbook says to its user about their input, as data, so that it can be said in any language."""

from collections.abc import Iterable
from difflib import get_close_matches
from typing import Any, Self


class Message(str):
    """A sentence in English that remembers how it was made.

    Its `key` is the English wording, with `{fields}`, and is what `templates/translations` translates. Where no
    language is asked for, as in the API and in JSON, it is plain text. A field may be a message itself. Anything else
    that is done to a message, such as adding text to it, gives English text that can't be translated.

    >>> message = Message("there is no variant {variant}", variant=17)
    >>> message, message.key, message.fields
    ('there is no variant 17', 'there is no variant {variant}', {'variant': 17})
    """

    key: str
    fields: dict[str, object]

    def __new__(cls, key: str, /, **fields: object) -> Self:
        message = super().__new__(cls, key.format(**fields))
        message.key, message.fields = key, fields
        return message

    def __getnewargs_ex__(self) -> tuple[tuple[str], dict[str, Any]]:
        return (self.key,), self.fields

    def __str__(self) -> str:
        """Itself, so that `str(error)` can still be translated."""
        return self


class Borrowed(str):
    """English that a library, the system or a data file worded. It is translated if a wording of borrowed.toml fits."""


class StepId(str):
    """A field of a message that is a step's id, such as `x_sum.K`. It is shown with the symbol that a sheet prints."""


class FileKey(str):
    """A field of a message that is a key of the file, such as `G.xd_sub`. It too is shown with its symbol."""


def joined(separator: str, parts: Iterable[str]) -> Message:
    """Like `str.join`, but each part can still be translated. Empty parts are left out."""
    fields = {f"_{at}": part for at, part in enumerate(parts) if part}
    return Message(separator.join(f"{{{name}}}" for name in fields), **fields)


def listed(names: Iterable[str], most: int = 24) -> Message:
    """Names for a message, cut short where there are too many to read."""
    every = list(names)
    first = joined(", ", every[:most])
    return Message("{first} and {count} more", first=first, count=len(every) - most) if every[most:] else first


def either(names: Iterable[str]) -> str:
    """A or B or C."""
    first, *others = names
    return Message("{first} or {second}", first=first, second=either(others)) if others else first


def all_of(names: Iterable[str]) -> str:
    """A and B and C."""
    first, *others = names
    return Message("{first} and {second}", first=first, second=all_of(others)) if others else first


def suggestion(name: str, known: Iterable[str]) -> str:
    """The remedy for an unknown name: the nearest known ones, or a list of them."""
    options = list(dict.fromkeys(known))
    nearest = get_close_matches(name.lower(), dict.fromkeys(option.lower() for option in options), n=3)
    if nearest:
        meant = [option for near in nearest for option in options if option.lower() == near]
        return Message("Did you mean {names}?", names=either(meant))
    return Message("Use one of: {names}.", names=listed(options)) if options else ""
