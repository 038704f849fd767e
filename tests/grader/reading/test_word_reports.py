"""Reports as students write them. Each case states its answers in another way, among other numbers."""

import cmath
import io
import random
import zipfile
from functools import cache

import pytest

from faultbook.derive.assignment.file import load_assignment
from faultbook.grader.reading import Upload, read_answer, read_submissions
from faultbook.grader.reading.questions import questionnaire
from tests.derive.inputs.word_files import OLD_EQUATION, docx, equation, paragraph, picture, runs, structure, table

TITLE = [
    "Міністерство Освіти І Науки",
    "РОЗРАХУНКОВА РОБОТА № 1",
    "Варіант № 7",
    "Виконала: студентка групи ЕС-31\nЗразок М. П.\nПеревірив: доц. Вигаданий З. З.",
    "Київ – 2026",
]


@cache
def questions_of(assignment):
    return questionnaire(load_assignment(assignment))


def batch_of(*blocks, assignment="cascade", **options):
    return read_submissions([Upload("report.docx", docx(*blocks, **options))], questions_of(assignment))


def values(*blocks, assignment="cascade"):
    (submission,) = batch_of(*TITLE, *blocks, assignment=assignment).submissions
    assert (submission.student, submission.variant) == ("Зразок М. П.", "7")
    asked = {question.id: question for question in questions_of(assignment).asked}
    readings = {step: read_answer(answer, asked[step]) for step, answer in submission.answers.items()}
    return {step: reading.reason or reading.value for step, reading in readings.items()}


@pytest.mark.parametrize(
    "lines",
    [
        ["I″_{К} = 0,223·14 = 3,12 кА.\t(2.4)"],
        ["I″_{К} = 3,12 кА (2.4)"],
        ["I″_{К} = 3,12 (кА)"],
        ["I″_{К} = 3,12 [кА];"],
        ["I″_{К}, кА = 3,12"],
        ["I^{II}_{К}≈3120 А"],
        ["I''_{к} = 3,12·10^{3} А, що менше за 20 кА."],
        ["2) I″_{К} = 3,12кА – струм у місці замикання"],
        ["Отже, I″_{К} = 3,12 кА. Це менше, ніж I_{ном} = 20 кА."],
        ["Тоді при U = 37,5 кВ і S = 400 МВА маємо I″_{К} = 3,12 кА у точці К."],
        ["Струм у місці замикання (I″_{К} = 3,12 кА) менший за 20 кА."],
        ["Надперехідний струм I″_{К} становить 3,12 кА, тож вимикач придатний."],
        ["Відповідь: I″_{К} = 3,12 кА (3120 А)."],
        ["I″_{К} = 0,223 в.о., тобто 3,12 кА"],
        ["I″_{К} = 3,12 кА = 0,223 в.о."],
        ["I″_{К} = 3,12 кА (за формулою 2.4)"],
        ["I″_{К} = E″ : x · I_{б} = 1,09 : 4,888 х 14 = 3,12 кА"],
        ["I″_{К} = 0,223 х 14 = 3,12 кА"],
        ["I″_{К} = 14 I″_{*} = 3,12 кА"],
        ["I″_{К} = 3,12 кА", "i_{у} = 2,55 I″_{К} = 7,9 кА", "S″ = √3 U I″_{К} = 200 МВА"],
        ["I″_{К} = 3,12 кА", "Відношення I_{∞К} до I″_{К} = 0,98"],
        ["x_{Г} = ? I″_{К} = 3,12 кА"],
        ["для К1 I″_{К} = 3,12 кА"],
        ["Ток I″_{К} получился равным 3,12 кА."],
        ["U, кВ\tI″_{К}, А", "37\t\t3120"],
        ["quantity,value,unit", "I_sub.K,3.12,kA"],
        ["I″_{К}: 3,12 кА"],
        ["I″_{К} – 3,12 кА;"],
        ["I″_{К}\t3,12\tкА"],
        ["I″_{К} = I″_{*}·I_{б},", "де I″_{К} – струм; I_{б} = 14 кА.", "I″_{К} = 0,223·14 = 3,12 кА"],
        ["I″_{К} = I″_{*}·I_{б} =", "= 0,223·", "·14 =", "3,12", "кА"],
        ["I″_{К} = I″_{*}·I_{б}", "= 3,12 кА"],
        ["I″_{К} = 1/x·I_{б}", "I″_{К} = 3,12 кА"],
        ["I″_{К} = 0,223", "I″_{К} = 0,223·14 = 3,12 кА"],
        ["I″_{К} = 1,09/4,888 = 0,223", "I″_{К} = 1,09/4,888·14 = 3,12 кА"],
        ["I″_{К} = 0,223 в.о.", "I″_{*К} = 0,223", "I″_{К} = 3,12 кА"],
        ["I″_{К} = 3,12 кА", "Висновок: I″_{К} ≈ 3,1 кА."],
        ["I″_{К} = 14 I″_{*} = 14·0,223 = 3,12 кА"],
        ["I″_{К} = " + " + ".join(["0,0312"] * 100) + " = 3,12 кА"],
        ["Розрахунок струму I″_{К}\t5", "I″_{К} = 3,12 кА"],
        ["I″_{К} = ____3,12____ кА"],
        [paragraph(equation(structure("sSubSup", e="I", sub="К", sup="″"), "=3,12"), " кА")],
        [paragraph("I″_{К} = ", OLD_EQUATION, " = 3,12 кА")],
        [table("I″_{К} = 0,223·14 = 3,12 кА | (5)")],
        [table("I″_{К} | = | 3,12 | кА")],
        [table("№ | Величина | Формула | Значення | Од.", "1 | 2 | 3 | 4 | 5", "1 | I″_{К} | 0,223·14 | 3120 | А")],
        [table("Показник | Позначення | Одиниця | Результат", "Струм | I″_{К} | А | 3120")],
        [table("Величина | в.о. | кА", "I″_{К} | 0,223 | 3,12")],
        [table("I″_{К}, А | S_{ном}, МВА", "3120 | 400")],
        [table("Величина | S_{ном} | I″_{К}", "Одиниця | МВА | А", "Значення | 400 | 3120")],
        [table("Місце | I″, А | U, кВ", "Точка К | 3120 | 37")],
        [table("Величина | К | шини 2", "I″, кА | 3,12 | 0,53")],
        [table("Величина | Розрахунок | Модель | Похибка, %", "I″_{К}, кА | 3,12 | 3,2 | 2,5")],
        [table("Величина | Значення | Величина | Значення", "U_{ном} | 20 кВ | I″_{К} | 3,12 кА")],
    ],
    ids=lambda lines: None,
)
def test_one_answer_is_found_however_it_is_written(lines):
    found = values(*lines)
    assert {step: value for step, value in found.items() if value != "picture"} == {"I_sub.K": pytest.approx(3.12)}


