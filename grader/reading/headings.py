"""What a heading or a label that names no quantity stands for: the student, the variant, the unit and so on."""

import re
import tomllib
import unicodedata
from collections.abc import Sequence
from functools import cache, lru_cache
from importlib.resources import files

from ...derive.assignment.variants_table import VARIANT_HEADING
from ...derive.inputs.patterns import regex
from ...derive.inputs.quantities import split_heading
from ...derive.inputs.tables import Line
from ...derive.inputs.unit_names import LOOK_ALIKES, is_unit
from .people import are_alike, looks_like_name, with_breaks_as_commas

_NAME_PARTS = ("first_name", "middle_name", "last_name")
NAME_ROLES = ("student", "authors", *_NAME_PARTS)
PERSON_ROLES = (*NAME_ROLES, "email", "student_id", "login")

_ASIDE = regex(r"\s*(\(.*\)|\[.*\]|/\s*[\d.,]+)\W*$")
_POSSESSIVE = regex(r"^(your|ваш[аеі]?|вашият|вашето)\s+", re.IGNORECASE)
_KIND_OF_QUANTITY = regex(
    r"\b(?:струм|ток|current|напру|напря|voltage|оп[іо]р|сопротив|съпротив|resist|react|imped|потуж|мощн|power|час|врем"
    r"|time|ємн|[её]мк|капац|capacit|значен|стойност|value|резул|result|відповід|ответ|отговор|answer"
    r"|одиниц|единиц|unit)",
    re.IGNORECASE,
)
_ACCOUNT_NAMES = ("name", "ім'я", "имя", "име")
_ROUNDED_ID = regex(r"\d(?:[.,]\d{1,5})?E\+\d\d", re.IGNORECASE)


@lru_cache(maxsize=4096)
def role(text: str) -> str:
    """A key of headings.toml, "variant", or "" for any other text."""
    if len(text) > 80:
        return ""
    bare = _POSSESSIVE.sub("", _ASIDE.sub("", text)).strip(" *?")
    if VARIANT_HEADING.fullmatch(bare):
        return "variant"
    found = _roles().get(_folded(text)) or _roles().get(_folded(bare), "")
    if not found and "," in text and _roles().get(_folded(split_heading(text)[0])) == "value":
        return "value"
    return "" if found == "nobody" else found


def group_unit(heading: str) -> str:
    """The unit of a heading over several quantities, such as `Струми, А`. In `Фаза (А)` the letter is no unit."""
    if is_unit(heading):
        return heading
    words, unit = split_heading(heading)
    if not unit:
        words, unit = re.split(r" (?:in|в|у) (?=\S+$)|$", heading, maxsplit=1)
    return unit if is_unit(unit) and _KIND_OF_QUANTITY.search(words) and not re.search("фаз|phase", words) else ""


def given(cell: str) -> str:
    """The cell, unless it is a dash or a word such as `anonymous`, which must not make one student of many."""
    return "" if len(cell) < 12 and (not cell.strip("-–—?_. ") or _is_nobody(cell)) else cell


def _is_nobody(cell: str) -> bool:
    return _roles().get(_folded(cell)) == "nobody"


class Columns:
    """The columns of a header that have a role. Of two with one role, the first that a row fills in counts."""

    def __init__(self, header: Line, *, keeps_name_order: bool = False) -> None:
        self.indices: dict[str, list[int]] = {}
        for index, heading in enumerate(header.cells):
            if found := role(heading):
                self.indices.setdefault("student" if found == "authors" else found, []).append(index)
        whole = self.indices.get("student", [])
        if whole and "last_name" in self.indices and "first_name" not in self.indices:
            self.indices["first_name"] = [whole.pop()]  # `Surname, Name`
        parts = [self.indices[each][0] for each in _NAME_PARTS if each in self.indices]
        parts = sorted(parts) if keeps_name_order else parts
        self._names = [[index] for index in whole] + [parts] * bool(parts)
        # A form's own `Name` is that of the account, which may be borrowed. The student types theirs further on.
        self._has_account_name = len(self._names) > 1 and header.cell(self._names[0][0]).lower() in _ACCOUNT_NAMES
        self._addresses = self.indices.get("email", []) + self.indices.get("login", [])
        self._ids = self.indices.get("student_id", []) + self.indices.get("login", [])

    def has(self, *roles: str) -> bool:
        return any(self.indices.get(each) for each in roles)

    def cell(self, line: Line, wanted: str) -> str:
        for index in self.indices.get(wanted, ()):
            if cell := line.cell(index):
                return cell
        return ""

    def person(self, line: Line) -> tuple[str, str, str]:
        """The name, the e-mail address and the id in a row, each "" where absent."""
        name, *others = self.names(line) or [""]
        if others and self._has_account_name and looks_like_name(others[0]) and not are_alike(name, others[0]):
            name = others[0]
        if "partner" in self.indices:
            name = "; ".join(filter(None, [name, *(given(line.cell(index)) for index in self.indices["partner"])]))
        addresses = [cell for index in self._addresses if "@" in (cell := line.cell(index))] if self._addresses else ()
        ids = self.ids(line) if self._ids else ()
        return name, addresses[0] if addresses else "", ids[0] if ids else ""

    def names(self, line: Line) -> list[str]:
        """The name in each column that has one. A line break inside a cell may part two authors."""
        names = []
        for indices in self._names:
            text = " ".join(map(line.cell, indices))
            if name := given(" ".join(with_breaks_as_commas(text).split())):
                names.append(name)
        return names

    def other_names(self, line: Line) -> Sequence[str]:
        return self.names(line) if len(self._names) > 1 else ()

    def ids(self, line: Line) -> list[str]:
        """A long number that a spreadsheet has cut to `1,23E+11` is no longer anyone's."""
        cells = (given(line.cell(index)) for index in self._ids)
        return [cell for cell in cells if cell and "@" not in cell and not _ROUNDED_ID.fullmatch(cell)]


def _folded(text: str) -> str:
    text = unicodedata.normalize("NFKC", text).lower().replace("ё", "е").translate(LOOK_ALIKES)
    return re.sub(r"[^\w#]|[_ʼ]", "", text)


@cache
def _roles() -> dict[str, str]:
    vocabulary = tomllib.loads(files(__package__).joinpath("headings.toml").read_text(encoding="utf-8"))
    return {_folded(heading): name for name, headings in vocabulary.items() for heading in headings}
