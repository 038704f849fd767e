"""Answers as reports and tables have them: numbered, compared, restated, with angles, and one cell a line."""

import cmath
import math

import pytest

from faultbook.grader.reading import Upload, read_answer, read_submissions
from faultbook.grader.reading.submission import Answer, Question, Questionnaire
from tests.derive.inputs.saved_files import xlsx
from tests.grader.reading.cascade_class import QUESTIONS, read, values

CURRENT = QUESTIONS["I_sub.K"]
PHASOR = Question("IB.P", "kA", ("I_B.P",), is_phasor=True)
PHASORS = Questionnaire([PHASOR, Question("UA.P", "kV", ("U_A.P",), is_phasor=True)], [], ["1"])


def only(content):
    batch = read(content, variant="7")
    (submission,) = batch.submissions
    assert not (batch.refusals or batch.warnings or submission.warnings)
    return values(submission)


def polar(size, degrees):
    return pytest.approx(cmath.rect(size, math.radians(degrees)), rel=1e-4)


@pytest.mark.parametrize(
    "typed",
    [
        *["3,12 кА (3120 А)", "3120 А [3,12 кА]", "3,12 кА / 3120 А", "3,12 кА або 3120 А", "3120 А, тобто 3,12 кА"],
        *["3,12 кА; 3 120 А", "3.12 kA, i.e. 3120 A", "3,12 (3120 А)", "3,12 кА 3120 А", "3,1 кА (3120 А)"],
        *["0,223 в.о. (3,12 кА)", "3,12 кА (0,223 о.е.)", "I = 0,223·14 = 3,12 кА (= 3120 А)"],
        *[
            "3,12 кА (5)",
            "3,12 кА,\t(2.11)",
            "3,12 кА(5а)",
            "3,12#(1)",
            "3,12 кА [3, с. 41]",
            "3,12 кА (≈3,1 кА) (2.4)",
        ],
        *["3,12 кА > 3,07 кА", "3120 < 20000 А", "3,12 кА ≤ Iвимк = 20 кА", "3,12 кА, що більше за I∞ = 3,07 кА"],
        *["I∞ = 3,07 кА < I″К = 3,12 кА", "3.12 kA is less than 20 kA", "3,12<-90", "3120<-90 А"],
    ],
)
def test_one_current_with_more_beside_it(typed):
    assert read_answer(Answer(typed), CURRENT).value == pytest.approx(3.12)


@pytest.mark.parametrize(
    "typed",
    [
        *[
            "3,12 кА (3500 А)",
            "3,12 кА (3,12 А)",
            "3,12 (3,5)",
            "3,12 кА (37,5 кВ)",
            "I = 3,5 або I = 3,12 кА (3120 А)",
        ],
        *["6,24 кА / 2", "37,5 кВ / 12 кА", "0,223 в.о./14 кА", "0,223·(14)", "0,223 · (14)", "0,13·sqrt (3)", "3,(3)"],
        *["1/1", "1 < 3,12 < 5", "> 3", "I > 3", "0,5 φ = 0,4"],
    ],
)
def test_what_only_looks_like_it_is_left_for_the_instructor(typed):
    assert read_answer(Answer(typed), CURRENT).status == "unreadable"


@pytest.mark.parametrize(
    ("unit", "right", "wrong"),
    [
        ("MVA", ["95,7 МВ·А", "95700 kVA", "95,7"], ["95,7 МВт", "95.7 Mvar", "95700 кВт", "95,7 мегават"]),
        ("MW", ["95,7 МВт", "95700 kW"], ["95,7 МВА", "95,7 Мвар"]),
        ("Mvar", ["95,7 Мвар", "95,7 МВАр"], ["95.7 MVA", "95.7 MW"]),
    ],
)
def test_the_three_kinds_of_power_are_not_one_another(unit, right, wrong):
    question = Question("S", unit)
    assert [read_answer(Answer(typed), question).value for typed in right] == pytest.approx([95.7] * len(right))
    in_columns = [Answer(*typed.split()) for typed in wrong]
    assert {read_answer(answer, question).reason for answer in [*map(Answer, wrong), *in_columns]} == {
        "other_dimension"
    }


def test_a_base_power_stated_in_megawatts_is_still_the_base():
    assert read("Sб = 100 МВт\nxГ = 0,0325", variant="7").submissions[0].base_power == 100


