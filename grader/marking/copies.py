"""The story in which some answers are those of another variant."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from .key import Key
from .story import Story

# The chance that a sheet has answers from another variant, and then that all are, or else that any one is.
COPYING, WHOLE_SHEET, EACH_ANSWER = 0.02, 0.5, 0.5
# An honest student accused is the worst error, so a copy must be this many times likelier than any own work.
BEYOND_DOUBT = 30000
PLAUSIBLE = 1 / 30
# Invented numbers are no copy either. They lie anywhere within four decades, as ln(ratio).
INVENTING, _RANGE_OF_GUESSES = 0.01, 9
# Copied answers were rounded all the way from the data, and not just from the answers before them.
_SLACK = 1.5


class Copy(NamedTuple):
    """`answers` are the numbers of those that are right for `variant`."""

    variant: str
    answers: frozenset[int]


def copied_from(
    opening: Story,
    best: Story,
    variant_count: int,
    other_variants: Callable[[], Mapping[str, Sequence[Key]]],
    odds: float,
) -> Copy | None:
    """A copy that is `odds` times likelier than `best`, the likeliest own work. `opening` is that with no slips."""
    evidence = opening.evidence
    cost_of_copying = -math.log(COPYING / max(variant_count - 1, 1) / odds)
    own_cost = min(best.cost, -math.log(INVENTING) + len(evidence.items) * math.log(_RANGE_OF_GUESSES))
    # Most sheets are explained too well for any copy to matter, and the other variants need not be solved for them.
    if own_cost < cost_of_copying + sum(evidence.perfect_costs) - math.log(EACH_ANSWER):
        return None
    keys = [key for of_variant in other_variants().values() for key in of_variant]
    if not keys:
        return None
    right_values = [np.array([_value_in(key, item.step.id) for key in keys]) for item in evidence.items]
    costs, follows = evidence.fit(right_values, len(keys), _SLACK)
    costs = np.where(follows, costs, np.inf)
    # An answer that the student's own work gives as well, as where two variants share data, counts as their own.
    totals = np.minimum(costs - math.log(EACH_ANSWER), np.array(opening.costs)[:, None]).sum(axis=0)
    totals = np.minimum(totals, costs.sum(axis=0) - math.log(WHOLE_SHEET))
    source = int(totals.argmin())
    # However odd one match is, it may be chance.
    if totals[source] + cost_of_copying > own_cost or follows[opening.unexplained, source].sum() < 2:
        return None
    return Copy(keys[source].solution.variant, frozenset(np.flatnonzero(follows[:, source]).tolist()))


def _value_in(key: Key, step_id: str) -> complex:
    step = key.solution.derivation.steps.get(step_id)
    return step.value if step else math.nan
