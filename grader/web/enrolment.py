"""Who is in a course, which variant each gets, and whose a file of answers is."""

import random
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

from ...derive.assignment.file import Assignment
from ...derive.errors import LimitError
from ..exams.papers.seating import known_as, seated
from ..reading import Roster, RosterEntry
from ..reading.people import name_words
from ..reading.submission import Submission
from .service import Service
from .storage.attempts import Attempt
from .storage.courses import Course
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


def enrol(service: Service, course: Course, assignment: Assignment, entries: Sequence[RosterEntry]) -> list[Student]:
    """Add those who are not there yet, so that a list can be pasted again. Namesakes within a list are all added."""
    with service.database.writing():
        present = service.students.of_course(course.id)
        new = _newcomers(entries, [student.entry for student in present])
        if len(present) + len(new) > MOST_STUDENTS:
            raise LimitError(f"a course takes at most {MOST_STUDENTS} students", remedy="Make several courses.")
        seats = seated(assignment, Roster([*(student.entry for student in present), *new]), assignment.variants)
        return [service.students.add(course.id, entry) for entry in seats[len(present) :]]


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


def fresh_variant(variants: Sequence[str], student: Student, attempts: Iterable[Attempt]) -> str:
    """Another variant, from among those that the student has tried least."""
    tries = Counter(attempt.variant for attempt in attempts)
    others = [variant for variant in variants if variant != student.variant] or list(variants)
    least = min(tries[variant] for variant in others)
    return random.choice([variant for variant in others if tries[variant] == least])


def file_submissions(
    service: Service, course: Course, submissions: Iterable[Submission], *, owner: Student | None, adds_strangers: bool
) -> Filing:
    """Store each as an attempt of its student, whatever the deadline and the limit. A repeat is stored once."""
    filing = Filing()
    with service.database.writing():
        register = _Register(service.students.of_course(course.id))
        for submission in submissions:
            if not any(answer.typed.strip() for answer in submission.answers.values()):
                filing.blank.append(submission)
                continue
            entry = RosterEntry(submission.student, submission.email, submission.student_id, submission.variant)
            students = [owner] if owner else register.find(entry)
            if not students and adds_strangers:
                students = [register.add(service.students.add(course.id, entry))]
            if len(students) != 1:
                filing.strangers.append(submission)
                continue
            time = submission.submitted_at and in_zone(submission.submitted_at, course.rules.time_zone)
            content = repr((students[0].id, submission.variant, sorted(submission.answers.items()), time))
            is_new = service.attempts.add(
                students[0], replace(submission, submitted_at=time), code(b"file", content, groups=2)
            )
            (filing.filed if is_new else filing.repeated).append(students[0])
    return filing


class _Register:
    def __init__(self, students: Sequence[Student]) -> None:
        self._roster = Roster([student.entry for student in students])
        self._students = list(students)
        self._added: dict[RosterEntry, Student] = {}

    def find(self, entry: RosterEntry) -> list[Student]:
        if added := self._added.get(_identity(entry)):
            return [added]
        fitting = self._roster.find(entry.name, entry.email, entry.student_id)
        fitting = [each for each in fitting if each.variant == entry.variant] or fitting
        pairs = zip(self._students, self._roster.entries, strict=True)
        return [student for student, each in pairs if each in fitting]

    def add(self, student: Student) -> Student:
        self._added[_identity(student.entry)] = student
        return student


def _identity(entry: RosterEntry) -> RosterEntry:
    if entry.email or entry.student_id:
        return RosterEntry("", entry.email.casefold(), "" if entry.email else entry.student_id.casefold())
    return RosterEntry(" ".join(name_words(entry.name)))


def _newcomers(entries: Sequence[RosterEntry], present: Sequence[RosterEntry]) -> list[RosterEntry]:
    keys = {key.casefold() for entry in present for key in (entry.email, entry.student_id) if key}
    unmatched: dict[tuple[str, ...], list[RosterEntry]] = {}
    for entry in present:
        unmatched.setdefault(name_words(entry.name), []).append(entry)
    new = []
    for entry in entries:
        if entry.email.casefold() in keys or entry.student_id.casefold() in keys:
            continue
        namesakes = unmatched.get(name_words(entry.name), [])
        same = [
            each
            for each in namesakes
            if not (each.email and entry.email) and not (each.student_id and entry.student_id)
        ]
        if same:
            namesakes.remove(same[0])
        else:
            new.append(replace(entry, name=known_as(entry)))
    return new
