"""Pages from Jinja templates, and the style sheet that they share."""

import base64
import io
from collections.abc import Callable
from functools import cache
from html import unescape
from importlib.resources import files
from typing import TYPE_CHECKING

from ..language.messages import Language
from ..language.runs import as_html
from .fonts import FAMILY, font_file
from .formulas.lengths import length_rules

if TYPE_CHECKING:
    from jinja2 import Environment

# Each face by the name that its URL is asked for: whether it is bold, and whether italic.
FACES = {"regular": (False, False), "italic": (False, True), "bold": (True, False), "bold-italic": (True, True)}


@cache
def environment() -> "Environment":
    """Templates are named from the top of `templates/`, and everything put into them is escaped."""
    import jinja2

    jinja = jinja2.Environment(
        loader=jinja2.FunctionLoader(_template),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    jinja.filters["runs"] = as_html
    return jinja


def render(template: str, language: Language, **context: object) -> str:
    """A page for `self_contained` or `pdf.to_pdf`. The template extends sheets/page.html, and has `t` to translate."""
    return environment().get_template(template).render(t=language, **context)


def self_contained(page: str) -> str:
    """The page with its styles, and as much of the fonts as it uses, inside it."""
    letters = frozenset(unescape(page))
    styles = stylesheet(lambda face: _embedded_font(face, letters)) + length_rules(page)
    return page.replace("</title>", f"</title>\n<style>{styles}</style>", 1)


def stylesheet(font_url: Callable[[str], str]) -> str:
    """The styles of whatever is inside `class="sheet"`, given the URL of each of `FACES`. Add `length_rules`."""
    faces = "".join(
        f'@font-face{{font-family:"{FAMILY}";font-weight:{"bold" if bold else "normal"};'
        f'font-style:{"italic" if italic else "normal"};src:url("{font_url(face)}")}}\n'
        for face, (bold, italic) in FACES.items()
    )
    return faces + _template("sheets/sheet.css")


def face_data(face: str) -> bytes:
    """The TrueType file of one of `FACES`."""
    bold, italic = FACES[face]
    return font_file(bold=bold, italic=italic).read_bytes()


def _template(name: str) -> str:
    return files("faultbook.templates").joinpath(*name.split("/")).read_text(encoding="utf-8")


def _embedded_font(face: str, letters: frozenset[str]) -> str:
    from fontTools import subset
    from fontTools.ttLib import TTFont

    font = TTFont(io.BytesIO(face_data(face)), recalcTimestamp=False, recalcBBoxes=False)
    options = subset.Options(layout_features=[], hinting=False)
    options.drop_tables += ["FFTM", "GDEF", "GPOS", "GSUB"]
    subsetter = subset.Subsetter(options)
    subsetter.populate(text="".join(letters) + "0123456789/")
    subsetter.subset(font)
    font.flavor = "woff"
    font.save(file := io.BytesIO())
    return f"data:font/woff;base64,{base64.b64encode(file.getvalue()).decode()}"
