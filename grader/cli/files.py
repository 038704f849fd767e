"""Write a file so that it appears whole or not at all."""

import os
from contextlib import suppress
from pathlib import Path

from ...derive.errors import InputError


def write_whole(path: Path, content: str | bytes) -> None:
    """Text is written as UTF-8. Missing folders are made."""
    data = content.encode() if isinstance(content, str) else content
    target = Path(os.path.realpath(path))
    draft = target.parent / f".{os.getpid()}-{target.name[-100:]}.part"
    try:
        if path.exists() and not path.is_file():
            # A device or a pipe is written to, not replaced.
            path.write_bytes(data)
            return
        target.parent.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(data)
        draft.replace(target)
    except OSError as error:
        remedy = "Close it if another program has it open, or choose another place."
        raise InputError(f"cannot be written: {error.strerror}", file=str(path), remedy=remedy) from None
    finally:
        with suppress(OSError):
            draft.unlink()
