"""The instructor's page of assistants: their accounts, and the groups that each works with."""

import re

from flask import Blueprint, render_template, request, url_for

from ..service import service
from ..storage.accounts import Account
from . import forms
from .access import note
from .common import Page, found, go, public_url, say

pages = Blueprint("assistants", __name__, url_prefix="/assistants")
_LOGIN = re.compile(r"[\w.@+-]{2,60}")


@pages.route("", methods=["GET", "POST"])
def index() -> Page:
    if request.method == "GET":
        return _page()
    login = forms.login(request.form, "")
    if not _LOGIN.fullmatch(login):
        return _page(error=say("assistants.bad_login")), 422
    with service.database.writing():
        if assistant := service.accounts.add_assistant(login, forms.line(request.form, "name") or login):
            _set_groups(assistant)
    return _invite(assistant) if assistant else (_page(error=say("assistants.taken")), 422)


@pages.post("/<id:account_id>")
def change(account_id: int) -> Page:
    assistant = found(service.accounts.get(account_id))
    assistant = found(None if assistant.is_instructor else assistant)
    match request.form.get("action"):
        case "invite":
            return _invite(assistant)
        case "close":
            service.accounts.close(assistant.id)
        case _:
            _set_groups(assistant)
    return go(".index", say("saved"))


def _set_groups(assistant: Account) -> None:
    ticked = set(request.form.getlist("groups"))
    chosen = set()
    with service.database.writing():
        for each in service.classes.every():
            before = {name for class_id, name in assistant.groups if class_id == each.id}
            groups = service.classes.groups(each.id)
            after = before if each.is_archived else {name for name in groups if f"{each.id}:{name}" in ticked}
            chosen |= {(each.id, name) for name in after}
            if after != before:
                names = ", ".join(sorted(name or say("assistants.no_group") for name in after))
                note(each, "assistant", name=assistant.name, groups=names or "–")
        service.accounts.set_groups(assistant.id, chosen)


def _invite(assistant: Account) -> str:
    """The link is shown this once: only its hash is kept."""
    token = service.accounts.new_setup_token(assistant.id)
    return _page(invited=(assistant, public_url(url_for("public.set_up", token=token))))


def _page(error: str = "", invited: tuple[Account, str] | None = None) -> str:
    assistants = [each for each in service.accounts.every() if not each.is_instructor]
    classes = [(each, service.classes.groups(each.id)) for each in service.classes.every() if not each.is_archived]
    return render_template("web/assistants.html", assistants=assistants, classes=classes, invited=invited, error=error)
