import io
import re
import zipfile
from math import sqrt

import pytest
from openpyxl import Workbook

from faultbook.derive.assignment.file import load_assignment
from faultbook.derive.solution import solve
from faultbook.grader.language.messages import catalogue
from tests.grader.web.editor.desk import FEEDER, Desk, error_beside, fields_of
from tests.grader.web.site import RULES_FORM, hidden_fields, right_values, text_of
from tests.grader.web.test_routes import right_answers_in

LINE = "table?kind=element&name=W"


@pytest.fixture
def desk(site):
    site.instructor.set_cookie("faultbook_lang", "uk")
    return Desk(site)


@pytest.mark.parametrize("code", ["uk", "ru", "bg"])
def test_each_language_has_every_message_with_its_fields(code):
    def fields(code):
        return {key: set(re.findall(r"{\w+}", text)) for key, text in catalogue(code, "editor").items()}

    assert fields(code) == fields("en")


def test_a_box_changes_its_own_line_and_the_solution_follows(desk):
    page = desk.fill("element", "W", length="66,125")
    assert desk.copy.text == FEEDER.replace("30 km", "66.125 km").replace("[element.С]", '[element."С"]')
    # 66.125 km of 0.4 ohm/km on 100 MVA and 115 kV is 0.2, and the system adds 0.05.
    assert f"{100 / (sqrt(3) * 115) / 0.25:.3f} кА".replace(".", ",") in text_of(page)


def test_each_error_stands_beside_its_box_which_keeps_what_was_typed(desk):
    page = desk.fill("element", "W", length="30 кВ", x="<b>нуль")
    assert error_beside(page, "element.W.length") == "одиниця кВ тут не підходить. Задайте значення в км."
    assert "<b>нуль" in error_beside(page, "element.W.x") and "<b>нуль" not in page.text
    assert (fields_of(page)["element.W.length"], fields_of(page)["element.W.x"]) == ("30 кВ", "<b>нуль")
    assert "<svg" in page.text.partition('id="preview"')[2]
    page = desk.fill("element", "W", length="30", x="")
    assert (error_beside(page, "element.W.length"), error_beside(page, "element.W.x")) == ("", "Заповніть це поле.")


def test_a_stale_tab_undoes_nothing(desk):
    form, text = desk.get(LINE), desk.get("text")
    desk.fill("element", "W", length="40")
    desk.send(LINE, {"element.W.x": "0,41"}, form)
    assert (desk.tables["element"]["W"]["length"], desk.tables["element"]["W"]["x"]) == ("40 km", "0.41 ohm/km")
    refused = desk.send("text", {"text": f"{FEEDER}# mine"}, text)
    assert refused.status_code == 422 and "# mine" not in desk.copy.text
    desk.send("text", opened=refused)
    assert desk.copy.text == f"{FEEDER}# mine\n"


def test_a_text_that_is_not_toml_is_kept_and_can_be_undone(desk):
    form = desk.get(LINE)
    page = desk.send("text", text=FEEDER + "oops = ")
    assert "TOML" in error_beside(page, "text") and desk.copy.text.endswith("oops =\n")
    assert "форми не можуть" in text_of(desk.get("ask"))
    assert desk.send(LINE, {"element.W.x": "0,5"}, form).status_code == 422
    undo = hidden_fields(page.text)
    for _ in range(2):
        desk.site.post(f"/editor/{desk.id}/undo", undo)
    assert desk.copy.text == FEEDER
    desk.site.post(f"/editor/{desk.id}/undo", hidden_fields(desk.get("").text), action="redo")
    assert desk.copy.text.endswith("oops =\n")


def test_a_model_comes_from_the_catalogue_with_its_voltage(desk):
    desk.site.post(f"/editor/{desk.id}/", noun="transformer")
    desk.fill("element", "ТР1", hv="B", lv="C", S="1")
    page = desk.get("table?kind=element&name=ТР1&find=tдh-16000")
    choice = re.search(r'value="(take:ТДН-16000/110 [\d.]+ 11\.0)"', page.text)[1]
    desk.send("table?kind=element&name=ТР1", action=choice)
    transformer = desk.copy.assignment().problem(1).elements["ТР1"]
    assert (transformer.S.to("MVA"), transformer.U_lv.to("kV")) == (16, 11)


