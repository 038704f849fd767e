"""Keeping an assignment that is too heavy away from the process that takes the students' work.

Whatever solves an assignment that has not been weighed runs in a process of its own, which the system ends when one
piece of the work takes too long. Time is counted on the processor, so a busy server refuses no more than an idle one.
"""

import os
import signal
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from functools import cache
from pathlib import Path
from time import process_time, sleep
from typing import Any, TypeVar, cast

from ....derive.assignment.file import Assignment, load_assignment
from ....derive.assignment.variants_table import VariantsTable
from ....derive.errors import FaultbookError, InputError, LimitError
from ....derive.messages import Message
from ....derive.solution import solve
from ...language.messages import Language
from ...reading.submission import Answer, Submission
from ..answer_form import AnswerForm
from ..edition import Edition
from ..storage.courses import Copy
from ..storage.database import log
from ..workers import Workers

Result = TypeVar("Result")
TEXT_CHARACTERS = 200_000
TABLE_BYTES = 2 * 1024 * 1024
VARIANTS = 10_000
PIECE_SECONDS = 15.0
VARIANT_SECONDS = 10.0
ALL_VARIANTS_SECONDS = 300.0
_MORE_MEMORY = 1024**3
_SCHEMES_COMPARED = 50
_LIGHTEN = Message("Make the network smaller, or have fewer faults, steps or variants.")
# Each request that waits here holds one of the threads that also serve the students.
_places_in_line = threading.BoundedSemaphore(4)
_turn = threading.Lock()
_piece_seconds = PIECE_SECONDS
_deadline = float("inf")


class BusyError(FaultbookError):
    """Too many others are waiting for the same process."""


def refuse_too_long(copy: Copy) -> None:
    """Before anything reads it."""
    if len(copy.text) > TEXT_CHARACTERS:
        cause = Message("the assignment is longer than {limit:,} characters", limit=TEXT_CHARACTERS)
        raise LimitError(cause, remedy=_LIGHTEN)
    if len(copy.table_data) > TABLE_BYTES:
        cause = Message("the variants table is larger than {limit} MB", limit=TABLE_BYTES // 1024**2)
        raise LimitError(cause, remedy=_LIGHTEN)


def limited(workers: Workers, work: Callable[..., Result], *arguments: Any) -> Result:
    """The work's result, or a `LimitError`. Work of many pieces takes them from `piece_by_piece`."""
    if not _places_in_line.acquire(blocking=False):
        raise BusyError(Message("Other assignments are being checked. Try again in a minute."))
    try:
        # One at a time, so that ending the process ends nobody else's work.
        with _turn:
            return cast(Result, workers.trial(_within_limits, PIECE_SECONDS, work, arguments).future.result())
    except (BrokenProcessPool, MemoryError, RecursionError):
        raise LimitError(
            Message("the assignment is too heavy, and its calculation was stopped"), remedy=_LIGHTEN
        ) from None
    except FaultbookError:
        raise
    except Exception as error:
        # The forms must still open, so that whatever caused it can be changed back.
        log.error("%s failed", work.__name__, exc_info=error)
        raise InputError(Message("Faultbook failed on this assignment. Undo the last change.")) from None
    finally:
        _places_in_line.release()


def piece_by_piece(items: Iterable[Result]) -> Iterator[Result]:
    """Each has the whole of the time limit."""
    for item in items:
        _allow(_piece_seconds)
        yield item


def refuse_too_heavy(workers: Workers, copy: Copy, count: int | None = None) -> None:
    """Call it before the service itself opens an assignment. `count` is the number of variants to be generated."""
    refuse_too_long(copy)
    limited(workers, weigh, copy, count)


def opened(copy: Copy) -> Assignment:
    assignment = copy.assignment()
    if len(assignment.variants) > VARIANTS:
        cause = Message(
            "{count:,} variants are past the limit of {limit:,}", count=len(assignment.variants), limit=VARIANTS
        )
        raise LimitError(cause, remedy=_LIGHTEN)
    return assignment


def weigh(copy: Copy, count: int | None = None) -> None:
    """Do for the largest variant all that a student's pages will. Errors of any other kind are left for `check`."""
    try:
        assignment = opened(copy)
        labels = piece_by_piece(scheme[0] for scheme in assignment.schemes[:_SCHEMES_COMPARED])
        largest = max(labels, key=lambda label: sum(map(len, assignment.problem(label).named.values())))
        _warm_up()
        serving = _seconds(lambda: _serve(copy, largest))
        solving = _seconds(lambda: solve(assignment, largest)) * (count or len(assignment.variants))
    except LimitError:
        raise
    except InputError:
        return
    for seconds, limit, cause in (
        (serving, VARIANT_SECONDS, Message("one variant takes the server {seconds:.0f} s", seconds=serving)),
        (solving, ALL_VARIANTS_SECONDS, Message("all the variants take the server {seconds:.0f} s", seconds=solving)),
    ):
        if seconds > limit:
            said = Message(
                "the assignment is too heavy: {cause}, and the limit is {limit:g} s", cause=cause, limit=limit
            )
            raise LimitError(said, remedy=_LIGHTEN)


def _serve(copy: Copy, label: str) -> None:
    """A sheet with every answer wrong takes the longest to mark."""
    edition, language = Edition(copy), Language("en")
    if table := edition.assignment.table:
        # Marking would look for the answers in every other variant.
        edition.assignment.table = VariantsTable(table.columns, {label: table.rows[label]})
    solution = edition.marker.solution(label)
    AnswerForm(solution, language)
    edition.worked_solution(label, language)
    values = {step: abs(solution.derivation[step].value) for step in solution.asked}
    answers = {step: Answer(f"{value * (1.3 + at / 17):.4g}") for at, (step, value) in enumerate(values.items())}
    edition.try_marking(Submission("", label, answers))


@cache
def _warm_up() -> None:
    """So that loading fonts and libraries is not put down to the first assignment."""
    _serve(Copy.of(load_assignment("stiff-bus")), "1")


def _seconds(work: Callable[[], object]) -> float:
    _allow(_piece_seconds)
    start = process_time()
    work()
    return process_time() - start


def _within_limits(seconds: float, work: Callable[..., Result], arguments: tuple[Any, ...]) -> Result:
    global _piece_seconds
    _piece_seconds = seconds
    _limit_memory()
    _allow(seconds)
    try:
        return work(*arguments)
    finally:
        _allow(0)


def _allow(seconds: float) -> None:
    """End this process after so much more time on the processor, or with 0, never."""
    global _deadline
    if hasattr(signal, "setitimer"):
        # Nothing handles the signal, so it ends the process even in the middle of a library's own loop.
        signal.setitimer(signal.ITIMER_PROF, seconds)
    else:
        _deadline = process_time() + seconds if seconds else float("inf")
        _watchman()


@cache
def _watchman() -> None:
    """For Windows, which has no such timer."""

    def watch() -> None:
        while process_time() < _deadline:
            sleep(0.5)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


@cache
def _limit_memory() -> None:
    """On Linux, which tells what the libraries have taken already."""
    with suppress(ImportError, OSError, ValueError):
        import resource

        taken = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (taken + _MORE_MEMORY, resource.getrlimit(resource.RLIMIT_AS)[1]))
