"""A choice of catalogue equipment in `[vary]`, and the figures that come with it."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product

from ....derive.assignment import catalogue
from ....derive.assignment.catalogue import VOLTAGE_KEYS, Entry
from ....derive.assignment.measures import Measured
from ....derive.assignment.validation import refuse_unknown_keys
from ....derive.errors import InputError
from ....derive.kernel.rounding import rounded
from ....derive.messages import Message, all_of
from .chance import Dice, UnsoundError
from .keys import Key, Keys, Value

Plate = Mapping[Key, Value]


class Models:
    """The nameplates to choose from, one for each voltage that a model is made for.

    `fills` are the keys that a choice sets: those that the source states, since they would otherwise override the
    model, and those without which the model would be ambiguous.
    """

    def __init__(self, written: object, key: Key, keys: Keys, place: str) -> None:
        self._key = key
        rows = _rows(written, keys.table_of(key.path)["type"], place)
        self._plates = [plate for row in rows for plate in self._plates_of(row, keys)]
        known = list(dict.fromkeys(each for plate in self._plates for each in plate if each is not key))
        self.voltages = [each for each in known if each.path[-1] in VOLTAGE_KEYS]
        # A table that describes the element by its figures goes on doing so.
        is_named = key.is_column or key.written or rows[0].type == "line" or not any(each.is_column for each in known)
        self.fills = [key] if is_named else []
        for each in known:
            is_stated = each.is_column or each.written is not None
            if each in self.voltages and not each.is_column:
                if not is_stated and self._is_ambiguous(each):
                    self.fills.append(each)
            elif is_stated:
                self.fills.append(each)
        self._fitting: dict[tuple[tuple[Key, Measured], ...], list[Plate]] = {}

    def unit_of(self, key: Key) -> str | None:
        return next((getattr(plate[key], "unit", None) for plate in self._plates if key in plate), None)

    def pick(self, dice: Dice, voltages: Mapping[Key, Measured]) -> Plate:
        """A nameplate with these voltages."""
        wanted = tuple(voltages.items())
        if wanted not in self._fitting:
            self._fitting[wanted] = [
                plate
                for plate in self._plates
                if all(plate.get(key) == Measured(rounded(value.to("kV")), "kV") for key, value in wanted)
            ]
        if not self._fitting[wanted]:
            stated = all_of(
                Message("{key} = {voltage:g} kV", key=key.name, voltage=value.to("kV")) for key, value in wanted
            )
            raise UnsoundError(
                "plausible", Message("no choice of {name} is made for {stated}", name=self._key.name, stated=stated)
            )
        return dice.pick(self._fitting[wanted], self._key.name)

    def _is_ambiguous(self, voltage: Key) -> bool:
        pairs = {(plate[self._key], plate.get(voltage)) for plate in self._plates}
        return len(pairs) > len({model for model, _ in pairs})

    def _plates_of(self, row: Entry, keys: Keys) -> Iterator[Plate]:
        # A line's reactance goes with its voltage stage, which the solver finds.
        names = ["r"] if row.type == "line" else list(row.values)
        for values in product(*(row.values[name] for name in names)):
            plate: dict[str, Value] = {
                name: value if isinstance(value, str) else Measured(value, row.units[name])
                for name, value in zip(names, values, strict=True)
            }
            if "P" in plate:
                plate["S"] = Measured(rounded(row.numbers("P")[0] / row.numbers("cos_phi")[0], 4), "MVA")
            plate["model"] = row.name
            yield {keys.at((*self._key.path[:-1], name)): value for name, value in plate.items()}


def _rows(written: object, element_type: str, place: str) -> Sequence[Entry]:
    if isinstance(written, dict):
        refuse_unknown_keys(written, ["catalogue"], place)
        text = str(written.get("catalogue", ""))
        rows = [row for row in catalogue.search(text) if row.type == element_type]
    else:
        text = ""
        try:
            names = written if isinstance(written, list) else [written]
            rows = [row for name in names for row in catalogue.rows_of(str(name), element_type)]
        except InputError as error:
            raise InputError(error.cause, place=place, remedy=error.remedy) from None
    if not rows:
        remedy = Message('Run: faultbook catalogue "{text}"', text=text)
        raise InputError(
            Message("this names no {element_type} of the catalogue", element_type=element_type),
            place=place,
            remedy=remedy,
        )
    return rows
