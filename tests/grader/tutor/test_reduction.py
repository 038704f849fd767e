"""The student's own reduction, held against the nodal equations of the circuit that it starts from."""

import random
from collections import Counter
from contextlib import suppress
from functools import cache
from itertools import combinations

import numpy as np
import pytest

from faultbook.derive.solution import solve
from faultbook.grader.language.messages import Language
from faultbook.grader.tutor import summary
from faultbook.grader.tutor.lesson import Lesson
from faultbook.grader.tutor.moves import MOVES, NotAllowedError
from faultbook.grader.tutor.teaching import Teacher
from faultbook.grader.tutor.workbench import Move, Workbench, name_of
from tests.derive.assignments import assignment
from tests.derive.network.random_networks import RandomNetwork
from tests.grader.tutor.students import beginning, make_suggested_move, numbers_in, reveal, stored, teacher_of, text_of

# Per unit. A and B feed the corners 1 and 2 of a delta, whose third corner leads to the fault.
BRIDGE = """
[base]
S = "100 MVA"
U = "115 kV"
[element]
A = {type = "branch", to = "1", x = 1, E = 1.2}
B = {type = "branch", to = "2", x = 2, E = 1}
P = {type = "branch", from = "1", to = "2", x = 5}
Q = {type = "branch", from = "1", to = "3", x = 2}
R = {type = "branch", from = "2", to = "3", x = 3}
U = {type = "branch", from = "3", to = "4", x = 3}
V = {type = "branch", from = "3", to = "4", x = 6}
[fault.K]
bus = "4"
[ask]
"x_sum.K" = 1
"E_sum.K" = 1
"""


@cache
def bridge():
    return Teacher(Lesson(solve(assignment(BRIDGE))), Language("en"))


def reducing():
    tutor = beginning(bridge())
    tutor.reduce()
    return tutor


def thevenin(branches, bus):
    """From Kirchhoff's laws, with the branch currents as unknowns too, so that an impedance may be zero."""
    nodes = sorted({node for branch in branches for node in (branch.start, branch.end) if node})
    incidence = np.array([[(branch.end == node) - (branch.start == node) for branch in branches] for node in nodes])
    impedances = np.diag([branch.z.value for branch in branches])
    matrix = np.block([[impedances, incidence.T], [incidence, np.zeros((len(nodes), len(nodes)))]])
    emfs = [branch.emf.value if branch.emf else 0 for branch in branches] + [0] * len(nodes)
    at = len(branches) + nodes.index(bus)
    voltages = np.linalg.lstsq(matrix, np.array([emfs, -np.eye(len(emfs))[at]]).T, rcond=None)[0][at]
    return voltages[1], voltages[0]


def any_move(bench, chance, number):
    """Among neighbouring branches. Moves that add branches are tried less, so that the reduction ends."""
    shape = bench.shape
    stars = [
        shape.at(node)
        for node in sorted({branch.end for branch in shape.branches} | {b.start for b in shape.branches} - {None})
    ]
    pairs = [pair for star in stars for pair in combinations(star, 2)]
    tries = [(kind, pair) for pair in pairs for kind in ("series", "parallel", "merge")]
    threes = [(*pair, third) for pair in pairs for third in shape.branches if third not in pair]
    tries += [
        (kind, three)
        for three in chance.sample(threes, min(len(threes), 40))
        for kind in MOVES
        if number < 25 or "_" not in kind
    ]
    least = min((len(star) for star in stars if len(star) > 2), default=0)
    last_resorts = [("star_delta", star) for star in sorted(stars, key=len)]
    tries += [each for each in last_resorts if len(each[1]) == least and number < 25]
    for kind, picked in chance.sample(tries, len(tries)) + last_resorts:
        with suppress(NotAllowedError):
            MOVES[kind](shape, picked)
            return kind, bench.after(Move(kind, tuple(map(name_of, picked)), number))
    raise AssertionError("no move is allowed")


