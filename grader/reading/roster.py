"""The class list: who the students are and which variant each has."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple, Protocol

from ...derive.assignment.variants_table import VARIANT_WORD, variant_label
from ...derive.errors import InputError
from ...derive.inputs.patterns import regex
from ...derive.inputs.tables import Line, Table, is_summary_row, read_tables
from ...derive.inputs.unit_names import LOOK_ALIKES
from ...derive.messages import Message
from .headings import PERSON_ROLES, Columns, given, role
from .people import EMAIL, Likeness, NameIndex
from .signatures import group_in, is_caption
from .worksheet import worksheet_in

_HEADER_ROWS = 20
_FEW = 3
_NUMBERING = regex(r"^(?:\d+[.)]?\s+|\d+[.)]|[•*-]\s+)(?=[^\W\d])")
_PADDED_ID = regex(r"0\d{3,}")
_VARIANT = regex(r"\d{1,4}")
# A number after only a space may be a part of the name, as in `Student 01`.
_VARIANT_AFTER_NAME = regex(rf"(?:\s[-–—]|[,:]|\s(?={VARIANT_WORD}))\s*((?:{VARIANT_WORD}\s*№?\s*)?\d{{1,4}})$", re.I)
# A longer number, as in `ЕЕ-2107`, may be the student's own.
_GROUP_CODE = regex(r"(?:^|\s)([A-ZА-ЯІЇЄҐ]{1,5}[a-zа-яі]{0,3}[-–]\d{1,3}(?:[a-zа-яі]{1,2}|[-/]\d)?)$")
_ROLE_HEADING = regex(r"roles?|рол[ьіия]", re.I)
_STAFF = regex(
    r"(?:non-editing )?teacher|ta|manager|observer|викладач|асистент|преподавател\w*|учител\w*|ассистент", re.I
)
# Canvas and Blackboard list the account through which the instructor sees the course as a student does.
_TEST_ACCOUNT = regex(r"student,? test|test,? student|тестов\w+,? студент|студент,? тестов\w+", re.I)


@dataclass(frozen=True)
class RosterEntry:
    """Whatever the list doesn't give is ""."""

    name: str
    email: str = ""
    student_id: str = ""
    variant: str = ""
    group: str = ""

    @property
    def known_as(self) -> str:
        return self.name or self.email or self.student_id


@dataclass(frozen=True)
class Roster:
    """The look-ups give positions in `entries`. `other_ids` has the ids of further columns, such as a login."""

    entries: list[RosterEntry]
    other_ids: Mapping[str, int] = field(default_factory=dict)

    def with_email(self, email: str) -> list[int]:
        return self._positions.get(("email", email.casefold()), [])

    def with_id(self, student_id: str) -> list[int]:
        found = self._positions.get(("id", student_id.casefold()))
        return found or self._positions.get(("id's digits", id_key(student_id)), [])

    def with_key(self, key: str, value: str) -> list[int]:
        """`key` is "email" or "student_id"."""
        return self.with_email(value) if key == "email" else self.with_id(value)

    def fitting(self, name: str) -> list[int]:
        """Those who have the name, or else a longer or shorter form of it."""
        alike, rows = self.names.closest(name)
        return rows if alike >= Likeness.FITTING else []

    @cached_property
    def names(self) -> NameIndex:
        return NameIndex([entry.name for entry in self.entries])

    @cached_property
    def _positions(self) -> dict[tuple[str, str], list[int]]:
        positions = defaultdict(list)
        for position, entry in enumerate(self.entries):
            if entry.email:
                positions["email", entry.email.casefold()].append(position)
            if entry.student_id:
                positions["id", entry.student_id.casefold()].append(position)
                positions["id's digits", id_key(entry.student_id)].append(position)
        for other, position in self.other_ids.items():
            positions.setdefault(("id's digits", id_key(other)), [position])
        return dict(positions)


class _Row(NamedTuple):
    place: str
    entry: RosterEntry
    other_ids: Sequence[str] = ()


