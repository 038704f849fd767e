"""Pydantic's complaints, reworded as errors that name the key and the remedy."""

import re
import unicodedata
from collections.abc import Mapping
from typing import Any, TypeVar

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from ..errors import InputError
from ..messages import Borrowed, FileKey, Message, suggestion
from .tables import OWN_NAME, BadKeyError, MissingKeyError, Table

Validated = TypeVar("Validated", bound=Table)


def keys_of(schema: type[Table]) -> list[str]:
    keys = [field.alias or name for name, field in schema.model_fields.items() if name != "name"]
    return sorted(keys, key=lambda key: key == "present")


def as_table(written: object, place: str) -> dict[str, Any]:
    if not isinstance(written, dict):
        raise InputError(
            Message("this must be a table"),
            place=place,
            remedy=Message("Write it as [{place}], with its keys below.", place=place),
        )
    return written


def refuse_unknown_keys(written: Mapping[str, Any], known: list[str], place: str) -> None:
    for key in written:
        if key not in known:
            raise InputError(Message("unknown key"), place=f"{place}.{key}".lstrip("."), remedy=suggestion(key, known))


def validated(schema: type[Validated], written: object, place: str, name: str | None = None) -> Validated:
    """`name` is that of a named table."""
    table = as_table(written, place)
    refuse_unknown_keys(table, keys_of(schema), place)
    try:
        return schema.model_validate(table if name is None else table | {OWN_NAME: name})
    except ValidationError as error:
        problem = error.errors()[0]
    if word := _intended_word(problem):
        return validated(schema, table | {str(problem["loc"][0]): word}, place, name)
    keys = [str(part) for part in problem["loc"] if part != OWN_NAME]
    complaint = problem["ctx"]["error"] if problem["type"] == "value_error" else None
    keys += [complaint.key] if isinstance(complaint, BadKeyError) else []
    place = FileKey(".".join([place, *keys])) if keys else place
    if problem["type"] == "missing" or isinstance(complaint, MissingKeyError):
        raise InputError(
            Message("this key is missing"),
            place=place,
            remedy=Message("Add it, or give it a column in the variants table."),
        )
    if complaint:
        raise InputError(str(complaint), place=place)
    raise not_allowed(f"{problem['input']!r:.60}", problem, place)


def not_allowed(value: str, problem: ErrorDetails, place: str) -> InputError:
    remedy = Message("{rule}.", rule=Borrowed(problem["msg"]))
    return InputError(Message("{value} is not allowed here", value=value), place=place, remedy=remedy)


def _intended_word(problem: ErrorDetails) -> str | None:
    """The allowed word that a refused one differs from only as a spreadsheet changes it, as in letter case."""
    if problem["type"] != "literal_error":
        return None
    typed = unicodedata.normalize("NFKC", str(problem["input"])).lower().strip(" .")
    return next((word for word in re.findall("'(.+?)'", problem["ctx"]["expected"]) if word.lower() == typed), None)
