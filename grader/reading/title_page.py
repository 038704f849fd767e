"""What the lines around the answers say: the authors, the variant, the date and the base power."""

import re
from typing import NamedTuple

from ...derive.inputs.patterns import regex
from ...derive.inputs.tables import Line, Table
from .entries import Entry, stated_variants
from .headings import NAME_ROLES, PERSON_ROLES, given, role
from .names import BASE_POWER, QuantityNames
from .people import EMAIL, are_alike, authors_in, looks_like_name, shows_surname
from .signatures import BLANKS, group_in, is_name, name_in, runs_of_names, tells_standing
from .times import parse_times

LABEL_ROLES = (*PERSON_ROLES, "partner", "teacher", "variant", "group", "time", "started", "total", "other", "reason")

_AUTHOR_ROLES = ("student", "authors", "partner")
_LONGEST_LINE = 1000
_MOST_POSSIBLE_NAMES = 8
# An author's label waits for this many lines, which may give their year, faculty and group before the name.
_PATIENCE = 4
_PHRASE_END = regex(r"(;|\n|,(?!\d)|(?<!\d),)")
_LABELLED = regex(r"([^:=]+?)\s*(?:[:=]|\s[-–—]\s)\s*(.*)")
_BEFORE_LABEL = regex(r" (?=([^\s:]+(?: [^\s:]+)?):)")


class _Phrase(NamedTuple):
    """`sign` is the comma or semicolon before it, and "" at the start of a cell."""

    column: int
    sign: str
    text: str


class _Awaited(NamedTuple):
    """A label whose value may stand further on."""

    role: str
    last_line: int


class TitlePage:
    """Reads lines in turn into `entry`. A label's value may follow it in its phrase, in the next one, or below it."""

    def __init__(self, entry: Entry, table: Table, names: QuantityNames) -> None:
        self.entry = entry
        self.table = table
        self.names = names
        self._authors: list[str] = []
        self._name_parts: dict[str, str] = {}
        self._awaited: dict[int, _Awaited] = {}  # by column
        self._lines = 0
        self._is_about_teacher = False  # so that a name or an address below is theirs

    def read(self, line: Line) -> bool:
        """Add what the line says, and tell whether it said anything."""
        self._lines += 1
        self._awaited = {at: each for at, each in self._awaited.items() if each.last_line >= self._lines}
        text = " ".join(filter(None, line.cells))[:_LONGEST_LINE]
        variants = stated_variants(text, self.names.questionnaire.variants)
        for label in variants:
            self.entry.state_variant(label, self.table.place(line))
        is_understood = bool(variants)
        phrases = self._phrases(line)
        while phrases:
            phrase = phrases.pop(0)
            label, value = _split(phrase.text)
            kind = role(label)
            if not value and phrases and _may_be_value(phrases[0].text, kind):
                value = phrases.pop(0).text
            if kind in LABEL_ROLES:
                is_understood = True
                if kind != "variant" or not variants:
                    self._take(self._opened(kind, label, phrase.column), value, phrase, phrases, line)
            elif value and (match := self.names.asked(label)).step == BASE_POWER.id:
                self.entry.add(match, value)
                is_understood = True
            else:
                is_understood |= self._take(self._role_awaited(phrase), phrase.text, phrase, phrases, line)
        return is_understood

    def stop_waiting(self) -> None:
        """The text has gone on to other things, so a label that has no value yet was left blank."""
        self._awaited.clear()

    def _phrases(self, line: Line) -> list[_Phrase]:
        cells = [(column, cell[:_LONGEST_LINE]) for column, cell in enumerate(line.cells) if cell]
        may_be_punctuation = self.table.separator in (",", ";")
        if may_be_punctuation:
            cells = [(0, self.table.separator.join(cell for _, cell in cells)[:_LONGEST_LINE])]
        elif len(line.cells) == 1:  # Two columns may be set out with spaces.
            cells = list(enumerate(re.split(r"\s{3,}|\t", cells[0][1])))
        phrases = []
        for column, cell in cells:
            pieces = ["", *_PHRASE_END.split(cell)]
            for sign, text in zip(pieces[::2], pieces[1::2], strict=True):
                phrases += [_Phrase(column, sign, each) for each in _at_labels(text.strip()) if each]
        # A row of labels may have its values in the next.
        if may_be_punctuation and (len(phrases) == len(self._awaited) or all(role(each.text) for each in phrases)):
            return [phrase._replace(column=column) for column, phrase in enumerate(phrases)]
        return phrases

    def _opened(self, kind: str, label: str, column: int) -> str:
        """Note that a label's value is awaited, and say whose it is."""
        is_bare_name = label.lower() in ("name", "піб", "фио", "име")
        if self._is_about_teacher and (kind == "email" or (is_bare_name and self._authors)):
            kind = "teacher"
        self._is_about_teacher = kind == "teacher" and len(self._awaited.keys() - {column}) == 0
        if kind not in ("group", "other") or column not in self._awaited:
            self._awaited[column] = _Awaited(kind, self._lines + (_PATIENCE if kind in _AUTHOR_ROLES else 1))
        return kind

    def _role_awaited(self, phrase: _Phrase) -> str:
        """That of the nearest label above the phrase or to its left, if the phrase could be its value."""
        column = max((at for at in self._awaited if at <= phrase.column), default=min(self._awaited, default=None))
        if column is None:
            return ""
        kind = self._awaited[column].role
        if kind in NAME_ROLES or kind == "partner":
            name = name_in(phrase.text)
            return kind if not name or is_name(name) else ""
        return kind if kind in ("teacher", "time") or " " not in phrase.text else ""

    def _close(self, kind: str) -> None:
        self._awaited = {at: each for at, each in self._awaited.items() if each.role != kind}

    def _take(self, kind: str, value: str, phrase: _Phrase, following: list[_Phrase], line: Line) -> bool:
        """Record the value of a label, or a phrase that has none, and tell whether it meant anything."""
        entry = self.entry
        address = EMAIL.search(value)
        if kind == "teacher":
            if address or any(map(looks_like_name, runs_of_names(value))):
                self._close(kind)
            return False
        if address and kind in ("email", "login", *_AUTHOR_ROLES):
            entry.email = entry.email or address[0]
        elif address:
            entry.possible_email = entry.possible_email or address[0]
        if kind == "group" or kind in _AUTHOR_ROLES or tells_standing(value):
            entry.group = entry.group or group_in(value) or given(value) * (kind == "group")
        if kind in NAME_ROLES or kind == "partner":
            return self._take_name(kind, name_in(value), phrase, following)
        if kind and value:
            self._close(kind)
        if kind == "student_id":
            entry.student_id = entry.student_id or given(BLANKS.sub("", value).strip("№# "))
        elif kind == "variant":
            entry.state_variant(value, self.table.place(line))
        elif kind == "time":
            entry.dated = entry.dated or parse_times([value])[0]
        return (
            bool(address) or kind in ("student_id", "variant", "group") or (not kind and self._guess(phrase, following))
        )

    def _guess(self, phrase: _Phrase, following: list[_Phrase]) -> bool:
        """Keep what looks like a name, or like a list of them, though no label says so."""
        name = name_in(phrase.text)
        if len(self.entry.possible_names) >= _MOST_POSSIBLE_NAMES or not all(map(looks_like_name, authors_in(name))):
            return False
        while following and following[0].sign and looks_like_name(more := name_in(following[0].text)):
            if not (shows_surname(name) or shows_surname(more)):
                break
            name = f"{name}; {more}"
            following.pop(0)
        self.entry.possible_names = [*self.entry.possible_names, name]
        return True

    def _take_name(self, kind: str, name: str, phrase: _Phrase, following: list[_Phrase]) -> bool:
        if not name:
            return False
        # Under `Authors`, a comma parts two of them, unless semicolons do.
        commas_part_authors = kind == "authors" and not any(each.sign == ";" for each in following)
        while (
            following
            and kind in _AUTHOR_ROLES
            and (longer := _continued(name, following[0], kind, commas_part_authors))
        ):
            name = longer
            following.pop(0)
        if kind not in _AUTHOR_ROLES:
            self._name_parts.setdefault(kind, name)
        elif not any(are_alike(name, author) for author in self._authors):
            # `Name: Lab 1` gives way to `Student: Ann Madeup`.
            self._authors = [author for author in self._authors if is_name(author) or not is_name(name)]
            self._authors += [name] * (not self._authors or is_name(name))
        self._close(kind)
        if kind == "authors":  # The list may go on below.
            self._awaited[phrase.column] = _Awaited(kind, self._lines + 1)
        authors = "; ".join(self._authors)
        # `Name: Ann` and `Surname: Madeup` are halves of one name.
        self.entry.name = authors if " " in authors else " ".join([*self._authors, *self._name_parts.values()])
        return True


