"""The tutor through its pages: who gets which numbers, what is stored, and what the instructor sees."""

import re
from concurrent.futures import Future
from dataclasses import replace
from datetime import timedelta
from functools import cache
from types import SimpleNamespace

import pytest

from faultbook.derive.assignment.file import load_assignment
from faultbook.grader.language.messages import Language, catalogue
from faultbook.grader.tutor import draws
from faultbook.grader.tutor.progress import Progress
from faultbook.grader.tutor.tutor import Tutor
from faultbook.grader.web.storage.courses import Copy
from faultbook.grader.web.storage.database import now
from faultbook.grader.web.tutor import open_practice
from faultbook.grader.web.tutor.rate_limit import RateLimit
from faultbook.grader.web.tutor.records import Records
from faultbook.grader.web.tutor.shelf import Source, draw_files
from tests.grader.tutor.students import given_away, numbers_in, right_answer
from tests.grader.web.site import Site, downloaded, hidden_fields, text_of

# x_S = 100 / 2000 = 0.05, and x_W = 0.4 · 50 · 100 / 115² = 0.1512.
FIXED = """
format = 1
[base]
S = "100 MVA"
U = "115 kV"
[element]
S = {type = "system", bus = "1", U = "115 kV", S_sc = "2000 MVA"}
W = {type = "line", from = "1", to = "2", length = "50 km", x = "0.4 ohm/km"}
[fault.K]
bus = "2"
[ask]
"I_b.1" = 1
"x.W" = 1
"x_sum.K" = 1
"""
VARIED = FIXED + '[vary]\n"W.length" = {from = "10 km", to = "400 km", step = "1 km"}\n'
_drawn_once = cache(draw_files)


class AtOnce:
    """In place of worker processes, which take seconds to start. Every test gets the variants of one seed."""

    is_busy = False

    def file(self, name, work, copy, seed, is_awaited):
        future = Future()
        if not self.is_busy:
            future.set_result(_drawn_once(copy, 1))
        return SimpleNamespace(future=future)


@pytest.fixture
def site(tmp_path):
    return Site(tmp_path / "data", AtOnce(), has_open_practice=True)


def copy_of(text):
    return Copy("own.toml", text, b"")


def practising(site, text=FIXED, students=1, **rules):
    links = site.course(*["1"] * students, copy=copy_of(text), **{"is_practice": True, "weight": 0, **rules})
    return [f"{link}/tutor" for link in links]


def send(site, address, **fields):
    return site.visitor.post(address, data=hidden_fields(site.visitor.get(address).text) | fields)


def reply_to(response):
    return "".join(re.findall(r'data-kind="(\w+)"', response.text))


def cells(response, table):
    rows = re.search(f'id="{table}".*?<tbody>(.*?)</tbody>', response.text, re.S)[1].split("</tr>")[:-1]
    return [[text_of(SimpleNamespace(text=cell)) for cell in row.split("</td>")[:-1]] for row in rows]


def test_no_page_and_no_record_holds_a_value_before_its_time(site):
    (address,) = practising(site, VARIED)
    page = site.visitor.get(address)
    shelf, records = site.app.extensions["tutor"], Records(site.service.database)
    teacher = shelf.teacher(shelf.numbers(Source(1, 1), records.latest(1).progress.draw), Language("en"))
    acts = [{"answer": "77"}, *[{"act": "hint"}] * 7, None, {"act": "reduce"}, {"act": "suggest"}]
    for fields in [*acts, {"move": "series", "branch": ["S", "W"]}, {"act": "hint"}, {"act": "hint"}, None, {}]:
        tutor = Tutor(teacher.lesson, records.latest(1).progress)
        everything = f"{page.text} {re.sub('<.*?>', ' ', records.latest(1).stored)} {hidden_fields(page.text)}"
        assert given_away(everything, tutor, numbers_in(teacher.task)) == []
        assert "Set-Cookie" not in page.headers
        fields = {"answer": right_answer(tutor.current)} if fields is None else fields
        page = site.visitor.post(address, data=hidden_fields(page.text) | fields)
    assert 'id="end"' in page.text


def test_the_instructor_sees_the_practice_and_no_mark_changes(site):
    first, second, _ = practising(site, students=3, groups="ABB")
    for answer in ("100/115", "100/(√3·115)", "0,4*50*100/115^2", "0,2012"):
        end = send(site, first, answer=answer)
    assert "Unaided 3 With hints 0 Shown 0 Wrong answers 1 What you slipped on" in text_of(end)
    send(site, second, answer="0,8696")
    for _ in range(5):
        send(site, second, act="hint")
    send(site, second, answer="0,151")

    page = site.instructor.get("/courses/1/practice")
    assert [row[1:7] for row in cells(page, "students")] == [
        ["1 of 1", "3", "0", "0", "0", "1"],
        ["0 of 1", "0", "1", "1", "5", "1"],
        ["not begun"],
    ]
    assert [row[1:6] for row in cells(page, "steps")] == [list("10142"), list("11010"), list("10000")]
    assert [("√3" in row[0], *row[1:3]) for row in cells(page, "slips")] == [(True, "2", "2")]
    assert site.attempts() == []
    assert [row[1:3] for row in cells(site.assistant((1, "A")).get("/courses/1/practice"), "slips")] == [["1", "1"]]


@pytest.mark.parametrize(
    "rules", [{"is_practice": False}, {"deadline": now() - timedelta(1)}, {"opens_at": now() + timedelta(1)}]
)
def test_only_an_assignment_that_is_open_for_practice_has_a_tutor(site, rules):
    (address,) = practising(site)
    form = hidden_fields(site.visitor.get(address).text) | {"act": "hint"}
    assert "to-tutor" in site.visitor.get(address.removesuffix("/tutor")).text
    site.set_rules(**rules)
    assert (site.visitor.get(address).status_code, site.visitor.post(address, data=form).status_code) == (404, 404)
    assert "to-tutor" not in site.visitor.get(address.removesuffix("/tutor")).text


