"""A class's gradebook: a row for everyone enrolled, a column for each assignment, and the weighted total."""

from flask import Blueprint, abort, render_template

from .. import gradebooks
from ..gradebooks import ClassRow
from ..security import for_assistants
from ..service import service
from ..storage.classes import Class
from ..storage.courses import Course
from .access import class_with, members_of, students_of
from .common import Page, attachment, language

pages = Blueprint("totals", __name__, url_prefix="/classes/<id:class_id>")


@pages.get("/gradebook")
@for_assistants
def gradebook(class_id: int) -> Page:
    own_class = class_with(class_id)
    courses, rows = _table(own_class)
    groups = list(dict.fromkeys(row.member.group_name for row in rows))
    return render_template("web/totals.html", own_class=own_class, courses=courses, rows=rows, groups=groups)


@pages.get("/files/<name>")
@for_assistants
def download(class_id: int, name: str) -> Page:
    own_class = class_with(class_id)
    writers = {"gradebook.xlsx": gradebooks.class_xlsx, "gradebook.csv": gradebooks.class_csv}
    if name not in writers:
        abort(404)
    return attachment(writers[name](*_table(own_class), language()), f"{own_class.name} {name}")


def _table(own_class: Class) -> tuple[list[Course], list[ClassRow]]:
    rows = {member.id: ClassRow(member, []) for member in members_of(own_class)}
    courses = service.courses.of_class(own_class.id)
    for course in courses:
        for grade in service.grades(course, [each for each in students_of(course) if each.member.id in rows]):
            rows[grade.student.member.id].grades.append((course, grade))
    return courses, list(rows.values())
