"""A cache in which threads that want one thing wait for the first: a class starts all at once."""

import threading
from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

Made = TypeVar("Made")


class Once(Generic[Made]):
    """It keeps the last `size` things that were made. Caches that share a `lock` never make two things at a time."""

    def __init__(self, make: Callable[..., Made], size: int, lock: "threading.Lock | None" = None) -> None:
        self._make, self._size = make, size
        self._made: dict[Hashable, Made] = {}
        self._making = lock or threading.Lock()

    def has(self, *key: Hashable) -> bool:
        return key in self._made

    def __call__(self, *key: Hashable) -> Made:
        if (made := self._made.get(key)) is not None:
            return made
        with self._making:
            if key not in self._made:
                if len(self._made) >= self._size:
                    del self._made[next(iter(self._made))]
                self._made[key] = self._make(*key)
            return self._made[key]
