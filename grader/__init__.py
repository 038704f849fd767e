"""The people: reading their answers, marking them and printing for them."""

from collections.abc import Callable, Collection, Mapping
from importlib import import_module
from typing import Any


def on_first_use(package: str, modules: Mapping[str, Collection[str]]) -> Callable[[str], Any]:
    """A `__getattr__` for `package`, which offers the names in `modules` without loading their slow libraries."""

    def attribute(name: str) -> Any:
        for module, names in modules.items():
            if name in names:
                return getattr(import_module(f"{package}.{module}"), name)
        raise AttributeError(f"module {package!r} has no attribute {name!r}")

    return attribute
