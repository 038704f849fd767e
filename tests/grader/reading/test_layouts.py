"""Workbooks as their authors saw them: merged, hidden and side by side."""

import pytest
from openpyxl.worksheet.filters import AutoFilter
from openpyxl.worksheet.table import Table

from tests.derive.inputs.saved_files import text, xlsx
from tests.grader.reading.cascade_class import read, values

CURRENTS = {"x.G": 0.325, "I_sub.K": 3.12, "I_inf.K": 3.07}
_ = None


def book(rows, merged=(), hidden=(), change=lambda sheet: None):
    def apply(workbook):
        sheet = workbook.active
        for cells in merged:
            sheet.merge_cells(cells)
        for each in hidden:
            (sheet.row_dimensions if isinstance(each, int) else sheet.column_dimensions)[each].hidden = True
        change(sheet)

    return xlsx(rows, change=apply)


def summary(batch):
    assert not batch.refusals
    return [(each.student, each.variant, values(each)) for each in batch.submissions]


@pytest.mark.parametrize(
    ("rows", "merged"),
    [
        ([["Величина", "Значення", "Од."], ["xГ", 0.325], ["I″К", 3120, "А"], ["I∞К", 3070]], ["C3:C4"]),
        ([["xГ", _, 0.325], ["I″К", "А", 3120], ["I∞К", _, 3070]], ["B2:B3"]),
        ([["Величина", "Значення"], ["xГ", 0.325], ["Струми, А"], ["I″К", 3120], ["I∞К", 3070]], ["A3:B3"]),
        ([["Величина", "Значення", "Од."], ["xГ", 0.325], ["I″К", "3,12 кА"], ["I∞К", 3.07, "кА"]], ["B2:C2", "B3:C3"]),
        (
            [["Величина", "Значення", _], [_, "в.о.", "А"], ["xГ", 0.325], ["I″К", _, 3120], ["I∞К", _, 3070]],
            ["A1:A2", "B1:C1"],
        ),
        ([["ПІБ", "xГ", "I″К", "I∞К"], [_, "в.о.", "А"], ["A B", 0.325, 3120, 3070]], ["A1:A2", "C2:D2"]),
        ([["ПІБ", "xГ", "I″К", "I∞К"], [_, _, "А"], ["A B", 0.325, 3120, 3.07]], ["A1:A2", "B1:B2"]),
        ([["ПІБ", "Опір", "Струми, А"], [_, "xГ", "I″К", "I∞К"], ["A B", 0.325, 3120, 3070]], ["A1:A2", "C1:D1"]),
        ([["ПІБ", "xГ", "Токи (А)"], [_, _, "I″К", "I∞К"], ["A B", 0.325, 3120, 3070]], ["A1:A2", "B1:B2", "C1:D1"]),
        ([[_, _, "А"], ["ПІБ", "xГ", "I″К", "I∞К"], ["A B", 0.325, 3120, 3070]], ["C1:D1"]),
        ([["Звіт"], [], ["ПІБ", "xГ", "I″К", "I∞К"], ["A B", 0.325, 3.12, 3.07], []], ["A1:D2", "A4:A5"]),
    ],
)
def test_merged_cells(rows, merged):
    batch = read(book(rows, merged), variant="7")
    assert [answers for _, _, answers in summary(batch)] == [CURRENTS]
    assert not batch.warnings


def test_a_heading_over_several_columns_reaches_them_in_a_csv_file_too():
    batch = read("ПІБ;Варіант;Струми, А;;Опори\n;;I″К;I∞К;xГ\nAnn Madeup;7;3120;3070;0,325")
    assert summary(batch) == [("Ann Madeup", "7", CURRENTS)]


def test_a_merged_value_or_variant_is_that_of_all_that_it_spans():
    rows = [["ПІБ", "Варіант", "xЛ1", "xЛ2"], ["Ann Madeup", 7, 1.37], ["Bob Fictive", _, 1, 2]]
    assert summary(read(book(rows, ["B2:B3", "C2:D2"]))) == [
        ("Ann Madeup", "7", {"x.W1": 1.37, "x.W2": 1.37}),
        ("Bob Fictive", "7", {"x.W1": 1, "x.W2": 2}),
    ]
    assert values(read(book([["xЛ1", 1.37], ["xЛ2"]], ["B1:B2"]), variant="7").submissions[0]) == {
        "x.W1": 1.37,
        "x.W2": 1.37,
    }


