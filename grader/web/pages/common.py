"""What the pages have in common: the language, what an address names, and files to download."""

import io
import re
from collections.abc import Callable
from concurrent.futures import wait
from typing import Any, TypeVar

from flask import abort, flash, g, make_response, redirect, render_template, request, send_file, url_for
from werkzeug.wrappers import Response

from ...language.messages import LANGUAGES, Language
from ...results.words import points_text
from ..service import service
from ..storage.courses import Course
from ..storage.students import Student

Page = str | Response | tuple[str, int]
Found = TypeVar("Found")
_PATIENCE = 0.3  # s


def language() -> Language:
    """The one chosen on a page; else a student has the course's, and the instructor the browser's."""
    chosen = (request.args.get("lang"), request.cookies.get("faultbook_lang"))
    usual = g.course.rules.language if "student" in g else request.accept_languages.best_match(LANGUAGES)
    return Language(next((str(code) for code in (*chosen, usual) if code in LANGUAGES), service.language))


def say(key: str, **fields: object) -> str:
    return language()(f"web.{key}", **fields)


def number(value: float) -> str:
    return points_text(value, language())


def found(thing: Found | None) -> Found:
    if thing is None:
        abort(404)
    return thing


def course_with(course_id: int) -> Course:
    return found(service.courses.get(course_id))


def student_of(course: Course, student_id: int) -> Student:
    student = service.students.get(student_id)
    return found(student if student and student.course == course.id else None)


def go(endpoint: str, message: str = "", **values: Any) -> Response:
    """After a form, the next page, with a word of what was done."""
    if message:
        flash(message)
    return redirect(url_for(endpoint, **values), 303)


def attachment(data: bytes, name: str) -> Response:
    response = send_file(io.BytesIO(data), as_attachment=True, download_name=safe_name(name), conditional=False)
    response.headers["Cache-Control"] = "no-store"
    return response


def safe_name(name: str) -> str:
    """A name that any system takes for one file."""
    stem, _, extension = name.rpartition(".")
    words = re.sub(r"[^\w'’().,+-]+", " ", stem).strip(" .")
    return f"{words[:100] or 'faultbook'}.{extension}"


def slow_file(name: str, back: str, work: Callable[..., bytes], *arguments: Any, version: object = None) -> Response:
    """A file from a worker, or a page that waits for it. That page asks the same route again, which checks access.

    `version` tells apart the files of one address that differ in who may see them.
    """
    stage = request.args.get("stage")
    query: dict[str, Any] = {key: request.args[key] for key in request.args if key == "variant"}
    key = request.path, language().code, version, *query.values()
    future = service.workers.file(key, work, *arguments, is_awaited=bool(stage))
    wait([future], 0 if stage else _PATIENCE)
    if future.done():
        data = future.result()
        if stage != "waiting":
            return attachment(data, name)
    query |= {**(request.view_args or {}), "stage": "ready" if future.done() else "waiting"}
    url = url_for(str(request.endpoint), **query)
    page = render_template("web/waiting.html", name=safe_name(name), back=back, url=url, is_ready=future.done())
    return make_response(page, 202, {"Refresh": f"{0 if future.done() else 1}; url={url}"})
