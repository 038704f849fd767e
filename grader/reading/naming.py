"""What each person is called in the results, so that no two are taken for one further on, and what is in doubt."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

from ...derive.messages import Message, listed
from .entries import Entry
from .evidence import KEYS, Claim, other_in_roster
from .people import Likeness, NameIndex, name_key, shows_surname
from .roster import Roster, has_other_keys, id_key
from .senders import names_by_path
from .worksheet import participant_numbers


class Share(NamedTuple):
    """An entry as the work of one of its authors, with the others' names and their variants in the roster."""

    entry: Entry
    warnings: list[str]
    coauthors: tuple[str, ...] = ()
    coauthors_variants: tuple[str, ...] = ()


@dataclass(slots=True)
class Person:
    """`roster_rows` are the positions of the students whom they may be, and `doubt` says why that is not just one."""

    name: str
    email: str
    student_id: str
    shares: list[Share]
    roster_rows: tuple[int, ...] = ()
    roster_variant: str = ""
    doubt: str = ""
    participant: str = ""  # their number in the archive of a Moodle assignment
    warnings: list[str] = field(default_factory=list)


def people_of(groups: list[list[Claim]], roster: Roster) -> list[Person]:
    """A person for each group of claims."""
    people = list(map(_person, groups))
    if roster.entries:
        _fill_from_roster(people, groups, roster)
    _name_by_places(people, groups)
    _warn_of_namesakes(people, groups)
    joint = {at for at, group in enumerate(groups) for claim in group if claim.is_joint}
    _introduce_coauthors([people[at] for at in sorted(joint)])
    return people


def _person(group: list[Claim]) -> Person:
    first = group[0]
    shares = [Share(entry, claim.warnings) for claim in group for entry in claim.entries]
    person = Person(first.name, first.email, first.student_id, shares, first.rows)
    person.participant = next((claim.account.participant for claim in group if claim.account), "")
    for claim in group[1:]:
        person.name = max(person.name, claim.name, key=lambda name: (len(name_key(name)), "." not in name))
        person.email, person.student_id = person.email or claim.email, person.student_id or claim.student_id
    if not person.name and not first.entry.is_own_file:
        person.name = person.email or person.student_id or first.entry.source
        person.warnings += [Message("the row names no student")] * (not first.entry.is_signed)
    if len(group) > 1:
        person.warnings += _about_joining(person, group)
    if not (first.name or first.rows) and len(names := list(filter(shows_surname, first.possible_names))) > 1:
        person.warnings.append(
            Message("it names {names}. If it is a joint report, write `Authors:` before them", names=listed(names))
        )
    return person


def _about_joining(person: Person, group: list[Claim]) -> list[str]:
    if any(claim.home and not (claim.name or claim.weight) for claim in group):
        return [Message("these files are taken for the parts of one work by their names alone")]
    rows = [claim.entry for claim in group if not claim.entry.is_own_file]
    is_answered_twice = len(set().union(*(row.steps for row in rows))) < sum(len(row.steps) for row in rows)
    if is_answered_twice and not (person.email or person.student_id or person.roster_rows):
        return [Message("rows with the same name are taken for one student's. Namesakes need an address or an id each")]
    return []


def _fill_from_roster(people: list[Person], groups: list[list[Claim]], roster: Roster) -> None:
    weights = [max(claim.weight for claim in group) for group in groups]
    participants = participant_numbers(roster.other_ids)
    claimants = defaultdict(list)
    for person, weight in sorted(zip(people, weights, strict=True), key=lambda each: -each[1]):
        claimants[person.roster_rows].append(weight)
    # Where no id is found in the roster, the files have ids of another kind, and none of them is mistyped.
    listed_keys = {key for key in KEYS if any(roster.with_key(key, getattr(person, key)) for person in people)}
    for person, weight in zip(people, weights, strict=True):
        students = [roster.entries[row] for row in person.roster_rows]
        rivals = claimants[person.roster_rows]
        if len({student.variant for student in students}) == 1:
            person.roster_variant = students[0].variant
        if len(students) > 1:
            person.doubt = Message("{count} students of the roster fit this name", count=len(students))
        elif not students:
            alike, near = roster.names.closest(person.name)
            if len(near) == 1 and alike < Likeness.SAME:
                person.doubt = Message("not in the roster, though {name} is", name=roster.entries[near[0]].name)
            else:
                person.doubt = Message("not in the roster")
        elif len(rivals) > 1 and weight <= rivals[1]:
            person.doubt = Message(
                "{count} students may be {name} of the roster, so each is graded",
                count=len(rivals),
                name=students[0].known_as,
            )
            person.name, person.roster_rows = person.name or students[0].name, ()
        else:
            person.name = students[0].name or person.name
            person.participant = person.participant or participants.get(person.roster_rows[0], "")
            for key in KEYS:
                _take_key(person, key, getattr(students[0], key), key in listed_keys)


