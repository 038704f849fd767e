"""Walks over the route table, so that a route added later is held to the same rules."""

import re
from datetime import timedelta
from io import BytesIO

import pytest
from flask import url_for
from openpyxl import load_workbook
from pypdf import PdfReader

from faultbook.grader.web.storage.database import now
from tests.grader.web.site import RULES_FORM, boxes, cascade, downloaded, right_values

# A platform's signature admits to these, as the tests in lti/ show.
PLATFORMS = {"/lti/jwks", "/lti/register", "/lti/login", "/lti/launch", "/lti/enter"}
PUBLIC = {"/healthz", "/static/<name>", "/setup/<token>", "/sign-in", *PLATFORMS}
SECRET_ANSWER = "7,7171"


@pytest.fixture(autouse=True)
def _manuscript(site):
    site.service.manuscripts.add(cascade(), "manuscript")


def requests_of(site, is_wanted, **values):
    values = {
        "course_id": 1,
        "student_id": 1,
        "attempt_id": 1,
        "class_id": 1,
        "member_id": 1,
        "appeal_id": 1,
        "account_id": 2,
        "platform_id": 1,
        "context_id": 1,
        "manuscript_id": 1,
        "bundled_name": "stiff-bus",
        "name": "gradebook.csv",
        **values,
    }
    with site.app.test_request_context():
        found = [
            (method, url_for(rule.endpoint, **{name: values[name] for name in rule.arguments}))
            for rule in site.app.url_map.iter_rules()
            if is_wanted(rule.rule)
            for method in sorted(rule.methods & {"GET", "POST"})
        ]
    assert found
    return found


def is_students(rule):
    return rule.startswith("/s/<token>")


def is_instructors(rule):
    return rule not in PUBLIC and not is_students(rule)


def tie_to_moodle(site):
    """Student 01 of the first class is also a student of a platform's course. Nothing here calls the platform."""
    insert, url = site.service.database.insert, "http://localhost"
    insert("lti_platforms", issuer=url, client_id="1", deployments="1", login_url=url, token_url=url, keys_url=url)
    insert("lti_contexts", platform=1, key="1", title="Their course", members_url="", class_id=1)
    insert("lti_activities", context=1, key="1", title="Their activity", line_item="", course=1)
    insert("lti_learners", context=1, subject="1", name="Student 01", email="", student_id="", member=1)


def contents(site):
    return list(site.service.database._connection.iterdump())


def test_every_instructor_route_needs_a_sign_in(site):
    link, _ = site.course("7", "8")
    site.hand_in(link, boxes("7"))
    tie_to_moodle(site)
    student = site.app.test_client()
    student.get(link)
    with student.session_transaction() as session:
        session.update(csrf="known", token=link.removeprefix("/s/"))
    before = contents(site)
    for method, path in requests_of(site, is_instructors):
        response = student.open(path, method=method, data={"csrf": "known", "sure": "1"})
        assert (response.status_code, response.location.partition("?")[0]) == (303, "/sign-in"), path
    assert contents(site) == before


def test_every_form_needs_its_csrf_token(site):
    link, other = site.course("7", "8", is_practice=True)
    site.hand_in(link, boxes("7"))
    setup = site.service.accounts.new_setup_token()
    posts = requests_of(site, lambda rule: rule not in {"/setup/<token>", *PLATFORMS}, token=link[3:], receipt="any")
    others = site.form(other)["csrf"]
    before = contents(site)
    for method, path in [*posts, ("POST", f"/setup/{setup}")]:
        for token in ("", "wrong", "ключ", others) if method == "POST" else ():
            assert site.instructor.post(path, data={"csrf": token, "sure": "1"}).status_code == 403, path
    assert contents(site) == before


