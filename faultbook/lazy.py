"""Names that a package offers without importing their modules, as the libraries behind them are slow to load."""

from collections.abc import Callable, Collection, Mapping
from importlib import import_module
from typing import Any


def on_first_use(package: str, modules: Mapping[str, Collection[str]]) -> Callable[[str], Any]:
    """A `__getattr__` for `package`. `modules` has the names that each of its modules gives."""

    def attribute(name: str) -> Any:
        for module, names in modules.items():
            if name in names:
                return getattr(import_module(f"{package}.{module}"), name)
        raise AttributeError(f"module {package!r} has no attribute {name!r}")

    return attribute
