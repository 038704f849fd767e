"""`[vary]`: what may change from variant to variant, and one try at a row of the new table."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from ....derive.assignment.file import Assignment
from ....derive.assignment.measures import Cell, Measured
from ....derive.assignment.validation import as_table
from ....derive.assignment.variants_table import Column
from ....derive.errors import InputError
from ....derive.kernel import units
from ....derive.messages import Message
from .chance import Dice
from .conditions import Condition, read_conditions
from .forms import FORM_WORDS, Form, Spread, read_form
from .keys import Key, Keys, Value, cell_text
from .mix import read_mix
from .models import Models, Plate

_EXAMPLE = Message(
    'Add a table such as: [vary] "W1.length" = {{ from = "40 km", to = "90 km", step = "5 km" }}, '
    "with a line for each key that may change."
)


@dataclass
class Plan:
    """`[vary]` itself, or one of the alternatives of a group under `one_of`."""

    forms: dict[Key, Form] = field(default_factory=dict)
    models: dict[Key, Models] = field(default_factory=dict)
    conditions: list[Condition] = field(default_factory=list)
    groups: dict[str, list["Plan"]] = field(default_factory=dict)

    def within(self, dice: Dice | None = None) -> Iterator["Plan"]:
        """Itself, and the alternatives that the dice choose; without dice, all of them."""
        yield self
        for name, alternatives in self.groups.items():
            for plan in [dice.pick(alternatives, name)] if dice else alternatives:
                yield from plan.within(dice)


class Vary:
    """`columns` are the source table's, and then one for each other key that may change."""

    def __init__(self, assignment: Assignment) -> None:
        self.keys = Keys(assignment)
        written = dict(as_table(assignment.tables.get("vary", {}), "vary"))
        self.mix = read_mix(written.pop("mix", {}))
        self.plan = self._read(written, "vary", Plan())
        if not any(plan.forms or plan.models for plan in self.plan.within()):
            self.plan.forms = self._default_forms()
        self.columns = self._columns()
        self.rows = [self._row(assignment, label) for label in assignment.variants]

    def _read(self, written: Mapping[str, Any], place: str, plan: Plan, prefix: str = "") -> Plan:
        for name, value in written.items():
            name = prefix + name
            if name == "conditions":
                plan.conditions = read_conditions(value, self.keys, f"{place}.conditions")
            elif name == "one_of":
                plan.groups = self._groups(value, f"{place}.one_of")
            elif isinstance(value, dict) and value and value.keys().isdisjoint(FORM_WORDS) and not self.keys.find(name):
                # TOML reads an unquoted W1.length as a table W1 with a key length.
                self._read(value, place, plan, f"{name}.")
            elif (key := self.keys.named(name, f"{place}.")).path[-1] == "model":
                plan.models[key] = Models(value, key, self.keys, f"{place}.{name}")
            else:
                plan.forms[key] = read_form(value, key, self.keys, f"{place}.{name}")
        return plan

    def _groups(self, written: object, place: str) -> dict[str, list[Plan]]:
        groups = {}
        for name, tables in written.items() if isinstance(written, dict) else [("NAME", None)]:
            if not (isinstance(tables, list) and tables and all(isinstance(table, dict) for table in tables)):
                remedy = Message("Write each alternative as a table [[{place}.{name}]].", place=place, name=name)
                raise InputError(Message("this must hold named lists of tables"), place=place, remedy=remedy)
            groups[f"{place}.{name}"] = [
                self._read(table, f"{place}.{name}[{number}]", Plan()) for number, table in enumerate(tables, 1)
            ]
        return groups

    def _default_forms(self) -> dict[Key, Form]:
        # Of an instructor's own data nothing is known but the unit. A voltage is a rating, and a ratio may have bounds.
        keys = [
            key
            for column in self.keys.source_columns
            if (key := self.keys.named(column.key)).measure
            and (key.measure.allowed or units.COHERENT[column.unit or "pu"] not in ("pu", "kV"))
        ]
        forms: dict[Key, Form] = {key: Spread(key.default_spread) for key in keys if key.default_spread}
        if not forms:
            raise InputError(Message("nothing says what may change between variants"), place="vary", remedy=_EXAMPLE)
        return forms

    def _columns(self) -> dict[Key, Column]:
        unit_of: dict[Key, str | None] = {}
        for plan in self.plan.within():
            found = [(key, models.unit_of(key)) for models in plan.models.values() for key in models.fills]
            for key, unit in (*found, *((key, form.unit) for key, form in plan.forms.items())):
                unit_of[key] = unit_of.get(key) or unit
        columns = {self.keys.named(column.key): column for column in self.keys.source_columns}
        for key, unit in unit_of.items():
            if key.measure and not unit:
                stated = key.written is not None and key.read(key.written, ".".join(key.path))
                unit = stated.unit if isinstance(stated, Measured) else next(iter(key.measure.allowed), "")
            columns.setdefault(key, Column(key.name, "" if unit in (None, "pu") else str(unit)))
        return columns

    def _row(self, assignment: Assignment, label: str) -> dict[Key, Value]:
        cells = assignment.table.rows[label].cells if assignment.table else {}
        with assignment.naming_errors(label):
            return {
                key: key.read(Cell(text, column.unit), ".".join(key.path)) if key.measure else text
                for key, column in self.columns.items()
                if (text := cells.get(key.name))
            }


