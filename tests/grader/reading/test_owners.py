"""Who sent what. Each piece of work answers xГ with a number of its own, which shows whose marks it became."""

import pytest

from faultbook.grader.reading import Roster, RosterEntry, choose_attempts, newcomers, read_roster
from faultbook.grader.reading.people import Likeness, likeness
from tests.derive.inputs.saved_files import xlsx, zipped
from tests.grader.reading.cascade_class import read, values

CLASS = (
    "student,id,email\nAnn Madeup,1001,ann@example.org\nBob Fictive,1002,bob@example.org\nCy Unreal,1003,cy@example.org"
)
CYRILLIC = "ПІБ\nВигаданий Марко Іванович\nУявна Леся Петрівна\nКазковий Остап Юрійович"
ANN, BOB, CY = "Ann Madeup", "Bob Fictive", "Cy Unreal"
MARKO, LESIA = "Вигаданий Марко", "Уявна Леся"


def graded(content, roster=None, variant="7"):
    content = zipped(content) if isinstance(content, dict) else content
    batch = read(content, "all.zip", variant=variant, roster=roster and read_roster(roster.encode(), "roster.csv"))
    assert not batch.refusals
    return batch, choose_attempts(batch.submissions, "last", len)


def owners(content, roster=None, **options):
    """Each student with the numbers that count as theirs."""
    return sorted((each.student, *sorted(values(each).values())) for each in graded(content, roster, **options)[1])


def said(content, roster=None, **options):
    batch, chosen = graded(content, roster, **options)
    return "\n".join([*batch.warnings, *(warning for each in chosen for warning in each.warnings)])


@pytest.mark.parametrize(
    ("first", "second", "alike"),
    [
        ("Зразок Іван", "іван  ЗРАЗОК", "SAME"),
        ("Зразок Мар'яна", "Зpазок Мар?яна", "SAME"),
        ("José Müller", "Muller, Jose", "SAME"),
        ("Зразок І. П.", "І.П. Зразок", "SAME"),
        ("Зразок ІП", "Зразок Іван Петрович", "FITTING"),
        ("Зразок Іван", "Іван Петрович Зразок", "FITTING"),
        ("Іван Зразок Петрович", "Зразок Іван Петрович", "FITTING"),
        ("Marko Vyhadanyi", "Вигаданий Марко Іванович", "FITTING"),
        ("Yuriy Shchedryj", "Щедрий Юрій", "FITTING"),
        ("madeupann", "Madeup, Ann", "FITTING"),
        ("Вигаданий Мрако", "Вигаданий Марко", "NEAR"),
        ("Иван Примеров Измислев", "Иван Измислев Примеров", "NEAR"),
        ("Зразок І. П.", "Зразок П. І.", "RELATED"),
        ("Зразок І. П.", "Зразок Петро Іванович", "RELATED"),
        ("Зразок І.", "Зразок Петро Іванович", "RELATED"),
        ("Зразок Іван", "Зразок Марія", "RELATED"),
        ("Student 01", "Student 02", "DIFFERENT"),
        ("Ann Madeup", "Bob Fictive", "DIFFERENT"),
    ],
)
def test_how_alike_two_names_are(first, second, alike):
    assert likeness(first, second) == likeness(second, first) == Likeness[alike]


