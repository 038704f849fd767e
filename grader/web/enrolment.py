"""Who is in a class, which variant each gets, and whose a file of answers is."""

import random
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace

from ...derive.assignment.file import Assignment
from ...derive.errors import LimitError
from ...derive.messages import Message
from ..exams.papers.seating import seated
from ..reading import Roster, RosterEntry, newcomers
from ..reading.attempts import continued
from ..reading.submission import Submission
from .service import Service
from .storage.attempts import Attempt
from .storage.classes import Member
from .storage.courses import Copy, Course, Rules
from .storage.keys import code
from .storage.students import Student
from .times import in_zone

MOST_STUDENTS = 5000


@dataclass
class Filing:
    """What became of the submissions in some files."""

    filed: list[Student] = field(default_factory=list)
    repeated: list[Student] = field(default_factory=list)
    strangers: list[Submission] = field(default_factory=list)
    blank: list[Submission] = field(default_factory=list)


def enrol(service: Service, class_id: int, entries: Sequence[RosterEntry]) -> list[Member]:
    """Add those who are not there yet, so that a list can be pasted again, and give each a place in every course.

    Namesakes within a list are all added.
    """
    with service.database.writing():
        return admit(service, class_id, absent_from(service, class_id, entries))


def absent_from(service: Service, class_id: int, entries: Sequence[RosterEntry]) -> list[RosterEntry]:
    return newcomers(entries, Roster([member.entry for member in service.members.of_class(class_id)]))


def set_course(service: Service, class_id: int, rules: Rules, copy: Copy, form_token: str) -> Course:
    """Set an assignment to a class, and deal its variants. The roster's numbers hold where the assignment has them."""
    assignment = copy.assignment()
    offered = set(assignment.variants)
    with service.database.writing():
        course = service.courses.add(class_id, rules, copy, form_token)
        members = service.members.of_class(class_id)
        _seat(
            service, course, assignment, [(each, each.variant if each.variant in offered else "") for each in members]
        )
    return course


def admit(
    service: Service, class_id: int, entries: Sequence[RosterEntry], course_id: int | None = None
) -> list[Member]:
    """The entries' variants are those of one course, if it is given, and else the class's own numbers."""
    if len(service.members.of_class(class_id)) + len(entries) > MOST_STUDENTS:
        cause = Message("a class takes at most {count} students", count=MOST_STUDENTS)
        raise LimitError(cause, remedy=Message("Make several classes."))
    members = [service.members.add(class_id, replace(each, variant="") if course_id else each) for each in entries]
    for course in service.courses.of_class(class_id):
        variants = [each.variant if course_id in (None, course.id) else "" for each in entries]
        _seat(service, course, service.edition(course).assignment, list(zip(members, variants, strict=True)))
    return members


def _seat(service: Service, course: Course, assignment: Assignment, wishes: Sequence[tuple[Member, str]]) -> None:
    """Each member gets the variant that the roster gives them, or else the first of the least used."""
    if wishes:
        present = [student.entry for student in service.students.of_course(course.id)]
        new = [replace(member.entry, variant=variant) for member, variant in wishes]
        seats = seated(assignment, Roster([*present, *new]), assignment.variants)
        for (member, _), seat in zip(wishes, seats[len(present) :], strict=True):
            service.students.add(course.id, member, seat.variant)


def deal_again(service: Service, course: Course, assignment: Assignment) -> None:
    """For new variants. A student keeps their number unless it is gone, or shared where it need not be."""
    students = service.students.of_course(course.id)
    free = set(assignment.variants)
    entries = []
    for student in students:
        entries.append(student.entry if student.variant in free else replace(student.entry, variant=""))
        free.discard(student.variant)
    seats = seated(assignment, Roster(entries), assignment.variants) if entries else []
    for student, entry in zip(students, seats, strict=True):
        # Another `draw` puts aside drafts, and forms still open, that were meant for the old data.
        service.students.change(replace(student, variant=entry.variant, draw=student.draw + 1))


def spare_variants(variants: Sequence[str], students: Iterable[Student], attempts: Iterable[Attempt]) -> list[str]:
    """Those that nobody has, has handed in, or has seen solved."""
    known = {variant for student in students for variant in (student.variant, *student.solutions_seen)}
    known |= {attempt.variant for attempt in attempts}
    return [variant for variant in variants if variant not in known]


def sharing_and_not_begun(students: Sequence[Student], heard_from: Collection[int]) -> list[Student]:
    """Those who can be moved off a classmate's variant with nothing lost. One student stays on each."""
    unbegun = [each for each in students if not (each.opened_at or each.draft.typed or each.id in heard_from)]
    holders = Counter(student.variant for student in students)
    movers = []
    for student in reversed(unbegun):
        if holders[student.variant] > 1:
            holders[student.variant] -= 1
            movers.append(student)
    return movers[::-1]


def fresh_variant(variants: Sequence[str], student: Student, attempts: Iterable[Attempt]) -> str:
    """Another variant, from among those that the student has tried least."""
    tries = Counter(attempt.variant for attempt in attempts)
    others = [variant for variant in variants if variant != student.variant] or list(variants)
    least = min(tries[variant] for variant in others)
    return random.choice([variant for variant in others if tries[variant] == least])


def file_submissions(
    service: Service,
    course: Course,
    submissions: Iterable[Submission],
    roster: Sequence[Student],
    *,
    owner: Student | None,
    adds_strangers: bool,
    author: int,
) -> Filing:
    """Store each as an attempt of its student, whatever the deadline and the limit. A repeat is stored once.

    `roster` has the students that the files were read against, in that order.
    """
    filing = Filing()
    added: dict[int | None, Student] = {}
    with service.database.writing():
        latest = {attempt.student: attempt for attempt in service.attempts.of_course(course.id) if not attempt.is_void}
        for submission in submissions:
            if not any(answer.typed.strip() for answer in submission.answers.values()):
                filing.blank.append(submission)
                continue
            students = [owner] if owner else [roster[row] for row in submission.roster_rows]
            if not students and adds_strangers:
                if submission.person not in added:
                    entry = RosterEntry(submission.student, submission.email, submission.student_id, submission.variant)
                    (member,) = admit(service, course.class_id, [entry], course.id)
                    (added[submission.person],) = (
                        each for each in service.students.of_member(member) if each.course == course.id
                    )
                students = [added[submission.person]]
            if len(students) != 1:
                filing.strangers.append(submission)
                continue
            time = submission.submitted_at and in_zone(submission.submitted_at, course.rules.time_zone)
            content = repr((students[0].id, submission.variant, sorted(submission.answers.items()), time))
            whole = _with_earlier_part(replace(submission, submitted_at=time), latest.get(students[0].id))
            is_new = service.attempts.add(students[0], whole, code(b"file", content, groups=2))
            if is_new:
                service.journal.note(author, students[0], "file", name=submission.source)
            (filing.filed if is_new else filing.repeated).append(students[0])
    return filing


def _with_earlier_part(submission: Submission, last: Attempt | None) -> Submission:
    """A file that comes a day after the last goes on from it, as it would if both had come together."""
    if not last or not last.source or last.variant != submission.variant or submission.submitted_at:
        return submission
    return continued(
        Submission(submission.student, last.variant, last.answers, last.source, base_power=last.base_power), submission
    )
