import datetime
from pathlib import Path

import pytest

from faultbook.derive.errors import InputError, LimitError
from faultbook.derive.inputs.tables import read_tables
from tests.derive.inputs.saved_files import ods_of, xlsx, zipped


def cells(data):
    (table,) = read_tables(data, "a.csv")
    return [line.cells for line in table.lines]


def with_cells(**values):
    def change(workbook):
        for address, value in values.items():
            workbook.active[address] = value

    return xlsx([["a"]], change=change)


def repeated(rows, columns):
    cell = f'<table:table-cell table:number-columns-repeated="{columns}" office:value-type="float" office:value="1"/>'
    return ods_of(f'<table:table-row table:number-rows-repeated="{rows}">{cell}</table:table-row>')


def test_a_stray_quote_does_not_swallow_the_rows_below():
    assert cells(b'a;b\n"c;1\nd;2') == [["a", "b"], ['"c', "1"], ["d", "2"]]


def test_rows_keep_the_numbers_that_a_spreadsheet_shows():
    (table,) = read_tables(b'a,b\n\n"two\nlines",1\n,\nc,="007"', "a.csv")
    assert table.lines == [(1, ["a", "b"]), (3, ["two\nlines", "1"]), (5, ["c", "007"])]


def test_xlsx_cells_read_as_they_show():
    def as_percent(workbook):
        workbook.active["B1"].number_format = "0.0%"

    row = [0.1 + 0.2, 0.115, "#DIV/0!", "=1+1", datetime.date(2026, 12, 3), datetime.timedelta(hours=28, minutes=9)]
    assert cells(xlsx([row], change=as_percent)) == [["0.3", "11.5%", "#DIV/0!", "#VALUE!", "2026-12-03", "28:09"]]


def test_xls_cells_read_as_they_show():
    assert cells(Path(__file__).with_name("class.xls").read_bytes()) == [
        ["Студент", "Варіант", "xГ", "xТР1", "xЛ1", "Iб1"],
        ["Студент 01", "7", "0.325", "33.3%", "#VALUE!", "2026-09-28"],
    ]


def test_ods_cells_read_as_they_show_and_its_padding_is_no_row():
    rows = (
        '<table:table-row><table:table-cell office:value-type="percentage" office:value="0.115"/>'
        '<table:table-cell calcext:value-type="error"/></table:table-row>'
        '<table:table-row table:number-rows-repeated="1048575">'
        '<table:table-cell table:number-columns-repeated="1024"/></table:table-row>'
    )
    assert cells(ods_of(rows)) == [["11.5%", "#VALUE!"]]


def test_a_hidden_sheet_is_left_out():
    def hide(workbook):
        workbook["S2"].sheet_state = "hidden"

    assert cells(xlsx([["shown"]], [["hidden"]], change=hide)) == [["shown"]]


def test_the_last_row_within_the_limit_is_read():
    assert read_tables(b"a,b\n" + b"\n" * 99_998 + b"c,d\n\n", "a.csv")[0].lines[-1].number == 100_000


@pytest.mark.parametrize(
    ("make", "limit"),
    [
        (lambda: b"a" * (20 * 2**20 + 1), "20 MB"),
        (lambda: b"a,b\n" * 100_001, "100,000 rows"),
        (lambda: b'"a",b\n' * 100_002, "100,000 rows"),
        (lambda: b"a," * 17_000, "16,384 columns"),
        (lambda: b"a," * 10_000 + b"a\n" + b"a,b\n" * 1_000, "10,000,000 cells"),
        (lambda: with_cells(A100001=1), "100,000 rows"),
        (lambda: with_cells(XFD90000=1), "10,000,000 cells"),
        (lambda: repeated(1_000_000, 1), "100,000 rows"),
        (lambda: repeated(90_000, 100), "1,000,000 cells"),
    ],
)
def test_a_refusal_names_the_limit(make, limit):
    with pytest.raises(LimitError, match=limit):
        read_tables(make(), "a.csv")


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b" \n,,\n", "nothing but empty rows"),
        (bytes(range(256)), "not a text file"),
        (b"%PDF-1.7\n", "not a text file"),
        ("a,b".encode("utf-16")[:-1], "cut short"),
        (b"<html><table>", "HTML"),
        (zipped({"[Content_Types].xml": "", "word/document.xml": ""}), "not a workbook"),
        (zipped({"a.csv": "a,b"}), "zip archive"),
        (xlsx([["a"]])[:900], "damaged"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_what_is_no_table_is_refused_by_cause(data, cause):
    with pytest.raises(InputError, match=f"^a.csv: .*{cause}"):
        read_tables(data, "a.csv")