def test_any_order_of_valid_moves_ends_in_the_same_equivalent():
    made = Counter()
    for seed in range(8):
        network = RandomNetwork(seed)
        solution, chance = solve(assignment(network.text(faults=["K2"]))), random.Random(seed)
        for reduction in (each for each in solution.reductions * 2 if each.z and each.z.value):
            bench, number = Workbench.of(solution, reduction), 0
            while not bench.is_finished:
                assert seed > 2 or bench.suggestion
                kind, bench = any_move(bench, chance, number)
                number, made[kind] = number + len(bench.made), made[kind] + 1
            (last,) = bench.shape.branches
            found = last.z.value, last.emf.value if last.emf else 0
            assert found == pytest.approx(thevenin(reduction.circuit.branches, reduction.kept[0]), rel=1e-6, abs=1e-9)
    assert min(made[kind] for kind in MOVES) >= 5


@pytest.mark.parametrize(
    ("kind", "names", "why"),
    [
        ("series", "AQ", "A third branch leaves node 1: x . So"),
        ("series", "UV", "both ends in common"),
        ("series", "APQ", "More than two of these branches meet at node 1"),
        ("series", "AU", "do not make one chain"),
        ("series", "A", "at least two"),
        ("parallel", "QR", "the same two nodes"),
        ("merge", "AB", "different nodes"),
        ("merge", "AP", "lie between two nodes"),
        ("delta_star", "APQ", "A delta is three branches"),
        ("delta_star", "ABP", "different EMFs"),
        ("star_delta", "PQR", "A star is three or more"),
        ("star_delta", "QRU", "Node 3 would go"),
        ("star_delta", "QRUV", "side by side"),
    ],
)
def test_a_move_that_is_not_allowed_is_explained(kind, names, why):
    tutor = reducing()
    assert why in " ".join(text_of(bridge().refusal(tutor.move(kind, names).refusal)).split())
    assert tutor.progress.moves == {}


def test_a_student_reduces_in_their_own_order():
    tutor = reducing()

    def move(kind, names, *answers):
        assert tutor.move(kind, names) is None
        made = [step.where[0] for step in tutor.bench.made]
        assert [tutor.answer(typed).kind for typed in answers] == ["right"] * len(made)
        return made

    at_1, at_2, at_3 = move("delta_star", "PQR", "5*2/10", "5*3/10", "2*3/10")
    assert {1.5, 0.6} <= {float(each) for each in text_of(bridge().circuit(tutor)[0]).split() if "." in each}
    (both,) = move("parallel", "UV", "2")
    (tail,) = move("series", [at_3, both], "2,6")
    (left,), (right,) = move("series", ["A", at_1], "2"), move("series", ["B", at_2], "3,5")
    assert tutor.move("parallel", [left, right]).refusal.reason == "emfs_differ"
    merged, _ = move("merge", [left, right], "2*3,5/5,5", "(1,2/2 + 1/3,5)/(1/2 + 1/3,5)")
    assert 3.873 not in numbers_in(bridge().circuit(tutor)[0])
    move("series", [merged, tail], "7/5,5 + 2,6")
    assert stored(tutor).path == []
    assert summary.in_all(tutor.progress) == summary.Tally(unaided=2)


def test_a_slip_in_a_move_is_named_and_the_move_can_be_taken_back():
    tutor = reducing()
    tutor.move("delta_star", "PQR")
    assert bridge().whereabouts(tutor, tutor.current) == "The new branch joins nodes 1 and O1."
    assert tutor.answer("5 + 2 + 5*2/3").mark.mistake == "star-delta-inverted"
    tutor.undo()
    tutor.move("parallel", "UV")
    assert tutor.answer("3+6").mark.mistake == "series-for-parallel"
    reveal(tutor)
    tutor.undo()
    assert len(tutor.bench.shape.branches) == 6


def test_a_total_whose_last_move_was_revealed_earns_nothing():
    tutor = reducing()
    while tutor.bench:
        reveal(tutor) if tutor.current else make_suggested_move(tutor)
    assert summary.by_goal(tutor.progress)["x_sum.K"].revealed == 1


def test_an_open_conductor_keeps_both_its_sides():
    lesson = teacher_of("open-conductor").lesson
    bench = lesson.bench(lesson.found_by_reducing[lesson.step("x1_sum.L1")], ())
    while not bench.is_finished:
        kind, branches = bench.suggestion
        bench = bench.after(Move(kind, tuple(map(name_of, branches)), len(bench.solution.derivation.steps)))
    assert sum(branch.z.value for branch in bench.shape.branches) == pytest.approx(
        sum(branch.z.value for branch in bench.reduction.circuit.branches)
    )
    assert {branch.end for branch in bench.shape.branches} == set(bench.shape.kept)
