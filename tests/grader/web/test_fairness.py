"""Marks at the edges: extensions, drafts, late work, voids, overrides and stale forms."""

import re
from dataclasses import replace
from datetime import timedelta

import pytest

from faultbook.derive.assignment.file import bundled_names, load_assignment
from faultbook.grader.web.housekeeping import Housekeeping
from faultbook.grader.web.more_variants import joined_tables
from faultbook.grader.web.storage.courses import Copy
from faultbook.grader.web.storage.database import now
from tests.grader.web.site import RULES_FORM, boxes, cascade, hidden_fields, table_of, text_of

STUDENT = "/courses/1/students/1"
ATTEMPT = f"{STUDENT}/attempts/1"
ONE_SLIP = {"x_cr.G": 1.3}
DAY = timedelta(days=1)
NEXT_WEEK = f"{now() + 7 * DAY:%Y-%m-%dT%H:%M}"


def save_draft(site, link, answers):
    return site.visitor.post(f"{link}/draft", data=site.form(link) | answers)


def grid(site):
    return text_of(site.instructor.get("/courses/1/"))


def variants(site):
    return [student.variant for student in site.service.students.of_course(1)]


@pytest.mark.parametrize("page", ["solution", "receipt"])
def test_an_extension_after_the_solution_was_seen_brings_a_fresh_variant(site, page):
    link, _ = site.course("7", "1", show_solution="after_deadline", attempts=2)
    receipt = site.hand_in(link, {"a:x.G": "5"}).request.path
    site.post("/courses/1/close")
    assert "fresh_variant" not in site.instructor.get(STUDENT).text
    site.visitor.get(receipt if page == "receipt" else f"{link}/solution")
    assert "fresh_variant" in site.instructor.get(STUDENT).text
    site.post(STUDENT, variant="7", deadline=NEXT_WEEK, fresh_variant="1")
    assert variants(site) == ["2", "1"]
    assert "Attempts left: 1" in site.visitor.get(link).text


def test_a_later_deadline_for_all_shows_who_knows_the_answers(site):
    first, second, _ = site.course("7", "8", "9", show_solution="after_deadline")
    site.post("/courses/1/close")
    for link in (first, second):
        site.visitor.get(f"{link}/solution")
    page = site.post("/courses/1/settings", RULES_FORM, deadline=NEXT_WEEK)
    assert "can still hand in: Student 01, Student 02." in text_of(page)
    site.hand_in(first, boxes("7"))
    site.post("/courses/1/fresh-variants")
    assert variants(site) == ["7", "1", "9"]
    assert "Student 01 . The work was handed in after its solution had been opened" in grid(site)


def test_added_variants_change_no_data_and_no_mark(site):
    stiff_bus = Copy.of(load_assignment("stiff-bus"))
    link, *_ = site.course("1", "1", "1", copy=stiff_bus)
    box = re.search(r'name="(a:[^"]+)"', site.visitor.get(link).text)[1]
    site.hand_in(link, {box: "1"})
    records = [attempt.marks for attempt in site.attempts()]
    only_one = replace(stiff_bus, table_data=b"\n".join(stiff_bus.table_data.splitlines()[:2]))
    edition = site.service.courses.add_edition(1, only_one)
    site.service.attempts.carry_marks(edition - 1, edition)
    site.post("/courses/1/variants", more="2", deals="1", edition=edition)
    assert variants(site) == ["1", "2", "3"]
    assert [attempt.marks for attempt in site.attempts()] == records
    longer = site.service.edition(site.service.courses.get(1)).assignment
    assert longer.problem("1").elements == stiff_bus.assignment().problem("1").elements


@pytest.mark.parametrize("name", bundled_names())
def test_a_table_keeps_its_data_when_rows_are_added(name):
    old = load_assignment(name)
    if old.table:
        longer = replace(Copy.of(old), table_data=joined_tables(old, old)).assignment()
        for label in (old.variants[-1], longer.variants[-1]):
            assert longer.problem(label).elements == old.problem(old.variants[-1]).elements


