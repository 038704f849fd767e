"""The pages of a Word file, and the package that holds them."""

import io
import zipfile
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import assert_never

from ...language.messages import Language
from ...language.runs import Html, Run
from ..blocks import Block, Equation, Grid, Heading, Paragraph, Picture
from ..pages import render
from .equations import equation_paragraphs
from .pictures import Pictures
from .tables import Ruled, as_ruled, table_xml
from .text import TWIPS_IN_MM, paragraph, runs, xml_text

_A4 = 11906, 16838
# Top, right, bottom and left, in millimetres, as in sheet.css and exam.css.
_MARGINS, _COMPACT_MARGINS = (18, 18, 20, 22), (12, 14, 15, 16)
_TALLEST_PICTURE, _TALLEST_COMPACT_PICTURE = 680, 220  # points
_PARAGRAPH_STYLES = {"subtitle": "Subtitle", "option": "Option", "legend": "Note", "meaning": "Note", "total": "Total"}
_LOCALES = {"uk": "uk-UA", "ru": "ru-RU", "bg": "bg-BG", "en": "en-GB"}
_FILES = {
    "[Content_Types].xml": "content-types.xml",
    "_rels/.rels": "package-relations.xml",
    "docProps/core.xml": "properties.xml",
    "word/document.xml": "document.xml",
    "word/_rels/document.xml.rels": "relations.xml",
    "word/styles.xml": "styles.xml",
    "word/settings.xml": "settings.xml",
}


@dataclass(frozen=True)
class Part:
    """It starts a page, and has `footer` at the foot of each. With a new footer, pages are counted anew."""

    footer: str
    blocks: Sequence[Block | Ruled]
    is_sideways: bool = False


def to_docx(parts: Iterable[Part], title: str, language: Language, *, is_compact: bool = False) -> bytes:
    """A compact document has the narrow margins and the small type of an exam's papers."""
    body = _Body(is_compact)
    for part in parts:
        body.add(part)
    context = {
        "title": Html(xml_text(title)),
        "locale": _LOCALES.get(language.code, language.code),
        "is_compact": is_compact,
        "body": Html(body.xml()),
        "footers": range(1, len(body.footers) + 1),
        "pictures": body.pictures.files,
    }
    files = {name: render(f"word/{template}", language, **context).encode() for name, template in _FILES.items()}
    for number, (text, width) in enumerate(body.footers, 1):
        footer = render("word/footer.xml", language, text=Html(runs([Run(text)])), width=width)
        files[f"word/footer{number}.xml"] = footer.encode()
    files |= {f"word/media/{name}.png": png for name, png in body.pictures.files.items()}
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)  # Undated: one input, one file.
    return file.getvalue()


class _Body:
    def __init__(self, is_compact: bool) -> None:
        self.is_compact = is_compact
        self.pictures = Pictures()
        self.footers: list[tuple[str, int]] = []  # with the width of the text
        self._sections: list[tuple[str, str]] = []  # the contents and the properties of each

    def add(self, part: Part) -> None:
        across, down = reversed(_A4) if part.is_sideways else _A4
        margins = _COMPACT_MARGINS if self.is_compact else _MARGINS
        top, right, bottom, left = (round(margin * TWIPS_IN_MM) for margin in margins)
        width = across - left - right
        goes_on = bool(self.footers) and self.footers[-1][0] == part.footer
        numbering = "" if goes_on else '<w:pgNumType w:start="1"/>'
        self.footers.append((part.footer, width))
        properties = (
            f'<w:sectPr><w:footerReference w:type="default" r:id="footer{len(self.footers)}"/>'
            f'<w:pgSz w:w="{across}" w:h="{down}" w:orient="{"landscape" if part.is_sideways else "portrait"}"/>'
            f'<w:pgMar w:top="{top}" w:right="{right}" w:bottom="{bottom}" w:left="{left}" '
            f'w:header="{top // 2}" w:footer="{bottom // 2}" w:gutter="0"/>{numbering}</w:sectPr>'
        )
        self._sections.append(("".join(self._block(block, width) for block in part.blocks), properties))

    def xml(self) -> str:
        """A section's properties stand in a paragraph that ends it, and those of the last one after everything."""
        *others, last = self._sections
        ended = (f'{text}<w:p><w:pPr><w:pStyle w:val="AfterTable"/>{page}</w:pPr></w:p>' for text, page in others)
        return "".join([*ended, *last])

    def _block(self, block: Block | Ruled, width: int) -> str:
        match block:
            case Heading():
                return paragraph(runs(block.label), f"Heading{block.level}")
            case Paragraph():
                style = _PARAGRAPH_STYLES.get(block.style, "BodyText")
                return paragraph(runs(block.label), style, keeps_with_next=block.style == "lead")
            case Equation():
                return equation_paragraphs(block)
            case Picture():
                run = self.pictures.run(block, _TALLEST_COMPACT_PICTURE if self.is_compact else _TALLEST_PICTURE)
                caption = paragraph(runs(block.caption), "Caption", alignment="center") if block.caption else ""
                return paragraph(run, "Figure", keeps_with_next=bool(caption)) + caption
            case Grid():
                caption = paragraph(runs(block.caption), "TableCaption") if block.caption else ""
                return caption + table_xml(as_ruled(block, self.is_compact), width)
            case Ruled():
                return table_xml(block, width)
        assert_never(block)
