import pytest

from faultbook.derive.errors import InputError
from faultbook.grader.reading import Roster, RosterEntry, read_overrides, students_meant
from tests.derive.inputs.saved_files import WAYS_TO_SAVE
from tests.grader.reading.cascade_class import CASCADE

HEADER = "student,quantity,points,reason\n"


def overrides(data):
    return [(each.student, each.step, each.points, each.reason) for each in read_overrides(data, "o.csv", CASCADE)]


@pytest.mark.parametrize("way", WAYS_TO_SAVE)
def test_the_marks_are_the_same_however_the_table_was_saved(way):
    rows = [["Студент", "Величина", "Бали", "Причина"], ["Студент 01", "xГ", "0.5", "Описка, метод правильний"]]
    assert overrides(WAYS_TO_SAVE[way](rows)) == [("Студент 01", "x.G", 0.5, "Описка, метод правильний")]


def test_unquoted_commas_in_the_points_and_the_reason():
    assert overrides(f"{HEADER}A,x.G,0,5,late, but right\nB,x.G,1,2 slips".encode()) == [
        ("A", "x.G", 0.5, "late, but right"),
        ("B", "x.G", 1, "2 slips"),
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("A,x.G,1,", "the table has no header"),
        (HEADER + ",x.G,1,", "row 2: the row names no student"),
        (HEADER + "A,x.GG,1,", "row 2: .* Did you mean x.G"),
        (HEADER + "A,x.G,-1,", "row 2: “-1” is not a number of points"),
        (HEADER + "A,x.G,1,\na,xГ,0,", "row 3: .* other points for x.G in row 2"),
    ],
)
def test_a_bad_row_is_never_passed_over(text, message):
    with pytest.raises(InputError, match=f"^o.csv: {message}"):
        overrides(text.encode())


def test_a_student_is_named_by_address_id_or_whole_name():
    graded = Roster([RosterEntry("Зразок Мар'яна", "one@example.org", "A17")])
    assert all(students_meant(text, "", "", graded) == [0] for text in ("мар’яна зразок", "ONE@example.org", "a17"))
    assert not any(students_meant(text, "", "", graded) for text in ("Зразок", "", "two@example.org"))


def test_an_id_beside_another_students_name_settles_nothing():
    graded = Roster([RosterEntry("Ann Madeup", "", "001"), RosterEntry("Bob Fictive", "", "002")])
    assert students_meant("Ann Madeup", "", "1", graded) == [0]
    assert students_meant("Ann Madeup", "", "2", graded) == [0, 1]
    assert students_meant("Cy Unreal", "", "2", graded) == []
