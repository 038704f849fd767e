"""Files built in memory as the programs of students and instructors save them."""

import csv
import io
import zipfile
from html import escape

import openpyxl


def zipped(members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()


def xlsx(*sheets, change=lambda workbook: None):
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for number, rows in enumerate(sheets, start=1):
        sheet = workbook.create_sheet(f"S{number}")
        for row in rows:
            sheet.append(row)
    change(workbook)
    stream = io.BytesIO()
    workbook.save(stream)
    return stream.getvalue()


def ods_of(rows_xml):
    content = (
        '<office:document-content><office:body><office:spreadsheet><table:table table:name="S1">'
        f"{rows_xml}</table:table></office:spreadsheet></office:body></office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "META-INF/manifest.xml": "<manifest/>", "content.xml": content})


def ods(rows):
    def cell(value):
        if isinstance(value, float):
            return f'<table:table-cell office:value-type="float" office:value="{value}"/>'
        return f'<table:table-cell office:value-type="string"><text:p>{escape(value)}</text:p></table:table-cell>'

    return ods_of("".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows))


def text(rows, separator=",", end="\n", quoting=csv.QUOTE_MINIMAL):
    stream = io.StringIO()
    csv.writer(stream, delimiter=separator, lineterminator=end, quoting=quoting).writerows(rows)
    return stream.getvalue()


def _is_number(cell):
    return cell.replace(".", "", 1).isdigit()


def _numbers(rows):
    return [[float(cell) if _is_number(cell) else cell for cell in row] for row in rows]


def _commas(rows):
    return [[cell.replace(".", ",") if _is_number(cell) else cell for cell in row] for row in rows]


def _one_column(rows):
    return [[line] for line in text(rows).splitlines()]


# From rows of text, with a header first and decimal points, to a file's bytes.
WAYS_TO_SAVE = {
    "plain": lambda rows: text(rows).encode(),
    "BOM and CRLF": lambda rows: text(rows, end="\r\n").encode("utf-8-sig"),
    "CR": lambda rows: text(rows, end="\r").encode(),
    "Excel's Unicode text": lambda rows: text(_commas(rows), "\t", "\r\n").encode("utf-16"),
    "UTF-16 without a mark": lambda rows: text(rows).encode("utf-16-be"),
    "cp1251": lambda rows: text(_commas(rows), ";").encode("cp1251"),
    "KOI8": lambda rows: text(rows).encode("koi8_u"),
    "quoted decimal commas": lambda rows: text(_commas(rows)).encode(),
    "all quoted": lambda rows: text(rows, quoting=csv.QUOTE_ALL).encode(),
    "sep line": lambda rows: ("sep=|\n" + text(rows, "|")).encode(),
    "title and gaps": lambda rows: text([["Звіт за 2026 рік"], [], rows[0], [""] * 3, *rows[1:], [" "]]).encode(),
    "empty columns": lambda rows: text([["", *row, ""] for row in rows], ";").encode(),
    "reversed columns": lambda rows: text([row[::-1] for row in rows]).encode(),
    "padded cells": lambda rows: text([[f" {cell}\xa0" for cell in row] for row in rows], ";").encode(),
    "dashes and totals": lambda rows: text(
        [rows[0], ["-"] * len(rows[0]), *rows[1:], ["Разом", *["3"] * (len(rows[0]) - 1)]]
    ).encode(),
    "Markdown": lambda rows: "\n".join(
        ["```", *(f"| {' | '.join(row)} |" for row in [rows[0], ["---"] * len(rows[0]), *rows[1:]]), "```"]
    ).encode(),
    "one column, quoted": lambda rows: text(_one_column(_commas(rows))).encode(),
    "one column, semicolons after it": lambda rows: text([[*row, "", ""] for row in _one_column(rows)], ";").encode(),
    "one column of a workbook": lambda rows: xlsx(_one_column(rows)),
    "xlsx": lambda rows: xlsx(_numbers(rows)),
    "xlsx, moved, on a later sheet": lambda rows: xlsx([], [[], [], *([None, *row] for row in _commas(rows))]),
    "ods": lambda rows: ods(_numbers(rows)),
}