class Try:
    """One draw of every key. A key that nothing varies has its value in a row of the source table."""

    def __init__(self, vary: Vary, dice: Dice) -> None:
        self.dice = dice
        self._columns = vary.columns
        self._row = dice.pick(vary.rows, "#row")
        plans = list(vary.plan.within(dice))
        self._forms = {key: form for plan in plans for key, form in plan.forms.items()}
        chosen = {key: models for plan in plans for key, models in plan.models.items()}
        self._models = {key: models for models in chosen.values() for key in models.fills}
        self.conditions = [condition for plan in plans for condition in plan.conditions]
        self._plates: dict[Models, Plate] = {}
        self._values: dict[Key, Value | None] = {}
        self._pending: list[Key] = []

    def cells(self) -> dict[Column, str]:
        values = ((column, self._drawn(key)) for key, column in self._columns.items())
        return {column: "" if value is None else cell_text(value, column.unit) for column, value in values}

    def quantity(self, subject: Key | str) -> Measured | None:
        """What a condition can know before anything is solved."""
        value = self._drawn(subject) if subject in self._columns and isinstance(subject, Key) else None
        return value if isinstance(value, Measured) else None

    def value(self, key: Key, place: str) -> Value:
        value = self._drawn(key)
        if value is None:
            raise InputError(
                Message("{name} has no value to follow", name=key.name),
                place=place,
                remedy=Message("Give it one, or vary it too."),
            )
        return value

    def source_value(self, key: Key) -> Value | None:
        if key in self._row or key.written is None:
            return self._row.get(key)
        return key.read(key.written, ".".join(key.path)) if key.measure else str(key.written)

    def _drawn(self, key: Key) -> Value | None:
        if key in self._values:
            return self._values[key]
        if key in self._pending:
            circle = " → ".join(each.name for each in (*self._pending[self._pending.index(key) :], key))
            raise InputError(
                Message("keys follow each other in a circle: {circle}", circle=circle),
                place="vary",
                remedy=Message("Give one a range."),
            )
        self._pending.append(key)
        if key in self._forms:
            value = self._forms[key].draw(key, self)
        elif key in self._models and key in (plate := self._plate(self._models[key])):
            value = plate[key]
        else:
            value = self.source_value(key)
        self._pending.pop()
        self._values[key] = value
        return value

    def _plate(self, models: Models) -> Plate:
        if models not in self._plates:
            fixed = {key: self._drawn(key) for key in models.voltages if key in self._forms or key not in models.fills}
            voltages = {key: value for key, value in fixed.items() if isinstance(value, Measured)}
            self._plates[models] = models.pick(self.dice, voltages)
        return self._plates[models]
