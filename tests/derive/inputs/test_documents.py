import io

import pytest
from PIL import Image

from faultbook.derive import limits
from faultbook.derive.errors import InputError, LimitError
from faultbook.derive.inputs.documents import read_document
from faultbook.derive.inputs.documents.pdf_baselines import count_lines
from tests.derive.inputs.pdf_files import pdf, placed
from tests.derive.inputs.word_files import (
    NAMESPACES,
    OLD_EQUATION,
    docx,
    equation,
    math,
    paragraph,
    picture,
    run,
    structure,
    table,
)


def parts(data):
    found = read_document(data, "report").parts
    return [part if isinstance(part, str) else [line.cells for line in part.lines] for part in found]


def text_box(*blocks):
    content = f"<w:txbxContent>{''.join(blocks)}</w:txbxContent>"
    new, old = f"<mc:Choice><w:drawing>{content}</w:drawing></mc:Choice>", f"<w:pict>{content}</w:pict>"
    return f"<w:r><mc:AlternateContent>{new}<mc:Fallback>{old}</mc:Fallback></mc:AlternateContent></w:r>"


def field(code, shown):
    marks = [f'<w:r><w:fldChar w:fldCharType="{kind}"/></w:r>' for kind in ("begin", "separate", "end")]
    return f"{marks[0]}<w:r><w:instrText>{code}</w:instrText></w:r>{marks[1]}{run(shown)}{marks[2]}"


DELETED = "<w:del><w:r><w:delText>9</w:delText></w:r></w:del>"
SYMBOL = '<w:rFonts w:ascii="Symbol"/>'
PLACEHOLDER = f"<w:sdt><w:sdtPr><w:showingPlcHdr/></w:sdtPr><w:sdtContent>{run('Click')}</w:sdtContent></w:sdt>"


@pytest.mark.parametrize(
    ("markup", "text"),
    [
        (["I^{//}_{п, 0} = 3,12·10^{3} А"], "I′′п.0 = 3,12·10³ А"),
        (["I_{К}^{(3)} = 5∠30^{o}"], "I⁽³⁾К = 5∠30°"),
        (["I_{t=0} = 2"], "It﹦0 = 2"),
        (["x_{Г = 0,3}"], "xГ = 0,3"),
        (["x = 0,", DELETED, f"<w:ins>{run('3')}</w:ins>", f"<w:moveFrom>{run('7')}</w:moveFrom>"], "x = 0,3"),
        (["x = ", run("9", "<w:strike/>"), run("8", "<w:vanish/>"), run("3", '<w:strike w:val="0"/>')], "x = 3"),
        (["I", '<w:r><w:sym w:font="Symbol" w:char="F0A5"/></w:r>', " x", run("S", SYMBOL), "\uf0b2"], "I∞ xΣ″"),
        (["10", run("3", '<w:position w:val="6"/>')], "10³"),
        (["x = 1 (", field("SEQ Eq \\* ARABIC", "4"), ")", PLACEHOLDER], "x = 1 (4)"),
        (
            [equation(structure("sSubSup", e="𝐼", sub="К", sup="''"), "=", structure("f", num="1", den="2"))],
            "I''К=(1)/(2)",
        ),
        (
            [
                equation(
                    structure("sSub", e=structure("acc", e="I"), sub="B"), "=3∙", structure("sSup", e="10", sup="-3")
                )
            ],
            "IB=3∙10⁻³",
        ),
        ([equation("5", structure("sSup", e="e", sup="-j90°"))], "5e^(-j90°)"),
        ([equation("x=", f"<w:del>{math('9')}</w:del>", "<m:r><w:ins><m:t>3</m:t></w:ins></m:r>")], "x=3"),
        ([equation(structure("eqArr", e=math("x&=3#", structure("d", e="2"))))], "x=3\t(2)"),
    ],
)
def test_a_paragraph_is_read_as_it_looks(markup, text):
    assert parts(docx(paragraph(*markup))) == [text]


def test_a_superscript_may_come_from_a_style():
    styles = (
        '<w:style w:styleId="Up"><w:rPr><w:vertAlign w:val="superscript"/></w:rPr></w:style>'
        '<w:style w:styleId="Power"><w:basedOn w:val="Up"/></w:style>'
    )
    assert parts(docx(paragraph("10", run("3", '<w:rStyle w:val="Power"/>')), styles=styles)) == ["10³"]


def test_a_text_box_is_read_once_after_its_paragraph():
    assert parts(docx(paragraph("x = ", text_box(paragraph("Варіант 7")), "3"))) == ["x = 3", "Варіант 7"]


