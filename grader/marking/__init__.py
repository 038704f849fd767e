"""From answers and a solution to verdicts. No files are read here."""

from faultbook.grader.marking.marker import Marker
from faultbook.grader.marking.marks import MISTAKES, Mark, MarkedSubmission, Verdict
from faultbook.grader.marking.shared_errors import flag_shared_errors

__all__ = ["MISTAKES", "Mark", "MarkedSubmission", "Marker", "Verdict", "flag_shared_errors"]
