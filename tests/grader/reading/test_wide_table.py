import pytest

from tests.derive.inputs.saved_files import WAYS_TO_SAVE
from tests.grader.reading.cascade_class import read, values

ROWS = [
    ["Студент", "Варіант", "Iб1 [А]", "xГ"],
    ["Студент 01", "7", "28900", "0.325"],
    ["Студент 02", "8", "91600", "10.7"],
]
CLASS = [("Студент 01", "7", {"I_b.1": 28.9, "x.G": 0.325}), ("Студент 02", "8", {"I_b.1": 91.6, "x.G": 10.7})]


def summary(batch):
    return [(each.student, each.variant, values(each)) for each in batch.submissions]


@pytest.mark.parametrize("way", WAYS_TO_SAVE)
def test_the_class_is_the_same_however_the_table_was_saved(way):
    batch = read(WAYS_TO_SAVE[way](ROWS))
    assert summary(batch) == CLASS
    assert not batch.refusals


@pytest.mark.parametrize(
    "text",
    [
        "ПІБ;№ варіанта;Iб1;xГ\n;;А;%\nСтудент 01;В-7;28900;32,5\nСтудент 02;8-й;91600;1070",
        "ФИО;Вар.;Iб1;;xГ;\nСтудент 01;7;28900;А;0,325;в.о.\nСтудент 02;8;91,6;кА;10,7;",
        "Варіант 7\nstudent;Iб1;xГ\nСтудент 01;28,9;0,325\nВаріант 8\nСтудент 02;91,6;10,7",
        "student;variant;Iб1;xГ\nСтудент 01;7;28,9;0,325\n\nstudent;variant;xГ;Iб1\nСтудент 02;8;10,7;91,6",
        "Студент;Варіант;Відповіді;\n;;Iб1;xГ\nСтудент 01;7;28,9;0,325\nСтудент 02;8;91,6;10,7",
        "Величина;Студент 01;Студент 02\nВаріант;7;8\nIб1;28,9;91,6\nxГ;0,325;10,7",
    ],
    ids=["units row", "unit columns", "variant lines", "second header", "merged header", "turned"],
)
def test_ways_to_lay_out_a_class(text):
    batch = read(text)
    assert summary(batch) == CLASS
    assert not batch.refusals


def test_a_decimal_comma_that_split_a_cell_is_reported_and_the_others_are_read():
    batch = read("student,variant,x.G,x.T1\nStudent 01,7,0,325,0,333\nStudent 02,7,0.325,0.333\nStudent 03,7,0,325")
    (refusal,) = batch.refusals
    assert refusal.place == "row 2" and "decimal comma" in refusal.cause
    whole, split = batch.submissions
    assert not whole.warnings and "decimal comma" in split.warnings[0]


def test_unknown_and_doubled_columns_are_reported():
    batch = read("student;variant;x.G;xГ;x.TT1\nStudent 01;7;0,325;0,4;0,333")
    assert summary(batch) == [("Student 01", "7", {"x.G": "conflict"})]
    assert "Did you mean x.T1" in batch.warnings[0]


@pytest.mark.parametrize(
    ("text", "variant", "message"),
    [
        ("student;variant;x.G\nStudent 01;;1", None, "no variant is given for Student 01"),
        ("student;variant;x.G\nStudent 01;77;1", None, "variant 77, which the assignment lacks"),
        ("student;variant;x.G\nStudent 01;7;1", "8", "8 in the choice for the whole batch but 7 in the table"),
        ("Variant 8\nstudent;variant;x.G\nStudent 01;7;1", None, "8 in row 1 but 7 in the table"),
    ],
)
def test_a_variant_is_never_guessed(text, variant, message):
    batch = read(text, variant=variant)
    assert not batch.submissions
    assert message in str(batch.refusals[0])


def test_a_heading_merged_down_over_two_rows():
    assert summary(read("Студент;Варіант;Струм;Опір\n;;Iб1;xГ\nСтудент 01;7;28,9;0,325")) == CLASS[:1]


def test_one_row_without_a_name_is_the_work_of_the_student_above_it():
    assert summary(read("Студент: Студент 01\nВаріант 7\nIб1;xГ\n28,9;0,325")) == CLASS[:1]


def test_rows_without_names_are_graded_apart_and_flagged():
    batch = read("student;variant;x.G\n;7;1\n;7;2\nStudent 03;;")
    assert [(each.student, each.warnings) for each in batch.submissions] == [
        (f"work.csv, row {row}", ["the row names no student"]) for row in (2, 3)
    ]
    assert "“Student 03” has no variant and no answers" in batch.warnings[0]


def test_a_forms_own_question_for_the_name_is_known_by_its_answers():
    batch = read("Timestamp,Хто ви?,Ваш варіант,xГ,xГ [Score]\n2/16/2026 7:37:57,Іван Зразок,7,0.325,1 / 1")
    assert summary(batch) == [("Іван Зразок", "7", {"x.G": 0.325})] and not batch.warnings


def test_the_base_power_above_the_table_holds_for_rows_without_their_own():
    batch = read("Sб = 100 МВА\nstudent;variant;Sб;x.G\nStudent 01;7;;1\nStudent 02;7;400;1\nStudent 03;7;сто;1")
    assert [each.base_power for each in batch.submissions] == [100, 400, None]
    assert "can't be read" in batch.submissions[2].warnings[0]
