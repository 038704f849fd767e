import base64
import io
import json
from xml.etree import ElementTree

import pytest
from PIL import Image

from faultbook.grader.exams.papers import moodle_xml
from faultbook.grader.exams.papers.cloze import weights
from faultbook.grader.language.messages import LANGUAGES, Language
from tests.grader.exams.papers.moodle_site import imported, responses_report
from tests.grader.exams.papers.sittings import CASES, EN, THEORY, VARIANT_7, cascade, graded, verdicts


def question(assignment, variant="7"):
    (only,) = imported(moodle_xml(assignment, EN, variants=[variant]))
    return only


def test_gaps_agree_with_the_sample_question():
    (sample,) = imported((CASES.parent / "formats" / "moodle-cloze.xml").read_bytes())
    ours = question(cascade())
    assert [gap.weight for gap in ours.gaps] == [gap.weight for gap in sample.gaps]
    for gap, expected in zip(ours.gaps, sample.gaps, strict=True):
        assert gap.ranges == [pytest.approx(expected.ranges[0], rel=0.005)]
    assert ours.mark(VARIANT_7) == 20
    assert ours.mark([value * 1.03 for value in VARIANT_7]) == 0


@pytest.mark.parametrize("code", LANGUAGES)
def test_the_responses_report_is_graded_to_full_marks(code, tmp_path):
    assignment = cascade('"regime.K" = 1\n' + THEORY)
    questions = imported(moodle_xml(assignment, Language(code), variants=["1", "7", "15"]))
    report = responses_report([(each, each.right_response()) for each in questions], code)
    marked = graded(assignment, report, tmp_path / "responses.csv")
    assert [(each.submission.variant, each.score) for each in marked] == [("1", 24), ("7", 24), ("15", 24)]
    assert verdicts(marked) == {"correct"}


def test_a_report_without_the_text_needs_only_the_variant(tmp_path):
    report = responses_report([(question(cascade()), VARIANT_7)], "uk", with_text=False)
    assert graded(cascade(), report, tmp_path / "responses.csv", variant=7)[0].score == 20


def test_another_accepted_method_is_an_alternative():
    # At 75 % of 400 MVA the generator is 0.13 · 1000 / 300 when derated, and 0.13 · 1000 / 400 when not.
    gap = question(cascade(), "15").gaps[2]
    assert [value for value, _ in gap.ranges] == pytest.approx([0.13 * 1000 / 300, 0.13 * 1000 / 400], rel=1e-5)


def test_a_step_has_its_own_tolerance_and_a_zero_an_absolute_one():
    own, zero = question(cascade(ask='"x.G" = { tolerance = "10 %" }\n"U_res.K.4" = 1')).gaps
    assert own.ranges == [(0.325, 0.0325)]
    assert zero.ranges == [(0, 0.005)]


@pytest.mark.parametrize(
    ("points", "whole"), [([1, 2], [1, 2]), ([0.5, 1, 2.25], [2, 4, 9]), ([0.1, 0, 3], [1, 0, 30]), ([0, 0], [1, 1])]
)
def test_weights_are_whole_and_in_proportion(points, whole):
    assert weights(points) == whole


def test_the_diagram_is_a_png_that_the_text_refers_to():
    ours = question(cascade())
    file = ours.element.find("questiontext/file")
    assert f'src="@@PLUGINFILE@@/{file.get("name")}"' in ours.html
    image = Image.open(io.BytesIO(base64.b64decode(file.text)))
    assert image.format == "PNG"
    assert image.width > 3 * image.height


def test_the_authors_words_stay_text():
    words = "A/B <script> & ]]> {1:SA:=x} <gap> \x01"
    xml = moodle_xml(cascade(title=f"{json.dumps(words)}\ntask = {json.dumps(words)}"), EN, variants=["7"])
    (ours,) = imported(xml)
    assert len(ours.gaps) == 16
    assert "<script" not in ours.html + ours.name
    assert words[:-2] in ours.summary()
    assert ElementTree.fromstring(xml).findtext("question/category/text").startswith("$course$/top/A//B")


def test_two_exams_of_one_title_do_not_share_a_category():
    files = (moodle_xml(each, EN, variants=["7"]) for each in (cascade(), cascade(THEORY)))
    assert len({ElementTree.fromstring(xml).findtext("question/category/text") for xml in files}) == 2


@pytest.mark.parametrize("title", ["Resit of variant 3", "Exam for variants 1-16, variant B2"])
def test_a_variant_in_the_title_is_not_taken_for_the_students(title, tmp_path):
    assignment = cascade(title=json.dumps(title))
    report = responses_report([(question(assignment), VARIANT_7)], "en")
    assert graded(assignment, report, tmp_path / "responses.csv")[0].score == 20
