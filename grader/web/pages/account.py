"""The instructor's password and session."""

from flask import Blueprint, render_template, request, session

from faultbook.grader.web.pages.common import Page, go, say
from faultbook.grader.web.pages.forms import FormError, new_password
from faultbook.grader.web.pages.public import begin_session
from faultbook.grader.web.security import client_address
from faultbook.grader.web.service import service
from faultbook.grader.web.storage.instructor import LOCKOUT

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
