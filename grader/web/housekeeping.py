"""What the service does between requests: forms made ahead, marks settled, and the daily copy."""

import sqlite3
import threading
from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import timedelta
from time import monotonic, sleep
from typing import Any, TypeVar
from wsgiref.types import StartResponse, WSGIApplication

from ...derive.errors import FaultbookError
from ..language.messages import Language
from . import regrading
from .service import Service
from .storage import backups
from .storage.courses import Course
from .storage.database import log, now

Item = TypeVar("Item")
_COURSES_KEPT_READY = 4
_SOON = timedelta(hours=1)
_ROUND = 2  # s
_POLL = 0.02  # s
# A rush has no such pause, and its receipts do their own marking.
_LULL = 0.5  # s
_ROUNDS_BETWEEN_COPIES = 300


class Housekeeping:
    """Each piece of work is small, and waits until no request is being answered."""

    def __init__(self, service: Service) -> None:
        self._service = service
        self._requests: set[int] = set()
        self._last_request = 0.0

    def giving_way_to(self, application: WSGIApplication) -> WSGIApplication:
        def counted(environ: dict[str, Any], start_response: StartResponse) -> Iterable[bytes]:
            self._requests.add(threading.get_ident())
            try:
                return application(environ, start_response)
            finally:
                self._last_request = monotonic()
                self._requests.discard(threading.get_ident())

        return counted

    def warm_up(self) -> None:
        """The first solution of a process takes as long as a hundred others, and no page should wait for it."""
        for course in self._current()[:1]:
            with _apart():
                edition = self._service.edition(course)
                edition.form(edition.assignment.variants[0], Language(course.rules.language))

    def run(self) -> None:
        """For ever."""
        unchecked = self._current()
        while True:
            self.copy_daily()
            for _ in range(_ROUNDS_BETWEEN_COPIES):
                sleep(_ROUND)
                with _apart():
                    self.make_forms()
                    self.settle_marks()
                if unchecked:
                    self.check_marks(unchecked.pop(0))

    def copy_daily(self) -> None:
        try:
            # An empty service must not push out the copies of one whose database was lost.
            if self._service.classes.every():
                backups.keep_copy(self._service.folder, backups.DAILY)
        except FaultbookError as error:
            log.error(error.message)
        except (OSError, sqlite3.Error) as error:
            log.error(error)

    def make_forms(self) -> None:
        """Those of the newest open courses, before a whole class asks."""
        service = self._service
        for course in [each for each in self._current() if _is_running(each)][:_COURSES_KEPT_READY]:
            with _apart():
                edition, language = service.edition(course), Language(course.rules.language)
                for variant in self._in_turn(service.students.variants_in_use(course.id), lull=0):
                    edition.form(variant, language)

    def settle_marks(self) -> None:
        service = self._service
        for course in (each for each in self._current() if each.rules.counts_drafts):
            with _apart():
                service.count_due_drafts(course, self._in_turn(service.students.with_draft_only(course.id)))
        for student_id, changes in self._in_turn(service.noted_grades.unsettled().items()):
            with _apart():
                service.settle(student_id, changes)

    def check_marks(self, course: Course) -> None:
        """Find out whether this release would give other points than those that are stored."""
        service = self._service
        with _apart():
            edition, students = service.edition(course), service.students.of_course(course.id)
            attempts = service.marked_attempts(course, students)
            differing = {each.student for each in self._in_turn(attempts) if each.marks != edition.record(each)}
            students = [student for student in students if student.id in differing]
            changes = regrading.differences(edition, edition, course.rules, students, attempts)
            service.outdated[course.edition] = len(changes)

    def _current(self) -> list[Course]:
        return [course for course in self._service.courses.every() if not course.is_archived]

    def _in_turn(self, items: Iterable[Item], lull: float = _LULL) -> Iterator[Item]:
        for item in items:
            while self._requests or monotonic() < self._last_request + lull:
                sleep(_POLL)
            yield item


def _is_running(course: Course) -> bool:
    rules = course.rules
    ends = [rules.deadline or now(), *rules.group_deadlines.values(), *filter(None, [rules.late_until])]
    return (rules.opens_at or now()) <= now() + _SOON and max(ends) >= now() - _SOON


def _apart() -> suppress:
    """Whatever fails here fails again on a page, and is logged there."""
    return suppress(Exception)
