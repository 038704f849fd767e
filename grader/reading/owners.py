"""Who sent what. The command line and the service both ask here, and nowhere else.

`claims` gathers the evidence, and `naming` words the result. The rule between them has two steps:

1. Each clue adds its weight to the students of the roster whom it fits, and the heaviest wins. A clue that points
   elsewhere is reported.
2. Pieces of work are one person's if something ties them and nothing speaks against it. A mere hint may join the parts
   of one work, but never lets one piece replace another.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from ...derive.messages import Message, listed
from .claims import Claims
from .entries import Entry
from .evidence import KEYS, Claim, listed_under, named_key, other_in_roster, sent_by_another
from .naming import Person, people_of
from .people import Likeness, are_alike, are_mirrored, has_work_word, is_full_name, is_one_slip, likeness, name_key
from .roster import Roster, RosterEntry, has_other_keys, id_key
from .submission import Question
from .worksheet import participant_id

# A site knows who was signed in. Nobody mistypes a whole name into a classmate's, but an address is borrowed, and an
# id is one digit away from the next.
_ACCOUNT = 20
_WHOLE_NAME = 7
_NAME_OF_PLACE = 6
_SHORT_NAME = 5
_UNLABELLED_NAME = 4
_ADDRESS = 4
_ID = 3
_WORD_OF_PLACE = 1
_VARIANT = 0.5
# What it costs a student that the work bears another name. Neither key alone makes up for a wholly different one.
_OTHER_NAME = {Likeness.DIFFERENT: 4, Likeness.RELATED: 3}
# Past this many, a name tells nothing, and comparing them all would take long.
_MOST_NAMESAKES = 20

_Tie = tuple[str, object]


class Owners(NamedTuple):
    people: list[Person]
    absent: list[RosterEntry]
    warnings: list[str]


def owners_of(entries: Sequence[Entry], roster: Roster | None, questions: Mapping[str, Question]) -> Owners:
    """The people who made the entries, in the order of their first."""
    roster = roster or Roster([])
    claims = Claims(entries, roster, questions)
    for claim in claims.all:
        if roster.entries:
            _find_in_roster(claim, roster)
        for key in claim.shared:
            setattr(claim, key, "")
        if claim.account:
            _take_senders_name(claim)
    groups = _by_person(claims.all, questions)
    # Two namesakes who can't be told apart are both present once two have been heard from.
    heard = Counter(group[0].rows for group in groups)
    present = {row for rows, count in heard.items() if count >= len(rows) for row in rows}
    absent = [student for row, student in enumerate(roster.entries) if row not in present]
    return Owners(people_of(groups, roster), absent, claims.warnings)


def students_meant(name: str, email: str, student_id: str, roster: Roster) -> list[int]:
    """The positions of those whom the instructor may mean. Here a name must be whole, and all must agree."""
    alike, named = roster.names.closest(name)
    named = named if alike == Likeness.SAME else roster.with_email(name) or roster.with_id(name)
    keyed = roster.with_email(email) or roster.with_id(student_id)
    if not keyed:
        return [row for row in named if not has_other_keys(RosterEntry(name, email, student_id), roster.entries[row])]
    if named:
        return [row for row in keyed if row in named] or sorted({*keyed, *named})
    return [row for row in keyed if _cost_of_name(name, roster.entries[row]) < _ADDRESS]


def newcomers(entries: Sequence[RosterEntry], present: Roster) -> list[RosterEntry]:
    """Those of a list who are not yet present. Each who is present stands for one of them at most."""
    taken: set[int] = set()
    new = []
    # Those with an address or an id choose first among namesakes.
    for at, entry in sorted(enumerate(entries), key=lambda each: not (each[1].email or each[1].student_id)):
        meant = students_meant(entry.name, entry.email, entry.student_id, present)
        if (row := next((row for row in meant if row not in taken), None)) is None:
            new.append(at)
        else:
            taken.add(row)
    return [entries[at] for at in sorted(new)]


class _Clue(NamedTuple):
    what: str
    rows: Sequence[int]
    weight: int


def _find_in_roster(claim: Claim, roster: Roster) -> None:
    students = roster.entries
    clues = [clue for clue in _clues(claim, roster) if clue.rows]
    weights: dict[int, float] = defaultdict(float)
    for clue in clues:
        for row in clue.rows[:_MOST_NAMESAKES] if len(clues) == 1 else clue.rows:
            weights[row] += clue.weight
    for row in weights:
        weights[row] -= _cost_of_name(claim.name, students[row])
        weights[row] += _VARIANT * (weights[row] > 0 and students[row].variant in claim.entry.variants)
    claim.weight = max(weights.values(), default=0)
    claim.rows = tuple(sorted(row for row, weight in weights.items() if weight == claim.weight > 0))
    overruled = [clue for clue in clues if clue.weight > _WORD_OF_PLACE and set(clue.rows).isdisjoint(claim.rows)]
    for clue in overruled:
        others = listed(dict.fromkeys(students[row].known_as for row in clue.rows))
        claim.warnings.append(
            Message(
                "{clue} points to {others} in the roster, but the rest of the evidence does not",
                clue=clue.what,
                others=others,
            )
        )
    if len(claim.rows) == 1 and not overruled and _cost_of_name(claim.name, student := students[claim.rows[0]]):
        claim.warnings.append(
            Message(
                "it names {name}, who is not in the roster, but is otherwise {student}'s",
                name=claim.name,
                student=student.name,
            )
        )
    _correct_keys(claim, roster)


def _clues(claim: Claim, roster: Roster) -> Iterator[_Clue]:
    if account := claim.account:
        named, numbered = roster.fitting(account.name), roster.with_id(account.student_id)
        # A short number may be in the roster by chance.
        by_number = numbered if len(account.student_id) > 3 or not account.name else []
        rows = [row for row in numbered if row in named] or named or by_number
        # The numbers of one assignment mean nothing in another's worksheet, so the name has to bear the number out.
        listed_as = roster.with_id(participant_id(account.participant)) if account.participant else []
        if listed_as and (not account.name or listed_as[0] in named):
            rows = listed_as
        yield _Clue(Message("the sender's account"), rows, _ACCOUNT)
    if claim.name:
        yield _name_clue(claim.name, claim, roster)
    others = (_name_clue(name, claim, roster) for name in claim.possible_names if name != claim.name)
    if other := next((clue for clue in others if clue.rows), None):
        yield other._replace(weight=_UNLABELLED_NAME)
    for key, weight in (("email", _ADDRESS), ("student_id", _ID)):
        # A key that several give counts only beside a name, which can outweigh it.
        if (value := getattr(claim, key)) and (claim.name or key not in claim.shared):
            yield _Clue(named_key(key, value), roster.with_key(key, value), _ID if key in claim.shared else weight)
    places = []
    for distance, label in enumerate(() if account else claim.labels):
        rows, is_whole = listed_under(label, roster)
        if rows and (is_whole or label.kind != "folder" or claim.labels[distance - 1].kind == "file"):
            places.append(_Clue(label.called, rows, _NAME_OF_PLACE if is_whole else _WORD_OF_PLACE))
    if places:
        yield max(places, key=lambda clue: clue.weight)


def _name_clue(name: str, claim: Claim, roster: Roster) -> _Clue:
    alike, rows = roster.names.closest(name)
    if alike == Likeness.SAME:
        return _Clue(Message("the name {name}", name=name), rows, _WHOLE_NAME)
    if alike < Likeness.FITTING:  # An address or an id may stand in place of the name.
        return _Clue(name, roster.with_email(name) or roster.with_id(name), _WHOLE_NAME)
    if not (claim.shared or roster.with_email(claim.email) or roster.with_id(claim.student_id)):
        # Someone whose address or id the list doesn't know needs more than a similar name.
        rows = [row for row in rows if not has_other_keys(claim, roster.entries[row])]
    return _Clue(Message("the name {name}", name=name), rows, _SHORT_NAME)


def _cost_of_name(name: str, student: RosterEntry) -> int:
    """A nickname or a login costs nothing."""
    return _OTHER_NAME.get(likeness(name, student.name), 0) if is_full_name(name) and is_full_name(student.name) else 0


def _correct_keys(claim: Claim, roster: Roster) -> None:
    """Take away an address or an id that is another student's, and mend one that is mistyped."""
    for key in KEYS:
        if not (value := getattr(claim, key)):
            continue
        holders = roster.with_key(key, value)
        known = getattr(roster.entries[claim.rows[0]], key) if len(claim.rows) == 1 else ""
        if holders and set(holders).isdisjoint(claim.rows):
            setattr(claim, key, "")
        elif holders and known and key == "student_id":  # It may have lost its zeros.
            claim.student_id = known
        elif known and not (holders or claim.entry.is_quiz_attempt) and is_one_slip(value.lower(), known.lower()):
            claim.warnings.append(other_in_roster(key, value, known))
            setattr(claim, key, known)


