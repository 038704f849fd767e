"""The instructor's pages: the registered sites, and for each of their courses its class, students and unsent marks."""

from collections.abc import Mapping

from flask import Blueprint, flash, render_template, request, url_for

from ....derive.errors import FaultbookError
from ...language.messages import LANGUAGES
from .. import times
from ..pages import forms
from ..pages.access import account, class_with
from ..pages.common import Page, found, go, in_own_words, language, public_url, say
from ..pages.forms import FormError
from ..pages.members import are_links_local
from ..service import service
from ..storage.keys import random_code
from . import signing
from .calls import origin_of
from .contexts import Context, Contexts
from .entrance import own_addresses
from .learners import Learners
from .outbox import Outbox
from .platforms import INVITATION_LIFE, MOODLES_PATHS, Platform, Platforms

pages = Blueprint("moodle", __name__, url_prefix="/moodle")
_COURSE = "/courses/<id:context_id>"
_NEW = "new"


@pages.app_template_global("lti")
def word(key: str, **fields: object) -> str:
    return language()(f"lti.{key}", **fields)


@pages.app_template_global("moodle_troubles")
def troubles(class_id: int) -> list[tuple[Context, int, int]]:
    """The class's courses that need the instructor, each with its count of waiting students and of failing marks."""
    counted = [
        (each, len(Learners(service).waiting(each)), Outbox(service).count_troubles(each))
        for each in Contexts(service).of_class(class_id)
    ]
    return [(context, waiting, failing) for context, waiting, failing in counted if waiting or failing]


@pages.route("", methods=["GET", "POST"])
def sites() -> Page:
    if request.method == "GET":
        return _sites_page()
    platforms = Platforms(service.database)
    try:
        if request.form.get("action") != "by_hand":
            token = platforms.invite(_address(request.form, "site"))
            return _sites_page(invitation=public_url(url_for("lti.register", key=token)))
        platforms.save(_typed_platform(request.form))
    except FormError as error:
        return _sites_page(error=error), 422
    return go(".sites", say("saved"))


def _typed_platform(form: Mapping[str, str]) -> Platform:
    issuer = _address(form, "issuer").rstrip("/")
    urls = {name: _address(form, name, issuer + path) for name, path in MOODLES_PATHS.items()}
    ids = {name: forms.line(form, name) for name in ("client_id", "deployments")}
    if empty := [name for name, value in ids.items() if not value]:
        raise FormError(say("form.empty", field=word(f"field.{empty[0]}")))
    return Platform(0, issuer, **ids, **urls)


def _address(form: Mapping[str, str], name: str, default: str = "") -> str:
    if not origin_of(url := forms.line(form, name) or default):
        raise FormError(word("no_address", field=word(f"field.{name}")))
    return url


def _sites_page(invitation: str = "", error: object = "") -> str:
    contexts, classes = Contexts(service), {each.id: each for each in service.classes.every()}
    return render_template(
        "web/lti/sites.html",
        sites=[(each, contexts.of_platform(each)) for each in Platforms(service.database).every()],
        classes=classes,
        own=own_addresses(),
        public_key=signing.public_pem(service.folder),
        paths=MOODLES_PATHS,
        invitation=invitation,
        days=INVITATION_LIFE.days,
        is_local=are_links_local(),
        error=error,
    )


@pages.post("/sites/<id:platform_id>/remove")
def remove_site(platform_id: int) -> Page:
    platforms = Platforms(service.database)
    platforms.remove(found(platforms.get(platform_id)))
    return go(".sites", word("sites.removed"))


@pages.get(_COURSE)
def course(context_id: int) -> Page:
    context = found(Contexts(service).get(context_id))
    return _course_page(context) if context.class_id else _tie_page(context, {"language": language().code})


def _tie_page(context: Context, values: Mapping[str, str], error: object = "") -> str:
    classes = [(each.id, each.name) for each in service.classes.every() if not each.is_archived]
    return render_template("web/lti/tie.html", context=context, classes=classes, values=values, error=error)


