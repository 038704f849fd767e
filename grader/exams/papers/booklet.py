"""Papers fitted to their sheets and bound into one PDF."""

import io
from collections.abc import Iterable, Iterator, Sequence

from pypdf import PdfReader, PdfWriter

from ...sheets.many_pdfs import joined, to_pdfs
from ...sheets.pdf import to_pdf

# Sizes of type in points, from the one that reads best to the least that reads well.
_SIZES = (10.5, 9.5, 8.7)


def fitted_pdfs(pages: Sequence[str]) -> Iterator[bytes]:
    """Each paper as a PDF of its own, so that it counts its own pages. The wordiest sets the size of type."""
    wordiest = max(pages, key=len)
    size, sample = _fitted(wordiest, _SIZES)
    smaller = _SIZES[_SIZES.index(size) + 1 :]
    others = [_sized(page, size) for page in pages if page != wordiest]
    pdfs = to_pdfs(others, len(others))
    for page in pages:
        pdf = sample if page == wordiest else next(pdfs)
        yield _fitted(page, smaller)[1] if smaller and _length(pdf) > _length(sample) else pdf


def bound(papers: Iterable[tuple[str, bytes]], title: str, spare_page: str) -> bytes:
    """`papers` are a bookmark and a PDF each. Where any is over a page, all are made up to whole two-sided sheets."""
    bookmarks, pdfs = zip(*papers, strict=True)
    lengths = list(map(_length, pdfs))
    if max(lengths) > 1 and any(length % 2 for length in lengths):
        spare = to_pdf(spare_page)
        pdfs = tuple(_followed(pdf, spare) if length % 2 else pdf for pdf, length in zip(pdfs, lengths, strict=True))
    return joined(pdfs, bookmarks, title)


def _fitted(page: str, sizes: Sequence[float]) -> tuple[float, bytes]:
    """The largest size that gives one page, or else the largest that gives the fewest sheets."""
    tried = []
    for size in sizes:
        if _length(pdf := to_pdf(_sized(page, size))) == 1:
            return size, pdf
        tried.append((size, pdf))
    return min(tried, key=lambda each: (_length(each[1]) + 1) // 2)


def _sized(page: str, size: float) -> str:
    return page.replace("</head>", f"<style>.sheet .paper {{ font-size: {size}pt }}</style></head>", 1)


def _followed(pdf: bytes, other: bytes) -> bytes:
    both = PdfWriter(clone_from=io.BytesIO(pdf))
    both.append(io.BytesIO(other))
    both.write(file := io.BytesIO())
    return file.getvalue()


def _length(pdf: bytes) -> int:
    return len(PdfReader(io.BytesIO(pdf)).pages)
