"""Variants that differ in scheme: what has `present = false` is taken out, and so is what is about it."""

from collections.abc import Mapping
from typing import Any

from .names import RefersTo
from .schema import Schema
from .tables import Named, as_names, notes_on
from .validation import as_table, validated

Tables = dict[str, dict[str, Any]]


def without_absent(schema: Schema, written: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, str]]:
    """The tables that a variant has, and what each table or bus is that it has not, by name.

    The keys of an absent table are not read, so its cells may be empty.
    """
    kept: dict[str, Tables] = {kind: {} for kind in ("element", *schema.named)}
    gone: dict[str, Tables] = {kind: {} for kind in kept}
    for kind in kept:
        for name, keys in as_table(written.get(kind, {}), kind).items():
            place = f"{kind}.{name}"
            has_it = _is_present(as_table(keys, place), place, name)
            if has_it and kind != "element" and any(gone.values()):
                keys = _without_references(schema.named[kind], keys, gone)
            (kept if has_it and keys is not None else gone)[kind][name] = keys
    buses = _buses(schema, gone["element"]) - _buses(schema, kept["element"]) if gone["element"] else set()
    absent = dict.fromkeys(sorted(buses), "bus") | {name: kind for kind, tables in gone.items() for name in tables}
    return {**written, **kept}, absent | {name: str(keys["type"]) for name, keys in gone["element"].items()}


def _is_present(keys: Mapping[str, Any], place: str, name: str) -> bool:
    return "present" not in keys or validated(Named, {"present": keys["present"]}, place, name).present


def _without_references(kind: type[Named], keys: Mapping[str, Any], gone: Mapping[str, Tables]) -> Any:
    """The keys, with what is gone struck from their lists. None for a table that is about something that is gone."""
    keys = dict(keys)
    for key, reference in notes_on(kind, RefersTo).items():
        if key not in keys or reference.noun == "bus":
            continue
        # A terminal, or an element of some type, goes with its element.
        names, value = gone.get(reference.noun, gone["element"]), keys[key]
        if kind.model_fields[key].default == () and isinstance(listed := as_names(value), list):
            keys[key] = [name for name in listed if str(name).strip() not in names]
        elif str(value) in names or (reference.noun == "terminal" and str(value).rpartition(".")[0] in names):
            return None
    return keys


def _buses(schema: Schema, elements: Tables) -> set[str]:
    ends = ((keys, end) for name, keys in elements.items() for end in schema.element(name, keys).terminals)
    return {str(keys.get(end.replace("start", "from"), "")).strip() for keys, end in ends} - {""}