@pytest.mark.parametrize(
    ("degrees", "texts"),
    [
        (158.8, ["2∠158°48′", "2∠158° 48' кА", "2∠158⁰48′", "2∠158 град 48 хв", "2∠158°48'00\""]),
        (158.8, ["2 кА, кут 158,8°", "2 кА під кутом 158°48′", "2 kA at an angle of 158.8 degrees", "2 kA at 158.8°"]),
        (158.8, ["2 кА (φ = 158,8°)", "2; φ=158,8", "2 кА, фаза 158,8°", "2 кА 158,8°", "2?158,8°", "2 cis 158,8°"]),
        (
            -30,
            ["2 под углом -30 градусов", "2 kA, ъгъл −30°", "2(cos30° − j sin30°)", "2·(cos(-30°) + j·sin(-30°)) кА"],
        ),
        (-90, ["2·e^(-jπ/2)", "2e^{-j·π/2} кА", "2∠-0,5π рад", "2<-pi/2", "2∠3π/2", "2??90°", r"2\angle -\pi/2"]),
        (-120, ["2 exp(-2πi/3)", "2·e^(-j2π/3)", "2∠-120° кА (2000∠240° А)", "2∠-120° (2.1)", "2∠-120° кА > 1 кА"]),
        (10, ["2∠10⁰", "2·e^(j10⁰)", "2∠10 ел. град"]),
    ],
)
def test_ways_to_write_an_angle(degrees, texts):
    for typed in texts:
        assert read_answer(Answer(typed), PHASOR).value == polar(2, degrees), typed


def merged(rows, *ranges):
    return xlsx(rows, change=lambda book: [book.active.merge_cells(cells) for cells in ranges])


@pytest.mark.parametrize(
    "content",
    [
        "quantity,value,angle,unit\nIB.P,2,-30,kA\nUA.P,70,,kV",
        "quantity,value,unit,angle\nIB.P,2000,A,-30,0\nUA.P,70,kV,",
        "Величина;Модуль;Кут, °\nIB.P;2;−30\nUA.P;70;—",
        "Величина;Фаза, рад;Значение\nIB.P;-0,5236;2\nUA.P;;70",
        "Величина;Стойност;Ъгъл [deg]\nIB.P;2 kA;330°\nUA.P;70",
        "Величина;Значення;\n;модуль;φ\nIB.P;2;-30\nUA.P;70;",
        "Величина;Фаза;Значення;arg\nIB.P;B;2;-30\nUA.P;A;70;",
        "quantity;value;unit\nIB.P;2;kA\nIB.P;-30;°\nUA.P;70;kV",
        "quantity;value\n|IB.P|;2\nUA.P;70\narg IB.P;-30",
        "IB.P;2;кА;-30°\nUA.P;70;кВ",
        "IB.P = 2 кА, φ = -30°\nUA.P = 70 кВ",
        "IB.P = 2 кА\nкут = -30°\nUA.P = 70 кВ",
        "φ(IB.P) = -30\nIB.P = 2 кА\nUA.P = 70 кВ",
        "student;IB.P;angle;UA.P;angle\nStudent 01;2;-30;70;",
        "student;IB.P, кА;UA.P, кВ;IB.P, °\nStudent 01;2;70;-30",
        "student;Угол IB.P;Модуль IB.P;Phase voltage UA.P\nStudent 01;-30;2;70",
        "student;IB.P (magnitude);IB.P (angle, rad);UA.P\nStudent 01;2;-0,5236;70",
        "student;IB.P;;UA.P\n;кА;°;кВ\nStudent 01;2;-30;70",
        merged(
            [["ПІБ", "IB.P", None, "UA.P"], [None, "модуль", "кут"], ["Student 01", 2, -30, 70]],
            "A1:A2",
            "B1:C1",
            "D1:D2",
        ),
    ],
    ids=lambda content: "" if isinstance(content, bytes) else None,
)
def test_an_angle_in_its_own_column_row_or_line(content):
    batch = read_submissions([Upload("a", content if isinstance(content, bytes) else content.encode())], PHASORS)
    (submission,) = batch.submissions
    assert not (batch.warnings or submission.warnings)
    current, voltage = (read_answer(submission.answers[each.id], each).value for each in PHASORS.asked)
    assert (current, voltage) == (polar(2, -30), 70)


def test_an_angle_beside_a_plain_number_changes_nothing():
    assert only("quantity;value;angle\nxГ;0,325;0\nI″К;3,12;-90") == {"x.G": 0.325, "I_sub.K": 3.12}


