import html
import re
import stat
import subprocess
import sys
from datetime import timedelta

import pytest

from faultbook.grader.language.messages import catalogue
from faultbook.grader.web.lti import platforms as registry
from faultbook.grader.web.lti import signing
from faultbook.grader.web.lti.calls import origin_of
from faultbook.grader.web.storage.database import now
from tests.grader.web.lti.campus import ANNA, GRADES, MEMBERS, TEACHER, TOOL
from tests.grader.web.site import boxes, text_of


def invitation(moodle):
    page = moodle.site.post("/moodle", site=f"{moodle.platform.url}/my/")
    return html.unescape(re.search(r'href="(http://localhost/lti/register[^"]+)"', page.text)[1])


def register(moodle, link, platform=None, token="administrators-token"):
    configuration = f"{(platform or moodle.platform).url}/mod/lti/openid-configuration.php"
    return moodle.site.visitor.get(f"{link}&openid_configuration={configuration}&registration_token={token}")


def registered(moodle):
    return registry.Platforms(moodle.site.service.database).every()


def test_a_site_registers_itself_once_by_the_instructors_link(unregistered):
    moodle, link = unregistered, invitation(unregistered)
    assert "Add LTI Advantage" in moodle.site.visitor.get(link).text
    assert "error 401" in register(moodle, link, token="wrong").text
    assert "is registered" in register(moodle, link).text
    assert "used up" in register(moodle, link).text
    tool = moodle.platform.tool
    assert (tool["jwks_uri"], tool["redirect_uris"]) == ("http://localhost/lti/jwks", ["http://localhost/lti/launch"])
    assert tool[TOOL]["messages"][0]["type"] == "LtiDeepLinkingRequest"
    assert moodle.launch(TEACHER).status_code == 200
    register(moodle, invitation(moodle))
    assert len(registered(moodle)) == 1 and "Перехідні процеси" in moodle.site.instructor.get("/moodle").text


def test_nobody_else_registers_a_site(unregistered, platforms, monkeypatch):
    moodle, other, link = unregistered, platforms(), invitation(unregistered)
    assert register(moodle, "/lti/register?key=guess").status_code == 403
    assert "is not registered" in register(moodle, link, other).text
    assert moodle.platform.asked == []
    for name, url in other.configuration().items():
        moodle.platform.answers["openid-configuration"] = [moodle.platform.configuration() | {name: url}]
        assert "is not registered" in register(moodle, link).text, name
    moodle.platform.answers["openid-configuration"] = [("", 302, {"Location": other.url}), "<html>", {"issuer": []}]
    for said in ("redirect", "not that of an LTI", "not that of an LTI"):
        assert said in register(moodle, link).text
    monkeypatch.setattr(registry, "now", lambda: now() + timedelta(days=15))
    assert "too old" in register(moodle, link).text
    assert other.asked == [] and registered(moodle) == []


def test_no_address_that_a_platform_names_leads_to_another_host(moodle, platforms):
    site, platform, other = moodle.site, moodle.platform, platforms()
    platform.answers["memberships"] = [
        ({"members": []}, 200, {"Link": f'<{other.url}/services/memberships>; rel="next"'}),
        ("", 307, {"Location": f"{other.url}/services/memberships"}),
    ]
    for said in ("is not registered", "redirect"):
        assert said in site.post("/moodle/courses/1/fetch").text
    moodle.hand_in(ANNA, boxes("7"))
    elsewhere = {GRADES: {"lineitem": f"{other.url}/11/lineitem"}, MEMBERS: {"context_memberships_url": other.url}}
    moodle.launch(TEACHER, elsewhere)
    moodle.send()
    assert text_of(site.post("/moodle/courses/1/fetch")).count("is not registered") == 2
    assert other.asked == []


@pytest.mark.parametrize(
    ("url", "origin"),
    [
        ("https://Moodle.Example.edu:443/my/?a=1", "https://moodle.example.edu"),
        ("http://[::1]:8080/", "http://[::1]:8080"),
        ("https://пример.бг/", "https://xn--e1afmkfd.xn--90ae"),
        *(
            (url, "")
            for url in ("moodle.example.edu", "file:///etc/hosts", "https://a@b/", "https://a\\.b/", "http://")
        ),
        *((url, "") for url in ("https://a; script-src */", "https://a:b/", "https://a/\nb", "https://[/")),
    ],
)
def test_an_addresss_origin(url, origin):
    assert origin_of(url) == origin


def test_a_site_that_is_typed_wrongly_is_not_saved_and_a_removed_one_opens_nothing(moodle):
    site, good = moodle.site, {"action": "by_hand", "issuer": moodle.platform.url, "client_id": "2", "deployments": "2"}
    for wrong in ({"issuer": "moodle.example.edu"}, {"client_id": " "}, {"keys_url": "ftp://a"}, {"action": ""}):
        assert site.post("/moodle", good | wrong).status_code == 422
    moodle.hand_in(ANNA, boxes("7"))
    site.post("/moodle/sites/1/remove")
    assert registered(moodle) == [] and site.scores() == {"Бойко Анна": 20}
    assert site.visitor.get(f"/lti/login?iss={moodle.platform.url}").status_code == 403


def test_the_key_lies_beside_the_secret_and_only_its_public_half_is_given(site):
    (key,) = site.visitor.get("/lti/jwks").json["keys"]
    assert set(key) == {"kty", "alg", "use", "kid", "n", "e"}
    path = site.folder / "lti.key"
    assert sys.platform == "win32" or stat.S_IMODE(path.stat().st_mode) == 0o600
    signing._key.cache_clear()
    assert site.visitor.get("/lti/jwks").json["keys"] == [key]
    path.write_bytes(path.read_bytes()[:100])
    signing._key.cache_clear()
    assert "lti.key in the data folder is damaged" in site.instructor.get("/moodle").text


def test_no_key_or_token_is_in_the_database(moodle):
    token = invitation(moodle).partition("=")[2]
    stored = "".join(moodle.site.service.database._connection.iterdump())
    assert moodle.platform.tokens and not re.search(f"PRIVATE|eyJ|access-token|{token}", stored)


def test_the_command_line_loads_nothing_of_it():
    code = "import sys, faultbook.grader.cli; print('jwt' in sys.modules, 'faultbook.grader.web' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == ["False", "False"]


@pytest.mark.parametrize("code", ["uk", "ru", "bg"])
def test_each_language_has_every_message_with_its_fields(code):
    fields = [
        {key: set(re.findall(r"{\w+}", text)) for key, text in catalogue(each, "lti").items()} for each in (code, "en")
    ]
    assert fields[0] == fields[1]