def test_no_student_route_opens_without_a_live_link(site):
    (link,) = site.course("7", show_solution="after_attempt")
    form = site.form(link)
    site.hand_in(link, boxes("7"))
    site.post("/courses/1/students/1/link", action="revoke")
    for token in (link[3:], "00000-00000-00000-00000", "None"):
        for method, path in requests_of(site, is_students, token=token, receipt=site.attempts()[0].receipt):
            response = site.visitor.open(path, method=method, data=form)
            assert response.status_code == 404, path
            assert "Student 01" not in response.text


def test_no_student_sees_anothers_work(site):
    mine, theirs, namesake = site.course("7", "8", "7", show_solution="after_attempt")
    site.hand_in(theirs, boxes("8") | {"a:x.G": SECRET_ANSWER})
    shared = boxes("7", {"x.W1": 1.31, "x.T2": 1.47})
    site.hand_in(namesake, shared)
    site.hand_in(mine, shared)
    assert "shared errors" in site.instructor.get("/courses/1/").text
    form = site.form(mine)
    for attempt in site.attempts():
        for method, path in requests_of(site, is_students, token=mine[3:], receipt=attempt.receipt):
            is_mine = attempt.student == 1
            if is_mine and path.endswith("feedback.pdf"):
                continue
            response = site.visitor.open(f"{path}?variant=8&student=2", method=method, data=form)
            assert not re.search(f"Student 0[23]|{SECRET_ANSWER}|{theirs}|{namesake}", response.text), path
            if "/solution" in path or (attempt.receipt in path and not is_mine):
                assert response.status_code == 404, path


def two_groups(site):
    """Student 01 is in group A and Student 02 in B. Each has an attempt, an override, a draft and an appeal."""
    links = site.course("7", "7", groups="AB", attempts=2)
    for at, link in enumerate(links, 1):
        own = {"a:x_sum.K": SECRET_ANSWER} if at == 1 else {}
        receipt = site.hand_in(link, boxes("7", {"x.W1": 1.31, "x.T2": 1.47}) | own).request.path
        site.visitor.post(f"{receipt}/appeal", data=site.form(link) | {"step": "x.W1", "question": f"Question {at}"})
        site.hand_in(link, {"action": "check", "a:x.G": "9"} | own)
        site.post(f"/courses/1/students/{at}/attempts/{at}", step="x.G", points="0", reason=f"Reason {at}")
    tie_to_moodle(site)
    return links


# Enough for any form to be taken from someone who may send it.
EVERY_FIELD = RULES_FORM | {"csrf": "known", "sure": "1", "variant": "8", "step": "x.W1", "points": "1", "reason": "R"}
EVERY_FIELD |= {"void_reason": "R", "answer": "A", "comment": "C", "roster": "New Person", "a:x.G": "1", "edition": "1"}


@pytest.mark.parametrize("groups", [[(1, "B")], [(2, "A")]], ids=["another group", "another class"])
def test_an_assistant_gets_nothing_of_other_groups(site, groups):
    links = two_groups(site)
    site.course("1", groups="A")
    assistant, before = site.assistant(*groups), contents(site)
    private = f"Student 01|{SECRET_ANSWER}|{links[0]}|Question 1|Reason 1|shared errors"
    opened = 0
    for method, path in requests_of(site, lambda rule: is_instructors(rule) and rule != "/sign-out"):
        response = assistant.open(f"{path}?student=1" * ("entry" in path) or path, method=method, data=EVERY_FIELD)
        assert not re.search(private, response.text), path
        is_own = path in ("/", "/password") or (groups == [(1, "B")] and not re.search(r"students/1|/entry", path))
        assert is_own or response.status_code == 404, path
        opened += response.status_code == 200
    assert opened > (12 if groups == [(1, "B")] else 1)
    assert contents(site) == before


