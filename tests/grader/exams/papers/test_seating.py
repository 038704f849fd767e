import pytest

from faultbook.derive.errors import InputError
from faultbook.grader.exams.papers import roster_table
from faultbook.grader.reading import RosterEntry, read_roster
from tests.grader.exams.papers.sittings import cascade, roster


def dealt(text, variants=None):
    return read_roster(roster_table(cascade(), roster(text), variants=variants), "roster.csv").entries


def test_given_variants_are_kept_and_the_others_dealt_around_them():
    entries = dealt("student,variant\nStudent A,\nStudent B,01\nStudent C,\nStudent D,3\nStudent E,\n")
    assert [each.variant for each in entries] == ["2", "1", "4", "3", "5"]


def test_variants_repeat_only_when_they_run_out():
    entries = dealt("\n".join(f"Student {number:02}" for number in range(1, 35)))
    assert [int(each.variant) for each in entries] == [*range(1, 17), *range(1, 17), 1, 2]


def test_the_record_keeps_addresses_and_ids_and_deals_the_same_again():
    text = "ПІБ;Електронна пошта;Залікова книжка\nСтудент, Перший;s1@example.org;007\nСтудент Другий;;008\n"
    assert dealt(text) == [
        RosterEntry("Студент, Перший", "s1@example.org", "007", "1"),
        RosterEntry("Студент Другий", "", "008", "2"),
    ]
    record = roster_table(cascade(), roster(text))
    assert roster_table(cascade(), read_roster(record, "roster.csv")) == record


def test_a_choice_of_variants_leaves_out_those_who_have_others():
    entries = dealt("student,variant\nStudent A,2\nStudent B,7\nStudent C,\n", ["7", "8"])
    assert [(each.name, each.variant) for each in entries] == [("Student B", "7"), ("Student C", "8")]
    with pytest.raises(InputError, match="no student of the roster has variant 9"):
        dealt("student,variant\nStudent A,2\n", ["9"])


def test_an_unknown_variant_names_its_student():
    with pytest.raises(InputError, match="gives Student B variant 40"):
        dealt("student,variant\nStudent A,2\nStudent B,40\n")


def test_a_name_is_no_formula():
    assert b"\n'=SUM(A1),1" in roster_table(cascade(), roster("student,variant\n=SUM(A1),\n"))
