"""Schemes and circuits are read back from their shapes, as a reader's eye would follow them."""

import re
from collections import Counter
from itertools import combinations, pairwise
from random import Random

import pytest

from faultbook.grader.language.runs import Run
from faultbook.grader.sheets.drawing import draw, figure_of
from faultbook.grader.sheets.drawing.model import Arm, Circuit, Device, Scheme
from faultbook.grader.sheets.drawing.shapes import BUSBAR, FONT_SIZE, MM, WIRE, Box, Circle, Stroke, Text

TERMINALS = {
    1: ["system", "generator", "motor", "load", "neutral", "branch"],
    2: ["line", "line", "conductor", "transformer", "reactor", "branch"],
    3: ["transformer3", "split", "twin_reactor"],
}


def label(text):
    return [Run(text)]


def random_ends(random, size, meshes):
    buses = [f"b{n}" for n in range(size)]
    ends = [(random.choice(buses[max(0, n - 4) : n]), buses[n]) for n in range(1, size)]
    ends += [tuple(random.sample(buses, 2)) for _ in range(meshes)]
    return buses, ends + [(random.choice(buses),) for _ in range(4)]


def random_scheme(seed, size=12):
    random = Random(seed)
    buses, ends = random_ends(random, size, seed % 4)
    devices = [
        Device(random.choice(TERMINALS[len(on)]), on, [label(f"d{n}"), label("115/10,5 кВ")][: random.randint(1, 2)])
        for n, on in enumerate([*ends, tuple(random.sample(buses, 3))])
    ]
    return Scheme({bus: label(bus) for bus in buses}, devices, [(random.choice(buses), label(f"К{n}")) for n in "123"])


def circuit_of(ends, value="0,333", faults=()):
    arms = [
        Arm(on[0] if len(on) == 2 else None, on[-1], [label(f"d{n}"), label(value)], [label("E")] * (n % 2))
        for n, on in enumerate(ends)
    ]
    return Circuit(arms, {node: label(node) for on in ends for node in on}, faults)


def random_circuit(seed, size=16):
    buses, ends = random_ends(Random(seed), size, seed % 6)
    return circuit_of(ends, "0,0795 + j0,173" if seed % 2 else "0,333", [(buses[-1], label("К"))])


def complete_graph(size):
    return circuit_of(list(combinations([f"b{n}" for n in range(size)], 2)))


def chain(length, value):
    return circuit_of([("b0",), *((f"b{n}", f"b{n + 1}") for n in range(length))], value)


def lies_on(point, shape):
    if isinstance(shape, Circle):
        off_rim = abs(point - shape.centre) - shape.radius
        return off_rim < 0.01 and (shape.fill is not None or off_rim > -0.01)
    return any(Box.around([point]).grown(0.01).is_cut_by(*leg) for leg in pairwise(shape.points))


def touch(one, other, except_on=()):
    """A line that ends on another joins it; one that passes over it does not."""
    if not one.box.overlaps(other.box):
        return False
    if isinstance(one, Circle) and isinstance(other, Circle):
        return abs(one.centre - other.centre) < one.radius + other.radius
    return any(
        lies_on(point, second) and not any(lies_on(point, shape) for shape in except_on)
        for first, second in ((one, other), (other, one))
        for point in ([first.centre] if isinstance(first, Circle) else [first.points[0], first.points[-1]])
    )


def clusters(shapes, except_on=()):
    found = []
    for shape in shapes:
        touched = [cluster for cluster in found if any(touch(shape, other, except_on) for other in cluster)]
        found = [cluster for cluster in found if not any(cluster is other for other in touched)]
        found.append([shape, *(other for cluster in touched for other in cluster)])
    return found


def nearest(text, groups):
    def distance(box):
        point = text.box.centre
        return abs(
            complex(
                max(box.left - point.real, 0, point.real - box.right),
                max(box.top - point.imag, 0, point.imag - box.bottom),
            )
        )

    return min(groups, key=lambda group: min(distance(shape.box) for shape in group))


def read_connections(drawing):
    """How many of the drawn devices join each set of buses."""
    shapes = figure_of(drawing).shapes
    lines = [shape for shape in shapes if not isinstance(shape, Text)]
    if isinstance(drawing, Scheme):
        bars = [shape for shape in lines if shape.width == BUSBAR]
        conductors = bars + [s for s in lines if isinstance(s, Circle) and any(lies_on(s.centre, bar) for bar in bars)]
    else:
        conductors = [shape for shape in lines if shape.width == WIRE]
    nets = clusters(conductors)
    buses = {s.text: nearest(s, nets) for s in shapes if isinstance(s, Text) and re.fullmatch(r"b\d+", s.text)}
    devices = clusters(
        [shape for shape in lines if not any(shape is other for other in conductors)], except_on=conductors
    )
    joined = [
        frozenset(name for name, net in buses.items() if any(touch(a, b) for a in device for b in net))
        for device in devices
    ]
    return Counter(filter(None, joined))