def test_an_assistant_marks_their_own_group_and_changes_no_rules(site):
    two_groups(site)
    assistant = site.assistant((1, "A"))
    refused = {
        re.sub(r"/1\b", "", path)
        for method, path in requests_of(site, lambda rule: is_instructors(rule) and rule != "/sign-out")
        if method == "POST" and assistant.post(path, data=EVERY_FIELD).status_code == 404
    }
    of_a_class = ("new", "settings", "copy", "archive", "delete", "students", "students/remove")
    of_a_course = (
        "new",
        "settings",
        "close",
        "delete",
        "assignment",
        "variants",
        "tolerances",
        "correct",
        "students",
        "students/remove",
    )
    assert refused == {
        *(f"/classes/{page}" for page in of_a_class),
        *(f"/courses/{page}" for page in of_a_course),
        *("/moodle", "/moodle/sites/remove"),
        *(
            f"/moodle/courses/{page}"
            for page in ("class", "fetch", "students", "unseat", "activities", "send", "forget")
        ),
        *("/assistants", "/assistants/2", "/backups", "/editor"),
        *(f"/editor/{page}" for page in ("", "table", "task", "ask", "vary", "variants", "text")),
        *(f"/editor/{page}" for page in ("finish", "undo", "delete")),
    }
    instructors_own = ("/backups", "/assistants", "/editor", "/gallery")
    for method, path in requests_of(site, lambda rule: rule.startswith(instructors_own)):
        assert assistant.open(path, method=method, data=EVERY_FIELD).status_code == 404, path
    assert "Ann Assistant" in site.instructor.get("/courses/1/students/1").text


def test_an_assistant_is_not_handed_the_file_that_the_instructor_waits_for(site):
    two_groups(site)
    path = "/courses/1/files/answers.xlsx"
    downloaded(site.instructor, path)
    book = load_workbook(BytesIO(downloaded(site.assistant((1, "B")), f"{path}?stage=ready").data))
    cells = {cell for sheet in book for row in sheet.values for cell in row}
    assert "Student 02" in cells and "Student 01" not in cells


def test_a_link_opens_no_work_of_another_class_and_none_before_its_time(site):
    (link,) = site.course("7", opens_at=now() + timedelta(days=1))
    site.course("7")
    for course_id in (1, 2):
        for method, path in requests_of(site, is_students, token=link[3:], receipt="any", course_id=course_id):
            response = site.visitor.open(path, method=method)
            is_list = (method, path) == ("GET", f"{link}/")
            assert response.status_code == (200 if is_list else 404) and "<svg" not in response.text, path


def test_a_platforms_routes_give_nothing_without_its_signature(site):
    two_groups(site)
    before = contents(site)
    for method, path in requests_of(site, PLATFORMS.__contains__):
        response = site.instructor.open(path, method=method, data=EVERY_FIELD)
        assert response.status_code == (200 if path in ("/lti/jwks", "/lti/register") else 403), path
        assert not re.search("Student 0|Their|/s/", response.text), path
    assert contents(site) == before


def printed_numbers(text):
    text = re.sub(r"<svg.*?</svg>", "", text, flags=re.DOTALL)
    return {float(number.replace(",", ".")) for number in re.findall(r"\d+[.,]\d+|\d+(?=\s[kк][AА])", text)}


def right_answers_in(text):
    """Those of variant 7 that are calculated, and so are not among its data."""
    numbers, values = printed_numbers(text), right_values("7")
    return [step for step, value in values.items() if any(abs(each / value - 1) < 1e-3 for each in numbers)]