@pytest.mark.parametrize(
    "text",
    [
        "xГ = 0,13·1000/400 = 0,325    (1.2)\nI″К = 3,12 кА (5)",
        "xГ = 0.325\t(1)\nI″К = 3.12 kA\t(2)",
        "xГ = 0,325,  (2.1)\nI″К = 3,12 кА;  (2.2)",
        "xГ = 0,325 (1) I″К = 3,12 кА (2)",
        "1.1 xГ = 0,325\n1.2. I″К = 3,12 кА",
        "1 xГ = 0,325\n2 I″К = 3,12 кА",
        "1.\txГ = 0,325\n2.\tI″К = 3,12 кА",
        "1.    xГ = 0,325\n2.    I″К = 3,12 кА",
        "а) xГ = 0,325;\nб) I″К = 3,12 кА.",
        "(1) xГ = 0,325\n(2) I″К = 3,12 кА",
        "№1 xГ = 0,325\nп. 2.3 I″К = 3,12 кА",
        "I. xГ = 0,325\nII. I″К = 3,12 кА",
        "– xГ = 0,325\n\uf0b7\tI″К = 3,12 кА",
        "1) xГ = 0,325; 2) I″К = 3,12 кА",
        "Крок 1: xГ = 0,325\nЗавдання 2. I″К = 3,12 кА",
        "xГ = 0,13·1000/400 =\n= 0,325 (1)\nxТ1 =\n2.1 I″К = 3,12 кА",
        "1;xГ;0,325;в.о.;(1.1)\n2;I″К;3,12;(1.2)",
        "Опір генератора\txГ = 0,325\nСтрум\tI″К = 3,12 кА",
        "xГ;0,325;в.о.;32,5;%\nI″К;3,12;кА;3120;А",
        "quantity;value;unit;value;unit\nxГ;0,325;pu;;\nI″К;3120;A;3,12;kA",
        "quantity;value\nОпори, %\nxГ;32,5\nСтруми, А\nI″К;3120",
        "Розрахунок\nSб = 1000 МВА\nxГ = 0,13·2,5 = 0,325\nxГ = 0,325\nI″К\t3120\tА\nКиїв – 2026",
        "description,quantity,value\nTime,x.G,0.325\nTotal,I_sub.K,3.12",
        "Фаза (А)\nxГ = 0,325\nI″К = 3,12",
        "Величина;Значення;\n;в.о.;А\nxГ;0,325;\nI″К;0,223;3120",
    ],
)
def test_numbering_and_other_surroundings(text):
    assert only(text) == pytest.approx({"x.G": 0.325, "I_sub.K": 3.12})


def test_a_factor_before_a_symbol_is_no_line_number():
    (submission,) = read("xЛ1 = 1,37\n2 xЛ1 = 2,74", variant="7").submissions
    assert values(submission) == {"x.W1": 1.37}


@pytest.mark.parametrize(
    "line",
    [
        "xвн = 1,825 > xкр = 0,506",
        "xвн=1,825>xкр=0,506",
        "xвн = 1,825 ≥ xкр = 0,506, отже режим нормальний",
        "Оскільки xвн = 1,825 більше за xкр = 0,506",
        "Так как xвн = 0,3 + 1,525 = 1,825 >= xкр = 0,506",
        "xвн = 1,825 < xкр = 5,06",
        "xвн = 1,825\nxвн > xкр = 0,506",
        "xвн = 1,825 > xкр = 0,506 > 0,3",
    ],
)
def test_a_comparison_answers_the_quantity_that_it_starts_with(line):
    assert only(line) == {"x_ext.K": 1.825, "x_cr.G": "compared"}
    assert only(f"xкр = 0,5\n{line}") == only(f"{line}\nxкр = 0,5") == {"x_ext.K": 1.825, "x_cr.G": 0.5}


@pytest.mark.parametrize("line", ["xвн = 1,825 > 0,506", "xвн = 1,825 < 3", "0,506 < xвн = 1,825", "xвн;1,825 > xкр"])
def test_a_comparison_with_a_number(line):
    assert only(line) == {"x_ext.K": 1.825}


def test_a_conclusion_after_a_comparison_is_an_answer():
    assert only("xвн = 1,825 > 0,506, то I∞К = 3,07 кА") == {"x_ext.K": 1.825, "I_inf.K": 3.07}


@pytest.mark.parametrize(
    "cells",
    [
        "Величина|Значення|Од.|xГ|0,325|в.о.|I″К|3120|А",
        "Величина|Значення|Од.|xГ|0,325||xТ1||в.о.|I″К|3,12|кА",
        "Величина||Значення||Од.||xГ||0,325||в.о.||I″К||3,12||кА",
        "Величина|Значення|Од.||xГ|0,325|в.о.||I″К|3,12|кА|",
        "Величина|Ед. изм.|Значение|xГ|о.е.|0,325|I″К|А|3120",
        "Таблиця 1|№|Назва|Позначення|Формула|Значення|1|Опір|xГ|0,13·2,5|0,325|2|Струм|I″К|E/x|3,12|Висновок",
        "№|Quantity|Value|1|x.G|0.325|2|x.T1||3|I_sub.K|3.12 kA",
        "Величина|Значення, А|xГ|0,325|I″К|3120",
        "Величина|Значення|Од.|xГ|0,325|I″К|3120|А",
        "xГ|0,325|I″К|3,12|кА",
        "1|xГ|0,325|2|I″К|3120 А",
        "xГ|0,325|\tI″К|\t3,12",
        "xГ\a|0,325\a|\a|I″К\a|3,12\a|\a",
        "xГ|I″К, А|0,325|3120",
        "Величина|xГ|I″К|Значення|0,325|3,12",
        "xГ = 0,325|Результати|I″К|3,12|кА",
    ],
)
def test_a_table_with_one_cell_on_each_line(cells):
    batch = read("Студент\nВигаданий Марко\nВаріант\n7\n" + cells.replace("|", "\r\n"))
    (submission,) = batch.submissions
    assert (submission.student, submission.variant, submission.warnings) == ("Вигаданий Марко", "7", [])
    assert values(submission) == {"x.G": 0.325, "I_sub.K": 3.12}


