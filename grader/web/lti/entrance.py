"""The routes that a platform sends browsers to. They need no sign-in and give none, and may stand in its frames."""

from typing import cast
from urllib.parse import urlencode

from flask import Blueprint, Response, current_app, g, jsonify, redirect, render_template, request, url_for
from werkzeug.local import LocalProxy

from ....derive.errors import FaultbookError
from ....derive.messages import Message
from ..pages.common import Page, found, public_url
from ..security import PLATFORMS_BLUEPRINT, STUDENTS_BLUEPRINTS, allow
from ..service import service
from ..standing import Standing
from ..storage.courses import Course
from ..storage.database import log, now
from ..storage.keys import hashed, random_code
from . import claims, signing
from .calls import LtiError, refuse_foreign
from .contexts import ASSIGNMENT, Activity, Context, Contexts
from .launches import Launches, Verified, incomplete_launch, stale_launch
from .learners import Learners
from .platforms import OwnAddresses, Platforms

pages = Blueprint(PLATFORMS_BLUEPRINT, __name__, url_prefix="/lti")
pages.record_once(lambda state: state.app.extensions.update(launches=Launches(state.app.extensions["faultbook"])))
launches = cast(Launches, LocalProxy(lambda: current_app.extensions["launches"]))
_COOKIE = "faultbook_lti"
_HINTS = ("login_hint", "lti_message_hint")
_CHOICE_LIFE = 3600  # s


def own_addresses() -> OwnAddresses:
    launch, keys, login = (public_url(url_for(f"lti.{name}")) for name in ("launch", "key_set", "login"))
    return OwnAddresses(launch, keys, login, choice=f"{launch}?choose=1")


@pages.before_request
def _allow_any_frame() -> None:
    """Even a site that is not registered must be able to show why it is refused."""
    allow("frame-ancestors", ["*"])


@pages.after_app_request
def _allow_the_classes_frames(response: Response) -> Response:
    if request.blueprint in STUDENTS_BLUEPRINTS and "member" in g and response.mimetype == "text/html":
        platforms = Platforms(service.database).of_class(g.member.class_id)
        allow("frame-ancestors", [origin for each in platforms for origin in each.origins])
    return response


@pages.errorhandler(FaultbookError)
def _refusal(error: FaultbookError) -> Page:
    log.warning(error.message)
    return render_template("web/lti/refusal.html", error=error), 403


@pages.get("/jwks")
def key_set() -> Response:
    return jsonify(keys=[signing.public_key(service.folder)])


@pages.get("/register")
def register() -> Page:
    invitation, url, token = (
        request.args.get(name, "") for name in ("key", "openid_configuration", "registration_token")
    )
    if not url:
        return render_template("web/lti/registration.html", is_done=False)
    Platforms(service.database).register(invitation, url, token, own_addresses())
    return render_template("web/lti/registration.html", is_done=True)


@pages.route("/login", methods=["GET", "POST"])
def login() -> Page:
    """A cookie ties the launch to this browser. Choosing an assignment must stay in its frame, and needs none."""
    asked = {name: request.values[name] for name in ("iss", "client_id", *_HINTS) if name in request.values}
    platform, own = launches.platform_named(asked.get("iss", ""), asked.get("client_id", "")), own_addresses()
    if _browser() or request.values.get("target_link_uri") == own.choice:
        hints = {name: asked[name] for name in _HINTS if name in asked}
        return redirect(launches.login_url(platform, hints, own.launch, _browser()), 303)
    again = f"{own.login}?{urlencode(asked)}"
    if "tried" in request.args:
        return render_template("web/lti/new_tab.html", url=again, text="no_cookies")
    response, is_secure = redirect(f"{again}&tried=1", 303), request.is_secure
    # Browsers let a cookie into another site's frame only over TLS.
    same_site = "None" if is_secure else "Lax"
    response.set_cookie(
        _COOKIE, random_code(), httponly=True, secure=is_secure, samesite=same_site, partitioned=is_secure
    )
    return response


def _browser() -> str:
    return hashed(request.cookies[_COOKIE]) if _COOKIE in request.cookies else ""


