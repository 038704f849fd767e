"""What the frames of pages ask for: their own address, and what must be told on every page."""

from flask import g, request

from ..security import own_path
from ..service import service
from ..standing import Standing
from ..storage.courses import Course
from ..storage.database import now
from ..storage.students import Student
from .access import may_see


def is_disk_full() -> bool:
    return service.database.is_disk_full()


def open_appeals(course: Course) -> int:
    waiting = (service.students.get(each.student) for each in service.appeals.of_course(course.id) if not each.answer)
    return sum(bool(student and may_see(student.member)) for student in waiting)


def knowing_the_answers(course: Course) -> list[Student]:
    """Whatever gave them more time, their own deadline or their group's, or a voided attempt."""
    students = (each for each in service.students.who_saw_their_solution(course.id) if may_see(each.member))
    # Most are past their deadline, which is known without reading their attempts.
    in_time = (each for each in students if Standing(course, each, (), now()).knows_the_answers)
    return [each for each in in_time if service.standing(course, each).knows_the_answers]


def own_address() -> str:
    """That of the page in hand. A page that answers a refused form has the address of the one that the form was on."""
    if request.method != "POST" or not request.url_rule or "GET" in (request.url_rule.methods or ()):
        return request.path
    if "member" in g:
        return request.path.rpartition("/")[0]
    return own_path(g.get("form_page", ""))
