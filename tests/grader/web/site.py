"""The service over a temporary folder, used through its forms."""

import csv
import html
import io
import re
from dataclasses import replace
from functools import cache
from itertools import repeat
from pathlib import Path
from time import sleep

from jinja2 import BytecodeCache

from faultbook.derive.assignment.file import load_assignment
from faultbook.grader.reading import RosterEntry
from faultbook.grader.web.app import create_app
from faultbook.grader.web.enrolment import enrol, set_course
from faultbook.grader.web.service import Service
from faultbook.grader.web.storage.courses import Copy, Rules
from faultbook.grader.web.storage.keys import random_code

DATA = Path(__file__).parents[2] / "data"
RULES_FORM = {
    "language": "en",
    "time_zone": "UTC",
    "attempts": "1",
    "counted": "last",
    "show_marks": "after_attempt",
    "show_solution": "withheld",
}
_HIDDEN = re.compile(r'<input type="hidden" name="([^"]+)" value="([^"]*)"')


@cache
def cascade():
    return Copy.of(load_assignment(DATA / "cases" / "cascade.toml"))


def right_values(variant):
    """From the reference case, and not from the solver."""
    with (DATA / "cases" / "cascade.expected.csv").open(encoding="utf-8") as file:
        return {row["step"]: float(row["value"]) for row in csv.DictReader(file) if row["variant"] == variant}


def boxes(variant, factors=None):
    """The right answers as a form's boxes, some multiplied by `factors`."""
    values = right_values(variant).items()
    return {f"a:{step}": f"{value * (factors or {}).get(step, 1):.4g}".replace(".", ",") for step, value in values}


def hidden_fields(page):
    return {name: html.unescape(value) for name, value in _HIDDEN.findall(page)}


def text_of(response):
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", response.text)).split())


def table_of(data):
    return list(csv.DictReader(io.StringIO(data.decode("utf-8-sig"))))


class _Compiled(BytecodeCache):
    """Each test has an application of its own, and compiling its templates would take most of its time."""

    def __init__(self):
        self._code = {}

    def load_bytecode(self, bucket):
        bucket.code = self._code.get(bucket.key)

    def dump_bytecode(self, bucket):
        self._code[bucket.key] = bucket.code


class Site:
    _compiled = _Compiled()

    def __init__(self, folder, workers, **settings):
        self.folder = folder
        self.service = Service(folder, workers, **settings)
        self.app = create_app(self.service)
        self.app.jinja_env.bytecode_cache = self._compiled
        self.visitor = self.app.test_client(use_cookies=False)
        self.instructor = self.signed_in(self.service.accounts.get(1))

    def course(self, *variants, copy=None, groups=(), **rules):
        """A course with a student for each variant, and their links."""
        rules = Rules("Course", **{"show_marks": "after_attempt", "show_solution": "withheld", **rules})
        token = random_code()
        made = self.service.classes.add(rules.name, rules.language, rules.time_zone, token)
        set_course(self.service, made.id, rules, copy or cascade(), token)
        seats = enumerate(zip(variants, groups or repeat(""), strict=False), 1)
        entries = [RosterEntry(f"Student {at:02}", variant=variant, group=group) for at, (variant, group) in seats]
        return [f"/s/{self.service.members.token(member)}" for member in enrol(self.service, made.id, entries)]

    def assistant(self, *groups, login="helper"):
        """A signed-in client. Each group is a class's id and a name."""
        account = self.service.accounts.add_assistant(login, "Ann Assistant")
        self.service.accounts.set_groups(account.id, groups)
        return self.signed_in(account)

    def signed_in(self, account):
        client = self.app.test_client()
        with client.session_transaction() as session:
            session.update(token=self.service.accounts.open_session(account, ""), csrf="known")
        return client

    def set_rules(self, course_id=1, **changes):
        self.service.courses.set_rules(course_id, replace(self.service.courses.get(course_id).rules, **changes))

    def form(self, link):
        return hidden_fields(self.visitor.get(link).text) | {"action": "submit"}

    def hand_in(self, link, answers):
        return self.visitor.post(link, data=self.form(link) | answers, follow_redirects=True)

    def post(self, path, data=None, **fields):
        return self.instructor.post(path, data={"csrf": "known", **(data or {}), **fields}, follow_redirects=True)

    def attempts(self):
        return self.service.attempts.of_course(1)

    def scores(self):
        rows = table_of(self.instructor.get("/courses/1/files/gradebook.csv").data)
        return {row["student"]: float(row["score"]) for row in rows if row["flags"] != "absent"}


def downloaded(client, path):
    """The response that a browser ends at, after the page that waits for a file."""
    response = client.get(path)
    for _ in range(6000):
        if response.status_code != 202:
            break
        sleep(0.02)
        response = client.get(response.headers["Refresh"].partition("url=")[2])
    return response