@pytest.mark.parametrize(
    "lines",
    [
        ["x_{Л1} = 1,3; x_{Л2} = 1,4."],
        ["x_{Л1} = 1,3 x_{Л2} = 1,4"],
        ["x_{Л1}=1,3,x_{Л2}=1,4"],
        ["x_{Л1} = 1,3 в.о. і x_{Л2} = 1,4 в. о."],
        ["Опір x_{Л1} = 1,3 а x_{Л2} = 1,4 в колі, тому x_{Л1} + x_{Л2} = 2,7."],
        ["x_{Л1} = x_{0}·l, x_{Л1} = 1,3\tx_{Л2} = 1,4", "x_{Л1}/x_{Л2} = 0,93", "2 x_{Л1} = 2,6"],
        ["x_{Л1} = 0,4·200 = 80 Ом", "x_{Л1} = 1,3 (1)  x_{Л2} = 1,4 (2)"],
        [table("Лінія | l, км | x, в.о.", "Л1 | 200 | 1,3", "Л2 | 50 | 1,4")],
        [table("Лінія | x, Ом/км", "Л1 | 0,4", "Л2 | 0,4"), "x_{Л1} = 1,3", "x_{Л2} = 1,4"],
        [table("x_{Л1} | U_{1}", "1,3 | 20", "x_{Л2} | U_{2}", "1,4 | 242")],
    ],
    ids=lambda lines: None,
)
def test_two_answers_are_told_apart(lines):
    assert values(*lines) == {"x.W1": 1.3, "x.W2": 1.4}


def test_a_chain_of_symbols_answers_each():
    assert values("x_{Л1} = x_{Л2} = 0,4·200·1000/242^{2} = 1,366") == {"x.W1": 1.366, "x.W2": 1.366}


