"""One of Word's own equations (OMML) as it would be typed on a line: `I″К=E″/xΣ=1,09/4,888=0,223`."""

import re
from collections.abc import Callable, Iterator
from xml.etree.ElementTree import Element

from .document import EQUALS_IN_INDEX, Level, Span, line_text
from .office_xml import TAKEN_OUT, child, is_on, value


class EquationReader:
    """`run_spans` reads a run, which has the same properties and revisions as one of ordinary text."""

    def __init__(self, run_spans: Callable[[Element], list[Span]]) -> None:
        self._run_spans = run_spans

    def spans(self, element: Element | None) -> Iterator[Span]:
        for part in () if element is None else element:
            if part.tag in ("m:r", "w:r"):
                # In an array, & aligns the rows and # sets off the equation's number.
                yield from (
                    Span(text.replace("&", "").replace("#", "\t"), level) for text, level in self._run_spans(part)
                )
            elif child(part, f"{part.tag}Pr", "m:ctrlPr", "w:del") is not None:
                yield from self.spans(part)  # The frame was deleted, though some of what it held may be left.
            elif not part.tag.endswith("Pr") and part.tag not in TAKEN_OUT:
                yield from self._structure(part)

    def _structure(self, part: Element) -> Iterator[Span]:
        match part.tag:
            case "m:sSub" | "m:sSup" | "m:sSubSup":
                yield from self.spans(child(part, "m:e"))
                yield from self._indices(part)
            case "m:sPre":
                yield from self._indices(part)
                yield from self.spans(child(part, "m:e"))
            case "m:nary":  # The sum's sign serves as the index Σ.
                yield Span(value(part, "m:naryPr", "m:chr", default="∫"))
                yield from self._indices(part)
                yield from self.spans(child(part, "m:e"))
            case "m:limLow" | "m:limUpp":  # The star of a per-unit value may stand under its letter.
                yield from self.spans(child(part, "m:e"))
                yield Span(self._text(child(part, "m:lim")))
            case "m:f":
                yield Span(f"({self._text(child(part, 'm:num'))})/({self._text(child(part, 'm:den'))})")
            case "m:rad":
                yield Span(f"√({self._text(child(part, 'm:e'))})")
            case "m:func":
                yield Span(f"{self._text(child(part, 'm:fName'))} {self._text(child(part, 'm:e'))}")
            case "m:d":
                yield Span(self._bracketed(part))
            case "m:eqArr" | "m:m":
                yield Span("\n".join(self._text(row) for row in part if row.tag in ("m:e", "m:mr")))
            case "m:phant" if child(part, "m:phantPr", "m:show") is not None and not is_on(part, "m:phantPr", "m:show"):
                pass
            case _:  # A dot, a bar or a box around a symbol changes nothing.
                yield from self.spans(part)

    def _indices(self, part: Element) -> Iterator[Span]:
        levels: tuple[Level, ...] = ("sup", "sub")
        for level in levels:
            text = self._text(child(part, f"m:{level}")).strip()
            yield Span(text.replace("=", EQUALS_IN_INDEX) if level == "sub" else text.replace("∘", "°"), level)

    def _bracketed(self, part: Element) -> str:
        opening, between, closing = (
            value(part, "m:dPr", f"m:{name}Chr", default=usual)
            for name, usual in (("beg", "("), ("sep", "|"), ("end", ")"))
        )
        inner = between.join(self._text(each) for each in part if each.tag == "m:e")
        is_system = bool(re.search(r"=.*\n", inner))
        return inner if is_system else opening + inner + closing

    def _text(self, element: Element | None) -> str:
        return line_text(self.spans(element))
