"""Everything that the pages share, over one data folder."""

from contextlib import suppress
from datetime import timedelta
from functools import lru_cache
from pathlib import Path
from time import sleep
from typing import cast

from flask import current_app
from werkzeug.local import LocalProxy

from ..language.messages import Language
from .edition import Edition
from .standing import Standing
from .storage.attempts import Attempts
from .storage.courses import Course, Courses
from .storage.database import Database, now
from .storage.instructor import Instructor
from .storage.keys import server_key
from .storage.students import Student, Students
from .workers import Workers

_EDITIONS_KEPT = 16
_COURSES_KEPT_READY = 4
_LATE = timedelta(hours=1)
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

    def edition(self, course: Course) -> Edition:
        return self._edition(course.edition)

    def standing(self, course: Course, student: Student) -> Standing:
        return Standing(course.rules, student, self.attempts.of_student(student), now())

    def keep_forms_ready(self) -> None:
        """For ever, make the forms of the newest open courses before a whole class asks for them at once."""
        while True:
            open_courses = [each for each in self.courses.every() if (each.rules.deadline or now()) >= now() - _LATE]
            for course in open_courses[:_COURSES_KEPT_READY]:
                # Whatever fails here fails again on the student's page, and is logged there.
                with suppress(Exception):
                    edition, language = self.edition(course), Language(course.rules.language)
                    for student in self.students.of_course(course.id):
                        edition.form(student.variant, language)
            sleep(_ROUND)


# The service of the request in hand.
service = cast(Service, LocalProxy(lambda: current_app.extensions["faultbook"]))
