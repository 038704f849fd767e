"""From files to answers. No marks are given here."""

from .answers import read_answer
from .attempts import choose_attempts
from .batch import Batch, read_submissions
from .overrides import Override, read_overrides
from .owners import newcomers, students_meant
from .roster import Roster, RosterEntry, read_roster
from .sources import Upload

__all__ = [
    "Batch",
    "Override",
    "Roster",
    "RosterEntry",
    "Upload",
    "choose_attempts",
    "newcomers",
    "read_answer",
    "read_overrides",
    "read_roster",
    "read_submissions",
    "students_meant",
]
