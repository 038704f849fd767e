"""Which member of a class each of a platform's students is.

Students can type any name or id into their own profile, while a new e-mail address must be confirmed. So only an
address gives a place that is already on the roster, and whoever merely resembles its holder waits for the instructor.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from ...reading import Roster, RosterEntry
from ...reading.people import Likeness
from ...reading.roster import has_other_keys
from ..enrolment import admit
from ..service import Service
from ..storage.classes import Member
from .claims import Person
from .client import Client
from .contexts import Context
from .platforms import Platform

# A site's students keep their numbers in all its courses, and under every registration of the tool.
_OF_CLASS_AND_SITE = """context IN (
    WITH sites AS (SELECT its.id, class_id, issuer FROM lti_contexts AS its JOIN lti_platforms AS p ON p.id = platform)
    SELECT id FROM sites WHERE (class_id, issuer) = (SELECT class_id, issuer FROM sites WHERE id = ?)
)"""


@dataclass(frozen=True)
class Learner:
    """No `member` means that they wait."""

    id: int
    context: int
    subject: str
    name: str
    email: str
    student_id: str
    member: int | None

    @property
    def entry(self) -> RosterEntry:
        return RosterEntry(self.name, self.email, self.student_id)


class Places:
    """A class's roster as a newcomer finds it. `held` has members' ids, by the platform's id of their holder."""

    def __init__(self, members: Sequence[Member], held: Mapping[str, int]) -> None:
        taken = set(held.values())
        self.free = [each for each in members if each.id not in taken]
        self._held = held
        self._whole, self._open = (Roster([each.entry for each in some]) for some in (members, self.free))

    def certain(self, learner: Learner) -> int | None:
        rows = self._open.with_email(learner.email)
        is_theirs = len(rows) == len(self._whole.with_email(learner.email)) == 1
        return self._held.get(learner.subject) or (self.free[rows[0]].id if is_theirs else None)

    def _likely(self, learner: Learner) -> list[Member]:
        """The free places that may be theirs."""
        alike, named = self._open.names.closest(learner.name)
        return [self.free[row] for row in _with_keys(self._open, learner) or (named if alike >= Likeness.NEAR else [])]

    def suggested(self, learner: Learner) -> Member | None:
        """The only likely place, unless its address or id is another person's."""
        likely = self._likely(learner)
        return likely[0] if len(likely) == 1 and not has_other_keys(likely[0].entry, learner.entry) else None

    def is_stranger(self, learner: Learner) -> bool:
        """A namesake of one who has their place already is a stranger."""
        return not _with_keys(self._whole, learner) and not self._likely(learner)


def _with_keys(roster: Roster, learner: Learner) -> list[int]:
    return roster.with_email(learner.email) or roster.with_id(learner.student_id)


class Learners:
    def __init__(self, service: Service) -> None:
        self._service = service
        self._db = service.database

    def of_context(self, context: Context) -> list[Learner]:
        return self._where("context = ?", context.id)

    def waiting(self, context: Context) -> list[Learner]:
        return self._where("context = ? AND member IS NULL", context.id)

    def get(self, context: Context, subject: str) -> Learner | None:
        return next(iter(self._where("context = ? AND subject = ?", context.id, subject)), None)

    def places(self, context: Context) -> Places:
        held = {each.subject: each.member for each in self._where(_OF_CLASS_AND_SITE, context.id) if each.member}
        return Places(self._service.members.of_class(context.class_id or 0), held)

    def fetch(self, platform: Platform, context: Context) -> int:
        """Take in the platform's own list, and count its students."""
        everyone = Client(self._service.folder).members(platform, context.members_url)
        self.take_in(context, students := [each for each in everyone if each.is_student])
        return len(students)

    def take_in(self, context: Context, people: Iterable[Person]) -> None:
        """Those who are known already stay as they are, whatever their profiles say now."""
        with self._db.writing():
            new = [self._add(context, each) for each in people if not self.get(context, each.subject)]
            claims = list(map(self.places(context).certain, new))
            doubtful = []
            for learner, member_id in zip(new, claims, strict=True):
                if member_id and claims.count(member_id) == 1:
                    self.seat(learner, member_id)
                else:
                    doubtful.append(learner)
            strangers = filter(self.places(context).is_stranger, doubtful)
            self.enrol(context, sorted(strangers, key=lambda each: each.name))

    def enrol(self, context: Context, learners: Sequence[Learner]) -> None:
        """As new members."""
        if learners and context.class_id:
            with self._db.writing():
                members = admit(self._service, context.class_id, [each.entry for each in learners])
                for learner, member in zip(learners, members, strict=True):
                    self.seat(learner, member.id)

    def seat(self, learner: Learner, member_id: int, author: int | None = None) -> None:
        with self._db.writing():
            self._set_member(learner, member_id)
            self._note(author, member_id, "moodle_seated", learner)

    def unseat(self, learner: Learner, author: int) -> None:
        """They have seen the member's link, so it is replaced."""
        with self._db.writing():
            self._set_member(learner, None)
            if member := self._note(author, learner.member or 0, "moodle_unseated", learner):
                self._service.members.issue_link(member)

    def _set_member(self, learner: Learner, member_id: int | None) -> None:
        query = f"UPDATE lti_learners SET member = ? WHERE subject = ? AND {_OF_CLASS_AND_SITE}"
        self._db.run(query, member_id, learner.subject, learner.context)

    def _note(self, author: int | None, member_id: int, kind: str, learner: Learner) -> Member | None:
        if member := self._service.members.get(member_id):
            self._service.journal.note(author, member, kind, name=" ".join(filter(None, (learner.name, learner.email))))
        return member

    def _add(self, context: Context, person: Person) -> Learner:
        columns = {"name": person.full_name, "email": person.email, "student_id": person.student_id}
        row_id = self._db.insert("lti_learners", context=context.id, subject=person.subject, **columns)
        return Learner(row_id, context.id, person.subject, **columns, member=None)

    def _where(self, condition: str, *values: object) -> list[Learner]:
        rows = self._db.rows(f"SELECT * FROM lti_learners WHERE {condition} ORDER BY name, id", *values)
        return [Learner(*row) for row in rows]