def _at_labels(text: str) -> list[str]:
    """The parts of `Name: Ann Madeup ID: 1001`."""
    start, parts = 0, []
    for gap in _BEFORE_LABEL.finditer(text):
        if role(gap[1]) in LABEL_ROLES and re.search(r": ?\S", text[start : gap.start()]):
            parts.append(text[start : gap.start()])
            start = gap.end()
    return [*parts, text[start:]]


def _split(phrase: str) -> tuple[str, str]:
    """A label and its value. Only a few labels are known with no colon, as in `Виконав студент групи ЕЕ-21`."""
    labelled = _LABELLED.fullmatch(phrase)
    if labelled and role(labelled[1]):
        return labelled[1], labelled[2]
    words = phrase.split()
    for count in (3, 2, 1) if not role(phrase) else ():
        label, rest = " ".join(words[:count]), " ".join(words[count:])
        kind = role(label)
        if kind in _AUTHOR_ROLES and re.fullmatch(r"№? ?\d+:", rest):  # `Бригада 3:`
            return label, ""
        is_author = kind in _AUTHOR_ROLES and (tells_standing(rest) or (" " in rest and is_name(name_in(rest))))
        is_number = kind in ("student_id", "group", "time") and bool(re.match(r"\S*\d", rest.lstrip("№ ")))
        if is_author or is_number or kind == "teacher":
            return label, rest
    return (labelled[1], labelled[2]) if labelled else (phrase, "")


def _may_be_value(text: str, kind: str) -> bool:
    """Whether the phrase after a label that has no value of its own is that value."""
    label = _split(text)[0]
    if role(label) and not (kind in _AUTHOR_ROLES and role(label) == "student" and label != text):
        return kind == "teacher" and role(label) == kind
    return not stated_variants(text, ()) and (bool(kind) or text[0].isdigit())


def _continued(name: str, phrase: _Phrase, kind: str, commas_part_authors: bool) -> str:
    """The name with the next phrase, if that is the rest of it, as in `Petrenko, Ivan`, or another author's."""
    more = name_in(phrase.text)
    if not is_name(more) or role(_split(phrase.text)[0]) not in ("", "student"):
        return ""
    is_half = " " not in re.split("[;,] ", name)[-1]
    if is_half and phrase.sign != "\n" and not commas_part_authors:
        return f"{name} {more}"
    if kind == "authors" or (phrase.sign in (";", "\n") and " " in more):
        return f"{name}; {more}"
    return f"{name}, {more}" if phrase.sign and " " in more else ""
