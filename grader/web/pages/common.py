"""What the pages have in common: the language, the next page, and files to download."""

import io
import re
from collections.abc import Callable
from concurrent.futures import wait
from typing import Any, TypeVar

from flask import abort, flash, g, make_response, redirect, render_template, request, send_file, url_for
from werkzeug.wrappers import Response

from ....derive.errors import FaultbookError
from ... import results
from ...language.messages import LANGUAGES, Language
from ...language.runs import Html
from ...language.translation import translated
from ...marking import MarkedSubmission
from ...results.words import points_text
from ...sheets.medium import written_for
from .. import jobs
from ..answer_form import AnswerForm
from ..service import service

Page = str | Response | tuple[str, int]
Found = TypeVar("Found")
DISK_FULL = 507
_PATIENCE = 0.3  # s


def language() -> Language:
    chosen: Language = getattr(g, "language", None) or g.setdefault("language", _chosen_language())
    return chosen


def _chosen_language() -> Language:
    """The one chosen on a page; else a student has the course's, and the instructor the browser's."""
    chosen = (request.args.get("lang"), request.cookies.get("faultbook_lang"))
    if "member" in g:
        usual = (g.course.rules if "course" in g else g.own_class).language
    else:
        usual = request.accept_languages.best_match(LANGUAGES)
    return Language(next((str(code) for code in (*chosen, usual) if code in LANGUAGES), service.language))


def say(key: str, **fields: object) -> str:
    return language()(f"web.{key}", **fields)


def in_own_words(said: str | FaultbookError) -> str:
    """An error or a warning in the language of the page."""
    return translated(said, language())


def number(value: float) -> str:
    return points_text(value, language())


def marks_table(marked: MarkedSubmission, form: AnswerForm, hide_solution: bool) -> Html:
    """The form has chosen the symbols already, which takes longer than the rest of the table."""
    with written_for("phone"):
        return results.marks_fragment(marked, language(), hide_solution, form.notation)


def found(thing: Found | None) -> Found:
    if thing is None:
        abort(404)
    return thing


def public_url(path: str) -> str:
    """The address of one of our pages, as it is given to other people."""
    return (service.url or request.url_root.rstrip("/")) + path.removeprefix(request.script_root).rstrip("/")


def go(endpoint: str, message: str = "", **values: Any) -> Response:
    """After a form, the next page, with a word of what was done."""
    if message:
        flash(message, "good")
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


def slow_file(
    name: str, back: str, work: Callable[..., bytes], *arguments: Any, version: object = None, is_of_class: bool = False
) -> Response:
    """A file from a worker, or a page that waits for it. That page asks the same route again, which checks access.

    `version` tells apart the files of one address that differ in who may see them.
    """
    stage = request.args.get("stage")
    query: dict[str, Any] = {key: request.args[key] for key in request.args if key == "variant"}
    key = request.path, language().code, version, *query.values()
    if stage == "cancelled":
        service.workers.cancel(key)
        return redirect(back, 303)
    job = service.workers.file(key, work, *arguments, is_awaited=bool(stage), is_of_class=is_of_class)
    is_ready = bool(wait([job.future], 0 if stage else _PATIENCE).done)
    is_stand_in = False
    if is_ready:
        data = job.future.result()
        name, is_stand_in = jobs.true_name(name, data), jobs.true_name(name, data) != name
        if stage != "waiting" and (stage or not is_stand_in):
            return attachment(data, name)
    query |= request.view_args or {}
    url, cancel = (
        url_for(str(request.endpoint), **query, stage=each)
        for each in ("ready" if is_ready else "waiting", "cancelled")
    )
    context = {"url": url, "is_ready": is_ready, "cancel": is_of_class and cancel, "progress": job.progress}
    page = render_template("web/waiting.html", name=safe_name(name), back=back, is_stand_in=is_stand_in, **context)
    return make_response(page, 202, {"Refresh": f"{0 if is_ready else 1}; url={url}"})
