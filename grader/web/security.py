"""The checks that every request passes, and the headers of every response."""

import hmac
import ipaddress

from flask import Flask, Response, abort, redirect, request, session, url_for
from flask.sessions import SecureCookieSessionInterface
from werkzeug.wrappers import Response as AnyResponse

from ...derive import limits
from .service import service
from .storage.instructor import SESSION_LIFE
from .storage.keys import code, random_code

FORM_BYTES = 1024 * 1024
UPLOAD_BYTES = limits.FILE_BYTES + FORM_BYTES
UPLOADED_FILES = 1000
_FIELDS_BESIDE_FILES = 50
# A route needs a sign-in unless its blueprint is named here.
_OPEN_BLUEPRINTS = ("public", "student")
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; font-src 'self'; img-src 'self'; "
        "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
    ),
    # A student's address holds their token.
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
    "X-Robots-Tag": "noindex",
    "Cross-Origin-Opener-Policy": "same-origin",
}
_IPV6_HOUSEHOLD_BITS = 64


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


def is_signed_in() -> bool:
    return "token" in session and service.instructor.is_session(session["token"])


def csrf_token() -> str:
    """A student's comes from their link, so that their form needs no cookie and never expires."""
    if request.blueprint == "student" and request.view_args:
        return code(service.key, "form", request.view_args["token"])
    return str(session.setdefault("csrf", random_code()))


def client_address() -> str:
    """Whoever has one IPv6 address has its whole network."""
    address = request.remote_addr or ""
    try:
        parsed = ipaddress.IPv6Address(address)
    except ValueError:
        return address
    return str(parsed.ipv4_mapped or ipaddress.ip_network((parsed, _IPV6_HOUSEHOLD_BITS), strict=False))


def _admit() -> AnyResponse | None:
    if request.url_rule is None:
        return None
    if request.blueprint not in _OPEN_BLUEPRINTS:
        if not is_signed_in():
            return redirect(url_for("public.sign_in", next=request.path if request.method == "GET" else None), 303)
        request.max_content_length = UPLOAD_BYTES
    if request.method == "POST" and not hmac.compare_digest(
        request.form.get("csrf", "").encode(), csrf_token().encode()
    ):
        abort(403)
    return None


def _add_headers(response: Response) -> Response:
    response.headers.update(_HEADERS)
    response.headers.setdefault("Cache-Control", "no-store")
    return response
