"""Many PDFs at once, on every core."""

import atexit
import gc
import io
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager

from .pdf import get_ready, to_pdf

# A process takes about as long to start as this many sheets take to make.
_SHEETS_A_PROCESS = 4
_MOST_PROCESSES = 8
_CORES = min(os.cpu_count() or 1, _MOST_PROCESSES)
_started_early: list[ProcessPoolExecutor] = []


@contextmanager
def printers_ready() -> Iterator[None]:
    """Start loading WeasyPrint on another core, while a command that will need it is loading its own libraries."""
    if _CORES < 2 or "pint" in sys.modules:
        yield
        return
    with _printers(_CORES) as pool:
        pool.submit(get_ready)
        _started_early.append(pool)
        try:
            yield
        finally:
            _started_early.clear()


def to_pdfs(pages: Iterable[str], count: int) -> Iterator[bytes]:
    """The PDFs in order. Many are made in new processes, so a script that asks for them needs its `__main__` guard."""
    processes = min(_CORES, count // _SHEETS_A_PROCESS)
    if _started_early:
        yield from _started_early[0].map(to_pdf, pages)
    elif processes > 1:
        with _printers(processes) as pool:
            yield from pool.map(to_pdf, pages)
    else:
        yield from map(to_pdf, pages)


@contextmanager
def _printers(processes: int) -> Iterator[ProcessPoolExecutor]:
    # Spawning is what Windows and macOS do, and Pango's threads do not survive a fork.
    pool = ProcessPoolExecutor(processes, multiprocessing.get_context("spawn"), _set_up_printer)
    try:
        yield pool
    finally:
        pool.shutdown(cancel_futures=True)


def _set_up_printer() -> None:
    """Ctrl+C is for the parent alone. Collecting a page's boxes often, or at the exit, only keeps it waiting."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.set_threshold(200_000, 20, 100)
    atexit.register(gc.freeze)
    end_with_the_parent()


def end_with_the_parent() -> None:
    """In a worker: one whose parent is killed would otherwise wait for work for ever."""

    def wait() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(0)

    threading.Thread(target=wait, daemon=True).start()


def joined(pdfs: Iterable[bytes], bookmarks: Iterable[str], title: str) -> bytes:
    from pypdf import PdfWriter

    book = PdfWriter()
    book.add_metadata({"/Title": title})
    for pdf, bookmark in zip(pdfs, bookmarks, strict=True):
        book.append(io.BytesIO(pdf), bookmark, import_outline=False)
    book.write(file := io.BytesIO())
    return file.getvalue()