def _take_key(person: Person, key: str, known: str, is_comparable: bool) -> None:
    """The roster's address or id is the one that a gradebook needs, unless Moodle itself gave another."""
    own = getattr(person, key)
    is_wrong = own and known and is_comparable and id_key(own) != id_key(known)
    if is_wrong:
        person.warnings.append(other_in_roster(key, own, known))
    if not own or (is_wrong and not person.shares[0].entry.is_quiz_attempt):
        setattr(person, key, known)


def _name_by_places(people: list[Person], groups: list[list[Claim]]) -> None:
    """Work that names nobody is called by the shortest name around it that no other has."""
    options = []
    for number, (person, group) in enumerate(zip(people, groups, strict=True), start=1):
        first = group[0]
        if not first.labels or (person.name and len(person.roster_rows) == 1):
            continue
        if account := next((claim.account for claim in group if claim.account), None):
            name = person.name or (first.hint if first.hint_kind == "line" else "")
            options.append(
                (person, [name, f"{name} ({account.number})"] if name else [f"Participant {account.number}"])
            )
        elif not person.name:
            hints = [claim.hint for claim in group if claim.hint and (claim.hint_kind != "file" or len(group) > 1)]
            paths = names_by_path(first.entry.file, first.entry.place)
            options.append((person, [*hints, *paths, f"{paths[0]} ({number})"]))
    uses = Counter(key for _, names in options for key in set(map(name_key, names)))
    for person, names in options:
        person.name = next((name for name in names if uses[name_key(name)] == 1), names[-1])


def _warn_of_namesakes(people: list[Person], groups: list[list[Claim]]) -> None:
    """Say who was kept apart, though they may be one person. The roster, or a site's accounts, would settle it."""
    unsure, names = [], []
    for person, group in zip(people, groups, strict=True):
        first = group[0]
        is_settled = (
            first.rows or first.account or ((person.email or person.student_id) and first.entry.is_quiz_attempt)
        )
        if not is_settled and (name := first.name or first.hint):
            unsure.append(person)
            names.append(name)
    keys = list(map(name_key, names))
    counts = Counter(keys)
    longest = max(map(len, keys), default=0)
    index = None
    for person, name, key in zip(unsure, names, keys, strict=True):
        if counts[key] > 1:
            person.warnings.append(
                Message("{count} students have this name and may be different, so each is graded", count=counts[key])
            )
        elif key and (len(key) < longest or min(map(len, key)) == 1):
            index = index or NameIndex(names)
            similar = (unsure[at] for at, alike in index.similar(name).items() if alike == Likeness.FITTING)
            if others := [other.name for other in similar if not has_other_keys(person, other)]:
                person.warnings.append(
                    Message("this may be the same student as {names}, but each is graded", names=listed(others, 5))
                )


def _introduce_coauthors(people: list[Person]) -> None:
    authors = defaultdict(list)
    for person in people:
        for share in person.shares:
            authors[share.entry].append(person)
    for person in people:
        for at, share in enumerate(person.shares):
            if others := [other for other in authors[share.entry] if other is not person]:
                names = tuple(other.name for other in others)
                variants = tuple(other.roster_variant for other in others)
                person.shares[at] = Share(share.entry, share.warnings, names, variants)
                person.warnings.append(
                    Message("a joint report with {names}: each author gets its marks", names=listed(names))
                )
