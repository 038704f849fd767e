import csv

import pytest

from tests.derive.inputs.saved_files import WAYS_TO_SAVE
from tests.grader.reading.cascade_class import DATA, SOLUTION, read, values


def only(content, **options):
    batch = read(content, **{"variant": "7"} | options)
    assert not batch.refusals
    (submission,) = batch.submissions
    return submission


@pytest.mark.parametrize("name", ["correct", "symbols", "one-slip"])
def test_the_reference_submissions(name):
    slipped = {"x.W1": 2.049, "x_sum.K": 5.571, "I_sub.K": 2.74, "I_sub.K.G": 5.65, "x_ext.K": 2.098}
    slipped |= {"I_inf.K": 2.668, "I_inf.K.G": 5.503}
    submission = only((DATA / f"cases/submission-{name}.csv").read_bytes())
    assert values(submission) == pytest.approx(SOLUTION | (slipped if name == "one-slip" else {}), rel=0.003)
    assert not submission.warnings


@pytest.mark.parametrize("way", WAYS_TO_SAVE)
def test_the_answers_are_the_same_however_the_table_was_saved(way):
    rows = list(csv.reader(["Величина,Значення,Одиниця", "Iб1,28900,А", "xГ,0.325,в.о.", "xЛ1,1.37,", "Iб4,14,кА"]))
    submission = only(WAYS_TO_SAVE[way](rows))
    assert values(submission) == {"I_b.1": 28.9, "x.G": 0.325, "x.W1": 1.37, "I_b.4": 14}
    assert not submission.warnings


@pytest.mark.parametrize(
    "text",
    [
        "xГ = 0,325\nIб1 = 28,9 кА",
        "xГ = 0,325 в.о. Iб1 = 28,9 кА",
        "xГ = 0,325, Iб1 = 28,9;",
        "1. xГ: 0,325\n2) Iб1 – 28,9 кА",
        "xГ 0,325\nI б 1 28 900 А",
        "xГ = 0,13·1000/400 =\n= 0,325\nIб1 =\n28,9 кА",
        "xГ =\n2) Iб1 = 28,9\nxГ = 0,325",
        "xГ = xd·Sб/Sн\nxГ = 0,13·1000/400 = 0,325\nIб1* = 1\nIб1 = 28,9",
        "xГ = 0,325\nIб1 = 28,9 кА\nВідповідь: Iб1 = 28 870 А",
        "**xГ** = 0,325\n- $I_{б1} = 28{,}9$ кА",
        "Домашнє завдання 1\nВеличина;Значення\nxГ*;0,325\nI*б1;1\nIб1;28,9",
        "x.G,0,325\nI_b.1,28,9,кА",
        "quantity,value,unit\nx.G,0,325,pu\nI_b.1,28,9",
        "quantity,unit,value\nx.G,pu,0,325\nI_b.1,kA,28,9",
        "quantity,value,comment\nx.G,0,325\nI_b.1,28.9,ok",
        "quantity,value,unit\nx.G;0,325;pu\nI_b.1;28,9;kA",
        "quantity;value [A]\nx.G;0,325\nI_b.1;28900",
        "Величина;Значення, кА;Значення, в.о.\nxГ;;0,325\nIб1;28,9;1",
        "№;Назва;Позначення;Формула;Значення;Од.\n1;Опір;xГ;0,13·2,5;0,325;в.о.\n2;Струм;Iб1;S/U;28,9;кА",
    ],
)
def test_ways_to_lay_out_two_answers(text):
    submission = only(text)
    assert values(submission) == {"x.G": 0.325, "I_b.1": 28.9}
    assert not submission.warnings


@pytest.mark.parametrize(
    ("step", "names"),
    [
        ("x.G", ["X.g", "x_G", "х г", "x*Г", "x*Г(б)", "`x.G`", "Опір генератора xГ"]),
        ("I_b.1", ["I_{б1}", "Іб₁", "ib1", "Iб1, кА", "Iб1 (кА)", "Find I_b.1 in kA"]),
        ("I_sub.K", ['I"к', "I''К", "І’’к", "I``K", "IК″", "I′′_К", "I″(3)К"]),
        ("I_inf.K", ["I∞К", "IooК", r"I_\infty К", "I уст К"]),
        ("x_sum.K", ["x∑", "xΣ", "x рез"]),
    ],
)
def test_ways_to_type_a_symbol(step, names):
    for name in names:
        assert values(only(f"{name} = 1")) == {step: 1}, name


def test_equal_quantities_share_a_line():
    assert values(only("xЛ1 = xЛ2 = 1,37")) == {"x.W1": 1.37, "x.W2": 1.37}


def test_nothing_is_dropped_in_silence():
    submission = only("quantity;value\nx.GG;0,325\nxЛ1;1,37\nx.W1;2,05\nx.T1;03.груд\nU_b.4;41,25")
    assert values(submission) == {"x.W1": "conflict", "x.T1": "date", "U_b.4": 41.25}
    (warning,) = submission.warnings
    assert "“x.GG”" in warning and "Did you mean x.G" in warning


@pytest.mark.parametrize(
    "title",
    [
        "Студент: Іван Зразок\nВаріант № 7\nSб = 100 МВА",
        "Іван Зразок, гр. ЕС-21, вар. 7\nПриймаємо Sб = 100 000 кВА",
        "student,Іван Зразок\nvariant,07\nS_b,100",
    ],
)
def test_the_lines_above_the_answers_give_the_student_the_variant_and_the_base(title):
    submission = only(f"{title}\nxГ = 0,0325", variant=None)
    assert (submission.student, submission.variant, submission.base_power) == ("Іван Зразок", "7", 100)
    assert values(submission) == {"x.G": 0.0325}


def test_a_column_of_students_makes_one_table_several_submissions():
    batch = read(
        "student,variant,quantity,value\nStudent 01,7,x.G,1\nStudent 02,8,x.G,2\nStudent 01,7,x.T1,3\n,,x.T2,4"
    )
    assert [(each.student, each.variant, values(each)) for each in batch.submissions] == [
        ("Student 01", "7", {"x.G": 1, "x.T1": 3, "x.T2": 4}),
        ("Student 02", "8", {"x.G": 2}),
    ]