def test_steps_are_ticked_in_the_order_of_the_solution(desk):
    ticks = {"ask.x_sum.K:asked": "1", "ask.x_sum.K:points": "1,5", "ask.I_sub.K:tolerance": "1"}
    desk.send("ask", ticks | {"marking.accept:referral:average": "1"})
    assert list(desk.tables["ask"].items()) == [
        ("x.W", 1),
        ("x_sum.K", 1.5),
        ("I_sub.K", {"points": 2, "tolerance": "1 %"}),
    ]
    assert desk.tables["marking"] == {"accept": {"referral": ["average"]}} and "# the line first" in desk.copy.text
    page = desk.send("ask", {"ask.x.W:asked": None, "ask.x_sum.K:points": "два"})
    assert "x.W" not in desk.tables["ask"] and "два" in error_beside(page, "ask.x_sum.K:asked")


def test_an_own_step_reads_the_network_and_goes_with_what_asks_it(desk):
    desk.site.post(f"/editor/{desk.id}/", noun="step", name="Iсз")
    typed = {"formula": "2 * I", "unit": "А", "with:0:name": "I", "with:0:value": "I_sub.K"}
    desk.fill("step", "Iсз", **typed, **{"slips:0:value:formula": "I", "slips:0:value:says:uk": "Без двійки"})
    desk.send("ask", {"ask.Iсз:asked": "1"})
    steps = solve(desk.copy.assignment()).derivation
    assert steps["Iсз"].value == 2 * steps["I_sub.K"].value and steps["Iсз"].slips[0][0].says == {"en": "Без двійки"}
    assert error_beside(desk.fill("step", "Iсз", formula="I / (I - I) * I"), "Власна формула Iсз")
    desk.send("table?kind=step&name=Iсз", action="delete")
    assert "step" not in desk.tables and list(desk.tables["ask"]) == ["x.W", "I_sub.K"]


def test_variants_are_drawn_edited_downloaded_and_set(desk, tmp_path):
    desk.send("ask", {"ask.x.W:points": "3"})
    desk.send("vary", action="add", key="W.length")
    bounds = {f"vary.W.length:range:{word}": text for word, text in {"from": "20", "to": "90", "step": "2,5"}.items()}
    desk.send("vary", bounds | {"vary.W.length:way": "range"}, action="draw", count="3")
    lengths = [desk.copy.assignment().problem(label).elements["W"].length.to("km") for label in "123"]
    assert len(set(lengths)) == 3 and all(20 <= each <= 90 and each % 2.5 == 0 for each in lengths)
    desk.send("variants", action="add_column", key="С.S_sc")
    page = desk.send("variants", {"cell.2:W.length": "1,200", "cell.3:С.S_sc": "-5"}, action="add_row")
    assert "більшим за нуль" in error_beside(page, "cell.3:С.S_sc") and "-5" in text_of(desk.get("finish"))
    desk.send("variants", {"cell.3:С.S_sc": ""}, action="remove_row:4")

    zipfile.ZipFile(io.BytesIO(desk.get("download").data)).extractall(tmp_path)
    saved = load_assignment(tmp_path / "assignment.toml")
    assert saved.variants == ["1", "2", "3"] and "# from the utility" in saved.text
    assert saved.problem(2).elements["W"].length.to("km") == 1.2
    desk.site.post("/courses/new", RULES_FORM, assignment=f"manuscript-{desk.id}", roster="Student One")
    assert desk.site.service.courses.copy(1).table_data == desk.copy.table_data

    desk.send(LINE, action="delete")
    assert "vary" not in desk.tables and [each.key for each in desk.copy.assignment().table.columns] == ["С.S_sc"]


def test_uploaded_files_are_read_however_they_were_saved(site):
    book, table = Workbook(), io.BytesIO()
    for row in (["Варіант", "W.length, км"], [1, 12.5], [2, 40]):
        book.active.append(row)
    book.save(table)
    text = FEEDER.replace("Feeder", "Лінія живлення").replace("\n", "\r\n").encode("cp1251")
    table.seek(0)
    site.post("/editor", assignment_file=(io.BytesIO(text), "a.toml"), variants_file=(table, "b.xlsx"))
    assignment = Desk(site, manuscript_id=1).copy.assignment()
    assert assignment.title("uk") == "Лінія живлення" and assignment.problem(1).elements["W"].length.to("km") == 12.5


def test_the_gallery_shows_the_paper_and_the_solution_before_there_is_a_class(site):
    paper, solution = (site.instructor.get(f"/gallery/cascade?variant=7{show}").text for show in ("", "&show=solution"))
    assert "<svg" in paper and right_answers_in(paper) == []
    assert right_answers_in(solution) == list(right_values("7"))
    site.post("/editor", source="cascade")
    assert Desk(site, manuscript_id=1).copy.text == load_assignment("cascade").text