@pages.post("/launch")
def launch() -> Page:
    if "error" in request.form:
        raise stale_launch()
    verified = launches.verify(request.form.get("state", ""), request.form.get("id_token", ""))
    platform, said, person, _ = verified
    contexts = Contexts(service)
    if said.kind == "LtiDeepLinkingRequest" and said.choosing and person.is_teacher:
        return _choice(verified, said.choosing, contexts.note(platform, said))
    if said.kind != "LtiResourceLinkRequest" or not said.activity:
        raise incomplete_launch()
    if not (person.is_teacher or person.is_student):
        raise LtiError(Message("Only the course's students and teachers can open this activity."))
    context = contexts.note(platform, said)
    activity = contexts.note_activity(context, said.activity, said)
    return (_teachers_way if person.is_teacher else _students_way)(verified, context, activity)


def _choice(verified: Verified, choosing: claims.Choosing, context: Context) -> str:
    """Each button carries the signed answer for its assignment straight back to the platform."""
    platform = verified.platform
    refuse_foreign(choosing.deep_link_return_url, platform.origins)
    for directive in ("frame-ancestors", "form-action"):
        allow(directive, platform.origins)
    answer = {
        "iss": platform.client_id,
        "aud": platform.issuer,
        f"{claims.LTI}message_type": "LtiDeepLinkingResponse",
        f"{claims.LTI}version": verified.launch.version,
        f"{claims.LTI}deployment_id": verified.launch.deployment,
        **({} if choosing.data is None else {f"{claims.DEEP_LINKING}data": choosing.data}),
    }
    choices = []
    for course in service.courses.of_class(context.class_id or 0):
        own = {"nonce": random_code(), f"{claims.DEEP_LINKING}content_items": [_content_item(course)]}
        choices.append((course, signing.signed(service.folder, answer | own, _CHOICE_LIFE)))
    return render_template("web/lti/choice.html", context=context, choices=choices, back=choosing.deep_link_return_url)


def _content_item(course: Course) -> dict[str, object]:
    edition = service.edition(course)
    # Moodle takes only a whole maximum. Marks are shares, so any will do.
    most = max(round(edition.max_points(edition.assignment.variants[0])), 1)
    column = {} if course.rules.is_practice else {"lineItem": {"scoreMaximum": most}}
    return {"type": "ltiResourceLink", "title": course.rules.name, "custom": {ASSIGNMENT: str(course.id)}, **column}


def _teachers_way(verified: Verified, context: Context, activity: Activity) -> Page:
    """To a page that asks for Faultbook's own password: the tool may be open to every teacher of the site."""
    # Moodle gives a course's list only once the course has an activity, so this may be the first chance.
    if context.members_url and _takes_students(context):
        try:
            Learners(service).fetch(verified.platform, context)
        except FaultbookError as error:
            log.warning(error.message)
    if activity.course:
        url = url_for("marks.grid", course_id=activity.course)
    else:
        url = url_for("moodle.course", context_id=context.id)
    if request.headers.get("Sec-Fetch-Dest") == "document":
        return redirect(url, 303)
    return render_template("web/lti/new_tab.html", url=url, text="teachers")


def _students_way(verified: Verified, context: Context, activity: Activity) -> Page:
    if not (context.class_id and activity.course):
        raise LtiError(Message("This activity has no assignment yet. Tell the instructor."))
    learners, person = Learners(service), verified.person
    if not learners.get(context, person.subject):
        if not _takes_students(context):
            raise LtiError(Message("The class is in the archive, and takes no new students."))
        learners.take_in(context, [person])
    if not (member_id := found(learners.get(context, person.subject)).member):
        raise LtiError(Message("The instructor has yet to find you on the class's list. Tell them, and come back."))
    # A post from another site brings no cookie over plain HTTP, so it is checked one step later.
    return redirect(
        url_for(".enter", ticket=launches.sealed("entry", verified.browser, member_id, activity.course)), 303
    )


def _takes_students(context: Context) -> bool:
    own_class = service.classes.get(context.class_id or 0)
    return bool(own_class and not own_class.is_archived)


@pages.get("/enter")
def enter() -> Page:
    browser, member_id, course_id = launches.unsealed("entry", request.args.get("ticket", ""))
    if not browser or browser != _browser():
        raise LtiError(Message("This launch was begun in another browser. Open the activity in Moodle again."))
    member, course = found(service.members.get(member_id)), found(service.courses.get(course_id))
    if not (token := service.members.token(member)):
        raise LtiError(Message("Your access has been revoked. Ask the instructor to issue you a new link."))
    student = next(each for each in service.students.of_member(member) if each.course == course.id)
    if Standing(course, student, (), now()).is_open_yet:
        return redirect(url_for("work.answers", token=token, course_id=course.id), 303)
    return redirect(url_for("student.answers", token=token), 303)
