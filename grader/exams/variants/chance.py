"""Draws that come out the same on every machine."""

import hashlib
from collections.abc import Sequence
from typing import TypeVar

Option = TypeVar("Option")


class Dice:
    """The draws of one try at a variant. Each depends on its name alone, not on those made before it."""

    def __init__(self, *names: int | str) -> None:
        self._prefix = "".join(f"{name}\n" for name in names)

    def below(self, count: int, name: str) -> int:
        # A hash, because `random` does not promise the same draws from one Python version to the next.
        return int.from_bytes(hashlib.sha256((self._prefix + name).encode()).digest()[:16]) % count

    def pick(self, options: Sequence[Option], name: str) -> Option:
        return options[self.below(len(options), name)]


class UnsoundError(Exception):
    """A try that fails one of `Effort`'s conditions. Another is drawn."""

    def __init__(self, condition: str, cause: str) -> None:
        super().__init__(cause)
        self.condition = condition
        self.cause = cause
