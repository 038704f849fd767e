"""A solution's network, circuits, curves and phasors, labelled in one language for the drawing package."""

from collections.abc import Iterator, Sequence
from typing import Literal

from ...derive.assignment.equipment import Element, Neutral, Wound, is_supply
from ...derive.kernel import units
from ...derive.kernel.exhibits import Branch, CircuitFigure, CurveFigure, PhasorFigure, ProfileFigure, Sweep
from ...derive.kernel.replay import Replay
from ...derive.kernel.step import Step
from ..language.notation import Notation
from ..language.numerals import numeral
from ..language.runs import Label, Run, text_runs
from ..language.symbols import printed_symbol
from .drawing import model
from .wording import listed, sentence, with_unit

# Past these a drawing's labels are too small to read.
MOST_BUSES, MOST_BRANCHES = 30, 70
_SAMPLES = 240


def scheme(notation: Notation) -> model.Scheme | None:
    """The single-line diagram, unless there is no network or it is too large for a page."""
    problem = notation.solution.problem
    if not problem.elements or len(problem.topology.at_bus) > MOST_BUSES or len(problem.elements) > MOST_BRANCHES:
        return None
    elements = sorted(problem.elements.values(), key=lambda element: not is_supply(element))
    buses = {bus: [Run(notation.label(bus))] for element in elements for bus in element.buses}
    faults = []
    for case in problem.cases:
        if case.faulted:
            noun, name = case.faulted
            bus = name if noun == "bus" else problem.elements[name].buses[0]
            faults.append((bus, [Run(notation.label(case.name))]))
    return model.Scheme(buses, [_device(notation, element) for element in elements], faults)


def _device(notation: Notation, element: Element) -> model.Device:
    windings = []
    if isinstance(element, Wound) and element.group:
        windings = [winding.connection for winding in element.windings]
    elif isinstance(element, Neutral):
        windings = ["X" if element.X else "R"]
    return model.Device(element.type, element.buses, [[Run(notation.label(element.name))]], windings)


def circuit(notation: Notation, figure: CircuitFigure) -> model.Circuit | None:
    nodes = {node for branch in figure.branches for node in (branch.start, branch.end) if node is not None}
    if len(figure.branches) > MOST_BRANCHES or sum("*" not in node for node in nodes) > MOST_BUSES:
        return None
    branches = sorted(figure.branches, key=lambda branch: branch.start is not None)
    arms = [
        model.Arm(
            branch.start,
            branch.end,
            _valued(notation, branch.z),
            _valued(notation, branch.emf) if branch.emf else (),
            figure.symbols.get(branch.name) or _arm_kind(branch),
        )
        for branch in branches
    ]
    faults = [(node, [Run(notation.label(name))]) for name, node in figure.faults.items()]
    # An earth fault's circuit has one node, which stands for no bus.
    labels = {node: [Run(notation.label(node))] for node in nodes if figure.faults or not node.endswith("*")}
    return model.Circuit(arms, labels, faults)


def _arm_kind(branch: Branch) -> Literal["reactance", "impedance", "resistance"]:
    if isinstance(branch.z.value, complex) or branch.z.kind[0] in "zZ":
        return "impedance"
    return "resistance" if branch.z.kind[0] in "rR" else "reactance"


def _valued(notation: Notation, step: Step) -> list[Label]:
    value = numeral(step).text(notation.language) if step.shown_unit == "pu" else notation.value(step)
    return [notation.runs(step), text_runs(value)]


def plot(notation: Notation, figure: CurveFigure) -> model.Plot:
    language, first = notation.language, figure.sweeps[0]
    abscissas = [figure.start + (figure.end - figure.start) * sample / _SAMPLES for sample in range(_SAMPLES + 1)]
    kinds = {sweep.step.kind for sweep in figure.sweeps}

    def label(step: Step) -> Label:
        return _bare(notation, step) if len(kinds) == len(figure.sweeps) else notation.runs(step)

    curves = []
    for sweep in figure.sweeps:
        xs, ys = zip(*_sampled(sweep, abscissas), strict=True)
        curves.append(model.Curve(label(sweep.step), xs, ys))
    points = []
    for step in figure.marked:
        sweep = next((sweep for sweep in figure.sweeps if sweep.step is step), first)
        x = sweep.over.value / (sweep.scale.value if sweep.scale else 1)
        points.append(
            model.Point([*label(step), *text_runs(f" = {notation.value(step)}")], abs(x), _height(step, step.value))
        )
    x_label = sentence(language, f"axis.{figure.axis}")
    y_label = _axis(notation, [sweep.step for sweep in figure.sweeps])
    return model.Plot(x_label, y_label, curves, points, decimal_sign=language("units.decimal_sign"))


def _sampled(sweep: Sweep, abscissas: Sequence[float]) -> Iterator[tuple[float, float]]:
    for x in abscissas:
        value = Replay({sweep.over: x * sweep.scale.value if sweep.scale else x}).value(sweep.step)
        if value is not None:
            yield x, _height(sweep.step, value)


def _height(step: Step, value: complex) -> float:
    return units.convert(abs(value) if isinstance(value, complex) else value, step.unit, step.shown_unit)


def profile(notation: Notation, figure: ProfileFigure) -> model.Plot:
    language = notation.language
    curves = [
        model.Curve(_bare(notation, row[0]), range(len(row)), [abs(_height(step, step.value)) for step in row])
        for row in figure.rows
    ]
    ticks = [[Run(notation.label(bus))] for bus in figure.buses]
    axes = sentence(language, "axis.buses"), _axis(notation, [row[0] for row in figure.rows])
    return model.Plot(*axes, curves, ticks=ticks, decimal_sign=language("units.decimal_sign"))


def phasors(notation: Notation, figure: PhasorFigure) -> model.PhasorDiagram:
    panels = []
    for panel in figure.panels:
        arrows = [
            model.Phasor(
                _bare(notation, step),
                complex(units.convert(step.value, step.unit, step.shown_unit)),
                step in panel.components,
            )
            for step in (*panel.phases, *panel.components)
        ]
        title = with_unit(sentence(notation.language, f"panel.{panel.title}"), notation.unit(panel.phases[0]))
        panels.append(model.PhasorPanel(title, arrows))
    return model.PhasorDiagram(panels, notation.language("units.decimal_sign"))


def _bare(notation: Notation, step: Step) -> Label:
    return printed_symbol(step.kind, notation.language.code).runs()


def _axis(notation: Notation, steps: Sequence[Step]) -> Label:
    letters = dict.fromkeys(_bare(notation, step)[0] for step in steps)
    return with_unit(listed([letter] for letter in letters), notation.unit(steps[0]))
