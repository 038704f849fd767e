"""The class list: who the students are and which variant each has."""

import re
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

from ...derive.assignment.variants_table import VARIANT_WORD, variant_label
from ...derive.errors import InputError
from ...derive.inputs.patterns import regex
from ...derive.inputs.tables import Line, Table, is_summary_row, read_tables
from .headings import PERSON_ROLES, Columns
from .people import EMAIL, name_words, names_agree

_HEADER_ROWS = 20
_NUMBERING = regex(r"^(?:\d+[.)]?\s+|\d+[.)]|[•*-]\s+)(?=[^\W\d])")
_VARIANT = regex(r"\d{1,4}")
# A number after only a space may be a part of the name, as in `Student 01`.
_VARIANT_AFTER_NAME = regex(rf"(?:\s[-–—]|[,:]|\s(?={VARIANT_WORD}))\s*((?:{VARIANT_WORD}\s*№?\s*)?\d{{1,4}})$", re.I)


@dataclass(frozen=True)
class RosterEntry:
    """Whatever the list doesn't give is ""."""

    name: str
    email: str = ""
    student_id: str = ""
    variant: str = ""


@dataclass(frozen=True)
class Roster:
    entries: list[RosterEntry]

    def find(self, name: str = "", email: str = "", student_id: str = "") -> list[RosterEntry]:
        """The entries that fit, by e-mail address, else id, else name. There are several for namesakes."""
        words = name_words(name)
        # A file may be named after its student's address or id.
        for key in (("email", email.casefold()), ("id", student_id.casefold()), ("name", *words)):
            if found := self._index.get(key) or self._index.get(("email", name.casefold())):
                return found
        if found := self._index.get(("id", name.casefold())):
            return found
        if email or student_id:  # Someone whom the list doesn't know needs more than a similar name.
            candidates = [each for each in self._sharing(words) if not (email and each.email)]
            candidates = [each for each in candidates if not (student_id and each.student_id)]
        else:
            candidates = self._sharing(words)
        return [each for each in candidates if names_agree(words, name_words(each.name))]

    def _sharing(self, words: tuple[str, ...]) -> list[RosterEntry]:
        return list(dict.fromkeys(entry for word in words for entry in self._index.get(("word", word), ())))

    @cached_property
    def _index(self) -> dict[tuple[str, ...], list[RosterEntry]]:
        index = defaultdict(list)
        for entry in self.entries:
            words = name_words(entry.name)
            keys = [("email", entry.email.casefold()), ("id", entry.student_id.casefold()), ("name", *words)]
            for key in (*keys, *(("word", word) for word in words)):
                if any(key[1:]):
                    index[key].append(entry)
        return dict(index)


def read_roster(data: bytes, file: str) -> Roster:
    """The students in a table, with or without a header, or in a list of one name a line."""
    tables = read_tables(data, file)
    headed = [(table, header) for table in tables if (header := _header(table))]
    rows = (
        [row for table, header in headed for row in _under_header(table, header, file)] if headed else _bare(tables[0])
    )
    if not rows:
        raise InputError("there are no students in the roster", file=file, remedy="Give one name a line.")
    places: dict[str, str] = {}
    for place, entry in rows:
        for key in {entry.email.casefold(), entry.student_id.casefold()} - {""}:
            if places.setdefault(key, place) != place:
                cause = f"{key} is already in {places[key]}"
                raise InputError(cause, file=file, place=place, remedy="List each student once.")
    return Roster([entry for _, entry in rows])


def _header(table: Table) -> Line | None:
    headers = (line for line in table.lines[:_HEADER_ROWS] if Columns(line).has(*PERSON_ROLES))
    return max(headers, key=lambda line: len(Columns(line).index), default=None)


def _under_header(table: Table, header: Line, file: str) -> list[tuple[str, RosterEntry]]:
    columns = Columns(header)
    rows = []
    for line in table.rows_under(header):
        if not is_summary_row(line):
            # Under a lone heading, a comma belongs to the name.
            cells = [" ".join(line.cells)] if len(header.cells) == 1 else line.cells
            if table.separator and any(cells[len(header.cells) :]):
                cause = f"the row has {len(cells)} cells and the header has {len(header.cells)}"
                remedy = "Put a name that has a comma in quotes, or give each column a heading."
                raise InputError(cause, file=file, place=table.place(line), remedy=remedy)
            name, email, student_id = columns.person(Line(line.number, cells))
            variant = variant_label(columns.cell(line, "variant").strip("-–—"))
            if name or email or student_id:
                rows.append((table.place(line), RosterEntry(_NUMBERING.sub("", name), email, student_id, variant)))
    return rows


def _bare(table: Table) -> list[tuple[str, RosterEntry]]:
    """With no header, each cell is known by its look."""
    filled = [[cell for cell in line.cells if cell] for line in table.lines]
    leading = [variant_label(cells[0].rstrip(".)")) for cells in filled if len(cells) > 1]
    is_numbered = leading == [str(number) for number in range(1, len(leading) + 1)]
    entries = [_bare_entry(cells[1:] if is_numbered and len(cells) > 1 else cells) for cells in filled]
    # A group's code looks like an id, but repeats.
    ids = [entry.student_id for entry in entries if entry.student_id]
    if len(set(ids)) < len(ids):
        entries = [RosterEntry(entry.name, entry.email, "", entry.variant) for entry in entries]
    rows = zip(table.lines, entries, strict=True)
    return [(table.place(line), entry) for line, entry in rows if entry.name or entry.email or entry.student_id]


def _bare_entry(cells: list[str]) -> RosterEntry:
    words, email, student_id, variant = [], "", "", ""
    for cell in cells:
        if address := EMAIL.search(cell):
            email, cell = address[0], cell.replace(address[0], "").strip(" <>()-–—:")
        if after := _VARIANT_AFTER_NAME.search(cell):
            variant, cell = variant_label(after[1]), cell[: after.start()].rstrip(" -–—,")
        if _VARIANT.fullmatch(label := variant_label(cell)):
            variant = label
        elif " " not in (cell := _NUMBERING.sub("", cell)) and re.search(r"\d", cell) and len(cells) > 1:
            student_id = student_id or cell
        else:
            words += cell.split()
    return RosterEntry(" ".join(words), email, student_id, variant)
