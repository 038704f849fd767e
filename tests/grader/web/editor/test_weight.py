import io
from concurrent.futures import ThreadPoolExecutor
from threading import BoundedSemaphore
from time import sleep

import pytest

from faultbook.derive.errors import LimitError
from faultbook.grader.web.editor import weight
from faultbook.grader.web.storage.courses import Copy
from tests.grader.web.editor.desk import FEEDER, Desk, fields_of
from tests.grader.web.site import RULES_FORM, boxes, text_of


def mesh(side=25, faults=300):
    """A square grid of lines, with a fault at many of its buses. It takes minutes."""
    buses = [(row, column) for row in range(side) for column in range(side)]
    lines = [
        f'W{at}_{down}={{type="line",from="{r}-{c}",to="{r + down}-{c + 1 - down}",length="9 km",x="0.4 ohm/km"}}'
        for at, (r, c) in enumerate(buses)
        for down in (0, 1)
    ]
    source = 'S={type="system",bus="0-0",U="115 kV",S_sc="2000 MVA"}'
    points = [f'K{at}={{bus="{r}-{c}",kind="1"}}' for at, (r, c) in enumerate(buses[-faults:])]
    return "\n".join(["format=1", "[element]", source, *lines, "[fault]", *points])


def test_a_heavy_assignment_is_stopped_and_a_student_is_served_meanwhile(site, monkeypatch):
    (link,) = site.course("7")
    form = site.form(link) | boxes("7")
    monkeypatch.setattr(weight, "PIECE_SECONDS", 1.0)
    heavy = {"assignment": "own", "assignment_file": (io.BytesIO(mesh().encode()), "mesh.toml"), "roster": "A Student"}
    with ThreadPoolExecutor() as pool:
        upload = pool.submit(site.post, "/courses/new", RULES_FORM | heavy)
        while not (weight._turn.locked() or upload.done()):
            sleep(0.01)
        assert site.visitor.post(link, data=form).status_code == 303
        assert len(site.attempts()) == 1 and not upload.done()
    assert upload.result().status_code == 422 and "too heavy" in text_of(upload.result())
    assert len(site.service.courses.every()) == 1

    desk = Desk(site, mesh())
    page = desk.get("text")
    assert "too heavy" in text_of(page)
    monkeypatch.undo()
    assert "too heavy" not in text_of(desk.send("text", {"text": FEEDER}, page))


@pytest.mark.parametrize(("limit", "said"), [("VARIANT_SECONDS", "one variant"), ("ALL_VARIANTS_SECONDS", "all the")])
def test_an_assignment_that_would_hold_up_the_service_is_not_set(monkeypatch, limit, said):
    monkeypatch.setattr(weight, "_allow", lambda seconds: None)
    copy = Copy("own.toml", FEEDER, b"")
    weight.weigh(copy)
    monkeypatch.setattr(weight, limit, 0)
    with pytest.raises(LimitError, match=said):
        weight.weigh(copy)


def test_a_form_that_is_refused_keeps_what_was_typed(site, monkeypatch):
    desk, long = Desk(site), "#" * (weight.TEXT_CHARACTERS + 1)
    page = desk.send("text", text=long)
    assert "longer than" in text_of(page) and fields_of(page)["text"] == long
    monkeypatch.setattr(weight, "_places_in_line", BoundedSemaphore(0))
    page = desk.fill("element", "W", length="45")
    assert "Try again" in text_of(page) and desk.copy.text == FEEDER
    monkeypatch.undo()
    desk.send("table?kind=element&name=W", opened=page)
    assert desk.tables["element"]["W"]["length"] == "45 km"
