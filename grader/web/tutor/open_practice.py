"""The bundled assignments in the tutor, for anyone. A visitor's progress is in their address bar, and nowhere else."""

import secrets
from datetime import date
from functools import cache

from flask import Blueprint, Flask, abort, current_app, render_template, request
from itsdangerous import BadData, URLSafeSerializer

from ....derive.assignment.file import Assignment, bundled_names, load_assignment
from ...tutor import draws
from ...tutor.progress import Progress
from ...tutor.tutor import Reply, Tutor
from ..pages.common import Page, language
from ..security import client_address
from ..service import service
from ..storage.keys import code
from .page import act, lesson_page, no_numbers_page, say, waiting_page
from .rate_limit import RateLimit
from .shelf import NotReadyError, Source, shelf

pages = Blueprint("practice", __name__, url_prefix="/practice")
_TEMPLATE = "web/tutor/visitor.html"
# A computer room has one address. All visitors together must leave time for the students who are handing in.
BURST, PER_SECOND, BURST_OF_ALL, PER_SECOND_OF_ALL = 120, 4, 600, 30
_RETRY_SECONDS = 30


def register(app: Flask) -> None:
    app.extensions["practice"] = RateLimit(BURST, PER_SECOND), RateLimit(BURST_OF_ALL, PER_SECOND_OF_ALL)
    app.register_blueprint(pages)


@pages.before_request
def _limit() -> tuple[str, int, dict[str, str]] | None:
    of_each, of_all = current_app.extensions["practice"]
    if of_each.admits(code(service.key, "visitor", client_address())) and of_all.admits():
        return None
    page = render_template(_TEMPLATE, say=say, notice="too_fast", fields=(), teacher=None, title=say("open.title"))
    return page, 429, {"Retry-After": str(_RETRY_SECONDS)}


@pages.get("/", strict_slashes=False)
def index() -> Page:
    return render_template("web/tutor/index.html", say=say, assignments=_bundled())


@pages.get("/<name>")
def tutor(name: str) -> Page:
    """Every act is a GET: it changes nothing here, and so needs no cookie to guard it."""
    if name not in _bundled():
        abort(404)
    title = _bundled()[name].title(language().code)
    try:
        return _lesson(name, title)
    except NotReadyError:
        return waiting_page(_TEMPLATE, title=title)


def _lesson(name: str, title: str) -> Page:
    source, reply = Source(name), None
    # The signature keeps anyone from having numbers of their choice drawn, or writing in steps that they have not done.
    seal = URLSafeSerializer(service.key, salt=f"practice.{name}")
    try:
        progress = Progress.from_json(seal.loads(request.args["state"])) if "state" in request.args else None
    except BadData:
        progress, reply = None, Reply("other_numbers")
    numbers = shelf.resumed(source, progress) if progress else None
    if progress and not numbers:
        reply = Reply("other_numbers")
    if not (progress and numbers) or "again" in request.args:
        todays = date.today().toordinal() * draws.BATCH + secrets.randbelow(draws.BATCH)
        if not (numbers := shelf.fresh(source, todays, [progress.data] if progress else [])):
            return no_numbers_page(_TEMPLATE, title=title)
        progress = Progress(numbers.draw, numbers.data)

    teacher = shelf.teacher(numbers, language())
    own = Tutor(teacher.lesson, progress)
    reply = reply or act(own, request.args)
    return lesson_page(_TEMPLATE, teacher, own, reply, title=title, state=seal.dumps(progress.as_json()))


@cache
def _bundled() -> dict[str, Assignment]:
    return {name: load_assignment(name) for name in bundled_names()}