@pytest.mark.parametrize(
    ("title", "name"),
    [
        ("Виконав: студент групи ЕЕ-21\nВигаданий Марко", MARKO),
        ("Виконав студент 3 курсу, гр. ЕЕ-21, Вигаданий Марко", MARKO),
        ("Виконав:\nстудент 3 курсу\nгрупи ЕЕ-21\n______ Вигаданий Марко", MARKO),
        ("Студент групи ЕЕ-21: Вигаданий Марко", MARKO),
        ("Студент: Вигаданий Марко (ЕЕ-21) Варіант 7", MARKO),
        ("Перевірив:\nдоцент Учений Петро\nВиконав:\nВигаданий Марко\nКривий Ріг", MARKO),
        ("Викладач\nУчений Петро\nВигаданий Марко", MARKO),
        ("Київський Політехнічний Інститут\nКафедра Електричних Мереж\nВигаданий Марко", MARKO),
        ("Виконав:          Перевірив:\nВигаданий Марко          Учений Петро", MARKO),
        ("Перевірив:\tВиконав:\nдоц. Учений П. П.\tст. гр. ЕЕ-21\n\tВигаданий Марко", MARKO),
        ("ПІБ;Група\nВигаданий Марко;ЕЕ-21", MARKO),
        ("Прізвище: Вигаданий\nІм'я: Марко", MARKO),
        ("Студент: Вигаданий, Марко", MARKO),
        ("Выполнил(а): ст. гр. ЭС-31 Примеров И. И.\nПроверил: к.т.н., доц. Учёный П. П.", "Примеров И. И."),
        ("Выполнила студентка 3-го курса\nочной формы обучения\nПримерова Анна", "Примерова Анна"),
        ("Изготвил: Иван Примеров, фак. № 121219001, група 42\nПроверил: доц. д-р Учен", "Иван Примеров"),
        ("Submitted to: Dr. Eve Learned\nSubmitted by: Ann Madeup, Group B", ANN),
        ("Short Circuit Analysis\nProf. Eve Learned\nby Ann Madeup", ANN),
        ("Name: Lab 1\nStudent: Ann Madeup", ANN),
        ("Student: Ann Madeup <ann@example.org>\nName: A. Madeup", ANN),
        ("Student: BSc Electrical Engineering\nAnn Madeup", ANN),
        ("Name: Ann Madeup ID: 1001", ANN),
        ("Student: Ann Madeup\nInstructor\nName: Eve Learned", ANN),
        ("Виконав: здобувач вищої освіти\nВаріант 7\nВигаданий Марко", MARKO),
        ("Студент гр. ЭС-31 ______ И.И. Примеров\nРуководитель ______ П.П. Учёный", "И.И. Примеров"),
        ("Student: Test Student", "Test Student"),
        ("Student: Student 01", "Student 01"),
        ("Student:\nStudent 01", "Student 01"),
        ("Student: ann madeup", "ann madeup"),
        ("Student: Student A", "Student A"),
        ("Студент: ____________\nГрупа: ______", "work"),
        ("Студент: Прізвище Ім'я", "work"),
        ("Викладач: Учений Петро", "work"),
    ],
)
def test_the_author_of_a_title_page(title, name):
    assert owners({"work.txt": f"{title}\nxГ = 1"}) == [(name, 1)]


@pytest.mark.parametrize(
    "title",
    [
        "Виконали: Вигаданий Марко, Уявна Леся",
        "Студент: Вигаданий Марко та Уявна Леся",
        "Выполнили студенты группы ЭС-31:\n1. Вигаданий Марко\n2. Уявна Леся\nПроверил: Учёный Пётр",
        "Изготвили: Вигаданий Марко (фак. № 101) и Уявна Леся (фак. № 102)",
        "Authors: Вигаданий, Марко; Уявна, Леся",
        "Студент: Вигаданий Марко\nСтудент: Уявна Леся\nEmail: marko@example.org",
        "Бригада 3:\nВигаданий Марко — розрахунок\nУявна Леся — оформлення",
        "Вигаданий Марко, Уявна Леся",
        "Student 1: Вигаданий Марко\nStudent 2: Уявна Леся",
        "Name: Вигаданий Марко\nLab partner: Уявна Леся",
        "Виконали\tВигаданий Марко\tУявна Леся",
    ],
)
def test_each_author_of_a_joint_report_gets_its_marks(title):
    assert owners(f"{title}\nxГ = 1") == [(MARKO, 1), (LESIA, 1)]
    assert f"a joint report with {MARKO}" in said(f"{title}\nxГ = 1")


def test_joint_reports_in_tables_uploads_and_with_a_roster():
    both = [(ANN, 1), (BOB, 1)]
    assert owners("student;xГ\nAnn Madeup & Bob Fictive;1\nCy Unreal;2") == [*both, (CY, 2)]
    assert owners("Student 1;Student 2;xГ\nAnn Madeup;Bob Fictive;1\nCy Unreal;;2") == [*both, (CY, 2)]
    assert owners(xlsx([["student", "xГ"], ["Ann Madeup\nBob Fictive", 1]])) == both
    assert owners("Ann Madeup\nBob Fictive\nxГ = 1", CLASS) == both
    assert owners("Виконали: Вигаданий М. І. Уявна Л. П.\nxГ = 1") == [("Вигаданий М. І.", 1), ("Уявна Л. П.", 1)]
    assert owners({"Ann Madeup, Bob Fictive.txt": "xГ = 1"}, CLASS) == both
    report = "Authors: Ann Madeup and Bob Fictive\nxГ = 1"
    assert owners({f"{name}_{at}_assignsubmission_file/a.txt": report for at, name in enumerate((ANN, BOB))}) == both
    assert owners(f"Variant 8\n{report}", f"student,variant\n{ANN},7\n{BOB},8", variant=None) == both


