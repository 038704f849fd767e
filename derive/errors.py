"""Every error that Faultbook raises on purpose."""

from .messages import joined


class FaultbookError(Exception):
    """An error whose message is meant for the user, so it is shown without a traceback."""

    @property
    def message(self) -> str:
        """What it says, as a `Message` that can be put in the user's language."""
        said: str = self.args[0] if self.args else ""
        return said

    def __str__(self) -> str:
        return str(self.message)


class InputError(FaultbookError):
    """Bad input: the file, the place in it, the cause and the remedy."""

    def __init__(self, cause: str, *, file: str = "", place: str = "", remedy: str = "") -> None:
        super().__init__(cause)
        self.cause = cause
        self.file = file
        self.place = place
        self.remedy = remedy

    @property
    def message(self) -> str:
        return joined(". ", [joined(": ", [self.file, self.place, self.cause]), self.remedy])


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
