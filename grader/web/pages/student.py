"""A student's pages. The token in the address says who they are, and `Standing` what they may do and see."""

from collections.abc import Mapping
from contextlib import nullcontext
from dataclasses import replace
from datetime import datetime

from flask import Blueprint, Response, abort, g, jsonify, make_response, render_template, request, url_for

from ... import results
from .. import jobs
from ..answer_form import AnswerForm
from ..enrolment import fresh_variant
from ..service import service
from ..standing import Standing
from ..storage.attempts import Attempt
from ..storage.database import now
from ..storage.keys import code
from ..storage.students import Student
from .common import Page, course_with, found, go, language, say, slow_file

pages = Blueprint("student", __name__, url_prefix="/s/<token>")
_REFRESH = "4"  # s


@pages.url_value_preprocessor
def _identify(endpoint: str | None, values: Mapping[str, str] | None) -> None:
    student = found(service.students.with_token((values or {})["token"]))
    g.course = course_with(student.course)
    g.student = student


@pages.get("/", strict_slashes=False)
def answers(token: str) -> Page:
    return _answers_page(token, service.students.draft(g.student))


@pages.post("/", strict_slashes=False)
def submit(token: str) -> Page:
    # Work is on time if it arrived on time, however long it then waits for its turn.
    arrived, form = now(), _form()
    typed = form.typed(request.form)
    statuses = {step: preview.status for step, preview in form.previews(typed).items()}
    if request.form.get("sitting") != _sitting(g.student):
        return _answers_page(token, service.students.draft(g.student), "other_variant"), 409
    if request.form.get("action") != "submit":
        service.students.save_draft(g.student, typed)
        return _answers_page(token, typed)
    if "unreadable" in statuses.values():
        refusal, status = "unreadable", 422
    elif all(statuses[field.step.id] == "missing" for field in form.fields):
        refusal, status = "empty", 422
    else:
        # The same form with the same answers has the same receipt, however often it is sent.
        receipt = code(service.key, "receipt", token, request.form.get("form", ""), repr(typed), groups=2)
        if not (refusal := _hand_in(form, typed, receipt, arrived)):
            return go(".attempt", token=token, receipt=receipt)
        status = 409
    service.students.save_draft(g.student, typed)
    return _answers_page(token, typed, refusal), status


def _hand_in(form: AnswerForm, typed: Mapping[str, str], receipt: str, arrived: datetime) -> str:
    """Store the attempt, or say why not. Nothing can change between the check and the write."""
    with service.database.writing():
        student = found(service.students.get(g.student.id))
        standing = replace(service.standing(course_with(student.course), student), time=arrived)
        if any(attempt.receipt == receipt for attempt in standing.attempts):
            return ""
        if refusal := "other_variant" if _sitting(student) != _sitting(g.student) else standing.obstacle:
            return refusal
        service.attempts.add(student, replace(form.submission(student.name, typed), submitted_at=arrived), receipt)
        service.students.save_draft(student, typed)
    return ""


@pages.post("/draft")
def draft(token: str) -> Response:
    """Keep what is typed so far, and say how each box is read."""
    if request.form.get("sitting") != _sitting(g.student):
        abort(409)
    form = _form()
    typed = form.typed(request.form)
    service.students.save_draft(g.student, typed)
    return jsonify({step: preview._asdict() for step, preview in form.previews(typed).items()})


@pages.post("/draw")
def draw(token: str) -> Page:
    variants = service.edition(g.course).assignment.variants
    with service.database.writing():
        student = found(service.students.get(g.student.id))
        standing = service.standing(g.course, student)
        if not standing.may_draw:
            abort(404)
        if request.form.get("sitting") == _sitting(student):
            variant = fresh_variant(variants, student, standing.attempts)
            service.students.change(replace(student, variant=variant, draw=student.draw + 1))
    return go(".answers", token=token)


@pages.get("/receipts/<receipt>")
def attempt(token: str, receipt: str) -> Page:
    standing = _standing()
    own = _attempt(standing, receipt)
    edition, marked, marks = service.edition(g.course), None, None
    with edition.turn() if standing.sees_marks else nullcontext(False) as may_mark:
        if may_mark:
            marked = service.marked(g.course, g.student, own)
            marks = results.marks_fragment(marked, language(), not standing.sees_solution(own.variant))
    fields = edition.form(own.variant, language()).fields
    page = _page("web/receipt.html", token, standing, attempt=own, marked=marked, marks=marks, fields=fields)
    return make_response(page, {"Refresh": _REFRESH} if standing.sees_marks and not marked else {})


@pages.get("/receipts/<receipt>/feedback.pdf")
def feedback(token: str, receipt: str) -> Page:
    standing = _standing()
    own = _attempt(standing, receipt)
    if not standing.sees_marks:
        abort(404)
    hides = not standing.sees_solution(own.variant)
    (own,) = service.with_marks(g.course, [own])
    name, back = f"{g.student.name} {receipt}.pdf", url_for(".attempt", token=token, receipt=receipt)
    copy = service.edition(g.course).copy
    return slow_file(name, back, jobs.feedback_pdf, copy, language().code, g.student, own, hides, version=hides)


@pages.get("/solution")
def solution(token: str) -> Page:
    standing = _standing()
    variant = _released_variant(standing)
    working = service.edition(g.course).worked_solution(variant, language())
    return _page("web/student_solution.html", token, standing, variant=variant, working=working)


@pages.get("/solution.pdf")
def solution_pdf(token: str) -> Page:
    variant = _released_variant(_standing())
    name = f"{g.course.rules.name} {say('variant', variant=variant)}.pdf"
    copy = service.edition(g.course).copy
    return slow_file(name, url_for(".answers", token=token), jobs.solution_pdf, copy, language().code, variant)


def _standing() -> Standing:
    return service.standing(g.course, g.student)


def _form() -> AnswerForm:
    return service.edition(g.course).form(g.student.variant, language())


def _sitting(student: Student) -> str:
    """What a form was printed for. Answers to one variant must never be marked against another."""
    return f"{student.draw}:{student.variant}"


def _attempt(standing: Standing, receipt: str) -> Attempt:
    return found(next((attempt for attempt in standing.attempts if attempt.receipt == receipt), None))


def _released_variant(standing: Standing) -> str:
    variant = request.args.get("variant", standing.student.variant)
    return found(variant if standing.sees_solution(variant) else None)


def _answers_page(token: str, typed: Mapping[str, str], refusal: str = "") -> str:
    standing, form, edition = _standing(), _form(), service.edition(g.course)
    with edition.turn() if standing.sees_marks and standing.attempts else nullcontext(False) as may_mark:
        scores = {each.id: service.marked(g.course, g.student, each) for each in standing.attempts if may_mark}
    context = {"form": form, "typed": typed, "previews": form.previews(typed), "refusal": refusal, "scores": scores}
    return _page("web/answers.html", token, standing, **context)


def _page(template: str, token: str, standing: Standing, **context: object) -> str:
    has_variants = len(service.edition(g.course).assignment.variants) > 1
    shared = {"token": token, "sitting": _sitting(standing.student), "has_variants": has_variants}
    return render_template(
        template, standing=standing, student=standing.student, rules=standing.rules, **shared, **context
    )