def test_a_class_with_one_cell_on_each_line_is_read_only_if_it_lines_up():
    cells = "ПІБ|Варіант|xГ|xТ1|Ann Madeup|7|0,325||Bob Fictive|8|10,7|5,6".replace("|", "\n")
    assert [(each.student, each.variant, values(each)) for each in read(cells).submissions] == [
        ("Ann Madeup", "7", {"x.G": 0.325}),
        ("Bob Fictive", "8", {"x.G": 10.7, "x.T1": 5.6}),
    ]
    out_of_step = read(cells.replace("\n\n", "\n"), variant="7")
    assert out_of_step.refusals and not out_of_step.submissions


def test_a_number_below_a_sentence_is_no_second_answer():
    assert only("Знайдемо опір xГ\n3\nxГ = 0,325") == {"x.G": 0.325}


@pytest.mark.parametrize(
    "header",
    [
        "xГ;Points - xГ;Feedback - xГ",
        "xГ;Бали – Знайдіть xГ;Відгук – Знайдіть xГ",
        "xГ;Баллы — xГ;Отзывы — xГ",
        "xГ;Точки - xГ;Обратна връзка - xГ",
        "xГ;xГ (бали);xГ, коментар",
        "xГ;x.G points;x.G_feedback",
        "xГ;Оцінка за xГ;Comment: xГ",
        "xГ;Score xГ;xГ [Feedback]",
        "xГ (2 бали);Бали;Коментар",
        "Оцінка опору генератора xГ;Total points;Quiz feedback",
        "xГ;;\n;відповідь;бали;коментар",
    ],
)
def test_columns_of_points_are_no_answers(header):
    assert only(f"student;{header}\nStudent 01;0,325;1;ok") == {"x.G": 0.325}


def test_points_under_the_same_headings_as_the_answers():
    answers = {"x.G": 0.325, "x.T1": 0.333}
    assert only(";Відповіді;;Бали;\nstudent;xГ;xТ1;xГ;xТ1\nStudent 01;0,325;0,333;1;1") == answers
    header = ["student", "xГ", "xТ1"]
    batch = read(
        xlsx([header, ["Student 01", 0.325, 0.333]], [[*header, "Разом"], ["Student 01", 1, 0.5, 1.5]]), variant="7"
    )
    assert [values(each) for each in batch.submissions] == [answers]
    assert "hold points" in batch.warnings[0]
    assert only("student;Iб1;Iб4;Total\nStudent 01;29;14;2") == {"I_b.1": 29, "I_b.4": 14}


@pytest.mark.parametrize(
    "text",
    [
        'student,"E"", pu","I"", kA"\nStudent 01,1.09,3.12',
        'student;"E"", pu";"I""К";"I""Г"\nStudent 01;1,09;3,12;',
        'student;E", pu;I", kA\nStudent 01;1,09;3,12',
        'student,E",I"\nStudent 01,1.09,3.12',
        'student\tE", pu\tI", kA\nStudent 01\t1,09\t3,12',
        '"student","E"", pu","I"", kA"\n"Student 01","1,09","3,12"',
        'quantity,value\n"E"", pu",1.09\n"I"", kA",3.12',
        'E" = 1,09, I" = 3,12',
    ],
)
def test_a_quote_for_a_double_prime(text):
    assert only(text) == {"E_sub.G": 1.09, "I_sub.K": 3.12}


@pytest.mark.parametrize("control", ["\a", "\x02", "\b", "\x1f", "\x7f", "\x1b[0m", "\x0b", "\x0c", "\0"])
def test_a_stray_control_character_changes_nothing(control):
    text = f"student,variant,xГ{control}\nAnn Madeup{control},7,0.325{control}\nBob Fictive,7,0.325"
    for data in (text.encode(), text.encode("cp1251"), text.encode("utf-16")):
        assert [(each.student, values(each)) for each in read(data).submissions] == [
            ("Ann Madeup", {"x.G": 0.325}),
            ("Bob Fictive", {"x.G": 0.325}),
        ]
