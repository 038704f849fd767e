"""A module for each calculation of the course, and the list of them. A new module joins the list by being here."""

from collections.abc import Mapping
from functools import cache
from importlib import import_module
from pkgutil import iter_modules

from ..assignment.schema import Schema
from ..method import Method


@cache
def every_method() -> Mapping[str, Method]:
    """The methods by the names of their modules, in the order of their chapters."""
    names = [module.name for module in iter_modules(__path__)]
    methods: dict[str, Method] = {name: import_module(f"{__name__}.{name}").METHOD for name in names}
    return dict(sorted(methods.items(), key=lambda each: each[1].chapter))


@cache
def schema() -> Schema:
    """The tables, keys and kinds of fault that the methods declare between them."""
    methods = every_method().values()
    tables = [table for method in methods for table in (*method.other_tables, method.table, *method.adds_keys) if table]
    return Schema(tables, list(dict.fromkeys(kind for method in methods for kind in method.fault_kinds)))
