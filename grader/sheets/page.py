"""A sheet as it is being written: sentences run into paragraphs, and figures and tables get numbers to refer to."""

from collections import Counter
from dataclasses import replace

from ..language.messages import Language
from ..language.runs import Label, Run, as_text
from .blocks import Block, Grid, Paragraph, Picture
from .wording import with_full_stop


class Page:
    """One that `is_typeset` has pictures, and lines that can be filled. Plain text has neither."""

    def __init__(self, language: Language, is_typeset: bool) -> None:
        self.language, self.is_typeset = language, is_typeset
        self._blocks: list[Block] = []
        self._sentences: list[Run] = []
        self._counts: Counter[str] = Counter()
        # The place of the last sentence that leads into formulas, if no figure has been drawn since.
        self._last_lead: int | None = None

    @property
    def blocks(self) -> list[Block]:
        self.end_paragraph()
        return self._blocks

    @property
    def is_leading_on(self) -> bool:
        """Whether the last sentence has announced formulas that are still to come."""
        return as_text(self._sentences).endswith(":")

    def say(self, label: Label, *, is_finished: bool = True) -> None:
        self._sentences += [Run(" ")] * bool(self._sentences) + list(label if is_finished else with_full_stop(label))

    def end_paragraph(self, style: str = "") -> None:
        if self._sentences:
            self._blocks.append(Paragraph(self._sentences, style))
            self._sentences = []

    def add(self, *blocks: Block) -> None:
        for block in blocks:
            if isinstance(block, Picture) and not self.is_typeset:
                continue
            leads_on = block.kind == "equation" and self.is_leading_on
            if leads_on or block.kind in ("heading", "picture"):
                self._last_lead = len(self._blocks) if leads_on else None
            self.end_paragraph("" if block.kind in ("heading", "paragraph") else "lead")
            self._counts[block.kind] += isinstance(block, Picture | Grid) and bool(block.caption)
            self._blocks.append(block)

    def goes_on_from(self, sentence: Label) -> bool:
        """Whether nothing but formulas has come since these words."""
        last = next(block for block in reversed(self._blocks) if block.kind != "equation")
        return not self._sentences and isinstance(last, Paragraph) and as_text(last.label).endswith(as_text(sentence))

    def start_section(self) -> None:
        self._last_lead = None

    def reference(self, block: Picture | Grid, more: int = 0) -> str:
        """What the text calls the block that is added next, and so many `more` after it: "Figure 3, 4"."""
        first = self._counts[block.kind] + 1
        return self.language(f"sheet.see_{block.kind}", number=", ".join(map(str, range(first, first + more + 1))))

    def refer_to(self, reference: str) -> bool:
        """Name the next picture in the sentence whose formulas it shows, if there is one."""
        if self._last_lead is None:
            return False
        lead = self._blocks[self._last_lead]
        assert isinstance(lead, Paragraph)
        *words, last = lead.label
        ending = Run(f"{last.text.removesuffix(':')} ({reference}):")
        self._blocks[self._last_lead] = replace(lead, label=[*words, ending])
        return True
