"""The pages that need neither a sign-in nor a student's link."""

from flask import Blueprint, Response, abort, redirect, render_template, request, session

from ..security import client_address, own_path, signed_in
from ..service import service
from ..storage.accounts import INSTRUCTOR, INSTRUCTORS_LOGIN, LOCKOUT, Account
from .assets import ASSETS, asset_data, asset_type
from .common import Page, found, go, say
from .forms import FormError, login, new_password

pages = Blueprint("public", __name__)


@pages.get("/healthz")
def health() -> Response:
    service.database.rows("SELECT 1 FROM accounts")
    if service.database.is_disk_full():
        return Response("disk full\n", 503, mimetype="text/plain")
    return Response("ok\n", mimetype="text/plain")


@pages.get("/static/<name>")
def asset(name: str) -> Response:
    if name not in ASSETS:
        abort(404)
    return Response(asset_data(name), mimetype=asset_type(name), headers={"Cache-Control": "public, max-age=2592000"})


@pages.route("/setup/<token>", methods=["GET", "POST"])
def set_up(token: str) -> Page:
    if not (account := service.accounts.with_setup_token(token)):
        return render_template("web/error.html", key="setup", detail=""), 404
    if request.method == "GET":
        return render_template("web/password.html", is_setup=True, whose=account, error="")
    try:
        if not service.accounts.set_password(account, new_password(request.form), token):
            abort(404)
    except FormError as error:
        return render_template("web/password.html", is_setup=True, whose=account, error=error), 422
    begin_session(account)
    return go("classes.index")


@pages.route("/sign-in", methods=["GET", "POST"])
def sign_in() -> Page:
    def form(error: str = "") -> str:
        has_password = found(service.accounts.get(INSTRUCTOR)).has_password
        has_assistants = len(service.accounts.every()) > 1
        return render_template(
            "web/sign_in.html", has_password=has_password, has_assistants=has_assistants, error=error
        )

    if request.method == "POST":
        who = login(request.form, INSTRUCTORS_LOGIN)
        if not service.accounts.may_try(who, client_address()):
            return form(say("sign_in.locked", minutes=LOCKOUT.seconds // 60)), 429
        if not (account := service.accounts.with_password(who, request.form.get("password", ""))):
            return form(say("sign_in.wrong")), 403
        begin_session(account)
    elif not signed_in():
        return form()
    return redirect(request.script_root + own_path(request.args.get("next", "")), 303)


def begin_session(account: Account) -> None:
    session.clear()
    session.permanent = True
    session["token"] = service.accounts.open_session(account, client_address())