@pytest.mark.parametrize(
    "is_own", [True, False], ids=["it counts in the total", "another class has it, in other units"]
)
def test_graded_numbers_are_never_served(site, is_own):
    (address,) = practising(site)
    form = hidden_fields(site.visitor.get(address).text) | {"act": "hint"}
    if is_own:
        site.set_rules(weight=1)
    else:
        site.course("1", copy=copy_of(FIXED.replace("50 km", "50000 m").replace('"I_b.1" = 1', "")))
    assert (site.visitor.get(address).status_code, site.visitor.post(address, data=form).status_code) == (409, 409)
    assert 'id="no_numbers"' in site.instructor.get("/courses/1/practice").text


def test_numbers_that_become_graded_give_way_to_others(site):
    (address,) = practising(site, VARIED, weight=1)
    site.visitor.get(address)
    records = Records(site.service.database)
    drawn = site.app.extensions["tutor"].numbers(Source(1, 1), records.latest(1).progress.draw).assignment
    site.course("1", copy=replace(Copy.of(drawn), table_data=b"\n".join(drawn.table_data.splitlines()[:4])))
    assert reply_to(site.visitor.get(address)) == "other_numbers"
    assert records.latest(1).progress.data not in draws.digests(site.service.courses.copy(2).assignment())


def test_new_numbers_are_ones_that_the_student_has_not_had(site):
    (varied,), (fixed,) = practising(site, VARIED), practising(site)
    for _ in range(2):
        send(site, varied, again="1")
    assert reply_to(send(site, varied, again="2")) == ""
    assert len(Records(site.service.database).data_had(1)) == 3
    assert reply_to(send(site, fixed, again="2")) == "no_more_numbers"


def test_a_form_sent_twice_or_from_an_old_tab_does_nothing(site):
    (address,) = practising(site)
    form = hidden_fields(site.visitor.get(address).text)
    site.visitor.post(address, data=form | {"act": "hint"})
    again = site.visitor.post(address, data=form | {"act": "hint"})
    assert (reply_to(again), again.text.count("data-hint")) == ("moved_on", 1)

    records = Records(site.service.database)
    stale = records.latest(1)
    send(site, address, act="hint")
    assert not records.save(1, 1, 3, Progress(stale.progress.draw, stale.progress.data), stale)


def test_progress_survives_a_correction(site):
    (address,) = practising(site)
    send(site, address, answer="0,502")
    site.service.courses.add_edition(1, copy_of(FIXED.replace('"x.W" = 1', "")))
    page = site.visitor.get(address)
    assert 'data-step="x_sum.K"' in page.text
    assert "Steps 1 of 2" in text_of(page)
    assert site.instructor.get("/courses/1/practice").status_code == 200


def test_an_answer_is_not_lost_while_numbers_are_drawn(site):
    (address,) = practising(site)
    form = hidden_fields(site.visitor.get(address).text) | {"answer": "0,502"}
    restarted = Site(site.folder, workers := AtOnce())
    workers.is_busy = True
    assert restarted.visitor.get(address).headers["Refresh"] == f"1; url={address}"
    waiting = restarted.visitor.post(address, data=form)
    workers.is_busy = False
    assert reply_to(restarted.visitor.post(address, data=hidden_fields(waiting.text))) == "right"


def test_typed_text_stays_text(site):
    (address,) = practising(site)
    page = send(site, address, answer='1 "><script>')
    assert (reply_to(page), "<script>" in page.text) == ("unreadable", False)


def test_open_practice_stores_nothing(site):
    before = list(site.service.database._connection.iterdump())
    assert load_assignment("lv-loop").title("en") in text_of(site.visitor.get("/practice"))
    page = downloaded(site.visitor, "/practice/lv-loop")
    while 'id="end"' not in page.text:
        page = site.visitor.get("/practice/lv-loop", query_string=hidden_fields(page.text) | {"act": "hint"})
        assert (page.status_code, page.headers.get("Set-Cookie")) == (200, None)
    assert "Unaided 0 With hints 0 Shown 11" in text_of(page)
    assert list(site.service.database._connection.iterdump()) == before

    state = hidden_fields(page.text)["state"]
    assert reply_to(site.visitor.get("/practice/lv-loop", query_string={"state": state[:-9]})) == "other_numbers"
    assert "Steps 0 of 11" in text_of(site.visitor.get("/practice/lv-loop", query_string={"state": state, "again": 1}))
    assert site.visitor.get("/practice/assignment.toml").status_code == 404


def test_open_practice_is_off_unless_asked_for(tmp_path):
    site = Site(tmp_path, AtOnce())
    assert [site.visitor.get(path).status_code for path in ("/practice", "/practice/cascade")] == [404, 404]


def test_a_visitor_who_asks_too_often_waits_and_others_do_not(site):
    time = [0.0]
    site.app.extensions["practice"] = RateLimit(3, 1, lambda: time[0]), RateLimit(open_practice.BURST_OF_ALL, 1)

    def status(address="192.0.2.1"):
        return site.visitor.get("/practice", environ_base={"REMOTE_ADDR": address}).status_code

    assert [status() for _ in range(4)] + [status("192.0.2.2")] == [200, 200, 200, 429, 200]
    time[0] += 1
    assert [status(), status()] == [200, 429]


@pytest.mark.parametrize("code", ["uk", "ru", "bg"])
def test_each_language_has_every_message_with_its_fields(code):
    def fields(code):
        return {key: set(re.findall(r"{\w+}", text)) for key, text in catalogue(code, "tutor").items()}

    assert fields(code) == fields("en")
