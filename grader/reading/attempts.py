"""Which of a student's attempts counts."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from datetime import datetime
from typing import Literal

from .people import name_words
from .submission import Submission


def choose_attempts(
    submissions: Iterable[Submission], policy: Literal["last", "first", "best"], score: Callable[[Submission], float]
) -> list[Submission]:
    """One submission for each student. What was passed over, and why, is added to its warnings."""
    chosen = []
    for attempts in by_student(submissions):
        # A row that was only prepared for the student is no attempt beside a real one.
        real = [attempt for attempt in attempts if attempt.answers or attempt.submitted_at] or attempts
        if policy == "best" and len(real) > 1:
            choice = max(reversed(real), key=score)
        else:
            choice = real[0 if policy == "first" else -1]
        if others := [attempt.source for attempt in attempts if attempt is not choice]:
            _warn(choice, f"the {policy} of {len(attempts)} attempts counts; passed over: {'; '.join(others)}")
        chosen.append(choice)
    namesakes = defaultdict(list)
    for choice in chosen:
        if not (choice.email or choice.student_id):
            namesakes[name_words(choice.student)].append(choice)
    for group in namesakes.values():
        for choice in group if len(group) > 1 else ():
            _warn(choice, f"{len(group)} students have this name and different variants, so each is graded")
    return chosen


def by_student(submissions: Iterable[Submission]) -> list[list[Submission]]:
    """Each student's attempts, the earliest first. Those without a time keep the order they were read in."""
    students = defaultdict(list)
    for submission in submissions:
        students[_identity(submission)].append(submission)
    for attempts in students.values():
        if len(attempts) > 1 and all(attempt.submitted_at for attempt in attempts):
            attempts.sort(key=lambda attempt: attempt.submitted_at or datetime.min)
    return list(students.values())


def _identity(submission: Submission) -> tuple[str, ...]:
    if submission.email:
        return "email", submission.email.casefold()
    if submission.student_id:
        return "id", submission.student_id.casefold()
    # A quiz may draw another variant for each attempt. In a table without times, another variant is a namesake.
    variant = "" if submission.submitted_at else submission.variant
    return "name", variant, *(name_words(submission.student) or [submission.student])


def _warn(submission: Submission, message: str) -> None:
    if message not in submission.warnings:
        submission.warnings.append(message)
