"""A class's feedback PDFs: their file names, and making them on every core."""

import multiprocessing
import os
import re
import signal
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor

from faultbook.grader.language import Language
from faultbook.grader.marking import MarkedSubmission
from faultbook.grader.results.marked_sheets import feedback_page
from faultbook.grader.sheets.pdf import to_pdf

# A process takes about as long to start as this many sheets take to make.
_SHEETS_A_PROCESS = 4
_MOST_PROCESSES = 8
_LONGEST_NAME = 160  # bytes
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(?= *\.|$)", re.IGNORECASE)


def feedback_names(marked: Sequence[MarkedSubmission]) -> list[str]:
    """A file name for each student that any system accepts. Namesakes get their address, id or variant as well."""
    namesakes = Counter(_safe(each.submission.student).casefold() for each in marked)
    names: dict[str, str] = {}
    for who in (each.submission for each in marked):
        stem = _safe(who.student)
        if namesakes[stem.casefold()] > 1:
            stem = _safe(f"{stem[:40]} ({who.email or who.student_id or who.variant})")
        name, number = stem, 1
        while name.casefold() in names:
            number += 1
            name = f"{stem} {number}"
        names[name.casefold()] = f"{name}.pdf"
    return list(names.values())


def _safe(name: str) -> str:
    name = " ".join(re.sub(r"[^\w.,()@'’-]", " ", unicodedata.normalize("NFC", name)).split())
    name = name.encode()[:_LONGEST_NAME].decode(errors="ignore").strip(" .-") or "student"
    return f"_{name}" if _WINDOWS_DEVICE.match(name) else name


def feedback_pdfs(
    marked: Sequence[MarkedSubmission], language: Language, hide_solution: bool = False
) -> Iterator[bytes]:
    """Each student's PDF, in order. Many are made in new processes, so a script needs its `__main__` guard."""
    pages = (feedback_page(each, language, hide_solution) for each in marked)
    processes = min(os.cpu_count() or 1, len(marked) // _SHEETS_A_PROCESS, _MOST_PROCESSES)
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
