"""Whole lessons, and what each act does."""

import csv
import random

import pytest

from faultbook.derive.assignment.file import Assignment, bundled_names
from faultbook.derive.solution import by_accepted_methods, solve
from faultbook.grader.language.messages import Language
from faultbook.grader.tutor import summary
from faultbook.grader.tutor.lesson import Lesson
from faultbook.grader.tutor.teaching import Teacher
from tests.derive.assignments import CASES, assignment
from tests.grader.tutor.students import (
    beginning,
    given_away,
    make_suggested_move,
    numbers_in,
    reveal,
    right_answer,
    stored,
    teacher_of,
    text_of,
    work_until,
)

RELAY = """
[element]
S = {type = "system", bus = "1", U = "115 kV", S_sc = "2000 MVA"}
W = {type = "line", from = "1", to = "2", length = "50 km", x = "0.4 ohm/km"}
[fault.K]
bus = "2"
[data]
I_load = "300 A"
[step.I_pickup]
formula = "1.3 * I_load"
unit = "A"
slips.bare = {formula = "I_load", says = "The margin is left out."}
[step.is_sensitive]
formula = "I > 1.5 * I_pickup"
with = {I = "I_sub.K"}
[ask]
I_pickup = 1
is_sensitive = 1
[theory]
count = 1
"""


def cascade_at(step_id):
    """Variant 7 of the reference case: a generator of 160 MVA, three transformers and two lines."""
    teacher = teacher_of("case cascade", "7")
    return teacher, work_until(beginning(teacher), lambda tutor: tutor.current.id == step_id)


def printed_values():
    with (CASES / "cascade.expected.csv").open(encoding="utf-8") as file:
        return {row["step"]: float(row["value"]) for row in csv.DictReader(file) if row["variant"] == "7"}


def words_beside(teacher, tutor):
    step = tutor.current
    own = [teacher.working(tutor, step), *teacher.card(step)[:4]] if step else []
    hints = [text for _, text in teacher.hints(tutor, step)] if step and not tutor.knows(step) else []
    return [*own, *hints, *(teacher.value(tutor, goal) for goal in tutor.lesson.goals)]


@pytest.mark.parametrize("name", bundled_names())
def test_a_bundled_assignment_is_walked_to_the_end_and_gives_nothing_away(name):
    teacher, chance = teacher_of(name, code="uk"), random.Random(1)
    tutor, task, acts = beginning(teacher), numbers_in(teacher.task), 0
    while tutor.path:
        step, luck, acts = tutor.current, chance.random(), acts + 1
        if not step:
            make_suggested_move(tutor)
        elif tutor.reducible and luck < 0.3:
            tutor.reduce()
        elif tutor.unknown_parts(step) and luck < 0.1:
            tutor.open()
        elif luck < 0.55 and not tutor.bench:
            tutor.hint()
        else:
            assert tutor.answer(right_answer(step)).kind == "right", step
        tutor = stored(tutor)
        # Laying out every circuit would take most of the time.
        circuit = teacher.circuit(tutor) if acts in (2, 20) and not tutor.bench else None
        shown = [*words_beside(teacher, tutor), teacher.working(tutor, step) if step else "", *(circuit or ())]
        assert given_away(" ".join(shown), tutor, task) == []
    assert summary.in_all(tutor.progress).done == len(
        {step.origin for step in tutor.lesson.solution.asked_in_working_order}
    )


def test_the_check_for_values_given_away_finds_one():
    teacher, tutor = cascade_at("x.G")
    assert "x_sum.K" in given_away(f"{printed_values()['x_sum.K']:.4g}", tutor, numbers_in(teacher.task))


def test_the_printed_answers_earn_every_step():
    tutor, values = beginning(teacher_of("case cascade", "7")), printed_values()
    while tutor.path:
        assert tutor.answer(f"{values[tutor.current.id]:.3g}").kind == "right"
    assert summary.in_all(tutor.progress) == summary.Tally(unaided=len(tutor.lesson.goals))