class _Keyed(Protocol):
    @property
    def email(self) -> str: ...
    @property
    def student_id(self) -> str: ...


def has_other_keys(one: _Keyed, other: _Keyed) -> bool:
    """Whether both have an address, or both an id, and not the same."""
    if one.email and other.email and one.email.casefold() != other.email.casefold():
        return True
    return bool(one.student_id and other.student_id) and id_key(one.student_id) != id_key(other.student_id)


def id_key(student_id: str) -> str:
    """The same for `000123` and for the `123` or `123.0` that a spreadsheet makes of it, and for `ЕЕ-21` and `ee21`."""
    bare = re.sub(r"(?<=\d)[.,]0+$|[\s'№#_-]", "", student_id.casefold())
    return bare.translate(LOOK_ALIKES).lstrip("0") or bare


def read_roster(data: bytes, file: str) -> Roster:
    """The students in a table, with or without a header, or in a list of one name a line."""
    tables = read_tables(data, file)
    if worksheet := worksheet_in(tables[0]):
        return Roster([RosterEntry(*student) for student in worksheet.students], worksheet.other_ids)
    headed = [(table, header) for table in tables if (header := _header(table))]
    rows = (
        [row for table, header in headed for row in _under_header(table, header, file)] if headed else _bare(tables[0])
    )
    if not rows:
        remedy = Message("Give one name a line.")
        raise InputError(Message("there are no students in the roster"), file=file, remedy=remedy)
    places: dict[str, str] = {}
    for place, entry, _ in rows:
        for key in {entry.email.casefold(), entry.student_id.casefold()} - {""}:
            if places.setdefault(key, place) != place:
                cause = Message("{key} is already in {place}", key=key, place=places[key])
                raise InputError(cause, file=file, place=place, remedy=Message("List each student once."))
    counts = Counter(other for row in rows for other in row.other_ids)
    other_ids = {other: at for at, row in enumerate(rows) for other in row.other_ids if counts[other] == 1}
    return Roster([row.entry for row in rows], other_ids)


def _header(table: Table) -> Line | None:
    headers = (line for line in table.lines[:_HEADER_ROWS] if Columns(line).has(*PERSON_ROLES))
    return max(headers, key=lambda line: len(Columns(line).indices), default=None)


def _under_header(table: Table, header: Line, file: str) -> list[_Row]:
    columns, captioned = Columns(header, keeps_name_order=True), dict(_captioned_groups(table))
    rows = []
    for line in table.rows_under(header):
        if not (_is_service_row(line) or _is_staff(line, header)):
            # Under a lone heading, a comma belongs to the name.
            cells = [" ".join(line.cells)] if len(header.cells) == 1 else line.cells
            if table.separator and any(cells[len(header.cells) :]):
                cause = Message(
                    "the row has {cells} cells and the header has {headings}",
                    cells=len(cells),
                    headings=len(header.cells),
                )
                remedy = Message("Put a name that has a comma in quotes, or give each column a heading.")
                raise InputError(cause, file=file, place=table.place(line), remedy=remedy)
            name, email, student_id = columns.person(Line(line.number, cells))
            variant = variant_label(columns.cell(line, "variant").strip("-–—"))
            if (name or email or student_id) and not is_summary_row(Line(0, [name])):
                group = given(columns.cell(line, "group")) or captioned[line.number]
                entry = RosterEntry(_NUMBERING.sub("", name), email, student_id, variant, " ".join(group.split()))
                rows.append(_Row(table.place(line), entry, columns.ids(line)[1:]))
    return rows


def _captioned_groups(table: Table) -> Iterator[tuple[int, str]]:
    """Each line's number, with the group that the last caption above it names."""
    group = ""
    for line in table.lines:
        group = _group_named(line) or group
        yield line.number, group