def _take_senders_name(claim: Claim) -> None:
    """The account outweighs the name inside the file, which still stands where it is the same one or the only one."""
    account = claim.account
    if not account or not account.name or are_alike(claim.name, account.name):
        return
    heading = claim.hint if claim.hint_kind == "line" else ""
    if not account.is_name_readable and not claim.rows:
        claim.name = claim.name or heading or account.name
        return
    if is_full_name(claim.name) and not claim.rows:
        claim.warnings.append(sent_by_another(claim.name, account.name))
        claim.email = claim.student_id = ""
    claim.name = heading if are_alike(heading, account.name) else account.name


def _by_person(claims: Sequence[Claim], questions: Mapping[str, Question]) -> list[list[Claim]]:
    """Those that say most go first, so that the others find them."""
    groups: list[list[Claim]] = []
    tied: dict[_Tie, list[list[Claim]]] = defaultdict(list)
    for claim in sorted(
        claims, key=lambda each: (not each.account, not each.email, not each.student_id, not each.name)
    ):
        ties = _ties(claim)
        for tie in ties:
            candidates = tied.get(tie, ())
            if 0 < len(candidates) <= _MOST_NAMESAKES:
                fitting = [group for group in candidates if _may_join(claim, group, tie[0], questions)]
                if len(fitting) == 1:
                    group = fitting[0]
                    break
        else:
            groups.append(group := [])
        for tie in ties:
            if not group or group not in tied[tie][-_MOST_NAMESAKES:]:
                tied[tie].append(group)
        group.append(claim)
    position = {claim: at for at, claim in enumerate(claims)}
    for group in (group for group in groups if len(group) > 1):
        rows = max(group, key=lambda claim: (len(claim.rows) == 1, claim.weight)).rows
        for claim in group:
            claim.rows = rows
        group.sort(key=position.__getitem__)
    return sorted(groups, key=lambda group: position[group[0]])


