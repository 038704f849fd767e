"""Regular expressions that are compiled on first use: a run needs few of them, and start-up would pay for all."""

import re
from typing import Any, AnyStr, cast


class _Deferred:
    def __init__(self, pattern: str | bytes, flags: int) -> None:
        self.pattern = pattern
        self._flags = flags

    def __getattr__(self, name: str) -> Any:
        attribute = getattr(re.compile(self.pattern, self._flags), name)
        setattr(self, name, attribute)
        return attribute


def regex(pattern: AnyStr, flags: int = 0) -> re.Pattern[AnyStr]:
    """A stand-in for `re.compile`. Call its methods: the functions of `re` don't accept it."""
    return cast("re.Pattern[AnyStr]", _Deferred(pattern, flags))
