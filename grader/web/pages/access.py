"""What an address names, if it is the signed-in person's to see. Whatever is not theirs is not found."""

from flask import abort, g, request

from ..service import service
from ..storage.accounts import Account
from ..storage.attempts import Attempt
from ..storage.classes import Class, Member
from ..storage.courses import Course
from ..storage.students import Student
from .common import found

_LOCKED = 423


def account() -> Account:
    own: Account = g.account
    return own


def class_with(class_id: int, *, even_archived: bool = False) -> Class:
    """An archived class takes no forms."""
    one = found(service.classes.get(class_id) if account().works_with(class_id) else None)
    if one.is_archived and request.method == "POST" and not even_archived:
        abort(_LOCKED)
    g.own_class = one
    return one


def course_with(course_id: int) -> Course:
    course = found(service.courses.get(course_id))
    class_with(course.class_id)
    return course


def may_see(member: Member) -> bool:
    return account().works_with(member.class_id, member.group_name)


def members_of(own_class: Class) -> list[Member]:
    return list(filter(may_see, service.members.of_class(own_class.id)))


def member_of(own_class: Class, member_id: int) -> Member:
    member = found(service.members.get(member_id))
    return found(member if member.class_id == own_class.id and may_see(member) else None)


def students_of(course: Course) -> list[Student]:
    return [student for student in service.students.of_course(course.id) if may_see(student.member)]


def student_of(course: Course, student_id: int) -> Student:
    student = found(service.students.get(student_id))
    return found(student if student.course == course.id and may_see(student.member) else None)


def attempt_of(student: Student, attempt_id: int) -> Attempt:
    return found(next((each for each in service.attempts.of_student(student) if each.id == attempt_id), None))


def note(about: Class | Course | Member | Student, kind: str, **details: object) -> None:
    """Record a change as the signed-in person's."""
    service.journal.note(account().id, about, kind, **details)