def test_hints_come_one_by_one_and_the_last_earns_nothing():
    teacher, tutor = cascade_at("I_b.1")
    step, seen = tutor.current, []
    for _ in range(3):
        assert tutor.hint() is None
        seen.append({kind: " ".join(text_of(text).split()) for kind, text in teacher.hints(tutor, step)})
    assert [list(each) for each in seen] == [["idea"], ["idea", "formula"], ["idea", "formula", "numbers"]]
    assert ("1000" in seen[2]["formula"], "1000" in seen[2]["numbers"]) == (False, True)
    assert teacher.value(tutor, step) == teacher.working(tutor, step) == ""

    assert tutor.hint().kind == "revealed"
    assert numbers_in(teacher.value(tutor, step)) == {float(f"{printed_values()['I_b.1']:.4g}")}
    tutor.go("I_b.1")
    assert tutor.answer(right_answer(step)) is None
    assert summary.in_all(tutor.progress) == summary.Tally(revealed=1, hints=4)


@pytest.mark.parametrize(
    ("step_id", "factor", "mistake"),
    [("I_b.1", 3**0.5, "no-sqrt3"), ("x.T1", 100, "percent"), ("I_sub.K", 1000, "unit-prefix"), ("x.W1", 1.37, None)],
)
def test_a_slip_is_named_and_the_step_stays_open(step_id, factor, mistake):
    teacher, tutor = cascade_at(step_id)
    for _ in range(2):
        reply = tutor.answer(f"{printed_values()[step_id] * factor:.4g}")
    assert (reply.kind, reply.mark.mistake, tutor.current.id) == ("wrong", mistake, step_id)
    assert tutor.work(tutor.current).slips == [mistake or ""]
    assert not mistake or given_away(" ".join(teacher.slip(reply.mark)), tutor, numbers_in(teacher.task)) == []


def test_a_student_skips_only_to_what_they_can_reach():
    _, tutor = cascade_at("I_b.1")
    for wanted, reached in [("x.T3", "x.T3"), ("x_sum.K", "x.T3"), ("U_b.2a", "x.T3"), ("none", "x.T3")]:
        tutor.go(wanted)
        assert tutor.current.id == reached


def test_a_step_opens_into_parts_that_lead_back_to_it():
    _, tutor = cascade_at("I_b.4")
    tutor.open()
    tutor.open()
    assert [step.kind for step in tutor.path] == ["I_b", "U_b", "U_b"]
    reveal(tutor)
    assert tutor.answer(right_answer(tutor.current)).kind == "right"
    assert tutor.progress.path == ["I_b.4"]
    tutor.answer(right_answer(tutor.current))
    assert summary.by_goal(tutor.progress)["I_b.4"].helped == 1


def test_an_accepted_method_is_right_and_the_work_goes_on_from_it():
    text = (CASES / "cascade.toml").read_text(encoding="utf-8").replace('loading = "current"', 'referral = "average"')
    own = solve(Assignment(text, "cascade.toml", lambda name: (CASES / name).read_bytes()), "7")
    (other,) = by_accepted_methods(own)
    tutor = beginning(Teacher(Lesson(own), Language("en")))
    while tutor.current.id != "x_sum.K":
        assert tutor.answer(right_answer(other.derivation[tutor.current.id])).kind == "right"
    reveal(tutor)
    total = tutor.value(own.derivation["x_sum.K"])
    assert total == pytest.approx(other.derivation["x_sum.K"].value, rel=0.01)
    assert total != pytest.approx(own.derivation["x_sum.K"].value, rel=0.03)


def test_an_instructors_own_steps_and_choices():
    teacher = Teacher(Lesson(solve(assignment(RELAY))), Language("en"))
    tutor = beginning(teacher)
    tutor.go("I_pickup")
    assert text_of(teacher.slip(tutor.answer("300").mark)[0]) == "The margin is left out."
    assert tutor.answer("1,3·0,3 кА").kind == "right"

    step = tutor.current
    tutor.hint()
    tutor.hint()
    assert ">" in text_of(dict(teacher.hints(tutor, step))["formula"])
    assert tutor.answer("no").kind == "only_option_left"
    assert summary.by_goal(tutor.progress)[step.id].revealed == 1

    question = tutor.current
    assert len(teacher.card(question).options) > 2
    assert tutor.answer(next(each for each in question.options if each != question.word)).kind == "wrong"
    assert tutor.answer(question.word).kind == "right"
    assert tutor.path == []