def stated_connections(drawing):
    if isinstance(drawing, Scheme):
        return Counter(frozenset(device.buses) for device in drawing.devices)
    return Counter(frozenset({arm.start, arm.end} - {None}) for arm in drawing.arms)


def clashes(drawing):
    shapes = figure_of(drawing).shapes
    # The letter of a machine is part of its symbol.
    texts = [shape for shape in shapes if isinstance(shape, Text) and shape.text not in ("G", "M")]
    return [
        (text.text, shape)
        for text in texts
        for shape in shapes
        if shape is not text
        and text.box.overlaps(shape.box)
        and (
            not isinstance(shape, Stroke)
            or any(text.box.grown(shape.width / 2).is_cut_by(*leg) for leg in pairwise(shape.points))
        )
    ]


def hops(drawing):
    wires = [shape for shape in figure_of(drawing).shapes if isinstance(shape, Stroke) and shape.width == WIRE]
    return sum(
        a.imag > b.imag < c.imag for w in wires for a, b, c in zip(*(w.points[n:] for n in range(3)), strict=False)
    )


def printed_size(drawing):
    """The size of the labels in points, and the height in millimetres."""
    units, width, height = re.search(
        r'viewBox="0 0 (\S+) \S+" width="(.*?)mm" height="(.*?)mm"', draw(drawing)
    ).groups()
    return FONT_SIZE * float(width) * MM / float(units), float(height)


NETWORKS = {
    **{f"scheme {seed}": random_scheme(seed) for seed in range(4)},
    **{f"circuit {seed}": random_circuit(seed) for seed in range(4)},
    "non-planar": complete_graph(5),
    "long chain": chain(15, "0,0795 + j0,173"),
    "parallel arms and islands": circuit_of([("b0", "b1")] * 3 + [("b0",)] * 3 + [("b2", "b3"), ("b4",)]),
    "arm from a node to itself": circuit_of([("b0",), ("b0", "b0")]),
}


@pytest.mark.parametrize("name", NETWORKS)
def test_a_network_is_drawn_true_and_legible(name):
    network = NETWORKS[name]
    assert read_connections(network) == stated_connections(network)
    assert clashes(network) == []
    points, height = printed_size(network)
    assert points >= 7
    assert height <= 201


def test_a_network_too_large_to_search_is_still_drawn_true():
    network = random_circuit(5, size=70)
    assert read_connections(network) == stated_connections(network)
    assert clashes(network) == []


def test_a_cascade_reads_from_left_to_right_whatever_the_order_of_its_devices():
    devices = [
        Device("line", ["3", "2"], [label("W")]),
        Device("transformer", ["3", "4"], [label("T2")]),
        Device("transformer", ["2", "1"], [label("T1")]),
        Device("generator", ["1"], [label("Г")]),
    ]
    shapes = figure_of(Scheme({bus: label(bus) for bus in "1234"}, devices, [("4", label("K"))])).shapes
    texts = sorted((s for s in shapes if isinstance(s, Text) and s.text not in "1234G"), key=lambda s: s.origin.real)
    assert [text.text for text in texts] == ["Г", "T1", "W", "T2", "K"]
    assert len({shape.box.centre.imag for shape in shapes if isinstance(shape, Circle)}) == 1


@pytest.mark.parametrize(("size", "least"), [(4, 0), (5, 1)])
def test_a_full_mesh_has_the_fewest_crossings_and_each_is_a_hop(size, least):
    assert hops(complete_graph(size)) == least


@pytest.mark.parametrize(("buses", "delta_is_left"), [(["2", "1"], True), (["1", "2"], False)])
def test_a_winding_mark_is_on_the_side_of_its_bus(buses, delta_is_left):
    shapes = figure_of(Scheme({"1": [], "2": []}, [Device("transformer", buses, [], ["YN", "D"])])).shapes
    (delta,) = [shape for shape in shapes if isinstance(shape, Stroke) and shape.points[0] == shape.points[-1]]
    middle = sum(shape.centre.real for shape in shapes if isinstance(shape, Circle)) / 2
    assert (delta.box.centre.real < middle) == delta_is_left


def test_a_fault_that_no_arm_reaches_is_shown():
    assert ">К1<" in draw(Circuit([], faults=[("alone", label("К1"))]))


def test_a_network_always_gets_the_same_picture():
    assert draw(random_scheme(2, size=8)) == draw(random_scheme(2, size=8))