def _course_page(context: Context) -> str:
    own_class, learners = class_with(context.class_id or 0), Learners(service)
    places, everyone = learners.places(context), learners.of_context(context)
    members = {each.id: each for each in service.members.of_class(own_class.id)}
    return render_template(
        "web/lti/course.html",
        context=context,
        own_class=own_class,
        courses=service.courses.of_class(own_class.id),
        activities=Contexts(service).activities(context),
        unsent=Outbox(service).unsent(context),
        waiting=[(each, places.suggested(each)) for each in everyone if not each.member],
        seated=[(each, members[each.member]) for each in everyone if each.member],
        free=places.free,
    )


@pages.post(f"{_COURSE}/class")
def tie(context_id: int) -> Page:
    contexts, form = Contexts(service), request.form
    try:
        with service.database.writing():
            context = found(contexts.get(context_id))
            if not context.class_id:
                context = contexts.tie(context, _chosen_class(context, form))
    except FormError as error:
        return _tie_page(context, form, error), 422
    return fetch_students(context.id)


def _chosen_class(context: Context, form: Mapping[str, str]) -> int:
    if form.get("class", _NEW) != _NEW:
        return class_with({str(each.id): each.id for each in service.classes.every()}.get(form["class"], 0)).id
    code, zone = forms.choice(form, "language", LANGUAGES), forms.choice(form, "time_zone", times.time_zones())
    return service.classes.add(context.title, code, zone, random_code()).id


def _tied(context_id: int) -> Context:
    context = found(Contexts(service).get(context_id))
    class_with(found(context.class_id))
    return context


def _back(context: Context, message: str = "") -> Page:
    return go(".course", message, context_id=context.id)


@pages.post(f"{_COURSE}/fetch")
def fetch_students(context_id: int) -> Page:
    context = _tied(context_id)
    if not context.members_url:
        flash(word("students.no_list"), "warn")
        return _back(context)
    try:
        count = Learners(service).fetch(found(Platforms(service.database).get(context.platform)), context)
    except FaultbookError as error:
        flash(in_own_words(error), "bad")
        return _back(context)
    return _back(context, word("students.fetched", count=count))


@pages.post(f"{_COURSE}/students")
def seat(context_id: int) -> Page:
    """A place that has been taken since the form was opened, or that is chosen twice, goes to nobody else."""
    learners = Learners(service)
    with service.database.writing():
        context = _tied(context_id)
        free = {str(each.id): each for each in learners.places(context).free}
        wishes = [(each, request.form.get(f"learner:{each.id}", "")) for each in learners.waiting(context)]
        chosen = [wish for _, wish in wishes]
        for learner, wish in wishes:
            if wish in free and chosen.count(wish) == 1:
                learners.seat(learner, free[wish].id, account().id)
            elif wish not in ("", _NEW):
                flash(word("students.taken", name=learner.name), "warn")
        learners.enrol(context, [learner for learner, wish in wishes if wish == _NEW])
    return _back(context, say("saved"))


@pages.post(f"{_COURSE}/unseat")
def unseat(context_id: int) -> Page:
    context, learners = _tied(context_id), Learners(service)
    learners.unseat(found(learners.get(context, request.form.get("subject", ""))), account().id)
    return _back(context, word("students.unseated"))


@pages.post(f"{_COURSE}/activities")
def point(context_id: int) -> Page:
    contexts = Contexts(service)
    with service.database.writing():
        context = _tied(context_id)
        for activity in contexts.activities(context):
            if (named := request.form.get(f"activity:{activity.id}")) is not None:
                contexts.point(activity, contexts.course_named(context, named))
    return _back(context, say("saved"))


@pages.post(f"{_COURSE}/send")
def send(context_id: int) -> Page:
    context, outbox = found(Contexts(service).get(context_id)), Outbox(service)
    (outbox.start_over if request.form.get("action") == "all" else outbox.hurry)(context)
    return _back(context, word("marks.hurried"))


@pages.post(f"{_COURSE}/forget")
def forget(context_id: int) -> Page:
    contexts = Contexts(service)
    contexts.forget(found(contexts.get(context_id)))
    return go(".sites", word("course.forgotten"))
