"""How often open practice may be asked for a page."""

import threading
from collections.abc import Callable
from time import monotonic

_SWEEP_EVERY = 1000  # requests


class RateLimit:
    """Each key may `burst`, and then go on at `per_second`. It is forgotten when it may burst again."""

    def __init__(self, burst: int, per_second: float, clock: Callable[[], float] = monotonic) -> None:
        self._interval, self._allowance, self._clock = 1 / per_second, burst / per_second, clock
        # When each key will have its whole burst again.
        self._rested_at: dict[object, float] = {}
        self._requests = 0
        self._lock = threading.Lock()

    def admits(self, key: object = None) -> bool:
        with self._lock:
            time = self._clock()
            self._requests += 1
            if self._requests % _SWEEP_EVERY == 0:
                self._rested_at = {each: at for each, at in self._rested_at.items() if at > time}
            rested_at = max(self._rested_at.get(key, time), time) + self._interval
            if rested_at - time > self._allowance + 1e-9:
                return False
            self._rested_at[key] = rested_at
            return True
