"""Output that survives Windows PowerShell, which reads a program through a pipe even for `>`.

It takes the bytes to be in the console's code page, unless they begin with a byte order mark.
"""

import os
import re
import stat
import sys


def for_reading(text: str) -> str:
    """Text for people. Programs may not expect the mark, so data never gets it."""
    return "\N{BYTE ORDER MARK}" + text if not text.isascii() and _is_windows_pipe() else text


def for_parsing(json_text: str) -> str:
    """JSON that means the same in every code page."""
    if not _is_windows_pipe():
        return json_text
    import json

    return re.sub(r"[^\x00-\x7f]+", lambda letters: json.dumps(letters[0])[1:-1], json_text)


def _is_windows_pipe() -> bool:
    try:
        return sys.platform == "win32" and stat.S_ISFIFO(os.fstat(sys.stdout.fileno()).st_mode)
    except OSError:
        return False
