"""What a student may do and see at one moment. Every page of theirs asks here."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from .storage.attempts import Attempt
from .storage.courses import Rules
from .storage.students import Student


@dataclass(frozen=True)
class Standing:
    rules: Rules
    student: Student
    attempts: Sequence[Attempt]
    time: datetime

    @property
    def deadline(self) -> datetime | None:
        return self.student.deadline or self.rules.deadline

    @property
    def is_past_deadline(self) -> bool:
        return self.deadline is not None and self.time > self.deadline

    @property
    def attempts_left(self) -> int | None:
        """None for any number. Each variant drawn in practice has attempts of its own."""
        if self.rules.attempts is None:
            return None
        used = sum(attempt.draw == self.student.draw for attempt in self.attempts)
        return max(self.rules.attempts + self.student.extra_attempts - used, 0)

    @property
    def obstacle(self) -> str:
        """Why no attempt can be made, as a key under `web.closed`, or nothing."""
        return "deadline" if self.is_past_deadline else "attempts" if self.attempts_left == 0 else ""

    @property
    def may_draw(self) -> bool:
        return self.rules.is_practice and not self.is_past_deadline

    @property
    def sees_marks(self) -> bool:
        release = self.rules.show_marks
        return release == "after_attempt" or (release == "after_deadline" and self.is_past_deadline)

    def sees_solution(self, variant: str) -> bool:
        """Outside practice, a solution never shows while an attempt can still be made."""
        is_attempted = any(attempt.variant == variant for attempt in self.attempts)
        if not is_attempted and variant != self.student.variant:
            return False
        if self.rules.show_solution == "after_attempt":
            return self.is_past_deadline or (is_attempted and (self.rules.is_practice or self.attempts_left == 0))
        return self.rules.show_solution == "after_deadline" and self.is_past_deadline
