import pytest

from faultbook.derive.errors import InputError
from faultbook.grader.reading import RosterEntry, read_roster
from tests.derive.inputs.saved_files import WAYS_TO_SAVE
from tests.grader.reading.cascade_class import read

ROWS = [["ПІБ", "Email", "Варіант"], ["Зразок Іван", "one@example.org", "7"], ["Зразок Марія", "two@example.org", "12"]]
ROSTER = read_roster(WAYS_TO_SAVE["plain"](ROWS), "roster.csv")


@pytest.mark.parametrize("way", WAYS_TO_SAVE)
def test_the_roster_is_the_same_however_it_was_saved(way):
    entries = read_roster(WAYS_TO_SAVE[way](ROWS), "roster.csv").entries
    assert entries == [RosterEntry(name, email, "", variant) for name, email, variant in ROWS[1:]]


@pytest.mark.parametrize(
    ("text", "variants"),
    [
        ("Student 01\nStudent 02", ["", ""]),
        ('student\n"Student 01"\n"Student 02"', ["", ""]),
        ("1. Student 01 <one@example.org>\n2. Student 02", ["", ""]),
        ("Student 01,7\nStudent 02,12", ["7", "12"]),
        ("1;Student 01;7\n2;Student 02;12", ["7", "12"]),
        ("Student 01 – 7\nStudent 02, варіант 12", ["7", "12"]),
    ],
)
def test_plain_lists(text, variants):
    entries = read_roster(text.encode(), "roster.txt").entries
    assert [(each.name, each.variant) for each in entries] == list(
        zip(["Student 01", "Student 02"], variants, strict=True)
    )


@pytest.mark.parametrize("file", ["іван_зразок.txt", "Зразок І.txt", "ONE@example.org.txt", "Зразок Іван ДЗ1.txt"])
def test_a_file_finds_its_student_and_the_absent_are_listed(file):
    batch = read("xГ = 0,325", file, roster=ROSTER)
    assert [(each.student, each.variant) for each in batch.submissions] == [("Зразок Іван", "7")]
    assert batch.warnings == ["nothing was found from these students of the roster: Зразок Марія"]


@pytest.mark.parametrize(
    ("file", "text", "message"),
    [
        ("Зразок.txt", "", "2 students of the roster fit this name"),
        ("Зразок Олена.txt", "", "not in the roster"),
        ("Зразок Іван.txt", "Варіант 8", "8 in row 1 but 7 in the roster"),
    ],
)
def test_a_doubt_is_a_refusal(file, text, message):
    (refusal,) = read(f"{text}\nxГ = 0,325", file, roster=ROSTER).refusals
    assert message in refusal.cause


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("student,email", "no students"),
        ("student,email\nA,one@example.org\nB,ONE@example.org", "row 3: one@example.org is already in row 2"),
        ("student,variant\nSample, Ivan,7", "row 2: the row has 3 cells"),
    ],
)
def test_a_faulty_roster(text, message):
    with pytest.raises(InputError, match=message):
        read_roster(text.encode(), "roster.csv")
