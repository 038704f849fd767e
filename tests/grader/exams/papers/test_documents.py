import csv
import json
import re

import pytest

from faultbook.derive.assignment.file import load_assignment
from faultbook.grader.exams import papers
from faultbook.grader.exams.papers.booklet import bound, fitted_pdfs
from faultbook.grader.exams.papers.wide_tables import Column, WideTable
from faultbook.grader.language.messages import LANGUAGES, Language, catalogue
from faultbook.grader.language.runs import Run
from faultbook.grader.sheets.pdf import to_pdf
from tests.grader.exams.papers.sittings import (
    CASES,
    EN,
    VARIANT_7,
    cascade,
    graded,
    pages,
    roster,
    text_rows,
    verdicts,
    with_table,
)

TEXT = (CASES / "cascade.toml").read_text(encoding="utf-8")
TABLE = (CASES / "cascade.csv").read_text(encoding="utf-8").splitlines()


def test_an_exam_has_a_one_page_paper_for_each_student():
    assignment = with_table(TEXT, "\n".join([TABLE[0], *TABLE[7:9]]))
    files = papers.exam_files(assignment, Language("uk"), roster("student,variant\n<b>Один,8\nДругий,\n"))
    assert tuple(files) == papers.FILE_NAMES
    first, second = pages(files["papers.pdf"])
    assert "Варіант 8 · <b>Один" in first
    assert "Варіант 7 · Другий" in second
    assert "1 / 1" in second
    assert "37,5" in second and "37,5" not in first
    assert "3,122" in pages(files["key.pdf"])[0]
    assert "3,122" not in second + " ".join(pages(files["handout.pdf"]))


def test_no_two_sided_sheet_holds_two_papers():
    one, two = (to_pdf('<p style="break-after: page">'.join(["", *words])) for words in (["a"], ["b", "c"]))
    assert [page[0] for page in pages(bound([("1", one), ("2", one)], "", "spare"))] == ["a", "a"]
    assert [page[0] for page in pages(bound([("1", one), ("2", two)], "", "spare"))] == ["a", "s", "b", "c"]


def test_type_shrinks_to_keep_a_paper_on_one_page_where_it_can():
    # A4 holds 734 pt between these margins: 72 lines fit at 9.5 pt and not at 10.5, and 90 fit at no size.
    page = '<html><head></head><body class="sheet"><div class="paper" style="padding-bottom: {}em">Paper {}</div>.'
    pdfs = fitted_pdfs([page.format(lines, number) for number, lines in enumerate([10, 72, 90])])
    assert [(each[0][:7], len(each)) for each in map(pages, pdfs)] == [("Paper 0", 1), ("Paper 1", 1), ("Paper 2", 2)]


def test_a_box_states_the_symbol_the_unit_the_points_and_the_base():
    paper = papers.papers(cascade(), EN, variants=["15"], form="text")
    boxes = {symbol: [cell.strip("=_ ") for cell in cells] for symbol, cells in text_rows(paper).items()}
    assert boxes["x_T1"] == ["pu", "1 pt", "Reactance of transformer T1, on S_b = 1000 MVA"]
    assert boxes["x_cr"][2].endswith("on the machine’s rating")
    assert boxes["I″_K"][:2] == ["kA", "2 pt"]
    assert "Three-phase fault at K(3) (bus 4)" in paper.decode()
    conventions = " ".join(paper.decode().partition("\nAnswers\n")[0].split())
    assert all(words in conventions for words in ("bus 1", "S_b = 1000 MVA", "Referral is exact", "loading scales"))


def test_the_key_has_the_answers_with_tolerances_and_points():
    assignment = cascade('"U_res.K.4" = { points = 0.5, tolerance = "5 %" }')
    rows = text_rows(papers.key(assignment, EN, variants=["7", "15"], form="text"))
    assert list(map(float, rows["7"][:-1])) == pytest.approx(VARIANT_7, rel=0.005)
    assert rows["15"][2] == "0.4333 (0.325)"
    assert [rows[line][-2:] for line in ("Tolerance", "Points")] == [["±2 %", "±5 %"], ["2", "0.5"]]
    assert rows["7"][-1] == "0 ± 0.005"


def test_the_key_as_csv_earns_full_marks(tmp_path):
    marked = graded(cascade(), papers.key(cascade(), Language("ru"), form="csv"), tmp_path / "key.csv")
    assert len(marked) == 16
    assert verdicts(marked) == {"correct"}


def test_the_handout_has_the_variants_table_and_the_rest_once():
    handout = papers.handout(cascade(), EN, form="text")
    rows = text_rows(handout)
    for label, kind, *numbers in csv.reader(TABLE[1:]):
        assert f"{kind}generator" in rows[label]
        assert sorted(float(cell) for cell in rows[label] if cell[0].isdigit()) == sorted(map(float, numbers))
    assert rows["Reactance per length"][1:] == ["0.4", "0.4"]
    assert rows["Length"][1:] == ["*", "*"]
    assert handout.count(b"Referral is exact") == 1
    assert "Variants 9–16. A generator’s loading" in handout.decode()


def test_the_handout_tells_variants_of_another_base_or_fault_apart():
    assignment = with_table(TEXT, f"{TABLE[0]},base.S [MVA],K.bus\n{TABLE[1]},100,4\n{TABLE[2]},500,3b\n")
    page = papers.handout(assignment, EN, form="html").decode()
    text = " ".join(re.sub("<[^>]*>", "", page.partition("</head>")[2]).split())
    assert page.count("<svg") == 2
    assert re.findall(r"Variant (\d)\. The base[^.]*Sb = (\d+)", text) == [("1", "100"), ("2", "500")]
    assert "on Sb" not in text + papers.key(assignment, EN, form="text").decode().replace("_", "")


def test_a_wide_table_is_cut_evenly_between_elements():
    columns = [Column(f"T{number // 4}", [[Run("U")]], [[[Run("123456")]]]) for number in range(32)]
    parts = WideTable([[Run("Variant")]], ["1"], columns).parts()
    assert [[span for _, span in part.groups] for part in parts] == [[4] * 4] * 2
    assert [column for part in parts for column in part.columns] == columns


@pytest.mark.parametrize("document", [papers.papers, papers.key, papers.handout])
def test_the_authors_words_stay_text(document):
    assignment = cascade(title=json.dumps('"><script>{0}</script>'))
    page = document(assignment, EN, variants=["7"], form="html").decode()
    assert "<script" not in page
    assert "&lt;script&gt;{0}" in page


@pytest.mark.parametrize("code", LANGUAGES)
def test_every_language_has_every_message(code):
    def fields(code):
        return {key: re.findall(r"{\w+}", text) for key, text in catalogue(code, "exam").items()}

    assert fields(code) == fields("en")


def test_a_handout_has_one_table_for_elements_that_only_some_variants_have():
    plant = load_assignment("power-plant")
    handout = papers.handout(plant, EN, form="text").decode()
    assert len(re.findall(r"^Generators?$", handout, re.MULTILINE)) == 1
    assert re.search(r"Rated voltage +U_n, kV +10.5 +10.5", handout)
    assert "present" in handout.partition("Variants")[2]


def test_a_handout_has_each_variants_theory_questions():
    handout = papers.handout(cascade("\n[theory]\ncount = 2\n"), EN, variants=["1", "2"], form="text").decode()
    assert re.findall(r"Variant (\d)\. Theory", handout) == ["1", "2"]
    assert len(re.findall(r"^ +A\) ", handout, re.MULTILINE)) == 4
