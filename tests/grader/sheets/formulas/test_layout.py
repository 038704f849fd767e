"""Formulas as WeasyPrint lays them out."""

import re

import pytest

from faultbook.derive.kernel.expressions import parse
from faultbook.grader.language.messages import Language
from faultbook.grader.language.notation import Notation
from faultbook.grader.sheets.blocks import Equation, blocks_html
from faultbook.grader.sheets.formulas.lengths import length_rules
from faultbook.grader.sheets.formulas.lines import WIDTH, broken
from faultbook.grader.sheets.formulas.terms import Atom, Writer, term_text, word
from faultbook.grader.sheets.pages import render
from faultbook.grader.sheets.pdf import laid_out
from faultbook.grader.sheets.solution import solution_blocks
from tests.grader.solutions import SHEETS, solution

EM = 11 * 96 / 72
ALL_CLASSES = set(re.findall(r"\.[^{}]+{", length_rules()))
LONG_SUM = " + ".join(["1 / x"] * 25)


def term(text, **atoms):
    return Writer({"x": word("0,1234"), **atoms}, {}, "{:g}".format).term(parse(text))


def equations(name, code="uk"):
    return [block for block in solution_blocks(Notation(solution(name), code)) if isinstance(block, Equation)]


@pytest.fixture(scope="module")
def placed():
    """Each equation, with the boxes that it became and their pages."""
    long = [Equation(term(text), True) for text in (f"1 / ({LONG_SUM})", f"sqrt({LONG_SUM}) * ({LONG_SUM})**2")]
    blocks = [*equations("cascade"), *long, *equations("arcs")[-15:]]
    page = render("sheets/parts.html", Language("uk"), title="", parts=[("", blocks_html(blocks))])
    found = {}
    for each in laid_out(page).pages:
        for box in each._page_box.descendants():
            if type(box).__name__ == "BlockBox" and box.element.get("class") == "formula":
                found.setdefault(box.element, []).append((each._page_box, box))
    return list(zip(blocks, found.values(), strict=True))


def leaves(box):
    return [each for each in box.descendants() if type(each).__name__ in ("TextBox", "InlineBlockBox")]


def test_no_formula_is_split_or_passes_a_margin(placed):
    assert len({id(boxes[0][0]) for _, boxes in placed}) > 2
    for _, ((page, box),) in placed:
        assert box.position_y + box.height <= page.content_box_y() + page.height
        for leaf in leaves(box):
            assert page.content_box_x() <= leaf.content_box_x() <= page.content_box_x() + page.width - leaf.width


def test_lines_are_as_wide_as_they_were_measured(placed):
    for block, ((_, box),) in placed:
        for measured, line in zip(broken(block.term, repeats_sign=True), box.children, strict=True):
            right = max(leaf.content_box_x() + leaf.width for leaf in leaves(line)) - line.content_box_x()
            assert right / EM == pytest.approx(measured.width, abs=0.15), block.text()


@pytest.mark.parametrize("name", SHEETS)
def test_every_line_of_every_sheet_fits_and_has_its_classes(name):
    blocks = equations(name, "en")
    assert max(line.width for block in blocks for line in broken(block.term, repeats_sign=False)) <= WIDTH
    assert set(re.findall(r"\.[^{}]+{", length_rules(blocks_html(blocks)))) <= ALL_CLASSES


def test_a_root_and_brackets_clear_their_contents():
    (line,) = broken(term("sqrt(1 + (x / x)**2)"), repeats_sign=False)
    marks = {kind: [mark for mark in line.marks if mark.kind == kind] for kind in ("rule", "upright", "bracket")}
    bar = max(marks["rule"], key=lambda mark: mark.y)
    for letters in marks["upright"]:
        assert letters.y + 0.68 * letters.size < bar.y
        assert bar.x <= letters.x <= bar.x + bar.width - letters.width
    assert [bracket.stretch > 2 for bracket in marks["bracket"]] == [True, True]


@pytest.mark.parametrize(
    ("formula", "text"),
    [
        ("p - n", "2 − (−3)"),
        ("n + p * n", "−3 + 2 · (−3)"),
        ("n**2", "(−3)²"),
        ("p - (p + p)", "2 − (2 + 2)"),
        ("p / (p * p)", "2 / (2 · 2)"),
        ("(p / p) * p", "(2 / 2) · 2"),
        ("(p / p) / p", "(2 / 2) / 2"),
        ("u**2", "(5 kV)²"),
        ("p * turn(-30)", "2 · e^(−j30°)"),
        ("-j * n", "−j(−3)"),
    ],
)
def test_brackets_stand_where_the_meaning_needs_them(formula, text):
    atoms = {"p": word("2"), "n": Atom(word("−3").label, is_signed=True), "u": Atom(word("5 kV").label, True)}
    assert term_text(term(formula, **atoms)) == text
