"""Diagrams as pictures in the line of text, at the size that they have on the printed sheet."""

import io

from ...language.runs import as_text
from ..blocks import Picture
from ..drawing import figure_of
from ..drawing.output import PIXELS_PER_POINT, page_scale, to_png
from ..drawing.shapes import MARGIN
from .text import xml_text

_EMU_IN_POINT = 12_700
_PRINT_RESOLUTION = 2 * PIXELS_PER_POINT  # 288 dots an inch
_DRAWING = "http://schemas.openxmlformats.org/drawingml/2006"


class Pictures:
    """`files` has each PNG by its name. Variants often share a diagram, which is then drawn and stored once."""

    def __init__(self) -> None:
        self.files: dict[str, bytes] = {}
        self._drawn: dict[str, tuple[str, complex]] = {}
        self._count = 0

    def run(self, picture: Picture, most_height: float) -> str:
        """`most_height` is in points."""
        name, size = self._stored(picture)
        size *= _EMU_IN_POINT * min(1, most_height / size.imag)
        extent = f'cx="{round(size.real)}" cy="{round(size.imag)}"'
        self._count += 1
        identity = f'id="{self._count}" name="{name}"'
        return (
            f'<w:r><w:drawing><wp:inline distT="0" distB="0" distL="0" distR="0"><wp:extent {extent}/>'
            f'<wp:docPr {identity} descr="{xml_text(as_text(picture.caption))}"/>'
            f'<wp:cNvGraphicFramePr><a:graphicFrameLocks noChangeAspect="1"/></wp:cNvGraphicFramePr>'
            f'<a:graphic><a:graphicData uri="{_DRAWING}/picture"><pic:pic>'
            f"<pic:nvPicPr><pic:cNvPr {identity}/><pic:cNvPicPr/></pic:nvPicPr>"
            f'<pic:blipFill><a:blip r:embed="{name}"/><a:stretch><a:fillRect/></a:stretch></pic:blipFill>'
            f'<pic:spPr><a:xfrm><a:off x="0" y="0"/><a:ext {extent}/></a:xfrm>'
            f'<a:prstGeom prst="rect"><a:avLst/></a:prstGeom></pic:spPr>'
            f"</pic:pic></a:graphicData></a:graphic></wp:inline></w:drawing></w:r>"
        )

    def _stored(self, picture: Picture) -> tuple[str, complex]:
        """The picture's name, and its width + j height in points."""
        from PIL import Image

        if (key := repr(picture.drawing)) not in self._drawn:
            figure = figure_of(picture.drawing)
            name = f"image{len(self.files) + 1}"
            self.files[name] = to_png(figure, _PRINT_RESOLUTION)
            across, down = Image.open(io.BytesIO(self.files[name])).size
            frame = figure.box.grown(MARGIN)
            self._drawn[key] = name, frame.width * page_scale(frame) * complex(1, down / across)
        return self._drawn[key]
