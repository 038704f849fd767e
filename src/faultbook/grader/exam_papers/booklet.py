"""Papers fitted to their sheets and bound into one PDF."""

import io
import multiprocessing
import os
import signal
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial

from pypdf import PdfReader, PdfWriter

from faultbook.grader.sheets.pdf import to_pdf

# Sizes of type in points, from the one that reads best to the least that reads well.
_SIZES = (10.5, 9.5, 8.7)
_PAPERS_A_PROCESS, _MOST_PROCESSES = 5, 8


def fitted_pdfs(pages: Sequence[str]) -> Iterator[bytes]:
    """Each paper as a PDF of its own, so that it counts its own pages. None is in larger type than the first."""
    size, first = _fitted(pages[0], _SIZES)
    yield first
    # If the first is over a page at any size, the others are spared the trials.
    fit = partial(_fitted, sizes=_SIZES[_SIZES.index(size) :] if _length(first) == 1 else [size])
    processes = min(os.cpu_count() or 1, len(pages) // _PAPERS_A_PROCESS, _MOST_PROCESSES)
    if processes < 2:
        yield from (pdf for _, pdf in map(fit, pages[1:]))
        return
    context = multiprocessing.get_context("spawn")
    pool = ProcessPoolExecutor(processes, context, signal.signal, (signal.SIGINT, signal.SIG_IGN))
    try:
        yield from (pdf for _, pdf in pool.map(fit, pages[1:]))
    finally:
        pool.shutdown(cancel_futures=True)


def bound(papers: Iterable[tuple[str, bytes]], title: str, spare_page: str) -> bytes:
    """`papers` are a bookmark and a PDF each. Where any is over a page, all are made up to whole two-sided sheets."""
    readers = [(name, PdfReader(io.BytesIO(pdf))) for name, pdf in papers]
    lengths = {len(reader.pages) for _, reader in readers}
    is_padded = max(lengths) > 1 and any(length % 2 for length in lengths)
    spare = PdfReader(io.BytesIO(to_pdf(spare_page))).pages[0] if is_padded else None
    book = PdfWriter()
    book.add_metadata({"/Title": title})
    for name, reader in readers:
        book.append(reader, name, import_outline=False)
        if spare is not None and len(reader.pages) % 2:
            book.add_page(spare)
    book.write(file := io.BytesIO())
    return file.getvalue()


def _fitted(page: str, sizes: Sequence[float]) -> tuple[float, bytes]:
    """The largest size that gives one page, or else the largest that gives the fewest sheets."""
    tried = []
    for size in sizes:
        pdf = to_pdf(page.replace("</head>", f"<style>.sheet .paper {{ font-size: {size}pt }}</style></head>", 1))
        if _length(pdf) == 1:
            return size, pdf
        tried.append((size, pdf))
    return min(tried, key=lambda each: (_length(each[1]) + 1) // 2)


def _length(pdf: bytes) -> int:
    return len(PdfReader(io.BytesIO(pdf)).pages)
