"""The search for the simplest story that explains a whole sheet.

It starts from the story with no slips. Wherever an answer does not follow, it tries every change that could be behind
that answer, all at once, and goes on from those that make the sheet likelier.
"""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ...derive.kernel.formula import Formula
from ...derive.kernel.replay import Change
from ...derive.kernel.replays import Replays
from ...derive.kernel.slips import Slip
from .story import Story
from .suspects import Lineup, Suspect
from .unknown_slips import unknown_slips

# A false name is worse than none, so a named slip must beat an unknown one by this factor.
CLEARLY = 8
# A slip is this much likelier from a student who has made it elsewhere.
HABIT = 10
COPIED_OUT_WRONG = 0.3
IN_PROPORTION = 0.05
PROPORTIONAL = Formula("ratio * abs(I)")
_NEXT_TO = 0.02
_ELECTRICAL = ("kA", "kV", "MVA")

# How much is searched: the stories that are gone on from, the changes kept of each, and how far behind one may be.
_MOST_ROUNDS, _MOST_KEPT, _BEAM = 8, 3, 7.0


def diagnose(openings: Sequence[Story]) -> list[Story]:
    """The stories that were tried, the likeliest first. `openings` are those with no slips, one for each key."""
    stories, pursued = list(openings), set()
    told = {(story.evidence, frozenset(story.changes)) for story in stories}
    for _ in range(_MOST_ROUNDS):
        stories.sort(key=lambda story: story.cost)
        in_reach = (story for story in stories if story.cost < stories[0].cost + _BEAM)
        story = next((each for each in in_reach if each not in pursued and not all(each.follows)), None)
        if story is None:
            break
        pursued.add(story)
        for change, cost in _best_changes(story):
            if (plot := (story.evidence, frozenset((*story.changes, change)))) not in told:
                told.add(plot)
                stories.append(story.with_change(change, cost))
    return sorted(stories, key=lambda story: story.cost)


def _best_changes(story: Story) -> Iterator[Suspect]:
    """A few that make the sheet likelier, no two of which explain the same answers."""
    evidence = story.evidence
    lineup = _slips_and_routes(story)
    lineup = lineup.followed_by([*_in_proportion(story), *_copied_out_wrong(story), *unknown_slips(story)])
    # A change that costs more than a perfect fit would gain need not be tried.
    is_open = lineup.costs < sum(story.costs) - sum(evidence.perfect_costs)
    if not is_open.any():
        return
    expected = Replays(story.replay, lineup.filed).calculated(evidence.answered)
    follows = evidence.follows(expected, len(lineup.changes))
    explains_more = follows[story.unexplained].any(axis=0)
    left = np.flatnonzero(is_open & explains_more & ~_refuted(story, lineup.mistakes != "", expected, follows))
    if not left.size:
        return
    costs, _ = evidence.fit([each[left] if type(each) is np.ndarray else each for each in expected], left.size)
    totals = costs.sum(axis=0) + lineup.costs[left]
    likeliest_first = totals.argsort(kind="stable")
    explained: set[bytes] = set()
    for number in left[likeliest_first][totals[likeliest_first] < sum(story.costs)]:
        if (answers := follows[:, number].tobytes()) not in explained and len(explained) < _MOST_KEPT:
            explained.add(answers)
            yield Suspect(lineup.changes[number], lineup.costs.item(number))


def _refuted(story: Story, is_slip: Any, expected: Sequence[Any], follows: Any) -> Any:
    """Which suspects are ruled out, however well they fit."""
    evidence = story.evidence
    # A right answer that a slip would have spoilt shows that the slip was not made.
    is_refuted = is_slip & ~follows[np.logical_and(evidence.right, story.follows)].all(axis=0)
    # Nothing is carried from a trivial answer, so no change may lead to it, but for a named slip such as E″ = 1.
    for number in filter(evidence.is_trivial, story.unexplained):
        typed = evidence.values[number]
        leads_to_it = abs(expected[number] - typed) < _NEXT_TO * abs((story.expected[number] or 0) - typed)
        is_refuted |= (leads_to_it | follows[number]) & ~(is_slip & follows[number] & (typed != 0))
    return is_refuted


def _slips_and_routes(story: Story) -> Lineup:
    answers = [story.evidence.answered[number] for number in story.unexplained]
    lineup = story.evidence.key.suspects.behind(answers, story.pinned)
    cost_of_a_name = np.where(lineup.mistakes != "", math.log(CLEARLY), 0)
    for slip in (change for change in story.changes if isinstance(change, Slip)):
        cost_of_a_name[lineup.mistakes == slip.mistake] = math.log(CLEARLY / HABIT)
    costs = lineup.costs + cost_of_a_name
    # A story has one rule for a step.
    costs[lineup.filed.with_a_rule_for(story.rules)] = math.inf
    return lineup._replace(costs=costs)


def _copied_out_wrong(story: Story) -> Iterator[Suspect]:
    """The student wrote one value down and went on with another: the one that their working gave."""
    *earlier, _ = story.unexplained
    for number in earlier:
        step = story.evidence.answered[number]
        if step in story.pinned and step not in story.copied_out_wrong and story.expected[number] is not None:
            yield Suspect(Change(pinned={step: story.expected[number]}), -math.log(COPIED_OUT_WRONG))


def _in_proportion(story: Story) -> Iterator[Suspect]:
    """A fault's other currents, voltages and powers may be found from one current, by the ratios of the circuit."""
    evidence, key = story.evidence, story.evidence.key
    for number, current in enumerate(evidence.answered):
        if current.unit != "kA" or evidence.right[number] or not (current in story.pinned and current.value):
            continue
        scale, rules = abs(story.pinned[current] / current.value), {}
        for later in (each for each in story.unexplained if each > number):
            item, step = evidence.items[later], evidence.answered[later]
            is_akin = key.owner(item.step) == key.owner(evidence.items[number].step) and step.unit in _ELECTRICAL
            if is_akin and step not in story.rules and item.error(evidence.values[later], scale * step.value) <= 1:
                ratio = key.solution.derivation.unlisted("ratio", step.value / abs(current.value), "pu")
                rules[step] = PROPORTIONAL(ratio=ratio, I=current)
        if rules:
            yield Suspect(Change(rules), -math.log(IN_PROPORTION / len(rules)))
