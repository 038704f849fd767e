"""The whole way in Chromium, against `faultbook serve`, whose own thread sends the mark."""

import json
from time import sleep
from urllib.request import urlopen

from tests.grader.web.browsers import needs_chromium
from tests.grader.web.lti.campus import ANNA
from tests.grader.web.running import serving
from tests.grader.web.site import boxes


@needs_chromium
def test_a_student_comes_through_a_frame_and_the_mark_goes_back(moodle, browsers):
    platform = moodle.platform
    with serving(moodle.site.folder) as running:
        platform.tools_keys = lambda: json.load(urlopen(f"{running.address}/lti/jwks"))
        page = browsers.page()

        # To a browser, `localhost` is another site than the platform's 127.0.0.1, so its frame has no cookies.
        apart = running.address.replace("127.0.0.1", "localhost")
        page.goto(f"{platform.url}/frame?who={ANNA['user_id']}&login={apart}/lti/login")
        with page.context.expect_page() as tab:
            page.frame_locator("iframe").get_by_role("link", name="Open Faultbook").click()
        tab.value.get_by_text("Бойко Анна").wait_for()

        page.goto(f"{platform.url}/frame?who={ANNA['user_id']}&login={running.address}/lti/login")
        frame = page.frame_locator("iframe")
        for name, value in boxes("7", {"I_b.4": 3**0.5}).items():
            frame.locator(f'[name="{name}"]').fill(value)
        frame.locator("button[value=submit]").click()
        for _ in range(300):
            if not platform.grades:
                sleep(0.1)
    assert platform.grades == {("11", "5"): (95, "19 of 20")}
    assert browsers.complaints == []
