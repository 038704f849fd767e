"""From files to answers. No marks are given here."""

from faultbook.grader.reading.answers import read_answer
from faultbook.grader.reading.attempts import choose_attempts
from faultbook.grader.reading.batch import Batch, read_submissions
from faultbook.grader.reading.overrides import Override, read_overrides
from faultbook.grader.reading.people import is_same_person
from faultbook.grader.reading.roster import Roster, RosterEntry, read_roster
from faultbook.grader.reading.sources import Upload

__all__ = [
    "Batch",
    "Override",
    "Roster",
    "RosterEntry",
    "Upload",
    "choose_attempts",
    "is_same_person",
    "read_answer",
    "read_overrides",
    "read_roster",
    "read_submissions",
]
