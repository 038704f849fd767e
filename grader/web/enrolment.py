"""Who is in a course, which variant each gets, and whose a file of answers is."""

import random
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

from ...derive.assignment.file import Assignment
from ...derive.errors import LimitError
from ..exams.papers.seating import seated
from ..reading import Roster, RosterEntry, newcomers
from ..reading.attempts import continued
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
        new = newcomers(entries, Roster([student.entry for student in present]))
        new = [replace(entry, name=entry.known_as) for entry in new]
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
    service: Service,
    course: Course,
    submissions: Iterable[Submission],
    roster: Sequence[Student],
    *,
    owner: Student | None,
    adds_strangers: bool,
) -> Filing:
    """Store each as an attempt of its student, whatever the deadline and the limit. A repeat is stored once.

    `roster` has the students that the files were read against, in that order.
    """
    filing = Filing()
    added: dict[int | None, Student] = {}
    with service.database.writing():
        latest = {attempt.student: attempt for attempt in service.attempts.of_course(course.id)}
        for submission in submissions:
            if not any(answer.typed.strip() for answer in submission.answers.values()):
                filing.blank.append(submission)
                continue
            students = [owner] if owner else [roster[row] for row in submission.roster_rows]
            if not students and adds_strangers:
                if submission.person not in added:
                    entry = RosterEntry(submission.student, submission.email, submission.student_id, submission.variant)
                    added[submission.person] = service.students.add(course.id, entry)
                students = [added[submission.person]]
            if len(students) != 1:
                filing.strangers.append(submission)
                continue
            time = submission.submitted_at and in_zone(submission.submitted_at, course.rules.time_zone)
            content = repr((students[0].id, submission.variant, sorted(submission.answers.items()), time))
            whole = _with_earlier_part(replace(submission, submitted_at=time), latest.get(students[0].id))
            is_new = service.attempts.add(students[0], whole, code(b"file", content, groups=2))
            (filing.filed if is_new else filing.repeated).append(students[0])
    return filing


def _with_earlier_part(submission: Submission, last: Attempt | None) -> Submission:
    """A file that comes a day after the last goes on from it, as it would if both had come together."""
    if not last or not last.source or last.variant != submission.variant or submission.submitted_at:
        return submission
    return continued(
        Submission(submission.student, last.variant, last.answers, last.source, base_power=last.base_power), submission
    )
