"""Many replays in one pass, on a divider: x = a + b, and I = E / x."""

from math import nan

import pytest

from faultbook.derive.kernel.derivation import Derivation
from faultbook.derive.kernel.formula import Formula
from faultbook.derive.kernel.replay import Change, Replay
from faultbook.derive.kernel.replays import Alternatives, Changes, Replays

WORKING = Derivation().about("K")
A, B, E = WORKING.state("a", 1, "pu"), WORKING.state("b", 3, "pu"), WORKING.state("E", 12, "pu")
TOTAL = WORKING.find("x", "pu", Formula("one + two")(one=A, two=B))
CURRENT = WORKING.find("I", "pu", Formula("E / x")(E=E, x=TOTAL))
DIFFERENCE, ROOT = Formula("two - one")(one=A, two=B), Formula("(two - 4 * one)**0.5")(one=A, two=B)


def currents(changes, pinned=None):
    (values,) = Replays(Replay(pinned or {}), changes).calculated([CURRENT])
    return pytest.approx(values.tolist(), nan_ok=True)


def with_alternatives():
    changes = Changes([Change(pinned={A: 3.0})])
    changes.add_alternatives(Alternatives(TOTAL, [DIFFERENCE, ROOT]))
    changes.add([Change({TOTAL: DIFFERENCE, CURRENT: Formula("E * x")(E=E, x=TOTAL)})])
    return changes


def test_each_change_is_made_alone_and_no_real_value_is_nan():
    assert currents(with_alternatives()) == [12 / 6, 12 / 2, nan, 12 * 2]


def test_the_same_changes_follow_each_students_own_numbers():
    changes = with_alternatives()
    for _ in range(2):
        assert currents(changes, {B: 13.0}) == [12 / 16, 12 / 12, 12 / 3, 12 * 12]
        assert currents(changes, {B: 5.0}) == [12 / 8, 12 / 4, 12 / 1, 12 * 4]


def test_more_changes_leave_the_first_ones_as_they_were():
    changes = with_alternatives()
    more = changes.followed_by([Change(pinned={A: 9.0}), Change({TOTAL: DIFFERENCE})])
    assert currents(more) == [2, 6, nan, 24, 1, 6]
    assert currents(changes) == [2, 6, nan, 24]
    assert sorted(more.with_a_rule_for([TOTAL])) == [1, 2, 3, 5]


def test_each_step_is_pinned_in_turn():
    assert currents(Changes.pinning_each([A, TOTAL, E], [3.0, 1.0, 20.0])) == [12 / 6, 12 / 1, 20 / 4]
