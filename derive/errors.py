"""Every error that Faultbook raises on purpose."""

from collections.abc import Iterable
from difflib import get_close_matches


class FaultbookError(Exception):
    """An error whose message is meant for the user, so it is shown without a traceback."""


class InputError(FaultbookError):
    """Bad input: the file, the place in it, the cause and the remedy."""

    def __init__(self, cause: str, *, file: str = "", place: str = "", remedy: str = "") -> None:
        super().__init__(cause)
        self.cause = cause
        self.file = file
        self.place = place
        self.remedy = remedy

    def __str__(self) -> str:
        message = ": ".join(part for part in (self.file, self.place, self.cause) if part)
        return f"{message}. {self.remedy}" if self.remedy else message


class LimitError(InputError):
    """Input past one of the limits in `limits`."""


class DimensionError(FaultbookError):
    """A formula or a conversion whose units do not agree."""


class MissingLibraryError(FaultbookError):
    """A system library that one output format needs is not installed."""


class UnreadableError(FaultbookError):
    """Typed text that is not a value. `reason` is a key under `unreadable` in the message catalogues."""

    def __init__(self, reason: str, **details: str) -> None:
        super().__init__(reason)
        self.reason = reason
        self.details = details


def suggestion(name: str, known: Iterable[str]) -> str:
    """The remedy for an unknown name: the nearest known ones, or a list of them."""
    options = list(dict.fromkeys(known))
    nearest = get_close_matches(name.lower(), dict.fromkeys(option.lower() for option in options), n=3)
    if nearest:
        return (
            f"Did you mean {' or '.join(option for near in nearest for option in options if option.lower() == near)}?"
        )
    return f"Use one of: {listed(options)}." if options else ""


def listed(names: Iterable[str], most: int = 24) -> str:
    """Names for a message, cut short where there are too many to read."""
    every = list(names)
    return ", ".join(every[:most]) + (f" and {len(every) - most} more" if len(every) > most else "")