def _ties(claim: Claim) -> list[_Tie]:
    """What may tie a piece of work to another, the strongest first."""
    ties: list[_Tie] = []
    if claim.account:
        ties.append(("account", (claim.account.download, claim.account.number)))
    if claim.email:
        ties.append(("key", claim.email.casefold()))
    if claim.student_id:
        ties.append(("key", id_key(claim.student_id)))
    if claim.folder:
        ties.append(("folder", claim.folder))
    if len(claim.rows) == 1:
        ties.append(("roster", claim.rows[0]))
    elif name := claim.name or claim.hint:
        ties.append(("name", name_key(name) or name))
    if claim.home:
        ties.append(("home", claim.home))
    return ties


def _may_join(claim: Claim, group: list[Claim], tie: str, questions: Mapping[str, Question]) -> bool:
    if tie == "account":
        return True
    others = group if len(group) <= _MOST_NAMESAKES else [group[0], group[-1]]
    if any(_are_two_people(claim, other) or (tie != "key" and _differ(claim, other, tie)) for other in others):
        return False
    is_written = bool(claim.name or group[0].name)
    unproven = (other for other in others if tie == "name" and not _is_name_proof(claim, other, is_written))
    return not any(claim.rivals(other, questions) for other in unproven)


def _are_two_people(one: Claim, other: Claim) -> bool:
    """What even a common address or id doesn't outweigh."""
    if one.rows and other.rows and set(one.rows).isdisjoint(other.rows):
        return True
    if one.account and other.account and one.account.download == other.account.download:
        return True
    is_someone_elses_copy = one.is_forwarded and other.account and one.entry.answers != other.entry.answers
    return bool(is_someone_elses_copy) or one.entries is other.entries  # or two authors of one report


def _differ(one: Claim, other: Claim, tie: str) -> bool:
    """What speaks against a weaker tie."""
    if has_other_keys(one, other) or (tie == "name" and _are_other_groups(one.entry.group, other.entry.group)):
        return True
    if tie == "name" and _are_at_one_time(one.entry, other.entry):
        return True
    # A typing slip is forgiven where a key has borne it out.
    least = Likeness.NEAR if one.email or one.student_id or other.email or other.student_id else Likeness.FITTING
    if is_full_name(one.name) and is_full_name(other.name) and likeness(one.name, other.name) < least:
        return True
    # A quiz may draw another variant for each attempt. Without times or a roster, another variant is a namesake's.
    are_timed = one.entry.submitted_at and other.entry.submitted_at
    is_known = tie in ("roster", "folder") and one.entry.file != other.entry.file
    mine, theirs = one.entry.variants.keys(), other.entry.variants.keys()
    return bool(mine and theirs and mine != theirs and not are_timed and not is_known)


def _is_name_proof(one: Claim, other: Claim, is_written: bool) -> bool:
    """Whether a common name is enough to let a piece of work replace another."""
    if len(one.rows) > 1 or are_mirrored(one.name, other.name):
        return False
    if one.entry.is_own_file and has_work_word(one.name):  # as in `Name: Lab 1`
        return False
    if not is_written:
        return one.hint_kind == other.hint_kind == "line"
    # In one table, a row with no address or id may be that of a namesake who has none.
    is_one_table = one.entry.file == other.entry.file and not one.entry.is_own_file
    return not is_one_table or bool(one.email or one.student_id) == bool(other.email or other.student_id)


def _are_at_one_time(first: Entry, second: Entry) -> bool:
    """A quiz gives a student one attempt at a time."""
    if not (first.file == second.file and first.started_at and second.started_at):
        return False
    end = (first if first.started_at < second.started_at else second).submitted_at
    return first.started_at == second.started_at or bool(end and max(first.started_at, second.started_at) < end)


def _are_other_groups(first: str, second: str) -> bool:
    """`21` may be `ЕЕ-21`."""
    return bool(first and second) and id_key(first) not in id_key(second) and id_key(second) not in id_key(first)
