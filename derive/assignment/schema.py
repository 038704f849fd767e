"""The tables and keys that a file may have: the common ones, and those that the methods declare."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any, Literal, TypeVar

from pydantic import create_model

from ..errors import InputError
from ..messages import Message, suggestion
from .equipment import ELEMENT_TYPES, Element
from .tables import AS_FAULT_KIND, Base, Conventions, Fault, Named, Table

Extended = TypeVar("Extended", bound=Table)


class Schema:
    """`declared` are the methods' tables. A subclass of `Fault`, `Conventions` or a type of element adds keys to it.

    `named` are the tables that a file may have many of, such as `[fault.K]`, and `plain` those that it has once.
    """

    def __init__(self, declared: Sequence[type[Table]], fault_kinds: Sequence[str]) -> None:
        kinds: Any = Literal[tuple(fault_kinds)]
        with_kinds = create_model("Fault", __base__=Fault, kind=(Annotated[kinds, AS_FAULT_KIND], "3"))
        own = [table for table in declared if not issubclass(table, Fault | Element | Conventions)]
        self.elements = {name: _extended(table, declared) for name, table in ELEMENT_TYPES.items()}
        self.named: dict[str, type[Named]] = {"fault": _extended(Fault, [*declared, with_kinds])}
        self.named |= {table.table: table for table in own if issubclass(table, Named)}
        self.plain: dict[str, type[Table]] = {"method": _extended(Conventions, declared), "base": Base}
        self.plain |= {table.table: table for table in own if not issubclass(table, Named)}

    def of(self, table: str, name: str, keys: Mapping[str, Any]) -> type[Named]:
        """The schema of `[table.name]`. An element's depends on the `type` among its `keys`."""
        return self.element(name, keys) if table == "element" else self.named[table]

    def element(self, name: str, keys: Mapping[str, Any]) -> type[Element]:
        element_type = str(keys.get("type", ""))
        if element_type not in self.elements:
            cause = (
                Message('unknown type "{element_type}"', element_type=element_type)
                if element_type
                else Message("this key is missing")
            )
            raise InputError(cause, place=f"element.{name}.type", remedy=suggestion(element_type, self.elements))
        return self.elements[element_type]


def _extended(table: type[Extended], declared: Sequence[type[Table]]) -> type[Extended]:
    """One class that is every declared subclass of `table` at once."""
    extensions = [each for each in dict.fromkeys(declared) if issubclass(each, table)]
    return create_model(table.__name__, __base__=tuple(reversed(extensions))) if extensions else table