def test_a_name_with_a_comma_is_one_student():
    assert owners("student;xГ\nVan Sample, Mary Ann;1\nMadeup, Ann;2") == [
        ("Madeup, Ann", 2),
        ("Van Sample, Mary Ann", 1),
    ]
    assert owners("Student: Van Sample, Mary Ann\nxГ = 1", "Mary Ann Van Sample") == [("Mary Ann Van Sample", 1)]


@pytest.mark.parametrize(
    "key", ["Send to teacher@example.org", "Email: group@example.org", "ID: 21", "ID: 0", "Залікова книжка: немає"]
)
def test_people_who_share_an_address_or_an_id_stay_apart(key):
    named = {f"{at}.txt": f"{key}\nStudent: {name}\nxГ = {at}" for at, name in enumerate((ANN, BOB), 1)}
    assert owners(named) == owners(named, CLASS) == [(ANN, 1), (BOB, 2)]
    assert not any(each.email or each.student_id for each in graded(named)[1])
    assert owners({f"{name}.txt": f"{key}\nxГ = {at}" for at, name in enumerate((ANN, BOB), 1)}) == [(ANN, 1), (BOB, 2)]


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("Зразок І. П.", "Зразок П. І."),
        ("I. P. Madeup", "P. I. Madeup"),
        ("Иван Примеров Измислев", "Иван Измислев Примеров"),
        ("Марко Остап", "Остап Марко"),
        ("Зразок Іван", "Зразок Іванна"),
    ],
)
def test_similar_names_are_different_students(first, second):
    table = f"ПІБ;xГ\n{first};1\n{second};2"
    assert owners(table) == owners(table, f"{first}\n{second}") == sorted([(first, 1), (second, 2)])


@pytest.mark.parametrize(
    "table",
    [
        "student;email;xГ\nЗразок Іван;a@example.org;1\nІван Зразок;A@example.org;2",
        "student;email;xГ\nЗразок Іван;a@example.org;1\nIvan Zrazok;a@example.org;2",
        "student;email;xГ\nЗразок Іван;a@example.org;1\nЗразок І.;a@example.org;2",
        "student;email;xГ\nЗразок Іван;a@example.org;1\nЗарзок Іван;a@example.org;2",
        "student;id;xГ\nЗразок Іван;007;1\n;7;2",
        "student;email;id;xГ\nЗразок Іван;a@example.org;5;1\nЗразок Іван;b@example.org;5;2",
        "student;xГ\nЗразок Іван;1\nІВАН ЗРАЗОК;2",
        "student;група;xГ\nЗразок Іван;ЕЕ-21;1\nЗразок Іван;ee21;2",
    ],
)
def test_one_student_however_they_signed(table):
    assert owners(table) == [("Зразок Іван", 2)]


@pytest.mark.parametrize(
    ("table", "roster"),
    [
        ("student;email;xГ\nAnn Madeup;a@example.org;1\nAnn Madeup;b@example.org;2", None),
        ("student;id;xГ\nAnn Madeup;5;1\nAnn Madeup;6;2", None),
        ("student;id;xГ\nAnn Madeup;5;1\nAnn Madeup;;2", None),
        ("student;group;xГ\nAnn Madeup;EE-21;1\nAnn Madeup;EE-22;2", None),
        ("Group EE-21\nstudent;xГ\nAnn Madeup;1\nGroup EE-22\nAnn Madeup;2", None),
        ("student;xГ\nAnn Madeup;1\nAnn Madeup;2", "student,id\nAnn Madeup,5\nAnn Madeup,6"),
        ("student;email;xГ\nAnn Madeup;ann@example.org;1\nAnn Madeup;another@example.org;2", CLASS),
    ],
)
def test_namesakes_are_both_graded_and_mentioned(table, roster):
    assert owners(table, roster) == [(ANN, 1), (ANN, 2)]
    assert "students" in said(table, roster)
    keys = [key for each in graded(table, roster)[1] for key in (each.email, each.student_id) if key]
    assert len(keys) == len(set(keys))


