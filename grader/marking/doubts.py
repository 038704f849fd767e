"""Sheets that the instructor should look at: those that no story explains, and those that two do."""

import math
from collections.abc import Callable, Sequence

from ...derive.kernel.formula import steps_behind
from .marks import TWO_STORIES, UNEXPLAINED, MarkedSubmission
from .story import Story

# A second story is a rival unless the first is this many times likelier.
RIVAL = 5
# A sheet is unexplained where so many of its answers are, and they are this share of all, or of the starting values.
LEAST_UNEXPLAINED, OF_ALL, OF_STARTING_VALUES = 3, 0.5, 0.75


def with_benefit_of_the_doubt(
    stories: Sequence[Story], marked_by: Callable[[Story], MarkedSubmission]
) -> MarkedSubmission:
    """The marks by the likeliest story, or by a rival to it that gives more points."""
    rivals = [(story, marked_by(story)) for story in stories if story.cost < stories[0].cost + math.log(RIVAL)]
    story, marked = max(rivals, key=lambda rival: rival[1].score)
    if _is_unexplained(story, marked):
        marked.doubts = [UNEXPLAINED]
        # Among so many stray numbers, one or two are bound to look like a slip.
        for mark in (each for each in marked.marks if each.mistake):
            mark.verdict, mark.mistake, mark.slip, mark.slip_at = "wrong", None, None, None
    elif (least := min(other.score for _, other in rivals)) < marked.score:
        marked.doubts, marked.other_score = [TWO_STORIES], least
    return marked


def _is_unexplained(story: Story, marked: MarkedSubmission) -> bool:
    """Invented starting values would carry all the rest, so those count by themselves too."""
    answers = [mark for mark in marked.marks if mark.value is not None and not mark.step.options]
    wrong = {mark.step.origin for mark in answers if mark.verdict == "wrong"}
    if len(wrong) < LEAST_UNEXPLAINED:
        return False
    answered = set(story.evidence.answered)
    starting = {step for step in answered if not step.options and answered.isdisjoint(steps_behind(step, ())[1:])}
    from_the_start = len(wrong & starting) >= max(LEAST_UNEXPLAINED, OF_STARTING_VALUES * len(starting))
    return from_the_start or len(wrong) >= OF_ALL * len(answers)
