"""The password and the session of whoever is signed in."""

from flask import Blueprint, render_template, request, session

from ..security import client_address, for_assistants
from ..service import service
from ..storage.accounts import LOCKOUT
from .access import account
from .common import Page, go, say
from .forms import FormError, new_password
from .public import begin_session

pages = Blueprint("account", __name__)


@pages.route("/password", methods=["GET", "POST"])
@for_assistants
def password() -> Page:
    if request.method == "GET":
        return render_template("web/password.html", is_setup=False, whose=account(), error="")
    try:
        chosen = new_password(request.form)
        if not service.accounts.may_try(account().login, client_address()):
            raise FormError(say("sign_in.locked", minutes=LOCKOUT.seconds // 60))
        if not service.accounts.with_password(account().login, request.form.get("current", "")):
            raise FormError(say("sign_in.wrong"))
    except FormError as error:
        return render_template("web/password.html", is_setup=False, whose=account(), error=error), 422
    service.accounts.set_password(account(), chosen)
    begin_session(account())
    return go("classes.index", say("password.changed"))


@pages.post("/sign-out")
@for_assistants
def sign_out() -> Page:
    service.accounts.close_session(session["token"])
    session.clear()
    return go("public.sign_in")