def test_a_deleted_paragraph_mark_joins_two_paragraphs():
    assert parts(docx(paragraph("<w:pPr><w:rPr><w:del/></w:rPr></w:pPr>", "x = 0,"), "3")) == ["x = 0,3"]


def test_tables_keep_their_columns():
    wide = f'<w:tcPr><w:gridSpan w:val="2"/></w:tcPr>{paragraph("a")}'
    start, under = (f"<w:tcPr><w:vMerge{merge}/></w:tcPr>" for merge in (' w:val="restart"', ""))
    outer = table([wide, start + paragraph("b")], [paragraph("c"), table("in|side") + paragraph(), under + paragraph()])
    deleted = f"<w:tr><w:trPr><w:del/></w:trPr><w:tc>{paragraph('gone')}</w:tc></w:tr></w:tbl>"
    data = docx(outer.removesuffix("</w:tbl>") + deleted)
    assert parts(data) == [[["a", "", "b"], ["c", "", "b"]], [["in", "side"]]]


def test_a_strict_file_and_one_from_word_for_the_web_are_read():
    strict = NAMESPACES.replace(
        "schemas.openxmlformats.org/wordprocessingml/2006", "purl.oclc.org/ooxml/wordprocessingml"
    )
    assert parts(docx("x = 1", namespaces=strict)) == parts(docx("x = 1", main="document2.xml")) == ["x = 1"]


def test_what_cannot_be_read_is_counted():
    document = read_document(docx(paragraph(OLD_EQUATION, picture(20), picture(30), picture(200))), "report")
    assert (document.objects, document.formula_pictures, document.other_pictures) == (1, 2, 1)


def test_a_web_page_has_lines_and_tables():
    page = (
        "<!DOCTYPE html><title>t</title><p>x<sub>Г</sub>&nbsp;=\n1<br>I = <s>2</s>10<sup>3</sup>"
        "<table><tr><th colspan=2>a<th>b<tr><td>3&lt;-90<td><p>c</p><td>d</table><script>e = 1</script>"
    )
    assert parts(page.encode()) == ["xГ = 1", "I = 10³", [["a", "", "b"], ["3<-90", "c", "d"]]]


def test_a_cell_that_is_merged_down_on_a_web_page_keeps_the_cells_after_it_in_their_columns():
    page = b"<table><tr><td rowspan=2>a<td>b<td rowspan=2>c<td>d<tr><td>e<td>f<tr><td>g<td>h<td>i<td>j</table>"
    assert parts(page) == [[list("abcd"), list("aecf"), list("ghij")]]


def test_a_long_page_keeps_its_lines_and_their_indices_apart():
    def line(at):
        return ("x", 50, -12 * at, 10), (at, 55, -12 * at - 2, 7), ("= 1", 75, -12 * at, 10)

    page = placed(*(word for at in (*range(0, 600, 2), *range(1, 600, 2)) for word in line(at)))
    assert [" ".join(each.split()) for each in parts(pdf(page))] == [f"x{at} = 1" for at in range(600)]


def test_a_pdfs_letters_are_put_back_into_formulas_and_tables():
    formula = [("U", 50, 700, 12), ("b", 59, 697, 8), ("2", 59, 705, 8), ("=", 68, 700, 12), ("= 5 kA", 106, 700, 12)]
    fraction = [("100", 81, 707, 12), ("20", 84.3, 691, 12)]
    rows = [("x", 50, 650, 12), ("0.3", 150, 650, 12), ("pu", 250, 650, 12), ("I", 50, 630, 12), ("kA", 250, 630, 12)]
    content = placed(*reversed(formula), *fraction, *rows, ("7", 300, 30, 12)) + b"80 703 22 0.6 re f"
    assert parts(pdf(content)) == ["U²b = (100)/(20) = 5 kA", [["x", "0.3", "pu"], ["I", "", "kA"]]]


def scan():
    Image.new("L", (600, 800), 255).save(file := io.BytesIO(), "PDF")
    return file.getvalue()


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (scan(), "scan"),
        (pdf(b"3 Tr " + placed(("x = 1", 50, 700, 12))), "scan"),
        (b"%PDF-1.7\n", "damaged"),
        (docx("x = 1")[:-40], "damaged"),
        (docx("x = 1", doctype='<!DOCTYPE a [<!ENTITY b "c">]>'), "damaged"),
        (docx(paragraph("<w:ins>" * 5000 + "</w:ins>" * 5000)), "damaged"),
        (b"{\\rtf1 x = 1}", "save it as .docx"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + "WordDocument".encode("utf-16-le"), "save it as .docx"),
    ],
    ids=["scan", "recognised scan", "no pages", "cut short", "entity", "too deep", "rtf", "doc"],
)
def test_a_file_that_cannot_be_read_is_refused_by_name(data, cause):
    with pytest.raises(InputError, match=f"^report: .*{cause}"):
        read_document(data, "report")