def test_a_shorter_name_is_no_proof_without_a_roster():
    files = {"a.txt": "Студент: Вигаданий М.\nxГ = 1", "b.txt": "Студент: Вигаданий Марко\nxГ = 2"}
    assert owners(files) == [("Вигаданий М.", 1), (MARKO, 2)]
    assert f"may be the same student as {MARKO}" in said(files)
    assert owners(files, CYRILLIC) == [("Вигаданий Марко Іванович", 2)]


@pytest.mark.parametrize(
    "work",
    [
        "student,id,xГ\nAnn Madeup,1001,1\nBob Fictive,1003,2",
        "student,id,xГ\nBob Fictive,1001,2\nAnn Madeup,1001,1",
        "student,id,xГ\nAnn Madeup,1002,1\nFictive B.,1001,2",
        "student,email,xГ\nAnn Madeup,ann@example.org,1\nBob Fictive,cy@example.org,2",
        "student,email,id,xГ\nAnn Madeup,,,1\nBob Fictive,cy@example.org,1003,2",
        "student,id,xГ\nAnn Madeup,1001,1\nBob Fictive,9999,2",
        {"a.txt": "Student: Ann Madeup\nxГ = 1", "1003.txt": "Student: Bob Fictive\nxГ = 2"},
        {"a.txt": "Student: Ann Madeup\nxГ = 1", "b.txt": "Student: Bob Fictive\nID: 1003\nxГ = 2"},
        {"a.txt": "Student: Ann Madeup\nxГ = 1", "Bob Fictive.txt": "Student: Ann Madeup\nID: 1001\nxГ = 2"},
        {
            "a.txt": "Student: Ann Madeup\nxГ = 1",
            "Bob Fictive_5_assignsubmission_file/a.txt": "Name: Cy Unreal\nxГ = 2",
        },
    ],
)
def test_evidence_that_disagrees_is_weighed_and_reported(work):
    batch, chosen = graded(work, CLASS)
    assert sorted((each.student, each.student_id, each.email, values(each)["x.G"]) for each in chosen) == [
        (ANN, "1001", "ann@example.org", 1),
        (BOB, "1002", "bob@example.org", 2),
    ]
    assert next(each for each in chosen if each.student == BOB).warnings
    assert batch.warnings[-1].endswith(f"roster: {CY}")


def test_a_stranger_does_not_take_a_students_place_by_their_id():
    _, (stranger,) = graded("student,id,xГ\nDan Nobody,1003,1", CLASS)
    assert (stranger.student, stranger.student_id, stranger.roster_rows) == ("Dan Nobody", "", ())
    assert f"the id 1003 points to {CY}" in stranger.warnings[0]


@pytest.mark.parametrize(
    "work",
    [
        "student,email,xГ\nannie,ann@example.org,1",
        "student,email,xГ\nAnn Married,ann@example.org,1",
        "student,id,xГ\nАнн Мадеуп,1001,1",
        "student,email,xГ\nAnn Madeup,private@example.com,1",
        "student,id,xГ\nAnn Madeup,1001,5\nAnn Madeup,1010,1",
        "student,xГ\nann@example.org,1",
        "id,xГ\n001001,1",
        "id,xГ\n1001.0,1",
        "Timestamp,ID,xГ\n2026-12-01 10:00,1001,1",
        "ann@example.org\nxГ = 1",
        {"lab1_1001.txt": "xГ = 1"},
        {"AnnMadeup_lab1 (2).txt": "xГ = 1"},
        {"madeupann1001_question_7_901_a.txt": "xГ = 1"},
        {"Ann Madeup/Lab 1/Submitted files/Version 1/a.txt": "xГ = 1"},
        {"madeup.txt": "xГ = 1"},
        {"EE-21/ann_madeup/lab 1/answers.txt": "xГ = 1"},
        {"Madeup A/3.txt": "xГ = 1"},
        {"1001/answers.txt": "xГ = 1"},
        {"Ann Madeup.zip": zipped({"answers.txt": "xГ = 1"})},
        {"madeupann_1001_88001_answers.txt": "xГ = 1"},
        xlsx([["xГ", 1]], [["nothing"]], change=lambda book: setattr(book["S1"], "title", "Madeup")),
    ],
    ids=lambda work: "" if isinstance(work, bytes) else None,
)
def test_ways_to_be_found_in_the_roster(work):
    assert owners(work, CLASS) == [(ANN, 1)]


