from datetime import timedelta
from time import time

import pytest

from faultbook.grader.web.lti import outbox
from faultbook.grader.web.storage.database import now
from tests.grader.web.lti.campus import ANNA, BORYS, GRADES, TEACHER
from tests.grader.web.site import Site, boxes, text_of

ANNAS, FULL = ("11", "5"), (100, "20 of 20")


def told(moodle, language="en"):
    return text_of(moodle.site.instructor.get(f"/moodle/courses/1?lang={language}"))


def set_total(moodle, student_id, points, most=20):
    service = moodle.site.service
    with service.database.writing():
        service.database.insert("reviews", student=student_id, comment="Why", points=points, max_points=most)


def test_a_mark_goes_to_each_activity_once_and_again_when_it_changes(moodle):
    moodle.hand_in(ANNA, boxes("7"))
    moodle.send()
    moodle.send()
    assert moodle.platform.grades == {ANNAS: FULL} and moodle.platform.asked.count("scores") == 1
    # Борис has never launched, and his variant has other points.
    set_total(moodle, 2, 6, 24)
    set_total(moodle, 1, 0)
    moodle.launch(TEACHER, activity="12")
    moodle.send()
    marks = {"5": (0, "0 of 20"), "6": (25, "6 of 24")}
    assert moodle.platform.grades == {(item, who): marks[who] for item in ("11", "12") for who in marks}
    assert "There are none" in told(moodle)
    moodle.platform.grades.clear()
    moodle.site.post("/moodle/courses/1/send", action="all")
    moodle.send()
    assert len(moodle.platform.grades) == 4


def test_a_mark_is_not_sent_before_its_student_may_see_it(moodle):
    moodle.hand_in(ANNA, boxes("7"))
    for release in ("withheld", "after_deadline"):
        moodle.site.set_rules(show_marks=release, deadline=now() + timedelta(hours=1))
        moodle.send()
        assert "scores" not in moodle.platform.asked and "may not see the mark yet. Бойко Анна" in told(moodle)
    moodle.site.set_rules(deadline=now())
    moodle.send()
    assert moodle.platform.grades == {ANNAS: FULL}


def test_no_post_erases_a_grade_and_none_gives_an_outdated_one(moodle):
    moodle.hand_in(ANNA, boxes("7"))
    moodle.send()
    moodle.site.post("/courses/1/students/1/attempts/1/void", void_reason="Not hers")
    assert moodle.site.attempts()[0].is_void
    moodle.send()
    assert moodle.platform.grades == {ANNAS: FULL} and "Remove the earlier one" in told(moodle)
    assert "differ from Moodle's: 1" in text_of(moodle.site.instructor.get("/classes/1/"))
    set_total(moodle, 1, 5)
    moodle.site.service.settle(1, moodle.site.service.noted_grades.unsettled()[1])
    set_total(moodle, 1, 10)
    moodle.outbox.send_due()
    assert moodle.platform.grades == {ANNAS: FULL}


def test_a_mark_survives_a_platform_that_is_down_a_conflict_and_a_restart(moodle, workers, monkeypatch):
    platform = moodle.platform
    moodle.hand_in(ANNA, boxes("7"))
    platform.stop()
    moodle.send()
    assert "cannot be reached: Connection refused" in told(moodle) and "Немає зв’язку" in told(moodle, "uk")

    platform.start()
    moodle = type(moodle)(Site(moodle.site.folder, workers), platform)
    moodle.send(at_once=False)
    assert "scores" not in platform.asked
    platform.changed_at[ANNAS] = time() + 20
    monkeypatch.setattr(outbox, "now", lambda: now() + timedelta(seconds=6))
    moodle.send(at_once=False)
    assert "later time" in told(moodle) and platform.grades == {}

    for module in ("outbox", "client"):
        monkeypatch.setattr(f"faultbook.grader.web.lti.{module}.now", lambda: now() + timedelta(seconds=30))
    moodle.send(at_once=False)
    assert platform.grades == {ANNAS: FULL} and "There are none" in told(moodle)


@pytest.mark.parametrize(
    ("page", "answer", "said", "taken"),
    [
        ("token", ("<html>Error</html>", 404), "Moodle blocks private addresses", 0),
        ("token", ("", 503), "error 503", 0),
        ("scores", ("[]", 400), "is a student of the course", 1),
        ("scores", ("", 401), "error 401", 1),
    ],
)
def test_a_failure_is_explained_and_holds_up_only_what_it_must(moodle, page, answer, said, taken):
    for student in (1, 2):
        set_total(moodle, student, 10)
    moodle.platform.answers[page] = [answer]
    moodle.send()
    assert said in told(moodle) and len(moodle.platform.grades) == taken
    moodle.send()
    assert len(moodle.platform.grades) == 2


def test_a_token_that_the_platform_has_forgotten_is_replaced(moodle):
    set_total(moodle, 1, 10)
    moodle.send()
    moodle.platform.tokens.clear()
    set_total(moodle, 1, 20)
    moodle.send()
    moodle.send()
    assert moodle.platform.grades == {ANNAS: FULL}


def test_a_mark_waits_until_its_students_account_is_known(moodle):
    set_total(moodle, 1, 20)
    moodle.site.post("/moodle/courses/1/unseat", subject="5")
    moodle.send()
    assert "say who is who. Бойко Анна" in told(moodle) and "scores" not in moodle.platform.asked
    moodle.site.post("/moodle/courses/1/students", {"learner:1": "1"})
    moodle.send()
    assert moodle.platform.grades == {ANNAS: FULL}


def test_an_activity_without_a_column_says_so(moodle):
    set_total(moodle, 1, 10)
    moodle.launch(BORYS, {GRADES: None})
    moodle.send()
    assert "takes no grades" in told(moodle) and "scores" not in moodle.platform.asked