def test_rows_in_other_units_keep_their_values():
    copy = cascade()
    header, row = (line.split(",") for line in copy.table_data.decode().splitlines()[:2])
    at = header.index("W1.length [km]")

    def with_length(unit, length):
        header[at], row[at] = f"W1.length [{unit}]", length
        return replace(copy, table_data=f"{','.join(header)}\n{','.join(row)}".encode()).assignment()

    old, new = with_length("km", "80"), with_length("m", "90000")
    longer = replace(copy, table_data=joined_tables(old, new)).assignment()
    assert [longer.problem(label).elements["W1"].length.to("km") for label in "12"] == [80, 90]


def test_no_solution_opens_to_one_who_has_had_no_time_to_work(site):
    (early,) = site.course("7", show_solution="after_deadline", deadline=now() + DAY)
    page = site.post(STUDENT, variant="7", deadline="2001-01-01T00:00")
    assert "the group’s holds" in page.text and "Personal deadline: 1 January 2001" in text_of(
        site.instructor.get("/courses/1/students")
    )
    assert site.visitor.get(f"{early}/solution").status_code == 404
    assert "This deadline is in the past" in text_of(
        site.post("/courses/1/settings", RULES_FORM | {"show_solution": "after_deadline"}, deadline="2002-01-01T00:00")
    )
    assert site.visitor.get(f"{early}/solution").status_code == 404


def test_a_group_has_its_own_deadline_and_a_shared_solution_waits_for_the_last(site):
    alone, sharing, later = site.course("1", "7", "7", groups="AAB", show_solution="after_deadline")
    site.set_rules(deadline=now(), group_deadlines={"B": now() + DAY})
    assert [site.visitor.get(f"{link}/solution").status_code for link in (alone, sharing, later)] == [200, 404, 404]
    assert [site.hand_in(link, boxes("7")).status_code for link in (sharing, later)] == [409, 200]


def test_a_draft_shows_in_the_grid_and_can_be_counted(site):
    link, opened, _ = site.course("7", "7", "7")
    site.visitor.get(opened)
    save_draft(site, link, {"a:x.G": "0,325"})
    older = hidden_fields(site.instructor.get(STUDENT).text)
    save_draft(site, link, boxes("7"))
    site.post("/courses/1/close")
    assert re.search("01 – 7 Draft, 16 of 16, .* Student 02 – 7 Not handed in Student 03 – 7 Not opened", grid(site))
    assert "You have not handed in" in site.visitor.get(link).text
    assert site.post(f"{STUDENT}/draft", older).status_code == 409
    form = hidden_fields(site.instructor.get(STUDENT).text)
    for _ in range(2):
        site.post(f"{STUDENT}/draft", form)
    assert (site.scores(), len(site.attempts())) == ({"Student 01": 20}, 1)


def test_a_draft_is_handed_in_as_it_was_at_the_deadline(site):
    drafting, finished, quiet = site.course("7", "7", "7", counts_drafts=True, attempts=2)
    site.hand_in(finished, boxes("7"))
    for link in (drafting, finished, quiet):
        save_draft(site, link, {"a:x.G": "0,325"})
    form = site.form(drafting)
    site.set_rules(deadline=now())
    site.visitor.post(f"{drafting}/draft", data=form | boxes("7"))
    Housekeeping(site.service).settle_marks()
    assert len(site.attempts()) == 3
    assert site.scores() == {"Student 01": 1, "Student 02": 20, "Student 03": 1}


def test_a_draft_from_after_the_close_is_not_counted_with_the_others(site):
    in_time, late = site.course("7", "7")
    save_draft(site, in_time, boxes("7"))
    site.post("/courses/1/close")
    for link in (in_time, late):
        save_draft(site, link, boxes("7"))
    site.post("/courses/1/drafts")
    assert site.scores() == {"Student 01": 20}


def test_a_stale_tab_wipes_no_draft_and_hands_in_none_unseen(site):
    (link,) = site.course("7")
    phone = site.form(link)
    save_draft(site, link, boxes("7"))
    site.visitor.post(f"{link}/draft", data=phone | {"a:x.G": "0,3"})
    assert site.service.students.get(1).draft.filled == 16
    refusal = site.visitor.post(link, data=phone | {"a:x.G": "0,325"})
    assert (refusal.status_code, site.attempts()) == (409, [])
    assert all(f'value="{typed}"' in refusal.text for typed in boxes("7").values())


def test_the_same_answers_again_spend_no_attempt(site):
    (link,) = site.course("7", attempts=3)
    pages = [site.hand_in(link, boxes("7")) for _ in range(2)]
    assert len(site.attempts()) == 1 and "no new attempt is spent" in pages[1].text