@pytest.mark.parametrize(
    ("limit", "most", "data"),
    [
        ("UNPACKED_BYTES", 20_000, docx("x" * 1000)),
        ("DOCUMENT_MARKUP_BYTES", 20_000, docx("x" * 1000)),
        ("DOCUMENT_CHARACTERS", 999, docx("x" * 1000)),
        ("UNPACKED_BYTES", 20_000, pdf(b" " * 30_000)),
        ("DOCUMENT_CHARACTERS", 99, pdf(placed(("x" * 100, 0, 0, 5)))),
        ("DOCUMENT_PAGES", 2, pdf(placed(("x = 1", 0, 0, 12)), pages=3)),
        ("DOCUMENT_LINES", 1, pdf(placed(("x = 1", 0, 0, 12)), pages=2)),
        ("DOCUMENT_LINES", 1, b"<p>a<p>b"),
        ("DOCUMENT_LINES", 1, b"<table><tr><td>a<tr><td>b"),
    ],
    ids=range(9),
)
def test_limits_hold_for_what_is_inside_the_file(monkeypatch, limit, most, data):
    monkeypatch.setattr(limits, limit, most)
    with pytest.raises(LimitError):
        read_document(data, "report")


@pytest.mark.parametrize(
    ("make", "limit"),
    [
        (lambda: docx(f"<w:p><w:r><w:t>{'ж' * 500_001}</w:t></w:r></w:p>"), "500,000 characters"),
        (lambda: docx("<w:p><w:r><w:t>x</w:t></w:r></w:p>" * 40_000), "10,000 lines"),
        (lambda: pdf(b"BT /F 5 Tf (%s) Tj ET" % (b"x" * 2_501), pages=200), "500,000 characters"),
        (lambda: pdf(placed(("x = 1", 0, 0, 12)), pages=201), "200 pages"),
        (lambda: pdf(b"BT /F 9 Tf 12 TL" + b" (x) '" * 51 + b" ET", pages=197), "10,000 lines"),
        (lambda: pdf(b"0 0 5 1 re f\n" * 2_501, pages=200), "500,000 characters"),
        (lambda: pdf(b" " * 2**24 * 2), "30 MB"),
        (lambda: b"<p>" + b"<b>ab</b>" * 250_001, "500,000 characters"),
        (lambda: b"<table>" + (b"<tr>" + b"<td>" * 1_000) * 501, "500,000 characters"),
    ],
)
def test_a_document_past_a_limit_is_refused_before_it_is_laid_out(monkeypatch, make, limit):
    monkeypatch.setattr("faultbook.derive.inputs.documents.docx._Reader.read", None)
    monkeypatch.setattr("faultbook.derive.inputs.documents.pdf.PDFPageInterpreter.process_page", None)
    monkeypatch.setattr("faultbook.derive.inputs.documents.web_page._Reader.feed", None)
    with pytest.raises(LimitError, match=limit):
        read_document(make(), "report")


@pytest.mark.parametrize(
    "instructions",
    [
        b"BT /F 10 Tf 50 700 Td Tj 0 -14 TD Tj T* TJ ET",
        b"BT /F 1 Tf 10 0 0 10 50 700 Tm Tj 10 0 0 10 90 686 Tm Tj 0 -1.4 Td Tj 3 0 Td Tj ET",
        b"0 1 -1 0 595 0 cm BT /F 10 Tf 50 500 Td Tj 99 0 Td Tj 0 -14 Td Tj 0 -14 Td Tj ET",
        b"".join(b"q .5 0 0 -.5 0 %d cm BT /F 20 Tf 1 0 0 -1 0 0 Tm Tj ET Q " % y for y in (700, 686, 672, 700)),
        b"".join(b"BT /F 10 Tf 0 %d Td Tj /F 7 Tf 5 -3 Td Tj 0 7 Td Tj ET " % y for y in (700, 680, 660)),
    ],
    ids=["by leading", "by matrix", "sideways", "upside down", "with indices"],
)
def test_three_lines_of_a_pdf_are_counted_however_they_are_placed(instructions):
    assert count_lines(instructions) == 3


def test_what_a_reader_does_not_see_leaves_a_web_page_within_the_limit():
    unseen = "x" * 500_001
    page = f"<html><script>{unseen}</script><!-- {unseen} --><p title={unseen}>a = 1{' ' * 500_001}"
    assert parts(page.encode()) == ["a = 1"]
