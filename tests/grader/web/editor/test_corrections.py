import pytest

from faultbook.grader.web.storage.courses import Copy
from tests.grader.web.editor.desk import FEEDER, Desk
from tests.grader.web.site import hidden_fields, text_of

TEXT = (
    FEEDER.replace("format = 1", 'format = 1\nvariants = "v.csv"')
    + 'I2 = 1\n\n[step.I2]\nformula = "I / 2"\nunit = "kA"\nwith = { I = "I_sub.K" }\n'
)
TABLE = b"variant,W.length [km]\n1,66.125\n2,40\n3,50\n"
# In variant 1 the line is 0.2 and the system 0.05, so I = 0.502 kA / 0.25. The two-phase current is √3 / 2 of that.
RIGHT = {"a:x.W": "0,2", "a:I_sub.K": "2,008", "a:I2": "1,739"}


@pytest.fixture
def links(site):
    links = site.course("1", "2", copy=Copy("own.toml", TEXT, TABLE), attempts=2)
    site.hand_in(links[0], RIGHT)
    return links


@pytest.fixture
def desk(site, links):
    for _ in range(2):
        site.post("/courses/1/correct")
    (manuscript,) = site.service.manuscripts.every()
    return Desk(site, manuscript_id=manuscript.id)


def apply(desk, preview=None):
    return desk.site.post(f"/editor/{desk.id}/finish", hidden_fields((preview or desk.get("finish")).text))


def test_a_corrected_formula_is_previewed_and_keeps_links_and_attempts(site, links, desk):
    desk.fill("step", "I2", formula="sqrt(3) / 2 * I")
    desk.send("task", {"task:en": "Mind the units."})
    site.post("/courses/1/tolerances", tolerance="1", carried="100", action="apply", edition="1")
    assert "Student 01 3 → 4" in text_of(desk.get("finish"))
    assert site.scores() == {"Student 01": 3} and "Mind the units." not in site.visitor.get(links[0]).text
    apply(desk)
    assert site.scores() == {"Student 01": 4} and len(site.attempts()) == 1
    assert "Mind the units." in site.visitor.get(links[0]).text
    course = site.service.courses.get(1)
    assert site.service.edition(course).assignment.marking.tolerance.to("%") == 1
    event = site.service.journal.of_class(1)[0]
    assert (event.kind, event.author, event.details) == ("corrected", 1, {"keys": "step.I2.formula, task"})
    assert site.service.manuscripts.every() == []


def test_a_step_that_is_no_longer_asked_changes_what_the_mark_is_out_of(desk):
    desk.send("ask", {"ask.I2:asked": None})
    assert "Student 01 3/4 → 3/3" in text_of(desk.get("finish"))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ('"2000 MVA"', '"2500 MVA"'),
        ('bus = "B"', 'bus = "A"'),
        ("[fault.K]", '[method]\nreferral = "average"\n[fault.K]'),
        ("[fault.K]", '[element.G]\ntype = "system"\nbus = "B"\nU = "115 kV"\nS_sc = "900 MVA"\n[fault.K]'),
    ],
)
def test_data_that_a_student_has_had_are_not_changed(site, desk, old, new):
    desk.send("text", text=TEXT.replace(old, new))
    refusal = apply(desk)
    assert refusal.status_code == 422 and "have been given these data already (Student 01)" in text_of(refusal)
    assert site.service.courses.get(1).edition == 1


def test_the_same_value_in_other_units_is_no_change(site, desk):
    desk.fill("element", "С", S_sc="2 GVA")
    assert apply(desk).status_code == 200 and site.service.courses.get(1).edition == 2


def test_a_variant_may_change_until_its_student_opens_it(site, links, desk):
    desk.send("variants", {"cell.2:W.length": "45"}, action="remove_row:3")
    preview = desk.get("finish")
    assert "not opened their work yet: Student 02" in text_of(preview)
    site.visitor.get(links[1])
    assert "already (Student 02)" in text_of(apply(desk, preview))
    desk.send("variants", action="remove_row:2")
    assert "can't be deleted: 2" in text_of(apply(desk))
    assert site.service.courses.get(1).edition == 1


def test_only_what_was_previewed_is_applied_and_no_override_is_broken(site, desk):
    preview = desk.get("finish")
    desk.send("ask", {"ask.I_sub.K:points": "1"})
    assert "has changed since" in text_of(apply(desk, preview))
    site.post("/courses/1/students/1/attempts/1", step="I_sub.K", points="1,5", reason="Why")
    assert "more points by hand" in text_of(apply(desk))
    assert site.service.courses.get(1).edition == 1