@pytest.mark.parametrize(
    ("lines", "reason"),
    [
        (["I″_{К} = 3,12 кА", "Висновок: I″_{К} = 3,5 кА."], "conflict"),
        (["I″_{К} = 0,223·14 = 3,12 кА", "I″_{К} = 0,25·14 = 3,5 кА"], "conflict"),
        (["I″_{К} = 3,12 кА", table("Величина | Значення", "I″_{К} | 3,5")], "conflict"),
        (["I″_{К} = 3,12 кА", table("I″_{К} | 3,5 | кА")], "conflict"),
        (["I″_{К} = 3,12 кА", table("I″_{К}, кА | U, кВ", "3,5 | 37")], "conflict"),
        (["I″_{К} = 3,12 кА або 3,5 кА"], "several_values"),
        (["I″_{К} = 0,223·14"], "expression"),
        (["I″_{К} = 3,12 кВ"], "other_dimension"),
        (["I″_{К} = 3,12 кЯ"], "unknown_unit"),
        (["I_{ном} = 20 кА > I″_{К} = 3,12 кА"], "compared"),
    ],
)
def test_a_doubtful_answer_is_left_to_the_instructor(lines, reason):
    assert values(*lines) == {"I_sub.K": reason}


def test_a_blank_answer_does_not_take_the_next_number():
    assert values("x_{Л1} = 1,3", "x_{Л2} =", "3 Струми замикання", "x_{Г} = ____ в.о.") == {"x.W1": 1.3}


@pytest.mark.parametrize(
    "lines",
    [
        ["İ_{1К} = 4,2∠−90° кА."],
        ["I_{1К} = E/(jx) = −j4,2 кА, тобто струм відстає."],
        ["I_{1К} = 4,2e^{−j90°} кА\t(3)"],
        ["I_{1К} = 4,2 кА, φ = −90°"],
        [table("Величина | Модуль, кА | Кут, °", "I_{1К} | 4,2 | −90")],
    ],
)
def test_a_phasor_keeps_its_angle(lines):
    assert values(*lines, assignment="lab-phasors") == {"I1.K": pytest.approx(cmath.rect(4.2, -cmath.pi / 2))}


def test_a_choice_may_be_made_in_a_sentence_but_not_in_the_task():
    task = ["Перевірте, чи захист спрацює.", "R_{Л1} = 0,12 Ом"]
    assert "trips.K" not in values(*task, assignment="lv-loop")
    assert values(*task, "Отже, захист не спрацює.", assignment="lv-loop")["trips.K"] == "holds"


def test_the_base_power_is_the_students_own():
    batch = batch_of(*TITLE, "Приймаємо S_{б} = 100 МВ·А та U_{б1} = 20 кВ.", "x_{Г} = 0,0325")
    assert batch.submissions[0].base_power == 100


@pytest.mark.parametrize(
    ("blocks", "footer"),
    [
        (
            [
                table(
                    "Виконав | студент гр. ЕС-31 | Зразок Іван", "Перевірив | доцент | Вигаданий Петро", "Варіант | 7 |"
                )
            ],
            "",
        ),
        (["Виконав:\t\tПеревірив:", "Зразок Іван\t\tВигаданий Петро", "7 варіант"], ""),
        (["Студент: Зразок Іван", table("Варіант | S, МВА | U, кВ", "7 | 400 | 20")], ""),
        (["Студент: Зразок Іван", "Варіант 7", table("Варіант | S | U", "1 | 120 | 10,5", "2 | 300 | 20")], ""),
        ([], paragraph("Зразок Іван, варіант 7")),
        (["Студент: Зразок Іван", "Варіант 7"], paragraph("Студент: Приклад Анна, варіант 3")),
    ],
    ids=range(6),
)
def test_the_title_gives_the_author_and_the_variant(blocks, footer):
    body = ["x_{Г} = 0,325", "Початковий Струм", "Такий самий результат дає і приклад до варіанта 3 у посібнику [1]."]
    (submission,) = batch_of(*blocks, *body, footer=footer).submissions
    assert (submission.student, submission.variant, submission.warnings) == ("Зразок Іван", "7", [])


def test_a_name_that_is_left_blank_is_not_taken_from_the_text():
    (submission,) = batch_of("Варіант 7", "Студент:", "S_{б} = 1000 МВА", "Система", "x_{Г} = 0,3").submissions
    assert submission.student == "report"


