"""The style sheets, script and fonts. Each address holds a digest, so a browser asks for it once."""

import hashlib
from functools import cache
from importlib.resources import files

from flask import request, url_for

from ... import results
from ...sheets.formulas.lengths import length_rules
from ...sheets.pages import FACES, face_data, stylesheet

_OWN = ("site.css", "course.css", "answers.css", "site.js", "answers.js", "entry.js", "tables.js", "icon.svg")
_OF_PARTS = ("editor.css", "editor.js", "tutor.css", "tutor.js", "lti.js")
ASSETS = {*_OWN, *_OF_PARTS, "sheet.css", *(f"{face}.ttf" for face in FACES)}
_TYPES = {"css": "text/css", "js": "text/javascript", "svg": "image/svg+xml", "ttf": "font/ttf"}


@cache
def asset_data(name: str) -> bytes:
    if name == "sheet.css":
        return (stylesheet(lambda face: f"{face}.ttf") + length_rules() + results.results_css()).encode()
    if name.endswith(".ttf"):
        return face_data(name.removesuffix(".ttf"))
    return files("faultbook.templates").joinpath("web", "static", name).read_bytes()


def asset_type(name: str) -> str:
    return _TYPES[name.rpartition(".")[2]]


def asset_url(name: str) -> str:
    return _url_under(request.script_root, name)


@cache
def _url_under(prefix: str, name: str) -> str:
    """The service has one prefix, which `url_for` finds for itself."""
    return url_for("public.asset", name=name, v=hashlib.sha256(asset_data(name)).hexdigest()[:10])
