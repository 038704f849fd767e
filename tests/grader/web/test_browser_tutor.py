"""The tutor on a phone with JavaScript off."""

from playwright.sync_api import expect

from tests.grader.web.browsers import PHONE, needs_chromium
from tests.grader.web.running import serving
from tests.grader.web.site import Site
from tests.grader.web.test_tutor import practising


@needs_chromium
def test_a_student_reduces_a_circuit_on_a_phone_without_javascript(tmp_path, browsers):
    (address,) = practising(Site(tmp_path / "data", None), language="uk")
    with serving(tmp_path / "data", "--open-practice") as running:
        page = browsers.page(viewport=PHONE, java_script_enabled=False)

        def press(value):
            with page.expect_navigation():
                page.locator(f'.now button[value="{value}"]').click()
            assert page.locator("body").bounding_box()["width"] == PHONE["width"]
            assert page.locator("#circuit").bounding_box()["width"] < PHONE["width"]

        def answer(typed):
            page.locator("#answer").fill(typed)
            with page.expect_navigation():
                page.locator("#answer").press("Enter")

        page.goto(running.address + address.removesuffix("/tutor"))
        page.locator("#to-tutor").click()
        answer("100/(√3·115)")
        answer("0,4·50·100/115²")
        press("reduce")
        for label in page.locator("#circuit label").all():
            label.click()
        press("parallel")
        expect(page.locator("#reply")).to_contain_text("Паралельні вітки з’єднують ті самі два вузли")
        press("series")
        press("hint")
        expect(page.locator("#circuit .values")).to_contain_text("0,1512")
        answer("0,05 + 0,1512")
        expect(page.locator("#reduced")).to_contain_text("0,2012")
        expect(page.locator("#end #unaided")).to_have_text("2")

        page.goto(f"{running.address}/practice")
        expect(page.locator('a[href="/practice/cascade"]')).to_be_visible()
        assert page.context.cookies() == []
    assert browsers.complaints == []
