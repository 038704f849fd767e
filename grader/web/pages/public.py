"""The pages that need neither a sign-in nor a student's link."""

import re

from flask import Blueprint, Response, abort, redirect, render_template, request, session

from ..security import client_address, is_signed_in
from ..service import service
from ..storage.instructor import LOCKOUT
from .assets import ASSETS, asset_data, asset_type
from .common import Page, go, say
from .forms import FormError, new_password

pages = Blueprint("public", __name__)
_OWN_PATH = re.compile(r"(/[a-z0-9.-]+)+/?")


@pages.get("/healthz")
def health() -> Response:
    service.database.rows("SELECT 1 FROM instructor")
    return Response("ok\n", mimetype="text/plain")


@pages.get("/static/<name>")
def asset(name: str) -> Response:
    if name not in ASSETS:
        abort(404)
    return Response(asset_data(name), mimetype=asset_type(name), headers={"Cache-Control": "public, max-age=2592000"})


@pages.route("/setup/<token>", methods=["GET", "POST"])
def set_up(token: str) -> Page:
    if not service.instructor.is_setup_token(token):
        return render_template("web/error.html", key="setup", detail=""), 404
    if request.method == "GET":
        return render_template("web/password.html", is_setup=True, error="")
    try:
        if not service.instructor.set_password(new_password(request.form), token):
            abort(404)
    except FormError as error:
        return render_template("web/password.html", is_setup=True, error=error), 422
    begin_session()
    return go("courses.index")


@pages.route("/sign-in", methods=["GET", "POST"])
def sign_in() -> Page:
    def form(error: str = "") -> str:
        return render_template("web/sign_in.html", has_password=service.instructor.has_password, error=error)

    if request.method == "POST":
        if not service.instructor.may_try(client_address()):
            return form(say("sign_in.locked", minutes=LOCKOUT.seconds // 60)), 429
        if not service.instructor.is_password(request.form.get("password", "")):
            return form(say("sign_in.wrong")), 403
        begin_session()
    elif not is_signed_in():
        return form()
    wanted = request.args.get("next", "")
    return redirect(request.script_root + (wanted if _OWN_PATH.fullmatch(wanted) else "/"), 303)


def begin_session() -> None:
    session.clear()
    session.permanent = True
    session["token"] = service.instructor.open_session(client_address())
