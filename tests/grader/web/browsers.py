"""Chromium, as several people's browsers that note whatever goes wrong in them."""

import shutil
from contextlib import contextmanager

import pytest

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
needs_chromium = pytest.mark.skipif(not CHROMIUM, reason="there is no browser: install chromium to run this test")
PHONE = {"width": 360, "height": 720}
PATIENCE = 20_000  # ms


class Browsers:
    def __init__(self, chromium):
        self._chromium = chromium
        self.complaints, self.requests = [], []

    def page(self, **settings):
        page = self._chromium.new_context(**{"locale": "en", **settings}).new_page()
        page.set_default_timeout(PATIENCE)
        # A breach of the content security policy is an error in the console.
        page.on("console", lambda message: message.type == "error" and self.complaints.append(message.text))
        page.on("pageerror", lambda error: self.complaints.append(error))
        page.on("request", lambda request: self.requests.append(request))
        page.on("dialog", lambda dialog: dialog.accept())
        return page


@contextmanager
def launched():
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=PATIENCE)
    with sync_playwright() as playwright:
        yield Browsers(playwright.chromium.launch(executable_path=CHROMIUM))
