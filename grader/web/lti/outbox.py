"""The marks that a platform has yet to get. The queue is the difference between the newest marks and those it took."""

import sqlite3
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import timedelta
from time import sleep

from ....derive.messages import Message
from ...language.messages import Language
from ...results.words import points_text
from ..service import Service
from ..standing import Standing
from ..storage import stored_messages
from ..storage.courses import Course
from ..storage.database import log, now, stamp
from ..storage.students import Student
from .calls import LtiError, PlatformDownError
from .client import Client
from .contexts import Context
from .platforms import Platforms

_ROUND, _PAUSE = 3, 60  # s
_FIRST_WAIT, _LONGEST_WAIT = timedelta(seconds=5), timedelta(minutes=15)
_MARKS = """SELECT platform, activities.id, activities.title, line_item, learners.id, subject, members.name,
    students.course, students.id, newest.id, newest.points, newest.max_points, coalesce(tries, 0), retry_at, failure
FROM lti_activities AS activities
JOIN lti_contexts AS contexts ON contexts.id = activities.context
JOIN students ON students.course = activities.course
JOIN members ON members.id = students.member
JOIN grades AS newest ON newest.id = (SELECT max(id) FROM grades WHERE student = students.id)
LEFT JOIN lti_learners AS learners ON learners.context = contexts.id AND learners.member = members.id
LEFT JOIN lti_deliveries AS sent ON sent.activity = activities.id AND sent.learner = learners.id"""
# A student who has no mark any more is here only if the platform took an earlier one. One who is not of this
# context is here only if they are of no other.
_IS_UNSENT = """sent.grade IS NOT newest.id AND (newest.points IS NOT NULL OR sent.grade IS NOT NULL)
AND (learners.id IS NOT NULL OR NOT EXISTS (SELECT 1 FROM lti_learners WHERE member = members.id))"""
_CAN_BE_SENT = "newest.points IS NOT NULL AND subject IS NOT NULL AND line_item != ''"
_OF_CONTEXT = "activity IN (SELECT id FROM lti_activities WHERE context = ?)"


@dataclass(frozen=True)
class Unsent:
    """No `learner` and `subject` means that the student has no known account on the platform."""

    platform: int
    activity: int
    title: str
    line_item: str
    learner: int | None
    subject: str | None
    name: str
    course: int
    student: int
    grade: int
    points: float | None
    max_points: float
    tries: int
    retry_at: str | None
    failure: str | None


class Outbox:
    def __init__(self, service: Service) -> None:
        self._service = service
        self._db = service.database
        self._client = Client(service.folder)

    def unsent(self, context: Context) -> dict[str, list[Unsent]]:
        """By the reason."""
        marks, by_reason = self._where("contexts.id = ?", context.id), defaultdict(list)
        released = self._released(marks)
        for mark in marks:
            by_reason[_reason(mark, mark.student in released)].append(mark)
        return dict(by_reason)

    def count_troubles(self, context: Context) -> int:
        """Of marks that have failed twice, and of those that stand on the platform and are void here."""
        return len(self._where("contexts.id = ? AND (tries > 1 OR newest.points IS NULL)", context.id))

    def hurry(self, context: Context) -> None:
        with self._db.writing():
            self._db.run(f"UPDATE lti_deliveries SET retry_at = NULL WHERE {_OF_CONTEXT}", context.id)

    def start_over(self, context: Context) -> None:
        """Every mark will be sent again, as after the course was reset on the platform."""
        with self._db.writing():
            self._db.run(f"DELETE FROM lti_deliveries WHERE {_OF_CONTEXT}", context.id)

    def run(self) -> None:
        """For ever, in a thread of its own, so that a slow platform holds up nothing else."""
        while True:
            sleep(_ROUND)
            try:
                self.send_due()
            except Exception as error:
                log.error("Marks could not be sent: %s", type(error).__name__)
                sleep(_PAUSE)

    def send_due(self) -> None:
        """A platform that is down is called once in a round, however many marks wait for it."""
        down: dict[int, LtiError] = {}
        marks = self._where(f"{_CAN_BE_SENT} AND coalesce(retry_at, '') <= ?", stamp(now()))
        released = self._released(marks)
        for mark in (each for each in marks if each.student in released):
            if mark.platform in down:
                self._put_off(mark, down[mark.platform])
                continue
            try:
                self._send(mark)
            except LtiError as error:
                self._put_off(mark, error)
                if isinstance(error, PlatformDownError):
                    down[mark.platform] = error

    def _released(self, marks: Iterable[Unsent]) -> set[int]:
        """The students of these marks' assignments who may see their mark, as the platform would let them."""
        courses = filter(None, map(self._service.courses.get, {mark.course for mark in marks}))
        places = ((course, each) for course in courses for each in self._service.students.of_course(course.id))
        return {student.id for course, student in places if _may_see(course, student)}

    def _send(self, mark: Unsent) -> None:
        """Unless anything has changed during the round, which may be long, or the mark is being worked out anew."""
        service = self._service
        condition = "activities.id = ? AND students.id = ? AND students.id NOT IN (SELECT student FROM unsettled)"
        is_current = self._where(condition, mark.activity, mark.student) == [mark]
        course, student = service.courses.get(mark.course), service.students.get(mark.student)
        platform = Platforms(self._db).get(mark.platform)
        if is_current and platform and course and student and _may_see(course, student):
            assert mark.subject and mark.points is not None
            language = Language(course.rules.language)
            score, most = (points_text(each, language) for each in (mark.points, mark.max_points))
            comment = language("marks.out_of", score=score, most=most)
            self._client.send_score(platform, mark.line_item, mark.subject, mark.points, mark.max_points, comment)
            self._record(mark, grade=mark.grade, tries=0, retry_at=None, failure=None)

    def _put_off(self, mark: Unsent, error: LtiError) -> None:
        wait = min(_FIRST_WAIT * 2 ** min(mark.tries, 20), _LONGEST_WAIT)
        failure = stored_messages.as_json([error.message])
        self._record(mark, tries=mark.tries + 1, retry_at=stamp(now() + wait), failure=failure)

    def _record(self, mark: Unsent, **columns: object) -> None:
        """Nothing, if the activity, the student or the mark has been deleted meanwhile."""
        changes = ", ".join(f"{name} = ?" for name in columns)
        key = mark.activity, mark.learner
        with self._db.writing(is_durable=False), suppress(sqlite3.IntegrityError):
            self._db.run("INSERT OR IGNORE INTO lti_deliveries (activity, learner) VALUES (?, ?)", *key)
            query = f"UPDATE lti_deliveries SET {changes} WHERE activity = ? AND learner = ?"
            self._db.run(query, *columns.values(), *key)

    def _where(self, condition: str, *values: object) -> list[Unsent]:
        query = f"{_MARKS} WHERE {_IS_UNSENT} AND {condition} ORDER BY activities.id, members.id"
        return [Unsent(*row) for row in self._db.rows(query, *values)]


def _may_see(course: Course, student: Student) -> bool:
    return Standing(course, student, (), now()).sees_marks


def _reason(mark: Unsent, is_released: bool) -> str:
    if mark.points is None:
        return Message("There is no mark here any more. Remove the earlier one in Moodle, then send all marks again.")
    if not mark.learner:
        return Message("The student's account in Moodle is not known. Fetch the list, or say who is who.")
    if not is_released:
        return Message("By the assignment's rules, the student may not see the mark yet.")
    if not mark.line_item:
        return Message("The activity takes no grades. Allow them in its settings in Moodle, and open it once.")
    return stored_messages.from_json(mark.failure)[0] if mark.failure else Message("It is about to be sent.")
