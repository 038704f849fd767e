import pytest

from faultbook.grader.reading import RosterEntry
from faultbook.grader.web.enrolment import enrol
from faultbook.grader.web.lti import signing
from faultbook.grader.web.lti.outbox import Outbox
from tests.grader.web.lti.campus import CLIENT, TEACHER, Platform, query_of


class Moodle:
    """The service and a platform, used as their people use them."""

    def __init__(self, site, platform):
        self.site, self.platform, self.outbox = site, platform, Outbox(site.service)
        platform.tools_keys = lambda: {"keys": [signing.public_key(site.folder)]}

    def register(self):
        self.site.post("/moodle", action="by_hand", issuer=self.platform.url, client_id=CLIENT, deployments="1")

    def tie(self, context="3"):
        """To the first class."""
        self.launch(TEACHER, context=context)
        (newest,) = self.site.service.database.row("SELECT id FROM lti_contexts WHERE key = ?", context)
        return self.site.post(f"/moodle/courses/{newest}/class", {"class": "1"})

    def begin(self, browser, who, **asked):
        """What the platform is asked for."""
        asked = {"iss": self.platform.url, "client_id": CLIENT, "login_hint": who["user_id"], **asked}
        response = browser.post("/lti/login", data=asked)
        if response.location.startswith("http://localhost/"):
            response = browser.get(response.location)
        assert response.location.startswith(f"{self.platform.url}/mod/lti/auth.php?")
        return query_of(response.location)

    def launch(self, who, changes=None, *, sign=None, browser=None, **where):
        """A change to None leaves the claim out."""
        browser = browser or self.site.app.test_client()
        asked = self.begin(browser, who)
        claims = self.platform.claims(who, asked["nonce"], **where) | (changes or {})
        token = (sign or self.platform.signed)({name: value for name, value in claims.items() if value is not None})
        return browser.post("/lti/launch", data={"state": asked["state"], "id_token": token}, follow_redirects=True)

    def hand_in(self, who, answers, **where):
        return self.site.hand_in(self.launch(who, **where).request.path, answers)

    def send(self, *, at_once=True):
        """One round of the service's own work."""
        service = self.site.service
        for student, changes in service.noted_grades.unsettled().items():
            service.settle(student, changes)
        if at_once:
            self.site.post("/moodle/courses/1/send")
        self.outbox.send_due()

    def names(self):
        return [member.name for member in self.site.service.members.of_class(1)]


@pytest.fixture
def platforms():
    started = []
    yield lambda: started.append(Platform()) or started[-1]
    for each in started:
        each.stop()


@pytest.fixture(scope="session")
def own_key(tmp_path_factory):
    """Making a key would take much of each test's time."""
    return signing._key(tmp_path_factory.mktemp("key"))


@pytest.fixture
def unregistered(site, platforms, own_key, monkeypatch):
    monkeypatch.setattr(signing, "_key", lambda folder: own_key)
    return Moodle(site, platforms())


@pytest.fixture
def moodle(unregistered):
    """Registered, with a course that is tied to a class. Анна has variant 7."""
    site = unregistered.site
    site.course(attempts=None)
    enrol(site.service, 1, [RosterEntry("Бойко Анна", "anna@example.edu", variant="7")])
    unregistered.register()
    unregistered.tie()
    return unregistered
