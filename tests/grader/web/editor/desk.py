"""A manuscript's pages, filled in and sent as a browser without scripts would."""

import html
import re
from html.parser import HTMLParser
from urllib.parse import quote

from faultbook.grader.web.editor.document import tables_of
from faultbook.grader.web.storage.courses import Copy
from faultbook.grader.web.storage.keys import random_code

FEEDER = """\
# A fault behind a line
format = 1
title = "Feeder"

[element.С]  # the grid
type = "system"
bus = "A"
U = "115 kV"
S_sc = "2000 MVA"  # from the utility

[element.W]
type = "line"
from = "A"
to = "B"
x = "0.4 ohm/km"
length = "30 km"

[fault.K]
bus = "B"

[ask]
"x.W" = 1  # the line first
"I_sub.K" = 2
"""


class _SavingForm(HTMLParser):
    def __init__(self):
        super().__init__()
        self.fields, self._is_inside, self._name, self._is_text = {}, False, None, False

    def handle_starttag(self, tag, pairs):
        attributes = dict(pairs)
        if tag == "form":
            self._is_inside = "data-saving" in attributes
        elif not self._is_inside:
            return
        elif tag == "input" and (attributes.get("type") != "checkbox" or "checked" in attributes):
            self.fields[attributes["name"]] = attributes.get("value", "")
        elif tag in ("select", "textarea"):
            self._name, self._is_text = attributes["name"], tag == "textarea"
        elif tag == "option" and self._name and (self._name not in self.fields or "selected" in attributes):
            self.fields[self._name] = attributes["value"]

    def handle_data(self, data):
        if self._is_text:
            self.fields[self._name] = data.removeprefix("\n").replace("\n", "\r\n")

    def handle_endtag(self, tag):
        if tag in ("select", "textarea"):
            self._name, self._is_text = None, False


def fields_of(response):
    form = _SavingForm()
    form.feed(response.text)
    return form.fields


def error_beside(response, name):
    return html.unescape(re.search(f'id="error:{re.escape(quote(name))}" data-live>([^<]*)', response.text)[1])


class Desk:
    def __init__(self, site, text=FEEDER, table=b"", *, manuscript_id=None):
        self.site = site
        self.id = manuscript_id or site.service.manuscripts.add(Copy("own.toml", text, table), random_code())

    @property
    def copy(self):
        return self.site.service.manuscripts.get(self.id).copy

    @property
    def tables(self):
        return tables_of(self.copy.text)

    def get(self, page):
        response = self.site.instructor.get(f"/editor/{self.id}/{page}")
        assert response.status_code == 200
        return response

    def send(self, page, changes=None, opened=None, **fields):
        """A value of None unticks a box. `opened` is the page as it was earlier."""
        form = fields_of(opened or self.get(page)) | (changes or {}) | fields
        return self.site.post(f"/editor/{self.id}/{page}", {name: v for name, v in form.items() if v is not None})

    def fill(self, kind, name, **keys):
        return self.send(f"table?kind={kind}&name={name}", {f"{kind}.{name}.{key}": v for key, v in keys.items()})
