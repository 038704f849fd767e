"""A PDF with a text layer. It has only letters and rules at their places, which `page_layout` puts into lines."""

import logging
from collections.abc import Iterator
from typing import Any

from pdfminer.converter import PDFPageAggregator
from pdfminer.layout import LTChar, LTContainer, LTCurve, LTImage, LTItem
from pdfminer.pdffont import PDFFont
from pdfminer.pdfinterp import PDFPageInterpreter, PDFResourceManager, PDFTextState

from ...errors import InputError
from ...messages import Message
from .document import Document, check_length, check_lines
from .page_layout import Glyph, Rule, lines_of
from .page_tables import add_lines
from .pdf_size import pages_within_limits

_UNKNOWN = "\N{REPLACEMENT CHARACTER}"
_INVISIBLE_MODE = 3
_THICKEST_RULE = 2.0
# A scanner's program may stamp each page with its name.
_FEWEST_LETTERS_ON_PAGE = 40

# It would print a line for each oddity of a file, which Faultbook's user can do nothing about.
logging.getLogger("pdfminer").addHandler(logging.NullHandler())


def read_pdf(data: bytes, file: str) -> Document:
    pages = pages_within_limits(data, file)
    document = Document(file)
    resources = PDFResourceManager()
    device = _Device(resources, file)
    interpreter = PDFPageInterpreter(resources, device)
    lines = []
    for page in pages:
        interpreter.process_page(page)
        items = list(_leaves(device.get_result()))
        for picture in (item for item in items if isinstance(item, LTImage)):
            document.add_picture(picture.height)
        glyphs = [_glyph(item) for item in items if isinstance(item, LTChar) and item.upright and item.size > 1]
        lines += lines_of(glyphs, [Rule(*item.bbox) for item in items if _is_rule(item)])
        check_lines(len(lines), file)
    pictures = document.formula_pictures + document.other_pictures
    is_stamped = pictures >= len(pages) and not any("=" in cell.text for line in lines for cell in line)
    if not lines or (is_stamped and device.letters < _FEWEST_LETTERS_ON_PAGE * len(pages)):
        cause = Message("this PDF is a scan or a picture, with no text that can be read")
        raise InputError(cause, file=file, remedy=Message("Hand in the Word file, or type the answers in a table."))
    if 2 * device.unknown_letters > device.letters:
        cause = Message("the fonts of this PDF don't say which letters they show")
        raise InputError(cause, file=file, remedy=Message("Hand in the Word file, or type the answers in a table."))
    add_lines(document, lines)
    return document


class _Device(PDFPageAggregator):
    def __init__(self, resources: PDFResourceManager, file: str) -> None:
        super().__init__(resources)
        self.file = file
        self.letters = self.unknown_letters = self.paths = 0

    def render_string(self, textstate: PDFTextState, *others: Any) -> None:
        # Unseen text over a scan is a program's guess at it, and one wrong digit would cost a mark.
        if textstate.render != _INVISIBLE_MODE:
            super().render_string(textstate, *others)

    def render_char(self, *arguments: Any) -> float:
        self.letters += 1
        check_length(self.letters + self.paths, self.file)
        return super().render_char(*arguments)

    def paint_path(self, *arguments: Any) -> None:
        self.paths += 1
        check_length(self.letters + self.paths, self.file)
        super().paint_path(*arguments)

    def handle_undefined_char(self, font: PDFFont, cid: int) -> str:
        self.unknown_letters += 1
        return _UNKNOWN


def _leaves(item: LTItem) -> Iterator[Any]:
    if isinstance(item, LTContainer):
        for inner in item:
            yield from _leaves(inner)
    else:
        yield item


def _glyph(letter: LTChar) -> Glyph:
    text = letter.get_text()
    if len(text) == 2 and text[0] == text[1]:  # Word gives each letter of an equation twice.
        text = text[0]
    return Glyph(letter.x0, letter.x1, letter.matrix[5], letter.size, text)


def _is_rule(item: LTItem) -> bool:
    return isinstance(item, LTCurve) and min(item.width, item.height) < _THICKEST_RULE < max(item.width, item.height)