HEADER = ["quantity", "value", "unit"]


@pytest.mark.parametrize(
    "rows",
    [
        [[*HEADER, _, *HEADER], ["xГ", 0.325, "pu", _, "I″К", 3120, "A"], [_, _, _, _, "I∞К", 3.07, "kA"]],
        [[*HEADER, *HEADER], ["xГ", 0.325, "pu", "I″К", 3120, "A"], ["I∞К", 3.07, "kA"]],
        [["№", "Величина", "Значення"] * 3, [1, "xГ", 0.325, 2, "I″К", 3.12, 3, "I∞К", 3.07]],
        [
            ["Опори", _, _, "Струми"],
            ["Величина", "Значення", _, "Символ", "Результат, А"],
            ["xГ", 0.325, _, "I″К", 3120],
            [_, _, _, "I∞К", 3070],
        ],
        [HEADER, ["xГ", 0.325, "pu", _, *HEADER], ["I∞К", 3.07, "kA", _, "I″К", 3120, "A"]],
        [HEADER, ["xГ", 0.325, "pu", _, "I″К", 3120, "A"], ["I∞К", 3.07, "kA"]],
        [HEADER, ["xГ", 0.325, "pu", "I″К", 3120, "A"], ["I∞К", 3.07, "kA"]],
        [
            ["Параметр", "Значення", _, *HEADER],
            ["Sном", 400, _, "xГ", 0.325],
            ["Uном", 20, _, "I″К", 3.12],
            [_, _, _, "I∞К", 3.07],
        ],
        [["xГ", 0.325, _, "I″К", 3.12], [_, _, _, "I∞К", 3.07]],
        [["quantity", _, "value", _, "unit"], ["xГ", _, 0.325], ["I″К", _, 3120, _, "A"], ["I∞К", _, 3.07]],
        [["quantity", "value", "value"], ["xГ", 0.325, 0.325], ["I″К", 3.12], ["I∞К", _, 3.07]],
        [
            [*HEADER, *HEADER],
            ["xГ", 0.325, "pu", "I″К", 3120, "A"],
            ["Опис", "Величина", "Формула", "Значення"],
            ["струм", "I∞К", "E/x", 3.07],
        ],
    ],
)
@pytest.mark.parametrize("save", [xlsx, lambda rows: text([[cell or "" for cell in row] for row in rows], ";")])
def test_one_students_tables_side_by_side(rows, save):
    batch = read(save([["Student: Ann Madeup"], ["Variant 7"], *rows]))
    assert summary(batch) == [("Ann Madeup", "7", CURRENTS)]
    assert not batch.warnings


@pytest.mark.parametrize(
    "rows",
    [
        [["ПІБ", "Варіант", "xГ", _, "ПІБ", "Варіант", "xГ"], ["Ann Madeup", 7, 1, _, "Bob Fictive", 8, 2]],
        [["№", "ПІБ", "Варіант", "xГ"] * 2, [1, "Ann Madeup", 7, 1, 2, "Bob Fictive", 8, 2]],
        [["Варіант 7", _, _, "Варіант 8"], ["ПІБ", "xГ", _, "Студент", "xГ"], ["Ann Madeup", 1, _, "Bob Fictive", 2]],
        [
            ["Student", "Ann Madeup", _, "Student", "Bob Fictive"],
            ["Variant", 7, _, "Variant", 8],
            ["xГ", 1, _, "xГ", 2],
        ],
        [["Ann Madeup", _, "Bob Fictive"], ["Variant 7", _, "Variant 8"], HEADER[:2] * 2, ["xГ", 1, "xГ", 2]],
        [["ПІБ", _, "Варіант", _, "xГ"], ["Ann Madeup", _, 7, _, 1], ["Bob Fictive", _, 8, _, 2]],
        [[_, "Величина", "Од.", "Ann Madeup", "Bob Fictive"], [_, "Варіант", _, 7, 8], [_, "xГ", "%", 100, 200]],
    ],
)
def test_two_students_side_by_side(rows):
    assert summary(read(xlsx(rows))) == [("Ann Madeup", "7", {"x.G": 1}), ("Bob Fictive", "8", {"x.G": 2})]


