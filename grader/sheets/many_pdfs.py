"""Many PDFs at once, on every core."""

import io
import multiprocessing
import os
import signal
from collections.abc import Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor

from .pdf import to_pdf

# A process takes about as long to start as this many sheets take to make.
_SHEETS_A_PROCESS = 4
_MOST_PROCESSES = 8


def to_pdfs(pages: Iterable[str], count: int) -> Iterator[bytes]:
    """The PDFs in order. Many are made in new processes, so a script that asks for them needs its `__main__` guard."""
    processes = min(os.cpu_count() or 1, count // _SHEETS_A_PROCESS, _MOST_PROCESSES)
    if processes < 2:
        yield from map(to_pdf, pages)
        return
    # Spawning is what Windows and macOS do, and Pango's threads do not survive a fork. Ctrl+C is for the parent alone.
    context = multiprocessing.get_context("spawn")
    pool = ProcessPoolExecutor(processes, context, signal.signal, (signal.SIGINT, signal.SIG_IGN))
    try:
        yield from pool.map(to_pdf, pages)
    finally:
        pool.shutdown(cancel_futures=True)


def joined(pdfs: Iterable[bytes], bookmarks: Iterable[str], title: str) -> bytes:
    from pypdf import PdfWriter

    book = PdfWriter()
    book.add_metadata({"/Title": title})
    for pdf, bookmark in zip(pdfs, bookmarks, strict=True):
        book.append(io.BytesIO(pdf), bookmark, import_outline=False)
    book.write(file := io.BytesIO())
    return file.getvalue()
