"""The checks that every request passes, and the headers of every response."""

import hmac
import ipaddress
import re
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from flask import Flask, Response, abort, current_app, g, redirect, request, session, url_for
from flask.sessions import SecureCookieSessionInterface
from werkzeug.wrappers import Response as AnyResponse

from ...derive import limits
from .service import service
from .storage.accounts import SESSION_LIFE, Account
from .storage.keys import code, random_code

View = TypeVar("View", bound=Callable[..., Any])
FORM_BYTES = 1024 * 1024
UPLOAD_BYTES = limits.FILE_BYTES + FORM_BYTES
UPLOADED_FILES = 1000
_FIELDS_BESIDE_FILES = 50
STUDENTS_BLUEPRINTS = ("student", "work")
# Its posts come from another site, whose signature stands for the CSRF token.
PLATFORMS_BLUEPRINT = "lti"
# A route is the instructor's alone, unless its blueprint is named here or it is `for_assistants`.
_OPEN_BLUEPRINTS = ("public", "practice", *STUDENTS_BLUEPRINTS)
_ASSISTANTS_VIEWS: set[Callable[..., Any]] = set()
_POLICY = {
    "default-src": "'none'",
    **dict.fromkeys(("script-src", "style-src", "font-src", "img-src", "connect-src", "form-action"), "'self'"),
    "base-uri": "'none'",
    "frame-ancestors": "'none'",
}
_HEADERS = {
    # A student's address holds their token.
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
    "X-Robots-Tag": "noindex",
    "Cross-Origin-Opener-Policy": "same-origin",
}
_IPV6_HOUSEHOLD_BITS = 64
_OWN_PATH = re.compile(r"(/[a-z0-9.-]+)+/?")


class _Sessions(SecureCookieSessionInterface):
    def get_cookie_secure(self, app: Flask) -> bool:
        return request.is_secure


def protect(app: Flask, key: bytes) -> None:
    app.session_interface = _Sessions()
    app.config.update(
        SECRET_KEY=code(key, "cookie", groups=6),
        SESSION_COOKIE_NAME="faultbook",
        SESSION_COOKIE_SAMESITE="Lax",
        SESSION_REFRESH_EACH_REQUEST=False,
        PERMANENT_SESSION_LIFETIME=SESSION_LIFE,
        MAX_CONTENT_LENGTH=FORM_BYTES,
        MAX_FORM_MEMORY_SIZE=FORM_BYTES,
        MAX_FORM_PARTS=UPLOADED_FILES + _FIELDS_BESIDE_FILES,
    )
    app.before_request(_admit)
    app.after_request(_add_headers)


def for_assistants(view: View) -> View:
    """Lets assistants in. The view must take its class and students from `pages.access`, which knows their groups."""
    _ASSISTANTS_VIEWS.add(view)
    return view


def allow(directive: str, sources: Sequence[str]) -> None:
    """Gives one directive of the content security policy these sources, if there are any, for the response in hand."""
    if sources:
        g.setdefault("policy", {})[directive] = " ".join(sources)


def signed_in() -> Account | None:
    return service.accounts.with_session(session["token"]) if "token" in session else None


def csrf_token() -> str:
    """A student's comes from their link, so that their form needs no cookie and never expires."""
    if request.blueprint in STUDENTS_BLUEPRINTS and request.view_args:
        return code(service.key, "form", request.view_args["token"])
    return str(session.setdefault("csrf", random_code()))


def own_path(wanted: str) -> str:
    """A path that a request names, unless it could lead to another host."""
    return wanted if _OWN_PATH.fullmatch(wanted) else "/"


def client_address() -> str:
    """Whoever has one IPv6 address has its whole network."""
    address = request.remote_addr or ""
    try:
        parsed = ipaddress.IPv6Address(address)
    except ValueError:
        return address
    return str(parsed.ipv4_mapped or ipaddress.ip_network((parsed, _IPV6_HOUSEHOLD_BITS), strict=False))


def _admit() -> AnyResponse | None:
    if request.url_rule is None or request.blueprint == PLATFORMS_BLUEPRINT:
        return None
    if request.blueprint not in _OPEN_BLUEPRINTS:
        if not (account := signed_in()):
            return _to_sign_in()
        if not account.is_instructor and current_app.view_functions[str(request.endpoint)] not in _ASSISTANTS_VIEWS:
            abort(404)
        g.account = account
        request.max_content_length = UPLOAD_BYTES
    if request.method == "POST" and not hmac.compare_digest(
        request.form.get("csrf", "").encode(), csrf_token().encode()
    ):
        abort(403)
    g.form_page = request.form.get("page", "")
    return None


def _to_sign_in() -> AnyResponse:
    """After a form, the way back is to the page that it was on, which the form itself tells."""
    if request.method != "POST":
        return redirect(url_for("public.sign_in", next=request.path), 303)
    is_small = (request.content_length or 0) <= FORM_BYTES
    return redirect(
        url_for("public.sign_in", next=request.form.get("page") if is_small else request.path, ended=1), 303
    )


def _add_headers(response: Response) -> Response:
    response.headers.update(_HEADERS)
    response.headers["Content-Security-Policy"] = "; ".join(map(" ".join, (_POLICY | g.get("policy", {})).items()))
    response.headers.setdefault("Cache-Control", "no-store")
    return response