def test_a_title_block_beside_the_table():
    rows = [["Студент", "Ann Madeup", _, *HEADER], ["Варіант", 7, _, "xГ", 1], ["Група", "ЕЕ-21", _, "xТ1", 2]]
    assert summary(read(xlsx(rows))) == [("Ann Madeup", "7", {"x.G": 1, "x.T1": 2})]


@pytest.mark.parametrize(
    "rows",
    [
        [["Приклад: xГ = 0,5"], ["ПІБ", "xГ"], ["Ann Madeup", 1], ["Bob Fictive", 2]],
        [["ПІБ", "xГ", _, "Ключ"], ["Ann Madeup", 1, _, "xГ", 0.325], ["Bob Fictive", 2, _, "xТ1", 0.333]],
        [["ПІБ", "xГ"], ["Ann Madeup", 1], ["Bob Fictive", 2], [], ["xГ", 0.325]],
        [["xГ", "ПІБ"], ["xГ = 1", "Ann Madeup"], ["xГ = 2", "Bob Fictive"]],
    ],
)
def test_a_key_or_an_example_beside_a_class_is_no_student(rows):
    batch = read(xlsx([["Варіант 7"], *rows]))
    assert summary(batch) == [("Ann Madeup", "7", {"x.G": 1}), ("Bob Fictive", "7", {"x.G": 2})]


def test_working_below_a_students_own_row_does_not_replace_it():
    batch = read(xlsx([["ПІБ", "Варіант", "xГ"], ["Ann Madeup", 7, 1], [], ["xГ", 9], ["xТ1", 2]]))
    assert summary(batch) == [("Ann Madeup", "7", {"x.G": 1, "x.T1": 2})]


CLASS = [["ПІБ", "Email", "xГ", "xГ"], ["Ann Madeup", "a@example.org", 1], ["Bob Fictive", "b@example.org", 2]]


@pytest.mark.parametrize(
    ("rows", "hidden", "warning"),
    [
        ([CLASS[0], CLASS[1], ["Ann Madeup", "a@example.org", 9]], [3], "row 3 is hidden"),
        (CLASS, [3], "row 3 is hidden, so it was not read (Bob Fictive)"),
        ([CLASS[0], CLASS[1], CLASS[2], CLASS[2]], [3, 4], "hidden rows"),
        ([CLASS[0], [*CLASS[1], 9]], ["D"], "column 4 is hidden"),
        ([["Student", "Ann Madeup"], ["xГ", 9], ["xГ", 1], ["xТ1", 9]], [2, 4], "hidden rows"),
        ([["Student: Ann Madeup"], ["quantity", "value", "answer"], ["xГ", 9, 1]], ["B"], "column 2 is hidden"),
    ],
)
def test_what_is_hidden_does_not_count_and_is_named(rows, hidden, warning):
    batch = read(book(rows, hidden=hidden), variant="7")
    assert summary(batch) == [("Ann Madeup", "7", {"x.G": 1})]
    assert [warning in each for each in batch.warnings] == [True]


def test_a_hidden_header_or_address_still_counts():
    batch = read(book(CLASS, hidden=[1, "B"]), variant="7")
    assert [each.email for each in batch.submissions] == ["a@example.org", "b@example.org"] and not batch.warnings


def filter_sheet(sheet):
    sheet.auto_filter.ref = "A1:C3"
    sheet.auto_filter.add_filter_column(0, ["Ann Madeup"])


def filter_table(sheet):
    chosen = AutoFilter("A1:C3")
    chosen.add_filter_column(0, ["Ann Madeup"])
    sheet.add_table(Table(displayName="Class", ref="A1:C3", autoFilter=chosen))


@pytest.mark.parametrize("change", [filter_sheet, filter_table])
def test_a_filter_loses_no_student(change):
    batch = read(book(CLASS, hidden=[3], change=change), variant="7")
    assert [name for name, _, _ in summary(batch)] == ["Ann Madeup", "Bob Fictive"]
    assert "filter" in batch.warnings[0]


def test_hidden_answers_are_named_even_where_nothing_else_is_found():
    def hide(workbook):
        workbook["S2"].sheet_state = "veryHidden"

    (refusal,) = read(xlsx([["Notes"]], CLASS, change=hide), variant="7").refusals
    assert "the sheet S2 is hidden" in refusal.cause
    assert "S2 is hidden" in read(xlsx(CLASS, CLASS, change=hide), variant="7").warnings[0]
