"""From an empty data folder to a gradebook, in Chromium."""

from openpyxl import load_workbook
from playwright.sync_api import expect

from tests.grader.web.browsers import PHONE, needs_chromium
from tests.grader.web.running import serving, setup_link
from tests.grader.web.site import boxes

pytestmark = needs_chromium


def test_from_an_empty_folder_to_a_gradebook(browsers, tmp_path):
    with serving(tmp_path / "data") as running:
        instructor = browsers.page(timezone_id="Europe/Sofia")
        link, plain_link = set_a_course(instructor, setup_link(running))
        hand_in_with_one_slip(browsers.page(viewport=PHONE), link)
        hand_in_without_scripts(browsers.page(viewport=PHONE, java_script_enabled=False), plain_link)
        instructor.get_by_role("link", name="Marks").click()
        expect(instructor.locator("#grid .is-mistake")).to_have_count(1)
        with instructor.expect_download() as download:
            instructor.get_by_role("link", name="Download the gradebook").click()
        download.value.save_as(tmp_path / "gradebook.xlsx")

    header, *rows = load_workbook(tmp_path / "gradebook.xlsx").worksheets[0].values
    scores = {row[0]: row[header.index("Score")] for row in rows}
    assert (scores["Student 01"], scores["Student 02"]) == (19, 1)
    assert browsers.complaints == []
    assert all(
        request.url.startswith(running.address) and not request.headers.get("referer") for request in browsers.requests
    )


def set_a_course(page, setup):
    page.goto(setup)
    page.get_by_label("New password", exact=True).fill("a long password")
    page.get_by_label("New password again").fill("a long password")
    page.get_by_role("button", name="Save").click()
    page.get_by_role("link", name="One assignment for one list").click()
    page.get_by_label("List of students", exact=True).fill("Student 01\t7\nStudent 02\t7")
    page.get_by_label("Deadline", exact=True).fill("2099-01-15T12:00")
    page.get_by_label("Students see their marks").select_option("after_attempt")
    page.get_by_label("Students see the solution").select_option("after_attempt")
    page.get_by_role("button", name="Set the assignment").click()
    expect(page.locator(".link a")).to_have_count(2)
    return page.locator(".link a").all_inner_texts()


def hand_in_with_one_slip(page, link):
    page.goto(link)
    expect(page.get_by_text("12:00 (Europe/Sofia, UTC+02:00)")).to_be_visible()
    expect(page.locator("#task svg")).to_be_visible()
    assert page.evaluate("document.fonts.load('1em \"Faultbook STIX\"').then((faces) => faces.length)") == 1
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    first = page.locator("#answer-1")
    first.fill("50 kV")
    expect(first).to_have_attribute("aria-invalid", "true")
    first.fill("50000 A")
    first.press("Enter")
    expect(page.locator("#answer-2")).to_be_focused()
    expect(page.locator("#answer-1-read")).to_have_text("50 kA")
    answers = boxes("7")
    del answers["a:I_b.1"]
    for name, typed in answers.items():
        page.locator(f'[name="{name}"]').fill(typed)
    page.reload()
    expect(first).to_have_value("50000 A")
    expect(page.locator(f'[name="{name}"]')).to_have_value(typed)
    page.get_by_role("button", name="Hand in").click()
    expect(page.locator("#score")).to_have_text("19 of 20")
    expect(page.locator(".remark")).to_contain_text("√3")
    page.get_by_role("link", name="Worked solution").click()
    expect(page.locator(".formula:visible").first).to_be_visible()
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]


def hand_in_without_scripts(page, link):
    page.goto(link)
    page.locator("#answer-1").fill("28870 A")
    page.locator("#answer-1").press("Enter")
    expect(page.locator("#answer-1-read")).to_have_text("28.87 kA")
    page.get_by_role("button", name="Hand in").click()
    expect(page.locator("#score")).to_have_text("1 of 20")