def test_a_latin_file_name_finds_a_cyrillic_student():
    files = {"vyhadanyi_marko.txt": "xГ = 1", "Uyavna L.txt": "xГ = 2"}
    assert owners(files, CYRILLIC) == [("Вигаданий Марко Іванович", 1), ("Уявна Леся Петрівна", 2)]


@pytest.mark.parametrize(
    "header",
    [
        "ID,Start time,Completion time,Name,xГ",
        "Id,Час початку,Час завершення,Ім'я,xГ",
        "ИД,Время начала,Время выполнения,ФИО,xГ",
        "ID,Timestamp,Comment,Student,xГ",
    ],
)
def test_a_forms_running_number_is_no_id(header):
    rows = [(4, CY, 3), (2, ANN, 9), (3, ANN, 1)]
    form = "\n".join([header, *(f"{at},2026-12-0{at} 10:00,2026-12-0{at} 10:05,{name},{x}" for at, name, x in rows)])
    roster = f"ID,Name\n1,{ANN}\n2,{BOB}\n3,{CY}"
    assert owners(form) == owners(form, roster) == [(ANN, 1), (CY, 3)]
    assert [each.student_id for each in graded(form)[1]] == ["", ""]
    assert "points to" not in said(form, roster)


def test_a_number_in_the_register_is_an_id():
    roster = f"ID,Name\n1,{ANN}\n2,{BOB}"
    assert owners("Timestamp,ID,xГ\n2026-12-01 10:00,1,1\n2026-12-01 11:00,2,2", roster) == [(ANN, 1), (BOB, 2)]
    assert owners({"1.txt": "xГ = 1", "2.txt": "xГ = 2"}, roster) == [(ANN, 1), (BOB, 2)]


@pytest.mark.parametrize(
    "table",
    [
        "Name,ПІБ,xГ\n,Ann Madeup,1\nBob Fictive,,2",
        "Name,First name,Last name,xГ\n,Ann,Madeup,1\n,Bob,Fictive,2",
        "Name,Введіть своє прізвище та ім'я,xГ\n,Ann Madeup,1\n,Bob Fictive,2",
        "Name,xГ\nМакс. бал,1\nAnn Madeup,1\nBob Fictive,2",
        "Name,Хто ви?,xГ\n,Ann Madeup,1\n,Bob Fictive,2",
        "Email,Name,Full name,xГ\nanonymous,anonymous,Ann Madeup,1\nanonymous,anonymous,Bob Fictive,2",
        "Email,Name,Full name,xГ\na@example.org,Ann Madeup,Madeup A.,1\na@example.org,Ann Madeup,Bob Fictive,2",
    ],
)
def test_the_column_that_is_filled_in_names_the_student(table):
    assert owners(table) == owners(table, CLASS) == [(ANN, 1), (BOB, 2)]