def _group_named(line: Line) -> str:
    """That of a caption such as `Група ЕС-31`, `Group: 2` or `ЕС-31` alone."""
    text = " ".join(filter(None, line.cells))
    label, *name = re.split(r"[\s:]+", text.rstrip(":"), maxsplit=1)
    if role(label) == "group" and name and not role(name[0]) and len(name[0].split()) == 1:
        return name[0]
    return group_in(text) if _GROUP_CODE.fullmatch(text) or (text and is_caption(text)) else ""


def _is_service_row(line: Line) -> bool:
    """A total, the caption of a group, or a signature such as `Викладач: …`."""
    first, *others = filter(None, line.cells)
    label, colon, _ = first.partition(":")
    if is_summary_row(Line(line.number, [re.sub(r"(?: студент\w*| students)?[\s:–—-]*\d*$", "", first)])):
        return True
    is_signature = role(label) in ("teacher", "group", "time") and (bool(colon) or len(others) < 2)
    return is_signature or bool(_group_named(line)) or (not others and is_caption(first))


def _is_staff(line: Line, header: Line) -> bool:
    """Whether a site's list of participants shows that this one is no student."""
    roles = [cell for heading, cell in zip(header.cells, line.cells, strict=False) if _ROLE_HEADING.fullmatch(heading)]
    is_canvas = any(heading.startswith("SIS ") or heading == "Section" for heading in header.cells)
    is_test = any(
        cell.lower().endswith("_previewuser") or (is_canvas and _TEST_ACCOUNT.fullmatch(cell)) for cell in line.cells
    )
    return is_test or any(map(_STAFF.fullmatch, roles))


def _bare(table: Table) -> list[_Row]:
    """With no header, each cell is known by its look."""
    lines = [line for line in table.lines if not _is_service_row(line)]
    filled = [[cell for cell in line.cells if cell] for line in lines]
    leading = [variant_label(cells[0].rstrip(".)")) for cells in filled if len(cells) > 1]
    # The numbers may start again with each group.
    is_numbered = leading[:1] == ["1"] and (len(leading) == 1 or "2" in leading)
    is_numbered = is_numbered and all(two == "1" or two == str(int(one) + 1) for one, two in pairwise(leading))
    entries = [_bare_entry(cells[1:] if is_numbered and len(cells) > 1 else cells) for cells in filled]
    # A group's code looks like an id, but repeats.
    codes = [entry.group for entry in entries]
    if len(set(codes)) == len(codes) > _FEW and not any(entry.student_id for entry in entries):
        entries = [replace(entry, student_id=entry.group, group="") for entry in entries]
    ids = [entry.student_id for entry in entries if entry.student_id]
    if len(set(ids)) < len(ids):
        entries = [replace(entry, student_id="", group=entry.group or entry.student_id) for entry in entries]
    captioned = dict(_captioned_groups(table))
    entries = [
        replace(entry, group=entry.group or captioned[line.number]) for line, entry in zip(lines, entries, strict=True)
    ]
    rows = zip(lines, entries, strict=True)
    return [_Row(table.place(line), entry) for line, entry in rows if entry.name or entry.email or entry.student_id]


def _bare_entry(cells: list[str]) -> RosterEntry:
    words, email, student_id, variant, group = [], "", "", "", ""
    for cell in cells:
        if address := EMAIL.search(cell):
            email, cell = address[0], cell.replace(address[0], "").strip(" <>()-–—:")
        if after := _VARIANT_AFTER_NAME.search(cell):
            variant, cell = variant_label(after[1]), cell[: after.start()].rstrip(" -–—,")
        if code := _GROUP_CODE.search(cell):
            group, cell = code[1], cell[: code.start()].rstrip(" -–—,")
        if _VARIANT.fullmatch(label := variant_label(cell)) and not _PADDED_ID.fullmatch(cell):
            variant = label
        elif " " not in (cell := _NUMBERING.sub("", cell)) and re.search(r"\d", cell) and len(cells) > 1:
            student_id = student_id or cell
        else:
            words += cell.split()
    return RosterEntry(" ".join(words), email, student_id, variant, group)
