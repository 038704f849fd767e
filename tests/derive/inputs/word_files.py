"""Word files made of the markup that Word and LibreOffice write."""

import io
import re
import zipfile
from html import escape

_BASE = "http://schemas.openxmlformats.org"
NAMESPACES = (
    f'xmlns:w="{_BASE}/wordprocessingml/2006/main" xmlns:m="{_BASE}/officeDocument/2006/math" '
    f'xmlns:mc="{_BASE}/markup-compatibility/2006" xmlns:wp="{_BASE}/drawingml/2006/wordprocessingDrawing" '
    f'xmlns:a="{_BASE}/drawingml/2006/main" xmlns:v="urn:schemas-microsoft-com:vml" '
    'xmlns:o="urn:schemas-microsoft-com:office:office"'
)
OLD_EQUATION = (
    '<w:r><w:object><v:shape style="width:90pt;height:18pt"><v:imagedata/></v:shape>'
    '<o:OLEObject ProgID="Equation.3"/></w:object></w:r>'
)


def run(text, properties=""):
    return f'<w:r><w:rPr>{properties}</w:rPr><w:t xml:space="preserve">{escape(text)}</w:t></w:r>'


def runs(text):
    """`x_{Г}` has a subscript and `10^{3}` a superscript. Each letter is a run of its own, as after much editing."""
    pieces = re.split(r"([_^])\{([^}]*)\}", text)
    levels = {"": "", "_": '<w:vertAlign w:val="subscript"/>', "^": '<w:vertAlign w:val="superscript"/>'}
    marked = [("", pieces[0])]
    for sign, index, after in zip(pieces[1::3], pieces[2::3], pieces[3::3], strict=True):
        marked += [(sign, index), ("", after)]
    signs = {"\t": "<w:r><w:tab/></w:r>", "\n": "<w:r><w:br/></w:r>"}
    return "".join(signs.get(letter) or run(letter, levels[sign]) for sign, part in marked for letter in part)


def paragraph(*parts):
    """Text, or markup if it starts with a tag."""
    return f"<w:p>{''.join(part if part.startswith(('<w:', '<m')) else runs(part) for part in parts)}</w:p>"


def table(*rows):
    """A row is its cells parted by bars, or a list of the cells' markup."""
    cells = ([paragraph(cell.strip()) for cell in row.split("|")] if isinstance(row, str) else row for row in rows)
    lines = ("".join(f"<w:tc>{cell}</w:tc>" for cell in row) for row in cells)
    return f"<w:tbl>{''.join(f'<w:tr>{line}</w:tr>' for line in lines)}</w:tbl>"


def math(*parts):
    return "".join(part if part.startswith("<") else f"<m:r><m:t>{escape(part)}</m:t></m:r>" for part in parts)


def structure(tag, **arguments):
    """Such as `structure("f", num="1", den="2")`."""
    return f"<m:{tag}>{''.join(f'<m:{name}>{math(part)}</m:{name}>' for name, part in arguments.items())}</m:{tag}>"


def equation(*parts):
    return f"<m:oMath>{math(*parts)}</m:oMath>"


def picture(height):
    return (
        f'<w:r><w:drawing><wp:inline><wp:extent cx="1" cy="{height * 12700}"/><a:blip/></wp:inline></w:drawing></w:r>'
    )


def docx(*blocks, main="document.xml", footer="", styles="", namespaces=NAMESPACES, doctype=""):
    def relations(**targets):
        each = (f'<Relationship Type="{_BASE}/relationships/{kind}" Target="{to}"/>' for kind, to in targets.items())
        return f'<Relationships xmlns="{_BASE}/package/2006/relationships">{"".join(each)}</Relationships>'

    body = "".join(block if block.startswith(("<w:p>", "<w:tbl", "<w:sdt")) else paragraph(block) for block in blocks)
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("[Content_Types].xml", "<Types/>")
        archive.writestr("_rels/.rels", relations(officeDocument=f"/word/{main}"))
        archive.writestr(f"word/_rels/{main}.rels", relations(footer="footer1.xml", styles="styles.xml"))
        archive.writestr(f"word/{main}", f"{doctype}<w:document {namespaces}><w:body>{body}</w:body></w:document>")
        archive.writestr("word/footer1.xml", f"<w:ftr {namespaces}>{footer}</w:ftr>")
        archive.writestr("word/styles.xml", f"<w:styles {namespaces}>{styles}</w:styles>")
    return file.getvalue()
