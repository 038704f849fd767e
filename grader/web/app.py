"""The Flask application."""

import logging
from collections.abc import Iterable, Mapping
from importlib.resources import files
from time import monotonic
from typing import Any

from flask import Flask, Response, g, render_template, request, request_started
from jinja2 import StrictUndefined
from werkzeug.exceptions import HTTPException
from werkzeug.routing import IntegerConverter

from ...derive import limits
from ...derive.errors import FaultbookError
from ...derive.messages import Message, joined
from ..language.messages import LANGUAGES, Language
from . import pages, security, times, tutor
from .editor import pages as editor_pages
from .lti import entrance
from .lti import pages as moodle
from .pages import forms, frames, stale
from .pages.assets import asset_url
from .pages.common import DISK_FULL, in_own_words, language, number, say
from .service import Service
from .storage.database import is_disk_failure, now
from .storage.keys import random_code

log = logging.getLogger("faultbook")
_YEAR = 365 * 24 * 3600  # s


class _RowId(IntegerConverter):
    """A number that SQLite can hold."""

    regex = r"[0-9]{1,15}"


def create_app(service: Service) -> Flask:
    app = Flask(__name__, static_folder=None, template_folder=str(files("faultbook.templates")))
    app.extensions["faultbook"] = service
    app.url_map.converters["id"] = _RowId
    app.jinja_options = {"undefined": StrictUndefined, "trim_blocks": True, "lstrip_blocks": True}
    helpers: Mapping[str, Any] = {
        "t": say,
        "language": language,
        "language_names": {code: Language(code)("web.language") for code in LANGUAGES},
        "number": number,
        "spelled": lambda time, zone: times.spelled(time, zone, language()),
        "with_zone": lambda time, zone: times.with_zone(time, zone, language()),
        "time_zones": times.time_zones,
        "now": now,
        "in_own_words": in_own_words,
        "as_seen": stale.as_seen,
        "kept_files": forms.kept_files,
        "frames": frames,
        "asset_url": asset_url,
        "csrf_token": security.csrf_token,
        "signed_in": security.signed_in,
        "random_code": random_code,
        "limits": limits,
        "shortest_password": forms.SHORTEST_PASSWORD,
        "longest_paragraph": forms.LONGEST_PARAGRAPH,
    }
    app.jinja_env.filters["pairs"] = _pairs
    app.jinja_env.globals.update(helpers)
    request_started.connect(_start_clock, app)
    security.protect(app, service.key)
    app.after_request(_remember_language)
    app.after_request(_log_request)
    app.register_error_handler(Exception, _error_page)
    pages.register(app)
    editor_pages.register(app)
    tutor.register(app)
    app.register_blueprint(entrance.pages)
    app.register_blueprint(moodle.pages)
    return app


def _pairs(options: Iterable[str], table: str = "") -> list[tuple[str, str]]:
    """Each option with its text: that in a table of the catalogue, or else itself."""
    return [(option, say(f"{table}.{option}") if table else option) for option in options]


def _start_clock(app: Flask, **details: object) -> None:
    g.start = monotonic()


def _remember_language(response: Response) -> Response:
    if (code := request.args.get("lang")) in LANGUAGES:
        response.set_cookie("faultbook_lang", str(code), _YEAR, secure=request.is_secure, httponly=True, samesite="Lax")
    return response


def _log_request(response: Response) -> Response:
    """The route is logged, and not the address, which may hold a token."""
    if (
        request.endpoint not in ("public.health", "public.asset", "student.draft", "work.draft")
        or response.status_code >= 500
    ):
        milliseconds = 1000 * (monotonic() - g.start)
        log.info("%s %s %d %.0f ms", request.method, request.url_rule or "-", response.status_code, milliseconds)
    return response


def _error_page(error: Exception) -> tuple[str, int, list[tuple[str, str]]]:
    detail, headers = "", []
    if isinstance(error, HTTPException):
        status = error.code or 500
        headers = [header for header in error.get_headers() if header[0] == "Allow"]
    elif isinstance(error, FaultbookError):
        # Such a message may quote a value of the solution.
        status, detail = 422, "" if request.blueprint in security.STUDENTS_BLUEPRINTS else in_own_words(error)
        log.warning(joined(": ", [str(request.url_rule), error.message]))
    elif is_disk_failure(error):
        status = DISK_FULL
        log.error(Message("The disk is full or failing, so nothing can be saved."))
    else:
        status = 500
        log.error("%s failed", request.url_rule, exc_info=error)
    is_link = status == 404 and request.path.startswith("/s/") and "member" not in g
    key = "link" if is_link else str(status) if language().has(f"web.error.{status}.title") else "500"
    return render_template("web/error.html", key=key, detail=detail), status, headers
