"""What the lines around a table say: the student, the variant and the base power."""

import re
from collections.abc import Iterator

from ...derive.inputs.patterns import regex
from ...derive.inputs.tables import Line, Table
from .entries import Entry, stated_variants
from .headings import NAME_ROLES, PERSON_ROLES, role
from .names import BASE_POWER, QuantityNames
from .people import EMAIL, looks_like_name

_LONGEST_LINE = 1000
_PHRASE_END = regex(r";|,(?!\d)|(?<!\d),")
_LABELLED = regex(r"([^:=]+?)\s*(?:[:=]|\s[-–—]\s)\s*(.*)")
_LABEL_ROLES = (*PERSON_ROLES, "variant", "time", "other", "reason")


def read_title_line(line: Line, table: Table, entry: Entry, names: QuantityNames) -> bool:
    """Add to `entry` what the line says, and tell whether it said anything."""
    text = " ".join(filter(None, line.cells))[:_LONGEST_LINE]
    variants = stated_variants(text, names.questionnaire.variants)
    for label in variants:
        entry.state_variant(label, table.place(line))
    if email := EMAIL.search(text):
        entry.email = entry.email or email[0]
    is_understood = bool(variants or email)
    for label, value in _labelled_values(line, table):
        kind = role(label)
        is_understood |= kind in _LABEL_ROLES
        if kind in NAME_ROLES and value:
            entry.name = f"{entry.name} {value}" if entry.name and not entry.is_name_a_guess else value
            entry.is_name_a_guess = False
        elif kind == "student_id":
            entry.student_id = value.strip("-–—")
        elif kind == "variant" and not variants:
            entry.state_variant(value, table.place(line))
        elif not kind and value and (match := names.asked(label)).step == BASE_POWER.id:
            entry.add(match, value)
            is_understood = True
        elif not entry.name and not entry.answers.keys() - {BASE_POWER.id} and not value and looks_like_name(label):
            entry.name, entry.is_name_a_guess = label, True
            is_understood = True
    return is_understood


def _labelled_values(line: Line, table: Table) -> Iterator[tuple[str, str]]:
    """Each label with the value after it, in its own cell or the next. Other phrases come with no value."""
    cells = [cell[:_LONGEST_LINE] for cell in line.cells if cell]
    if table.separator == ",":
        cells = re.split(r"(?<!\d)\0|\0(?!\d)", "\0".join(cells))
    phrases = [phrase.strip().replace("\0", ",") for cell in cells for phrase in _PHRASE_END.split(cell)]
    position = 0
    while position < len(phrases):
        label, value = _split(phrases[position])
        position += 1
        following = phrases[position] if position < len(phrases) else ""
        is_free = bool(following) and not role(_split(following)[0]) and not stated_variants(following, ())
        # `Student: Petrenko, Ivan` has a comma inside the name.
        completes_name = role(label) == "student" and " " not in value and following.istitle() and following.isalpha()
        if is_free and (completes_name or (not value and (role(label) or following[0].isdigit()))):
            value = f"{value} {following}".strip()
            position += 1
        yield label, value


def _split(phrase: str) -> tuple[str, str]:
    if labelled := _LABELLED.fullmatch(phrase):
        return labelled[1], labelled[2]
    first, _, rest = phrase.partition(" ")
    return (first, rest) if role(first) == "student" and looks_like_name(rest) else (phrase, "")
