"""Everything that the pages share, over one data folder."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import timedelta
from functools import lru_cache
from pathlib import Path
from time import sleep
from typing import cast

from flask import current_app
from werkzeug.local import LocalProxy

from ...derive.errors import FaultbookError
from ..language.messages import Language
from ..marking import MarkedSubmission
from .edition import Edition
from .standing import Standing
from .storage.attempts import Attempt, Attempts
from .storage.courses import Course, Courses
from .storage.database import Database, log, now
from .storage.instructor import Instructor
from .storage.keys import server_key
from .storage.students import Student, Students
from .workers import Workers

_EDITIONS_KEPT = 16
_COURSES_KEPT_READY = 4
_LATE = timedelta(hours=1)
_RUSH = timedelta(minutes=1)
_ROUND = 2  # s


class Service:
    """`url` is the address at which people reach the service, where a request can't tell it."""

    def __init__(self, folder: Path, workers: Workers, *, url: str = "", language: str = "en") -> None:
        self.database = Database(folder)
        self.key = server_key(folder)
        self.instructor = Instructor(self.database)
        self.courses = Courses(self.database)
        self.students = Students(self.database, self.key)
        self.attempts = Attempts(self.database)
        self.workers = workers
        self.url = url
        self.language = language
        self._edition = lru_cache(_EDITIONS_KEPT)(lambda edition: Edition(self.courses.copy(edition)))
        for course in self.courses.every():
            self._mark_at_start(course)

    def edition(self, course: Course) -> Edition:
        return self._edition(course.edition)

    def with_marks(self, course: Course, attempts: Sequence[Attempt]) -> list[Attempt]:
        """The attempts, each with its marks. Every mark is stored before anyone sees it."""
        records = {each.id: self.edition(course).record(each) for each in attempts if each.marks is None}
        if records:
            self.attempts.keep_marks(course.edition, records)
        return [replace(each, marks=records[each.id]) if each.id in records else each for each in attempts]

    def marked(self, course: Course, student: Student, attempt: Attempt) -> MarkedSubmission:
        return self.edition(course).marked(student, *self.with_marks(course, [attempt]))

    def marked_attempts(self, course: Course) -> list[Attempt]:
        return self.with_marks(course, self.attempts.of_course(course.id))

    def _mark_at_start(self, course: Course) -> None:
        """Version 1 of the database held no marks, so a migrated course gets all of its own here."""
        try:
            if marked := self.with_marks(course, self.attempts.unmarked(course.id)):
                log.warning("Course %d: %d attempts had no stored marks, and are marked now.", course.id, len(marked))
        except FaultbookError as error:
            log.error("Course %d cannot be marked: %s", course.id, error)

    def standing(self, course: Course, student: Student) -> Standing:
        return Standing(course.rules, student, self.attempts.of_student(student), now())

    def work_ahead(self) -> None:
        """For ever, make the forms of the newest open courses before a whole class asks, and mark what has come in."""
        while True:
            open_courses = [each for each in self.courses.every() if (each.rules.deadline or now()) >= now() - _LATE]
            for course in open_courses[:_COURSES_KEPT_READY]:
                # Whatever fails here fails again on the student's page, and is logged there.
                with suppress(Exception):
                    edition, language = self.edition(course), Language(course.rules.language)
                    for student in self.students.of_course(course.id):
                        edition.form(student.variant, language)
                    # The newest are left to their own receipts, so that a rush is not slowed.
                    waiting = self.attempts.unmarked(course.id)
                    self.with_marks(course, [each for each in waiting if each.submitted_at < now() - _RUSH])
            sleep(_ROUND)


# The service of the request in hand.
service = cast(Service, LocalProxy(lambda: current_app.extensions["faultbook"]))
