"""An upgrade changes no mark until the instructor regrades."""

import json
import sqlite3
from contextlib import closing

import pytest

from faultbook.derive.assignment.file import load_assignment
from faultbook.grader.language.messages import Language
from faultbook.grader.language.notation import Notation
from faultbook.grader.marking import Marker
from faultbook.grader.reading.submission import Answer, Submission
from faultbook.grader.results import mistake_name
from faultbook.grader.web.housekeeping import Housekeeping
from faultbook.grader.web.kept_marks import as_recorded, record_of
from faultbook.grader.web.storage.courses import Copy
from faultbook.grader.web.storage.database import FILE_NAME
from tests.grader.web.site import Site, boxes, hidden_fields, text_of

ONE_SLIP = {"x_cr.G": 1.17}


def stored(folder):
    with closing(sqlite3.connect(folder / FILE_NAME)) as connection:
        return [json.loads(record) for (record,) in connection.execute("SELECT record FROM marks ORDER BY edition")]


@pytest.fixture
def upgraded(tmp_path, workers, monkeypatch):
    """An earlier release took a point for a right x.G. It is gone, and its marks are left."""
    with monkeypatch.context() as earlier:
        right = Marker.mark

        def harsher(marker, submission):
            marked = right(marker, submission)
            marked.marks[2].verdict, marked.marks[2].points = "wrong", 0
            return marked

        earlier.setattr(Marker, "mark", harsher)
        site = Site(tmp_path, workers)
        (link,) = site.course("7")
        assert "19 of 20" in text_of(site.hand_in(link, boxes("7")))
    return Site(tmp_path, workers), link


def test_marks_stay_as_they_were_given(upgraded):
    site, link = upgraded
    assert site.scores() == {"Student 01": 19}
    receipt = site.attempts()[0].receipt
    assert "19 of 20" in text_of(site.visitor.get(f"{link}/receipts/{receipt}"))
    assert "19 of 20" in text_of(site.instructor.get("/courses/1/students/1/attempts/1"))


def test_the_instructor_sees_what_would_change_and_then_regrades(upgraded):
    site, _ = upgraded
    Housekeeping(site.service).check_marks(site.service.courses.get(1))
    assert "would give other points to some students: 1" in text_of(site.instructor.get("/courses/1/"))
    preview = site.instructor.get("/courses/1/tolerances?regrade=1")
    assert "19 → 20" in text_of(preview)
    assert site.scores() == {"Student 01": 19}

    for _ in range(2):
        page = site.post("/courses/1/tolerances", hidden_fields(preview.text), action="apply")
    assert site.scores() == {"Student 01": 20}
    assert "would give other points" not in text_of(page)
    assert [record["marks"]["x.G"]["points"] for record in stored(site.folder)] == [0, 1]


def test_an_override_stands_on_the_stored_marks(upgraded):
    site, _ = upgraded
    site.post("/courses/1/students/1/attempts/1", step="x.T1", points="0.5", reason="No working")
    assert site.scores() == {"Student 01": 18.5}


def test_marks_that_nobody_has_seen_are_stored_at_the_next_start(site, workers):
    (link,) = site.course("7", show_marks="withheld")
    site.hand_in(link, boxes("7", ONE_SLIP))
    assert stored(site.folder) == []
    Site(site.folder, workers)
    assert [record["first_error"] for record in stored(site.folder)] == ["x_cr.G"]


def test_a_record_holds_phasors_choices_and_unreadable_answers():
    marker = Marker(load_assignment("substation"))
    steps = [marker.solution("1").derivation[step_id] for step_id in marker.solution("1").asked]
    assert any(step.options for step in steps)
    answers = {step.id: Answer(step.word if step.options else f"{abs(step.value) * 1.3:.3g}") for step in steps}
    phasors = Marker(load_assignment("lab-phasors"))
    for marked in (
        marker.mark(Submission("A", "1", answers | {steps[0].id: Answer("many")})),
        phasors.mark(Submission("A", "1", {"IB.P": Answer("3∠40°")})),
    ):
        blank = (marker if marked.solution.assignment is marker.assignment else phasors).mark(Submission("A", "1", {}))
        restored = as_recorded(record_of(marked), blank)
        told = ("step", "answer", "reading", "value", "expected", "verdict", "points", "follows", "mistake")
        for kept, given in zip(restored.marks, marked.marks, strict=True):
            assert [getattr(kept, name) for name in told] == [getattr(given, name) for name in told]


def test_an_instructors_own_slip_keeps_its_words_after_a_restart(site, workers):
    assignment = load_assignment("feeder-relay")
    marker = Marker(assignment)
    solution = marker.solution("1")
    steps = [solution.derivation[step_id] for step_id in solution.asked]
    step, (own, rule) = next((step, slip) for step in steps if step.wording for slip in step.slips)
    slipped = rule.formula.function(*(each.value for each in rule.inputs))
    (link,) = site.course("1", copy=Copy.of(assignment))
    receipt = site.hand_in(link, {f"a:{step.id}": Notation(solution, "en").value(step, slipped)}).request.path
    words, restarted = mistake_name(own, Language("en")), Site(site.folder, workers)
    assert words in text_of(restarted.instructor.get("/courses/1/"))
    assert words in text_of(restarted.visitor.get(receipt))
