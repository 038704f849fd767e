"""A student's tutor, for an assignment that is open for practice."""

from flask import abort, g, request

from ...tutor import draws
from ...tutor.progress import Progress
from ...tutor.tutor import Reply, Tutor
from ..pages.common import Page, go, language
from ..pages.desk import pages
from ..service import service
from ..standing import Standing
from ..storage.database import now
from .page import act, lesson_page, no_numbers_page, waiting_page
from .records import Records
from .shelf import NotReadyError, Source, shelf

_TEMPLATE = "web/tutor/student.html"


@pages.route("/tutor", methods=["GET", "POST"])
def tutor(token: str) -> Page:
    """A form is answered with the page itself. Sent again, it does nothing more."""
    if not Standing(g.course, g.student, (), now()).may_draw:
        abort(404)
    context = {"token": token, "student": g.student, "rules": g.course.rules}
    try:
        return _lesson(context)
    except NotReadyError:
        return waiting_page(_TEMPLATE, **context)


def _lesson(context: dict[str, object]) -> Page:
    source, records = Source(g.course.id, g.course.edition), Records(service.database)
    record, reply = records.latest(g.student.id), None
    progress = record.progress if record else None
    numbers = shelf.resumed(source, progress) if progress else None
    if progress and not numbers:
        reply = Reply("other_numbers")
    wants_more = numbers and request.form.get("again") == str(numbers.draw)
    if wants_more or not numbers:
        first = progress.draw + 1 if progress else g.student.id % draws.BATCH
        if fresh := shelf.fresh(source, first, records.data_had(g.student.id)):
            numbers, progress = fresh, Progress(fresh.draw, fresh.data)
        else:
            reply = Reply("no_more_numbers")
    if not (numbers and progress):
        return no_numbers_page(_TEMPLATE, **context)
    if record and record.edition != source.edition:
        progress.keep_only_outcomes()

    teacher = shelf.teacher(numbers, language())
    own = Tutor(teacher.lesson, progress)
    reply = reply or act(own, request.form)
    if not records.save(g.student.id, source.edition, len(teacher.lesson.goals), progress, record):
        return go(".tutor", token=context["token"])
    return lesson_page(_TEMPLATE, teacher, own, reply, **context)
