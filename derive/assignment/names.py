"""The names that a file gives to its buses and tables, as Pydantic field types."""

from dataclasses import dataclass
from typing import Annotated

from pydantic import BeforeValidator

from ..messages import Message


@dataclass(frozen=True)
class RefersTo:
    """Put on a key whose value names a "bus", a "terminal", a table of the kind `noun`, or an element of that type.

    It may also be one of `words`.
    """

    noun: str
    words: tuple[str, ...] = ()


def _name(written: object) -> object:
    if isinstance(written, bool) or not isinstance(written, str | int):
        raise ValueError(Message('a name is text in quotes, such as "1" or "HV".'))
    name = str(written).strip()
    if not 0 < len(name) <= 40 or not name.isprintable() or set(name) & set("#*"):
        raise ValueError(Message('"{name}" is no name. Use 1 to 40 characters, without # or *.', name=name[:40]))
    return name


def _table_name(written: str) -> object:
    if written != written.strip():
        raise ValueError(Message("its name begins or ends with a space. Remove it."))
    return _name(written)


Name = Annotated[str, BeforeValidator(_name)]
TableName = Annotated[str, BeforeValidator(_table_name)]