@pytest.mark.parametrize("roster", [None, CLASS])
@pytest.mark.parametrize(
    "files",
    [
        {"Ann Madeup/1.txt": "xГ = 1", "Ann Madeup/2.txt": "xТ1 = 3", "Bob Fictive/kz.txt": "xГ = 2"},
        {"Ann Madeup/a.txt": "xГ = 9\nxТ1 = 3", "Ann Madeup/a (2).txt": "xГ = 1", "Bob Fictive/a.txt": "xГ = 2"},
        {"Ann Madeup part 1.txt": "xГ = 1", "Ann Madeup part 2.txt": "xТ1 = 3", "Bob Fictive.txt": "xГ = 2"},
        {"Summer Stream/Ann Madeup.txt": "xГ = 1\nxТ1 = 3", "Summer Stream/Bob Fictive.txt": "xГ = 2"},
        {"Cy Unreal/Ann Madeup.txt": "xГ = 1\nxТ1 = 3", "Cy Unreal/b.txt": "Name: Bob Fictive\nxГ = 2"},
        {"a/1.txt": "Name: Ann Madeup\nxГ = 1", "a/2.txt": "xТ1 = 3", "b/1.txt": "Name: Bob Fictive\nxГ = 2"},
        {"Ann Madeup/a.txt": "Name: Ann Madeup\nxГ = 1\nxТ1 = 3", "Bob Fictive/a.txt": "Name: Ann Madeup\nxГ = 2"},
        {"Ann Madeup.txt": "Name: Jo Template\nxГ = 1\nxТ1 = 3", "Bob Fictive.txt": "Name: Jo Template\nxГ = 2"},
        {"a.txt": "Name: Ann Madeup\nxГ = 1", "Madeup Ann.txt": "xТ1 = 3", "b.txt": "Bob Fictive\nxГ = 2"},
        {"a.txt": "Name: Ann Madeup\nxГ = 1\nxТ1 = 3\n\nName: Bob Fictive\nxГ = 2"},
        {"a.txt": "xГ = 1\nxТ1 = 3\nName: Ann Madeup\nxГ = 2\nName: Bob Fictive"},
        {"a.txt": "Ann Madeup\nxГ = 1\nxТ1 = 3\nBob Fictive\nxГ = 2"},
        {"a.csv": "Name;Ann Madeup\nquantity;value\nxГ;1\nxТ1;3\nName;Bob Fictive\nquantity;value\nxГ;2"},
        {"a.csv": "Name: Ann Madeup\nxГ;xТ1\n1;3\nName: Bob Fictive\nxГ;xТ1\n2;"},
        {"a.csv": "quantity;Ann Madeup;Bob Fictive\nxГ;1;2\nxТ1;3;"},
    ],
)
def test_folders_file_names_and_sections(files, roster):
    assert owners(files, roster) == [(ANN, 1, 3), (BOB, 2)]


@pytest.mark.parametrize(
    "paths",
    [
        ["Student 01.txt", "Student 02.txt"],
        ["1.txt", "2.txt"],
        ["answers (1).txt", "answers (2).txt"],
        ["Group A/1.txt", "Group A/2.txt", "Group B/1.txt"],
        ["EE-21/1.txt", "EE-21/2.txt", "EE-22/1.txt"],
        ["kz_7_2026_madeup.txt", "kz_7_2026_fictive.txt"],
    ],
)
@pytest.mark.parametrize("steps", [["xГ"] * 3, ["xГ", "xТ1", "xЛ1"]], ids=["same steps", "other steps"])
def test_files_that_name_nobody_stay_apart(paths, steps):
    assert len(owners({path: f"{step} = 1" for path, step in zip(paths, steps, strict=False)})) == len(paths)


def test_a_name_left_in_the_template_does_not_merge_the_class():
    assert len(owners({f"{at}.txt": f"Студент: Зразок Іван\nxГ = {at}" for at in range(8)})) == 8
    assert len(owners({f"{at}.txt": f"Name: Lab 1\nxГ = {at}" for at in range(2)})) == 2


def test_headings_that_look_like_names_do_not_split_a_report():
    assert owners("Name: Ann Madeup\nFirst Stage\nxГ = 1\nLast Stage\nxГ = 1") == [(ANN, 1)]
    assert len(owners("First Stage\nxГ = 1\nLast Stage\nxГ = 1")) == 1


def test_a_folder_of_rival_files_is_no_student():
    files = {f"{folder}/{name}.txt": "xГ = 1" for folder in ("North Campus", "South Campus") for name in ("1", "2")}
    assert len(owners(files)) == 4


CANVAS = """Student,ID,SIS User ID,SIS Login ID,Section,Lab 1 (310)
,,,,,Manual Posting
    Points Possible,,,,,20.00
"Madeup, Ann",41,7200011,amadeup,EE301,
"Madeup, Ann",42,7200012,amadeup2,EE301,
"Вигаданий, Марко",43,7200013,mv,EE301,
"Student, Test",44,,8f3a,EE301,"""


def test_canvas_tells_students_by_their_number():
    files = {"madeupann_41_901_a.txt": "xГ = 1", "madeupann_41_902_b.txt": "xТ1 = 4"}
    files |= {"madeupann_LATE_42_903_a.txt": "Name: Ann Madeup\nxГ = 2", "_43_904_a.txt": "xГ = 3"}
    batch, chosen = graded(files, CANVAS)
    assert {each.student_id: sorted(values(each).values()) for each in chosen} == {"41": [1, 4], "42": [2], "43": [3]}
    assert not batch.warnings
    assert sorted(each[1:] for each in owners(files)) == [(1, 4), (2,), (3,)]
    assert [each.student_id for each in graded("id,xГ\n7200012,1\nmv,2", CANVAS)[1]] == ["42", "43"]


