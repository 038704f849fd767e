"""From answers and a solution to verdicts. No files are read here."""

from .marker import Marker
from .marks import MISTAKES, Mark, MarkedSubmission, Verdict
from .shared_errors import flag_shared_errors

__all__ = ["MISTAKES", "Mark", "MarkedSubmission", "Marker", "Verdict", "flag_shared_errors"]
