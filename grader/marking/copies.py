"""The story in which some answers are those of another variant."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ...derive.errors import InputError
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


class Variants:
    """Every variant's right answers. They are solved when a sheet first calls for them."""

    def __init__(self, labels: Sequence[str], keys_of: Callable[[str], Sequence[Key]]) -> None:
        self._labels = labels
        self._keys_of = keys_of
        self._right_values: dict[str, Any] = {}

    def copied_from(self, opening: Story, best: Story, odds: float) -> Copy | None:
        """A copy that is `odds` times likelier than `best`, the likeliest own work. `opening` is that with no slips."""
        evidence = opening.evidence
        cost_of_copying = -math.log(COPYING / max(len(self._labels) - 1, 1) / odds)
        own_cost = min(best.cost, -math.log(INVENTING) + len(evidence.items) * math.log(_RANGE_OF_GUESSES))
        # Most sheets are explained too well for any copy to matter, and no other variant need be solved for them.
        if own_cost < cost_of_copying + sum(evidence.perfect_costs) - math.log(EACH_ANSWER):
            return None
        costs, follows = evidence.fit([self._right(item.step.id) for item in evidence.items], len(self._keys), _SLACK)
        follows &= self._variant_of != evidence.key.solution.variant
        costs = np.where(follows, costs, np.inf)
        # An answer that the student's own work gives as well, as where two variants share data, counts as their own.
        totals = np.minimum(costs - math.log(EACH_ANSWER), np.array(opening.costs)[:, None]).sum(axis=0)
        totals = np.minimum(totals, costs.sum(axis=0) - math.log(WHOLE_SHEET))
        source = int(totals.argmin())
        # However odd one match is, it may be chance.
        if totals[source] + cost_of_copying > own_cost or follows[opening.unexplained, source].sum() < 2:
            return None
        return Copy(self._keys[source].solution.variant, frozenset(np.flatnonzero(follows[:, source]).tolist()))

    @cached_property
    def _keys(self) -> list[Key]:
        keys: list[Key] = []
        for label in self._labels:
            # A faulty row of the table is reported to those who have that variant, and stops nobody else.
            with suppress(InputError):
                keys += self._keys_of(label)
        return keys

    @cached_property
    def _variant_of(self) -> Any:
        return np.array([key.solution.variant for key in self._keys])

    def _right(self, step_id: str) -> Any:
        if step_id not in self._right_values:
            steps = (key.solution.derivation.steps.get(step_id) for key in self._keys)
            self._right_values[step_id] = np.array([step.value if step else math.nan for step in steps])
        return self._right_values[step_id]
