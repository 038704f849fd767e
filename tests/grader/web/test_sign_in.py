import re

import pytest
from werkzeug.security import generate_password_hash

from faultbook.grader.web.storage import accounts
from faultbook.grader.web.storage.database import now
from tests.grader.web.site import Site, hidden_fields

PASSWORD = "довгий пароль"


@pytest.fixture(autouse=True)
def quick_hashes(monkeypatch):
    monkeypatch.setattr(
        accounts, "generate_password_hash", lambda text: generate_password_hash(text, "scrypt:1024:8:1")
    )


def send(client, path, address="127.0.0.1", **fields):
    form = hidden_fields(client.get("/sign-in", follow_redirects=True).text) | fields
    return client.post(path, data=form, environ_base={"REMOTE_ADDR": address})


def set_up(site):
    client, path = site.app.test_client(), f"/setup/{site.service.accounts.new_setup_token()}"
    form = hidden_fields(client.get(path).text)
    assert client.post(path, data=form | {"password": "short", "again": "short"}).status_code == 422
    assert client.post(path, data=form | {"password": PASSWORD, "again": "something else"}).status_code == 422
    assert client.post(path, data=form | {"password": PASSWORD, "again": PASSWORD}).status_code == 303
    return client, path


def is_signed_in(client):
    return client.get("/").status_code == 200


def test_there_is_no_default_password(site):
    assert site.post("/sign-in", password="").status_code == 403


def test_the_link_sets_the_password_once(site):
    earlier = site.service.accounts.new_setup_token()
    client, path = set_up(site)
    assert is_signed_in(client)
    assert [client.get(each).status_code for each in (path, f"/setup/{earlier}")] == [404, 404]


def test_the_database_holds_no_password_or_token(site):
    (link,) = site.course("7")
    client, _ = set_up(site)
    with client.session_transaction() as session:
        tokens = [link[3:], session["token"], site.service.accounts.new_setup_token()]
    stored = b"".join(file.read_bytes() for file in site.folder.glob("faultbook.sqlite3*"))
    assert b"Student 01" in stored
    for secret in (PASSWORD, site.service.key.decode(), *tokens, *(token.replace("-", "") for token in tokens)):
        assert secret.encode() not in stored


def test_links_outlive_the_key_but_cannot_be_shown_without_it(site, workers):
    (link,) = site.course("7")
    (site.folder / "secret.key").unlink()
    restored = Site(site.folder, workers)
    assert restored.visitor.get(link).status_code == 200
    page = restored.instructor.get("/courses/1/students").text
    assert "/s/" not in page and "can’t be shown" in page


def test_guessing_locks_one_address_out_for_a_while(site, monkeypatch):
    set_up(site)
    client = site.app.test_client()
    statuses = [send(client, "/sign-in", f"2001:db8::{at}", password="guess").status_code for at in range(6)]
    assert statuses == [403] * 5 + [429]
    assert send(client, "/sign-in", "2001:db8::9", password=PASSWORD).status_code == 429
    assert send(site.app.test_client(), "/sign-in", password=PASSWORD).status_code == 303
    monkeypatch.setattr(accounts, "now", lambda: now() + accounts.LOCKOUT)
    assert send(client, "/sign-in", "2001:db8::9", password=PASSWORD).status_code == 303


def test_guesses_from_many_addresses_are_limited_too(site):
    assert [site.service.accounts.may_try("instructor", str(at)) for at in range(101)] == [True] * 100 + [False]


@pytest.mark.parametrize(
    ("wanted", "location"),
    [("/courses/1/", "/courses/1/"), ("//example.edu", "/"), ("/\\example.edu", "/"), ("https://example.edu", "/")],
)
def test_signing_in_leads_only_to_our_own_pages(site, wanted, location):
    set_up(site)
    assert send(site.app.test_client(), f"/sign-in?next={wanted}", password=PASSWORD).location == location


def test_signing_out_ends_the_session_on_the_server(site):
    client, _ = set_up(site)
    cookie = client.get_cookie("faultbook")
    assert cookie.http_only and cookie.same_site == "Lax"
    send(client, "/sign-out")
    client.set_cookie("faultbook", cookie.value)
    assert not is_signed_in(client)


def test_a_new_password_ends_the_other_sessions(site):
    client, _ = set_up(site)
    other = site.app.test_client()
    send(other, "/sign-in", password=PASSWORD)
    new = {"password": "another password", "again": "another password"}
    assert send(client, "/password", current="guess", **new).status_code == 422
    assert is_signed_in(other)
    send(client, "/password", current=PASSWORD, **new)
    assert is_signed_in(client) and not is_signed_in(other)


def test_the_cookie_is_secure_over_tls(site):
    site.service.accounts.set_password(site.service.accounts.get(1), PASSWORD)
    assert "Secure" in site.visitor.get("https://localhost/sign-in").headers["Set-Cookie"]


def test_an_assistant_has_a_password_and_a_lockout_of_their_own(site):
    instructor, _ = set_up(site)
    link = re.search(r'href="http://localhost(/setup/[^"]+)"', send(instructor, "/assistants", login="Eve").text)[1]
    assistant = site.app.test_client()
    send(assistant, link, password="her own password", again="her own password")
    assert is_signed_in(assistant) and is_signed_in(instructor)
    assert send(site.app.test_client(), "/sign-in", password="her own password").status_code == 403
    tries = [send(site.app.test_client(), "/sign-in", login="eve", password=PASSWORD).status_code for _ in range(6)]
    assert tries == [403] * 5 + [429]
    assert send(site.app.test_client(), "/sign-in", password=PASSWORD).status_code == 303
    send(instructor, "/assistants/2", action="close")
    assert not is_signed_in(assistant)


def test_a_form_sent_after_the_sign_in_ended_says_so_and_leads_back(site):
    set_up(site)
    client = site.app.test_client()
    page = client.post("/courses/1/close", data={"page": "/courses/1/settings"}, follow_redirects=True)
    assert "Your sign-in had ended" in page.text
    assert send(client, page.request.full_path, password=PASSWORD).location == "/courses/1/settings"
