"""An assignment's text as plain tables, and changed tables as that text again, with its comments and layout."""

import re
import tomllib
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import InlineTable

from ....derive.assignment.bare_names import with_names_quoted
from ....derive.methods import schema
from ..storage.courses import Copy

Tables = dict[str, Any]
Path = tuple[str, ...]
_STRING_OR_COMMENT = re.compile(r'""".*?"""|\'{3}.*?\'{3}|"(?:[^"\\\n]|\\.)*"|\'[^\'\n]*\'|(#[^\n]*)', re.DOTALL)


def named_tables() -> list[str]:
    """Those that a file may have many of."""
    return ["element", *schema().named]


def tables_of(text: str) -> Tables | None:
    """None for a text that is not TOML."""
    try:
        return tomllib.loads(with_names_quoted(text))
    except (ValueError, RecursionError):
        return None


@lru_cache(256)
def title_of(copy: Copy, code: str) -> str:
    title = (tables_of(copy.text) or {}).get("title")
    texts = title if isinstance(title, dict) else {code: title}
    return str(texts.get(code) or next(filter(None, texts.values()), copy.file))


def value_at(tables: Tables, path: Sequence[str]) -> Any:
    value: Any = tables
    for key in path:
        value = value.get(key) if isinstance(value, dict) else None
    return value


def table_at(tables: Tables, *path: str) -> Tables:
    """Empty where the file has none, or has something else there."""
    value = value_at(tables, path)
    return value if isinstance(value, dict) else {}


def with_value(tables: Tables, path: Sequence[str], value: object) -> Tables:
    """A copy. None takes the key out, and with it a table at the top of the file that it leaves empty."""
    key, *rest = path
    if rest:
        value = _with_inner_value(table_at(tables, key), rest, value) or None
    return _with_inner_value(tables, [key], value)


def _with_inner_value(table: Tables, path: Sequence[str], value: object) -> Tables:
    key, *rest = path
    inner = _with_inner_value(table_at(table, key), rest, value) if rest else value
    return {name: each for name, each in (table | {key: inner}).items() if each is not None}


def differences(old: Tables, new: Tables, within: Path = ()) -> Iterator[Path]:
    """The path of each value that is added, taken out or changed."""
    for key in old | new:
        before, after = old.get(key), new.get(key)
        if isinstance(before, dict) and isinstance(after, dict):
            yield from differences(before, after, (*within, key))
        elif before != after:
            yield (*within, key)


def flattened(table: Tables, own_keys: Sequence[str], prefix: str = "") -> Tables:
    """TOML reads an unquoted `x.G = 1` as a table x with a key G. A table with one of `own_keys` is a value."""
    flat: Tables = {}
    for key, value in table.items():
        if isinstance(value, dict) and value and value.keys().isdisjoint(own_keys):
            flat |= flattened(value, own_keys, f"{prefix}{key}.")
        else:
            flat[prefix + key] = value
    return flat


def rewritten(text: str, wanted: Tables) -> str:
    """The text with only those lines changed that must be, for it to hold the `wanted` tables."""
    quoted = with_names_quoted(text).replace("\r\n", "\n").rstrip() + "\n"
    old = tomllib.loads(quoted)
    if _is_same(old, wanted):
        return text
    # tomlkit can't edit every layout, such as a table whose keys are dotted in one place and under a header in another.
    with suppress(TOMLKitError, ValueError, KeyError):
        document = tomlkit.parse(quoted)
        _merge(document, old, wanted, ())
        if _is_same(tomllib.loads(result := tomlkit.dumps(document)), wanted):
            return result
    document = tomlkit.document()
    _merge(document, {}, wanted, ())
    comments = filter(None, _STRING_OR_COMMENT.findall(quoted))
    return "".join(f"{comment}\n" for comment in comments) + tomlkit.dumps(document)


def _is_same(one: Tables, other: Tables) -> bool:
    """The order of `[ask]` is that of the paper."""
    return one == other and list(table_at(one, "ask")) == list(table_at(other, "ask"))


def _merge(container: Any, old: Tables, new: Tables, path: Path) -> None:
    for key in old.keys() - new.keys():
        del container[key]
    for key, value in new.items():
        before = old.get(key)
        if isinstance(before, dict) and isinstance(value, dict):
            _merge(container[key], before, value, (*path, key))
        elif _are_tables(before) and _are_tables(value) and len(old[key]) == len(value):
            for table, was, wanted in zip(container[key], old[key], value, strict=True):
                _merge(table, was, wanted, (*path, key, ""))
        elif before != value:
            may_have_header = before is None and not isinstance(container, InlineTable)
            container[key] = _item(value, (*path, key), may_have_header)
    if path == ("ask",):
        _reorder(container, list(new))


def _are_tables(value: object) -> bool:
    return isinstance(value, list) and all(isinstance(each, dict) for each in value)


def _reorder(container: Any, keys: list[str]) -> None:
    first_astray = next((at for at, (own, key) in enumerate(zip(container, keys, strict=True)) if own != key), None)
    for key in keys[first_astray:] if first_astray is not None else ():
        container[key] = container.pop(key)


def _item(value: Any, path: Path, may_have_header: bool) -> Any:
    """A table of the file stands under its header, and any other on one line."""
    if isinstance(value, list):
        array = tomlkit.array()
        array.extend(_item(each, path, False) for each in value)
        return array.multiline(any(isinstance(each, dict) for each in value) and may_have_header)
    if not isinstance(value, dict):
        return value
    has_header = may_have_header and len(path) <= 1 + (path[0] in named_tables())
    table = tomlkit.table() if has_header else tomlkit.inline_table()
    _merge(table, {}, value, path)
    return table
