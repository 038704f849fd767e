import html
import logging
import re
from datetime import timedelta
from time import time

import jwt
import pytest

from faultbook.grader.web.lti import launches
from faultbook.grader.web.storage.database import now
from tests.grader.web.lti.campus import ANNA, BORYS, CLIENT, DEEP_LINKING, LTI, TEACHER, person, rsa_key
from tests.grader.web.site import boxes, text_of


def refusal(response):
    assert response.status_code == 403 and "/s/" not in response.text
    return text_of(response)


def test_a_student_lands_on_their_own_variant_in_the_platforms_frame(moodle):
    page = moodle.launch(ANNA)
    assert "Бойко Анна" in page.text and "Variant 7" in page.text
    assert page.headers["Content-Security-Policy"].endswith(f"frame-ancestors {moodle.platform.url}")
    (other,) = moodle.site.course("7")
    for response in (moodle.site.visitor.get(other), moodle.site.instructor.get("/courses/1/")):
        assert response.headers["Content-Security-Policy"].endswith("frame-ancestors 'none'")


def test_a_token_that_is_wrong_in_any_way_is_refused(moodle, caplog):
    caplog.set_level(logging.INFO, "faultbook")
    newcomer, key_id = person(9, "Нова", "Особа"), {"kid": "first"}
    cases = [
        ("expired", {"exp": int(time()) - 120}, None),
        ("expired", {"iat": int(time()) + 600}, None),
        ("not registered", {"aud": "another-tool"}, None),
        ("not registered", {"aud": [CLIENT, "another-tool"]}, None),
        ("not registered", {"azp": "another-tool"}, None),
        ("not registered", {"iss": f"{moodle.platform.url}/other"}, None),
        ("not registered", {"iss": moodle.platform.url[:-1]}, None),
        ("not registered", {f"{LTI}deployment_id": "2"}, None),
        ("too old", {"nonce": "of another launch"}, None),
        ("not signed", {}, lambda claims: jwt.encode(claims, None, "none", key_id)),
        ("not signed", {}, lambda claims: jwt.encode(claims, "a shared secret" * 3, "HS256", key_id)),
        ("not signed", {}, lambda claims: moodle.platform.signed(claims, "a stranger's")),
        ("not signed", {}, lambda claims: jwt.encode(claims, rsa_key("first"), "RS256", {"kid": "unknown"})),
        ("not signed", {}, lambda claims: "не.токен"),
        *(("does not name", {name: None}, None) for name in ("exp", "sub", f"{LTI}context", f"{LTI}resource_link")),
        ("does not name", {f"{LTI}version": "1.1"}, None),
        ("does not name", {f"{LTI}roles": 5}, None),
        ("Only the course's", {f"{LTI}roles": ["http://purl.imsglobal.org/vocab/lis/v2/system/person#Student"]}, None),
    ]
    for said, changes, sign in cases:
        assert said in refusal(moodle.launch(newcomer, changes, sign=sign)), changes
    assert len(moodle.names()) == 2 and moodle.platform.asked.count("certs") == 1
    assert moodle.launch(newcomer, {"aud": [CLIENT, "another-tool"], "azp": CLIENT}).status_code == 200
    ours = [each.getMessage() for each in caplog.records if each.name == "faultbook"]
    assert len(ours) > len(cases) and not re.search(r"eyJ|\w{5}-\w{5}-\w{5}", " ".join(ours))


def test_a_launch_works_once_and_only_in_the_browser_that_began_it(moodle, monkeypatch):
    mine, theirs = moodle.site.app.test_client(), moodle.site.app.test_client()
    moodle.begin(theirs, BORYS)

    def form():
        asked = moodle.begin(mine, ANNA)
        return {
            "state": asked["state"],
            "id_token": moodle.platform.signed(moodle.platform.claims(ANNA, asked["nonce"])),
        }

    used = form()
    way_in = mine.post("/lti/launch", data=used).location
    assert "has been used" in refusal(mine.post("/lti/launch", data=used))
    assert "has been used" in refusal(mine.post("/lti/launch", data=used | {"state": form()["state"]}))
    assert "has been used" in refusal(mine.post("/lti/launch", data=form() | {"state": "made up"}))
    assert "has been used" in refusal(mine.get(f"/lti/enter?ticket={used['state']}"))
    for stranger in (theirs, moodle.site.visitor):
        assert "another browser" in refusal(stranger.get(way_in))
    assert mine.get(way_in).location.startswith("/s/")
    late = form()
    monkeypatch.setattr("itsdangerous.timed.TimestampSigner.get_timestamp", lambda self: int(time()) + 700)
    assert "too old" in refusal(mine.post("/lti/launch", data=late))


