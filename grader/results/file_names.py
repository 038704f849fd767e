"""The file names of a class's feedback."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence

from ..marking import MarkedSubmission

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