def test_a_copy_in_canvas_is_not_its_original_authors():
    files = {"madeupann_41_901_a.txt": "xГ = 1", "fictivebob_42_902_a.txt": "Student: Ann Madeup\nxГ = 2"}
    assert owners(files) == [("fictivebob", 2), ("madeupann", 1)]


def test_an_id_in_a_roster_with_no_header_keeps_its_zeros():
    assert owners("id,xГ\n123,1", "Ann Madeup,000123\nBob Fictive,04567") == [(ANN, 1)]


def test_moodle_tells_namesakes_and_anonymous_students_by_their_number():
    folders = ["Ann Madeup_1", "Ann Madeup_2", "Participant_3", "Участник_4"]
    files = {f"{folder}_assignsubmission_file/a.txt": f"xГ = {folder[-1]}" for folder in folders}
    names = ["Ann Madeup (1)", "Ann Madeup (2)", "Participant 3", "Participant 4"]
    assert owners(files) == list(zip(names, (1, 2, 3, 4), strict=True))


def test_a_classmates_file_in_an_upload_replaces_nobodys_work():
    files = {
        "Ann Madeup_1_assignsubmission_file/a.txt": "Name: Ann Madeup\nxГ = 1",
        "Bob Fictive_2_assignsubmission_file/b.txt": "Name: Bob Fictive\nxГ = 2",
        "Bob Fictive_2_assignsubmission_file/sample.txt": "Name: Ann Madeup\nxГ = 3",
    }
    assert owners(files) == owners(files, CLASS) == [(ANN, 1), (ANN, 3), (BOB, 2)]
    assert [values(each)["x.G"] for each in graded(files, CLASS)[1] if each.student_id == "1001"] == [1]


def test_each_student_may_fill_in_their_own_row_of_the_class_list():
    files = {"a.csv": f"student;xГ\n{ANN};1\n{BOB};", "b.csv": f"student;xГ\n{ANN};\n{BOB};2"}
    assert owners(files) == [(ANN, 1), (BOB, 2)]
    assert not said(files)


@pytest.mark.parametrize(
    "roster",
    [
        "Група ЕЕ-21\nAnn Madeup\nГрупа ЕЕ-22\nBob Fictive\nВсього студентів: 2\nВикладач: Учений Петро",
        "№;ПІБ;Бали\n;Максимум;20\n1;Ann Madeup;\n2;Bob Fictive;\n;Середній бал;\nСтароста;Уявна Леся;",
        "Lab 1,ID,Student\n20.00,,Points Possible\n,1,Ann Madeup\n,2,Bob Fictive",
        "Name,Role\nAnn Madeup,Student\nEve Learned,Teacher\nBob Fictive,Student",
        "Name,Username\nAnn Madeup,am\nEve Learned,el_previewuser\nBob Fictive,bf\nClass average,",
    ],
)
def test_a_rosters_service_rows_are_no_students(roster):
    assert [each.name for each in read_roster(roster.encode(), "roster.csv").entries] == [ANN, BOB]


def test_a_list_pasted_again_adds_only_who_is_new():
    present = Roster([RosterEntry("Зразок І. П."), RosterEntry(ANN, "", "007")])
    new = [RosterEntry("Зразок П. І."), RosterEntry(BOB, "", "7")]
    assert newcomers([RosterEntry("І. П. Зразок"), *new, RosterEntry("A. Madeup", "", "7")], present) == new


def test_a_large_class_of_similar_names_is_told_apart():
    letters = "бвгдклмнпрстфц"
    names = ["".join(letters[number // 14**at % 14] + "а" for at in range(4)).title() for number in range(1000)]
    roster = Roster([RosterEntry(f"{name} Іван Петрович") for name in names])
    batch = read("\n".join(["student;xГ", *(f"{name} І. П.;1" for name in names)]), variant="7", roster=roster)
    assert [each.roster_rows for each in batch.submissions] == [(row,) for row in range(1000)]