def test_late_work_earns_its_share_and_never_lowers_a_mark(site):
    late, in_time, extended = site.course("7", "7", "7", attempts=2, show_solution="after_deadline")
    site.hand_in(in_time, boxes("7", ONE_SLIP))
    site.set_rules(deadline=now(), late_until=now() + DAY, late_percent=60)
    site.post("/courses/1/students/3", variant="7", deadline=NEXT_WEEK)
    assert site.visitor.get(f"{late}/solution").status_code == 404
    pages = [text_of(site.hand_in(link, boxes("7"))) for link in (late, in_time, extended)]
    assert "The mark is 12 of 20" in pages[0]
    assert site.scores() == {"Student 01": 12, "Student 02": 19, "Student 03": 20}
    site.post("/courses/1/close")
    assert site.hand_in(late, {"a:x.G": "1"}).status_code == 409


def test_a_voided_attempt_is_given_back_and_can_be_restored(site):
    (link,) = site.course("7", attempts=2)
    site.hand_in(link, boxes("7"))
    receipt = site.hand_in(link, {"a:x.G": "0,325"}).request.path
    stored = [tuple(row) for row in site.service.database.rows("SELECT * FROM attempts")]
    assert site.post(f"{STUDENT}/attempts/2/void").status_code == 422
    site.post(f"{STUDENT}/attempts/2/void", void_reason="Another’s file")
    assert site.scores() == {"Student 01": 20}
    assert "Attempts left: 1" in site.visitor.get(link).text and "Another’s file" in site.visitor.get(receipt).text
    site.post(f"{STUDENT}/attempts/2/void", action="restore")
    assert site.scores() == {"Student 01": 1}
    assert [tuple(row) for row in site.service.database.rows("SELECT * FROM attempts")] == stored


def test_a_student_whose_only_attempt_is_void_can_be_removed(site):
    (link,) = site.course("7")
    site.hand_in(link, boxes("7"))
    assert site.post(f"{ATTEMPT}/void", void_reason="Not theirs").status_code == 200
    site.post(f"{STUDENT}/remove")
    assert variants(site) == []


def test_an_override_holds_for_the_same_answer_in_later_attempts(site):
    (link,) = site.course("7", attempts=None)
    site.hand_in(link, boxes("7", ONE_SLIP) | {"a:I_b.1": ""})
    site.post(ATTEMPT, step="x_cr.G", points="0,5", reason="The method is right")
    site.hand_in(link, boxes("7", ONE_SLIP))
    assert site.scores() == {"Student 01": 19.5}
    site.post(f"{STUDENT}/attempts/2", step="x_cr.G", action="withdraw")
    assert site.scores() == {"Student 01": 19}
    site.hand_in(link, boxes("7"))
    assert site.scores() == {"Student 01": 20}


def test_an_inherited_override_takes_nothing_from_an_answer_that_now_earns_more(site):
    (link,) = site.course("7", attempts=None)
    off = boxes("7", {"x_sum.K": 1.3, "I_sub.K": 1 / 1.3})
    site.hand_in(link, {"a:I_sub.K": off["a:I_sub.K"], "a:x_sum.K": boxes("7")["a:x_sum.K"]})
    site.post(ATTEMPT, step="I_sub.K", points="0,5", reason="The method is right")
    # The same current now follows from a wrong sum, and is carried for all of its two points.
    site.hand_in(link, {box: off[box] for box in ("a:I_sub.K", "a:x_sum.K")})
    assert site.scores() == {"Student 01": 2}


def test_stale_settings_do_not_reopen_a_closed_course(site):
    site.course("7")
    form = RULES_FORM | {"name": "Course", "weight": "1", "late_percent": "50", "counted": "best"}
    stale = hidden_fields(site.instructor.get("/courses/1/settings").text)
    site.post("/courses/1/close")
    closed = site.service.courses.get(1).rules
    refusal = site.post("/courses/1/settings", stale | form)
    assert (refusal.status_code, site.service.courses.get(1).rules) == (409, closed)
    assert f'value="{closed.deadline:%Y-%m-%dT%H:%M}"' in refusal.text and '"best" selected' in refusal.text
    site.post("/courses/1/settings", hidden_fields(refusal.text) | form, deadline=f"{closed.deadline:%Y-%m-%dT%H:%M}")
    assert site.service.courses.get(1).rules == replace(closed, counted="best")
    history = text_of(site.instructor.get("/classes/1/history"))
    assert "Instructor · Course Settings were changed. The attempt that counts: The last → The best" in history


