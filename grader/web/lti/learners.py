"""Which member of a class each of a platform's students is.

Students can type any name or id into their own profile, while a new e-mail address must be confirmed. So only an
address gives a place that is already on the roster, and whoever merely resembles its holder waits for the instructor.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ...reading import Roster, RosterEntry
from ..enrolment import admit
from ..service import Service
from ..storage.classes import Member
from .claims import Person
from .client import Client
from .contexts import Context
from .platforms import Platform

# A site's students keep their numbers in all its courses, and under every registration of the tool.
_OF_THE_SITE = """SELECT subject, member FROM lti_learners
JOIN lti_contexts ON lti_contexts.id = context JOIN lti_platforms ON lti_platforms.id = platform
WHERE class_id = ?1 AND member IS NOT NULL AND issuer = (SELECT issuer FROM lti_platforms WHERE id = ?2)"""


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
    """A class's roster, as it stands for a newcomer. `held` has members' ids, by the platform's id of their holder."""

    def __init__(self, members: Sequence[Member], held: dict[str, int]) -> None:
        self._members = members
        self._roster = Roster([member.entry for member in members])
        self.held = held

    def free(self, members: Iterable[Member] | None = None) -> list[Member]:
        taken = set(self.held.values())
        return [each for each in (self._members if members is None else members) if each.id not in taken]

    def certain(self, learner: Learner) -> int | None:
        by_address = self._at(self._roster.with_email(learner.email))
        is_theirs = len(by_address) == 1 and self.free(by_address)
        return self.held.get(learner.subject) or (by_address[0].id if is_theirs else None)

    def likely(self, learner: Learner) -> list[Member]:
        """The free places that may be theirs."""
        return self.free(self._with_keys(learner)) or self.free(self._at(self._roster.fitting(learner.name)))

    def is_stranger(self, learner: Learner) -> bool:
        """A namesake of one who has their place already is a stranger."""
        return not self._with_keys(learner) and not self.likely(learner)

    def _with_keys(self, learner: Learner) -> list[Member]:
        by_id = self._roster.with_id(learner.student_id) if learner.student_id else []
        return self._at(self._roster.with_email(learner.email) or by_id)

    def _at(self, rows: Iterable[int]) -> list[Member]:
        return [self._members[row] for row in rows]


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
        rows = self._db.rows(_OF_THE_SITE, context.class_id, context.platform)
        held = {row["subject"]: row["member"] for row in rows}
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
            places, doubtful = self.places(context), []
            for learner in new:
                if member_id := places.certain(learner):
                    places.held[learner.subject] = member_id
                    self.seat(learner, member_id)
                else:
                    doubtful.append(learner)
            self.enrol(context, sorted(filter(places.is_stranger, doubtful), key=lambda each: each.name))

    def enrol(self, context: Context, learners: Sequence[Learner]) -> None:
        """As new members."""
        if learners and context.class_id:
            with self._db.writing():
                members = admit(self._service, context.class_id, [each.entry for each in learners])
                for learner, member in zip(learners, members, strict=True):
                    self.seat(learner, member.id)

    def seat(self, learner: Learner, member_id: int, author: int | None = None) -> None:
        with self._db.writing():
            self._db.update("lti_learners", learner.id, member=member_id)
            self._note(author, member_id, "moodle_seated", learner)

    def unseat(self, learner: Learner, author: int) -> None:
        """They have seen the member's link, so it is replaced."""
        with self._db.writing():
            self._db.update("lti_learners", learner.id, member=None)
            if member := self._note(author, learner.member or 0, "moodle_unseated", learner):
                self._service.members.issue_link(member)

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
