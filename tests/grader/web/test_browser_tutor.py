"""Open practice on a phone with JavaScript off."""

import re

from playwright.sync_api import expect

from tests.grader.web.browsers import PHONE, needs_chromium
from tests.grader.web.running import serving


@needs_chromium
def test_a_visitor_reduces_a_circuit_on_a_phone_without_javascript(tmp_path, browsers):
    with serving(tmp_path / "data", "--open-practice") as running:
        page = browsers.page(viewport=PHONE, java_script_enabled=False, locale="uk")

        def press(value):
            page.locator(f'.now button[value="{value}"]').click()
            assert page.locator("html").bounding_box()["width"] == PHONE["width"]
            assert all(
                each.bounding_box()["width"] < PHONE["width"] for each in page.locator(".lesson .card").all()[:3]
            )

        page.goto(f"{running.address}/practice/feeder-relay")
        while page.locator("#step").get_attribute("data-step") != "x_sum.K1":
            press("hint")
        press("reduce")
        page.locator("#circuit label").first.click()
        expect(page.locator(".picks input:checked")).to_have_count(1)
        for box in page.locator(".picks input").all():
            box.check()
        press("parallel")
        expect(page.locator("#reply")).to_contain_text("Паралельні вітки з’єднують ті самі два вузли")
        press("series")

        for _ in range(3):
            press("hint")
        while page.locator('#step button[value="open"]').count():
            press("open")
            while "#" not in page.locator("#step").get_attribute("data-step"):
                press("hint")
        working = page.locator('[data-hint="numbers"]').text_content()
        page.locator("#answer").fill("+".join(re.findall(r"\d+,?\d*", working.partition("=")[2])))
        page.locator("#answer").press("Enter")
        expect(page.locator("#reduced")).to_contain_text("Схему згорнуто")
        expect(page.locator(".outline .earned")).to_have_count(1)
        assert page.context.cookies() == []
    assert browsers.complaints == []