def test_a_stale_page_of_a_student_takes_back_no_extension(site):
    site.course("7")
    stale = {
        "seen": re.search(r'name="seen" value="([^"]*)"', site.instructor.get(STUDENT).text)[1].replace("&#34;", '"')
    }
    site.post(STUDENT, variant="7", deadline=NEXT_WEEK)
    assert site.post(STUDENT, stale, name="Renamed", variant="7").status_code == 409
    assert site.service.students.get(1).deadline


def test_a_total_and_a_comment_reach_the_student_and_the_gradebook(site):
    link, _, _ = site.course("7", "7", "7")
    site.hand_in(link, boxes("7", ONE_SLIP))
    assert site.post(f"{STUDENT}/review", total="21", comment="Too many").status_code == 422
    site.post(f"{STUDENT}/review", total="17,5", comment="No <working> shown")
    site.post("/courses/1/students/2/review", total="10", comment="Oral exam")
    assert "17.5 of 20 Comment on the whole work: No <working> shown" in text_of(site.visitor.get(link))
    rows = table_of(site.instructor.get("/courses/1/files/gradebook.csv").data)
    assert [(row["score"], row["max_score"], row["flags"]) for row in rows] == [
        ("17.5", "20", "own-total"),
        ("10", "20", "own-total"),
        ("0", "20", "absent"),
    ]
    assert len(table_of(site.instructor.get("/courses/1/files/gradebook-moodle.csv").data)) == 2
    assert site.instructor.get("/courses/1/files/gradebook.xlsx").status_code == 200


def test_an_appeal_is_answered_once(site):
    (link,) = site.course("7")
    receipt = site.hand_in(link, boxes("7", ONE_SLIP)).request.path
    for _ in range(2):
        site.visitor.post(f"{receipt}/appeal", data=site.form(link) | {"step": "x_cr.G", "question": "Why?"})
    assert len(site.service.appeals.of_course(1)) == 1
    assert site.post(f"{ATTEMPT}/appeals/1", answer="You are right", points="1").status_code == 200
    assert site.post(f"{ATTEMPT}/appeals/1", answer="You are wrong", points="0").status_code == 422
    assert site.scores() == {"Student 01": 20} and "You are right" in site.visitor.get(receipt).text


def test_every_change_of_a_mark_is_noted_once(site):
    link, _ = site.course("7", "7")
    changes = [
        lambda: site.hand_in(link, boxes("7", ONE_SLIP)),
        lambda: site.post(ATTEMPT, step="x_cr.G", points="1", reason="Right after all"),
        lambda: site.set_rules(name="Renamed"),
        lambda: site.set_rules(deadline=now() - DAY, late_until=now()),
        lambda: site.post(STUDENT, variant="7", deadline=NEXT_WEEK),
        lambda: site.post(f"{ATTEMPT}/void", void_reason="Copied"),
        lambda: site.post(f"{STUDENT}/review", total="5", comment="Oral exam"),
    ]
    for change in changes:
        change()
        Housekeeping(site.service).settle_marks()
    assert [noted.points for noted in site.service.noted_grades.since(0)] == [19, 20, 10, 20, None, 5]
    assert site.service.noted_grades.unsettled() == {}


def test_a_paper_is_marked_as_it_is_typed_and_can_be_typed_again(site):
    site.course("7", "8", deadline=now() - DAY, late_until=now())
    form = hidden_fields(site.instructor.get("/courses/1/entry").text)
    told = site.post("/courses/1/entry/1/verdicts", form | boxes("7", {"I_b.1": 3**0.5})).json
    assert (told["score"], told["marks"]["I_b.1"]["verdict"], site.attempts()) == ("19 of 20", "mistake", [])
    assert "Student 02 Variant 8" in text_of(site.post("/courses/1/entry/1", form | boxes("7", ONE_SLIP)))
    for _ in range(2):
        site.post("/courses/1/entry/1", form | boxes("7"))
    assert ([each.is_void for each in site.attempts()], site.scores()) == ([True, False], {"Student 01": 20})