def test_one_file_may_hold_several_reports_or_the_table_of_a_class():
    reports = ["Студент: Зразок Іван", "Варіант 7", "x_{Г} = 0,3", "Студент: Приклад Анна", "Варіант 8", "x_{Г} = 0,4"]
    rows = table("Студент | Варіант | x_{Г}", "Зразок Іван | 7 | 0,3", "Приклад Анна | 8 | 0,4")
    for batch in (batch_of(*reports), batch_of("Результати групи", rows)):
        found = [(each.student, each.variant, each.answers["x.G"].typed) for each in batch.submissions]
        assert found == [("Зразок Іван", "7", "0,3"), ("Приклад Анна", "8", "0,4")]


@pytest.mark.parametrize(("formula", "word"), [(OLD_EQUATION, "old Equation"), (picture(25), "pictures")], ids=range(2))
def test_formulas_that_cannot_be_read_are_named(formula, word):
    (refusal,) = batch_of(*TITLE, "S_{б} = 1000 МВА", paragraph(formula), paragraph(formula)).refusals
    assert word in str(refusal)
    (submission,) = batch_of(*TITLE, "x_{Г} = 0,325", paragraph(formula), paragraph(formula)).submissions
    assert word in submission.warnings[0] and "I_sub.K" in submission.warnings[0]
    assert (submission.answers["x.G"].problem, submission.answers["I_sub.K"].problem) == ("", "picture")


def test_only_a_symbol_that_is_near_a_missing_one_gets_a_warning():
    (submission,) = batch_of(*TITLE, "P_{хх} = 120 кВт", "x_{Г} = 0,325", "x_{крр} = 0,5").submissions
    (warning,) = submission.warnings
    assert "“xкрр”" in warning and "x_cr.G" in warning


def test_reports_are_read_in_folders_and_archives(tmp_path):
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("word/Приклад Анна_5_assignsubmission_file/звіт.docx", docx("Варіант 3", "x_{Г} = 0,4"))
    (tmp_path / "class.zip").write_bytes(packed.getvalue())
    (tmp_path / "звіт.DOCX").write_bytes(docx(*TITLE, "x_{Г} = 0,3"))
    (tmp_path / "~$звіт.docx").write_bytes(b"Word's lock")
    batch = read_submissions([tmp_path], questions_of("cascade"))
    assert ([each.student for each in batch.submissions], batch.refusals) == (["Приклад Анна", "Зразок М. П."], [])


PIECES = [
    *"=;:,.()[]?*·/+-–<>∠°\t\n|",
    " ",
    " ",
    " = ",
    "x_{Г}",
    "I″_{К}",
    "I_{1К}",
    "0,3",
    "7",
    "кА",
    "[кА]",
    "φ",
    "і",
    "___",
]
PIECES += ["Варіант", "Величина", "Значення", "Студент", "Захист", "спрацює", "^{2}", "або"]


def jumble(chance, most):
    return "".join(chance.choices(PIECES, k=chance.randint(0, most)))


@pytest.mark.parametrize("assignment", ["cascade", "lab-phasors", "lv-loop"])
def test_any_jumble_is_read_or_refused(assignment):
    chance = random.Random(1)
    for _ in range(12):
        lines = [paragraph(runs(jumble(chance, 12))) for _ in range(4)]
        cells = [[paragraph(runs(jumble(chance, 2))) for _ in range(chance.randint(1, 4))] for _ in range(4)]
        batch = batch_of(*TITLE[2:3], *lines, table(*cells), assignment=assignment)
        assert batch.submissions or batch.refusals or batch.warnings


def test_a_report_past_the_limit_of_lines_is_refused(monkeypatch):
    monkeypatch.setattr("faultbook.derive.limits.DOCUMENT_LINES", 8)
    (refusal,) = batch_of(*TITLE, table("x_{Г} | 0,3", "x_{Л1} | 1,3")).refusals
    assert "limit of 8 lines" in str(refusal)


def test_the_index_of_the_only_fault_at_which_a_quantity_is_asked_may_be_left_out():
    assert values("I_{th} = 28 kA", assignment="iec-60909") == {"I_thermal.K2": 28}
    # Here the same symbol is that of a datum.
    assert "S_sc.K2" not in values("S_{к} = 1350 МВ·А", "x_{С} = 0,74", assignment="substation")
