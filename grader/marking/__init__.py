"""From answers and a solution to verdicts. No files are read here."""

from .marker import Marker
from .marks import Mark, MarkedSubmission, Verdict
from .shared_errors import flag_shared_errors

__all__ = ["Mark", "MarkedSubmission", "Marker", "Verdict", "flag_shared_errors"]