@pytest.mark.parametrize(
    "rules",
    [
        {"show_marks": "withheld", "show_solution": "withheld", "is_practice": True},
        {"show_marks": "after_deadline", "show_solution": "after_deadline", "deadline": now() + timedelta(days=1)},
        {"show_marks": "after_deadline", "show_solution": "after_deadline"},
        {"show_marks": "after_attempt", "show_solution": "after_attempt", "attempts": 2},
        {"show_marks": "after_attempt", "show_solution": "after_attempt", "attempts": None},
    ],
)
def test_no_student_sees_an_answer_before_its_release(site, rules):
    (link,) = site.course("7", **rules)
    site.hand_in(link, boxes("7", dict.fromkeys(right_values("7"), 1.37)))
    form = site.form(link) | {"action": "check", "a:x.G": "5", "step": "x.G", "question": "Why?"}
    has_marks = rules["show_marks"] == "after_attempt"
    for method, path in requests_of(site, is_students, token=link[3:], receipt=site.attempts()[0].receipt):
        for query in ("", "?stage=ready&variant=7") if not path.endswith(("/draw", "/tutor")) else ():
            if method == "GET":
                response = downloaded(site.visitor, path + query)
            else:
                response = site.visitor.post(path + query, data=form, follow_redirects=True)
            is_open = "/solution" not in path and (has_marks or not path.endswith((".pdf", "/appeal")))
            assert response.status_code == (200 if is_open else 404), path
            is_pdf = response.mimetype == "application/pdf"
            text = (
                " ".join(p.extract_text() for p in PdfReader(BytesIO(response.data)).pages) if is_pdf else response.text
            )
            assert right_answers_in(text) == [], path
            assert has_marks or not re.search(r'class="(wrong|mistake|carried)"|of 20', text), path


def test_the_search_for_answers_finds_them_once_released(site):
    (link,) = site.course("7", show_solution="after_attempt")
    receipt = site.hand_in(link, {"a:x.G": "5"})
    for page in (receipt, site.visitor.get(f"{link}/solution")):
        assert right_answers_in(page.text) == list(right_values("7"))


@pytest.mark.parametrize("code", ["uk", "ru", "bg", "en"])
def test_every_page_opens_and_asks_no_other_host(site, code):
    link, _ = site.course("7", "8", show_solution="after_attempt", deadline=now() + timedelta(days=1))
    site.hand_in(link, boxes("7", {"I_b.4": 3**0.5}))
    site.post("/courses/1/students/1/attempts/1", step="x.G", points="0", reason="Why")
    tie_to_moodle(site)
    values = {"token": link[3:], "receipt": site.attempts()[0].receipt}
    for method, path in requests_of(
        site, lambda rule: rule not in PUBLIC and not rule.endswith((".pdf", "backups/<name>", "/tutor")), **values
    ):
        # Drawing every bundled diagram is slow, and once is enough.
        if method == "GET" and (path != "/gallery" or code == "uk"):
            response = site.instructor.get(f"{path}?lang={code}")
            assert response.status_code == 200, path
            assert "default-src 'none'" in response.headers["Content-Security-Policy"]
            assert "unsafe" not in response.headers["Content-Security-Policy"]
            assert (response.headers["Referrer-Policy"], response.headers["Cache-Control"]) == (
                "no-referrer",
                "no-store",
            )
            if response.mimetype == "text/html":
                assert f'<html lang="{code}">' in response.text
                assert not re.search(
                    r'(src|href|action)="(?!http://localhost/)(\w+:|//)| style=|<style', response.text
                ), path


def test_an_address_of_nothing_is_not_found(site):
    site.course("7")
    site.course("7")
    for path in (
        "/courses/3/",
        f"/courses/{'9' * 30}/",
        "/courses/1/students/2",
        "/courses/1/students/1/attempts/1",
        "/courses/1/files/secret.key",
        "/courses/1/solution?variant=99",
        "/static/page.html",
    ):
        assert site.instructor.get(path).status_code == 404, path
    assert site.visitor.get("/healthz").status_code == 200


def test_behind_a_proxy_every_address_on_a_page_has_the_prefix_once(site):
    (link,) = site.course("7")
    site.visitor.get(link)
    pages = (
        site.visitor.get(link, base_url="http://localhost/fb"),
        site.instructor.get("/courses/1/", base_url="http://localhost/fb"),
    )
    addresses = [each for page in pages for each in re.findall(r'(?:href|src|action|address)="(/[^"]*)"', page.text)]
    assert {"/fb/courses/1/?lang=uk", f"/fb{link}?lang=uk"} <= set(addresses)
    assert [each for each in addresses if not re.match("/fb/(?!fb)", each)] == []
