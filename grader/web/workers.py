"""Other processes for slow work, so that a PDF or a generator never holds up a submission."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Hashable
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from typing import Any, TypeVar

Result = TypeVar("Result")
_PROCESSES = 2
_FILES_KEPT = 64
_NICENESS = 10


class Workers:
    """The processes start when they are first needed. Work and its arguments must be picklable."""

    def __init__(self) -> None:
        self._lock = threading.RLock()
        self._pool: ProcessPoolExecutor | None = None
        self._files: dict[Hashable, tuple[tuple[Any, ...], Future[bytes]]] = {}

    def run(self, work: Callable[..., Result], *arguments: Any) -> Result:
        return self._start(work, *arguments).result()

    def file(self, name: Hashable, work: Callable[..., bytes], *arguments: Any, is_awaited: bool) -> Future[bytes]:
        """The file of this name, made anew if the arguments have changed or the last try failed.

        Someone who `is_awaited` gets what was begun for them, or steady submissions would restart it for ever.
        """
        with self._lock:
            made_from, future = self._files.pop(name, ((), None))
            has_failed = future and future.done() and future.exception()
            if future is None or (not is_awaited and (has_failed or made_from != arguments)):
                made_from, future = arguments, self._start(work, *arguments)
            self._files[name] = made_from, future
            for old in [key for key, (_, each) in self._files.items() if each.done()][:-_FILES_KEPT]:
                del self._files[old]
            return future

    def close(self) -> None:
        """Abandons work in progress: none of it writes anything."""
        with self._lock:
            if self._pool:
                processes = list(self._pool._processes.values())
                for process in processes:
                    process.terminate()
                self._pool.shutdown(cancel_futures=True)
                self._pool = None

    def _start(self, work: Callable[..., Result], *arguments: Any) -> Future[Result]:
        with self._lock:
            if self._pool:
                try:
                    return self._pool.submit(work, *arguments)
                except BrokenProcessPool:
                    pass  # A worker was killed, as for want of memory. New ones take over.
            self._pool = ProcessPoolExecutor(_PROCESSES, multiprocessing.get_context("spawn"), _begin)
            return self._pool.submit(work, *arguments)


def _begin() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if hasattr(os, "nice"):
        os.nice(_NICENESS)
    threading.Thread(target=_end_with_the_server, daemon=True).start()


def _end_with_the_server() -> None:
    if server := multiprocessing.parent_process():
        server.join()
        os._exit(0)