def test_a_frame_without_cookies_offers_a_new_tab(moodle):
    asked = {"iss": moodle.platform.url, "login_hint": "5", "lti_message_hint": '{"launchid":"a&b"}'}
    page = moodle.site.visitor.post("/lti/login", data=asked, follow_redirects=True)
    link = html.unescape(re.search(r'href="([^"]+)" target="_blank"', page.text)[1])
    tab = moodle.site.app.test_client()
    assert "lti_message_hint=%7B%22launchid%22%3A%22a%26b%22%7D" in tab.get(tab.get(link).location).location
    assert "not registered" in refusal(tab.get("/lti/login?iss=http://elsewhere.invalid"))
    over_tls = moodle.site.visitor.post("https://localhost/lti/login", data=asked).headers["Set-Cookie"]
    assert {"Secure", "SameSite=None", "Partitioned", "HttpOnly"} <= set(over_tls.split("; "))


def test_a_platforms_new_key_is_fetched(moodle, monkeypatch):
    moodle.platform.key_id = "a stranger's"
    monkeypatch.setattr(launches, "_KEYS_FRESH", 0)
    assert moodle.launch(ANNA).status_code == 200


def test_a_teachers_launch_is_no_sign_in(moodle):
    browser = moodle.site.app.test_client()
    assert 'href="/courses/1/" target="_blank"' in moodle.launch(TEACHER, browser=browser).text
    assert browser.get("/courses/1/").location.startswith("/sign-in")
    browser.environ_base["HTTP_SEC_FETCH_DEST"] = "document"
    assert moodle.launch(TEACHER, browser=browser).request.url.endswith("/sign-in?next=/courses/1/")
    assert "Учитель Тарас" not in moodle.names()


def test_an_activity_opens_only_an_assignment_of_its_courses_class(moodle):
    site = moodle.site
    site.course("7")
    for where in ({"context": "another teacher's"}, {"assignment": "2"}, {"assignment": "", "activity": "12"}):
        assert "no assignment yet" in refusal(moodle.launch(ANNA, **where))
    boxes_of_page = re.findall(r'name="(activity:\d+)"', site.instructor.get("/moodle/courses/1").text)
    site.post("/moodle/courses/1/activities", dict(zip(boxes_of_page, "21", strict=True)))
    assert "no assignment yet" in refusal(moodle.launch(ANNA, assignment="2"))
    assert "Variant 7" in moodle.launch(ANNA, assignment="", activity="12").text


def test_a_launch_keeps_to_the_classs_rules(moodle):
    site = moodle.site
    site.set_rules(opens_at=now() + timedelta(days=1))
    early = moodle.launch(ANNA)
    assert early.status_code == 200 and "<svg" not in early.text
    site.set_rules(opens_at=None)
    site.post("/classes/1/archive")
    assert "archive" in refusal(moodle.launch(person(9, "Нова", "Особа")))
    assert site.hand_in(moodle.launch(ANNA).request.path, boxes("7")).status_code == 409
    site.post("/classes/1/students/1/link", action="revoke")
    assert "revoked" in refusal(moodle.launch(ANNA))


def choosing(moodle, who, back=None, **where):
    """In a frame that has no cookies."""
    browser, platform = moodle.site.visitor, moodle.platform
    asked = moodle.begin(browser, who, target_link_uri="http://localhost/lti/launch?choose=1")
    settings = {"deep_link_return_url": back or f"{platform.url}/return?sesskey=1", "data": "theirs"}
    claims = platform.claims(who, asked["nonce"], **where) | {f"{LTI}message_type": "LtiDeepLinkingRequest"}
    del claims[f"{LTI}resource_link"]
    token = platform.signed(claims | {f"{DEEP_LINKING}deep_linking_settings": settings})
    return browser.post("/lti/launch", data={"state": asked["state"], "id_token": token})


def test_a_teacher_chooses_an_assignment_for_an_activity(moodle):
    moodle.site.course("7")
    page, url = choosing(moodle, TEACHER), moodle.platform.url
    assert f'action="{url}/return?sesskey=1"' in page.text
    assert f"form-action {url};" in page.headers["Content-Security-Policy"]
    (token,) = re.findall(r'name="JWT" value="([^"]+)"', page.text)
    answer = moodle.platform.from_tool(token, url)
    assert (answer[f"{LTI}message_type"], answer[f"{LTI}deployment_id"]) == ("LtiDeepLinkingResponse", "1")
    assert answer[f"{DEEP_LINKING}data"] == "theirs"
    assert answer[f"{DEEP_LINKING}content_items"] == [
        {"type": "ltiResourceLink", "title": "Course", "custom": {"assignment": "1"}, "lineItem": {"scoreMaximum": 20}}
    ]


@pytest.mark.parametrize(
    ("who", "asked", "status"),
    [(ANNA, {}, 403), (TEACHER, {"back": "http://elsewhere.invalid/"}, 403), (TEACHER, {"context": "4"}, 200)],
    ids=["a student", "a way back to another site", "another course's teacher"],
)
def test_nobody_else_sees_the_assignments(moodle, who, asked, status):
    page = choosing(moodle, who, **asked)
    assert page.status_code == status and "JWT" not in page.text
