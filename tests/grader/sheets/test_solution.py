import io
import os
import re
import subprocess
import sys

import pytest
from pypdf import PdfReader

from faultbook.derive.solution import solve
from faultbook.grader.language.messages import Language
from faultbook.grader.language.notation import Notation
from faultbook.grader.language.runs import Html
from faultbook.grader.sheets import pdf, solution_html, solution_pdf, solution_text
from faultbook.grader.sheets.blocks import Picture, blocks_html, blocks_text
from faultbook.grader.sheets.pages import render
from faultbook.grader.sheets.solution import solution_blocks
from faultbook.grader.sheets.task import setting
from tests.derive.assignments import assignment
from tests.grader.solutions import SHEETS, UNUSUAL, ladder, solution

# Functions, units, vector groups, elements' own names, and indices that Cyrillic texts keep in Latin.
LATIN = re.compile(r"cos|sin|max|min|[kM]VA|MVar|Mvar|[kMG]?VA|[YDZ]N?[a-z]*|auto|var")


@pytest.mark.parametrize("name", SHEETS)
def test_a_sheet_has_no_english_and_no_decimal_point(name):
    solved = solution(name)
    for code in ("uk", "bg") if name in UNUSUAL else ("ru",):
        text = solution_text(solved, code, full=name in UNUSUAL)
        own = {*solved.problem.topology.at_bus, *re.findall("[A-Za-z]+", solved.assignment.title(code))}
        assert {word for word in re.findall("[A-Za-z]{3,}", text) if not LATIN.fullmatch(word)} <= own
        assert not re.search(r"= \d+\.\d", text)


def test_the_cascade_tells_its_story_in_order():
    text = solution_text(solution("cascade", 7), "uk")
    landmarks = [
        "Варіант 7",
        "Завдання",
        "Базисні величини",
        "xΣ = ",
        "іменованих одиницях",
        "Сталий струм",
        "Відповіді",
    ]
    assert sorted(landmarks, key=text.index) == landmarks
    assert text.count("Базисний струм ступеня визначаємо") == 1
    # The value that the reference case gives for variant 7.
    assert re.search(r"I″К +3,122 кА", text.partition("Відповіді")[2])


def test_a_fault_says_once_whose_reduction_it_borrows():
    text = solution_text(solution("unearthed"), "en")
    assert re.findall(r"(K\d) is at the same bus as (K\d)", text) == [("K2", "K1"), ("K3", "K1")]


def test_working_that_is_not_asked_for_is_left_to_the_full_sheet():
    brief, full = (solution_text(solution("cascade", 7), "en", full) for full in (False, True))
    # √3 · 37.5 kV · 3.122 kA
    assert "S″_K" not in brief
    assert "S″_K = √3" in full
    assert re.search(r"power at K +S″_K +202.8 MVA", full.partition("Other results")[2])


@pytest.mark.parametrize("name", ["cascade", "unearthed", "substation", "lv-loop"])
def test_the_task_gives_no_answer_away(name):
    notation = Notation(solution(name), "en")
    blocks = [block for part in setting(notation) for block in part]
    text = blocks_text(blocks)
    for step in map(solution(name).derivation.steps.get, solution(name).asked):
        if step.rule and len(number := notation.value(step).split()[0]) > 4 and not step.options:
            assert number not in text
    assert "⇒" not in text
    assert any(isinstance(block, Picture) for block in blocks)


def test_theory_questions_are_put_with_their_options():
    text = blocks_text(setting(Notation(solution("unearthed"), "en")).questions)
    assert re.findall(r"^ +([A-D])\) ", text, re.MULTILINE) == list("ABCDABCD")


def test_a_network_too_large_to_draw_still_has_its_sheet():
    blocks = solution_blocks(Notation(ladder(16), "en"))
    assert not any(isinstance(block, Picture) for block in blocks)
    assert "nodal method" in blocks_text(blocks)


@pytest.mark.parametrize("name", ["stiff-bus", "generator-terminals", "lab-phasors", "earth-fault", "arcs"])
def test_every_picture_is_drawn(name):
    blocks = [block for block in solution_blocks(Notation(solution(name), "bg"), True) if isinstance(block, Picture)]
    assert blocks_html(blocks).count("<svg") == len(blocks) > 1


def test_html_is_self_contained_and_keeps_users_text_as_text():
    text = 'title = "</title><script>"\ntask = "<img src=x> {0} [x]"\n[components."<u>"]\nI1 = 1'
    html = solution_html(solve(assignment(text)), "en")
    assert not re.search('<script|<img|<u>| style="', html)
    assert "&lt;img src=x&gt; {0} [x]" in html
    assert set(re.findall(r'url\("(\w+):', html)) == {"data"}


def test_each_variant_starts_a_numbered_page_of_searchable_text():
    pages = PdfReader(io.BytesIO(solution_pdf([solution("case lv-loop"), solution("case earth-fault")], "uk"))).pages
    texts = [" ".join(page.extract_text().split()) for page in pages]
    assert [round(float(side)) for side in pages[0].mediabox[2:]] == [595, 842]
    assert sum(bool(re.match(r".{0,80} Розв’язання Завдання", text)) for text in texts) == 2
    assert all(text.endswith(str(number)) for number, text in enumerate(texts, 1))
    assert "0,028" in texts[0] + texts[1]
    assert all(
        "STIX" in font["/BaseFont"]
        for page in pages
        for font in map(pages[0].pdf.get_object, page["/Resources"]["/Font"].values())
    )


def test_a_page_cannot_read_a_file(tmp_path):
    (tmp_path / "own.css").write_text("p::after { content: 'LEAKED' }")
    sheets = [(tmp_path / "own.css").as_uri(), "data:text/css,p::before{content:'INLINE'}"]
    body = Html("".join(f'<link rel="stylesheet" href="{url}">' for url in sheets) + "<p>text</p>")
    page = render("sheets/parts.html", Language("en"), title="", parts=[("", body)])
    text = PdfReader(io.BytesIO(pdf.to_pdf(page))).pages[0].extract_text()
    assert "INLINE" in text
    assert "LEAKED" not in text


def test_a_process_ends_quietly_and_leaves_no_copy_of_the_fonts(tmp_path):
    code = "import gc; from faultbook.grader.sheets.pdf import to_pdf; to_pdf('<p>text'); gc.freeze()"
    environment = os.environ | {"TMPDIR": str(tmp_path)}
    assert subprocess.run([sys.executable, "-c", code], env=environment, capture_output=True, check=True).stderr == b""
    assert list(tmp_path.iterdir()) == []
