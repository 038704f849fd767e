"""The instructor's password and session."""

from flask import Blueprint, render_template, request, session

from ..security import client_address
from ..service import service
from ..storage.instructor import LOCKOUT
from .common import Page, go, say
from .forms import FormError, new_password
from .public import begin_session

pages = Blueprint("account", __name__)


@pages.route("/password", methods=["GET", "POST"])
def password() -> Page:
    if request.method == "GET":
        return render_template("web/password.html", is_setup=False, error="")
    try:
        chosen = new_password(request.form)
        if not service.instructor.may_try(client_address()):
            raise FormError(say("sign_in.locked", minutes=LOCKOUT.seconds // 60))
        if not service.instructor.is_password(request.form.get("current", "")):
            raise FormError(say("sign_in.wrong"))
    except FormError as error:
        return render_template("web/password.html", is_setup=False, error=error), 422
    service.instructor.set_password(chosen)
    begin_session()
    return go("courses.index", say("password.changed"))


@pages.post("/sign-out")
def sign_out() -> Page:
    service.instructor.close_session(session["token"])
    session.clear()
    return go("public.sign_in")
