"""The numbers that the tutor serves: drawn in another process, shared by a class, and never those of graded work."""

import hashlib
import json
from collections.abc import Collection
from concurrent.futures import wait
from functools import lru_cache
from typing import NamedTuple, cast

from flask import current_app
from werkzeug.local import LocalProxy

from ....derive.assignment.file import Assignment, load_assignment
from ....derive.solution import solve
from ...language.messages import Language
from ...tutor import draws
from ...tutor.lesson import Lesson
from ...tutor.progress import Progress
from ...tutor.teaching import Teacher
from ..once import Once
from ..service import Service
from ..storage.courses import Copy
from ..storage.keys import code

_BATCHES_KEPT, _LESSONS_KEPT, _EDITIONS_KEPT = 64, 16 * draws.BATCH, 4096
_PATIENCE = 0.05  # s
# A practice course whose marks count in the total is graded too.
_GRADED_EDITIONS = """SELECT max(editions.id) FROM editions JOIN courses ON courses.id = course
    WHERE NOT is_practice OR weight > 0 GROUP BY course"""


class Source(NamedTuple):
    """A course's id and its edition, or a bundled assignment's name."""

    name: int | str
    edition: int = 0


class Numbers(NamedTuple):
    """The `draw` with this number, and the digest of its `data`."""

    draw: int
    data: str
    assignment: Assignment
    variant: str


class NotReadyError(Exception):
    """The numbers are being drawn."""


class Shelf:
    def __init__(self, service: Service) -> None:
        self._service = service
        self._copy = lru_cache(_BATCHES_KEPT)(self._copy_of)
        self._batch = lru_cache(_BATCHES_KEPT)(self._drawn_batch)
        self._numbers = lru_cache(_LESSONS_KEPT)(self._numbers_of)
        self._graded = Once(self._graded_digests, _EDITIONS_KEPT)
        self._lesson = Once(lambda numbers: Lesson(solve(numbers.assignment, numbers.variant)), _LESSONS_KEPT)
        self._teacher = Once(lambda numbers, code: Teacher(self._lesson(numbers), Language(code)), _LESSONS_KEPT)

    def teacher(self, numbers: Numbers, language: Language) -> Teacher:
        return self._teacher(numbers, language.code)

    def numbers(self, source: Source, draw: int) -> Numbers | None:
        """None if graded work has them. Raises `NotReadyError`."""
        numbers = self._numbers(source, draw)
        editions = (row[0] for row in self._service.database.rows(_GRADED_EDITIONS))
        return None if any(numbers.data in self._graded(source, edition) for edition in editions) else numbers

    def resumed(self, source: Source, progress: Progress) -> Numbers | None:
        """Those that a student has begun on, unless they have since been changed or set for marks."""
        numbers = self.numbers(source, progress.draw)
        return numbers if numbers and numbers.data == progress.data else None

    def fresh(self, source: Source, first: int, had: Collection[str]) -> Numbers | None:
        """The next from the draw `first` on, but for the data that the student has `had`."""
        found = (self.numbers(source, draw) for draw in range(first, first + draws.BATCH))
        return next((numbers for numbers in found if numbers and numbers.data not in had), None)

    def _copy_of(self, source: Source) -> Copy:
        if isinstance(source.name, str):
            return Copy.of(load_assignment(source.name))
        return self._service.courses.copy(source.edition)

    def _numbers_of(self, source: Source, draw: int) -> Numbers:
        assignment = self._batch(source, draw // draws.BATCH)
        variant = assignment.variants[draw % len(assignment.variants)]
        return Numbers(draw, draws.digest(assignment.problem(variant)), assignment, variant)

    def _drawn_batch(self, source: Source, batch: int) -> Assignment:
        """Nobody can choose the seed, and so have an exam's variants drawn. A correction keeps it."""
        secret = code(self._service.key, "practice", str(source.name), str(batch))
        seed, copy = int.from_bytes(hashlib.sha256(secret.encode()).digest()[:6]), self._copy(source)
        job = self._service.workers.file(("practice", source, seed), draw_files, copy, seed, is_awaited=False)
        if not wait([job.future], _PATIENCE).done:
            raise NotReadyError
        if files := job.future.result():
            text, table = json.loads(files)
            copy = Copy(copy.file, text, table.encode())
        return copy.assignment()

    def _graded_digests(self, source: Source, edition: int) -> frozenset[str]:
        graded = self._service.courses.copy(edition).assignment()
        return (
            draws.digests(graded) if draws.may_share_variants(graded, self._copy(source).assignment()) else frozenset()
        )


def draw_files(copy: Copy, seed: int) -> bytes:
    """In a worker: the two files of new variants, or nothing where the assignment has only its own."""
    drawn = draws.drawn(copy.assignment(), seed)
    return json.dumps([drawn.text, drawn.table_data.decode()]).encode() if drawn else b""


shelf = cast(Shelf, LocalProxy(lambda: current_app.extensions["tutor"]))
