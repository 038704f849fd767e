"""One student's pieces of work as attempts: which are parts of one, which came last, and which counts."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from itertools import accumulate, pairwise
from pathlib import PurePosixPath
from typing import Literal, NamedTuple

from ...derive.inputs.patterns import regex
from ...derive.messages import Message, StepId, joined, listed
from .entries import Entry, are_one_answer
from .names import BASE_POWER
from .senders import upload_number
from .submission import Question, Submission
from .times import date_in

_DRAFT = regex(
    r"draft|scratch|calc|working|(?<![^\W\d_])old|черн[еоi]|розрах|расч[её]т|изчисл|обчисл|стар(?:ий|ый|е|ое|а|ая)\b",
    re.IGNORECASE,
)
_CORRECTION = regex(
    r"final|fix|correct|revis|resub|updat|(?<![^\W\d_])new|виправ|исправ|поправ|коригир|остаточ|окончател|ф[іи]нал"
    r"|перездач|пересдач|доопрац|доработ|(?<![^\W\d_])нов(?:ий|ый|а|ая|е|ое)\b|(?:attempt|спроба|попытка|опит)\W*[2-9]",
    re.IGNORECASE,
)
_COPY = regex(r"(?<![^\W\d_])(?:v|ver|version|copy|копія|копия|копие)(?![^\W\d_])|[\W\d_]", re.IGNORECASE)
_POLICIES = {"last": Message("last"), "first": Message("first"), "best": Message("best")}
# Files that were copied, unpacked or packed together differ in their times by about this much.
_ONE_MOMENT = timedelta(seconds=2)


class Piece(NamedTuple):
    """An entry, and the submission that it would be on its own."""

    entry: Entry
    submission: Submission


def are_rivals(first: Entry, second: Entry, questions: Mapping[str, Question]) -> bool:
    """Whether they answer the same steps. A part may repeat a few results of the part before it."""
    mine, theirs = first.steps, second.steps
    shared = mine & theirs
    return 2 * len(shared) > min(len(mine), len(theirs)) or bool(_disagreements(first, second, questions))


def is_scratch(sheet: Entry, main: Entry) -> bool:
    """Whether one sheet of a workbook, or one table of a sheet, is only working for another.

    Its tab may say so. Otherwise it is the one that is not signed, or else the one that is much the shorter.
    """
    if sheet is main or sheet.file != main.file or not sheet.is_own_file or _lateness(sheet.sheet) > 0:
        return False
    if _lateness(sheet.sheet) != min(_lateness(main.sheet), 0):
        return _lateness(sheet.sheet) < 0
    if sheet.is_signed != main.is_signed:
        return main.is_signed
    return 2 * len(sheet.steps) <= len(main.steps)


def are_versions(first: str, second: str) -> bool:
    """Whether two files are named as `answers` and `answers (2)` are."""
    one, other = (
        _COPY.sub("", _CORRECTION.sub("", _DRAFT.sub("", _stem(file)))).casefold() for file in (first, second)
    )
    return bool(one and other) and (one.startswith(other) or other.startswith(one))


def attempts_of(pieces: Sequence[Piece], questions: Mapping[str, Question]) -> list[Submission]:
    """The attempts of one student, the earliest first.

    Parts are joined. A piece that answers the same steps again starts another attempt, in which the earlier answers to
    the other steps still stand. Only a row of a form or a quiz replaces an earlier row as a whole.
    """
    if len(pieces) == 1:
        return [pieces[0].submission]
    # A row that was only prepared for the student is no attempt beside a real one.
    pieces = [piece for piece in pieces if piece.entry.steps or piece.entry.submitted_at] or pieces[-1:]
    scratch = {piece.entry: piece for piece in pieces if piece.entry.is_own_file and _is_scratch_of_any(piece, pieces)}
    ordered, doubt = _in_order([piece for piece in pieces if piece.entry not in scratch] or pieces)
    attempts: list[_Attempt] = []
    by_variant: dict[str, list[_Attempt]] = defaultdict(list)
    for piece in ordered:
        earlier = by_variant[piece.submission.variant]
        if earlier and earlier[-1].is_continued_by(piece.entry):
            for attempt in earlier:
                if attempt is earlier[-1] or attempt.is_continued_by(piece.entry):
                    attempt.join(piece)
        else:
            attempts.append(attempt := _Attempt(piece, earlier[-1] if earlier else None, questions))
            earlier.append(attempt)
    for piece in scratch.values():
        for attempt in by_variant[piece.submission.variant]:
            if any(each.entry.file == piece.entry.file for each in attempt.pieces) and piece not in attempt.pieces:
                attempt.join(piece)
    return [attempt.submission(doubt if len(attempts) > 1 else "") for attempt in attempts]


def continued(earlier: Submission, later: Submission) -> Submission:
    """The later of two files that were read apart, with the answers of the earlier that it leaves standing."""
    first, second = (Piece(Entry(each.source, answers=each.answers), each) for each in (earlier, later))
    return _Attempt(second, _Attempt(first, None, {}), {}).submission("")


def choose_attempts(
    submissions: Iterable[Submission], policy: Literal["last", "first", "best"], score: Callable[[Submission], float]
) -> list[Submission]:
    """One submission for each student, whose attempts come the earliest first. What was passed over is a warning."""
    students = defaultdict(list)
    for submission in submissions:
        students[-id(submission) if submission.person is None else submission.person].append(submission)
    chosen = []
    for attempts in students.values():
        if policy == "best" and len(attempts) > 1:
            choice = max(reversed(attempts), key=score)
        else:
            choice = attempts[0 if policy == "first" else -1]
        if others := [attempt.source for attempt in attempts if attempt is not choice]:
            message = Message(
                "the {which} of {count} attempts counts; passed over: {others}",
                which=_POLICIES[policy],
                count=len(attempts),
                others=joined("; ", others),
            )
            choice.warnings[:0] = [message] * (message not in choice.warnings)
        chosen.append(choice)
    return chosen


class _Attempt:
    """`origins` has the piece that each answer comes from."""

    def __init__(self, piece: Piece, earlier: "_Attempt | None", questions: Mapping[str, Question]) -> None:
        self.questions = questions
        self.pieces = [piece]
        self.origins = dict.fromkeys(piece.entry.steps, piece)
        self.notes: list[str] = []
        if earlier:
            self._keep_standing_answers(piece, earlier)

    def _keep_standing_answers(self, piece: Piece, earlier: "_Attempt") -> None:
        for other in earlier.pieces:
            steps = [step for step, origin in earlier.origins.items() if origin is other and step not in self.origins]
            if steps and not _replaces(piece, other):
                self.pieces.insert(-1, other)
                self.origins |= dict.fromkeys(steps, other)
                if not piece.entry.steps.isdisjoint(other.entry.steps):
                    self.notes.append(
                        Message(
                            "{later} does not answer {steps} again, so the earlier answers of {earlier} stand",
                            later=piece.entry.source,
                            steps=listed(map(StepId, sorted(steps))),
                            earlier=other.entry.source,
                        )
                    )

    def is_continued_by(self, entry: Entry) -> bool:
        others = [piece.entry for piece in self.pieces]
        if not (entry.steps and self.origins) or any(_are_of_one_quiz(entry, other) for other in others):
            return False
        return not any(are_rivals(entry, other, self.questions) for other in others)

    def join(self, piece: Piece) -> None:
        """The answers that are already here stay."""
        for other in self.pieces:
            if steps := _disagreements(other.entry, piece.entry, self.questions):
                self.notes.append(
                    Message(
                        "{later} has other values for {steps}; those of {earlier} count",
                        later=piece.entry.source,
                        steps=listed(map(StepId, steps)),
                        earlier=other.entry.source,
                    )
                )
        self.pieces.append(piece)
        self.origins = dict.fromkeys(piece.entry.steps, piece) | self.origins

    def submission(self, doubt: str) -> Submission:
        parts = [piece.submission for piece in self.pieces]
        answers = {step: answer for part in parts for step, answer in part.answers.items()}
        answers |= {step: piece.submission.answers[step] for step, piece in self.origins.items()}
        warnings = [*filter(None, [doubt]), *self.notes, *(warning for part in parts for warning in part.warnings)]
        return replace(
            parts[-1],
            answers=answers,
            source=joined(" + ", dict.fromkeys(part.source for part in parts)),
            submitted_at=max(filter(None, (part.submitted_at for part in parts)), default=None),
            base_power=next(filter(None, (part.base_power for part in reversed(parts))), None),
            warnings=list(dict.fromkeys(warnings)),
            coauthors=tuple(dict.fromkeys(name for part in parts for name in part.coauthors)),
        )


def _is_scratch_of_any(piece: Piece, pieces: Sequence[Piece]) -> bool:
    variant = piece.submission.variant
    return any(each.submission.variant == variant and is_scratch(piece.entry, each.entry) for each in pieces)


def _replaces(later: Piece, earlier: Piece) -> bool:
    """Whether nothing of the earlier piece stands. In a form, a box that is left empty is an answer too."""
    new, old = later.entry, earlier.entry
    bases = {later.submission.base_power, earlier.submission.base_power} - {None}
    if _are_of_one_quiz(new, old) or not new.steps or len(bases) > 1:
        return True
    is_one_form = bool(new.header) and (new.file, new.header) == (old.file, old.header)
    return is_one_form and not new.steps.isdisjoint(old.steps)


def _are_of_one_quiz(first: Entry, second: Entry) -> bool:
    return first.is_quiz_attempt and second.is_quiz_attempt and first.file == second.file


def _disagreements(first: Entry, second: Entry, questions: Mapping[str, Question]) -> list[str]:
    """Only asked steps are compared."""
    shared = sorted((first.steps & second.steps & questions.keys()) - {BASE_POWER.id})
    return [step for step in shared if not are_one_answer(first.answers[step], second.answers[step], questions[step])]


def _in_order(pieces: Sequence[Piece]) -> tuple[list[Piece], str]:
    """The earliest first, and a warning if that is in doubt.

    The best evidence that all of them have decides: the time of handing in, the attempt's number, a date that the
    student wrote, the time of the file, and a word or a number in its name. Otherwise they stay in their order.
    """
    entries = [piece.entry for piece in pieces]
    times = [entry.submitted_at for entry in entries]
    clocks: list[Sequence[datetime | int | None]] = [times, [entry.attempt_number for entry in entries]]
    if len({entry.file for entry in entries}) > 1:
        clocks.append([entry.dated or date_in(_stem(entry.file)) for entry in entries])
        clocks.append(_without_jitter([entry.submitted_at or entry.saved_at for entry in entries]))
        clocks.append([upload_number(entry.file) for entry in entries])
    elif any(times):  # A row that was typed in by hand stays after the one above it.
        clocks.append(list(accumulate(times, lambda above, time: time or above, initial=datetime.min))[1:])
    known = [clock for clock in clocks if None not in clock]
    is_numbered = all(are_versions(entries[0].file, entry.file) for entry in entries)

    def by_name(entry: Entry) -> tuple[object, ...]:
        return _lateness(_stem(entry.file)), _numbers_in(entry.file) * is_numbered, _lateness(entry.sheet)

    keys = [(*(clock[at] for clock in known), *by_name(entry)) for at, entry in enumerate(entries)]
    order = sorted(range(len(pieces)), key=keys.__getitem__)
    doubt: str = ""
    others = [entry.other_time or entry.submitted_at or datetime.min for entry in entries]
    if any(entry.other_time for entry in entries) and any(
        others[one] > others[two] or entries[one].file != entries[two].file for one, two in pairwise(order)
    ):
        last = entries[order[-1]].submitted_at or datetime.min
        doubt = Message(
            "the day and month of the attempts are ambiguous; the last was taken to be of {day}", day=f"{last:%Y-%m-%d}"
        )
    elif any(keys[one] == keys[two] and entries[one].file != entries[two].file for one, two in pairwise(order)):
        doubt = Message(
            "nothing shows which of the files is the later, so they count in the order in which they were read"
        )
    return [pieces[at] for at in order], doubt


def _without_jitter(times: list[datetime | None]) -> list[datetime | None]:
    moments: dict[datetime | None, datetime] = {}
    for earlier, time in pairwise([None, *sorted(filter(None, times))]):
        assert time
        moments[time] = moments[earlier] if earlier and time - earlier <= _ONE_MOMENT else time
    return [moments.get(time) for time in times]


def _stem(file: str) -> str:
    return PurePosixPath(file).stem


def _lateness(name: str) -> int:
    """1 for a name such as `final`, and -1 for one such as `draft`."""
    return 1 if _CORRECTION.search(name) else -bool(_DRAFT.search(name))


def _numbers_in(file: str) -> tuple[int, ...]:
    return tuple(int(number[:18]) for number in re.findall(r"\d+", file.removesuffix(PurePosixPath(file).suffix)))
